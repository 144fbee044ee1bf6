"""The engine-neutral structure. x and y are horizontal, z is up, and a planar structure has no y. All values are SI.

Floors are rigid in their plane, and count from 0, the ground or the isolation slab.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from quakesweep._numba.jit import Floats
from quakesweep.laws.base import Law, SpringLaw
from quakesweep.structure.axial import AxialRange

X, Y, Z, ABOUT_X, ABOUT_Y, ABOUT_Z = range(6)  # the freedoms of a node
AXES = "xyz"

Point = tuple[float, float]  # in plan
Vector = tuple[float, float, float]
UNIT: tuple[Vector, ...] = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)

# The share of its stiffness that is left to a pin, or to a member across its only plane. With none at all, a joint
# could spin.
NEGLIGIBLE = 1e-8


def vector(values: Floats) -> Vector:
    x, y, z = values.tolist()
    return x, y, z


@dataclass(frozen=True)
class Node:
    """It moves horizontally with its floor, if it has one. Of its other freedoms, those not `free` are held."""

    position: Vector
    floor: int | None = None
    free: tuple[int, ...] = ()
    load: float = 0.0  # downward
    name: str = ""


@dataclass(frozen=True)
class Bending:
    """How a member bends in one plane. The rigidities include the elastic part of the hinges."""

    name: str
    flexural_rigidity: float
    shear_rigidity: float
    hinges: tuple[SpringLaw | None, SpringLaw | None] = None, None
    pinned: tuple[bool, bool] = False, False
    shear_capacity: float | None = None
    rotation_capacities: tuple[float | None, float | None] = None, None  # plastic, of each hinge
    axial_range: AxialRange | None = None
    design: object = field(default=None, compare=False, repr=False)  # that gave these values, for its sheet


@dataclass(frozen=True)
class Member:
    """An elastic Timoshenko beam or column. At each end it has a rigid zone, then perhaps hinges.

    `top` points from the axis to the face that a positive moment compresses, in the first plane. In the second
    plane, that is top x axis.
    """

    nodes: tuple[int, int]
    top: Vector
    axial_rigidity: float
    planes: tuple[Bending, ...]
    torsional_rigidity: float = 0.0
    rigid_zones: tuple[float, float] = 0.0, 0.0
    load: float = 0.0  # on a level member: downward, per length, from node to node

    @property
    def both_planes(self) -> tuple[Bending, Bending]:
        first = self.planes[0]
        slight = Bending("", NEGLIGIBLE * first.flexural_rigidity, first.shear_rigidity)
        return first, self.planes[1] if len(self.planes) > 1 else slight

    @property
    def twisting_rigidity(self) -> float:
        return self.torsional_rigidity or NEGLIGIBLE * self.planes[0].flexural_rigidity


@dataclass(frozen=True)
class Capacity:
    """The deformation, and the sum of plastic deformation over the yield deformation, at which a device fails."""

    device: str
    deformation: float = np.inf
    cumulative_ductility: float = np.inf
    fractures: bool = False  # if so the device then carries nothing and the run goes on; otherwise the run ends

    @classmethod
    def if_given(cls, device: str, deformation: float | None) -> "Capacity | None":
        return cls(device, deformation) if deformation else None


@dataclass(frozen=True)
class Spring:
    """A law that acts on the motion of `end` relative to `start`, along a unit vector. A coupled law has two."""

    name: str
    subsystem: str
    start: int
    end: int
    law: Law
    directions: tuple[Vector, ...] = (UNIT[X],)
    capacity: Capacity | None = None
    design: object = field(default=None, compare=False, repr=False)
    gravity_load: float | None = None  # on a bearing, where it is given

    @property
    def fracture_travel(self) -> float:
        """The sum of plastic deformation at which the spring fractures. It is infinite if it never does so."""
        if self.capacity and self.capacity.fractures and self.law.yield_deformation:
            return self.capacity.cumulative_ductility * self.law.yield_deformation
        return np.inf


class Device(NamedTuple):
    """A spring that has no place yet."""

    law: Law
    capacity: Capacity | None
    design: object = None

    def spring(self, name: str, subsystem: str, ends: tuple[int, int], direction: Vector) -> Spring:
        return Spring(name, subsystem, *ends, self.law, (direction,), self.capacity, self.design)


class Softening(NamedTuple):
    """The stiffness that gravity takes from one freedom between two nodes."""

    start: int
    end: int
    freedom: int
    stiffness: float


class Mass(NamedTuple):
    """On one freedom of a node that is a floor's own, or that is free there."""

    node: int
    freedom: int
    size: float


@dataclass(frozen=True)
class Skeleton:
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

    def tops(self, member: Member) -> tuple[Floats, Floats]:
        return np.array(member.top), np.cross(member.top, self.axis(*member.nodes)[1])

    def can_stretch(self, member: Member) -> bool:
        """Whether a member can carry axial force. A level one that lies in a rigid floor cannot."""
        start, end = (self.nodes[node] for node in member.nodes)
        return start.floor is None or start.floor != end.floor or start.position[Z] != end.position[Z]

    @property
    def planes(self) -> list[Bending]:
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
    skeleton: Skeleton
    heights: tuple[float, ...]  # of each storey
    corners: tuple[Point, ...]  # of the plan; a planar structure has none
    masses: tuple[Mass, ...]  # the floors' come first, from the lowest that moves
    p_delta: tuple[Softening, ...]
    directions: tuple[int, ...] = (X,)  # in which the ground moves
    damping: tuple[tuple[float, ...], ...] = ()  # the matrix C, on the masses

    @property
    def isolated(self) -> bool:
        return self.masses[0].node == 0

    @property
    def opaque(self) -> bool:
        """Whether only its floors are described here, as for a user's script."""
        return False

    @property
    def horizontals(self) -> tuple[int, ...]:
        return (X, Y) if self.corners else (X,)

    @property
    def mass_sizes(self) -> Floats:
        return np.array([mass.size for mass in self.masses])

    @property
    def total_mass(self) -> float:
        return float(self.mass_sizes @ self.influence(X))

    def influence(self, direction: int) -> Floats:
        """How each mass moves when the whole structure does."""
        return np.array([float(mass.freedom == direction) for mass in self.masses])

    def floor_motion(self, floor: int, direction: int, at: Point | None = None) -> Floats:
        """A point's horizontal motion, as weights on the masses'. By default it is the floor's centre of mass."""
        centre = self.skeleton.nodes[floor].position
        weights = np.zeros(len(self.masses))
        for freedom, weight in carried(direction, at or centre[:2], centre[:2]).items():
            if (floor, freedom) in self.mass_places:
                weights[self.mass_places[floor, freedom]] = weight
        return weights

    @cached_property
    def mass_places(self) -> dict[tuple[int, int], int]:
        """Where the mass of each node and freedom is among the masses."""
        return {(mass.node, mass.freedom): place for place, mass in enumerate(self.masses)}


def carried(freedom: int, point: Point, centre: Point) -> dict[int, float]:
    """How a freedom of a point follows those of a rigid floor's centre."""
    levers = {X: centre[Y] - point[Y], Y: point[X] - centre[X]}
    if freedom in levers:
        return {freedom: 1.0, ABOUT_Z: levers[freedom]}
    return {ABOUT_Z: 1.0} if freedom == ABOUT_Z else {}
