"""The code that runs in a Dask worker. It holds a study's inputs, and supervises the processes that solve the runs."""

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

from quakesweep.execution import messages
from quakesweep.execution.messages import InputKey, TaskRequest, TaskResult
from quakesweep.execution.processes import NEW_PROCESS_GROUP, kill_group

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
_DEFAULT_MEMORY_LIMIT = max(0.8 * MEMORY_LIMIT, 4e9)  # bytes; libraries reserve much memory that they never use
_LOG_TAIL_BYTES = 2000  # of the solver's output, in the report of a crash
_POLL_INTERVAL = 0.5  # s


class SolverPlugin(WorkerPlugin):
    """Holds a study's inputs on a worker, with a solver process for each thread.

    Dask sends it to each worker once, including workers that join later.
    """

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
        """Solve a task in an idle solver process, and replace that process if it dies."""
        solver = self._idle.pop()
        try:
            return solver.solve(request, self._inputs)
        finally:
            if not solver.alive and not self._closed:
                solver.close()
                self._all.remove(solver)
                self._all.append(solver := _Solver())
            self._idle.append(solver)


def solve(plugin_name: str, request: TaskRequest) -> TaskResult:
    """Solve a task on the current worker. This is the function that is submitted to Dask."""
    plugin = (worker := get_worker()).plugins[plugin_name]
    assert isinstance(plugin, SolverPlugin)
    return plugin.solve(request)._replace(worker=worker.address)


class _Solver:
    """A solver process. It is a plain subprocess, because Dask's workers may not have `multiprocessing` children."""

    def __init__(self) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="quakesweep-"))
        self._log, self._spool = self._scratch / "log", self._scratch / messages.SPOOL_FILE
        self._spool.touch()
        self._started = self._overdue = False
        self._timeout, self._last_progress = math.inf, time.monotonic()
        paths = {"TMPDIR": str(self._scratch), "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "quakesweep.execution.solver", self._scratch],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=os.environ | _ONE_THREAD | paths | {"PYTHONIOENCODING": "utf-8"},
                **NEW_PROCESS_GROUP,
            )
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def solve(self, request: TaskRequest, inputs: Mapping[InputKey, bytes]) -> TaskResult:
        """Send a task to the process, and answer its requests for inputs. If it dies, return the runs that ended."""
        assert self._process.stdout
        # `_started` is False (index 0) until a task has ended, because the first task has a longer timeout.
        self._last_progress, self._timeout = time.monotonic(), request.timeouts[self._started]
        try:
            self._spool.write_bytes(b"")
            self._send(request._replace(memory_limit=request.memory_limit or _DEFAULT_MEMORY_LIMIT))
            while isinstance(message := pickle.load(self._process.stdout), messages.InputRequest):
                self._send(inputs[message.input])
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            cause, (lines, run) = self._crash_cause(), self._read_spool()
            return TaskResult(lines, crash=messages.CrashInfo(run, self._overdue, cause))
        self._timeout, self._started = math.inf, True
        return TaskResult(self._read_spool()[0], *message)

    def _read_spool(self) -> tuple[list[bytes], messages.RunStarted | None]:
        """Return the journal lines of the runs that ended, and the run that started but did not end, if any."""
        entries = []
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._spool.open("rb") as spool:
            while True:
                entries.append(pickle.load(spool))
        # The entries alternate: a run's start, then its journal line.
        return entries[1::2], entries[-1] if len(entries) % 2 else None

    def close(self) -> None:
        """Kill the process, close its pipes, and remove its scratch folder."""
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
        """Kill the process if its spool file stops growing for longer than the timeout."""
        size = 0
        while self.alive and time.monotonic() - self._timeout < self._last_progress:
            time.sleep(_POLL_INTERVAL)
            with suppress(OSError):
                if size != (size := self._spool.stat().st_size):
                    self._last_progress = time.monotonic()
        if self.alive:
            self._overdue = True
            if sys.platform != "win32":
                self._process.send_signal(signal.SIGABRT)  # this makes it write its traceback to the log
            self._kill(after=_POLL_INTERVAL * 4)

    def _kill(self, after: float = 0.0) -> None:
        """Wait up to `after` seconds for the process to exit, then kill it and its descendants."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(after)
        kill_group(self._process.pid)
        self._process.wait()

    def _crash_cause(self) -> str:
        """Make sure that the process has ended. Return the reason, followed by the last part of its log."""
        self._kill(after=_POLL_INTERVAL * 4)
        status, output = self._process.returncode, ""
        with suppress(OSError):
            log = self._log.read_bytes().partition(b"\nExtension modules")[0]
            output = log[-_LOG_TAIL_BYTES:].decode(errors="replace").strip()
        if self._overdue:
            cause = "the run hung past its time limit"
        elif status == -9:  # SIGKILL
            cause = "its process was killed, as happens when memory runs out"
        else:
            cause = f"its process ended with {signal.strsignal(-status) if status < 0 else f'status {status}'}"
        return f"{cause}: {output}" if output else cause
