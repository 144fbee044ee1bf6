"""Runs the Dask workers of one job, or of one node of an allocation."""

import asyncio
import os
from contextlib import suppress

from quakesweep.execution.dask.tls import credentials, serve
from quakesweep.execution.slurm.commands import SlurmError
from quakesweep.execution.slurm.node import prepare_node
from quakesweep.execution.slurm.request import JobRequest
from quakesweep.execution.slurm.submission import Submission

# squeue shows a flag, such as "signaling", in place of the state of a job that still runs.
_ACTIVE_STATES = ("running", "suspended", "stopped", "signaling", "resizing", "configuring")


def run_workers(submission: Submission) -> None:
    """Check the node, then run one worker on each core until the workers are stopped."""
    request = JobRequest.read(submission.request_file)
    profile = request.profile
    if profile.jobs and _cancel_if_orphaned(submission):
        return
    origin = os.environ["SLURMD_NODENAME" if profile.nodes else "SLURM_JOB_ID"]
    names = [f"{origin}/{os.getpid()}/{core}" for core in range(profile.cores)]
    try:
        with prepare_node(request):
            address = submission.address_file.read_text("utf-8")
            asyncio.run(serve(address, credentials(submission.private_folder), profile.interface, names))
    finally:
        if profile.jobs:
            _cancel_if_orphaned(submission)


def _cancel_if_orphaned(submission: Submission) -> bool:
    """Cancel all the workers' jobs if the coordinator has ended, and return whether they were cancelled.

    A coordinator whose node fails cannot cancel them, so the first worker to notice does it.
    """
    with suppress(SlurmError):  # a busy controller is no reason to give up a job that has waited in the queue
        if not any(job.state in _ACTIVE_STATES for job in submission.jobs("coordinator")):
            submission.cancel("worker")
            return True
    return False
