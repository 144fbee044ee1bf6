"""The protocol that every engine implements, and the time-history procedure that is common to all of them."""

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
    """The settings of one run.

    Attributes:
        time_step: The longest allowed time step, in s.
        free_vibration: The duration of free vibration after the record, in s.
        collapse: The demand thresholds that define collapse.
        time_limit: The longest allowed wall-clock time, in s.
        details: The optional groups of results to record.
        strong_phase_only: Whether to trim the record to its strong phase. See `trim_record`.
    """

    time_step: float
    free_vibration: float
    collapse: Thresholds = field(default_factory=dict)
    time_limit: float = 3600.0
    details: Details = ()
    strong_phase_only: bool = False


class RunFailure(Exception):
    """A run cannot continue, for a reason that implies nothing about the building's performance."""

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
    """A solver for nonlinear time histories and pushovers."""

    @property
    def version(self) -> str:
        """The engine's name first and the version of the numerics last. It changes whenever results might change."""

    def prepare(self, structure: Structure) -> None:
        """Do in advance any set-up that the workers can share, so that each does not repeat it."""

    def unsupported_reason(self, structure: Structure) -> str | None:
        """Return why the engine cannot run a structure and how to fix that, or None if it can run it."""

    def time_history(
        self, structure: Structure, ground: Floats, step: float, deadline: float, details: Details = ()
    ) -> Iterator[History]:
        """Apply gravity, then integrate from rest by Newmark's average-acceleration method.

        `ground` holds accelerations in m/s2, with a row for each of the structure's directions. The first history has
        one step, the state under gravity. The others together have one step for each further column. All the steps that
        succeeded are yielded before a `RunFailure` is raised.
        """

    def pushover(self, loading: PushoverLoading, deadline: float, details: Details = ()) -> Iterator[History]:
        """Apply gravity, then run a static pushover, in which viscous dampers carry no force.

        Each history has one step: first the state under gravity, then the state at each target, until a `RunFailure` is
        raised.
        """

    def close(self) -> None: ...


def solver_step(record_step: float, settings: RunSettings) -> float:
    """Return the longest allowed time step (s) that fits a whole number of times in the record's step.

    The solver then lands on every sample, so that no peak of the record is skipped.
    """
    return record_step / max(math.ceil(record_step / settings.time_step - 1e-6), 1)


def trim_record(samples: Floats, settings: RunSettings) -> Floats:
    """Return all the samples or, with `strong_phase_only`, those between 1 % and 95 % of the Arias intensity."""
    samples = np.atleast_2d(samples)
    if not settings.strong_phase_only:
        return samples
    arias = np.cumsum((samples**2).sum(axis=0))
    start, end = np.searchsorted(arias, arias[-1] * np.array([0.01, 0.95]))
    return samples[:, start : end + 1]


def interpolate_record(samples: Floats, record_step: float, settings: RunSettings) -> tuple[Floats, float, int]:
    """Return the acceleration at each solver step, the time step, and the column at which free vibration starts.

    The samples are interpolated linearly. The ground acceleration is zero one step before the first sample.
    """
    samples, step = trim_record(samples, settings), solver_step(record_step, settings)
    substeps, increments = round(record_step / step), np.diff(samples)
    last_sample = 1 + increments.shape[1] * substeps
    ground = np.zeros((len(samples), last_sample + 1 + round(settings.free_vibration / step)))
    ground[:, 1 : last_sample + 1 : substeps] = samples
    for substep in range(1, substeps):
        ground[:, 1 + substep : last_sample : substeps] = samples[:, :-1] + substep / substeps * increments
    return ground, step, last_sample + 1


def run_time_history(
    engine: Engine,
    structure: Structure,
    samples: Floats,
    record_step: float,
    settings: RunSettings,
    watch: Callable[[History], None] | None = None,
) -> Response:
    """Run one time history, followed by free vibration, and return its outcome and demands.

    `samples` holds ground accelerations in m/s2, with a row for each of the structure's directions. `watch` is called
    with each chunk of the history, up to the end of the run.
    """
    ground, step, free_start = interpolate_record(samples, record_step, settings)
    recorder = DemandRecorder(structure, settings.details, free_start, settings.collapse)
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
            # The engine's energy check includes steps after the collapse, so repeat the run only up to it.
            *_, last = engine.time_history(structure, ground[:, : recorder.steps], step, deadline, settings.details)
            return replace(response, energy_error=last.energy_error)
    except RunFailure as failure:
        return failure.response
    return response
