"""Keeps a provider's places filled."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from distributed import Scheduler, SchedulerPlugin

from quakesweep.errors import ClusterError
from quakesweep.execution.slurm.commands import Refusal
from quakesweep.execution.slurm.providers import Provider
from quakesweep.execution.slurm.refusals import Backoff, diagnosis, is_temporary

logger = logging.getLogger(__name__)

_TRIES = 3
_SHORTEST_PAUSE, _LONGEST_PAUSE, _SLOWING = 1.0, 60.0, 1.3  # s between looks: Slurm's controller serves everyone
_FIRST_WAIT, _LONGEST_WAIT = 15.0, 300.0  # s after a refusal


class WorkerRestarter(SchedulerPlugin):
    """A place is given up when `_TRIES` starts in a row end before any of their workers has joined.

    A refusal by Slurm is not a start, and never costs a place. It delays all submissions, for longer each time. It ends
    the study only if it is permanent and no workers are running or queued. `report` is told the reason for the delay,
    and an empty text when the delay is over.
    """

    def __init__(
        self,
        provider: Provider,
        last_words: Callable[[str], str],
        cancelled: Callable[[], bool],
        report: Callable[[str], object] = lambda reason: None,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._provider, self._last_words, self._cancelled = provider, last_words, cancelled
        self._origins: dict[str, str] = {}
        self._joined: set[str] = set()
        self._tries: Counter[str] = Counter()
        self._places = list(provider.places)
        self._failure = self._refusal = ""
        self._report, self._backoff = report, Backoff(_FIRST_WAIT, _LONGEST_WAIT, clock)
        self._news, self._dismissed = threading.Event(), False

    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        self._joined.add(str(scheduler.workers[worker].name).partition("/")[0])

    def remove_worker(self, scheduler: Scheduler, worker: str, **details: Any) -> None:
        self._news.set()

    def dismiss(self) -> None:
        self._dismissed = True
        self._news.set()

    def keep(self) -> None:
        """Until it is dismissed, or every place is given up."""
        pause = _SHORTEST_PAUSE
        while not self._dismissed:
            with suppress(Refusal):  # a controller that is busy now is asked again
                self.look()
            pause = _SHORTEST_PAUSE if self._news.wait(pause) else min(_SLOWING * pause, _LONGEST_PAUSE)
            self._news.clear()

    def look(self) -> None:
        living = self._provider.living()
        if self._dismissed or self._cancelled():
            return
        for place in [place for place, origin in self._origins.items() if origin not in living]:
            self._vacate(place)
        if not self._places:
            raise ClusterError(f"workers failed to start, {_TRIES} times in a row. {self._failure}")
        vacant = [place for place in self._places if place not in self._origins]
        if self._backoff.wait:  # a controller that timed out may have accepted the job all the same
            self._origins.update(zip(vacant, living - set(self._origins.values()), strict=False))
        for place in vacant:
            if place not in self._origins and self._backoff.due and not (self._dismissed or self._cancelled()):
                self._fill(place)
        if len(self._origins) == len(self._places):
            self._report("")
        if self._backoff.hopeless and not self._origins:
            remedy = "Check the profile against the site's limits"
            raise ClusterError(f"Slurm refuses the workers' jobs. {remedy}. It said:\n{self._refusal}")

    def _vacate(self, place: str) -> None:
        if (ended := self._origins.pop(place)) in self._joined:
            self._joined.remove(ended)
            self._tries[place] = 0
            self._backoff.retry_now()  # the job that ended has made room under any submit limit
            logger.info("The workers of %s have ended, and are replaced.", ended)
            return
        self._failure = self._last_words(ended)
        # Unlike sbatch, srun reports a refusal in its log.
        errors = [line.strip() for line in self._failure.splitlines()[-2:] if "srun: error:" in line]
        if errors and is_temporary(errors[-1]):
            self._tries[place] -= 1
            self._refused(errors[-1])
        elif self._tries[place] == _TRIES:
            self._places.remove(place)
            logger.warning(f"One worker slot is given up. {self._failure}" if self._places else "No workers are left.")

    def _fill(self, place: str) -> None:
        try:
            self._origins[place] = self._provider.fill(place)
        except Refusal as refusal:
            self._refused(str(refusal))
        else:
            self._tries[place] += 1
            self._backoff.accepted()

    def _refused(self, output: str) -> None:
        self._backoff.refused(output)
        reason = f"Slurm refuses to start more workers, and is asked again. It said: {diagnosis(output)}"
        if output != self._refusal:
            logger.warning(reason)
        self._refusal = output
        self._report(reason)
