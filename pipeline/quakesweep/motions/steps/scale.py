"""The `scale` step, whose kinds multiply the motions by constant factors."""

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
_LARGE_FACTOR = 4.0  # a record that is scaled by more is commonly thought to misrepresent the stronger shaking


class ScaleToRule(SuiteAction):
    """A step that scales the suite by the smallest common factor that meets the target's rule.

    "two_factors" first scales each recording to the target's mean over the band. The method is that of Rojo (2023),
    section IV.2, whose text inverts the first factor and leaves 1.17 out of the second.
    """

    fits_to_target = True

    kind: Literal["two_factors", "one_factor"]

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        """Scale the suite to meet the rule, and warn of total factors above `_LARGE_FACTOR` or below its inverse."""
        target, summary = require_target(target, with_rule=True), "Scaled all records"
        if self.kind == "two_factors":
            target_mean = target.band_average(target.accelerations)
            factors = {
                name: target_mean / target.band_average(target.recording_spectrum(components))
                for name, components in group_by_recording(horizontals(motions)).items()
            }
            motions = [each.scaled(factors[each.recording]) if each.recording in factors else each for each in motions]
            summary = "Scaled each recording to the target's mean over the band, and then all"
        common = max(clause.minimum / clause.value for clause in target.clauses(motions) if clause.is_proportional)
        scaled = [motion.scaled(common) for motion in motions]
        extreme = (motion for motion in scaled if max(motion.scale_factor, 1 / motion.scale_factor) > _LARGE_FACTOR)
        large = {motion.recording: motion.scale_factor for motion in extreme}
        listed = ", ".join(f"{name} ({factor:.3g})" for name, factor in large.items())
        warnings = (f"some scale factors are far from 1: {listed}. Consider a 'select' step",) if large else ()
        return StepResult(scaled, f"{summary} by {common:.4g}, the least that meets the rule.", warnings)


class ScalePair(RecordingAction):
    """A step that scales the x and y components by separate factors, as in Chumpitaz (2017), annex 2."""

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
    """A step that scales each horizontal component to one PGA. Vertical components are unchanged."""

    kind: Literal["pga"]
    to: Acceleration

    @property
    def summary(self) -> str:
        return f"Scaled each horizontal component to a PGA of {self.to / GRAVITY:g} g."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [each if each.direction == "z" else each.scaled(self.to / pga(each)) for each in components]


class ScaleByFactor(RecordingAction):
    """A step that scales all the components by one factor."""

    kind: Literal["factor"]
    by: _Factor

    @property
    def summary(self) -> str:
        return f"Scaled all components by {self.by:g}."

    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        return [each.scaled(self.by) for each in components]


AnyScale = Annotated[ScaleToRule | ScalePair | ScaleToPga | ScaleByFactor, Field(discriminator="kind")]
