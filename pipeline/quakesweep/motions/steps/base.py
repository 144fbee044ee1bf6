"""What a step of preparation is."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from typing import ClassVar, NamedTuple

from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.motions.motion import Motion, group_by_recording
from quakesweep.motions.target import SuiteTarget


class StepResult(NamedTuple):
    motions: list[Motion]
    summary: str  # what was done, in a sentence
    warnings: tuple[str, ...] = ()


class SuiteAction(Schema):
    fits_to_target: ClassVar[bool] = False

    @abstractmethod
    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult: ...


class RecordingAction(SuiteAction):
    """Treats each recording apart."""

    @property
    @abstractmethod
    def summary(self) -> str: ...

    @abstractmethod
    def for_recording(self, components: Sequence[Motion]) -> list[Motion]: ...

    def apply(self, motions: Sequence[Motion], goal: SuiteTarget | None) -> StepResult:
        return StepResult(
            [each for components in group_by_recording(motions).values() for each in self.for_recording(components)],
            self.summary,
        )


def format_range(factors: Collection[float]) -> str:
    """Write the range of some factors, like '0.8 to 2.5', or the one value that they all have."""
    return " to ".join(dict.fromkeys(f"{each:.4g}" for each in (min(factors), max(factors))))


def require_target(goal: SuiteTarget | None, *, with_rule: bool) -> SuiteTarget:
    if goal is None:
        raise FieldError("it needs a spectrum and a band of periods. Add 'target' to 'motions'")
    if with_rule and goal.rule is None:
        raise FieldError("it needs a rule, and the target's spectrum has none of its own. Add 'rule' to 'target'")
    return goal
