"""What a step of preparation is."""

from abc import abstractmethod
from collections.abc import Collection, Sequence
from typing import ClassVar, NamedTuple

from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.motions.motion import Motion, by_recording
from quakesweep.motions.target import Goal


class Done(NamedTuple):
    motions: list[Motion]
    account: str  # what was done, in a sentence
    doubts: tuple[str, ...] = ()


class Action(Schema):
    sets_the_size: ClassVar[bool] = False

    @abstractmethod
    def apply(self, motions: Sequence[Motion], goal: Goal | None) -> Done: ...


class RecordingAction(Action):
    """Treats each recording apart."""

    @property
    @abstractmethod
    def account(self) -> str: ...

    @abstractmethod
    def of(self, components: Sequence[Motion]) -> list[Motion]: ...

    def apply(self, motions: Sequence[Motion], goal: Goal | None) -> Done:
        return Done(
            [each for components in by_recording(motions).values() for each in self.of(components)], self.account
        )


def span(factors: Collection[float]) -> str:
    """Write the range of some factors, like '0.8 to 2.5', or the one value that they all have."""
    return " to ".join(dict.fromkeys(f"{each:.4g}" for each in (min(factors), max(factors))))


def needed(goal: Goal | None, *, with_rule: bool) -> Goal:
    if goal is None:
        raise FieldError("it needs a spectrum and a band of periods. Add 'target' to 'motions'")
    if with_rule and goal.rule is None:
        raise FieldError("it needs a rule, and the target's spectrum has none of its own. Add 'rule' to 'target'")
    return goal
