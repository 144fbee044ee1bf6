"""The Lima building's time histories, under three pairs that are matched as in configs/lima.yaml.

Lima 1966 is the thesis' own record, though matching is not unique, so its accelerogram is not the same. Those of 1970
and 1974 are not available. Two Chilean subduction records are their substitutes, in every envelope.
"""

from dataclasses import replace

import numpy as np
import xarray as xr

from quakesweep.engines import get_engine
from quakesweep.engines.base import run_time_history, solver_step
from quakesweep.results.histories import ALL_DETAILS, histories
from validation.lima import target
from validation.studies import blocks_of, completed, study
from validation.targets import shared

NEEDS_SHARED = True
LEVELS = {"SD": 1.0, "SMP": 1.5}
BEARINGS = {"centre": (5, 0), "corner": (25, 1)}  # the number of each, and of its group. The corner is that at +x, +y.
ILLAPEL = "Illapel 2015, which stands in for a missing record, governs"
FURTHER = f"{ILLAPEL}: a match at 5 % damping does not fix the response of yielding bearings. Lima 1966 alone gives"
CAUSES = {
    "SD: platform displacement, centre, X": f"{FURTHER} 13.6 cm.",
    "SD: platform displacement, centre, Y": f"{FURTHER} 8.8 cm.",
    "SD: platform displacement, corner, X": f"{FURTHER} 14.9 cm.",
    "SD: roof displacement, centre, X": f"{ILLAPEL}, as on the platform.",
    "SD: roof displacement, centre, Y": f"{ILLAPEL}, as on the platform.",
    "SD: roof displacement, corner, X": f"{ILLAPEL}, as on the platform.",
    "SD: base shear, X": f"{ILLAPEL}, and moves the bearings 21 cm, not 14.7.",
    "SMP: platform displacement, centre, X": f"{FURTHER} 24.3 cm.",
    "SMP: platform displacement, corner, X": f"{FURTHER} 26.2 cm.",
    "SD: corner over centre displacement, X": (
        f"{ILLAPEL}. The thesis' ratio is that of 1974. Under 1966 its loops give 1.10, as do these."
    ),
    "SD: least damping of six loops": f"{ILLAPEL}. It moves the bearings furthest, and their damping falls as they go.",
}


def files():
    folder = shared() / "records/subduction"
    for direction, channel, letter in (("x", "EW", "E"), ("y", "NS", "N")):
        for recording, path, more in (
            ("Lima 1966", "peru-1966-lima/PRQ_19661017164100.txt", {"channel": channel}),
            ("Iquique 2014", f"chile-2014-iquique/20140401-234602-T09A-HN{letter}.txt", {}),
            ("Illapel 2015", f"chile-2015-illapel/20150916-225414-C18O-HN{letter}.txt", {}),
        ):
            yield {"path": str(folder / path), "recording": recording, "direction": direction, **more}


def matched_study(files):
    motions = blocks_of("lima")["motions"]
    steps = [step for step in motions["steps"] if "select" not in step]
    motions = {"files": files, "target": motions["target"], "steps": steps}
    return study("lima", motions=motions, analyses=None, checks=None)


def run(lima, record, level):
    """Return the peaks of the floors and the base, and the loops of two bearings along x."""
    (variant,), stretches = lima.variants, []
    settings = replace(variant.settings, details=ALL_DETAILS)

    def keep(history):
        stretches.append(history.signals[:, : history.steps].copy())

    completed(
        run_time_history(get_engine("native"), variant.structure, level * record.samples, record.step, settings, keep)
    )
    found = histories(variant.structure, np.hstack(stretches), solver_step(record.step, settings))
    names = ["displacement", "corner_displacement", "corner_drift", "corner_acceleration", "base_shear"]
    groups = lima.file.variants["isolated"][0].isolation.bearings
    loops = [
        loop(found.sel(device=f"isolation/high_damping_rubber/bearing {number}", axis="first"), groups[group])
        for number, group in BEARINGS.values()
    ]
    return abs(found[names]).max("time").merge(xr.concat(loops, xr.Variable("bearing", list(BEARINGS))))


