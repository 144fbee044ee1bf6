"""One writer to a folder.

The system frees a file lock when its holder dies, but cluster file systems may keep such locks to one node, or have
none. So the writer also keeps renewing its status, and a newcomer that finds a fresh one watches whether it is alive.
"""

import os
import socket
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import filelock

from quakesweep.errors import InputError, Problem
from quakesweep.store.status import HEARTBEAT_TIMEOUT, Status, read_raw_status, read_status, write_status

_HEARTBEAT_INTERVAL = 2.0  # s


class OutputLock:
    def __init__(self, folder: Path) -> None:
        self.folder, self.previous, self._mutex = folder, read_raw_status(folder), threading.Lock()
        self._status = Status(host=socket.gethostname(), pid=os.getpid(), token=uuid.uuid4().hex, updated=time.time())
        self.on_change: Callable[[Status], None] | None = None
        self.update(measure=self.previous.measure if self.previous else "")
        write_status(folder, self._status)

    def update(self, **changes: Any) -> None:
        """Others see it with the next beat."""
        with self._mutex:
            self._status = replace(self._status, **changes)
        if self.on_change:
            self.on_change(self._status)

    def require_owner(self) -> None:
        """Before writing: a writer that was long suspended may have been taken for dead."""
        if (stored := read_raw_status(self.folder)) and stored.token != self._status.token:
            raise InputError(Problem(self.folder, f"a study on {stored.host} has taken it over. Let that one finish"))

    def close(self) -> None:
        if self._status.state == "running":
            self.update(state="stopped")
        self.update(audit_seconds_left=None)
        self.heartbeat()

    def heartbeat(self) -> None:
        with self._mutex, suppress(OSError, InputError):  # a full disk is reported where it loses something
            self.require_owner()
            write_status(self.folder, replace(self._status, updated=time.time()))


@contextmanager
def output_lock(folder: Path) -> Iterator[OutputLock]:
    with file_lock(folder):
        claim, ended = OutputLock(folder), threading.Event()

        def keep_beating() -> None:
            while not ended.wait(_HEARTBEAT_INTERVAL):
                claim.heartbeat()

        threading.Thread(target=keep_beating, daemon=True).start()
        try:
            yield claim
        except BaseException as error:
            claim.on_change = None  # it may be what raised the error
            stopped = isinstance(error, KeyboardInterrupt | SystemExit)
            claim.update(state="stopped" if stopped else "failed", message=str(error))
            raise
        finally:
            ended.set()
            claim.close()


@contextmanager
def file_lock(folder: Path) -> Iterator[None]:
    """It leaves the status alone."""
    busy = InputError(Problem(folder, "another study is running here. Wait, or choose another folder"))
    lock = filelock.FileLock(folder / ".lock", blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise busy from None
    except (NotImplementedError, OSError):
        pass  # a file system without locks; one that cannot be written fails on the status
    try:
        status = read_status(folder)
        if status and not (lock.is_locked and status.host == socket.gethostname()) and _writer_is_alive(folder, status):
            raise busy
        yield
    finally:
        lock.release()


def _writer_is_alive(folder: Path, first: Status) -> bool:
    status, give_up = first, time.monotonic() + HEARTBEAT_TIMEOUT  # which bounds the wait where clocks disagree
    while status.state == "running" and time.monotonic() < give_up:
        if status.updated != first.updated:
            return True
        time.sleep(_HEARTBEAT_INTERVAL / 4)
        status = read_status(folder) or first
    return False
