"""How a push is spread over the height of a building. It acts at the centres of mass, along one axis."""

from typing import Literal

import numpy as np

from quakesweep.analyses.modal import aligned_modes, mass_ratios
from quakesweep.analyses.readings import heights
from quakesweep.arrays import Floats
from quakesweep.engines.push import Push
from quakesweep.errors import FieldError
from quakesweep.structure.model import Structure

Shape = Literal["triangular", "uniform", "modal"]
Pattern = Shape | tuple[float, ...]  # a list runs from floor 1 up

_STILL = 1e-6  # a roof that moves less than this share of another floor cannot lead a push


def by_forces(structure: Structure, direction: int, pattern: Pattern, targets: Floats) -> Push:
    """A named shape is one of accelerations, so it is multiplied by the masses. A list holds the forces themselves."""
    forces = _spread(structure, direction, pattern) * (structure.mass_sizes if isinstance(pattern, str) else 1.0)
    push = Push(structure, direction, forces / forces.sum(), targets)
    _require_a_moving_roof(push.flexibility @ push.pattern * structure.influence(direction), push.roof)
    return push


def by_displacements(structure: Structure, direction: int, pattern: Pattern, targets: Floats) -> Push:
    top = len(structure.heights)
    floors = range(0 if structure.isolated and includes_the_slab(pattern) else 1, top + 1)
    jacked = tuple(structure.mass_places[floor, direction] for floor in floors)
    shape = _spread(structure, direction, pattern)
    _require_a_moving_roof(shape, jacked[-1])
    return Push(structure, direction, shape / shape[jacked[-1]], targets, jacked)


def includes_the_slab(pattern: Pattern) -> bool:
    """The others leave an isolation slab alone. Holding it at their zero would lock the bearings."""
    return pattern in ("uniform", "modal")


def _spread(structure: Structure, direction: int, pattern: Pattern) -> Floats:
    along = structure.influence(direction)
    if pattern == "uniform":
        return along
    if pattern == "triangular":
        return along * heights(structure)
    if pattern == "modal":
        found = aligned_modes(structure)
        shape = along * found.shapes[:, mass_ratios(structure, found, along).argmax()]
        return np.asarray(shape * np.sign(shape @ structure.mass_sizes))
    if len(pattern) != len(structure.heights):
        message = f"it has {len(pattern)} entries. Give one for each floor, from 1 up to {len(structure.heights)}"
        raise FieldError(message, "pattern")
    return np.asarray(np.dot(pattern, [structure.floor_motion(n + 1, direction) for n in range(len(pattern))]))


def _require_a_moving_roof(motion: Floats, roof: int) -> None:
    if motion[roof] <= _STILL * np.abs(motion).max():
        raise FieldError("it does not move the roof forwards, and the roof leads the push. Choose another", "pattern")
