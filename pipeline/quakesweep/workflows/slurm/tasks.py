"""The entry point of the processes that run on compute nodes. Each imports only what it needs."""

import signal
from pathlib import Path

from quakesweep.execution.slurm.submission import Submission


def run_task(task: str, out: Path) -> int:
    """Run the task `supervise`, `coordinate` or `work` for an output folder, and return the exit status."""
    submission = Submission(out)
    if task == "supervise":
        signals: list[int] = []
        # Install the handlers before the slow imports, during which a signal would otherwise end the job.
        for number in (signal.SIGUSR1, signal.SIGTERM):
            signal.signal(number, lambda number, frame: signals.append(number))
        from quakesweep.execution.slurm.supervisor import supervise

        return supervise(submission, signals)
    if task == "coordinate":
        from quakesweep.workflows.slurm.job import run_coordinator

        run_coordinator(submission)
    else:
        from quakesweep.execution.slurm.worker import run_workers

        run_workers(submission)
    return 0
