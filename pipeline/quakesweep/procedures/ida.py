"""Incremental dynamic analysis by hunt and fill (Vamvatsikos and Cornell 2004, Earthquake Spectra 20)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from quakesweep.procedures.base import Exceedances, IntensitySequence

_HUNT_FACTOR = 2.0  # the ratio of successive intensities in the hunt
_MIN_INTENSITY_RATIO = 2.0**-10  # the hunt downwards stops at this fraction of the first intensity
_FILL_RUNS = 3  # for each limit state
_MIN_FILL_GAP = 0.15  # gaps narrower than this fraction of the capacity are not filled
_MAX_FAILURES = 4  # bisection stops after this many failed runs inside one bracket

Runs = Mapping[float, Exceedances]


class CapacityBracket(NamedTuple):
    """The two intensities between which the capacity for a limit state lies.

    `reached` is the lowest intensity found to reach the state, or infinity. `survived` is the highest intensity below
    it that did not, or zero.
    """

    survived: float
    reached: float


def capacity_bracket(runs: Runs, state: int) -> CapacityBracket:
    """Return the bracket that the runs give on the capacity for one limit state. Failed runs are ignored."""
    known = {intensity: reached[state] for intensity, reached in runs.items() if reached is not None}
    lowest = min((intensity for intensity, reached in known.items() if reached), default=math.inf)
    return CapacityBracket(max((intensity for intensity in known if intensity < lowest), default=0.0), lowest)


@dataclass(frozen=True)
class Ida:
    """An IDA that brackets each capacity, bisects it to a relative `tolerance`, and then fills the gaps below it."""

    tolerance: float
    first_intensity: float
    max_intensity: float

    def intensity_sequence(self, limit_states: int) -> IntensitySequence:
        """Yield each intensity to run. The caller sends back the states that the run reached, or None if it failed."""
        runs: dict[float, Exceedances] = {}
        fills = [0] * limit_states
        while True:
            # A fill that reaches a state opens a new, lower bracket, so hunting and bisection always come first.
            brackets = [capacity_bracket(runs, state) for state in range(limit_states)]
            intensity = self._hunt(runs, brackets) or self._bisect(runs, brackets)
            for state, capacity in enumerate(brackets):
                # A state that was never reached needs no bisection, so it gets that many more fills.
                allowed = _FILL_RUNS + (self._bisections if capacity.reached == math.inf else 0)
                if not intensity and fills[state] < allowed and (intensity := self._fill(runs, capacity)):
                    fills[state] += 1
            if not intensity:
                return
            runs[intensity] = yield intensity

    def expected_runs(self, limit_states: int) -> int:
        # Assume that the hunt takes two thirds of the steps from the first intensity to the maximum.
        hunt = 1 + math.ceil(math.log(self.max_intensity / self.first_intensity, _HUNT_FACTOR) * 2 / 3)
        return hunt + _FILL_RUNS + limit_states * self._bisections

    @property
    def _bisections(self) -> int:
        """The number of bisections that narrow a bracket of the hunt to the tolerance."""
        return max(math.ceil(math.log2(math.log(_HUNT_FACTOR) / math.log1p(self.tolerance))), 0)

    def _hunt(self, runs: Runs, brackets: list[CapacityBracket]) -> float | None:
        """Return the next intensity upwards or downwards, or None once every capacity is bracketed or out of range."""
        if not runs:
            return self.first_intensity
        if max(runs) < self.max_intensity and any(bracket.reached == math.inf for bracket in brackets):
            return min(max(runs) * _HUNT_FACTOR, self.max_intensity)
        unbounded = any(bracket.survived == 0 and bracket.reached < math.inf for bracket in brackets)
        can_go_lower = min(runs) > _MIN_INTENSITY_RATIO * self.first_intensity
        return min(runs) / _HUNT_FACTOR if unbounded and can_go_lower else None

    def _bisect(self, runs: Runs, brackets: list[CapacityBracket]) -> float | None:
        """Return the geometric midpoint of the widest gap in the first bracket that is too wide, or None.

        Failed runs split a bracket into several gaps.
        """
        for survived, reached in brackets:
            tried = sorted(intensity for intensity in runs if survived <= intensity <= reached)
            if survived > 0 and 2 <= len(tried) < 2 + _MAX_FAILURES:
                low, high = max(pairwise(tried), key=lambda gap: gap[1] / gap[0])
                if high > low * (1 + self.tolerance):
                    return math.sqrt(low * high)
        return None

    def _fill(self, runs: Runs, capacity: CapacityBracket) -> float | None:
        """Return the midpoint of the widest gap below a capacity, or None if that gap is narrow.

        An IDA curve need not be monotonic, so a gap could hide a lower capacity.
        """
        below = sorted(intensity for intensity in runs if intensity <= capacity.survived)
        low, high = max(pairwise(below), key=lambda gap: gap[1] - gap[0], default=(0.0, 0.0))
        return (low + high) / 2 if high - low > _MIN_FILL_GAP * capacity.survived else None
