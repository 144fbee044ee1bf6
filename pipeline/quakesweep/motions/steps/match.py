"""The `match` step: spectral matching of each horizontal component to the target."""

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
_MIN_CYCLES = 2  # the fewest cycles of the band's longest period that a record must last
_MIN_DAMPING = 0.01
_MAX_CORNER_FREQUENCY = 0.1  # Hz
_FILTER_ORDER = 4


class Match(SuiteAction):
    """A step that changes each horizontal component until its spectrum is within `tolerance` of the target."""

    fits_to_target = True

    tolerance: Annotated[Number, Field(ge=0.01, le=0.5)] = 0.1

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        """Filter the recordings that drift, scale all to the target's level, and match their horizontal components."""
        target = require_target(target, with_rule=False)
        _require_matchable(horizontals(motions), target)
        corner = min(_MAX_CORNER_FREQUENCY, 0.5 / target.band[1])
        filtered, matched, misfits = _filter_baseline_errors(motions, corner), [], {}
        for components in group_by_recording(motions).values():
            for each in _prescale([filtered.get(each, each) for each in components], target):
                if each.direction == "z":
                    matched.append(each)
                    continue
                samples, misfit = matching.match_spectrum(each, target.spectrum, target.band, self.tolerance)
                log_entry = f"matched within {100 * misfit:.1f} %"
                matched.append(replace(each.with_samples(samples, log_entry), matched=True))
                misfits[each.name] = misfit
        missed = ", ".join(f"{name} ({100 * each:.0f} %)" for name, each in misfits.items() if each > self.tolerance)
        cause = f"some components miss the target by more than the tolerance: {missed}"
        summary = f"Matched each horizontal component to the target, within {100 * max(misfits.values()):.1f} %."
        warnings = [f"{cause}. Narrow the band, or use others"] if missed else []
        if pairs := [(old, new) for old, new in filtered.items() if old.direction != "z"]:
            filtering = f"high-pass filtered {len(filtered)} components at {corner:g} Hz, as their recordings drift"
            summary += f" It first {filtering}."
            effect = ", and ".join(side_effects.peak_changes(pairs)) or "their long periods"
            remedy = "To choose the corner, add a 'filter' step before it"
            warnings.append(f"it {filtering}. That changed {effect}. {remedy}")
        if len(horizontals(motions)) < len(motions):
            summary += " Each vertical component was scaled by the geometric mean of its horizontals' factors."
        return StepResult(matched, summary, tuple(warnings))


def _require_matchable(motions: Sequence[Motion], target: SuiteTarget) -> None:
    """Raise FieldError if the damping is too low, or a motion is too coarse or too short for the target's band."""
    shortest, longest = target.band
    if target.spectrum.damping < _MIN_DAMPING:
        raise FieldError("a spectrum with so little damping is too jagged to match. Give the target 1 % or more")
    for motion in motions:
        if motion.step > (coarsest := shortest / _MIN_SAMPLES_PER_CYCLE):
            raise FieldError(
                f"the step of {motion.name}, {motion.step:g} s, is too coarse for a period of {shortest:g} s. "
                f"First add a step, 'resample' to {coarsest:.2g} s or less, or narrow the band"
            )
        if len(motion.samples) * motion.step < _MIN_CYCLES * longest:
            cause = f"{motion.name} is too short for a period of {longest:g} s"
            raise FieldError(f"{cause}. First 'pad' it, or narrow the band")


def _filter_baseline_errors(motions: Sequence[Motion], corner: float) -> dict[Motion, Motion]:
    """High-pass filter the recordings that drift, since matching would keep the drift.

    The result maps each original component to its filtered version. All components of such a recording are filtered,
    so that they stay synchronised. Other recordings are left out, and keep their long periods.
    """
    drifting = {each.recording for each in horizontals(motions) if has_baseline_error(each)}
    affected = [motion for motion in motions if motion.recording in drifting]
    return {motion: processing.butterworth_filter(motion, corner, None, _FILTER_ORDER) for motion in affected}


def _prescale(components: Sequence[Motion], target: SuiteTarget) -> list[Motion]:
    """Scale each horizontal component to the level of the target, and a vertical by the factors' geometric mean."""
    factors = {
        each: geometric_mean(
            target.accelerations / spectral_acceleration(each, target.periods, target.spectrum.damping)
        )
        for each in horizontals(components)
    }
    return [each.scaled(factors.get(each) or geometric_mean(factors.values() or [1])) for each in components]