def loop(history, bearing):
    """As in table A3.1. The thesis does not state its formula for the damping, and this is the usual one."""
    moved, force = history["device_deformation"].values, history["device_force"].values
    peak, stiffness = abs(moved).max(), np.ptp(force) / np.ptp(moved)
    damping = 2 * bearing.characteristic_strength * (peak - bearing.yield_displacement) / (np.pi * stiffness * peak**2)
    return xr.Dataset({"travel": peak, "force": abs(force).max(), "damping": damping})


def results(lima):
    records = xr.Variable("record", [record.name for record in lima.records])
    levels = [xr.concat([run(lima, each, level) for each in lima.records], records) for level in LEVELS.values()]
    return xr.concat(levels, xr.Variable("level", list(LEVELS)))


def own_figures(found):
    """The loops of 1966, at the tolerances of the envelopes along X.

    The post-yield stiffness is fitted to the thesis' loops, so a force says little that its displacement does not.
    """
    for level, bearing, table, travel, force, damping in (
        ("SD", "centre", "table A3.1", 13.68, 12.32, 16.7),
        ("SD", "corner", "table A3.2", 14.99, 15.32, 15.3),
        ("SMP", "centre", "table A6.1", 24.66, 18.63, 10.2),
        ("SMP", "corner", "table A6.2", 26.64, 23.41, 10.1),
    ):
        its, name = found.sel(level=level, bearing=bearing, record="Lima 1966"), f"{level} 1966, {bearing} bearing"
        yield f"{name}: displacement", "cm", table, "record", travel, its["travel"], 0.25
        yield f"{name}: force", "tonf", table, "record", force, its["force"], 0.2
        yield f"{name}: damping", "%", table, "record", damping, its["damping"], 3 / damping


def envelopes(found):
    """Compare the largest demands of the three records, at the worst corner."""
    design, maximum = (found.sel(level=level).max(["record", "corner"]) for level in LEVELS)
    centre, corner, shaken = design["displacement"], design["corner_displacement"], design["corner_acceleration"]
    drift, far = design["corner_drift"].sel(storey=2), maximum.sel(floor=0)
    moved = (0.25, 0.35)
    for name, unit, source, published, computed, tolerances in (
        ("SD: platform displacement, centre", "cm", "annex 3 a", (14.7, 7.41), centre.sel(floor=0), moved),
        ("SD: platform displacement, corner", "cm", "annex 3 b", (15.5, 9.68), corner.sel(floor=0), moved),
        ("SD: roof displacement, centre", "cm", "annex 3 c", (17.02, 8.45), centre.sel(floor=5), moved),
        ("SD: roof displacement, corner", "cm", "annex 3 d", (17.9, 10.9), corner.sel(floor=5), moved),
        ("SD: platform acceleration, corner", "g", "annex 3 e", (0.194, 0.163), shaken.sel(floor=0), (0.35, 0.35)),
        ("SD: roof acceleration, corner", "g", "annex 3 f", (0.23, 0.206), shaken.sel(floor=5), (0.35, 0.35)),
        ("SD: base shear", "tonf", "annex 3 g", (383, 221), design["base_shear"], (0.2, 0.25)),
        ("SD: drift of storey 2, corner", "%", "annex 3 h", (0.193, 0.138), drift, (0.3, 0.3)),
        ("SMP: platform displacement, centre", "cm", "annex 6 a", (24.7, 15.3), far["displacement"], moved),
        ("SMP: platform displacement, corner", "cm", "annex 6 b", (26.8, 19.5), far["corner_displacement"], moved),
    ):
        for axis, figure, value, tolerance in zip("XY", published, computed, tolerances, strict=True):
            yield f"{name}, {axis}", unit, source, "substitute", figure, value, tolerance

    twist = (corner / centre).sel(floor=0, direction="x")
    yield "SD: corner over centre displacement, X", "1", "annex 3 b", "substitute", 1.05, twist, 0.05 / 1.05
    for level, tables, least, most in (("SD", "tables A3.1-2", 15.2, 19.5), ("SMP", "tables A6.1-2", 10.1, 15.2)):
        damping = found["damping"].sel(level=level)
        yield f"{level}: least damping of six loops", "%", tables, "substitute", least, damping.min(), 3 / least
        yield f"{level}: most damping of six loops", "%", tables, "substitute", most, damping.max(), 3 / most


def targets():
    found = results(matched_study(list(files())))
    for figure in (*own_figures(found), *envelopes(found)):
        yield target(*figure, cause=CAUSES.get(figure[0], ""))
