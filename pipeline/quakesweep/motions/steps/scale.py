"""Steps that change amplitudes alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from quakesweep.io.schema import Acceleration, Number
from quakesweep.motions.measures import pga
from quakesweep.motions.motion import Motion, group_by_recording, horizontal_pair, horizontals
from quakesweep.motions.steps.base import RecordingAction, StepResult, SuiteAction, require_target
from quakesweep.motions.target import SuiteTarget
from quakesweep.units import GRAVITY

_Factor = Annotated[Number, Field(gt=0, le=100)]
_LARGE_FACTOR = 4.0  # beyond which a record is commonly held to misrepresent the stronger shaking


class ScaleToRule(SuiteAction):
    """Rojo (2023), section IV.2, whose text has the first factor upside down and leaves 1.17 out of the second."""

    fits_to_target = True

    kind: Literal["two_factors", "one_factor"]

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        goal, account = require_target(goal, with_rule=True), "Scaled all records"
        if self.kind == "two_factors":
            target = goal.band_average(goal.accelerations)
            recordings = group_by_recording(horizontals(motions))
            own = {name: target / goal.band_average(goal.recording_spectrum(each)) for name, each in recordings.items()}
            motions = [each.scaled(own[each.recording]) if each.recording in own else each for each in motions]
            account = "Scaled each recording to the target's mean over the band, and then all"
        common = max(clause.minimum / clause.value for clause in goal.clauses(motions) if clause.is_proportional)
        scaled = [each.scaled(common) for each in motions]
        large = {
            each.recording: each.scale_factor
            for each in scaled
            if max(each.scale_factor, 1 / each.scale_factor) > _LARGE_FACTOR
        }
        listed = ", ".join(f"{name} ({factor:.3g})" for name, factor in large.items())
        doubts = (f"it scales some recordings very far: {listed}. Consider a 'select' step",) if large else ()
        return StepResult(scaled, f"{account} by {common:.4g}, the least that meets the rule.", doubts)


class ScalePair(RecordingAction):
    """Chumpitaz (2017), annex 2."""

    kind: Literal["pair"]
    x: _Factor
    y: _Factor

    @property
    def summary(self) -> str:
        return f"Scaled each pair's x by {self.x:g}, and its y by {self.y:g}."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        x, y = horizontal_pair(components)
        scaled = {x: replace(x.scaled(self.x), direction="x"), y: replace(y.scaled(self.y), direction="y")}
        return [scaled.get(each, each) for each in components]


class ScaleToPga(RecordingAction):
    kind: Literal["pga"]
    to: Acceleration

    @property
    def summary(self) -> str:
        return f"Scaled each horizontal component to a PGA of {self.to / GRAVITY:g} g."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [each if each.direction == "z" else each.scaled(self.to / pga(each)) for each in components]


class ScaleByFactor(RecordingAction):
    kind: Literal["factor"]
    by: _Factor

    @property
    def summary(self) -> str:
        return f"Scaled all components by {self.by:g}."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [each.scaled(self.by) for each in components]


AnyScale = Annotated[ScaleToRule | ScalePair | ScaleToPga | ScaleByFactor, Field(discriminator="kind")]
