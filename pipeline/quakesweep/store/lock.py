"""The lock that allows only one writer in an output folder.

The operating system releases a file lock when its holder dies. But a cluster's file system may apply locks only within
one node, or have none. So the writer also rewrites its status regularly, as a heartbeat. A second process that finds a
recent status watches it, to see whether the writer is alive.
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
    """The lock on an output folder, through which its holder publishes the study's status."""

    def __init__(self, folder: Path) -> None:
        # `previous` is the status that the folder's last writer left, if any.
        self.folder, self.previous, self._mutex = folder, read_raw_status(folder), threading.Lock()
        self._status = Status(host=socket.gethostname(), pid=os.getpid(), token=uuid.uuid4().hex, updated=time.time())
        self.on_change: Callable[[Status], None] | None = None
        self.update(measure=self.previous.measure if self.previous else "")
        write_status(folder, self._status)

    def update(self, **changes: Any) -> None:
        """Change fields of the status. Other processes see the change at the next heartbeat."""
        with self._mutex:
            self._status = replace(self._status, **changes)
        if self.on_change:
            self.on_change(self._status)

    def require_owner(self) -> None:
        """Raise InputError if another writer has taken the folder over.

        Call this before writing, because a writer that was suspended for a long time may have been presumed dead.
        """
        if (stored := read_raw_status(self.folder)) and stored.token != self._status.token:
            raise InputError(Problem(self.folder, f"a study on {stored.host} has taken it over. Let that one finish"))

    def close(self) -> None:
        """Write the final status. A study that is still running is marked as stopped."""
        if self._status.state == "running":
            self.update(state="stopped")
        self.update(audit_seconds_left=None)
        self.heartbeat()

    def heartbeat(self) -> None:
        """Write the status with the current time, unless another writer has taken the folder over."""
        with self._mutex, suppress(OSError, InputError):  # a full disk is reported by the writes that lose data
            self.require_owner()
            write_status(self.folder, replace(self._status, updated=time.time()))


@contextmanager
def output_lock(folder: Path) -> Iterator[OutputLock]:
    """Lock a folder, send heartbeats from a thread, and record in the status how the block ends."""
    with file_lock(folder):
        lock, ended = OutputLock(folder), threading.Event()

        def send_heartbeats() -> None:
            while not ended.wait(_HEARTBEAT_INTERVAL):
                lock.heartbeat()

        threading.Thread(target=send_heartbeats, daemon=True).start()
        try:
            yield lock
        except BaseException as error:
            lock.on_change = None  # it may be what raised the error
            stopped = isinstance(error, KeyboardInterrupt | SystemExit)
            lock.update(state="stopped" if stopped else "failed", message=str(error))
            raise
        finally:
            ended.set()
            lock.close()


@contextmanager
def file_lock(folder: Path) -> Iterator[None]:
    """Lock a folder without changing its status. Raise InputError if another study is running there."""
    busy = InputError(Problem(folder, "another study is running here. Wait, or choose another folder"))
    lock = filelock.FileLock(folder / ".lock", blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise busy from None
    except (NotImplementedError, OSError):
        pass  # the file system has no locks; if it is read-only instead, writing the status fails
    try:
        status = read_status(folder)
        # Holding the file lock rules out only a writer on this host. In any other case, watch for a heartbeat.
        if status and not (lock.is_locked and status.host == socket.gethostname()) and _writer_is_alive(folder, status):
            raise busy
        yield
    finally:
        lock.release()


def _writer_is_alive(folder: Path, initial: Status) -> bool:
    """Return whether the status gets a new heartbeat before its writer is presumed dead. This may wait a minute."""
    status, deadline = initial, time.monotonic() + HEARTBEAT_TIMEOUT  # this limits the wait if clocks disagree
    while status.state == "running" and time.monotonic() < deadline:
        if status.updated != initial.updated:
            return True
        time.sleep(_HEARTBEAT_INTERVAL / 4)
        status = read_status(folder) or initial
    return False
