"""Runs the study inside the batch job, on a Dask cluster of its own."""

import pickle

from quakesweep import registry
from quakesweep.execution.slurm.executor import SlurmExecutor
from quakesweep.execution.slurm.node import check_paths, prepare_node
from quakesweep.execution.slurm.request import JobRequest
from quakesweep.execution.slurm.stopping import stop_on_sigterm
from quakesweep.execution.slurm.submission import Submission
from quakesweep.report.terminal.progress import progress_line
from quakesweep.report.terminal.study import print_results
from quakesweep.workflows.run import run_study


def run_coordinator(submission: Submission) -> None:
    """Check the node, run the study that was submitted, and print its results."""
    stop_on_sigterm()
    request = JobRequest.read(submission.request_file)
    if request.extensions:  # like the job's script, this comes from whoever submitted it
        registry.registered.update(pickle.loads(request.extensions))
    executor = SlurmExecutor(submission, request.profile)  # before TMPDIR is set to this node's scratch
    check_paths(request, submission.out)
    with prepare_node(request), progress_line() as watch:
        results = run_study(
            request.study, submission.out, request.engine, executor, optimise=request.optimise, watch=watch
        )
    print_results(results)
