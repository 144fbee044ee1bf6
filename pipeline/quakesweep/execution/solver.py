"""The process that solves a worker's runs. A crash, a hang or a lack of memory ends only this."""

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

from quakesweep.engines import close_opensees, engine_named
from quakesweep.errors import DISK_FULL
from quakesweep.execution.journal_entries import to_entry
from quakesweep.execution.messages import SPOOL, Begun, Ended, Input, Needed, Request
from quakesweep.execution.processes import kill_group
from quakesweep.store.journal import encode
from quakesweep.study.series import Assignment, ProcedureState

_INPUTS_KEPT = 64


def solve(request: Request, fetch: Callable[[Input], Any], note: Callable[[object], None]) -> Ended:
    """Notes what begins, and the journal's line for what ends. A chain is left at a run worth another try."""
    end, spent, versions = time.monotonic() + request.seconds, 0.0, fetch(("versions", 0))
    assignments: list[Assignment] = pickle.loads(request.assignments)
    for name in {series.engine for series, _ in assignments}:
        if (own := engine_named(name).version) != versions[name]:
            return Ended(0.0, f"its engine is '{own}', and the study's '{versions[name]}'. Install the same for all")
    for series, answers in assignments:
        structure, record = fetch(("model", series.model)), fetch(("record", series.record))
        course = ProcedureState(series, answers)
        while course.scale is not None:
            note(Begun(series.key, course.scale))
            start, response = time.monotonic(), series.run(structure, record, course.scale)
            spent += time.monotonic() - start
            note(encode(to_entry(series.key, course.scale, response)))
            if response.is_worth_another_try:
                close_opensees()
            if time.monotonic() > end:
                return Ended(spent)
            if response.is_worth_another_try:
                break
            course.record(series.reached(response))
    return Ended(spent)


def serve(scratch: Path) -> None:
    replies, inbox = os.fdopen(os.dup(sys.stdout.fileno()), "wb"), queue.SimpleQueue[Any]()
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    # On Windows, loading a library can hang while another thread waits on standard input.
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    faulthandler.enable()
    with suppress(OSError):  # where memory runs out, Linux then takes this process and not its worker
        Path("/proc/self/oom_score_adj").write_bytes(b"1000")

    def listen() -> None:
        """Even in the middle of a run, it ends when its worker does."""
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                inbox.put(pickle.load(requests))
        shutil.rmtree(scratch, ignore_errors=True)
        kill_group(os.getpid())
        os._exit(0)

    def send(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    @lru_cache(maxsize=_INPUTS_KEPT)
    def fetch(name: Input) -> Any:
        send(Needed(name))
        return pickle.loads(inbox.get())

    threading.Thread(target=listen, daemon=True).start()
    while True:
        request: Request = inbox.get()
        _limit_memory(request.memory_limit)
        try:
            send(_spooled(request, fetch, scratch))
        except BrokenPipeError:
            threading.Event().wait()  # for `listen` to clean up


def _spooled(request: Request, fetch: Callable[[Input], Any], scratch: Path) -> Ended:
    def note(message: object) -> None:
        pickle.dump(message, spool)
        spool.flush()

    try:
        with (scratch / SPOOL).open("ab") as spool:
            return solve(request, fetch, note)
    except OSError as error:
        if error.errno not in DISK_FULL:
            raise
        return Ended(0.0, f"{scratch.parent} on {socket.gethostname()} is full. Make room, or set TMPDIR")


def _limit_memory(size: float | None) -> None:
    """OpenSees inherits the limits."""
    if sys.platform != "win32":
        import resource

        for kind, limit in (resource.RLIMIT_CORE, 0), (resource.RLIMIT_DATA, size):
            with suppress(ValueError, OSError):  # the system's own limit is lower
                if limit is not None:
                    resource.setrlimit(kind, (int(limit), resource.getrlimit(kind)[1]))


if __name__ == "__main__":
    serve(Path(sys.argv[1]))
