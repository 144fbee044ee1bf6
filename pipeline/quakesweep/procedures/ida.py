"""Incremental dynamic analysis by hunt and fill (Vamvatsikos and Cornell 2004, Earthquake Spectra 20)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from quakesweep.procedures.base import Exceedances, IntensitySequence

_HUNT_FACTOR = 2.0
_MIN_INTENSITY_RATIO = 2.0**-10  # of the first intensity: where the hunt downwards gives up
_FILL_RUNS = 3  # for each limit state
_MIN_FILL_GAP = 0.15  # of the capacity
_MAX_FAILURES = 4  # inside one bracket

Runs = Mapping[float, Exceedances]


class CapacityBracket(NamedTuple):
    """`reached` is the lowest intensity found to reach a state, or infinity. `survived` is the highest one
    below it that did not, or zero."""

    survived: float
    reached: float


def capacity_bracket(runs: Runs, state: int) -> CapacityBracket:
    known = {intensity: reached[state] for intensity, reached in runs.items() if reached is not None}
    lowest = min((intensity for intensity, reached in known.items() if reached), default=math.inf)
    return CapacityBracket(max((intensity for intensity in known if intensity < lowest), default=0.0), lowest)


@dataclass(frozen=True)
class Ida:
    tolerance: float
    first_intensity: float
    max_intensity: float

    def intensity_sequence(self, limit_states: int) -> IntensitySequence:
        runs: dict[float, Exceedances] = {}
        fills = [0] * limit_states
        while True:
            # A fill that reaches a state opens a new, lower bracket, so the brackets are always looked at first.
            brackets = [capacity_bracket(runs, state) for state in range(limit_states)]
            intensity = self._hunt(runs, brackets) or self._bisect(runs, brackets)
            for state, capacity in enumerate(brackets):
                # A state that was never reached spends on fills the runs that its bracket would have taken.
                allowed = _FILL_RUNS + (self._bisections if capacity.reached == math.inf else 0)
                if not intensity and fills[state] < allowed and (intensity := self._fill(runs, capacity)):
                    fills[state] += 1
            if not intensity:
                return
            runs[intensity] = yield intensity

    def expected_runs(self, limit_states: int) -> int:
        hunt = 1 + math.ceil(math.log(self.max_intensity / self.first_intensity, _HUNT_FACTOR) * 2 / 3)
        return hunt + _FILL_RUNS + limit_states * self._bisections

    @property
    def _bisections(self) -> int:
        return max(math.ceil(math.log2(math.log(_HUNT_FACTOR) / math.log1p(self.tolerance))), 0)

    def _hunt(self, runs: Runs, brackets: list[CapacityBracket]) -> float | None:
        if not runs:
            return self.first_intensity
        if max(runs) < self.max_intensity and any(each.reached == math.inf for each in brackets):
            return min(max(runs) * _HUNT_FACTOR, self.max_intensity)
        unbounded = any(each.survived == 0 and each.reached < math.inf for each in brackets)
        return (
            min(runs) / _HUNT_FACTOR if unbounded and min(runs) > _MIN_INTENSITY_RATIO * self.first_intensity else None
        )

    def _bisect(self, runs: Runs, brackets: list[CapacityBracket]) -> float | None:
        """Halve the widest gap of the first open bracket. Failed runs split a bracket into several gaps."""
        for survived, reached in brackets:
            tried = sorted(intensity for intensity in runs if survived <= intensity <= reached)
            if survived > 0 and 2 <= len(tried) < 2 + _MAX_FAILURES:
                low, high = max(pairwise(tried), key=lambda gap: gap[1] / gap[0])
                if high > low * (1 + self.tolerance):
                    return math.sqrt(low * high)
        return None

    def _fill(self, runs: Runs, capacity: CapacityBracket) -> float | None:
        """Halve the widest gap under a capacity, where a weaving curve could hide a lower one."""
        below = sorted(intensity for intensity in runs if intensity <= capacity.survived)
        low, high = max(pairwise(below), key=lambda gap: gap[1] - gap[0], default=(0.0, 0.0))
        return (low + high) / 2 if high - low > _MIN_FILL_GAP * capacity.survived else None
