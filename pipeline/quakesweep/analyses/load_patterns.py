"""How a push is spread over the height of a building. It acts at the centres of mass, along one axis."""

from typing import Literal

import numpy as np

from quakesweep.analyses.modal import aligned_modes, mass_ratios
from quakesweep.analyses.responses import mass_heights
from quakesweep.arrays import Floats
from quakesweep.engines.pushover import PushoverLoading
from quakesweep.errors import FieldError
from quakesweep.structure.model import Structure

PatternName = Literal["triangular", "uniform", "modal"]
LoadPattern = PatternName | tuple[float, ...]  # a list runs from floor 1 up

_MIN_ROOF_MOTION = 1e-6  # a roof that moves less than this share of another floor cannot lead a push


def force_pushover(structure: Structure, direction: int, pattern: LoadPattern, targets: Floats) -> PushoverLoading:
    """A named shape is one of accelerations, so it is multiplied by the masses. A list holds the forces themselves."""
    forces = _pattern_vector(structure, direction, pattern) * (
        structure.mass_vector if isinstance(pattern, str) else 1.0
    )
    push = PushoverLoading(structure, direction, forces / forces.sum(), targets)
    _require_roof_motion(push.flexibility @ push.pattern * structure.influence(direction), push.roof_dof)
    return push


def displacement_pushover(
    structure: Structure, direction: int, pattern: LoadPattern, targets: Floats
) -> PushoverLoading:
    top = len(structure.heights)
    floors = range(0 if structure.isolated and includes_isolation_slab(pattern) else 1, top + 1)
    jacked = tuple(structure.mass_indices[floor, direction] for floor in floors)
    shape = _pattern_vector(structure, direction, pattern)
    _require_roof_motion(shape, jacked[-1])
    return PushoverLoading(structure, direction, shape / shape[jacked[-1]], targets, jacked)


def includes_isolation_slab(pattern: LoadPattern) -> bool:
    """The others leave an isolation slab alone. Holding it at their zero would lock the bearings."""
    return pattern in ("uniform", "modal")


def _pattern_vector(structure: Structure, direction: int, pattern: LoadPattern) -> Floats:
    along = structure.influence(direction)
    if pattern == "uniform":
        return along
    if pattern == "triangular":
        return along * mass_heights(structure)
    if pattern == "modal":
        found = aligned_modes(structure)
        shape = along * found.shapes[:, mass_ratios(structure, found, along).argmax()]
        return np.asarray(shape * np.sign(shape @ structure.mass_vector))
    if len(pattern) != len(structure.heights):
        message = f"it has {len(pattern)} entries. Give one for each floor, from 1 up to {len(structure.heights)}"
        raise FieldError(message, "pattern")
    return np.asarray(np.dot(pattern, [structure.floor_motion(n + 1, direction) for n in range(len(pattern))]))


def _require_roof_motion(motion: Floats, roof: int) -> None:
    if motion[roof] <= _MIN_ROOF_MOTION * np.abs(motion).max():
        raise FieldError("it does not move the roof forwards, and the roof leads the push. Choose another", "pattern")
