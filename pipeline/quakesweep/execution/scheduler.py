"""Which runs of a batch are done, which are out, and which go next. It knows nothing of Dask."""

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
_LONG_RUN_SECONDS = 0.25  # s: from here on, a task for each run costs little
_FIRST_RESULT_WAIT = 20.0  # s without a first result, after which the runs must be long
_MAX_LOOKAHEAD = 15  # runs of one chain


class _SeriesTracker:
    """One chain's progress."""

    def __init__(self, series: RunSeries) -> None:
        self.series, self.state, self.runs = series, ProcedureState(series), dict[float, Exceedances]()
        self.in_flight: set[float] = set()  # the intensities of single runs
        self.assigned = False  # whether it is out to be taken as far as time allows
        self.suspect = False  # of having killed a worker
        self.lookahead: list[float] | None = None

    @property
    def ready(self) -> bool:
        return self.state.intensity is not None and not self.assigned and self.state.intensity not in self.in_flight


@dataclass(frozen=True, eq=False)
class Task:
    trackers: Sequence[_SeriesTracker]
    assignments: Sequence[SeriesAssignment]
    intensity: float | None = None  # of its one run, if that is all it is


class RunScheduler:
    """Chains start in the order given. Those with equal keys share their runs."""

    def __init__(self, batch: Sequence[RunSeries], saved: SavedRuns) -> None:
        self._saved, self.outcomes = saved, Counter[str]()
        distinct = {(series.key, series.procedure): series for series in batch}
        self._active = dict.fromkeys(map(_SeriesTracker, distinct.values()))
        self._initial_estimate = batch[0].procedure.expected_runs(len(batch[0].limit_states))
        self._finished = self._finished_runs = self._timed_runs = 0
        self._seconds, self._first_task = 0.0, math.inf
        for account in list(self._active):
            self._apply_saved_runs(account)
        self._waiting = deque(self._active)

    @property
    def is_finished(self) -> bool:
        return not self._active

    @property
    def done(self) -> int:
        return self.outcomes.total()

    @property
    def unfinished(self) -> Iterator[RunSeries]:
        return (account.series for account in self._active)

    @property
    def expected(self) -> int:
        return max(round(self._finished_runs + self._mean_runs * len(self._active)), self.done + len(self._active))

    def next_task(self, workers: int, seconds: float) -> Task | None:
        """Work for an idle worker: chains enough for about this long, or one run."""
        now = time.monotonic()
        self._first_task = min(self._first_task, now)
        per_run = self._seconds / self._timed_runs if self._timed_runs else None
        long = now - self._first_task > _FIRST_RESULT_WAIT if per_run is None else per_run > _LONG_RUN_SECONDS
        tail = long and len(self._active) < workers
        first = self._next_ready()
        if first is None:
            return next(self._speculative_tasks(), None) if tail else None
        if per_run is None or tail or first.suspect:
            assert first.state.intensity is not None
            return self._single_run_task(first, first.state.intensity)
        accounts, most = [first], min(_MAX_ASSIGNMENTS, len(self._waiting) / workers / 2)
        first.assigned, runs = True, self._runs_left(first)
        while runs * per_run < 2 * seconds and len(accounts) < most and (account := self._next_ready()):
            if account.suspect:
                self._waiting.appendleft(account)
                break
            account.assigned, runs = True, runs + self._runs_left(account)
            accounts.append(account)
        return Task(accounts, [self._assignment(each.series) for each in accounts])

    def record_time(self, runs: int, seconds: float) -> None:
        self._timed_runs, self._seconds = self._timed_runs + runs, self._seconds + seconds

    def finish_task(self, task: Task, suspect: bool = False) -> None:
        """After its runs have been saved, or lost. What is unfinished goes out again first."""
        for account in reversed(task.trackers):
            if task.intensity is None:
                account.assigned = False
            account.in_flight.discard(task.intensity)
            account.suspect |= suspect
            if account in self._active:
                self._apply_saved_runs(account)
                self._waiting.appendleft(account)

    @property
    def _mean_runs(self) -> float:
        """Open chains are expected to be as long as the closed ones, with the procedure's guess as one more."""
        return (self._finished_runs + self._initial_estimate) / (self._finished + 1)

    def _runs_left(self, account: _SeriesTracker) -> float:
        return max(self._mean_runs - len(account.runs), 1)

    def _next_ready(self) -> _SeriesTracker | None:
        while self._waiting:
            if (account := self._waiting.popleft()).ready:
                return account
        return None

    def _single_run_task(self, account: _SeriesTracker, intensity: float) -> Task:
        account.in_flight.add(intensity)
        return Task(
            [account], [SeriesAssignment(replace(account.series, procedure=Stripes((intensity,))), {})], intensity
        )

    def _assignment(self, series: RunSeries) -> SeriesAssignment:
        return SeriesAssignment(
            series, {scale: series.reached(response) for scale, response in self._saved[series.key].items()}
        )

    def _speculative_tasks(self) -> Iterator[Task]:
        """Runs that a chain may come to need. One that it does not is kept, but changes no result."""
        accounts = [each for each in self._active if not each.assigned]
        for intensities in zip_longest(*map(self._lookahead, accounts)):
            for account, intensity in zip(accounts, intensities, strict=True):
                if intensity is not None and intensity not in account.in_flight:
                    yield self._single_run_task(account, intensity)

    def _lookahead(self, account: _SeriesTracker) -> list[float]:
        series, responses = account.series, self._saved[account.series.key]

        def known(intensity: float) -> list[Exceedances]:
            response = responses.get(series.scale_at(intensity))
            return [series.reached(response)] if response else []

        if account.lookahead is None:
            every = upcoming_intensities(series.procedure, len(series.limit_states), account.runs, known)
            account.lookahead = list(islice(every, _MAX_LOOKAHEAD))
        return account.lookahead

    def _apply_saved_runs(self, account: _SeriesTracker) -> None:
        course, responses, account.lookahead = account.state, self._saved[account.series.key], None
        while course.intensity is not None and (response := responses.get(account.series.scale_at(course.intensity))):
            self.outcomes[response.outcome] += 1
            account.runs[course.intensity] = reached = account.series.reached(response)
            course.record(reached)
        if course.intensity is None:
            del self._active[account]
            self._finished, self._finished_runs = self._finished + 1, self._finished_runs + len(account.runs)
