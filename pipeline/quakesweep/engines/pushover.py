"""The loading of a pushover analysis, which starts from the state under gravity. It is the same for every engine."""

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

# The stiffness of a penalty spring divided by that of the stiffest floor. The relative error of an imposed displacement
# is about the inverse of this ratio, and round-off grows in proportion to it.
_PENALTY_RATIO = 1e5
_MAX_BISECTIONS = 5
# The largest roof movement in one step, divided by the height. With longer steps, Newton's method can jump to an
# equilibrium in which the storeys drift in opposite directions.
_MAX_STEP_DRIFT = 1e-3

_Move = Callable[[float, float], bool]  # moves the roof from one displacement to another, and returns True on success


@dataclass(frozen=True, eq=False)
class PushoverLoading:
    """A load pattern, and the roof displacements that the pushover must reach.

    Without `imposed_dofs`, the loads are forces in the proportions of `pattern`, which adds up to 1. Otherwise, those
    masses are displaced by `pattern` times the roof's displacement.
    """

    structure: Structure
    direction: int
    pattern: Floats  # one value for each mass
    targets: Floats  # the roof's displacement after each step, measured from its position under gravity
    imposed_dofs: tuple[int, ...] = ()

    @property
    def roof_dof(self) -> int:
        """The index of the roof's degree of freedom among the masses."""
        return self.structure.mass_indices[len(self.structure.heights), self.direction]

    @property
    def max_target(self) -> float:
        return float(np.abs(self.targets).max())

    @cached_property
    def flexibility(self) -> Floats:
        """The elastic flexibility matrix of the masses' degrees of freedom."""
        frequencies, shapes = modes(self.structure)
        return np.asarray((shapes / frequencies**2) @ shapes.T)

    @cached_property
    def stiffness(self) -> float:
        """The elastic stiffness against the pattern of forces."""
        return float(1 / (self.pattern @ self.flexibility @ self.pattern))

    @cached_property
    def penalty_stiffness(self) -> Floats:
        """The stiffness of the penalty spring that imposes each mass's displacement, or 0 where none is imposed."""
        stiffness, imposed = np.zeros(len(self.pattern)), list(self.imposed_dofs)
        stiffness[imposed] = _PENALTY_RATIO * np.linalg.inv(self.flexibility[np.ix_(imposed, imposed)]).max()
        return stiffness

    def step(self, move: _Move, start: float, end: float) -> bool:
        """Move the roof from `start` to `end` in short substeps, and return whether all of them succeeded.

        `move` attempts one substep. If it fails, it must leave the state unchanged.
        """
        count = math.ceil(abs(end - start) / (_MAX_STEP_DRIFT * sum(self.structure.heights)) - 1e-9)
        return all(_move_or_bisect(move, *part) for part in pairwise(np.linspace(start, end, count + 1).tolist()))

    def history(self, signals: Floats, layout: HistoryLayout, forces: Floats) -> History:
        """Return a history of one step.

        Each force F is stored as the acceleration -F / m, so that shears are computed as in a time history.
        """
        signals[layout.acceleration, 0] = -forces / self.structure.mass_vector
        return History(signals, 1)


def _move_or_bisect(move: _Move, start: float, end: float, bisections: int = _MAX_BISECTIONS) -> bool:
    """Try a move. If it fails, try its two halves, recursively. Return whether the end was reached."""
    middle = (start + end) / 2
    halves = (start, middle), (middle, end)
    return move(start, end) or (bisections > 0 and all(_move_or_bisect(move, *half, bisections - 1) for half in halves))
