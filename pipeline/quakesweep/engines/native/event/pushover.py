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
from quakesweep.engines.base import Failure
from quakesweep.engines.native.event.model import Model, carry
from quakesweep.engines.push import Push

_STIFF = 1e3  # a restraint over the structure. No result depends on it
# What the roof's restraint may carry, over the force that would take an elastic structure to the furthest target.
_SOUGHT, _ACCEPTED = 1e-11, 1e-8


def pushed(model: Model, push: Push) -> Iterator[History]:
    rig = _Jacks(model, push) if push.jacked else _Forces(model, push)
    yield rig.history()
    for start, end in pairwise([0.0, *push.targets]):
        if not push.step(rig.move, start, end):
            raise Failure.no_equilibrium()
        yield rig.history()


class _NoEquilibrium(Exception):
    pass


class _Rig:
    """The structure under gravity, with a restraint that starts free of force. A step can be tried many times."""

    def __init__(self, model: Model, push: Push, restraint: Floats) -> None:
        self._model, self._push, self._restraint, self._masses = model, push, restraint, len(restraint)
        self._flexibility = model.flexibility(restraint)
        self._walk = model.walk(self._flexibility, 0.0)
        self._origin = self._walk.springs.position[: self._masses].copy()
        self._loads = np.zeros(self._masses)
        self._state = [array for array in _arrays((self._walk, self._loads)) if array is not self._flexibility]
        self._kept = [array.copy() for array in self._state]

    def move(self, start: float, end: float) -> bool:
        try:
            self._step(start, end)
        except _NoEquilibrium:
            return False
        for kept, array in zip(self._kept, self._state, strict=True):
            kept[...] = array
        return True

    def history(self) -> History:
        springs, rows, recorded = self._walk.springs, self._model.layout, self._model.recorded
        signals, at = np.zeros((rows.rows, 1)), springs.position
        signals[rows.displacement, 0] = at[: self._masses]
        signals[rows.deformation, 0] = at[recorded.springs]
        signals[rows.force, 0] = (springs.intercept + springs.slope * at)[recorded.springs]
        signals[rows.member_forces, 0] = at[recorded.member_forces] + recorded.fixed_end_forces
        return self._push.history(signals, rows, self._loads - self._restraint @ self._moved())

    def _step(self, start: float, end: float) -> None:
        raise NotImplementedError

    def _moved(self) -> Floats:
        return self._walk.springs.position[: self._masses] - self._origin

    def _try(self, loads: Floats) -> None:
        """Add these loads to the state after the last step that was kept."""
        for kept, array in zip(self._kept, self._state, strict=True):
            array[...] = kept
        self._loads += loads
        self._walk.loads[: self._masses] = loads
        if not carry(self._walk) or not np.isfinite(self._walk.springs.position).all():
            raise _NoEquilibrium


class _Jacks(_Rig):
    def __init__(self, model: Model, push: Push) -> None:
        super().__init__(model, push, np.diag(push.jacks))

    def _step(self, start: float, end: float) -> None:
        self._try(self._push.jacks * self._push.pattern * (end - start))


class _Forces(_Rig):
    def __init__(self, model: Model, push: Push) -> None:
        pattern, roof = push.pattern, np.eye(len(push.pattern))[push.roof]
        stiffness = _STIFF * push.stiffness
        super().__init__(model, push, stiffness * (np.outer(pattern, pattern) + np.outer(roof, roof)))
        self._pattern_loads, self._roof_loads = stiffness * pattern, stiffness * roof
        # How far the held roof follows the pattern's restraint, and how far that must travel for a unit of the roof's.
        self._following = float(self._flexibility[push.roof, : len(pattern)] @ self._pattern_loads)
        self._elastic_ratio = (1 - stiffness * float(self._flexibility[push.roof, push.roof])) / self._following
        self._ratio, self._last_move = self._elastic_ratio, 0.0

    def _step(self, start: float, end: float) -> None:
        push, move = self._push, end - start
        scale = push.reach / _STIFF

        def overshoot(travel: float) -> float:
            self._try(self._pattern_loads * travel + self._roof_loads * move)
            miss = float(self._moved()[push.roof] - end)
            return miss if abs(miss) > _SOUGHT * scale else 0.0

        known = cache(overshoot)
        travel = move * (self._ratio if move * self._last_move > 0 else self._elastic_ratio)
        if miss := known(travel):
            # Outwards from the guess, so that the equilibrium found is the nearest.
            stride = -miss / self._following
            while known(travel + stride) * miss > 0:
                travel, stride = travel + stride, 2 * stride
                if abs(stride) > 10 * push.reach:
                    raise _NoEquilibrium
            travel = brentq(known, travel, travel + stride, xtol=1e-16 * push.reach, disp=False)
            if abs(overshoot(travel)) > _ACCEPTED * scale:
                raise _NoEquilibrium
        # A sudden loss of strength is no guide to the next step.
        self._ratio, self._last_move = min(max(travel / move, 0.0), max(self._elastic_ratio, 1.0)), move


def _arrays(state: Any) -> Iterator[np.typing.NDArray[Any]]:
    if isinstance(state, np.ndarray):
        yield state
    elif isinstance(state, tuple):
        for part in state:
            yield from _arrays(part)
