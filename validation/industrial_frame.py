"""The design model of Rojo (2023): its modes and spectrum analyses. Its braces, struts and bolts are in steel.py."""

import numpy as np

from quakesweep.analyses.response_spectrum import cqc_correlation
from quakesweep.codes.nch2369 import NCh2369
from quakesweep.results.analyses import run_analyses
from validation.studies import study
from validation.targets import from_si

# The periods and shares of mass of Tab. II-3
MODES = {
    "X": ([0.263, 0.224, 0.214, 0.214], [0.87, 0.06, 0.01, 0.01]),
    "Y": ([0.328, 0.166, 0.163], [0.88, 0.01, 0.01]),
}
MASS = "Rigid floors merge the report's local modes, which hold a further 8 %, into this one."
SHEAR = "Rigid floors put 97 % of the mass in one mode, where the report has 87 %. The shear is higher in that ratio."

target = from_si("industrial frame")


def shear_of_the_printed_modes(periods, shares):
    spectrum = NCh2369(kind="nch2369", zone=3, soil="B", importance=1.2, damping="3 %", r=3)
    shears = 300.4e3 * np.array(shares) * spectrum.accelerations(np.array(periods))
    return np.sqrt(shears @ cqc_correlation(2 * np.pi / np.array(periods), 0.03) @ shears)


def targets():
    """The mass at the eaves was chosen for the periods, modal masses and displacements, so those are calibrated."""
    found = run_analyses(study("industrial-frame-design"))
    modes = found["analyses/modes"].isel(variant=0)
    for axis, period, share, shear, eaves in (("X", 0.263, 87, 138.2, 49.7), ("Y", 0.328, 88, 134.3, 100)):
        direction = axis.lower()
        shares = modes["mass_ratio"].sel(direction=direction)
        computed = modes["period"].sel(mode=shares.idxmax())
        yield target(f"period, {axis}", "s", "Tab. II-3", "calibrated", period, computed, 0.1)
        mass = f"modal mass, {axis}", "%", "Tab. II-3", "calibrated", share, shares.max(), 10 / share
        yield target(*mass, cause=MASS if axis == "X" else "")

        computed = shear_of_the_printed_modes(*MODES[axis])
        yield target(
            f"design base shear from the printed modes, {axis}", "tonf", "Tab. II-4", "formula", shear, computed, 0.03
        )
        computed = found[f"analyses/forces {direction}"]["peak_base_shear"].sel(direction=direction).item()
        cause = SHEAR if axis == "X" else ""
        yield target(f"design base shear, {axis}", "tonf", "Tab. II-4", "model", shear, computed, 0.1, cause=cause)

        moved = found[f"analyses/displacements {direction}"]["peak_displacement"].sel(direction=direction, floor=4)
        yield target(f"elastic eaves displacement, {axis}", "mm", "Tab. II-14", "calibrated", eaves, moved.item(), 0.15)
