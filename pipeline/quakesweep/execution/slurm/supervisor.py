"""The batch job's own process. It outlives a coordinator that hangs or is killed, to tidy up and to requeue."""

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
from quakesweep.execution.slurm.refusals import Backoff, diagnosis
from quakesweep.execution.slurm.submission import Submission
from quakesweep.store.status import read_status

logger = logging.getLogger(__name__)

_GRACE = 15  # s for the coordinator to stop
_IDLE_JOBS = 2
_FIRST_WAIT, _LONGEST_WAIT = 5.0, 20.0  # s after a refusal to requeue: the job has only minutes left
_REQUEUE_ATTEMPTS = 30


def supervise(submission: Submission, signals: list[int]) -> int:
    """`signals` fills as they arrive: USR1 before the wall time, TERM when Slurm cancels or preempts the job."""
    job = os.environ["SLURM_JOB_ID"]
    if submission.closed.exists():
        return 0
    logger.info("Job %s starts.", job)
    _tidy(submission)  # after a job whose node failed
    status = _watch(subprocess.Popen(scripts.program("coordinate", submission)), signals)
    _tidy(submission)
    if status == 0:
        submission.closed.touch()
    elif signals and signal.SIGTERM not in signals and status != 2 and not submission.closed.exists():
        _require_progress(submission)
        _requeue(submission, job)
        return 0
    elif status < 0 and not signals:
        raise ClusterError(f"the coordinator was killed by signal {-status}. If it lacked memory, raise 'memory'")
    return abs(status)


def _watch(coordinator: "subprocess.Popen[bytes]", signals: list[int]) -> int:
    while not signals and coordinator.poll() is None:
        time.sleep(0.2)
    coordinator.terminate()
    with suppress(subprocess.TimeoutExpired):
        coordinator.wait(_GRACE)
    coordinator.kill()
    return coordinator.wait()


def _tidy(submission: Submission) -> None:
    shutil.rmtree(submission.private, ignore_errors=True)
    submission.note_refusal("")
    with suppress(commands.Refusal):  # workers that are left end themselves
        submission.end("worker")


def _require_progress(submission: Submission) -> None:
    status = read_status(submission.out)
    with submission.tally.open("a", encoding="utf-8") as tally:
        print(status.done if status else 0, file=tally)
    counts = [0, *map(int, submission.tally.read_text("utf-8").split())]
    if len(counts) > _IDLE_JOBS and max(counts) == max(counts[:-_IDLE_JOBS]):
        raise ClusterError(
            f"no run finished in {_IDLE_JOBS} jobs in a row, so the study is not requeued. One run, the wait for "
            "workers or writing the results takes longer than the wall time. Raise 'wall_time', and submit again"
        )


def _requeue(submission: Submission, job: str, sleep: Callable[[float], None] = time.sleep) -> None:
    """Requeue the job or submit its successor. Refusals are retried, if need be until Slurm ends this job."""
    logger.info("The wall time is near. Finished runs are saved, and the study is requeued.")
    backoff, reason = Backoff(_FIRST_WAIT, _LONGEST_WAIT), ""
    for _ in range(_REQUEUE_ATTEMPTS):
        try:
            return _continue_in_a_new_job(submission, job)
        except commands.Refusal as refusal:
            backoff.refused(reason := diagnosis(str(refusal)))
        logger.warning("Slurm refuses a new job (%s). If this job ends first, submit the study again.", reason)
        if backoff.hopeless:
            break
        sleep(backoff.wait)
        if submission.closed.exists():
            return None
    raise ClusterError(f"Slurm refused to continue the study. Finished runs are kept: submit again. It said:\n{reason}")


def _continue_in_a_new_job(submission: Submission, job: str) -> None:
    try:
        commands.call("scontrol", "requeue", job)
    except commands.Terminated:
        pass  # by the requeueing itself, which ends this job
    except commands.Refusal as refusal:
        logger.info("Slurm does not requeue it (%s).", diagnosis(str(refusal)))
        successor = submission.submit("coordinator")
        logger.info("It goes on as job %s.", successor)
