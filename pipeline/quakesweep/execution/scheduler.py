"""Tracks which runs of a batch are done or in progress, and chooses the next ones. It does not depend on Dask."""

import math
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from quakesweep.execution.saved_runs import SavedRuns
from quakesweep.procedures.base import Exceedances
from quakesweep.procedures.lookahead import upcoming_intensities
from quakesweep.procedures.stripes import Stripes
from quakesweep.study.series import ProcedureState, RunSeries, SeriesAssignment

_MAX_ASSIGNMENTS = 500  # in one task
_LONG_RUN_SECONDS = 0.25  # above this, the overhead of one task for each run is small
_FIRST_RESULT_WAIT = 20.0  # s without a first result, after which the runs are assumed to be long
_MAX_LOOKAHEAD = 15  # speculative runs of one series


class _SeriesTracker:
    """The progress of one run series."""

    def __init__(self, series: RunSeries) -> None:
        self.series, self.state, self.runs = series, ProcedureState(series), dict[float, Exceedances]()
        self.in_flight: set[float] = set()  # the intensities that are being computed as single-run tasks
        self.assigned = False  # whether a worker has the whole series, to advance it as far as time allows
        self.suspect = False  # whether it may have killed a worker
        self.lookahead: list[float] | None = None  # the intensities that it may need next; None until they are listed

    @property
    def ready(self) -> bool:
        """Whether the series has a next run that no worker is computing."""
        return self.state.intensity is not None and not self.assigned and self.state.intensity not in self.in_flight


@dataclass(frozen=True, eq=False)
class Task:
    """The work that is sent to one worker: either several run series or a single run."""

    trackers: Sequence[_SeriesTracker]
    assignments: Sequence[SeriesAssignment]
    intensity: float | None = None  # set only for a single run


