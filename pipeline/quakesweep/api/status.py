"""`status`: the progress of a study. It imports nothing heavy, because it runs on login nodes."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from quakesweep.errors import InputError, Problem
from quakesweep.execution.slurm.job_status import status_with_jobs
from quakesweep.store.status import Job, Status, read_status


@dataclass(frozen=True)
class StudyStatus:
    """The progress of a study, as `status` returns it.

    Attributes:
        state: Whether it is queued or running, or how it ended.
        stage: What it is doing, such as "solving" or "auditing".
        done: The number of finished runs.
        expected: The number of runs expected in all. In an IDA this is an estimate.
        outcomes: The number of runs with each outcome.
        workers: The number of workers.
        rate: Runs per second, once it is known.
        seconds_left: The estimated time left in this stage.
        message: The error with which it ended, or what it waits for.
        jobs: Its Slurm jobs, each with an `id`, `role`, `state` and `reason`.
        audit_seconds_left: The estimated time that the audit still needs.
    """

    state: str
    stage: str
    done: int
    expected: int
    outcomes: Mapping[str, int]
    workers: int
    rate: float | None
    seconds_left: float | None
    message: str
    jobs: Sequence[Job]
    audit_seconds_left: float | None


def status(out: str | os.PathLike[str]) -> StudyStatus:
    """Return the progress of a study. It can be called from another process or machine while the study runs.

    Args:
        out: The study's output folder.

    Raises:
        InputError: If no study has been started there.

    Examples:
        >>> import quakesweep
        >>> quakesweep.status("no-such-folder")
        Traceback (most recent call last):
        quakesweep.errors.InputError: no-such-folder: no study has been started here. Give a study's output folder
    """
    current = full_status(Path(out))
    return StudyStatus(*(getattr(current, field.name) for field in fields(StudyStatus)))


def full_status(out: Path) -> Status:
    """Return the status with all its fields, including those that are not public."""
    if current := status_with_jobs(read_status(out), out):
        return current
    raise InputError(Problem(out, "no study has been started here. Give a study's output folder"))
