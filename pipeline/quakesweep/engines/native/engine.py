"""The native engine: the course of a run."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from quakesweep._numba.simd import WIDTH, aligned_zeros
from quakesweep.arrays import Floats
from quakesweep.edp.signals import Details, History
from quakesweep.engines.base import RunFailure
from quakesweep.engines.native.event.model import NativeModel
from quakesweep.engines.native.event.newmark import (
    ENERGY_ERROR,
    EQUILIBRIUM_RESIDUAL,
    MAX_INPUT,
    initial_state,
    integrate,
)
from quakesweep.engines.native.event.pushover import run_pushover
from quakesweep.engines.native.event.springs import kernel_addresses
from quakesweep.engines.numerics import NUMERICS_VERSION
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.structure.model import Structure

_CHUNK_SIZE = 50_000  # numbers in a history, which then stays in the processor's cache
_MIN_STEPS = 64
_MAX_EQUILIBRIUM_RESIDUAL = 1e-6


class NativeEngine:
    def __init__(self) -> None:
        self._model = lru_cache(maxsize=4)(NativeModel)

    @property
    def version(self) -> str:
        return f"native numerics {NUMERICS_VERSION}"

    def prepare(self, structure: Structure) -> None:
        for law in (*(spring.law for spring in structure.mesh.springs), *structure.mesh.hinges.values()):
            kernel_addresses(law)

    def unsupported_reason(self, structure: Structure) -> str | None:
        return (
            "an OpenSeesPy script needs OpenSees. Leave the engine out, or choose 'opensees'"
            if structure.is_scripted
            else None
        )

    def time_history(
        self, structure: Structure, ground: Floats, step: float, deadline: float, details: Details = ()
    ) -> Iterator[History]:
        model = self._model(structure, details)
        walk, motion = model.dynamic_solver(step), initial_state(model.inertia)
        # An odd number of cache lines in a row, or all rows would compete for the same few.
        lines = max(_CHUNK_SIZE // model.layout.rows, _MIN_STEPS) // WIDTH | 1
        signals, done = aligned_zeros(model.layout.rows, lines * WIDTH), 0
        ground = np.ascontiguousarray(ground)
        while done < ground.shape[1]:
            steps, failed = integrate(
                walk, model.inertia, motion, model.gravity_scale, ground, done, model.recorded, signals
            )
            imbalance, put_in = motion.checks[ENERGY_ERROR], motion.checks[MAX_INPUT]
            sound = motion.checks[EQUILIBRIUM_RESIDUAL] < _MAX_EQUILIBRIUM_RESIDUAL
            yield History(signals, steps, float(imbalance / (put_in or 1.0)) if sound and not failed else np.inf)
            done += steps
            if failed or not sound:
                cause = f", after {broken} parts had fractured" if (broken := walk.springs.fractured.sum()) else ""
                raise RunFailure.no_equilibrium(f"by {done * step:.3f} s{cause}")

    def pushover(self, push: PushoverLoading, deadline: float, details: Details = ()) -> Iterator[History]:
        return run_pushover(self._model(push.structure, details), push)

    def close(self) -> None:
        self._model.cache_clear()
