"""Compares a run with its rerun in the audit, and decides which of their differences matter."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from quakesweep.config.audit import AuditCheck
from quakesweep.edp.differences import relative_differences
from quakesweep.edp.response import Outcome, Response, Thresholds
from quakesweep.study.series import RunSeries

_NEAR_LIMIT_RANGE = (0.5, 2.0)  # of the ratio of a demand to its threshold


class RunPair(NamedTuple):
    """A run and its rerun, each as a series of one run.

    `original` is the study's own run, which is read from the journal, unless both runs are shortened.
    """

    check: AuditCheck
    intensity: float
    original: RunSeries
    rerun: RunSeries


class AuditFinding(StrEnum):
    """The conclusion from comparing a run with its rerun."""

    AGREES = "agrees"
    SENSITIVE = "sensitive"  # the rerun differs, but changing the intensity by the tolerance has as much effect
    DIFFERS = "differs"
    FAILED = "failed"


@dataclass(frozen=True)
class RunComparison:
    """The responses of a run and of its rerun, with the relative tolerance on their demands."""

    pair: RunPair
    tolerance: float
    original: Response
    rerun: Response
    neighbours: Sequence[Response] = ()  # the original run, with its intensity lowered and raised by the tolerance

    @cached_property
    def differences(self) -> dict[str, float]:
        """The relative difference in each demand."""
        return relative_differences(self.original.demands, self.rerun.demands)

    @cached_property
    def checked_demands(self) -> list[str]:
        """The names of the demands that must agree within the tolerance.

        There are none unless both runs completed: the peaks of a collapsed run depend on the step that ended it.
        Accelerations and forces include high modes that no practical time step resolves. So the half-step check
        counts them only where they may decide a limit state.
        """
        if not self.original.outcome is self.rerun.outcome is Outcome.COMPLETED:
            return []
        return [
            name
            for name in self.differences
            if self.pair.check is AuditCheck.OPENSEES
            or name.endswith(("drift", "displacement"))
            or any(self._is_near_limit(name, state) for state in self.pair.original.limit_states)
        ]

    @cached_property
    def finding(self) -> AuditFinding:
        """Whether the rerun agrees, is sensitive to the intensity, differs or failed."""
        if self.original.failed or self.rerun.failed:
            return AuditFinding.FAILED
        differing = [name for name in self.checked_demands if self.differences[name] > self.tolerance]
        if not differing and self._states_reached(self.original) == self._states_reached(self.rerun):
            return AuditFinding.AGREES
        # Two engines solve the same equations, so nothing excuses a difference in their demands.
        if differing and self.pair.check is AuditCheck.OPENSEES:
            return AuditFinding.DIFFERS
        explained = self._neighbours_explain_states() and all(map(self._neighbours_explain_demand, differing))
        return AuditFinding.SENSITIVE if explained else AuditFinding.DIFFERS

    def _states_reached(self, response: Response) -> tuple[bool, ...]:
        """Return whether the run collapsed, followed by whether it reached each limit state."""
        return response.outcome is Outcome.COLLAPSED, *map(response.reaches, self.pair.original.limit_states)

    def _is_near_limit(self, name: str, state: Thresholds) -> bool:
        """Return whether a demand of the original run is within a factor of two of its threshold in a limit state."""
        low, high = _NEAR_LIMIT_RANGE
        demands = self.original.demands
        return name in state and bool(low < np.nanmax(np.abs(demands[name]) / state[name], initial=0) < high)

    def _neighbours_explain_states(self) -> bool:
        """Return whether, for each state, the original run or one of its neighbours agrees with the rerun."""
        nearby = [self._states_reached(run) for run in (self.original, *self.neighbours) if not run.failed]
        in_rerun = self._states_reached(self.rerun)
        return all(any(states[index] == reached for states in nearby) for index, reached in enumerate(in_rerun))

    def _neighbours_explain_demand(self, name: str) -> bool:
        """Return whether a neighbour changes a demand at least as much as the rerun does."""
        changes = (relative_differences(self.original.demands, run.demands).get(name, 0.0) for run in self.neighbours)
        return any(change >= self.differences[name] for change in changes)
