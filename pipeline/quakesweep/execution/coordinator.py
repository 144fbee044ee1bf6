"""Hands chains to workers, and journals the runs that come back."""

import math
import time
from collections import Counter
from collections.abc import Callable, Container, Sequence
from contextlib import ExitStack

from distributed import Client

from quakesweep.edp.response import Outcome, Response
from quakesweep.errors import EngineError, Problem, warn
from quakesweep.execution.dask.local import Connect
from quakesweep.execution.dask.pool import DaskPool
from quakesweep.execution.journal_entries import to_entry
from quakesweep.execution.messages import TaskResult
from quakesweep.execution.meter import Countdown, Meter
from quakesweep.execution.saved_runs import SavedRuns
from quakesweep.execution.scheduler import RunScheduler, Task
from quakesweep.execution.warm_up import warm_up
from quakesweep.results.audit.group import Audit
from quakesweep.store.journal import Journal, encode
from quakesweep.store.lock import OutputLock
from quakesweep.study.series import Finished, RunSeries, plan_runs
from quakesweep.study.study import Study
from quakesweep.workflows.audit.forecast import Forecast
from quakesweep.workflows.audit.run import audit

Progress = Callable[[int, int], None]  # is told the runs done, and the runs expected in all

SLICE = 1.0  # s of solving in one task: long beside Dask's overhead, short enough to lose
_WORKERS_PER_SLICE = 25  # more get longer slices, so that tasks come back no faster
_MODELS_AT_ONCE = 4  # as many as an engine keeps ready
_UNSTAFFED = 60.0  # s
_MAX_FALSE_STARTS = 5  # in a row, for each worker
_SHORT_AUDIT = 5.0  # s of nominal cost, below which a trial would delay the study more than it is worth


