"""A slow push from the state under gravity, as every engine is given it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.signals import History, HistoryLayout
from quakesweep.structure.linear import modes
from quakesweep.structure.model import Structure

_PENALTY_RATIO = (
    1e5  # a jack over the stiffest floor. Its floor lags by about the inverse; round-off grows in proportion
)
_MAX_BISECTIONS = 5
# Of the height. From further off, Newton's method can leap to an equilibrium with the storeys bent opposite ways.
_MAX_STEP_DRIFT = 1e-3


@dataclass(frozen=True, eq=False)
class PushoverLoading:
    """By forces in the proportions of `pattern`, which adds up to 1. Or, if there are `jacked` masses, by moving those
    to `pattern` times the roof's displacement."""

    structure: Structure
    direction: int
    pattern: Floats  # on the masses
    targets: Floats  # the roof's displacement after each step, from where gravity left it
    imposed_dofs: tuple[int, ...] = ()

    @property
    def roof_dof(self) -> int:
        """Its place among the masses."""
        return self.structure.mass_indices[len(self.structure.heights), self.direction]

    @property
    def max_target(self) -> float:
        return float(np.abs(self.targets).max())

    @cached_property
    def flexibility(self) -> Floats:
        """On the masses, at rest."""
        frequencies, shapes = modes(self.structure)
        return np.asarray((shapes / frequencies**2) @ shapes.T)

    @cached_property
    def stiffness(self) -> float:
        """Against the pattern of forces, at rest."""
        return float(1 / (self.pattern @ self.flexibility @ self.pattern))

    @cached_property
    def penalty_stiffness(self) -> Floats:
        """The stiffness of the spring through which each mass is moved, or 0."""
        stiffness, jacked = np.zeros(len(self.pattern)), list(self.imposed_dofs)
        stiffness[jacked] = _PENALTY_RATIO * np.linalg.inv(self.flexibility[np.ix_(jacked, jacked)]).max()
        return stiffness

    def step(self, move: Callable[[float, float], bool], start: float, end: float) -> bool:
        """Take the roof from `start` to `end`. A `move` that fails must leave the state as it was."""
        parts = math.ceil(abs(end - start) / (_MAX_STEP_DRIFT * sum(self.structure.heights)) - 1e-9)
        return all(_move_or_bisect(move, *part) for part in pairwise(np.linspace(start, end, parts + 1).tolist()))

    def history(self, signals: Floats, rows: HistoryLayout, forces: Floats) -> History:
        """One step. The forces stand in for inertia, as -m a, so that shears are read as in a time history."""
        signals[rows.acceleration, 0] = -forces / self.structure.mass_vector
        return History(signals, 1)


def _move_or_bisect(
    move: Callable[[float, float], bool], start: float, end: float, halvings: int = _MAX_BISECTIONS
) -> bool:
    middle = (start + end) / 2
    halves = (start, middle), (middle, end)
    return move(start, end) or (halvings > 0 and all(_move_or_bisect(move, *half, halvings - 1) for half in halves))
