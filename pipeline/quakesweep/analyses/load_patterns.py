"""The distribution of a pushover's load over the height. It acts at the centres of mass, along one axis."""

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

_MIN_ROOF_MOTION = 1e-6  # a roof that moves less than this fraction of another floor cannot control a pushover


def force_pushover(structure: Structure, axis: int, pattern: LoadPattern, targets: Floats) -> PushoverLoading:
    """Return the loading of a pushover by forces, which takes the roof to each of the `targets` (m).

    A named pattern is a shape of accelerations, so it is multiplied by the masses. A list holds the forces themselves.
    """
    masses = structure.mass_vector if isinstance(pattern, str) else 1.0
    forces = _pattern_vector(structure, axis, pattern) * masses
    loading = PushoverLoading(structure, axis, forces / forces.sum(), targets)
    _require_roof_motion(loading.flexibility @ loading.pattern * structure.influence(axis), loading.roof_dof)
    return loading


def displacement_pushover(structure: Structure, axis: int, pattern: LoadPattern, targets: Floats) -> PushoverLoading:
    """Return the loading of a pushover that imposes the floors' displacements, in the proportions of the pattern."""
    floors = range(0 if structure.isolated and includes_isolation_slab(pattern) else 1, len(structure.heights) + 1)
    imposed = tuple(structure.mass_indices[floor, axis] for floor in floors)
    shape = _pattern_vector(structure, axis, pattern)
    _require_roof_motion(shape, imposed[-1])
    return PushoverLoading(structure, axis, shape / shape[imposed[-1]], targets, imposed)


def includes_isolation_slab(pattern: LoadPattern) -> bool:
    """Return whether a pattern imposes a displacement on the isolation slab.

    The other patterns are zero at the slab, and leave it free. Holding it at zero would lock the bearings.
    """
    return pattern in ("uniform", "modal")


def _pattern_vector(structure: Structure, axis: int, pattern: LoadPattern) -> Floats:
    """Return the value of the pattern at each mass. "modal" is the mode with most mass along the axis."""
    influence = structure.influence(axis)
    if pattern == "uniform":
        return influence
    if pattern == "triangular":
        return influence * mass_heights(structure)
    if pattern == "modal":
        modes = aligned_modes(structure)
        shape = influence * modes.shapes[:, mass_ratios(structure, modes, influence).argmax()]
        return np.asarray(shape * np.sign(shape @ structure.mass_vector))
    if len(pattern) != len(structure.heights):
        message = f"it has {len(pattern)} entries. Give one for each floor, from 1 up to {len(structure.heights)}"
        raise FieldError(message, "pattern")
    return np.asarray(np.dot(pattern, [structure.floor_motion(n + 1, axis) for n in range(len(pattern))]))


def _require_roof_motion(motion: Floats, roof_dof: int) -> None:
    """Raise FieldError unless the roof's motion, `motion[roof_dof]`, is positive and not negligible."""
    if motion[roof_dof] <= _MIN_ROOF_MOTION * np.abs(motion).max():
        raise FieldError("it does not move the roof (the control node) forwards. Choose another", "pattern")
