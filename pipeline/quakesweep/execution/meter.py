"""How fast a study goes."""

import heapq
import time
from collections import deque
from collections.abc import Callable, Sequence

_WINDOW, _MIN_MARKS = 120.0, 50  # the rate is that over whichever of these is longer
_TRUST = 2.0  # s of measured work that weigh as much as the forecast
_NEARLY_DONE = 0.9  # the most of a run that counts as done before it ends


class Meter:
    def __init__(self) -> None:
        self._marks: deque[tuple[float, int]] = deque()
        self._last: float | None = None
        self._offered = self._used = 0.0

    def mark(self, done: int, workers: int, solving_seconds: float) -> None:
        """The clock starts with the first results, as starting and compiling say nothing of the speed."""
        now = time.monotonic()
        if self._last is not None:
            self._offered, self._used = self._offered + workers * (now - self._last), self._used + solving_seconds
        if solving_seconds:
            self._marks.append((now, done))
        if self._marks:
            self._last = now
        while len(self._marks) > _MIN_MARKS and self._marks[0][0] < now - _WINDOW:
            self._marks.popleft()

    @property
    def rate(self) -> float | None:
        # Windows' clock ticks every 16 ms, so two marks can have the same time.
        if len(self._marks) < 2 or not (seconds := time.monotonic() - self._marks[0][0]):
            return None
        return (self._marks[-1][1] - self._marks[0][1]) / seconds

    @property
    def solving_share(self) -> float | None:
        return min(self._used / self._offered, 1.0) if self._used and self._offered else None


class Countdown:
    """Estimates the time left for a few long runs of unequal cost, for which a rate of runs would mislead.

    It starts from each run's forecast time. Runs that end, or that overrun, correct the pace assumed for the rest.
    The longest runs are assumed to start first.
    """

    def __init__(self, forecasts: Sequence[float], clock: Callable[[], float] = time.monotonic) -> None:
        self._total, self._clock = sum(forecasts), clock
        self._last, self._busy = clock(), 0
        self._elapsed = self._spent = self._solved = 0.0  # s with workers; worker-seconds in all, and in ended runs

    def seconds_left(self, unfinished: Sequence[float], workers: int, solving_seconds: float) -> float | None:
        """Return the estimate, or None while there are no workers.

        `unfinished` holds the forecasts of the runs that have not ended. `solving_seconds` is the measured time of
        those that have ended since the last call.
        """
        interval, self._last = (now := self._clock()) - self._last, now
        self._elapsed += interval * bool(self._busy)
        self._spent, self._solved = self._spent + interval * self._busy, self._solved + solving_seconds
        self._busy = min(workers, len(unfinished))
        if not self._busy:
            return None
        running, ended = heapq.nlargest(self._busy, unfinished), self._total - sum(unfinished)
        pace_of_ended = (_TRUST + self._solved) / (_TRUST + ended)
        under_way = min(max(self._spent - self._solved, 0.0) / pace_of_ended, _NEARLY_DONE * sum(running))
        pace = (_TRUST + max(self._spent, self._solved)) / (_TRUST + ended + under_way)
        return max(pace * (sum(unfinished) - under_way) / self._busy, pace * running[0] - self._elapsed)
