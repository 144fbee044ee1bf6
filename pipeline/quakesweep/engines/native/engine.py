"""The native engine: the course of a run."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from quakesweep._numba.simd import WIDTH, aligned
from quakesweep.arrays import Floats
from quakesweep.edp.signals import Details, History
from quakesweep.engines.base import Failure
from quakesweep.engines.native.event.model import Model
from quakesweep.engines.native.event.newmark import EQUILIBRIUM_RESIDUAL, IMBALANCE, MAX_INPUT, advance, at_rest
from quakesweep.engines.native.event.pushover import pushed
from quakesweep.engines.native.event.springs import addresses
from quakesweep.engines.numerics import NUMERICS
from quakesweep.engines.push import Push
from quakesweep.structure.model import Structure

_STRETCH = 50_000  # numbers in a history, which then stays in the processor's cache
_MIN_STEPS = 64
_MAX_EQUILIBRIUM_RESIDUAL = 1e-6


class NativeEngine:
    def __init__(self) -> None:
        self._model = lru_cache(maxsize=4)(Model)

    @property
    def version(self) -> str:
        return f"native numerics {NUMERICS}"

    def prepare(self, structure: Structure) -> None:
        for law in (*(spring.law for spring in structure.mesh.springs), *structure.mesh.hinges.values()):
            addresses(law)

    def refusal(self, structure: Structure) -> str | None:
        return (
            "an OpenSeesPy script needs OpenSees. Leave the engine out, or choose 'opensees'"
            if structure.opaque
            else None
        )

    def shake(
        self, structure: Structure, ground: Floats, step: float, deadline: float, details: Details = ()
    ) -> Iterator[History]:
        model = self._model(structure, details)
        walk, motion = model.ready_to_shake(step), at_rest(model.inertia)
        # An odd number of cache lines in a row, or all rows would compete for the same few.
        lines = max(_STRETCH // model.layout.rows, _MIN_STEPS) // WIDTH | 1
        signals, done = aligned(model.layout.rows, lines * WIDTH), 0
        ground = np.ascontiguousarray(ground)
        while done < ground.shape[1]:
            steps, failed = advance(walk, model.inertia, motion, model.weight, ground, done, model.recorded, signals)
            imbalance, put_in = motion.checks[IMBALANCE], motion.checks[MAX_INPUT]
            sound = motion.checks[EQUILIBRIUM_RESIDUAL] < _MAX_EQUILIBRIUM_RESIDUAL
            yield History(signals, steps, float(imbalance / (put_in or 1.0)) if sound and not failed else np.inf)
            done += steps
            if failed or not sound:
                cause = f", after {broken} parts had fractured" if (broken := walk.springs.broken.sum()) else ""
                raise Failure.no_equilibrium(f"by {done * step:.3f} s{cause}")

    def push(self, push: Push, deadline: float, details: Details = ()) -> Iterator[History]:
        return pushed(self._model(push.structure, details), push)

    def close(self) -> None:
        self._model.cache_clear()
