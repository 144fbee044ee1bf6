"""Pushover analysis in the native engine, with stiff penalty springs that keep the structure stable past its peak.

The loading moves the far ends of those springs. Imposed displacements use one spring on each floor. A pattern of forces
p uses the penalty matrix k p p^T, whose forces are in the proportions of p however the structure deforms. A second
spring holds the roof at its target, and the first is moved until the second carries no force. Either one alone would
let a softening storey snap through.
"""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq

from quakesweep.arrays import Floats
from quakesweep.edp.signals import History
from quakesweep.engines.base import RunFailure
from quakesweep.engines.native.event.model import NativeModel, solve_static
from quakesweep.engines.pushover import PushoverLoading

_PENALTY_RATIO = 1e3  # the stiffness of a penalty spring divided by the structure's. No result depends on it
# The force allowed in the roof's spring, divided by the force that takes an elastic structure to the furthest target.
_TOLERANCE, _LOOSE_TOLERANCE = 1e-11, 1e-8


def run_pushover(model: NativeModel, loading: PushoverLoading) -> Iterator[History]:
    """Yield the state under gravity, then the state at each target. Raise RunFailure if a step has no equilibrium."""
    driver = _ImposedDisplacements(model, loading) if loading.imposed_dofs else _ForcePattern(model, loading)
    yield driver.history()
    for start, end in pairwise([0.0, *loading.targets]):
        if not loading.step(driver.move, start, end):
            raise RunFailure.no_equilibrium()
        yield driver.history()


class _NoEquilibrium(Exception):
    """A trial step found no equilibrium."""


class _PushoverDriver:
    """The structure under gravity, with penalty springs that start at zero force. A step can be tried many times."""

    def __init__(self, model: NativeModel, loading: PushoverLoading, penalty: Floats) -> None:
        self._model, self._loading, self._penalty, self._n_masses = model, loading, penalty, len(penalty)
        self._flexibility = model.flexibility(penalty)
        self._solver = model.make_solver(self._flexibility, 0.0)
        self._origin = self._solver.springs.position[: self._n_masses].copy()
        self._loads = np.zeros(self._n_masses)
        self._state = [array for array in _nested_arrays((self._solver, self._loads)) if array is not self._flexibility]
        self._committed = [array.copy() for array in self._state]

    def move(self, start: float, end: float) -> bool:
        """Try to move the roof from `start` to `end`. Commit the state and return True if that succeeds.

        Both are displacements, measured from the roof's position under gravity.
        """
        try:
            self._step(start, end)
        except _NoEquilibrium:
            return False
        for committed, array in zip(self._committed, self._state, strict=True):
            committed[...] = array
        return True

    def history(self) -> History:
        """Return the current state as a history of one step."""
        springs, layout, recorded = self._solver.springs, self._model.layout, self._model.recorded
        signals, position = np.zeros((layout.rows, 1)), springs.position
        signals[layout.displacement, 0] = position[: self._n_masses]
        signals[layout.deformation, 0] = position[recorded.springs]
        signals[layout.force, 0] = (springs.intercept + springs.slope * position)[recorded.springs]
        signals[layout.member_forces, 0] = position[recorded.member_forces] + recorded.fixed_end_forces
        return self._loading.history(signals, layout, self._loads - self._penalty @ self._displacement())

    def _step(self, start: float, end: float) -> None:
        """Move the roof from `start` to `end`, or raise _NoEquilibrium."""
        raise NotImplementedError

    def _displacement(self) -> Floats:
        """Return the displacements of the masses, measured from their position under gravity."""
        return self._solver.springs.position[: self._n_masses] - self._origin

    def _try_loads(self, loads: Floats) -> None:
        """Restore the last committed state, and add these loads to it. Raise _NoEquilibrium if that fails."""
        for committed, array in zip(self._committed, self._state, strict=True):
            array[...] = committed
        self._loads += loads
        self._solver.loads[: self._n_masses] = loads
        if not solve_static(self._solver) or not np.isfinite(self._solver.springs.position).all():
            raise _NoEquilibrium


class _ImposedDisplacements(_PushoverDriver):
    """A pushover that imposes a pattern of floor displacements."""

    def __init__(self, model: NativeModel, loading: PushoverLoading) -> None:
        super().__init__(model, loading, np.diag(loading.penalty_stiffness))

    def _step(self, start: float, end: float) -> None:
        self._try_loads(self._loading.penalty_stiffness * self._loading.pattern * (end - start))


class _ForcePattern(_PushoverDriver):
    """A pushover that applies a pattern of forces, controlled by the roof's displacement."""

    def __init__(self, model: NativeModel, loading: PushoverLoading) -> None:
        pattern, roof = loading.pattern, np.eye(len(loading.pattern))[loading.roof_dof]
        stiffness = _PENALTY_RATIO * loading.stiffness
        super().__init__(model, loading, stiffness * (np.outer(pattern, pattern) + np.outer(roof, roof)))
        self._pattern_loads, self._roof_loads = stiffness * pattern, stiffness * roof
        roof_flexibility = self._flexibility[loading.roof_dof]
        # The movement of the restrained roof for a unit travel of the pattern's spring.
        self._sensitivity = float(roof_flexibility[: len(pattern)] @ self._pattern_loads)
        # The travel of that spring for a unit movement of the roof, while the structure is elastic.
        self._elastic_ratio = (1 - stiffness * float(roof_flexibility[loading.roof_dof])) / self._sensitivity
        self._ratio, self._last_move = self._elastic_ratio, 0.0

    def _step(self, start: float, end: float) -> None:
        """Find the travel of the pattern's spring at which the roof reaches `end`, with no force in its own spring.

        `start` and `end` are displacements of the roof. The travel is the movement of the far end of the pattern's
        spring in this step.
        """
        loading, move = self._loading, end - start
        scale = loading.max_target / _PENALTY_RATIO

        def overshoot(travel: float) -> float:
            """Try the step with this travel. Return the roof's displacement minus `end`, or 0 within the tolerance."""
            self._try_loads(self._pattern_loads * travel + self._roof_loads * move)
            error = float(self._displacement()[loading.roof_dof] - end)
            return error if abs(error) > _TOLERANCE * scale else 0.0

        cached_overshoot = cache(overshoot)
        travel = move * (self._ratio if move * self._last_move > 0 else self._elastic_ratio)
        if error := cached_overshoot(travel):
            # Bracket the root outwards from the first guess, so that the nearest equilibrium is found.
            stride = -error / self._sensitivity
            while cached_overshoot(travel + stride) * error > 0:
                travel, stride = travel + stride, 2 * stride
                if abs(stride) > 10 * loading.max_target:
                    raise _NoEquilibrium
            travel = brentq(cached_overshoot, travel, travel + stride, xtol=1e-16 * loading.max_target, disp=False)
            if abs(overshoot(travel)) > _LOOSE_TOLERANCE * scale:
                raise _NoEquilibrium
        # The ratio gives the next first guess. It is clipped, because a sudden loss of strength does not predict the
        # next step.
        self._ratio, self._last_move = min(max(travel / move, 0.0), max(self._elastic_ratio, 1.0)), move


def _nested_arrays(state: Any) -> Iterator[np.typing.NDArray[Any]]:
    """Yield every array in a nested tuple."""
    if isinstance(state, np.ndarray):
        yield state
    elif isinstance(state, tuple):
        for part in state:
            yield from _nested_arrays(part)