class RunScheduler:
    """Divides a batch of run series into tasks. Series start in the given order, and equal keys share their runs."""

    def __init__(self, batch: Sequence[RunSeries], saved: SavedRuns) -> None:
        self._saved, self.outcomes = saved, Counter[str]()
        distinct = {(series.key, series.procedure): series for series in batch}
        self._active = dict.fromkeys(map(_SeriesTracker, distinct.values()))
        self._initial_estimate = batch[0].procedure.expected_runs(len(batch[0].limit_states))
        self._finished = self._finished_runs = self._timed_runs = 0
        self._seconds, self._first_task = 0.0, math.inf
        for tracker in list(self._active):
            self._apply_saved_runs(tracker)
        self._waiting = deque(self._active)

    @property
    def is_finished(self) -> bool:
        return not self._active

    @property
    def done(self) -> int:
        """The number of runs that have ended and that a series has used, including those from the journal."""
        return self.outcomes.total()

    @property
    def unfinished(self) -> Iterator[RunSeries]:
        return (tracker.series for tracker in self._active)

    @property
    def expected(self) -> int:
        """The estimated total number of runs in the batch."""
        return max(round(self._finished_runs + self._mean_runs * len(self._active)), self.done + len(self._active))

    def next_task(self, workers: int, seconds: float) -> Task | None:
        """Return a task of about `seconds` for an idle worker, or None if there is nothing for it to do.

        `workers` is the size of the pool. The task is a single run if no run has been timed yet, if its series may have
        killed a worker, or at the tail of a batch: when runs are long and fewer series than workers are left. Spare
        workers then get speculative runs, at intensities that a series may need later.
        """
        now = time.monotonic()
        self._first_task = min(self._first_task, now)
        per_run = self._seconds / self._timed_runs if self._timed_runs else None
        long_runs = now - self._first_task > _FIRST_RESULT_WAIT if per_run is None else per_run > _LONG_RUN_SECONDS
        tail = long_runs and len(self._active) < workers
        first = self._next_ready()
        if first is None:
            return next(self._speculative_tasks(), None) if tail else None
        if per_run is None or tail or first.suspect:
            assert first.state.intensity is not None
            return self._single_run_task(first, first.state.intensity)
        trackers, max_series = [first], min(_MAX_ASSIGNMENTS, len(self._waiting) / workers / 2)
        first.assigned, runs = True, self._runs_left(first)
        while runs * per_run < 2 * seconds and len(trackers) < max_series and (tracker := self._next_ready()):
            if tracker.suspect:
                self._waiting.appendleft(tracker)
                break
            tracker.assigned, runs = True, runs + self._runs_left(tracker)
            trackers.append(tracker)
        return Task(trackers, [self._assignment(tracker.series) for tracker in trackers])

    def record_time(self, runs: int, seconds: float) -> None:
        """Record how long some runs took, which sets the size of later tasks."""
        self._timed_runs, self._seconds = self._timed_runs + runs, self._seconds + seconds

    def finish_task(self, task: Task, suspect: bool = False) -> None:
        """Close a task whose runs have been saved or lost. Its unfinished series go to the front of the queue.

        `suspect` says that the task may have killed a worker. Its series are then sent one run at a time.
        """
        for tracker in reversed(task.trackers):
            if task.intensity is None:
                tracker.assigned = False
            tracker.in_flight.discard(task.intensity)
            tracker.suspect |= suspect
            if tracker in self._active:
                self._apply_saved_runs(tracker)
                self._waiting.appendleft(tracker)

    @property
    def _mean_runs(self) -> float:
        """The mean number of runs in the finished series. The procedure's estimate counts as one more series."""
        return (self._finished_runs + self._initial_estimate) / (self._finished + 1)

    def _runs_left(self, tracker: _SeriesTracker) -> float:
        """Estimate the number of runs that a series still needs, from the mean of the finished series."""
        return max(self._mean_runs - len(tracker.runs), 1)

    def _next_ready(self) -> _SeriesTracker | None:
        """Take the first ready series from the queue, or None. Those before it are dropped from the queue.

        A dropped series has finished, or else `finish_task` puts it back when its current task ends.
        """
        while self._waiting:
            if (tracker := self._waiting.popleft()).ready:
                return tracker
        return None

    def _single_run_task(self, tracker: _SeriesTracker, intensity: float) -> Task:
        """Return a task for one run of a series, and mark that intensity as being computed."""
        tracker.in_flight.add(intensity)
        single_run = replace(tracker.series, procedure=Stripes((intensity,)))
        return Task([tracker], [SeriesAssignment(single_run, {})], intensity)

    def _assignment(self, series: RunSeries) -> SeriesAssignment:
        """Return a series together with the limit states that its saved runs reached."""
        reached = {scale: series.reached(response) for scale, response in self._saved[series.key].items()}
        return SeriesAssignment(series, reached)

    def _speculative_tasks(self) -> Iterator[Task]:
        """Yield runs that a series may need later. A run that is not needed is saved, but changes no result."""
        trackers = [each for each in self._active if not each.assigned]
        for intensities in zip_longest(*map(self._lookahead, trackers)):
            for tracker, intensity in zip(trackers, intensities, strict=True):
                if intensity is not None and intensity not in tracker.in_flight:
                    yield self._single_run_task(tracker, intensity)

    def _lookahead(self, tracker: _SeriesTracker) -> list[float]:
        """Return the intensities that a series may need next. They are cached until the series advances."""
        series, responses = tracker.series, self._saved[tracker.series.key]

        def known(intensity: float) -> list[Exceedances]:
            """Return the saved result at this intensity as a list of one, or an empty list if there is none."""
            response = responses.get(series.scale_at(intensity))
            return [series.reached(response)] if response else []

        if tracker.lookahead is None:
            upcoming = upcoming_intensities(series.procedure, len(series.limit_states), tracker.runs, known)
            tracker.lookahead = list(islice(upcoming, _MAX_LOOKAHEAD))
        return tracker.lookahead

    def _apply_saved_runs(self, tracker: _SeriesTracker) -> None:
        """Advance a series through its saved runs, and retire it if its procedure has finished."""
        state, responses, tracker.lookahead = tracker.state, self._saved[tracker.series.key], None
        while state.intensity is not None and (response := responses.get(tracker.series.scale_at(state.intensity))):
            self.outcomes[response.outcome] += 1
            tracker.runs[state.intensity] = reached = tracker.series.reached(response)
            state.record(reached)
        if state.intensity is None:
            del self._active[tracker]
            self._finished, self._finished_runs = self._finished + 1, self._finished_runs + len(tracker.runs)
