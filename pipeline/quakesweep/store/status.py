"""The status file, in which a running study reports its progress to other shells and other machines."""

import json
import socket
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Literal

import psutil

from quakesweep.store.retrying import retry

STATUS_FILE = "status.json"
HEARTBEAT_TIMEOUT = 60.0  # s without a heartbeat, after which a writer is presumed dead
_FORMAT = "quakesweep-status"


@dataclass(frozen=True)
class Job:
    """A Slurm job of a study."""

    id: str
    role: str  # "coordinator" or "worker"
    state: str
    reason: str  # why it is pending, or else the nodes that it runs on


@dataclass(frozen=True)
class Status:
    """The state and progress of a study, and the identity of the process that writes it."""

    state: Literal["queued", "running", "finished", "stopped", "failed", "interrupted"] = "running"
    stage: str = "starting"
    done: int = 0  # runs, the audit's included
    expected: int = 0
    outcomes: Mapping[str, int] = field(default_factory=dict)  # of the study's own runs
    rate: float | None = None  # recent runs per second
    workers: int = 0
    solving_share: float | None = None  # of the workers' time since the first run began
    message: str = ""  # why it failed, or why it is short of workers
    updated: float = 0.0  # s since 1970
    host: str = ""
    pid: int = 0
    token: str = ""  # distinguishes one writer from the next
    measure: str = ""  # the label of the intensity measure
    jobs: Sequence[Job] = ()  # filled in by the reader, who asks Slurm
    audit_done: int = 0  # the audit's part of `done`
    audit_expected: int = 0
    audit_seconds_left: float | None = None  # whether the audit is under way or still to come

    @property
    def stage_runs(self) -> tuple[int, int]:
        """The runs done and expected in the current stage. Both are 0 unless it is "solving" or "auditing"."""
        runs = {"solving": (self.done, self.expected), "auditing": (self.audit_done, self.audit_expected)}
        return runs.get(self.stage, (0, 0))

    @property
    def seconds_left(self) -> float | None:
        """The time left in the current stage, if it is known."""
        if self.state != "running":
            return None
        if self.stage == "auditing":
            return self.audit_seconds_left
        return (self.expected - self.done) / self.rate if self.rate else None


def write_status(folder: Path, status: Status) -> None:
    """Replace the status file atomically, so that a reader never sees part of it."""
    temporary = folder / f".{STATUS_FILE}.{status.token}"
    try:
        temporary.write_text(json.dumps({"format": _FORMAT, **asdict(status)}, indent=1), encoding="utf-8")
        retry(temporary.replace, folder / STATUS_FILE)
    finally:
        temporary.unlink(missing_ok=True)


def read_raw_status(folder: Path) -> Status | None:
    """Return the status as it was written, or None if there is no valid status file."""
    try:
        stored = json.loads(retry((folder / STATUS_FILE).read_bytes))
        known = {each.name: stored[each.name] for each in fields(Status) if each.name in stored}
        return Status(**known) if stored["format"] == _FORMAT else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def read_status(folder: Path) -> Status | None:
    """Return the status. If its writer died while running, the state is "interrupted"."""
    status = read_raw_status(folder)
    if not status or status.state != "running":
        return status
    timed_out = time.time() - status.updated > HEARTBEAT_TIMEOUT
    gone = timed_out or (status.host == socket.gethostname() and not _is_alive(status.pid))
    return replace(status, state="interrupted", audit_seconds_left=None) if gone else status


def _is_alive(pid: int) -> bool:
    """Return whether a process of this machine is running. One that cannot be inspected counts as running."""
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.Error as error:
        return not isinstance(error, psutil.NoSuchProcess)
