"""The store's group `suite`: each component's origin, treatment and measures, and the verdict of the target's rule."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.motions import measures
from quakesweep.motions.motion import Motion, by_recording, horizontals
from quakesweep.motions.spectra import NAMES, spectral_acceleration
from quakesweep.motions.suite import Prepared
from quakesweep.motions.target import Goal
from quakesweep.results.coordinates import text
from quakesweep.statistics.variables import about
from quakesweep.units import GRAVITY

PERIODS = np.geomspace(0.02, 10, 136)
DAMPING = 0.05

_WORDS = {
    "channel": "channel, as its file labels it",
    "recording": "recording that it is part of",
    "event": "earthquake, where that is known",
    "source": "files or built-in set",
}
_NUMBERS = {
    "points": (lambda each: len(each.samples), "number of samples", "1"),
    "time_step": (lambda each: each.step, "time between samples", "s"),
    "azimuth": (
        lambda each: np.nan if each.azimuth is None else each.azimuth,
        "azimuth, clockwise from north",
        "degree",
    ),
    "vertical": (lambda each: each.direction == "z", "whether it is vertical", "1"),
    "synthetic": (lambda each: each.synthetic, "whether it is artificial", "1"),
    "matched": (lambda each: each.matched, "whether it is matched to a spectrum", "1"),
    "factor": (lambda each: each.factor, "product of the factors that it was scaled by", "1"),
    "pga": (lambda each: measures.pga(each) / GRAVITY, "peak ground acceleration", "g"),
    "pgv": (measures.pgv, "peak ground velocity", "m/s"),
    "pgd": (measures.pgd, "peak ground displacement", "m"),
    "arias_intensity": (measures.arias_intensity, "Arias intensity", "m/s"),
    "cav": (measures.cav, "cumulative absolute velocity", "m/s"),
    "significant_duration": (measures.significant_duration, "time from 5 to 95 % of the Arias intensity", "s"),
}


def components_group(motions: Sequence[Motion], periods: Floats, damping: float) -> xr.Dataset:
    variables: dict[str, Any] = {
        name: ("component", text([getattr(each, name) or "" for each in motions]), about(meaning))
        for name, meaning in _WORDS.items()
    }
    variables["history"] = (
        "component",
        text(["; ".join(each.history) for each in motions]),
        about("what each step did to the component"),
    )
    for name, (of, meaning, units) in _NUMBERS.items():
        variables[name] = ("component", [of(each) for each in motions], about(meaning, units))  # type: ignore[no-untyped-call]
    spectra = np.array([spectral_acceleration(each, periods, damping) for each in motions]) / GRAVITY
    variables["sa"] = (
        ("component", "period"),
        spectra,
        about(f"pseudo-acceleration at {100 * damping:g} % damping", "g"),
    )
    coordinates = {
        "component": ("component", text([each.name for each in motions]), about("component of ground motion")),
        "period": ("period", periods, about("period of an oscillator", "s")),
    }
    return xr.Dataset(variables, coordinates, {"damping": damping})


def suite_group(suite: Prepared) -> xr.Dataset:
    if goal := suite.goal:
        periods = np.union1d(PERIODS[(goal.band[0] > PERIODS) | (goal.band[1] < PERIODS)], goal.periods)
        group = _with_target(components_group(suite.motions, periods, goal.spectrum.damping), suite, goal)
    else:
        group = components_group(suite.motions, PERIODS, DAMPING)
    return group.assign_attrs(steps=[f"{name}: {account}" for name, account in suite.accounts])


def _with_target(group: xr.Dataset, suite: Prepared, goal: Goal) -> xr.Dataset:
    periods, recordings, name = group.period.values, by_recording(horizontals(suite.motions)), NAMES[goal.combination]
    reached = (goal.spectrum.periods[0] <= periods) & (periods <= max(goal.spectrum.periods[-1], goal.band[1]))
    target = np.full(len(periods), np.nan)
    target[reached] = goal.spectrum.accelerations(periods[reached])
    each = np.array([goal.of(components, periods) for components in recordings.values()]) / GRAVITY
    mean = np.average(each, 0, [len(components) for components in recordings.values()])
    group = group.assign(
        target=("period", target / GRAVITY, about(goal.spectrum.label, "g")),
        combined_sa=(("pair", "period"), each, about(f"{name} spectrum of a recording", "g")),
        mean_sa=("period", mean, about(f"mean {name} spectrum", "g")),
    ).assign_coords(pair=("pair", text(list(recordings)), about("recording, as its horizontal components")))
    group.attrs |= {"band": list(goal.band), "combination": goal.combination}
    if goal.rule:
        group.attrs |= {
            "rule": goal.rule.source,
            "required_ratio": goal.required(suite.motions),
            "verdict": "passes" if all(clause.holds for clause in suite.clauses) else "fails",
            "clauses": [str(clause) for clause in suite.clauses],
        }
    return group
