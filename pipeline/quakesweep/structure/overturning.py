"""How overturning unloads the bearings under an isolation slab.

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

_MIN_LOAD_FRACTION = 0.01  # of the mean load: what a bearing that gravity already lifts is taken to carry


class UpliftCoefficients(NamedTuple):
    """The share of a bearing's gravity load that is removed, as weights on the motion of the masses."""

    bearings: list[int]  # the springs that stand for this point
    displacement: Floats  # relative to the ground
    acceleration: Floats  # absolute


def uplift_coefficients(structure: Structure) -> Iterator[UpliftCoefficients]:
    """Yield the uplift at each bearing. A planar building has a bearing under each support, and a stick has none."""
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
    per_moment = levers @ np.linalg.pinv(levers.T @ levers)
    places = np.array([nodes[mass.node].position for mass in masses])
    along = np.array([structure.influence(direction) for direction in range(Z + 1)]) * structure.mass_vector
    total, sideways = structure.total_mass, along[:Z]
    # The frames of a planar building have no place relative to its mass, so the weight is taken as centred.
    offsets = (places[:, :2] - plan.mean(axis=0)) * bool(structure.corners)
    shares = 1 / len(points) + per_moment @ (along[0] @ offsets) / total
    # Each end of a bearing takes half of the P-Delta moment of the slab's own displacement.
    on_slab = np.array([mass.node == 0 for mass in masses]) * (sideways > 0)
    leaning = GRAVITY * (sideways - total / 2 * on_slab)
    inertia = -sideways * (places[:, Z] - nodes[0].position[Z])
    for (_, its_springs), share, weights in zip(points, shares, per_moment, strict=True):
        load = springs[its_springs[0]].gravity_load or max(share, _MIN_LOAD_FRACTION / len(points)) * total * GRAVITY
        vertical = load / GRAVITY * along[Z] / (along[Z].sum() or 1.0)
        yield UpliftCoefficients(its_springs, -weights @ leaning / load, -(weights @ inertia + vertical) / load)
