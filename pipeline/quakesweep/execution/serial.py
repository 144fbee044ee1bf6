"""Execution in the calling process, one run at a time.

Nothing has to start, and a debugger or profiler sees every run. But there is no memory limit, and a run that crashes
the interpreter ends the study.
"""

import math
import pickle
from collections.abc import Iterator
from contextlib import ExitStack
from typing import Any

from quakesweep.engines import close_opensees
from quakesweep.execution.executor import worker_inputs
from quakesweep.execution.messages import TaskRequest, TaskResult
from quakesweep.execution.scheduler import Task
from quakesweep.execution.solver import solve
from quakesweep.study.study import Study


class SerialPool:
    """A `WorkerPool` whose one worker is the calling process."""

    size = 1

    def __init__(self, study: Study) -> None:
        self._inputs, self._pending = worker_inputs(study), list[tuple[Task, float]]()

    @property
    def has_idle_worker(self) -> bool:
        return not self._pending

    def submit(self, task: Task, seconds: float, is_retry: bool) -> None:
        self._pending.append((task, seconds))

    def completed(self) -> Iterator[tuple[Task, TaskResult]]:
        """Solve the submitted task now, and yield it with its result. `submit` only stored it."""
        if self._pending:
            (task, seconds), notes = self._pending.pop(), list[Any]()
            request = TaskRequest(pickle.dumps(task.assignments), seconds, None, (math.inf, math.inf))
            ended = solve(request, self._inputs.__getitem__, notes.append)
            yield task, TaskResult(notes[1::2], *ended)  # the notes alternate: a run's start, then its journal line

    def set_health(self, worker: str, healthy: bool) -> None:
        """Do nothing, because there is no other worker to choose."""

    def close(self) -> None:
        close_opensees()


class SerialExecutor(ExitStack):
    """An `Executor` that starts no cluster."""

    def pool(self, study: Study, max_workers: int) -> SerialPool:
        return SerialPool(study)
