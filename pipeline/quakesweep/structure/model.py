"""The structure that every engine analyses.

x and y are horizontal, z is up, and a planar structure has no y. All values are SI. Floors are rigid in their plane,
and count from 0, which is the ground or the isolation slab. A DOF is a degree of freedom.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import ROT_Z, Point, Vector, X, Y, Z
from quakesweep.elements.beam_column import BendingPlane, Member
from quakesweep.elements.geometric_stiffness import GeometricStiffness
from quakesweep.elements.spring import Spring
from quakesweep.laws.base import SpringLaw


@dataclass(frozen=True)
class Node:
    """A node, which moves horizontally with its floor if it has one. Its other DOFs are restrained unless `free`."""

    position: Vector
    floor: int | None = None
    free: tuple[int, ...] = ()
    load: float = 0.0  # downward
    name: str = ""


class LumpedMass(NamedTuple):
    """A mass (kg) or rotational inertia (kg m2) on a DOF of a floor's master node, or on a free DOF of another node."""

    node: int
    dof: int
    value: float


@dataclass(frozen=True)
class Mesh:
    """Nodes, members and springs. For each floor i, node i is its master node, at its centre of mass."""

    nodes: tuple[Node, ...]
    members: tuple[Member, ...] = ()
    springs: tuple[Spring, ...] = ()

    def axis(self, start: int, end: int) -> tuple[float, Floats]:
        """Return the distance between two nodes, and the unit vector from the first to the second."""
        span = np.subtract(self.nodes[end].position, self.nodes[start].position)
        length = float(np.linalg.norm(span))
        return length, span / length

    def clear_length(self, member: Member) -> float:
        """Return the length of a member without its rigid end zones."""
        return self.axis(*member.nodes)[0] - sum(member.rigid_zones)

    def depth_axes(self, member: Member) -> tuple[Floats, Floats]:
        """Return the unit vector along the depth of a member's section, for each of its two bending planes."""
        return np.array(member.top), np.cross(member.top, self.axis(*member.nodes)[1])

    def carries_axial_force(self, member: Member) -> bool:
        """Return whether a member can carry axial force. A level member that lies in a rigid floor cannot."""
        start, end = (self.nodes[node] for node in member.nodes)
        return start.floor is None or start.floor != end.floor or start.position[Z] != end.position[Z]

    @property
    def planes(self) -> list[BendingPlane]:
        return [plane for member in self.members for plane in member.planes]

    @property
    def hinges(self) -> dict[str, SpringLaw]:
        """The law of every hinge by name, ordered by member, then by plane, with the start before the end."""
        return {
            f"{plane.name}/{label}": hinge
            for member in self.members
            for plane in member.planes
            for hinge, label in zip(plane.hinges, self._end_labels(member), strict=True)
            if hinge
        }

    @cached_property
    def rotation_capacities(self) -> list[float | None]:
        """The plastic rotation capacity (rad) of each hinge, or None, in the order of `hinges`."""
        ends = (zip(plane.hinges, plane.rotation_capacities, strict=True) for plane in self.planes)
        return [capacity for pair in ends for hinge, capacity in pair if hinge]

    def _end_labels(self, member: Member) -> tuple[str, str]:
        """Return the names of a member's two ends: bottom and top if it runs straight up, or else start and end."""
        return ("bottom", "top") if self.axis(*member.nodes)[1][Z] == 1 else ("start", "end")


@dataclass(frozen=True, eq=False)
class Structure:
    """A mesh with its masses, P-Delta and damping, ready to be analysed."""

    mesh: Mesh
    heights: tuple[float, ...]  # of each storey
    corners: tuple[Point, ...]  # of the plan; a planar structure has none
    masses: tuple[LumpedMass, ...]  # those of the floors come first, from the lowest floor that moves
    p_delta: tuple[GeometricStiffness, ...]
    directions: tuple[int, ...] = (X,)  # in which the ground moves
    damping: tuple[tuple[float, ...], ...] = ()  # the matrix C, on the masses

    @property
    def isolated(self) -> bool:
        """Whether the building is base-isolated. Only then does floor 0 have mass."""
        return self.masses[0].node == 0

    @property
    def is_scripted(self) -> bool:
        """Whether only its floors are described here, as for a user's script."""
        return False

    @property
    def horizontals(self) -> tuple[int, ...]:
        """The horizontal axes: x, and also y in a three-dimensional structure."""
        return (X, Y) if self.corners else (X,)

    @property
    def mass_vector(self) -> Floats:
        return np.array([mass.value for mass in self.masses])

    @property
    def total_mass(self) -> float:
        return float(self.mass_vector @ self.influence(X))

    def influence(self, direction: int) -> Floats:
        """Return the influence vector: the motion of each mass when the whole structure moves by 1 along an axis."""
        return np.array([float(mass.dof == direction) for mass in self.masses])

    def floor_motion(self, floor: int, direction: int, at: Point | None = None) -> Floats:
        """Return the weights w for which w @ u is the motion of a point of a floor along a horizontal `direction`.

        u is the motion of the masses. `at` is the point in plan, which is the floor's centre of mass by default.
        """
        centre = self.mesh.nodes[floor].position
        weights = np.zeros(len(self.masses))
        for dof, weight in diaphragm_constraint(direction, at or centre[:2], centre[:2]).items():
            if (floor, dof) in self.mass_indices:
                weights[self.mass_indices[floor, dof]] = weight
        return weights

    @cached_property
    def mass_indices(self) -> dict[tuple[int, int], int]:
        """The index in `masses` of each (node, DOF) that has a mass."""
        return {(mass.node, mass.dof): index for index, mass in enumerate(self.masses)}


def diaphragm_constraint(dof: int, point: Point, centre: Point) -> dict[int, float]:
    """Return a DOF of a point of a rigid floor, as weights on the DOFs of the floor's centre."""
    levers = {X: centre[Y] - point[Y], Y: point[X] - centre[X]}
    if dof in levers:
        return {dof: 1.0, ROT_Z: levers[dof]}
    return {ROT_Z: 1.0} if dof == ROT_Z else {}
