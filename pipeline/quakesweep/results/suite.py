"""Builds the store's group `suite`.

It holds each component's origin, processing and intensity measures, and whether the suite meets its target spectrum.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.motions import measures
from quakesweep.motions.motion import Motion, group_by_recording, horizontals
from quakesweep.motions.spectra import COMBINATION_LABELS, spectral_acceleration
from quakesweep.motions.suite import PreparedSuite
from quakesweep.motions.target import SuiteTarget
from quakesweep.results.coordinates import text_variable
from quakesweep.statistics.variables import attrs
from quakesweep.units import GRAVITY

PERIODS = np.geomspace(0.02, 10, 136)
DAMPING = 0.05

_AZIMUTH = "azimuth, clockwise from north"
_TEXT_FIELDS = {
    "channel": "channel, as its file labels it",
    "recording": "recording that it is part of",
    "event": "earthquake, where that is known",
    "source": "files or built-in set",
}
_NUMERIC_FIELDS: dict[str, tuple[Callable[[Motion], Any], str, str]] = {
    "points": (lambda each: len(each.samples), "number of samples", "1"),
    "time_step": (lambda each: each.step, "time between samples", "s"),
    "azimuth": (lambda each: np.nan if each.azimuth is None else each.azimuth, _AZIMUTH, "degree"),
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
    """Return the description, intensity measures and response spectrum of each component."""
    variables = {}
    for name, long_name in _TEXT_FIELDS.items():
        variables[name] = text_variable("component", [getattr(motion, name) or "" for motion in motions], long_name)
    logs = ["; ".join(motion.processing_log) for motion in motions]
    variables["history"] = text_variable("component", logs, "what each step did to the component")
    for name, (measure, long_name, units) in _NUMERIC_FIELDS.items():
        variables[name] = "component", [measure(motion) for motion in motions], attrs(long_name, units)
    spectra = np.array([spectral_acceleration(motion, periods, damping) for motion in motions]) / GRAVITY
    long_name = f"pseudo-acceleration at {100 * damping:g} % damping"
    variables["sa"] = ("component", "period"), spectra, attrs(long_name, "g")
    coordinates = {
        "component": text_variable("component", [motion.name for motion in motions], "component of ground motion"),
        "period": ("period", periods, attrs("period of an oscillator", "s")),
    }
    return xr.Dataset(variables, coordinates, {"damping": damping})


def suite_group(suite: PreparedSuite) -> xr.Dataset:
    """Return the group `suite`, with the comparison against the target spectrum if the suite has one."""
    if target := suite.target:
        periods = np.union1d(PERIODS[(target.band[0] > PERIODS) | (target.band[1] < PERIODS)], target.periods)
        group = _with_target(components_group(suite.motions, periods, target.spectrum.damping), suite, target)
    else:
        group = components_group(suite.motions, PERIODS, DAMPING)
    return group.assign_attrs(steps=[f"{name}: {summary}" for name, summary in suite.step_summaries])


def _with_target(group: xr.Dataset, suite: PreparedSuite, target: SuiteTarget) -> xr.Dataset:
    """Add the target spectrum, the spectrum of each recording and their mean, and the verdict of the target's rule."""
    periods, label = group.period.values, COMBINATION_LABELS[target.combination]
    recordings = group_by_recording(horizontals(suite.motions))
    covered = (target.spectrum.periods[0] <= periods) & (periods <= max(target.spectrum.periods[-1], target.band[1]))
    target_sa = np.full(len(periods), np.nan)
    target_sa[covered] = target.spectrum.accelerations(periods[covered])
    spectra = np.array([target.recording_spectrum(components, periods) for components in recordings.values()]) / GRAVITY
    mean = np.average(spectra, 0, [len(components) for components in recordings.values()])
    group = group.assign(
        target=("period", target_sa / GRAVITY, attrs(target.spectrum.label, "g")),
        combined_sa=(("pair", "period"), spectra, attrs(f"{label} spectrum of a recording", "g")),
        mean_sa=("period", mean, attrs(f"mean {label} spectrum", "g")),
    ).assign_coords(pair=text_variable("pair", list(recordings), "recording, as its horizontal components"))
    group.attrs |= {"band": list(target.band), "combination": target.combination}
    if target.rule:
        group.attrs |= {
            "rule": target.rule.source,
            "required_ratio": target.required_ratio(suite.motions),
            "verdict": "passes" if all(clause.passes for clause in suite.clauses) else "fails",
            "clauses": [str(clause) for clause in suite.clauses],
        }
    return group
