"""The process that solves a worker's runs. A crash, a hang or a lack of memory ends only this process."""

import faulthandler
import os
import pickle
import queue
import shutil
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from quakesweep.engines import close_opensees, get_engine
from quakesweep.errors import DISK_FULL_ERRNOS
from quakesweep.execution.journal_entries import to_entry
from quakesweep.execution.messages import SPOOL_FILE, InputKey, InputRequest, RunStarted, TaskEnded, TaskRequest
from quakesweep.execution.processes import kill_group
from quakesweep.store.journal import encode
from quakesweep.study.series import ProcedureState, SeriesAssignment

_INPUT_CACHE_SIZE = 64


def solve(request: TaskRequest, fetch: Callable[[InputKey], Any], note: Callable[[object], None]) -> TaskEnded:
    """Solve a task's series until they finish or its time is up. A series stops at a run that should be retried.

    `fetch` returns an input. `note` is called twice for each run: with `RunStarted`, and then with its journal line.
    """
    deadline, spent, versions = time.monotonic() + request.seconds, 0.0, fetch(("versions", 0))
    assignments: list[SeriesAssignment] = pickle.loads(request.assignments)
    for name in {series.engine for series, _ in assignments}:
        if (version := get_engine(name).version) != versions[name]:
            error = f"its engine is '{version}', and the study's '{versions[name]}'. Install the same for all"
            return TaskEnded(0.0, error)
    for series, saved in assignments:
        structure, record = fetch(("model", series.model)), fetch(("record", series.record))
        state = ProcedureState(series, saved)
        while state.scale is not None:
            note(RunStarted(series.key, state.scale))
            start, response = time.monotonic(), series.run(structure, record, state.scale)
            spent += time.monotonic() - start
            note(encode(to_entry(series.key, state.scale, response)))
            if response.is_retryable:
                close_opensees()
            if time.monotonic() > deadline:
                return TaskEnded(spent)
            if response.is_retryable:
                break
            state.record(series.reached(response))
    return TaskEnded(spent)


def serve(scratch: Path) -> None:
    """Solve the tasks that arrive on standard input, and reply on standard output, until the worker ends."""
    # Keep the real standard output for replies, and send anything that is printed to standard error.
    replies, inbox = os.fdopen(os.dup(sys.stdout.fileno()), "wb"), queue.SimpleQueue[Any]()
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, loading a library can hang while another thread waits on standard input.
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    faulthandler.enable()
    with suppress(OSError):  # if memory runs out, Linux then kills this process and not its worker
        Path("/proc/self/oom_score_adj").write_bytes(b"1000")

    def listen() -> None:
        """Queue the worker's messages. When the worker ends, end this process, even in the middle of a run."""
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(requests))
        shutil.rmtree(scratch, ignore_errors=True)
        kill_group(os.getpid())
        os._exit(0)

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    @lru_cache(maxsize=_INPUT_CACHE_SIZE)
    def fetch(name: InputKey) -> Any:
        """Ask the worker for an input, and wait for its reply."""
        send(InputRequest(name))
        return pickle.loads(inbox.get())

    threading.Thread(target=listen, daemon=True).start()
    while True:
        request: TaskRequest = inbox.get()
        _limit_memory(request.memory_limit)
        try:
            send(_solve_with_spool(request, fetch, scratch))
        except BrokenPipeError:
            threading.Event().wait()  # for `listen` to clean up


def _solve_with_spool(request: TaskRequest, fetch: Callable[[InputKey], Any], scratch: Path) -> TaskEnded:
    """Solve a task, and log its runs to the spool file. A full disk is returned as the task's error."""

    def note(message: object) -> None:
        pickle.dump(message, spool)
        spool.flush()

    try:
        with (scratch / SPOOL_FILE).open("ab") as spool:
            return solve(request, fetch, note)
    except OSError as error:
        if error.errno not in DISK_FULL_ERRNOS:
            raise
        return TaskEnded(0.0, f"{scratch.parent} on {socket.gethostname()} is full. Make room, or set TMPDIR")


def _limit_memory(size: float | None) -> None:
    """Limit the memory of this process to `size` bytes, and disable core dumps. OpenSees inherits both limits."""
    if sys.platform != "win32":
        import resource

        for kind, limit in (resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, size):
            with suppress(ValueError, OSError):  # the system's own limit is lower
                if limit is not None:
                    resource.setrlimit(kind, (int(limit), resource.getrlimit(kind)[1]))


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
