"""Which runs of a batch are done, which are out, and which go next. It knows nothing of Dask."""

import math
import time
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from quakesweep.execution.saved_runs import SavedRuns
from quakesweep.procedures.ahead import prospects
from quakesweep.procedures.base import Reached
from quakesweep.procedures.stripes import Stripes
from quakesweep.study.series import Assignment, ProcedureState, RunSeries

_MAX_ASSIGNMENTS = 500  # in one task
_LONG_RUN = 0.25  # s: from here on, a task for each run costs little
_PATIENCE = 20.0  # s without a first result, after which the runs must be long
_FURTHEST_AHEAD = 15  # runs of one chain


class _Account:
    """One chain's progress."""

    def __init__(self, series: RunSeries) -> None:
        self.series, self.course, self.runs = series, ProcedureState(series), dict[float, Reached]()
        self.out: set[float] = set()  # the intensities of single runs
        self.whole = False  # whether it is out to be taken as far as time allows
        self.suspect = False  # of having killed a worker
        self.prospects: list[float] | None = None

    @property
    def ready(self) -> bool:
        return self.course.intensity is not None and not self.whole and self.course.intensity not in self.out


@dataclass(frozen=True, eq=False)
class Task:
    accounts: Sequence[_Account]
    assignments: Sequence[Assignment]
    intensity: float | None = None  # of its one run, if that is all it is


class RunScheduler:
    """Chains start in the order given. Those with equal keys share their runs."""

    def __init__(self, batch: Sequence[RunSeries], saved: SavedRuns) -> None:
        self._saved, self.outcomes = saved, Counter[str]()
        distinct = {(series.key, series.procedure): series for series in batch}
        self._open = dict.fromkeys(map(_Account, distinct.values()))
        self._guess = batch[0].procedure.expected_runs(len(batch[0].limit_states))
        self._closed = self._closed_runs = self._timed_runs = 0
        self._seconds, self._first_task = 0.0, math.inf
        for account in list(self._open):
            self._catch_up(account)
        self._waiting = deque(self._open)

    @property
    def ended(self) -> bool:
        return not self._open

    @property
    def done(self) -> int:
        return self.outcomes.total()

    @property
    def unfinished(self) -> Iterator[RunSeries]:
        return (account.series for account in self._open)

    @property
    def expected(self) -> int:
        return max(round(self._closed_runs + self._length * len(self._open)), self.done + len(self._open))

    def take(self, workers: int, seconds: float) -> Task | None:
        """Work for an idle worker: chains enough for about this long, or one run."""
        now = time.monotonic()
        self._first_task = min(self._first_task, now)
        per_run = self._seconds / self._timed_runs if self._timed_runs else None
        long = now - self._first_task > _PATIENCE if per_run is None else per_run > _LONG_RUN
        tail = long and len(self._open) < workers
        first = self._next_ready()
        if first is None:
            return next(self._ahead(), None) if tail else None
        if per_run is None or tail or first.suspect:
            assert first.course.intensity is not None
            return self._single(first, first.course.intensity)
        accounts, most = [first], min(_MAX_ASSIGNMENTS, len(self._waiting) / workers / 2)
        first.whole, runs = True, self._left(first)
        while runs * per_run < 2 * seconds and len(accounts) < most and (account := self._next_ready()):
            if account.suspect:
                self._waiting.appendleft(account)
                break
            account.whole, runs = True, runs + self._left(account)
            accounts.append(account)
        return Task(accounts, [self._assignment(each.series) for each in accounts])

    def timed(self, runs: int, seconds: float) -> None:
        self._timed_runs, self._seconds = self._timed_runs + runs, self._seconds + seconds

    def settle(self, task: Task, suspect: bool = False) -> None:
        """After its runs have been saved, or lost. What is unfinished goes out again first."""
        for account in reversed(task.accounts):
            if task.intensity is None:
                account.whole = False
            account.out.discard(task.intensity)
            account.suspect |= suspect
            if account in self._open:
                self._catch_up(account)
                self._waiting.appendleft(account)

    @property
    def _length(self) -> float:
        """Open chains are expected to be as long as the closed ones, with the procedure's guess as one more."""
        return (self._closed_runs + self._guess) / (self._closed + 1)

    def _left(self, account: _Account) -> float:
        return max(self._length - len(account.runs), 1)

    def _next_ready(self) -> _Account | None:
        while self._waiting:
            if (account := self._waiting.popleft()).ready:
                return account
        return None

    def _single(self, account: _Account, intensity: float) -> Task:
        account.out.add(intensity)
        return Task([account], [Assignment(replace(account.series, procedure=Stripes((intensity,))), {})], intensity)

    def _assignment(self, series: RunSeries) -> Assignment:
        return Assignment(
            series, {scale: series.reached(response) for scale, response in self._saved[series.key].items()}
        )

    def _ahead(self) -> Iterator[Task]:
        """Runs that a chain may come to need. One that it does not is kept, but changes no result."""
        accounts = [each for each in self._open if not each.whole]
        for intensities in zip_longest(*map(self._prospects, accounts)):
            for account, intensity in zip(accounts, intensities, strict=True):
                if intensity is not None and intensity not in account.out:
                    yield self._single(account, intensity)

    def _prospects(self, account: _Account) -> list[float]:
        series, responses = account.series, self._saved[account.series.key]

        def known(intensity: float) -> list[Reached]:
            response = responses.get(series.scale_at(intensity))
            return [series.reached(response)] if response else []

        if account.prospects is None:
            every = prospects(series.procedure, len(series.limit_states), account.runs, known)
            account.prospects = list(islice(every, _FURTHEST_AHEAD))
        return account.prospects

    def _catch_up(self, account: _Account) -> None:
        course, responses, account.prospects = account.course, self._saved[account.series.key], None
        while course.intensity is not None and (response := responses.get(account.series.scale_at(course.intensity))):
            self.outcomes[response.outcome] += 1
            account.runs[course.intensity] = reached = account.series.reached(response)
            course.record(reached)
        if course.intensity is None:
            del self._open[account]
            self._closed, self._closed_runs = self._closed + 1, self._closed_runs + len(account.runs)
