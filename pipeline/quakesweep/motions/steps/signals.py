"""Steps that process each recording's signals."""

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

_USABLE_PERIOD_RATIO = 0.8  # of the corner's period, as in PEER's database
_Frequency = Annotated[float, Field(gt=0), in_unit("Hz")]
Duration = Annotated[float, Field(ge=0), in_unit("s")]


def _add_change_warnings(
    done: StepResult, before: Sequence[Motion], goal: SuiteTarget | None, remedy: str
) -> StepResult:
    """Add a warning if a step that should keep the spectra and the peaks has changed them."""
    pairs = side_effects.pair_by_name(before, done.motions)
    found = side_effects.spectrum_changes(pairs, goal) + side_effects.peak_changes(
        side_effects.exclude_baseline_errors(pairs)
    )
    return done._replace(warnings=side_effects.change_warnings(found, remedy))


class Baseline(RecordingAction):
    order: Annotated[StrictInt, Field(ge=0, le=10)] = 1

    @property
    def summary(self) -> str:
        return f"Removed a baseline of order {self.order} from the accelerations."

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        done = super().apply(motions, goal)
        pairs = side_effects.exclude_baseline_errors(side_effects.pair_by_name(motions, done.motions))
        found = side_effects.spectrum_changes(pairs, goal) + side_effects.peak_changes(pairs)
        remedy = "No drift was found there, so this may be true ground motion. Lower 'order', or remove the step"
        return done._replace(warnings=side_effects.change_warnings(found, remedy))

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.remove_baseline(each, self.order) for each in components]


class Filter(RecordingAction):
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
        corners = [f"{side} {at:g} Hz" for side, at in (("below", self.low), ("above", self.high)) if at]
        return f"Filtered out what is {' and '.join(corners)}: Butterworth, order {self.order}, forwards and backwards."

    def band_warnings(self, shortest: float, longest: float) -> Iterator[str]:
        if self.low and self.low * longest > _USABLE_PERIOD_RATIO:
            yield f"it takes out motion at {longest:.3g} s. Set 'low' to {_USABLE_PERIOD_RATIO / longest:.2g} Hz or less"
        if self.high and self.high * shortest < 1 / _USABLE_PERIOD_RATIO:
            yield f"it takes out motion at {shortest:.3g} s. Set 'high' to {1 / _USABLE_PERIOD_RATIO / shortest:.2g} Hz or more"

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        done = super().apply(motions, goal)
        found = side_effects.peak_changes(
            side_effects.exclude_baseline_errors(side_effects.pair_by_name(motions, done.motions))
        )
        account = f"{done.summary} That changed {', and '.join(found)}." if found else done.summary
        return StepResult(done.motions, account, tuple(self.band_warnings(*goal.band)) if goal else ())

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.butterworth_filter(each, self.low, self.high, self.order) for each in components]


class Trim(RecordingAction):
    arias: tuple[Fraction, Fraction] = (0.001, 0.999)
    fade: Annotated[Time, Field(ge=1)] = 2.0  # stopping the ground faster would be a pulse of its own

    @model_validator(mode="after")
    def _check_arias_range(self) -> Self:
        if self.arias[0] >= self.arias[1]:
            raise FieldError("it would keep nothing. Give the lower share first, like [0.1 %, 99.9 %]", "arias")
        return self

    @property
    def summary(self) -> str:
        first, last = (f"{100 * share:g} %" for share in self.arias)
        return f"Trimmed to {first} to {last} of the Arias intensity, and up to {self.fade:g} s more at each end."

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        return _add_change_warnings(super().apply(motions, goal), motions, goal, "Keep more of the records")

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        """All are cut alike, so as to keep that span of each horizontal one."""
        times = np.array([arias_times(each, self.arias) for each in horizontals(components) or components])
        start, end, coarsest = times.min(), times.max(), max(each.step for each in components)
        lead = coarsest * math.floor(max(start - self.fade, 0) / coarsest)
        return [processing.trim(each, (lead, start, end, end + self.fade)) for each in components]


class Resample(RecordingAction):
    dt: Annotated[Time, Field(ge=1e-4, le=0.1)]

    @property
    def summary(self) -> str:
        return f"Resampled to {self.dt:g} s."

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        return _add_change_warnings(super().apply(motions, goal), motions, goal, "Use a shorter step")

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.resample(each, self.dt) for each in components]


class Pad(RecordingAction):
    before: Duration = 0.0
    after: Duration = 0.0

    @model_validator(mode="after")
    def _check_padding(self) -> Self:
        if not (self.before or self.after):
            raise FieldError("it adds nothing. Give 'before' or 'after', like {after: 10 s}")
        return self

    @property
    def summary(self) -> str:
        return f"Added {self.before:g} s of still ground before each record, and {self.after:g} s after."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [processing.zero_pad(each, self.before, self.after) for each in components]
