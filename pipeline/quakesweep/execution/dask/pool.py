"""A study's workers, as Dask has them: tasks go out, and harvests come back."""

import pickle
import queue
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import suppress

from distributed import Client, Future, KilledWorker

from quakesweep.engines import ENGINES, engine_named
from quakesweep.errors import EngineError
from quakesweep.execution.dask import worker
from quakesweep.execution.messages import Input, Request, TaskResult
from quakesweep.execution.scheduler import Task
from quakesweep.study.study import Study

GRACE = (300.0, 30.0)  # s beyond the time limit, which engines mind themselves: at first, to compile, and later
_RECOUNT = 1.0  # s between counts of the workers
_FETCH = 10.0  # s
_LOST = "the Dask cluster was lost. Finished runs are kept: run again"


class DaskPool:
    def __init__(self, client: Client, study: Study) -> None:
        self._client, self._name = client, f"quakesweep-{uuid.uuid4().hex}"
        self.study, self._solver = study, study.file.solver
        self._out: dict[Future[TaskResult], tuple[Task, list[str]]] = {}  # with the only workers that may take it
        self._back: queue.SimpleQueue[Future[TaskResult]] = queue.SimpleQueue()
        self._threads, self._counted = dict[str, int](), -_RECOUNT
        self._health: dict[str, bool] = {}  # whether a worker's last task went well
        inputs: dict[Input, object] = {("versions", 0): {name: engine_named(name).version for name in ENGINES}}
        inputs |= {("model", model): each.structure for model, each in study.models.items()}
        inputs |= {("record", index): each for index, each in enumerate(study.records)}
        post = worker.SolverPlugin({name: pickle.dumps(each) for name, each in inputs.items()})
        try:
            client.register_plugin(post, name=self._name)
        except Exception as error:
            self.close()
            message = f"the workers cannot take the study ({error}). Install the same quakesweep for them"
            raise EngineError(message) from None

    @property
    def size(self) -> int:
        if time.monotonic() > self._counted + _RECOUNT:
            try:
                self._threads, self._counted = self._client.nthreads(), time.monotonic()
            except (OSError, AttributeError):  # a client that has closed has no scheduler
                raise EngineError(_LOST) from None
        return sum(self._threads.values())

    @property
    def idle(self) -> bool:
        """With one task for each worker, no run waits behind a long one."""
        return len(self._out) < self.size

    def judge(self, address: str, healthy: bool) -> None:
        self._health[address] = healthy

    def send(self, task: Task, seconds: float, second_try: bool) -> None:
        """A sick worker fails at once, and so is always the idle one. A second try is kept from it."""
        patience = self._solver.time_limit + GRACE[0], self._solver.time_limit + GRACE[1]
        request = Request(pickle.dumps(task.assignments), seconds, self._solver.memory_limit, patience)
        takers = self._healthiest() if second_try else []
        future = self._client.submit(worker.solve, self._name, request, pure=False, workers=takers or None)
        self._out[future] = task, takers
        future.add_done_callback(self._back.put)

    def _healthiest(self) -> list[str]:
        proven = [each for each in self._threads if self._health.get(each)]
        return proven or [each for each in self._threads if each not in self._health]

    def returns(self) -> Iterator[tuple[Task, TaskResult | None]]:
        """Those that come within a moment. A task that Dask gave up on, as its workers kept dying, has no harvest."""
        for future, (task, takers) in list(self._out.items()):
            if takers and self._threads.keys().isdisjoint(takers):
                future.cancel()
                del self._out[future]
                yield task, TaskResult([])
        with suppress(queue.Empty):
            futures = [self._back.get(timeout=_RECOUNT / 4)]
            futures += [self._back.get() for _ in range(self._back.qsize())]
            for future in filter(self._out.__contains__, futures):
                try:
                    result = future.result(_FETCH)
                except KilledWorker:
                    result = None
                except TimeoutError:  # its worker left with the result, and Dask is having it made again
                    future.add_done_callback(self._back.put)
                    continue
                except CancelledError:
                    raise EngineError(_LOST) from None
                yield self._out.pop(future)[0], result

    def close(self) -> None:
        """A cluster that is not the study's own is left as it was found."""
        with suppress(Exception):  # it may be gone
            self._client.cancel(list(self._out))
            self._client.unregister_worker_plugin(self._name)
