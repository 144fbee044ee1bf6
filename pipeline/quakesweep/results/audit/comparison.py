"""A run beside its rerun, and which of their differences count."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from quakesweep.config.audit import Check
from quakesweep.edp.differences import differences
from quakesweep.edp.response import Outcome, Response, Thresholds
from quakesweep.study.series import RunSeries

_NEAR_A_LIMIT = (0.5, 2.0)  # a demand over its threshold


class Pair(NamedTuple):
    """One run, as two chains of one run each. `own` is the study's, from the journal, unless both are shortened."""

    check: Check
    intensity: float
    own: RunSeries
    rerun: RunSeries


class Finding(StrEnum):
    AGREES = "agrees"
    SENSITIVE = "sensitive"  # it differs, but no more than a change of intensity by the tolerance makes it
    DIFFERS = "differs"
    FAILED = "failed"


@dataclass(frozen=True)
class Comparison:
    pair: Pair
    tolerance: float
    own: Response
    rerun: Response
    neighbours: Sequence[Response] = ()  # the study's own run, with the intensity less and more by the tolerance

    @cached_property
    def differences(self) -> dict[str, float]:
        return differences(self.own.demands, self.rerun.demands)

    @cached_property
    def judged(self) -> list[str]:
        """The demands that are held to the tolerance.

        A collapsed run's peaks are those of the step that happened to end it. Accelerations and forces carry modes
        that no practical step resolves, so at half the step they count only where they may decide a limit state.
        """
        if not self.own.outcome is self.rerun.outcome is Outcome.COMPLETED:
            return []
        return [
            name
            for name in self.differences
            if self.pair.check is Check.OPENSEES
            or name.endswith(("drift", "displacement"))
            or any(self._near_its_limit(name, state) for state in self.pair.own.limit_states)
        ]

    @cached_property
    def finding(self) -> Finding:
        if self.own.failed or self.rerun.failed:
            return Finding.FAILED
        apart = [name for name in self.judged if self.differences[name] > self.tolerance]
        if not apart and self._answers(self.own) == self._answers(self.rerun):
            return Finding.AGREES
        # Two engines solve the same equations, so nothing excuses a difference in their demands.
        if apart and self.pair.check is Check.OPENSEES:
            return Finding.DIFFERS
        explained = self._neighbours_answer_alike() and all(map(self._neighbours_move_as_far, apart))
        return Finding.SENSITIVE if explained else Finding.DIFFERS

    def _answers(self, response: Response) -> tuple[bool, ...]:
        return response.outcome is Outcome.COLLAPSED, *map(response.reaches, self.pair.own.limit_states)

    def _near_its_limit(self, name: str, state: Thresholds) -> bool:
        low, high = _NEAR_A_LIMIT
        return name in state and bool(low < np.nanmax(np.abs(self.own.demands[name]) / state[name], initial=0) < high)

    def _neighbours_answer_alike(self) -> bool:
        nearby = [self._answers(each) for each in (self.own, *self.neighbours) if not each.failed]
        return all(any(each[at] == answer for each in nearby) for at, answer in enumerate(self._answers(self.rerun)))

    def _neighbours_move_as_far(self, name: str) -> bool:
        moves = (differences(self.own.demands, each.demands).get(name, 0.0) for each in self.neighbours)
        return any(move >= self.differences[name] for move in moves)
