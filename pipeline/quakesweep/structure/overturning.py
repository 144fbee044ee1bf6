"""An estimate of how much overturning unloads the bearings under an isolation slab.

The model keeps each bearing's axial load constant. This estimate shows when that stops being acceptable. It is the
statics of a rigid slab on bearings of equal vertical stiffness, as for a pile cap:

    N_i = W / n + r_i . J^-1 M,    J = sum of r_i r_i^T

Here r_i runs from the centre of the bearings to bearing i, and M is the first moment of the load about that centre.
A bearing whose gravity load is given keeps that load, and takes only the change from this formula.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Z
from quakesweep.structure.model import Structure
from quakesweep.units import GRAVITY

_MIN_LOAD_FRACTION = 0.01  # of the mean load; assumed for a bearing that gravity alone would lift


class UpliftCoefficients(NamedTuple):
    """The fraction of a bearing's gravity load that is removed, as weights on the motion of the masses."""

    bearings: list[int]  # the indices of the springs that model the bearing at this point
    displacement: Floats  # relative to the ground
    acceleration: Floats  # absolute


def uplift_coefficients(structure: Structure) -> Iterator[UpliftCoefficients]:
    """Yield the coefficients of each bearing. A planar frame has one under each support, and a stick has none."""
    nodes, masses, springs = structure.mesh.nodes, structure.masses, structure.mesh.springs
    bearings = [index for index, spring in enumerate(springs) if spring.subsystem == "bearings"]
    if structure.corners:
        points = [(nodes[springs[index].end].position[:2], [index]) for index in bearings]
    else:
        supports = dict.fromkeys(node.position[:2] for node in nodes[1:] if node.floor == 0)
        points = [(support, bearings) for support in supports]
    if not bearings or len(points) < 2:
        return
    plan = np.array([point for point, _ in points])
    levers = plan - plan.mean(axis=0)
    per_moment = levers @ np.linalg.pinv(levers.T @ levers)  # r_i . J^-1, with a row for each bearing
    positions = np.array([nodes[mass.node].position for mass in masses])
    # A row for each of x, y and z.
    axis_masses = np.array([structure.influence(direction) for direction in range(Z + 1)]) * structure.mass_vector
    total, horizontal = structure.total_mass, axis_masses[:Z]
    # The frames of a planar building have no position relative to its mass, so the weight is taken as centred.
    offsets = (positions[:, :2] - plan.mean(axis=0)) * bool(structure.corners)
    shares = 1 / len(points) + per_moment @ (axis_masses[0] @ offsets) / total  # each bearing's fraction of the weight
    # Each end of a bearing takes half of the P-Delta moment of the slab's own displacement.
    on_slab = np.array([mass.node == 0 for mass in masses]) * (horizontal > 0)
    p_delta = GRAVITY * (horizontal - total / 2 * on_slab)
    inertia = -horizontal * (positions[:, Z] - nodes[0].position[Z])
    for (_, indices), share, weights in zip(points, shares, per_moment, strict=True):
        load = springs[indices[0]].gravity_load or max(share, _MIN_LOAD_FRACTION / len(points)) * total * GRAVITY
        vertical = load / GRAVITY * axis_masses[Z] / (axis_masses[Z].sum() or 1.0)
        yield UpliftCoefficients(indices, -weights @ p_delta / load, -(weights @ inertia + vertical) / load)
