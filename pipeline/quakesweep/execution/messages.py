"""What passes between the coordinator, a Dask worker, and that worker's solver. It imports nothing heavy."""

from typing import Literal, NamedTuple

SPOOL_FILE = "spool"  # the file in which a solver notes each run as it begins and ends, without waking its worker

InputKey = tuple[Literal["model", "record", "versions"], int | tuple[int, int]]


class TaskRequest(NamedTuple):
    assignments: bytes  # pickled, so that neither Dask nor the worker looks inside
    seconds: float  # after which no further run begins
    memory_limit: float | None
    timeouts: tuple[float, float]  # s without progress until the solver is killed: at its start, and later


class RunStarted(NamedTuple):
    key: str
    scale: float


class InputRequest(NamedTuple):
    input: InputKey


class TaskEnded(NamedTuple):
    seconds: float  # spent on runs
    error: str = ""  # why this solver must not be used, and the remedy


class CrashInfo(NamedTuple):
    run: RunStarted | None  # None if it died outside any run
    timed_out: bool
    reason: str


class TaskResult(NamedTuple):
    lines: list[bytes]  # for the journal
    seconds: float = 0.0
    error: str = ""
    crash: CrashInfo | None = None
    worker: str = ""  # its address
