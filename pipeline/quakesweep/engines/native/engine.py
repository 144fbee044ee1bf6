"""The native engine's implementation of the `Engine` protocol."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from quakesweep._numba.simd import WIDTH, aligned_zeros
from quakesweep.arrays import Floats
from quakesweep.edp.signals import Details, History
from quakesweep.engines.base import RunFailure
from quakesweep.engines.native.event import newmark
from quakesweep.engines.native.event.model import NativeModel
from quakesweep.engines.native.event.pushover import run_pushover
from quakesweep.engines.native.event.springs import kernel_addresses
from quakesweep.engines.numerics import NUMERICS_VERSION
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.structure.model import Structure

_CHUNK_SIZE = 50_000  # the number of values in one chunk of a history, small enough for the processor's cache
_MIN_STEPS = 64
_MAX_EQUILIBRIUM_RESIDUAL = 1e-6


class NativeEngine:
    """The engine that runs the compiled event-to-event solver. See `Engine` for its methods."""

    def __init__(self) -> None:
        self._model = lru_cache(maxsize=4)(NativeModel)

    @property
    def version(self) -> str:
        return f"native numerics {NUMERICS_VERSION}"

    def prepare(self, structure: Structure) -> None:
        """Compile the kernels of the structure's laws, so that the workers find them in the cache."""
        for law in (*(spring.law for spring in structure.mesh.springs), *structure.mesh.hinges.values()):
            kernel_addresses(law)

    def unsupported_reason(self, structure: Structure) -> str | None:
        reason = "an OpenSeesPy script needs OpenSees. Leave the engine out, or choose 'opensees'"
        return reason if structure.is_scripted else None

    def time_history(
        self, structure: Structure, ground: Floats, step: float, deadline: float, details: Details = ()
    ) -> Iterator[History]:
        """Yield the response in chunks that share one array. The caller, and not this engine, checks `deadline`."""
        model = self._model(structure, details)
        solver, motion = model.dynamic_solver(step), newmark.initial_state(model.inertia)
        # Each row takes an odd number of cache lines. Otherwise all the rows would compete for the same few lines.
        lines = max(_CHUNK_SIZE // model.layout.rows, _MIN_STEPS) // WIDTH | 1
        signals, done = aligned_zeros(model.layout.rows, lines * WIDTH), 0
        ground = np.ascontiguousarray(ground)
        while done < ground.shape[1]:
            steps, failed = newmark.integrate(
                solver, model.inertia, motion, model.gravity_scale, ground, done, model.recorded, signals
            )
            imbalance, max_input = motion.checks[newmark.ENERGY_ERROR], motion.checks[newmark.MAX_INPUT]
            balanced = motion.checks[newmark.EQUILIBRIUM_RESIDUAL] < _MAX_EQUILIBRIUM_RESIDUAL
            # The energy error is the largest imbalance divided by the largest input energy, or infinite on failure.
            yield History(signals, steps, float(imbalance / (max_input or 1.0)) if balanced and not failed else np.inf)
            done += steps
            if failed or not balanced:
                fractured = solver.springs.fractured.sum()
                cause = f", after {fractured} parts had fractured" if fractured else ""
                raise RunFailure.no_equilibrium(f"by {done * step:.3f} s{cause}")

    def pushover(self, loading: PushoverLoading, deadline: float, details: Details = ()) -> Iterator[History]:
        return run_pushover(self._model(loading.structure, details), loading)

    def close(self) -> None:
        self._model.cache_clear()
