"""The coordinator, which hands runs to an executor's workers, saves their results, and reports progress."""

import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Protocol

from quakesweep.edp.response import Outcome, Response
from quakesweep.errors import EngineError, Problem, warn
from quakesweep.execution.executor import Executor, WorkerPool
from quakesweep.execution.journal_entries import to_entry
from quakesweep.execution.messages import TaskResult
from quakesweep.execution.progress import ThroughputMeter, TimeLeftEstimator
from quakesweep.execution.saved_runs import SavedRuns
from quakesweep.execution.scheduler import RunScheduler, Task
from quakesweep.execution.warm_up import warm_up
from quakesweep.store.journal import Journal, encode
from quakesweep.store.lock import OutputLock
from quakesweep.study.series import FinishedSeries, RunSeries, plan_runs
from quakesweep.study.study import Study

logger = logging.getLogger(__name__)

Progress = Callable[[int, int], None]  # called with the number of runs done, and the total number expected

TASK_SECONDS = 1.0  # of solving in one task: long compared with Dask's overhead, and cheap to lose
_WORKERS_PER_TASK_SECOND = 25  # larger pools get longer tasks, so that results do not arrive faster
_MODELS_AT_ONCE = 4  # as many as an engine keeps prepared
_NO_WORKERS_WARNING = 60.0  # s
_MAX_FAILED_STARTS = 5  # in a row, for each worker


class AuditForecast(Protocol):
    """Estimates of an audit's duration, which the status shows."""

    def wall_seconds(self, workers: int) -> float:
        """Return the expected duration of the whole audit on this number of workers."""

    def run_seconds(self, study: Study, series: RunSeries) -> float:
        """Return the expected time of one run of a series."""


