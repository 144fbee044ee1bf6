"""The interface between the coordinator and whatever computes the runs.

There are three executors: `serial.SerialExecutor`, `dask.executor.DaskExecutor` and `slurm.executor.SlurmExecutor`.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import Protocol

from quakesweep.engines import engine_versions
from quakesweep.execution.messages import InputKey, TaskResult
from quakesweep.execution.scheduler import Task
from quakesweep.study.study import Study


class WorkerPool(Protocol):
    """Workers that hold the models and records of one study, and solve its tasks."""

    @property
    def size(self) -> int:
        """The number of workers at this moment."""

    @property
    def has_idle_worker(self) -> bool:
        """Whether a task that is submitted now would start at once."""

    def submit(self, task: Task, seconds: float, is_retry: bool) -> None:
        """Start a task. Its worker begins no new run after `seconds`. `is_retry` marks work that has failed before."""

    def completed(self) -> Iterator[tuple[Task, TaskResult | None]]:
        """Wait briefly, and yield each task that has ended with its result, or with None if its workers kept dying."""

    def set_health(self, worker: str, healthy: bool) -> None:
        """Record whether a worker's last task went well, so that retries can avoid broken workers."""

    def close(self) -> None:
        """Cancel unfinished tasks, and remove the study from the workers."""


class Executor(AbstractContextManager[object], Protocol):
    """A place where runs are computed. Leaving its `with` block stops any cluster that it started."""

    def pool(self, study: Study, max_workers: int) -> WorkerPool:
        """Return workers for a study. `max_workers` is the most that its runs could keep busy."""


def worker_inputs(study: Study) -> dict[InputKey, object]:
    """Return what each worker receives once: the engines' versions, the models and the records."""
    inputs: dict[InputKey, object] = {("versions", 0): engine_versions()}
    inputs |= {("model", model): variant.structure for model, variant in study.models.items()}
    return inputs | {("record", index): record for index, record in enumerate(study.records)}
