"""A run beside its rerun, and which of their differences count."""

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

_NEAR_LIMIT_RANGE = (0.5, 2.0)  # a demand over its threshold


class RunPair(NamedTuple):
    """One run, as two chains of one run each. `own` is the study's, from the journal, unless both are shortened."""

    check: AuditCheck
    intensity: float
    original: RunSeries
    rerun: RunSeries


class AuditFinding(StrEnum):
    AGREES = "agrees"
    SENSITIVE = "sensitive"  # it differs, but no more than a change of intensity by the tolerance makes it
    DIFFERS = "differs"
    FAILED = "failed"


@dataclass(frozen=True)
class RunComparison:
    pair: RunPair
    tolerance: float
    original: Response
    rerun: Response
    neighbours: Sequence[Response] = ()  # the study's own run, with the intensity less and more by the tolerance

    @cached_property
    def differences(self) -> dict[str, float]:
        return relative_differences(self.original.demands, self.rerun.demands)

    @cached_property
    def checked_demands(self) -> list[str]:
        """The demands that are held to the tolerance.

        A collapsed run's peaks are those of the step that happened to end it. Accelerations and forces carry modes
        that no practical step resolves, so at half the step they count only where they may decide a limit state.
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
        if self.original.failed or self.rerun.failed:
            return AuditFinding.FAILED
        apart = [name for name in self.checked_demands if self.differences[name] > self.tolerance]
        if not apart and self._states_reached(self.original) == self._states_reached(self.rerun):
            return AuditFinding.AGREES
        # Two engines solve the same equations, so nothing excuses a difference in their demands.
        if apart and self.pair.check is AuditCheck.OPENSEES:
            return AuditFinding.DIFFERS
        explained = self._neighbours_explain_states() and all(map(self._neighbours_explain_demand, apart))
        return AuditFinding.SENSITIVE if explained else AuditFinding.DIFFERS

    def _states_reached(self, response: Response) -> tuple[bool, ...]:
        return response.outcome is Outcome.COLLAPSED, *map(response.reaches, self.pair.original.limit_states)

    def _is_near_limit(self, name: str, state: Thresholds) -> bool:
        low, high = _NEAR_LIMIT_RANGE
        return name in state and bool(
            low < np.nanmax(np.abs(self.original.demands[name]) / state[name], initial=0) < high
        )

    def _neighbours_explain_states(self) -> bool:
        nearby = [self._states_reached(each) for each in (self.original, *self.neighbours) if not each.failed]
        return all(
            any(each[at] == answer for each in nearby) for at, answer in enumerate(self._states_reached(self.rerun))
        )

    def _neighbours_explain_demand(self, name: str) -> bool:
        moves = (relative_differences(self.original.demands, each.demands).get(name, 0.0) for each in self.neighbours)
        return any(move >= self.differences[name] for move in moves)
