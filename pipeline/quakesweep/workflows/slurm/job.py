"""Runs the study in the batch job, on a cluster of its own."""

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
    stop_on_sigterm()
    order = JobRequest.read(submission.request_file)
    if order.extensions:  # like the job's script, this comes from whoever submitted it
        registry.registered.update(pickle.loads(order.extensions))
    executor = SlurmExecutor(submission, order.profile)  # before TMPDIR is this node's scratch
    check_paths(order, submission.out)
    with prepare_node(order), progress_line() as watch:
        results = run_study(order.study, submission.out, order.engine, executor, optimise=order.optimise, watch=watch)
    print_results(results)
