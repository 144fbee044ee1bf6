"""The time histories of Rojo (2023), under the four of its eleven records that are available, at its scale factors.

A computed mean is of those four and a published mean is of all eleven, so the means are `substitute` targets.
"""

import numpy as np

from quakesweep.config.limit_states import selector_matches
from quakesweep.edp.channels import edp_channels
from quakesweep.study.series import plan_runs
from validation.industrial_frame import target
from validation.studies import completed, study
from validation.targets import shared

NEEDS_SHARED = True
FOLDER = "records/subduction/chile-2010-maule"
# The files; the channels along X and Y, identified by their peaks in Tab. IV-1; and the factors of Tab. IV-2.
STATIONS = {
    "Curicó": ("curico1002271parte*.v1", "EW", "NS", {"SDI": 1.24, "SMP": 1.74}),
    "Maipú": ("stgomaipu1002271parte*.v1", "EW", "NS", {"SDI": 1.18, "SMP": 1.65}),
    "Hualañé": ("hualane1002271.v1", "L", "T", {"SDI": 1.41, "SMP": 1.97}),
    "Matanzas": ("matanzas1002271.v1", "L", "T", {"SDI": 1.63, "SMP": 2.28}),
}
MEAN = "mean of 4 of the 11 records"
X, Y = ("south", "north"), ("west", "east")
# The demand, its frames and device, and the length in m that is 100 %: a bolt's, or a brace's dy or dc of Tab. III-2.
# The lower braces, which the report tables, are the ones that deform most.
SERIES = {
    "X bolts, strain": ("peak_device_elongation", X, "anchor", 0.25),
    "Y bolts, strain": ("peak_device_elongation", Y, "anchor", 0.305),
    "X braces, elongation over dy": ("peak_device_elongation", X, "brace", 0.0069),
    "X braces, shortening over dc": ("peak_device_shortening", X, "brace", 0.0055),
    "Y braces, elongation over dy": ("peak_device_elongation", Y, "brace", 0.0069),
    "Y braces, shortening over dc": ("peak_device_shortening", Y, "brace", 0.0063),
}
# The table, the tolerance, and at SDI and SMP the peaks in %: at each station, then the mean. None is a blank.
PUBLISHED = {
    "X bolts, strain": ("Tab. V-5", 0.4, (2.9, 1.5, 2.3, 3.5, 2.9), (5.0, 3.5, 3.7, 9.4, 5.4)),
    "Y bolts, strain": ("Tab. V-5", 0.4, (None, 0.4, 0.4, 0.3, 0.7), (0.3, 1.2, 0.6, 0.8, 0.8)),
    # The report's means include only the records that cause yield, so they are not targets.
    "X braces, elongation over dy": ("Tab. V-6", 0.3, (None,) * 5, (None, 119, None, 124, None)),
    "X braces, shortening over dc": ("Tab. V-7", 0.3, (111, 120, 109, 125, 122), (122, 176, 128, 202, 150)),
    "Y braces, elongation over dy": ("Tab. V-6", 0.3, (182, 240, 182, 207, 216), (234, 298, 253, 243, 255)),
    "Y braces, shortening over dc": ("Tab. V-7", 0.3, (167, 178, 163, 210, 207), (236, 288, 223, 254, 257)),
}

UPLIFT = (
    "Probably damping, whose form the report does not give. With a dashpot across each anchor, as the stiffness term "
    "of Rayleigh damping would give, the means are 3.5 and 5.4 %, though Maipú is still at twice the report's."
)
ORDER = (
    "Here the Y bolts yield before the braces buckle, and shield them. The report's own design forces (Tab. II-8 and "
    "II-15) give that order too, so something that it does not print probably holds its columns down."
)
EVERY = (*STATIONS, MEAN)
# Each cause, and the targets that are missed because of it at SDI and at SMP
MISSES = {
    "X bolts, strain": (UPLIFT, EVERY, ("Curicó", "Maipú", "Hualañé", MEAN)),
    "Y bolts, strain": (ORDER, EVERY, EVERY),
    "Y braces, elongation over dy": (ORDER, EVERY, EVERY),
    "Y braces, shortening over dc": (ORDER, EVERY, EVERY),
}


def peaks(variant, response):
    """Return the peak of each series, as a ratio."""
    followed, found = edp_channels(variant.structure, variant.settings.details), {}
    for series, (demand, frames, device, length) in SERIES.items():
        parts = followed.parts_with(demand)
        chosen = [any(selector_matches(f"frame {frame}/{device}", part) for frame in frames) for part in parts]
        found[series] = completed(response)[demand][chosen].max() / length
    return found


def motions():
    files = [
        {"path": str(shared() / FOLDER / path), "recording": station, "channel": channel, "direction": direction}
        for station, (path, x, y, _) in STATIONS.items()
        for channel, direction in ((x, "x"), (y, "y"), ("V", "z"))
    ]
    steps = [{"filter": {"low": "0.1 Hz", "high": "25 Hz"}}, "trim"]  # the report does not say how it corrects them
    return {"files": files, "directions": ["x", "y", "z"], "steps": steps}


def targets():
    frame = study("industrial-frame", motions=motions(), intensity={"kind": "factor"}, checks=None)
    (variant,), found = frame.variants, {"SDI": {}, "SMP": {}}
    for chain in plan_runs(frame):
        record = frame.records[chain.record]
        for level, factor in STATIONS[record.name][-1].items():
            found[level][record.name] = peaks(variant, chain.run(variant.structure, record, factor))

    for series, (source, tolerance, *published) in PUBLISHED.items():
        cause, *misses = MISSES.get(series, ("", (), ()))
        for level, figures, missed in zip(found, published, misses, strict=True):
            computed = [found[level][station][series] for station in STATIONS]
            for name, figure, value in zip(EVERY, figures, [*computed, np.mean(computed)], strict=True):
                if figure:
                    quantity, kind = f"{series}, {level}, {name}", "substitute" if name == MEAN else "record"
                    yield target(quantity, "%", source, kind, figure, value, tolerance, cause=cause * (name in missed))
