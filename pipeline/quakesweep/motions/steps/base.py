"""The base classes of the steps that prepare a suite."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from typing import ClassVar, NamedTuple

from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.motions.motion import Motion, group_by_recording
from quakesweep.motions.target import SuiteTarget


class StepResult(NamedTuple):
    """The motions after a step, with a summary of the step and its warnings."""

    motions: list[Motion]
    summary: str  # what was done, in a sentence
    warnings: tuple[str, ...] = ()


class SuiteAction(Schema):
    """A step that takes a whole suite. `fits_to_target` says whether it scales or matches it to the target."""

    fits_to_target: ClassVar[bool] = False

    @abstractmethod
    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        """Apply the step to the motions. `target` is None if the suite has none."""


class RecordingAction(SuiteAction):
    """A step that processes each recording independently of the others."""

    @property
    @abstractmethod
    def summary(self) -> str:
        """A sentence that says what the step did."""

    @abstractmethod
    def for_recording(self, components: Sequence[Motion]) -> list[Motion]:
        """Return the new components of one recording."""

    def apply(self, motions: Sequence[Motion], target: SuiteTarget | None) -> StepResult:
        recordings = group_by_recording(motions).values()
        return StepResult([motion for each in recordings for motion in self.for_recording(each)], self.summary)


def format_range(factors: Collection[float]) -> str:
    """Return the range of some factors as text, like '0.8 to 2.5', or the one value that they all have."""
    return " to ".join(dict.fromkeys(f"{factor:.4g}" for factor in (min(factors), max(factors))))


def require_target(target: SuiteTarget | None, *, with_rule: bool) -> SuiteTarget:
    """Return the target. Raise FieldError if there is none, or if `with_rule` is true and it has no rule."""
    if target is None:
        raise FieldError("it needs a spectrum and a band of periods. Add 'target' to 'motions'")
    if with_rule and target.rule is None:
        raise FieldError("it needs a rule, and the target's spectrum has none of its own. Add 'rule' to 'target'")
    return target
