"""The signal-processing steps: `baseline`, `filter`, `trim`, `resample` and `pad`."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, StrictInt, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Fraction, Time, in_unit
from quakesweep.motions import processing
from quakesweep.motions.measures import arias_times
from quakesweep.motions.motion import Motion, horizontals
from quakesweep.motions.steps import side_effects
from quakesweep.motions.steps.base import RecordingAction, StepResult
from quakesweep.motions.target import SuiteTarget

_USABLE_PERIOD_RATIO = 0.8  # the longest usable period over the corner's period, as in PEER's database
_Frequency = Annotated[float, Field(gt=0), in_unit("Hz")]
Duration = Annotated[float, Field(ge=0), in_unit("s")]


def _warn_of_changes(result: StepResult, old: Sequence[Motion], target: SuiteTarget | None, remedy: str) -> StepResult:
    """Add a warning if a step that should keep the spectra and the peaks of the `old` motions has changed them."""
    pairs = side_effects.pair_by_name(old, result.motions)
    changes = side_effects.spectrum_changes(pairs, target)
    changes += side_effects.peak_changes(side_effects.exclude_baseline_errors(pairs))
    return result._replace(warnings=side_effects.change_warnings(changes, remedy))


class Baseline(RecordingAction):
    """A step that subtracts a polynomial baseline from the accelerations."""

    order: Annotated[StrictInt, Field(ge=0, le=10)] = 1

    @property
    def summary(self) -> str:
        return f"Removed a baseline of order {self.order} from the accelerations."

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        """Remove the baselines, and warn if that greatly changes the spectra or peaks of records that had no drift."""
        result = super().apply(motions, target)
        pairs = side_effects.exclude_baseline_errors(side_effects.pair_by_name(motions, result.motions))
        changes = side_effects.spectrum_changes(pairs, target) + side_effects.peak_changes(pairs)
        remedy = "No drift was found there, so this may be true ground motion. Lower 'order', or remove the step"
        return result._replace(warnings=side_effects.change_warnings(changes, remedy))

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.remove_baseline(motion, self.order) for motion in components]


class Filter(RecordingAction):
    """A step that applies a zero-phase Butterworth filter, with the corner frequencies `low` and `high` in Hz."""

    low: _Frequency | None = None
    high: _Frequency | None = None
    order: Annotated[StrictInt, Field(ge=2, le=10)] = 4

    @model_validator(mode="after")
    def _check_corners(self) -> Self:
        if not (self.low or self.high):
            raise FieldError("it has no corner. Give 'low', 'high' or both, like {low: 0.1 Hz, high: 25 Hz}")
        if self.low and self.high and self.low >= self.high:
            raise FieldError("it is not above 'low', so nothing would pass. Exchange the two", "high")
        return self

    @property
    def summary(self) -> str:
        corners = [f"{side} {hz:g} Hz" for side, hz in (("below", self.low), ("above", self.high)) if hz]
        return f"Filtered out what is {' and '.join(corners)}: Butterworth, order {self.order}, forwards and backwards."

    def band_warnings(self, shortest: float, longest: float) -> Iterator[str]:
        """Yield a warning for each corner that removes motion between these two periods, in s."""
        if self.low and self.low * longest > _USABLE_PERIOD_RATIO:
            limit = _USABLE_PERIOD_RATIO / longest
            yield f"it removes motion at {longest:.3g} s. Set 'low' to {limit:.2g} Hz or less"
        if self.high and self.high * shortest < 1 / _USABLE_PERIOD_RATIO:
            limit = 1 / _USABLE_PERIOD_RATIO / shortest
            yield f"it removes motion at {shortest:.3g} s. Set 'high' to {limit:.2g} Hz or more"

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        """Filter the motions, and warn if that affects the target's band. The summary gives large changes of peaks."""
        result = super().apply(motions, target)
        pairs = side_effects.exclude_baseline_errors(side_effects.pair_by_name(motions, result.motions))
        changes = side_effects.peak_changes(pairs)
        summary = f"{result.summary} That changed {', and '.join(changes)}." if changes else result.summary
        return StepResult(result.motions, summary, tuple(self.band_warnings(*target.band)) if target else ())

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.butterworth_filter(motion, self.low, self.high, self.order) for motion in components]


class Trim(RecordingAction):
    """A step that keeps the motion between two fractions of its Arias intensity, with a taper at each end."""

    arias: tuple[Fraction, Fraction] = (0.001, 0.999)
    fade: Annotated[Time, Field(ge=1)] = 2.0  # stopping the ground faster would add a pulse

    @model_validator(mode="after")
    def _check_arias_range(self) -> Self:
        if self.arias[0] >= self.arias[1]:
            raise FieldError("it would keep nothing. Give the lower percentage first, like [0.1 %, 99.9 %]", "arias")
        return self

    @property
    def summary(self) -> str:
        first, last = (f"{100 * fraction:g} %" for fraction in self.arias)
        return f"Trimmed to {first} to {last} of the Arias intensity, and up to {self.fade:g} s more at each end."

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        return _warn_of_changes(super().apply(motions, target), motions, target, "Keep more of the records")

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        """Cut all the components at the same times, which include the Arias range of every horizontal one."""
        times = np.array([arias_times(motion, self.arias) for motion in horizontals(components) or components])
        start, end, coarsest = times.min(), times.max(), max(motion.step for motion in components)
        # The first time is rounded down to a multiple of the longest time step, to keep the components aligned.
        lead = coarsest * math.floor(max(start - self.fade, 0) / coarsest)
        return [processing.trim(motion, (lead, start, end, end + self.fade)) for motion in components]


class Resample(RecordingAction):
    """A step that resamples all the components to the time step `dt`."""

    dt: Annotated[Time, Field(ge=1e-4, le=0.1)]

    @property
    def summary(self) -> str:
        return f"Resampled to {self.dt:g} s."

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        return _warn_of_changes(super().apply(motions, target), motions, target, "Use a shorter step")

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.resample(motion, self.dt) for motion in components]


class Pad(RecordingAction):
    """A step that adds zero accelerations before and after each component, for these times in s."""

    before: Duration = 0.0
    after: Duration = 0.0

    @model_validator(mode="after")
    def _check_padding(self) -> Self:
        if not (self.before or self.after):
            raise FieldError("it adds nothing. Give 'before' or 'after', like {after: 10 s}")
        return self

    @property
    def summary(self) -> str:
        return f"Added {self.before:g} s of zeros before each record, and {self.after:g} s after."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.zero_pad(motion, self.before, self.after) for motion in components]
