"""The timber building of Rubio (2020): its modes and design spectra. Its braces' design is in braces.py."""

import numpy as np

from quakesweep.analyses.response_spectrum import cqc_correlation
from quakesweep.codes.nch433 import NCh433
from quakesweep.results.analyses import run_analyses
from quakesweep.units import GRAVITY, si_factor
from validation.checks import SITE
from validation.studies import NO_RECORDS, study
from validation.targets import in_own_units

HEIGHT, TONF = 36, si_factor("tonf")
WEIGHT = 2623.7  # tonf: the floors of Tab. 3.7. The 2651 of Tab. 3.10 probably include the base.

# Tab. 3.9: periods, and percentages of mass.
MODES = {
    "X": ((0.71, 0.22, 0.12, 0.08), (71, 17, 6, 2)),
    "Y": ((0.67, 0.20, 0.10, 0.07, 0.07), (70, 18, 6, 1, 1)),
    "torsion": ((0.58, 0.18, 0.10), (72, 17, 6)),
}
MASS_TOLERANCE = 3  # percentage points
SHEARS = {"X": 2591, "Y": 2639}  # tonf, Tab. 3.10
DRIFTS = {  # per mil, Annex I
    "X": (0.7, 1.0, 1.1, 1.3, 1.5, 1.6, 1.6, 1.6, 1.8, 1.7, 1.5, 1.3),
    "Y": (0.6, 0.9, 1.0, 1.2, 1.4, 1.5, 1.5, 1.5, 1.7, 1.6, 1.5, 1.3),
}
WORST = 9  # the storey that drifts most, in both directions

_SOFTER = (
    "The thesis' design model had softer braces than those of T5.2 (§5.2), and it does not say how much. With E Asc "
    "over the whole length this model gives {}, but then misses the higher modes in X and Y."
)
CAUSES = {
    "design model, period 1 in X (s)": _SOFTER.format("0.757 s"),
    "design model, period 1 in torsion (s)": _SOFTER.format("0.554 s"),
    "design drift in X, storey 12 (‰)": (
        "It misses by 0.003 ‰, on a value that is printed to 0.1. Every storey drifts too little along X, so the "
        "assumed frames are probably too stiff: the plane model, which shares no columns with Y, gives 1.15 ‰."
    ),
}

target = in_own_units("timber hybrid", CAUSES)


def r_star(period):
    return NCh433(**SITE, r0=7, t_star=f"{period} s").r_star


def _printed_modes():
    for way, published in SHEARS.items():
        periods, masses = map(np.array, MODES[way])
        modal = WEIGHT * masses / 100 * NCh433(**SITE).accelerations(periods) / GRAVITY
        shear = np.sqrt(modal @ cqc_correlation(2 * np.pi / periods, 0.05) @ modal)
        yield target(
            f"elastic shear in {way} from the printed modes (tonf)", "T3.10", "formula", published, shear, 0.02
        )
    yield target("NCh433 R*, Y", "T3.10", "formula", 4.92, r_star(0.67), 0.005)


def modes_in(modes, way):
    """Return the periods and percentages of mass of the modes that act mainly in a direction, longest first."""
    shares = np.column_stack([modes.mass_ratio, modes.twisting_mass_ratio])
    column = list(MODES).index(way)
    chosen = shares.argmax(axis=1) == column
    return modes.period.values[chosen], 100 * shares[chosen, column]


def _design():
    groups = run_analyses(study("timber-hybrid-plan"))
    found = {name.removeprefix("analyses/"): group.isel(variant=0) for name, group in groups.items()}
    for way, count, tolerance in ("X", 4, 0.07), ("Y", 3, 0.07), ("torsion", 3, 0.15):
        periods, masses = modes_in(found["modes"], way)
        for mode in range(count):
            (period, mass), which = (each[mode] for each in MODES[way]), f"{mode + 1} in {way}"
            yield target(f"design model, period {which} (s)", "T3.9", "model", period, periods[mode], tolerance)
            if mass > MASS_TOLERANCE:  # A result of zero would meet the target of a smaller modal mass.
                quantity = f"design model, mass of mode {which} (%)"
                yield target(quantity, "T3.9", "model", mass, masses[mode], MASS_TOLERANCE / mass)
    for way, peak in ("X", 1.76), ("Y", 1.66):
        elastic = found[f"elastic {way.lower()}"].sel(direction=way.lower())
        shear = elastic.peak_base_shear / TONF
        drifts = 1000 * elastic.peak_drift.values / r_star(modes_in(found["modes"], way)[0][0])
        yield target(f"design model, elastic shear in {way} (tonf)", "T3.10", "model", SHEARS[way], shear, 0.07)
        yield target(f"design drift in {way}, largest (‰)", "§3.4.2", "model", peak, drifts.max(), 0.10)
        yield target(f"design drift in {way}, storey of the largest", "§3.4.2", "model", WORST, drifts.argmax() + 1, 0)
        for storey, (printed, drift) in enumerate(zip(DRIFTS[way], drifts, strict=True), 1):
            if storey != WORST:  # Its drift is scored above, where the thesis prints one more digit.
                quantity = f"design drift in {way}, storey {storey} (‰)"
                yield target(quantity, "Annex I", "model", printed, drift, 0.2 / printed)


def _periods():
    for way, period in ("X", 0.67), ("Y", 0.66):
        planar = study(f"timber-hybrid-{way.lower()}", "BRB", analyses={"modes": {"kind": "modal"}}, **NO_RECORDS)
        computed = run_analyses(planar)["analyses/modes"].period[0, 0]
        yield target(f"nonlinear model, period in {way} (s)", "T5.1", "model", period, computed, 0.07)


def targets():
    yield from _printed_modes()
    yield from _design()
    yield from _periods()
