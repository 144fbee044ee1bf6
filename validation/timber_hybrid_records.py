"""The timber building of Rubio (2020) under Sylmar 360, and under records that are matched to NCh3411.

The thesis' four adjusted records cannot be rebuilt. Each of its figures is set against the mean of six others.
"""

from collections import defaultdict

import numpy as np

from quakesweep.edp.channels import edp_channels
from quakesweep.study.series import plan_runs
from quakesweep.units import GRAVITY
from validation.studies import completed, study
from validation.timber_hybrid import HEIGHT, TONF, target

SYLMAR = "RSN1086_x"

# Tab. 8.2 and 8.3, in tonf: the braces' base shear and the building's, and their ratio.
ADJUSTED = {
    "Viña del Mar": {"BRB": (1083, 2238, 0.48), "SMA": (1523, 3214, 0.47)},
    "Llolleo": {"BRB": (1065, 2020, 0.53), "SMA": (1327, 2588, 0.51)},
    "Christchurch": {"BRB": (1082, 2235, 0.48), "SMA": (1479, 3119, 0.47)},
    "Sylmar": {"BRB": (1062, 2026, 0.52), "SMA": (1292, 2315, 0.56)},
}


def demands_in(study, *records):
    """Return each variant's demands under the named records, or under all. Members and subsystems are by name."""
    found = defaultdict(list)
    for chain in plan_runs(study):
        variant, record = study.models[chain.model], study.records[chain.record]
        if record.name in records or not records:
            (response,) = chain.run_all(variant.structure, record).values()
            demands, followed = dict(completed(response)), edp_channels(variant.structure, variant.settings.details)
            for name in demands.keys() & {"peak_member_shear", "peak_subsystem_shear"}:
                demands[name] = dict(zip(followed.parts(name), demands[name].ravel(), strict=True))
            found[variant.name].append(demands)
    return found


def roof_drift(demands):
    """Return the roof drift ratio, in percent."""
    return 100 * demands["peak_displacement"][-1] / HEIGHT


def _sylmar():
    """The ductilities of Tab. 7.2 are not scored, since they are its roof drifts divided by 0.3 %."""
    found = {way: demands_in(study(f"timber-hybrid-{way}", analyses=None), SYLMAR) for way in "xy"}
    yield "elastic braces, roof drift under Sylmar (%)", "T7.2", 0.63, roof_drift(found["x"]["elastic"][0]), 0.15
    for variant, drift, acceleration in ("BRB", 0.53, 1.8), ("SMA", 0.63, 2.8):
        (demands,) = found["x"][variant]
        roof = demands["peak_acceleration"][-1] / GRAVITY
        yield f"{variant}, roof drift under Sylmar (%)", "T7.2", drift, roof_drift(demands), 0.20
        yield f"{variant}, roof acceleration under Sylmar (g)", "§7.3.2", acceleration, roof, 0.35
    for way, wall, length, shears in (
        ("x", "M-C", 2.5, {"BRB": 29, "SMA": 34}),
        ("x", "M-B3", 2.7, {"BRB": 41, "SMA": 46}),
        ("y", "M3-1", 3.5, {"BRB": 55, "SMA": 62}),
        ("y", "M-9", 7.2, {"BRB": 158, "SMA": 202}),
    ):
        for variant, published in shears.items():
            shear = found[way][variant][0]["peak_member_shear"][f"wall {wall}/storey 1"] / TONF
            yield f"{variant}, base shear of the {length} m wall under Sylmar (tonf)", "T7.3", published, shear, 0.30


def _adjusted():
    found = demands_in(study("timber-hybrid-nch3411"))
    for variant, source, tolerance, least in ("BRB", "T8.2", 0.10, 0.48), ("SMA", "T8.3", 0.20, 0.47):
        braces = np.array([each["peak_subsystem_shear"]["braces"] for each in found[variant]]) / TONF
        whole = np.array([each["peak_base_shear"] for each in found[variant]]).ravel() / TONF
        ratios = braces / whole
        for seed, printed in ADJUSTED.items():
            (of_braces, of_whole, ratio), name = printed[variant], f"{variant}, adjusted {seed}"
            yield f"{name}: braces' base shear (tonf)", source, of_braces, braces.mean(), tolerance
            yield f"{name}: base shear (tonf)", source, of_whole, whole.mean(), 0.25
            yield f"{name}: shear ratio", source, ratio, ratios.mean(), 0.08 / ratio
        yield f"{variant}, adjusted records: least shear ratio", source, least, ratios.min(), 0.08 / least


def targets():
    for kind, figures in ("record", _sylmar), ("substitute", _adjusted):
        for quantity, source, *numbers in figures():
            yield target(quantity, source, kind, *numbers)
