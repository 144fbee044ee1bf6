"""Restarts Slurm workers that have ended, so that every slot of a provider stays filled."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from distributed import Scheduler, SchedulerPlugin

from quakesweep.errors import ClusterError
from quakesweep.execution.slurm.commands import SlurmError
from quakesweep.execution.slurm.providers import WorkerProvider
from quakesweep.execution.slurm.refusals import Backoff, error_lines, is_temporary

logger = logging.getLogger(__name__)

_MAX_TRIES = 3
_MIN_PAUSE, _MAX_PAUSE, _PAUSE_GROWTH = 1.0, 60.0, 1.3  # s between polls; all users share Slurm's controller
_FIRST_WAIT, _MAX_WAIT = 15.0, 300.0  # s after a refusal


class WorkerRestarter(SchedulerPlugin):
    """Starts workers in each free slot of a provider.

    A slot is given up when `_MAX_TRIES` starts in a row end before any of their workers has joined.

    A refusal by Slurm does not count as a start, so it never loses a slot. It delays all submissions, for longer each
    time. It ends the study only if it is permanent and no workers are running or queued. `report` is called with the
    reason for the delay, and with an empty string when the delay is over.

    An origin is the job id or the node name that identifies a slot's workers. `log_tail` returns the end of an origin's
    log.
    """

    def __init__(
        self,
        provider: WorkerProvider,
        log_tail: Callable[[str], str],
        cancelled: Callable[[], bool],
        report: Callable[[str], object] = lambda reason: None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._provider, self._log_tail, self._cancelled = provider, log_tail, cancelled
        self._origins: dict[str, str] = {}  # of each slot that is filled
        self._joined: set[str] = set()  # the origins from which a worker has reached the scheduler
        self._tries: Counter[str] = Counter()  # the starts of each slot since its workers last joined
        self._slots = list(provider.slots)
        self._failure = self._refusal = ""
        self._report, self._backoff = report, Backoff(_FIRST_WAIT, _MAX_WAIT, clock)
        self._wake_up, self._stopped = threading.Event(), False

    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        """Note that a worker has joined. Dask calls this. A worker's name is 'origin/process id/core'."""
        self._joined.add(str(scheduler.workers[worker].name).partition("/")[0])

    def remove_worker(self, scheduler: Scheduler, worker: str, **details: Any) -> None:
        """Make `run` poll at once, so that the worker's slot can be filled again. Dask calls this."""
        self._wake_up.set()

    def stop(self) -> None:
        self._stopped = True
        self._wake_up.set()

    def run(self) -> None:
        """Poll until `stop` is called. Raise ClusterError if no workers can be started."""
        pause = _MIN_PAUSE
        while not self._stopped:
            with suppress(SlurmError):  # a controller that is busy now is asked again
                self.poll()
            pause = _MIN_PAUSE if self._wake_up.wait(pause) else min(_PAUSE_GROWTH * pause, _MAX_PAUSE)
            self._wake_up.clear()

    def poll(self) -> None:
        """Free the slots whose workers have ended, and start workers in the free slots."""
        active = self._provider.active_origins()
        if self._stopped or self._cancelled():
            return
        for slot in [slot for slot, origin in self._origins.items() if origin not in active]:
            self._free_slot(slot)
        if not self._slots:
            raise ClusterError(f"workers failed to start, {_MAX_TRIES} times in a row. {self._failure}")
        vacant = [slot for slot in self._slots if slot not in self._origins]
        if self._backoff.wait:  # a controller that timed out may have accepted the job all the same
            self._origins.update(zip(vacant, active - set(self._origins.values()), strict=False))
        for slot in vacant:
            if slot not in self._origins and self._backoff.due and not (self._stopped or self._cancelled()):
                self._start_workers(slot)
        if len(self._origins) == len(self._slots):
            self._report("")
        if self._backoff.should_give_up and not self._origins:
            remedy = "Check the profile against the site's limits"
            raise ClusterError(f"Slurm refuses the workers' jobs. {remedy}. It said:\n{self._refusal}")

    def _free_slot(self, slot: str) -> None:
        """Free a slot whose job or step has ended, or give the slot up after too many failed starts."""
        if (origin := self._origins.pop(slot)) in self._joined:
            self._joined.remove(origin)
            self._tries[slot] = 0
            self._backoff.retry_now()  # the job that ended has made room under any submit limit
            logger.info("The workers of %s have ended, and are replaced.", origin)
            return
        self._failure = self._log_tail(origin)
        # Unlike sbatch, srun reports a refusal in its log.
        errors = [line.strip() for line in self._failure.splitlines()[-2:] if "srun: error:" in line]
        if errors and is_temporary(errors[-1]):
            self._tries[slot] -= 1
            self._handle_refusal(errors[-1])
        elif self._tries[slot] == _MAX_TRIES:
            self._slots.remove(slot)
            logger.warning(f"One worker slot is given up. {self._failure}" if self._slots else "No workers are left.")

    def _start_workers(self, slot: str) -> None:
        """Ask the provider for the workers of a slot, and count the start. A refusal delays later attempts."""
        try:
            self._origins[slot] = self._provider.start_workers(slot)
        except SlurmError as refusal:
            self._handle_refusal(str(refusal))
        else:
            self._tries[slot] += 1
            self._backoff.record_success()

    def _handle_refusal(self, output: str) -> None:
        """Delay further submissions, and report Slurm's reason."""
        self._backoff.record_failure(output)
        reason = f"Slurm refuses to start more workers, and is asked again. It said: {error_lines(output)}"
        if output != self._refusal:
            logger.warning(reason)
        self._refusal = output
        self._report(reason)
