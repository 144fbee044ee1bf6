"""A Dask worker's side: it holds a study's inputs, and watches over the process that solves."""

import math
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from distributed import Worker, WorkerPlugin, get_worker
from distributed.system import MEMORY_LIMIT

from quakesweep.execution.messages import (
    SPOOL_FILE,
    CrashInfo,
    InputKey,
    InputRequest,
    RunStarted,
    TaskRequest,
    TaskResult,
)
from quakesweep.execution.processes import NEW_PROCESS_GROUP, kill_group

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
_USUAL_MEMORY_LIMIT = max(0.8 * MEMORY_LIMIT, 4e9)  # libraries reserve much that they never use
_LAST_WORDS = 2000  # bytes of the output that a death is reported with
_LOOK = 0.5  # s between looks at the clock


class SolverPlugin(WorkerPlugin):
    """Dask sends it to each worker once, to those that join later too."""

    def __init__(self, inputs: Mapping[InputKey, bytes]) -> None:
        self._inputs = inputs

    def setup(self, worker: Worker) -> None:
        self._all = [_Solver() for _ in range(worker.state.nthreads)]
        self._idle, self._closed = list(self._all), False

    def teardown(self, worker: Worker) -> None:
        self._closed = True
        for solver in self._all:
            solver.close()

    def solve(self, request: TaskRequest) -> TaskResult:
        solver = self._idle.pop()
        try:
            return solver.solve(request, self._inputs)
        finally:
            if not solver.alive and not self._closed:
                solver.close()
                self._all.remove(solver)
                self._all.append(solver := _Solver())
            self._idle.append(solver)


def solve(post: str, request: TaskRequest) -> TaskResult:
    plugin = (worker := get_worker()).plugins[post]
    assert isinstance(plugin, SolverPlugin)
    return plugin.solve(request)._replace(worker=worker.address)


class _Solver:
    """A plain subprocess, since Dask's workers may not have `multiprocessing` children."""

    def __init__(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="quakesweep-"))
        self._log, self._spool = self._scratch / "log", self._scratch / SPOOL_FILE
        self._spool.touch()
        self._started = self._overdue = False
        self._patience, self._progressed = math.inf, time.monotonic()
        places = {"TMPDIR": str(self._scratch), "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "quakesweep.execution.solver", self._scratch],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | _ONE_THREAD | places | {"PYTHONIOENCODING": "utf-8"},
                **NEW_PROCESS_GROUP,
            )
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def solve(self, request: TaskRequest, inputs: Mapping[InputKey, bytes]) -> TaskResult:
        assert self._process.stdout
        self._progressed, self._patience = time.monotonic(), request.timeouts[self._started]
        try:
            self._spool.write_bytes(b"")
            self._send(request._replace(memory_limit=request.memory_limit or _USUAL_MEMORY_LIMIT))
            while isinstance(message := pickle.load(self._process.stdout), InputRequest):
                self._send(inputs[message.input])
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            cause, (lines, run) = self._cause(), self._notes()
            return TaskResult(lines, crash=CrashInfo(run, self._overdue, cause))
        self._patience, self._started = math.inf, True
        return TaskResult(self._notes()[0], *message)

    def _notes(self) -> tuple[list[bytes], RunStarted | None]:
        """The lines of the runs that ended, and the run that only began."""
        notes = []
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._spool.open("rb") as spool:
            while True:
                notes.append(pickle.load(spool))
        return notes[1::2], notes[-1] if len(notes) % 2 else None

    def close(self) -> None:
        self._kill()
        for pipe in self._process.stdin, self._process.stdout:
            with suppress(OSError):
                assert pipe
                pipe.close()
        shutil.rmtree(self._scratch, ignore_errors=True)

    def _send(self, message: object) -> None:
        assert self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    def _watch(self) -> None:
        size = 0
        while self.alive and time.monotonic() - self._patience < self._progressed:
            time.sleep(_LOOK)
            with suppress(OSError):
                if size != (size := self._spool.stat().st_size):
                    self._progressed = time.monotonic()
        if self.alive:
            self._overdue = True
            if sys.platform != "win32":
                self._process.send_signal(signal.SIGABRT)  # on which it writes down where it is
            self._kill(after=_LOOK * 4)

    def _kill(self, after: float = 0.0) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(after)
        kill_group(self._process.pid)
        self._process.wait()

    def _cause(self) -> str:
        self._kill(after=_LOOK * 4)
        status, output = self._process.returncode, ""
        with suppress(OSError):
            output = self._log.read_bytes().partition(b"\nExtension modules")[0][-_LAST_WORDS:].decode(errors="replace")
        if self._overdue:
            cause = "the run hung past its time limit"
        elif status == -9:
            cause = "its process was killed, as happens when memory runs out"
        else:
            cause = f"its process ended with {signal.strsignal(-status) if status < 0 else f'status {status}'}"
        return f"{cause}: {output.strip()}" if output.strip() else cause
