"""The Lima building of Chumpitaz (2017): its modes and its pushover. Its bearings' design is in isolation.py."""

import numpy as np

from quakesweep.results.analyses import run_analyses
from validation.studies import NO_RECORDS, study
from validation.targets import from_si

target = from_si("Lima")


def targets():
    modes = run_analyses(study("lima-modes"))["analyses/modes"].sel(variant="isolated")
    for direction, published in (("x", 1.16), ("y", 1.14)):
        along, name = modes.sel(direction=direction), direction.upper()
        mode = along.sel(mode=along["mass_ratio"].idxmax())
        if direction == "x":  # The thesis prints one period.
            yield target(f"isolated period, {name}", "s", "annex 2", "model", 2.839, mode["period"], 0.05)
        ratio = mode["shape"].sel(floor=5) / mode["shape"].sel(floor=0)
        name = f"roof over platform displacement in the mode, {name}"
        yield target(name, "1", "annex 3 c", "calibrated", published, ratio, 0.05 / published)

    static = study("lima", **NO_RECORDS)
    push = run_analyses(static)["analyses/push"].isel(variant=0)
    shear = np.interp(0.147, push["displacement"].sel(direction="x", floor=0), push["base_shear"])
    yield target("base shear at the published 14.7 cm, X", "tonf", "annex 3 g", "model", 383, shear, 0.05)
