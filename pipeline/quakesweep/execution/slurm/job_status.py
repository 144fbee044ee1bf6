"""Adds what Slurm knows about a study's jobs to the status that the study wrote."""

import os
from dataclasses import replace
from pathlib import Path

from quakesweep.errors import ClusterError
from quakesweep.execution.slurm.submission import ROLES, Submission
from quakesweep.store.status import Status


def status_with_jobs(written: Status | None, out: Path) -> Status | None:
    """Return a study's status with its Slurm jobs, and with the state corrected if they are queued or have ended.

    `written` is the status that the study wrote in the output folder `out`, if there is one.
    """
    submission = Submission(out.resolve())
    if not submission.request_file.exists():
        return written
    request = submission.request_file.stat()
    status = written or Status(state="queued", updated=request.st_mtime)
    if not hasattr(os, "getuid") or request.st_uid != os.getuid():  # Windows has neither user ids nor Slurm
        return status
    try:
        jobs = tuple(submission.jobs(*ROLES))
    except ClusterError:  # the folder was copied off the cluster, or Slurm does not answer
        return status
    if submission.closed_file.exists() or (status.state == "finished" and status.updated > request.st_mtime):
        return replace(status, jobs=jobs, state=status.state if written else "stopped")
    if jobs and status.state == "running":
        return replace(status, jobs=jobs, message=submission.read_refusal())
    if jobs:
        return replace(status, jobs=jobs, state="queued")
    log = submission.log("coordinator")
    ended_at = max(request.st_mtime, log.stat().st_mtime if log.exists() else 0)
    if status.updated > ended_at and status.state != "interrupted":  # it was run by other means since
        return status
    message = f"Its job ended before the study finished. {submission.log_tail('coordinator')}"
    return replace(status, state="failed", message=message, updated=max(ended_at, status.updated))
