"""A push in the native engine: stiff restraints keep the structure stable past its peak, and their far ends move.

Imposed displacements have a restraint on each floor. A pattern of forces p has the restraint k p p^T, whose forces are
in the proportions of p whatever the structure does. A second one holds the roof at its target, and the first is moved
until the second carries nothing. Either alone would let a storey that softens snap through.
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

_PENALTY_RATIO = 1e3  # a restraint over the structure. No result depends on it
# What the roof's restraint may carry, over the force that would take an elastic structure to the furthest target.
_TOLERANCE, _LOOSE_TOLERANCE = 1e-11, 1e-8


def run_pushover(model: NativeModel, push: PushoverLoading) -> Iterator[History]:
    rig = _ImposedDisplacements(model, push) if push.imposed_dofs else _ForcePattern(model, push)
    yield rig.history()
    for start, end in pairwise([0.0, *push.targets]):
        if not push.step(rig.move, start, end):
            raise RunFailure.no_equilibrium()
        yield rig.history()


class _NoEquilibrium(Exception):
    pass


class _PushoverDriver:
    """The structure under gravity, with a restraint that starts free of force. A step can be tried many times."""

    def __init__(self, model: NativeModel, push: PushoverLoading, restraint: Floats) -> None:
        self._model, self._loading, self._penalty, self._n_masses = model, push, restraint, len(restraint)
        self._flexibility = model.flexibility(restraint)
        self._solver = model.make_solver(self._flexibility, 0.0)
        self._origin = self._solver.springs.position[: self._n_masses].copy()
        self._loads = np.zeros(self._n_masses)
        self._state = [array for array in _nested_arrays((self._solver, self._loads)) if array is not self._flexibility]
        self._committed = [array.copy() for array in self._state]

    def move(self, start: float, end: float) -> bool:
        try:
            self._step(start, end)
        except _NoEquilibrium:
            return False
        for kept, array in zip(self._committed, self._state, strict=True):
            kept[...] = array
        return True

    def history(self) -> History:
        springs, rows, recorded = self._solver.springs, self._model.layout, self._model.recorded
        signals, at = np.zeros((rows.rows, 1)), springs.position
        signals[rows.displacement, 0] = at[: self._n_masses]
        signals[rows.deformation, 0] = at[recorded.springs]
        signals[rows.force, 0] = (springs.intercept + springs.slope * at)[recorded.springs]
        signals[rows.member_forces, 0] = at[recorded.member_forces] + recorded.fixed_end_forces
        return self._loading.history(signals, rows, self._loads - self._penalty @ self._displacement())

    def _step(self, start: float, end: float) -> None:
        raise NotImplementedError

    def _displacement(self) -> Floats:
        return self._solver.springs.position[: self._n_masses] - self._origin

    def _try_loads(self, loads: Floats) -> None:
        """Add these loads to the state after the last step that was kept."""
        for kept, array in zip(self._committed, self._state, strict=True):
            array[...] = kept
        self._loads += loads
        self._solver.loads[: self._n_masses] = loads
        if not solve_static(self._solver) or not np.isfinite(self._solver.springs.position).all():
            raise _NoEquilibrium


class _ImposedDisplacements(_PushoverDriver):
    def __init__(self, model: NativeModel, push: PushoverLoading) -> None:
        super().__init__(model, push, np.diag(push.penalty_stiffness))

    def _step(self, start: float, end: float) -> None:
        self._try_loads(self._loading.penalty_stiffness * self._loading.pattern * (end - start))


class _ForcePattern(_PushoverDriver):
    def __init__(self, model: NativeModel, push: PushoverLoading) -> None:
        pattern, roof = push.pattern, np.eye(len(push.pattern))[push.roof_dof]
        stiffness = _PENALTY_RATIO * push.stiffness
        super().__init__(model, push, stiffness * (np.outer(pattern, pattern) + np.outer(roof, roof)))
        self._pattern_loads, self._roof_loads = stiffness * pattern, stiffness * roof
        # How far the held roof follows the pattern's restraint, and how far that must travel for a unit of the roof's.
        self._sensitivity = float(self._flexibility[push.roof_dof, : len(pattern)] @ self._pattern_loads)
        self._elastic_ratio = (
            1 - stiffness * float(self._flexibility[push.roof_dof, push.roof_dof])
        ) / self._sensitivity
        self._ratio, self._last_move = self._elastic_ratio, 0.0

    def _step(self, start: float, end: float) -> None:
        push, move = self._loading, end - start
        scale = push.max_target / _PENALTY_RATIO

        def overshoot(travel: float) -> float:
            self._try_loads(self._pattern_loads * travel + self._roof_loads * move)
            miss = float(self._displacement()[push.roof_dof] - end)
            return miss if abs(miss) > _TOLERANCE * scale else 0.0

        known = cache(overshoot)
        travel = move * (self._ratio if move * self._last_move > 0 else self._elastic_ratio)
        if miss := known(travel):
            # Outwards from the guess, so that the equilibrium found is the nearest.
            stride = -miss / self._sensitivity
            while known(travel + stride) * miss > 0:
                travel, stride = travel + stride, 2 * stride
                if abs(stride) > 10 * push.max_target:
                    raise _NoEquilibrium
            travel = brentq(known, travel, travel + stride, xtol=1e-16 * push.max_target, disp=False)
            if abs(overshoot(travel)) > _LOOSE_TOLERANCE * scale:
                raise _NoEquilibrium
        # A sudden loss of strength is no guide to the next step.
        self._ratio, self._last_move = min(max(travel / move, 0.0), max(self._elastic_ratio, 1.0)), move


def _nested_arrays(state: Any) -> Iterator[np.typing.NDArray[Any]]:
    if isinstance(state, np.ndarray):
        yield state
    elif isinstance(state, tuple):
        for part in state:
            yield from _nested_arrays(part)
