"""The store's group `suite`: each component's origin, treatment and measures, and the verdict of the target's rule."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.motions import measures
from quakesweep.motions.motion import Motion, group_by_recording, horizontals
from quakesweep.motions.spectra import COMBINATION_LABELS, spectral_acceleration
from quakesweep.motions.suite import PreparedSuite
from quakesweep.motions.target import SuiteTarget
from quakesweep.results.coordinates import strings
from quakesweep.statistics.variables import attrs
from quakesweep.units import GRAVITY

PERIODS = np.geomspace(0.02, 10, 136)
DAMPING = 0.05

_TEXT_FIELDS = {
    "channel": "channel, as its file labels it",
    "recording": "recording that it is part of",
    "event": "earthquake, where that is known",
    "source": "files or built-in set",
}
_NUMERIC_FIELDS = {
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
    "factor": (lambda each: each.scale_factor, "product of the factors that it was scaled by", "1"),
    "pga": (lambda each: measures.pga(each) / GRAVITY, "peak ground acceleration", "g"),
    "pgv": (measures.pgv, "peak ground velocity", "m/s"),
    "pgd": (measures.pgd, "peak ground displacement", "m"),
    "arias_intensity": (measures.arias_intensity, "Arias intensity", "m/s"),
    "cav": (measures.cav, "cumulative absolute velocity", "m/s"),
    "significant_duration": (measures.significant_duration, "time from 5 to 95 % of the Arias intensity", "s"),
}


def components_group(motions: Sequence[Motion], periods: Floats, damping: float) -> xr.Dataset:
    variables: dict[str, Any] = {
        name: ("component", strings([getattr(each, name) or "" for each in motions]), attrs(meaning))
        for name, meaning in _TEXT_FIELDS.items()
    }
    variables["history"] = (
        "component",
        strings(["; ".join(each.processing_log) for each in motions]),
        attrs("what each step did to the component"),
    )
    for name, (of, meaning, units) in _NUMERIC_FIELDS.items():
        variables[name] = ("component", [of(each) for each in motions], attrs(meaning, units))  # type: ignore[no-untyped-call]
    spectra = np.array([spectral_acceleration(each, periods, damping) for each in motions]) / GRAVITY
    variables["sa"] = (
        ("component", "period"),
        spectra,
        attrs(f"pseudo-acceleration at {100 * damping:g} % damping", "g"),
    )
    coordinates = {
        "component": ("component", strings([each.name for each in motions]), attrs("component of ground motion")),
        "period": ("period", periods, attrs("period of an oscillator", "s")),
    }
    return xr.Dataset(variables, coordinates, {"damping": damping})


def suite_group(suite: PreparedSuite) -> xr.Dataset:
    if goal := suite.target:
        periods = np.union1d(PERIODS[(goal.band[0] > PERIODS) | (goal.band[1] < PERIODS)], goal.periods)
        group = _with_target(components_group(suite.motions, periods, goal.spectrum.damping), suite, goal)
    else:
        group = components_group(suite.motions, PERIODS, DAMPING)
    return group.assign_attrs(steps=[f"{name}: {account}" for name, account in suite.step_summaries])


def _with_target(group: xr.Dataset, suite: PreparedSuite, goal: SuiteTarget) -> xr.Dataset:
    periods, recordings, name = (
        group.period.values,
        group_by_recording(horizontals(suite.motions)),
        COMBINATION_LABELS[goal.combination],
    )
    reached = (goal.spectrum.periods[0] <= periods) & (periods <= max(goal.spectrum.periods[-1], goal.band[1]))
    target = np.full(len(periods), np.nan)
    target[reached] = goal.spectrum.accelerations(periods[reached])
    each = np.array([goal.recording_spectrum(components, periods) for components in recordings.values()]) / GRAVITY
    mean = np.average(each, 0, [len(components) for components in recordings.values()])
    group = group.assign(
        target=("period", target / GRAVITY, attrs(goal.spectrum.label, "g")),
        combined_sa=(("pair", "period"), each, attrs(f"{name} spectrum of a recording", "g")),
        mean_sa=("period", mean, attrs(f"mean {name} spectrum", "g")),
    ).assign_coords(pair=("pair", strings(list(recordings)), attrs("recording, as its horizontal components")))
    group.attrs |= {"band": list(goal.band), "combination": goal.combination}
    if goal.rule:
        group.attrs |= {
            "rule": goal.rule.source,
            "required_ratio": goal.required_ratio(suite.motions),
            "verdict": "passes" if all(clause.passes for clause in suite.clauses) else "fails",
            "clauses": [str(clause) for clause in suite.clauses],
        }
    return group
