"""The main process of the batch job. It outlives a coordinator that hangs or is killed, to clean up and requeue."""

import logging
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress

from quakesweep.errors import ClusterError
from quakesweep.execution.slurm import commands, scripts
from quakesweep.execution.slurm.refusals import Backoff, error_lines
from quakesweep.execution.slurm.submission import Submission
from quakesweep.store.status import read_status

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 15  # s for the coordinator to stop
_MAX_IDLE_JOBS = 2
_FIRST_WAIT, _MAX_WAIT = 5.0, 20.0  # s after a refusal to requeue: the job has only minutes left
_REQUEUE_ATTEMPTS = 30


def supervise(submission: Submission, signals: list[int]) -> int:
    """Run the coordinator, requeue the job if its wall time is near, and return the exit status.

    Signals are appended to `signals` as they arrive: USR1 before the wall time, and TERM when Slurm cancels or
    preempts the job.
    """
    job = os.environ["SLURM_JOB_ID"]
    if submission.closed_file.exists():
        return 0
    logger.info("Job %s starts.", job)
    _clean_up(submission)  # after a job whose node failed
    status = _wait_for_coordinator(subprocess.Popen(scripts.task_command("coordinate", submission)), signals)
    _clean_up(submission)
    # Status 2 is an error in the input, which requeueing would repeat. A negative status is a signal.
    if status == 0:
        submission.closed_file.touch()
    elif signals and signal.SIGTERM not in signals and status != 2 and not submission.closed_file.exists():
        _require_progress(submission)
        _requeue(submission, job)
        return 0
    elif status < 0 and not signals:
        raise ClusterError(f"the coordinator was killed by signal {-status}. If it lacked memory, raise 'memory'")
    return abs(status)


def _wait_for_coordinator(coordinator: "subprocess.Popen[bytes]", signals: list[int]) -> int:
    """Wait until the coordinator exits or a signal arrives. Then stop it, by force if needed, and return its status."""
    while not signals and coordinator.poll() is None:
        time.sleep(0.2)
    coordinator.terminate()
    with suppress(subprocess.TimeoutExpired):
        coordinator.wait(_GRACE_SECONDS)
    coordinator.kill()
    return coordinator.wait()


def _clean_up(submission: Submission) -> None:
    """Remove the credentials and any saved refusal, and cancel the workers' jobs."""
    shutil.rmtree(submission.private_folder, ignore_errors=True)
    submission.save_refusal("")
    with suppress(commands.SlurmError):  # any workers that remain stop by themselves
        submission.cancel("worker")


def _require_progress(submission: Submission) -> None:
    """Record the number of runs done. Raise ClusterError if it has not grown in the last `_MAX_IDLE_JOBS` jobs."""
    status = read_status(submission.out)
    with submission.progress_file.open("a", encoding="utf-8") as file:
        print(status.done if status else 0, file=file)
    counts = [0, *map(int, submission.progress_file.read_text("utf-8").split())]
    if len(counts) > _MAX_IDLE_JOBS and max(counts) == max(counts[:-_MAX_IDLE_JOBS]):
        raise ClusterError(
            f"no run finished in {_MAX_IDLE_JOBS} jobs in a row, so the study is not requeued. One run, the wait for "
            "workers or writing the results takes longer than the wall time. Raise 'wall_time', and submit again"
        )


def _requeue(submission: Submission, job: str, sleep: Callable[[float], None] = time.sleep) -> None:
    """Requeue the job, or submit a new one to continue the study.

    Raise ClusterError after a permanent refusal, or after `_REQUEUE_ATTEMPTS` refusals. Slurm may end this job while it
    is still retrying.
    """
    logger.info("The wall time is near. Finished runs are saved, and the study is requeued.")
    backoff, reason = Backoff(_FIRST_WAIT, _MAX_WAIT), ""
    for _ in range(_REQUEUE_ATTEMPTS):
        try:
            return _requeue_or_resubmit(submission, job)
        except commands.SlurmError as refusal:
            backoff.record_failure(reason := error_lines(str(refusal)))
        logger.warning("Slurm refuses a new job (%s). If this job ends first, submit the study again.", reason)
        if backoff.should_give_up:
            break
        sleep(backoff.wait)
        if submission.closed_file.exists():
            return None
    raise ClusterError(f"Slurm refused to continue the study. Finished runs are kept: submit again. It said:\n{reason}")


def _requeue_or_resubmit(submission: Submission, job: str) -> None:
    """Ask Slurm once to requeue the job with this id. If it refuses, submit a new coordinator job instead."""
    try:
        commands.call("scontrol", "requeue", job)
    except commands.TerminatedError:
        pass  # the requeueing itself ended this job, and the command with it
    except commands.SlurmError as refusal:
        logger.info("Slurm does not requeue it (%s).", error_lines(str(refusal)))
        successor = submission.submit("coordinator")
        logger.info("It goes on as job %s.", successor)
