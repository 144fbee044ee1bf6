"""The protocol that engines share, and the run that they all go through."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.recorder import DemandRecorder
from quakesweep.edp.response import Outcome, Response, Thresholds
from quakesweep.edp.signals import Details, History
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.structure.model import Structure

_TYPICAL_ENERGY_ERROR = 1e-3


@dataclass(frozen=True)
class RunSettings:
    time_step: float  # the longest allowed
    free_vibration: float
    collapse: Thresholds = field(default_factory=dict)
    time_limit: float = 3600.0
    details: Details = ()
    strong_phase_only: bool = False


class RunFailure(Exception):
    """A run that cannot go on, for a reason that says nothing about the building."""

    def __init__(self, outcome: Outcome, reason: str) -> None:
        super().__init__(outcome, reason)
        self.response = Response(outcome, reason=reason)

    @classmethod
    def no_equilibrium(cls, when: str = "for the next step") -> "RunFailure":
        return cls(Outcome.NOT_CONVERGED, f"no equilibrium found {when}")

    @classmethod
    def timed_out(cls) -> "RunFailure":
        return cls(Outcome.TIMED_OUT, "the run passed its time limit")


class Engine(Protocol):
    @property
    def version(self) -> str:
        """The name of the engine first, and the version of the numerics last. It changes whenever results might."""

    def prepare(self, structure: Structure) -> None:
        """Do what the workers would otherwise each do for themselves, and could share."""

    def unsupported_reason(self, structure: Structure) -> str | None:
        """Why the engine cannot run a structure, and what to do about it."""

    def time_history(
        self, structure: Structure, ground: Floats, step: float, deadline: float, details: Details = ()
    ) -> Iterator[History]:
        """Apply gravity, then integrate by Newmark's average acceleration, from rest.

        `ground` has a row for each of the structure's directions. The first history has one step, the state under
        gravity. The rest have one for each further column. All that succeeded are yielded before a `Failure` is raised.
        """

    def pushover(self, push: PushoverLoading, deadline: float, details: Details = ()) -> Iterator[History]:
        """Apply gravity, then push so slowly that dampers do nothing.

        Each history has one step: the state under gravity, then that at each target until a `Failure` is raised.
        """

    def close(self) -> None: ...


def solver_step(record_step: float, settings: RunSettings) -> float:
    """The longest allowed step that lands on every sample, so that no peak of the record is stepped over."""
    return record_step / max(math.ceil(record_step / settings.time_step - 1e-6), 1)


def trim_record(samples: Floats, settings: RunSettings) -> Floats:
    """All the samples, or those between 1 % and 95 % of their Arias intensity."""
    samples = np.atleast_2d(samples)
    if not settings.strong_phase_only:
        return samples
    arias = np.cumsum((samples**2).sum(axis=0))
    start, end = np.searchsorted(arias, arias[-1] * np.array([0.01, 0.95]))
    return samples[:, start : end + 1]


def interpolate_record(samples: Floats, record_step: float, settings: RunSettings) -> tuple[Floats, float, int]:
    """The accelerations at each of the solver's steps, that step, and the column at which free vibration starts.

    The samples are joined by straight lines. The ground is still one step before the first.
    """
    samples, step = trim_record(samples, settings), solver_step(record_step, settings)
    parts, rises = round(record_step / step), np.diff(samples)
    last = 1 + rises.shape[1] * parts
    ground = np.zeros((len(samples), last + 1 + round(settings.free_vibration / step)))
    ground[:, 1 : last + 1 : parts] = samples
    for part in range(1, parts):
        ground[:, 1 + part : last : parts] = samples[:, :-1] + part / parts * rises
    return ground, step, last + 1


def run_time_history(
    engine: Engine,
    structure: Structure,
    samples: Floats,
    record_step: float,
    settings: RunSettings,
    watch: Callable[[History], None] | None = None,
) -> Response:
    """One time history under ground accelerations `samples`, in m/s2, then free vibration.

    They have a row for each of the structure's directions. `watch` is shown the history up to the run's end.
    """
    ground, step, tail_start = interpolate_record(samples, record_step, settings)
    recorder = DemandRecorder(structure, settings.details, tail_start, settings.collapse)
    deadline = time.monotonic() + settings.time_limit
    try:
        for history in engine.time_history(structure, ground, step, deadline, settings.details):
            steps = recorder.read(history)
            if watch:
                watch(history._replace(steps=steps))
            if recorder.collapsed:
                break
            if time.monotonic() > deadline:
                raise RunFailure.timed_out()
        response = recorder.response()
        if recorder.collapsed and (response.energy_error or 0.0) > _TYPICAL_ENERGY_ERROR:
            # The engine went on past the collapse, and its checks with it.
            *_, last = engine.time_history(structure, ground[:, : recorder.steps], step, deadline, settings.details)
            return replace(response, energy_error=last.energy_error)
    except RunFailure as failure:
        return failure.response
    return response