class Coordinator(ExitStack):
    """Runs batches of run series on one executor. Runs that the journal already holds are not computed again."""

    def __init__(
        self, journal: Journal, lock: OutputLock, executor: Executor, progress: Progress | None = None
    ) -> None:
        super().__init__()
        self.forecast: AuditForecast | None = None
        self._lock, self._progress, self._saved, self._executor = lock, progress, SavedRuns(journal), executor
        self._pool: WorkerPool | None = None
        self._study: Study | None = None  # the study that the pool's workers hold
        self._outcomes, self._auditing, self._later_work, self._stage = Counter[str](), False, 0.0, "starting"
        self._done = self._done_before_audit = self._failed_starts = 0
        self._retrying: set[str] = set()  # the keys of the series whose last task went wrong
        self.enter_context(executor)
        self.callback(self._close_pool)

    def solve(self, study: Study, later_work: float = 0.0) -> FinishedSeries:
        """Compute all of a study's runs.

        `later_work` only affects the reported progress. It is the number of runs that later calls will request, as a
        multiple of this study's runs.
        """
        self._later_work, self._stage = later_work, "solving"
        # Go record by record, so that the first runs are a fair sample of the cost.
        group = {model: index // _MODELS_AT_ONCE for index, model in enumerate(study.models)}
        finished = self.run(study, sorted(plan_runs(study), key=lambda series: (group[series.model], series.record)))
        return sorted(finished, key=lambda pair: pair[0].model)

    def solve_for_audit(
        self, study: Study, batch: Sequence[RunSeries], before_computing: Callable[[], None]
    ) -> FinishedSeries:
        """Compute a batch of the audit's runs.

        `before_computing` is called once in the audit, before the first batch that has runs missing from the journal.
        """
        if not self._auditing:
            self._auditing, self._later_work, self._done_before_audit = True, 0.0, self._done
        if self._stage != "auditing" and batch and not RunScheduler(batch, self._saved).is_finished:
            before_computing()
            self._stage = "auditing"
        return self.run(study, batch)

    def run(self, study: Study, batch: Sequence[RunSeries]) -> FinishedSeries:
        """Compute the runs of a batch that are not yet saved, and return each series with all its runs."""
        if not batch:
            return []
        scheduler = RunScheduler(batch, self._saved)
        logger.info("Solving about %d runs. The journal holds %d of them.", scheduler.expected, scheduler.done)
        self._report(scheduler)
        if not scheduler.is_finished:
            self._lock.update(stage=self._stage if self._pool or self._auditing else "starting", rate=None)
            self._compute(study, scheduler, self._pool_for(study, scheduler.expected - scheduler.done))
        self._done, self._outcomes = self._done + scheduler.done, self._outcomes + scheduler.outcomes
        return [(series, series.replay(self._saved[series.key])[0]) for series in batch]

    def _pool_for(self, study: Study, max_workers: int) -> WorkerPool:
        """Return the pool of workers for a study, replacing the current pool if it holds another study."""
        if not self._pool or self._study is not study:
            self._close_pool()
            self._pool, self._study = self._executor.pool(study, max_workers), study
            warm_up(study)  # while the workers' solvers start
        return self._pool

    def _close_pool(self) -> None:
        if self._pool:
            self._pool.close()

    def _compute(self, study: Study, scheduler: RunScheduler, pool: WorkerPool) -> None:
        """Keep the workers busy until the scheduler has no runs left."""
        meter, had_workers_at, audit_left = ThroughputMeter(), time.monotonic(), self._audit_timer(study, scheduler)
        self._lock.update(stage=self._stage, workers=pool.size, audit_seconds_left=audit_left(pool.size, 0.0))
        while not scheduler.is_finished:
            solving = 0.0
            try:
                for task, result in pool.completed():
                    solving += self._collect(scheduler, task, result, pool.size)
                    if result and (result.lines or result.crash):
                        pool.set_health(result.worker, healthy=not self._is_retry(task))
                    self._submit_tasks(scheduler, pool)
                self._submit_tasks(scheduler, pool)
            finally:
                self._lock.require_owner()
                self._saved.write()
            if pool.size:
                had_workers_at = time.monotonic()
            elif time.monotonic() > had_workers_at + _NO_WORKERS_WARNING:
                had_workers_at = math.inf
                warn(Problem(self._lock.folder, "the study has no workers, and waits for some. Check the cluster"))
            meter.update(scheduler.done, pool.size, solving)
            self._lock.update(workers=pool.size, rate=meter.rate, audit_seconds_left=audit_left(pool.size, solving))
            if not self._auditing:
                self._lock.update(solving_share=meter.solving_share)
            self._report(scheduler)

    def _audit_timer(self, study: Study, scheduler: RunScheduler) -> Callable[[int, float], float | None]:
        """Return a function that estimates the audit's time left in s, or gives None if there is no estimate.

        Its arguments are the number of workers, and the solving time of the tasks that have ended since its last call.
        """
        if not (forecast := self.forecast):
            return lambda workers, solving: None
        if not self._auditing:
            return lambda workers, solving: forecast.wall_seconds(workers)
        seconds = {series.key: forecast.run_seconds(study, series) for series in scheduler.unfinished}

        def unfinished() -> list[float]:
            """Return the forecast time, in s, of each series that has not finished."""
            return [seconds[series.key] * series.procedure.expected_runs(1) for series in scheduler.unfinished]

        countdown = TimeLeftEstimator(unfinished())
        return lambda workers, solving: countdown.seconds_left(unfinished(), workers, solving)

    def _submit_tasks(self, scheduler: RunScheduler, pool: WorkerPool) -> None:
        """Give a task to each idle worker, for as long as the scheduler has tasks."""
        seconds = TASK_SECONDS * max(pool.size / _WORKERS_PER_TASK_SECOND, 1)
        while pool.has_idle_worker and (task := scheduler.next_task(pool.size, seconds)):
            pool.submit(task, seconds, is_retry=self._is_retry(task))

    def _is_retry(self, task: Task) -> bool:
        """Return whether the task holds a series whose last task crashed, timed out or did not start."""
        return any(assignment.series.key in self._retrying for assignment in task.assignments)

    def _collect(self, scheduler: RunScheduler, task: Task, result: TaskResult | None, workers: int) -> float:
        """Save the runs of a task that has ended, and return the time that its worker spent solving.

        `result` is None if the task's workers kept dying. A single run is then saved as crashed, and a task of whole
        series is tried again one run at a time.
        """
        if result is None:
            if task.intensity is not None:
                series = task.assignments[0].series
                self._fail(series.key, series.scale_at(task.intensity), Outcome.CRASHED, "its workers kept dying")
            scheduler.finish_task(task, suspect=True)
            return 0.0
        if result.lines:
            self._retrying -= {assignment.series.key for assignment in task.assignments}
        for line in result.lines:
            self._save(line)
        if result.error:
            raise EngineError(f"a worker cannot be used: {result.error}")
        if not (crash := result.crash):
            self._failed_starts = 0
            scheduler.record_time(len(result.lines), result.seconds)
        elif crash.run:
            outcome = Outcome.TIMED_OUT if crash.timed_out else Outcome.CRASHED
            self._fail(crash.run.key, crash.run.scale, outcome, crash.reason)
        else:
            logger.info("A worker's solver did not start: %s", crash.reason)
            self._failed_starts += 1
            self._retrying |= {assignment.series.key for assignment in task.assignments}
            if self._failed_starts > _MAX_FAILED_STARTS * max(workers, 1):
                raise EngineError(f"the workers cannot start solving: {crash.reason}")
        scheduler.finish_task(task)
        return result.seconds

    def _fail(self, key: str, scale: float, outcome: Outcome, reason: str) -> None:
        """Save a failed run that its worker could not report."""
        self._save(encode(to_entry(key, scale, Response(outcome, reason=reason))))

    def _save(self, line: bytes) -> None:
        """Save a run's journal line, and mark its series for a retry if the failure may be temporary."""
        key, response = self._saved.add(line)
        if response.failed:
            logger.info("A run ended as %s: %s", response.outcome, response.reason)
        if response.is_retryable:
            self._retrying.add(key)

    def _report(self, scheduler: RunScheduler) -> None:
        """Update the status, and call the user's progress function."""
        done, expected = self._done + scheduler.done, self._done + round((1 + self._later_work) * scheduler.expected)
        if self._auditing:
            before = self._done_before_audit
            self._lock.update(done=done, expected=expected, audit_done=done - before, audit_expected=expected - before)
        else:
            self._lock.update(done=done, expected=expected, outcomes=dict(self._outcomes + scheduler.outcomes))
        if self._progress:
            self._progress(done, expected)
