"""The engine-neutral structure. x and y are horizontal, z is up, and a planar structure has no y. All values are SI.

Floors are rigid in their plane, and count from 0, the ground or the isolation slab.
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
    """It moves horizontally with its floor, if it has one. Of its other freedoms, those not `free` are held."""

    position: Vector
    floor: int | None = None
    free: tuple[int, ...] = ()
    load: float = 0.0  # downward
    name: str = ""


class LumpedMass(NamedTuple):
    """On one freedom of a node that is a floor's own, or that is free there."""

    node: int
    dof: int
    value: float


@dataclass(frozen=True)
class Mesh:
    """Nodes, members and springs. Node i, for each floor i, is that floor's own, at its centre of mass."""

    nodes: tuple[Node, ...]
    members: tuple[Member, ...] = ()
    springs: tuple[Spring, ...] = ()

    def axis(self, start: int, end: int) -> tuple[float, Floats]:
        """The distance between two nodes, and the unit vector along it."""
        span = np.subtract(self.nodes[end].position, self.nodes[start].position)
        length = float(np.linalg.norm(span))
        return length, span / length

    def clear_length(self, member: Member) -> float:
        return self.axis(*member.nodes)[0] - sum(member.rigid_zones)

    def depth_axes(self, member: Member) -> tuple[Floats, Floats]:
        return np.array(member.top), np.cross(member.top, self.axis(*member.nodes)[1])

    def carries_axial_force(self, member: Member) -> bool:
        """Whether a member can carry axial force. A level one that lies in a rigid floor cannot."""
        start, end = (self.nodes[node] for node in member.nodes)
        return start.floor is None or start.floor != end.floor or start.position[Z] != end.position[Z]

    @property
    def planes(self) -> list[BendingPlane]:
        return [plane for member in self.members for plane in member.planes]

    @property
    def hinges(self) -> dict[str, SpringLaw]:
        """By name, member by member, plane by plane, and start before end."""
        return {
            f"{plane.name}/{label}": hinge
            for member in self.members
            for plane in member.planes
            for hinge, label in zip(plane.hinges, self._end_labels(member), strict=True)
            if hinge
        }

    @cached_property
    def rotation_capacities(self) -> list[float | None]:
        """In the order of `hinges`."""
        ends = (zip(plane.hinges, plane.rotation_capacities, strict=True) for plane in self.planes)
        return [capacity for pair in ends for hinge, capacity in pair if hinge]

    def _end_labels(self, member: Member) -> tuple[str, str]:
        return ("bottom", "top") if self.axis(*member.nodes)[1][Z] == 1 else ("start", "end")


@dataclass(frozen=True, eq=False)
class Structure:
    mesh: Mesh
    heights: tuple[float, ...]  # of each storey
    corners: tuple[Point, ...]  # of the plan; a planar structure has none
    masses: tuple[LumpedMass, ...]  # the floors' come first, from the lowest that moves
    p_delta: tuple[GeometricStiffness, ...]
    directions: tuple[int, ...] = (X,)  # in which the ground moves
    damping: tuple[tuple[float, ...], ...] = ()  # the matrix C, on the masses

    @property
    def isolated(self) -> bool:
        return self.masses[0].node == 0

    @property
    def is_scripted(self) -> bool:
        """Whether only its floors are described here, as for a user's script."""
        return False

    @property
    def horizontals(self) -> tuple[int, ...]:
        return (X, Y) if self.corners else (X,)

    @property
    def mass_vector(self) -> Floats:
        return np.array([mass.value for mass in self.masses])

    @property
    def total_mass(self) -> float:
        return float(self.mass_vector @ self.influence(X))

    def influence(self, direction: int) -> Floats:
        """How each mass moves when the whole structure does."""
        return np.array([float(mass.dof == direction) for mass in self.masses])

    def floor_motion(self, floor: int, direction: int, at: Point | None = None) -> Floats:
        """A point's horizontal motion, as weights on the masses'. By default it is the floor's centre of mass."""
        centre = self.mesh.nodes[floor].position
        weights = np.zeros(len(self.masses))
        for dof, weight in diaphragm_constraint(direction, at or centre[:2], centre[:2]).items():
            if (floor, dof) in self.mass_indices:
                weights[self.mass_indices[floor, dof]] = weight
        return weights

    @cached_property
    def mass_indices(self) -> dict[tuple[int, int], int]:
        """Where the mass of each node and freedom is among the masses."""
        return {(mass.node, mass.dof): place for place, mass in enumerate(self.masses)}


def diaphragm_constraint(dof: int, point: Point, centre: Point) -> dict[int, float]:
    """How a freedom of a point follows those of a rigid floor's centre."""
    levers = {X: centre[Y] - point[Y], Y: point[X] - centre[X]}
    if dof in levers:
        return {dof: 1.0, ROT_Z: levers[dof]}
    return {ROT_Z: 1.0} if dof == ROT_Z else {}
