"""The messages between the coordinator, a Dask worker and its solver process. This module has no slow imports."""

from typing import Literal, NamedTuple

SPOOL_FILE = "spool"  # a solver logs the start and end of each run here, so that it need not wake its worker

# The kind of an input, and its index: (variant, sample) for a model, one number for a record, and 0 for "versions".
InputKey = tuple[Literal["model", "record", "versions"], int | tuple[int, int]]


class TaskRequest(NamedTuple):
    """A task, as it is sent to a solver."""

    assignments: bytes  # pickled, so that neither Dask nor the worker inspects them
    seconds: float  # the time allowed for the task, after which no further run starts
    memory_limit: float | None  # bytes
    timeouts: tuple[float, float]  # s without progress before the solver is killed: in its first task, and later


class RunStarted(NamedTuple):
    """A solver's note that a run has started, which identifies the run if the solver crashes."""

    key: str
    scale: float


class InputRequest(NamedTuple):
    """A solver's request for a model, a record or the engines' versions."""

    input: InputKey


class TaskEnded(NamedTuple):
    """A solver's reply at the end of a task."""

    seconds: float  # spent on runs
    error: str = ""  # why this solver must not be used, and the remedy


class CrashInfo(NamedTuple):
    """How a solver process died."""

    run: RunStarted | None  # None if no run was in progress
    timed_out: bool
    reason: str


class TaskResult(NamedTuple):
    """What a worker returns to the coordinator for one task."""

    lines: list[bytes]  # the journal line of each run that ended
    seconds: float = 0.0
    error: str = ""
    crash: CrashInfo | None = None
    worker: str = ""  # the worker's address
