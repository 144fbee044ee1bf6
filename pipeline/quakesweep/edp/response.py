"""What a run gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from quakesweep.arrays import Floats


class Outcome(StrEnum):
    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    NOT_CONVERGED = "not_converged"
    TIMED_OUT = "timed_out"
    CRASHED = "crashed"


# A limit state is reached when any of its demands reaches its threshold. That is one value for the whole building,
# or one for each of its parts.
Thresholds = Mapping[str, float | tuple[float, ...]]


@dataclass(frozen=True, slots=True)
class Response:
    """A collapsed run has its peaks up to the collapse, and no residuals. A failed run has no demands.

    A demand is NaN where it does not apply, and has no axis for `direction` in a planar structure.
    """

    outcome: Outcome
    demands: Mapping[str, Floats] = field(default_factory=dict)
    reason: str = ""  # the collapse criterion, or what went wrong
    energy_error: float | None = None  # from an engine that checks its energy balance

    @property
    def failed(self) -> bool:
        return self.outcome not in (Outcome.COMPLETED, Outcome.COLLAPSED)

    @property
    def is_retryable(self) -> bool:
        """Whether it may owe more to the machine than to the model."""
        return self.outcome in (Outcome.TIMED_OUT, Outcome.CRASHED)

    def exceeded(self, thresholds: Thresholds) -> list[str]:
        return [
            name
            for name, threshold in thresholds.items()
            if name in self.demands and (np.abs(self.demands[name]) >= threshold).any()
        ]

    def reaches(self, thresholds: Thresholds) -> bool:
        """A collapse reaches every limit state."""
        return self.outcome is Outcome.COLLAPSED or bool(self.exceeded(thresholds))
