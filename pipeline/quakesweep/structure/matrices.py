"""A structure as matrices:  M u'' + C u' + K u + B^T q(B u) = gravity - M i a_g.

K has the members and P-Delta. The freedoms that have mass are the first unknowns.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count

import numpy as np
from scipy import sparse

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Z
from quakesweep.elements.beam_column import BendingPlane, Member, span_flexibility
from quakesweep.laws.base import Law
from quakesweep.structure.model import Mesh, Structure, diaphragm_constraint

_DOFS_PER_NODE = 6
FORCES_PER_PLANE = 3  # a member's tension, and its sagging moments at the start and at the end


@dataclass(frozen=True)
class Matrices:
    linear_stiffness: sparse.csc_array  # K
    deformation: sparse.csr_array  # B: a row for each direction of each spring, then one for each hinge
    laws: tuple[Law, ...]  # of the rows of B
    gravity: Floats
    member_forces: sparse.csr_array  # FORCES_PER_PLANE rows for each plane of each member
    fixed_end_forces: Floats  # what gravity adds to those
    dof_labels: tuple[str, ...]  # the node or hinge of each unknown

    def stiffness(self, slopes: Sequence[float] | Floats) -> sparse.csc_array:
        """With the springs and hinges at these slopes."""
        springs = self.deformation.T @ (self.deformation * np.reshape(slopes, (-1, 1)))
        return sparse.csc_array(self.linear_stiffness + springs)

    @property
    def initial_stiffness(self) -> sparse.csc_array:
        return self.stiffness([law.initial_stiffness for law in self.laws])


@lru_cache(maxsize=2)
def matrices(structure: Structure) -> Matrices:
    mesh = structure.mesh
    assembly = _Assembly(mesh)
    for start, end, dof, softening in structure.p_delta:
        places = [_DOFS_PER_NODE * start + dof, _DOFS_PER_NODE * end + dof]
        assembly.stiffness.add(places, places, -softening * np.array([[1, -1], [-1, 1]]))
    for spring in mesh.springs:
        for along in np.array(spring.directions):
            places = [*_node_dofs(spring.start)[:3], *_node_dofs(spring.end)[:3]]
            assembly.add_spring(spring.law, places, np.concatenate([-along, along]))
    for member in mesh.members:
        _add_member(assembly, mesh, member)
    for index, node in enumerate(mesh.nodes):
        assembly.gravity[_node_dofs(index)[Z]] -= node.load
    return assembly.apply_constraints(*_constraint_matrix(structure))


def _node_dofs(node: int) -> range:
    return range(_DOFS_PER_NODE * node, _DOFS_PER_NODE * (node + 1))


class _SparseBuilder:
    """A sparse matrix, a block at a time."""

    def __init__(self) -> None:
        self._blocks: list[Floats] = [np.empty((3, 0))]
        self.rows = 0

    def add(self, rows: Sequence[int], columns: Sequence[int], block: Floats) -> None:
        row, column = np.nonzero(block)
        self._blocks.append(np.array([np.take(rows, row), np.take(columns, column), block[row, column]]))

    def append(self, columns: Sequence[int], block: Floats) -> None:
        self.add(range(self.rows, self.rows + len(block)), columns, block)
        self.rows += len(block)

    def matrix(self, rows: int, columns: int) -> sparse.csr_array:
        *places, values = np.hstack(self._blocks)
        return sparse.csr_array((values, tuple(np.array(places, dtype=int))), shape=(rows, columns))


class _Assembly:
    """On every freedom of every node, and then the rotation of every hinge."""

    def __init__(self, mesh: Mesh) -> None:
        self._size = _DOFS_PER_NODE * len(mesh.nodes) + len(mesh.hinges)
        self.hinges = count(_DOFS_PER_NODE * len(mesh.nodes))
        self.stiffness, self.forces, self._deformation = _SparseBuilder(), _SparseBuilder(), _SparseBuilder()
        self.gravity = np.zeros(self._size)
        self.fixed_end_forces: list[float] = []
        self._laws: list[Law] = []

    def add_spring(self, law: Law, places: Sequence[int], row: Floats) -> None:
        self._deformation.append(places, row[None])
        self._laws.append(law)

    def apply_constraints(self, motions: sparse.csr_array, owners: tuple[str, ...]) -> Matrices:
        return Matrices(
            linear_stiffness=(motions.T @ self.stiffness.matrix(self._size, self._size) @ motions).tocsc(),
            deformation=self._deformation.matrix(len(self._laws), self._size) @ motions,
            laws=tuple(self._laws),
            gravity=self.gravity @ motions,
            member_forces=self.forces.matrix(self.forces.rows, self._size) @ motions,
            fixed_end_forces=np.array(self.fixed_end_forces),
            dof_labels=owners,
        )


def _constraint_matrix(structure: Structure) -> tuple[sparse.csr_array, tuple[str, ...]]:
    """Every freedom and hinge rotation from the unknowns, and what each unknown belongs to."""
    nodes, hinges = structure.mesh.nodes, structure.mesh.hinges
    unknowns, motions = dict(structure.mass_indices), _SparseBuilder()
    for index, node in enumerate(nodes):
        for dof in range(_DOFS_PER_NODE):
            if dof in node.free:
                weights = {unknowns.setdefault((index, dof), len(unknowns)): 1.0}
            elif node.floor is None:
                weights = {}
            else:
                followed = diaphragm_constraint(dof, node.position[:2], nodes[node.floor].position[:2])
                weights = {unknowns[node.floor, f]: w for f, w in followed.items() if (node.floor, f) in unknowns}
            if weights:
                motions.add([_node_dofs(index)[dof]], list(weights), np.array([list(weights.values())]))
    of_nodes = motions.matrix(_DOFS_PER_NODE * len(nodes), len(unknowns))
    owners = (*(nodes[index].name for index, _ in unknowns), *hinges)
    return sparse.block_diag([of_nodes, sparse.eye_array(len(hinges))], format="csr"), owners


def _add_member(assembly: _Assembly, mesh: Mesh, member: Member) -> None:
    along, length = mesh.axis(*member.nodes)[1], mesh.clear_length(member)
    ends = [*_node_dofs(member.nodes[0]), *_node_dofs(member.nodes[1])]
    move1, turn1, move2, turn2 = np.eye(len(ends)).reshape(4, 3, -1)
    stretch, twist = along @ (move2 - move1), along @ (turn2 - turn1)
    tension = member.axial_rigidity / length * stretch
    torque = member.effective_torsional_rigidity / length * twist
    assembly.stiffness.add(ends, ends, np.outer(stretch, tension) + np.outer(twist, torque))
    for plane, top, load in zip(member.both_planes, mesh.depth_axes(member), (member.load, 0.0), strict=True):
        normal = np.cross(along, top)
        moments, fixed_end, places = _add_bending(
            assembly,
            member,
            plane,
            ends,
            np.array([top @ move1, normal @ turn1, top @ move2, normal @ turn2]),
            length,
            load,
        )
        if plane.name:
            assembly.forces.append(places, np.vstack([np.pad(tension, (0, len(places) - len(ends))), moments]))
            assembly.fixed_end_forces += [0.0, *fixed_end]


def _add_bending(
    assembly: _Assembly,
    member: Member,
    plane: BendingPlane,
    ends: list[int],
    motion: Floats,
    length: float,
    load: float,
) -> tuple[Floats, Floats, list[int]]:
    """`motion` is each end's deflection and rotation. Gives the end moments, their fixed part, and their places."""
    hinged = [hinge is not None for hinge in plane.hinges]
    places = ends + [next(assembly.hinges) for _ in range(sum(hinged))]
    for hinge, place in zip(filter(None, plane.hinges), places[len(ends) :], strict=True):
        assembly.add_spring(hinge, [place], np.ones(1))
    y1, turn1, y2, turn2 = np.pad(motion, ((0, 0), (0, sum(hinged))))
    zone1, zone2 = member.rigid_zones
    face1, face2 = y1 + zone1 * turn1, y2 - zone2 * turn2
    chord = (face2 - face1) / length
    sagging = np.array([chord - turn1, turn2 - chord])
    sagging[:, len(ends) :] = -np.eye(2)[:, hinged]
    stiffness = np.linalg.inv(span_flexibility(plane, length))
    moments = stiffness @ sagging
    assembly.stiffness.add(places, places, sagging.T @ moments)

    simply_supported_rotation = length**3 / (24 * plane.flexural_rigidity)
    on_span = moments.sum(axis=0) * simply_supported_rotation - (face1 + face2) * length / 2
    on_rigid_zones = -zone1 * (y1 + face1) / 2 - zone2 * (y2 + face2) / 2
    assembly.gravity[places] += load * (on_span + on_rigid_zones)
    return moments, -load * simply_supported_rotation * stiffness.sum(axis=1), places
