"""The executor that sends tasks to the workers of a Dask cluster, and collects their results."""

import pickle
import queue
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import AbstractContextManager, ExitStack, suppress

from distributed import Client, Future, KilledWorker

from quakesweep import registry
from quakesweep.errors import EngineError
from quakesweep.execution.dask import worker
from quakesweep.execution.executor import worker_inputs
from quakesweep.execution.messages import TaskRequest, TaskResult
from quakesweep.execution.scheduler import Task
from quakesweep.study.study import Study

# Starts or joins a cluster, given the largest number of workers that could be kept busy.
Connect = Callable[[int], AbstractContextManager[Client]]

# Engines enforce the time limit themselves. A solver is killed this long after it: in its first task, which may have
# to compile, and in later ones.
KILL_DELAYS = (300.0, 30.0)  # s
_RECOUNT_INTERVAL = 1.0  # s between counts of the workers
_FETCH_TIMEOUT = 10.0  # s
_CLUSTER_LOST = "the Dask cluster was lost. Finished runs are kept: run again"


class DaskPool:
    """A `WorkerPool` of Dask workers. A plugin gives them the study's inputs, including workers that join later."""

    def __init__(self, client: Client, study: Study) -> None:
        self._client, self._name, self._solver = client, f"quakesweep-{uuid.uuid4().hex}", study.file.solver
        self._running: dict[Future[TaskResult], tuple[Task, list[str]]] = {}  # with the workers that may take it
        self._ended: queue.SimpleQueue[Future[TaskResult]] = queue.SimpleQueue()
        self._threads, self._counted_at = dict[str, int](), -_RECOUNT_INTERVAL
        self._health: dict[str, bool] = {}  # whether each worker's last task went well
        plugin = worker.SolverPlugin({name: registry.dumps(value) for name, value in worker_inputs(study).items()})
        try:
            client.register_plugin(plugin, name=self._name)
        except Exception as error:
            self.close()
            message = f"the workers cannot take the study ({error}). Install the same quakesweep for them"
            raise EngineError(message) from None

    @property
    def size(self) -> int:
        """The number of worker threads. The scheduler is asked at most once a second."""
        if time.monotonic() > self._counted_at + _RECOUNT_INTERVAL:
            try:
                self._threads, self._counted_at = self._client.nthreads(), time.monotonic()
            except (OSError, AttributeError):  # a client that has closed has no scheduler
                raise EngineError(_CLUSTER_LOST) from None
        return sum(self._threads.values())

    @property
    def has_idle_worker(self) -> bool:
        """Whether a worker is free. Each has at most one task, so that no run waits behind a long one."""
        return len(self._running) < self.size

    def set_health(self, worker: str, healthy: bool) -> None:
        self._health[worker] = healthy

    def submit(self, task: Task, seconds: float, is_retry: bool) -> None:
        """Submit a task. Retries go only to healthy workers: a broken one fails fast, so Dask would pick it again."""
        timeouts = self._solver.time_limit + KILL_DELAYS[0], self._solver.time_limit + KILL_DELAYS[1]
        request = TaskRequest(pickle.dumps(task.assignments), seconds, self._solver.memory_limit, timeouts)
        allowed = self._healthiest() if is_retry else []
        future = self._client.submit(worker.solve, self._name, request, pure=False, workers=allowed or None)
        self._running[future] = task, allowed
        future.add_done_callback(self._ended.put)

    def _healthiest(self) -> list[str]:
        """Return the workers whose last task went well, or else those that have had no task."""
        healthy = [address for address in self._threads if self._health.get(address)]
        return healthy or [address for address in self._threads if address not in self._health]

    def completed(self) -> Iterator[tuple[Task, TaskResult | None]]:
        """Wait briefly, and yield each task that has ended with its result, or with None if its workers kept dying.

        A retry whose allowed workers have all left is cancelled. It gets an empty result, so it is scheduled again.
        """
        for future, (task, allowed) in list(self._running.items()):
            if allowed and self._threads.keys().isdisjoint(allowed):  # all the workers that could take it have left
                future.cancel()
                del self._running[future]
                yield task, TaskResult([])
        with suppress(queue.Empty):
            futures = [self._ended.get(timeout=_RECOUNT_INTERVAL / 4)]
            futures += [self._ended.get() for _ in range(self._ended.qsize())]
            for future in filter(self._running.__contains__, futures):
                try:
                    result = future.result(_FETCH_TIMEOUT)
                except KilledWorker:
                    result = None
                except TimeoutError:  # its worker left with the result, and Dask is computing it again
                    future.add_done_callback(self._ended.put)
                    continue
                except CancelledError:
                    raise EngineError(_CLUSTER_LOST) from None
                yield self._running.pop(future)[0], result

    def close(self) -> None:
        with suppress(Exception):  # the cluster may be gone
            self._client.cancel(list(self._running))
            self._client.unregister_worker_plugin(self._name)


class DaskExecutor(ExitStack):
    """An `Executor` on a Dask cluster. It connects only when there is first something to compute."""

    def __init__(self, connect: Connect) -> None:
        super().__init__()
        self._connect = connect
        self._client: Client | None = None

    def pool(self, study: Study, max_workers: int) -> DaskPool:
        self._client = self._client or self.enter_context(self._connect(max_workers))
        return DaskPool(self._client, study)
