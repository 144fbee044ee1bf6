"""A mesh while its nodes, members and springs are being added."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import ROT_X, ROT_Y, ROT_Z, Vector, X, Y, Z, as_vector
from quakesweep.elements.beam_column import Member
from quakesweep.elements.spring import Spring
from quakesweep.errors import FieldError
from quakesweep.structure.model import Mesh, Node

MERGE_TOLERANCE = 1e-3  # m: points this close are merged
NEAR_MISS_DISTANCE = 0.05  # m: points this close were probably meant to coincide, so they are an error
# The DOFs that a support restrains. Horizontally, it moves with floor 0.
SUPPORT_DOFS = {"fixed": frozenset({Z, ROT_X, ROT_Y}), "pinned": frozenset({Z})}

_DIAPHRAGM_DOFS = {X, Y, ROT_Z}
_OUT_OF_PLANE_DOFS = {Y, ROT_X, ROT_Z}


class MeshBuilder:
    """Collects the parts of a mesh. It starts with the master node of each floor, at the positions `floors`."""

    def __init__(self, floors: Sequence[Vector], is_3d: bool) -> None:
        self.is_3d, self.floors = is_3d, len(floors)
        self.nodes = [Node(position, floor, name=f"floor {floor}") for floor, position in enumerate(floors)]
        self.members: list[Member] = []
        self.springs: list[Spring] = []
        self.restrained: dict[int, frozenset[int]] = {}  # the supports
        self.masses: dict[int, float] = {}  # of nodes that follow no floor
        self.tributary_loads: dict[int, float] = defaultdict(float)  # the gravity load that reaches each joint
        self._joints: dict[str, list[int]] = defaultdict(list)
        self._counts: Counter[str] = Counter()

    def add_node(self, position: Floats | Vector, floor: int | None, name: str = "") -> int:
        """Add a node that is never merged with another, and return its index."""
        self.nodes.append(Node(as_vector(np.asarray(position)), floor, name=name))
        return len(self.nodes) - 1

    def joint(self, position: Floats, floor: int | None, name: str, frame: str) -> int:
        """Return the index of the joint at a position, adding it with this `name` if there is none.

        `floor` is the floor that it moves with, or None. In three dimensions, frames that meet share the joint. In a
        planar building, each `frame` has its own joints.
        """
        joints = self._joints[f"{floor}" if self.is_3d else f"{floor} {frame}"]
        for index in joints:
            other = self.nodes[index]
            distance = math.dist(other.position, position.tolist())
            if distance < MERGE_TOLERANCE:
                return index
            same_level = floor is not None and abs(other.position[Z] - position[Z]) < MERGE_TOLERANCE
            if distance < NEAR_MISS_DISTANCE and same_level:
                raise FieldError(f"{name} misses {other.name} by {1000 * distance:.2g} mm. Bring them within 1 mm")
        joints.append(self.add_node(position, floor, name))
        return joints[-1]

    def restrain(self, node: int, dofs: frozenset[int]) -> None:
        """Make a node a support. Raise FieldError if it already is one, with other restrained DOFs."""
        if self.restrained.setdefault(node, dofs) != dofs:
            raise FieldError(f"it shares {self.nodes[node].name}, which has other supports or anchors. Make them alike")

    def add_load(self, node: int, load: float) -> None:
        """Add a downward load (N) to a node."""
        self.nodes[node] = replace(self.nodes[node], load=self.nodes[node].load + load)
        self.tributary_loads[node] += load

    def add_member(self, member: Member) -> None:
        """Add a member, and count half of its distributed load in the tributary load of each end."""
        self.members.append(member)
        for node in member.nodes:
            self.tributary_loads[node] += member.load * self.geometry.axis(*member.nodes)[0] / 2

    def unique_name(self, name: str) -> str:
        """Return the name followed by a number that counts its uses: "brace 1", then "brace 2"."""
        self._counts[name] += 1
        return f"{name} {self._counts[name]}"

    @property
    def levels(self) -> list[float]:
        """The height (m) of each floor, from floor 0 up."""
        return [node.position[Z] for node in self.nodes[: self.floors]]

    @property
    def geometry(self) -> Mesh:
        """A mesh of only the nodes so far, for measuring lengths and directions."""
        return Mesh(tuple(self.nodes))

    def mesh(self) -> Mesh:
        """Return the finished mesh.

        A joint is free in the DOFs on which its members and springs act, unless its floor or support restrains them.
        """
        geometry, nodes = self.geometry, list(self.nodes)
        # For each node and each of its six DOFs: whether a member or a spring acts on it.
        strained = np.zeros((len(nodes), 6), dtype=bool)
        for member in self.members:
            along, top = geometry.axis(*member.nodes)[1], geometry.depth_axes(member)[0]
            in_plane = np.concatenate([np.abs(along) + np.abs(top), np.cross(along, top)]) != 0
            strained[list(member.nodes)] |= in_plane | (len(member.planes) > 1)
        for spring in self.springs:
            strained[[spring.start, spring.end], :3] |= np.any(spring.directions, axis=0)
        for index in (index for joints in self._joints.values() for index in joints):
            free = set(np.flatnonzero(strained[index]).tolist()) - self.restrained.get(index, set())
            free -= set() if nodes[index].floor is None else _DIAPHRAGM_DOFS
            free -= set() if self.is_3d else _OUT_OF_PLANE_DOFS
            nodes[index] = replace(nodes[index], free=tuple(sorted(free)))
        return Mesh(tuple(nodes), tuple(self.members), tuple(self.springs))