class Coordinator(ExitStack):
    """Runs batches of chains on one cluster, which starts when there is first something to compute. Runs that the
    journal holds are not computed again."""

    def __init__(self, journal: Journal, lock: OutputLock, connect: Connect, progress: Progress | None = None) -> None:
        super().__init__()
        self._claim, self._progress, self._saved = lock, progress, SavedRuns(journal)
        self._connect = connect
        self._client: Client | None = None
        self._crew: DaskPool | None = None
        self._outcomes, self._auditing, self._to_follow = Counter[str](), False, 0.0
        self._done = self._done_before_audit = self._false_starts = 0
        self._forecast: Forecast | None = None
        self._stage = "starting"
        self._troubled: set[str] = set()  # the keys of chains whose last task went wrong

    def expect_audit(self, study: Study) -> None:
        """Include the time of this study's audit in the status from now on."""
        self._forecast = Forecast(study, _SHORT_AUDIT) if study.file.audit else None

    def solve(self, study: Study, to_follow: float = 0.0) -> Finished:
        """Every chain with its runs. `to_follow` is how many times as much work is yet to be asked for."""
        self._to_follow, self._stage = to_follow, "solving"
        # Record by record, so that the first runs are a fair sample of the cost.
        group = {model: index // _MODELS_AT_ONCE for index, model in enumerate(study.models)}
        mixed = self.run(study, sorted(plan_runs(study), key=lambda each: (group[each.model], each.record)))
        return sorted(mixed, key=lambda each: each[0].model)

    def audit(
        self, study: Study, finished: Finished, only: Container[int] | None, before_computing: Callable[[], None]
    ) -> Audit | None:
        """Audit the finished runs. `before_computing` is called once, unless the journal holds the whole audit."""
        if not study.file.audit:
            return None
        self._auditing, self._to_follow, self._done_before_audit = True, 0.0, self._done

        def run(batch: Sequence[RunSeries]) -> Finished:
            if self._stage != "auditing" and batch and not RunScheduler(batch, self._saved).ended:
                before_computing()
                self._stage = "auditing"
            return self.run(study, batch)

        return audit(study, study.file.audit, finished, run, only)

    def run(self, study: Study, batch: Sequence[RunSeries]) -> Finished:
        if not batch:
            return []
        scheduler = RunScheduler(batch, self._saved)
        self._report(scheduler)
        if not scheduler.ended:
            self._claim.update(stage=self._stage if self._client or self._auditing else "starting", rate=None)
            self._compute(study, scheduler)
        self._done, self._outcomes = self._done + scheduler.done, self._outcomes + scheduler.outcomes
        return [(series, series.replay(self._saved[series.key])[0]) for series in batch]

    def _crew_for(self, study: Study, most: int) -> DaskPool:
        if not self._client:
            self._client = self.enter_context(self._connect(most))
            self.callback(self._dismiss)
        if not self._crew or self._crew.study is not study:
            self._dismiss()
            self._crew = DaskPool(self._client, study)
            warm_up(study)  # while the workers' solvers start
        return self._crew

    def _dismiss(self) -> None:
        if self._crew:
            self._crew.close()

    def _compute(self, study: Study, scheduler: RunScheduler) -> None:
        crew, meter, staffed = self._crew_for(study, scheduler.expected - scheduler.done), Meter(), time.monotonic()
        audit_seconds_left = self._audit_timer(study, scheduler)
        self._claim.update(stage=self._stage, workers=crew.size, audit_seconds_left=audit_seconds_left(crew.size, 0.0))
        while not scheduler.ended:
            solving = 0.0
            try:
                for task, result in crew.returns():
                    solving += self._gather(scheduler, task, result, crew.size)
                    if result and (result.lines or result.crash):
                        crew.judge(result.worker, healthy=not self._is_troubled(task))
                    self._hand_out(scheduler, crew)
                self._hand_out(scheduler, crew)
            finally:
                self._claim.confirm()
                self._saved.write()
            if crew.size:
                staffed = time.monotonic()
            elif time.monotonic() > staffed + _UNSTAFFED:
                staffed = math.inf
                warn(Problem(self._claim.folder, "the study has no workers, and waits for some. Check the cluster"))
            meter.mark(scheduler.done, crew.size, solving)
            self._claim.update(
                workers=crew.size, rate=meter.rate, audit_seconds_left=audit_seconds_left(crew.size, solving)
            )
            if not self._auditing:
                self._claim.update(solving_share=meter.solving_share)
            self._report(scheduler)

    def _audit_timer(self, study: Study, scheduler: RunScheduler) -> Callable[[int, float], float | None]:
        """Return a function that gives the audit's time left, from the workers and their latest solving time."""
        if not (forecast := self._forecast):
            return lambda workers, solving: None
        if not self._auditing:
            return lambda workers, solving: forecast.wall_seconds(workers)
        seconds = {series.key: forecast.run_seconds(study, series) for series in scheduler.unfinished}

        def unfinished() -> list[float]:
            return [seconds[series.key] * series.procedure.expected_runs(1) for series in scheduler.unfinished]

        countdown = Countdown(unfinished())
        return lambda workers, solving: countdown.seconds_left(unfinished(), workers, solving)

    def _hand_out(self, scheduler: RunScheduler, crew: DaskPool) -> None:
        seconds = SLICE * max(crew.size / _WORKERS_PER_SLICE, 1)
        while crew.idle and (task := scheduler.take(crew.size, seconds)):
            crew.send(task, seconds, second_try=self._is_troubled(task))

    def _is_troubled(self, task: Task) -> bool:
        return any(assignment.series.key in self._troubled for assignment in task.assignments)

    def _gather(self, scheduler: RunScheduler, task: Task, result: TaskResult | None, workers: int) -> float:
        """Returns the time that its worker spent solving."""
        if result is None:
            if task.intensity is not None:
                series = task.assignments[0].series
                self._fail(series.key, series.scale_at(task.intensity), Outcome.CRASHED, "its workers kept dying")
            scheduler.settle(task, suspect=True)
            return 0.0
        if result.lines:
            self._troubled -= {assignment.series.key for assignment in task.assignments}
        for line in result.lines:
            self._add(line)
        if result.refusal:
            raise EngineError(f"a worker cannot be used: {result.refusal}")
        if not (crash := result.crash):
            self._false_starts = 0
            scheduler.timed(len(result.lines), result.seconds)
        elif crash.run:
            outcome = Outcome.TIMED_OUT if crash.timed_out else Outcome.CRASHED
            self._fail(crash.run.key, crash.run.scale, outcome, crash.reason)
        else:
            self._false_starts += 1
            self._troubled |= {assignment.series.key for assignment in task.assignments}
            if self._false_starts > _MAX_FALSE_STARTS * max(workers, 1):
                raise EngineError(f"the workers cannot start solving: {crash.reason}")
        scheduler.settle(task)
        return result.seconds

    def _fail(self, key: str, scale: float, outcome: Outcome, reason: str) -> None:
        self._add(encode(to_entry(key, scale, Response(outcome, reason=reason))))

    def _add(self, line: bytes) -> None:
        key, response = self._saved.add(line)
        if response.is_worth_another_try:
            self._troubled.add(key)

    def _report(self, scheduler: RunScheduler) -> None:
        done, expected = self._done + scheduler.done, self._done + round((1 + self._to_follow) * scheduler.expected)
        if self._auditing:
            before = self._done_before_audit
            self._claim.update(done=done, expected=expected, audit_done=done - before, audit_expected=expected - before)
        else:
            self._claim.update(done=done, expected=expected, outcomes=dict(self._outcomes + scheduler.outcomes))
        if self._progress:
            self._progress(done, expected)
