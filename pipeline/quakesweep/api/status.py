"""`status`: how far a study has come. It imports nothing heavy, since it runs on login nodes."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from quakesweep.errors import InputError, Problem
from quakesweep.execution.slurm.job_status import status_with_jobs
from quakesweep.store.status import Job, Status, read_status


@dataclass(frozen=True)
class StudyStatus:
    """The part of a `Status` that is promised to programs. The rest is for telling writers apart."""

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
    """The state, progress, outcomes, rate and Slurm jobs of the study in an output folder."""
    found = whole_status(Path(out))
    return StudyStatus(*(getattr(found, each.name) for each in fields(StudyStatus)))


def whole_status(out: Path) -> Status:
    if found := status_with_jobs(read_status(out), out):
        return found
    raise InputError(Problem(out, "no study has been started here. Give a study's output folder"))
