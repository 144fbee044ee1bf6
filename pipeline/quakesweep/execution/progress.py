"""Measures the speed of a study, and estimates the time that is left."""

import heapq
import time
from collections import deque
from collections.abc import Callable, Sequence

_WINDOW, _MIN_SAMPLES = 120.0, 50  # the rate is averaged over 120 s or 50 samples, whichever is longer
_FORECAST_WEIGHT = 2.0  # s of measured work that have the same weight as the forecast
_MAX_DONE_SHARE = 0.9  # the largest fraction of a run that counts as done before it ends


class ThroughputMeter:
    """Measures the rate at which runs end, and the fraction of the workers' time that is spent solving."""

    def __init__(self) -> None:
        self._samples: deque[tuple[float, int]] = deque()
        self._last: float | None = None
        self._available_seconds = self._solving_seconds = 0.0

    def update(self, done: int, workers: int, solving_seconds: float) -> None:
        """Record progress. Timing starts at the first results, because start-up and compilation are not typical.

        `done` is the number of runs done so far. `solving_seconds` is the solving time of the tasks that have ended
        since the last call.
        """
        now = time.monotonic()
        if self._last is not None:
            self._available_seconds += workers * (now - self._last)
            self._solving_seconds += solving_seconds
        if solving_seconds:
            self._samples.append((now, done))
        if self._samples:
            self._last = now
        while len(self._samples) > _MIN_SAMPLES and self._samples[0][0] < now - _WINDOW:
            self._samples.popleft()

    @property
    def rate(self) -> float | None:
        """The recent number of runs per second, or None if it is not yet known."""
        # Windows' clock ticks every 16 ms, so two samples can have the same time.
        if len(self._samples) < 2 or not (seconds := time.monotonic() - self._samples[0][0]):
            return None
        return (self._samples[-1][1] - self._samples[0][1]) / seconds

    @property
    def solving_share(self) -> float | None:
        """The fraction of the workers' time that was spent solving, or None if it is not yet known."""
        if not (self._solving_seconds and self._available_seconds):
            return None
        return min(self._solving_seconds / self._available_seconds, 1.0)


class TimeLeftEstimator:
    """Estimates the time left for a few long runs of unequal cost, for which a rate of runs would mislead.

    It starts from each run's forecast time, in s. The pace is the ratio of real time to forecast time. Runs that end,
    or that take longer than forecast, correct the pace assumed for the rest. The longest runs are assumed to start
    first.
    """

    def __init__(self, forecasts: Sequence[float], clock: Callable[[], float] = time.monotonic) -> None:
        self._total, self._clock = sum(forecasts), clock
        self._last, self._busy = clock(), 0
        self._elapsed = 0.0  # s during which some worker was busy
        self._worker_seconds = self._solving_seconds = 0.0  # worker-seconds in all runs, and in those that have ended

    def seconds_left(self, unfinished: Sequence[float], workers: int, solving_seconds: float) -> float | None:
        """Return the estimate, or None while there are no workers.

        `unfinished` holds the forecasts of the runs that have not ended. `solving_seconds` is the measured time of
        those that have ended since the last call.
        """
        interval, self._last = (now := self._clock()) - self._last, now
        self._elapsed += interval * bool(self._busy)
        self._worker_seconds += interval * self._busy
        self._solving_seconds += solving_seconds
        self._busy = min(workers, len(unfinished))
        if not self._busy:
            return None
        # `running`, `ended` and `under_way` (the part of the running work that is done) are in forecast seconds.
        running, ended = heapq.nlargest(self._busy, unfinished), self._total - sum(unfinished)
        pace_of_ended = (_FORECAST_WEIGHT + self._solving_seconds) / (_FORECAST_WEIGHT + ended)
        seconds_under_way = max(self._worker_seconds - self._solving_seconds, 0.0)
        under_way = min(seconds_under_way / pace_of_ended, _MAX_DONE_SHARE * sum(running))
        spent = max(self._worker_seconds, self._solving_seconds)
        pace = (_FORECAST_WEIGHT + spent) / (_FORECAST_WEIGHT + ended + under_way)
        # The remaining work is shared among the workers, but the batch cannot end before its longest run does.
        return max(pace * (sum(unfinished) - under_way) / self._busy, pace * running[0] - self._elapsed)
