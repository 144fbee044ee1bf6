"""The result of one run: its outcome and its demands."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np

from quakesweep.arrays import Floats


class Outcome(StrEnum):
    """How a run ended."""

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
    """The outcome and the demands of one run.

    A collapsed run has its peaks up to the collapse, and no residuals. A failed run has no demands. A demand is NaN
    where it does not apply, and has no axis for `direction` in a planar structure.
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
        """Whether the failure may be due to the machine and not to the model."""
        return self.outcome in (Outcome.TIMED_OUT, Outcome.CRASHED)

    def exceeded_demands(self, thresholds: Thresholds) -> list[str]:
        """Return the names of the demands that reach their thresholds anywhere in the building."""
        recorded = (name for name in thresholds if name in self.demands)
        return [name for name in recorded if (np.abs(self.demands[name]) >= thresholds[name]).any()]

    def reaches(self, thresholds: Thresholds) -> bool:
        """Return whether the run reaches a limit state. A collapse reaches every limit state."""
        return self.outcome is Outcome.COLLAPSED or bool(self.exceeded_demands(thresholds))
