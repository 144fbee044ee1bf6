"""Each horizontal component, changed until its own spectrum follows the target."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import geometric_mean
from typing import Annotated

from pydantic import Field

from quakesweep.errors import FieldError
from quakesweep.io.schema import Number
from quakesweep.motions import matching, processing
from quakesweep.motions.measures import has_baseline_error
from quakesweep.motions.motion import Motion, group_by_recording, horizontals
from quakesweep.motions.spectra import spectral_acceleration
from quakesweep.motions.steps import side_effects
from quakesweep.motions.steps.base import StepResult, SuiteAction, require_target
from quakesweep.motions.target import SuiteTarget

_MIN_SAMPLES_PER_CYCLE = 4
_MIN_CYCLES = 2  # of the longest period, in a record
_MIN_DAMPING = 0.01
_MAX_CORNER_FREQUENCY = 0.1  # Hz
_FILTER_ORDER = 4


class Match(SuiteAction):
    fits_to_target = True

    tolerance: Annotated[Number, Field(ge=0.01, le=0.5)] = 0.1

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        goal = require_target(goal, with_rule=False)
        _require_matchable(horizontals(motions), goal)
        corner = min(_MAX_CORNER_FREQUENCY, 0.5 / goal.band[1])
        filtered, matched, misfits = _filter_baseline_errors(motions, corner), [], {}
        for components in group_by_recording(motions).values():
            for each in _prescale([filtered.get(each, each) for each in components], goal):
                if each.direction == "z":
                    matched.append(each)
                    continue
                samples, misfit = matching.match_spectrum(each, goal.spectrum, goal.band, self.tolerance)
                matched.append(
                    replace(each.with_samples(samples, f"matched within {100 * misfit:.1f} %"), matched=True)
                )
                misfits[each.name] = misfit
        missed = ", ".join(f"{name} ({100 * each:.0f} %)" for name, each in misfits.items() if each > self.tolerance)
        doubt = f"some components miss the target by more than the tolerance: {missed}. Narrow the band, or use others"
        account = f"Matched each horizontal component to the target, within {100 * max(misfits.values()):.1f} %."
        doubts = [doubt] * bool(missed)
        if pairs := [(old, new) for old, new in filtered.items() if old.direction != "z"]:
            filtering = f"high-pass filtered {len(filtered)} components at {corner:g} Hz, as their recordings drift"
            account += f" It first {filtering}."
            effect = ", and ".join(side_effects.peak_changes(pairs)) or "their long periods"
            doubts.append(f"it {filtering}. That changed {effect}. To choose the corner, add a 'filter' step before it")
        if len(horizontals(motions)) < len(motions):
            account += " Each vertical component was scaled by the geometric mean of its horizontals' factors."
        return StepResult(matched, account, tuple(doubts))


def _require_matchable(motions: Sequence[Motion], goal: SuiteTarget) -> None:
    shortest, longest = goal.band
    if goal.spectrum.damping < _MIN_DAMPING:
        raise FieldError("a spectrum with so little damping is too jagged to match. Give the target 1 % or more")
    for each in motions:
        if each.step > (coarsest := shortest / _MIN_SAMPLES_PER_CYCLE):
            raise FieldError(
                f"the step of {each.name}, {each.step:g} s, is too coarse for a period of {shortest:g} s. "
                f"First add a step, 'resample' to {coarsest:.2g} s or less, or narrow the band"
            )
        if len(each.samples) * each.step < _MIN_CYCLES * longest:
            raise FieldError(
                f"{each.name} is too short for a period of {longest:g} s. First 'pad' it, or narrow the band"
            )


def _filter_baseline_errors(motions: Sequence[Motion], corner: float) -> dict[Motion, Motion]:
    """High-pass filter the recordings that drift, since matching would keep the drift.

    All components of such a recording are filtered, so that they stay in step. Others keep their long periods.
    """
    drifting = {each.recording for each in horizontals(motions) if has_baseline_error(each)}
    return {
        each: processing.butterworth_filter(each, corner, None, _FILTER_ORDER)
        for each in motions
        if each.recording in drifting
    }


def _prescale(components: Sequence[Motion], goal: SuiteTarget) -> list[Motion]:
    """A vertical component takes the geometric mean of the others' factors."""
    factors = {
        each: geometric_mean(goal.accelerations / spectral_acceleration(each, goal.periods, goal.spectrum.damping))
        for each in horizontals(components)
    }
    return [each.scaled(factors.get(each) or geometric_mean(factors.values() or [1])) for each in components]
