"""The matrices of a structure's equation of motion:  M u'' + C u' + K u + B^T q(B u) = gravity - M i a_g.

K holds the members and P-Delta. B gives the deformations of the springs and hinges, and q their forces. The DOFs that
have mass are the first unknowns.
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
    """The linear operators of a structure, on its independent unknowns u."""

    linear_stiffness: sparse.csc_array  # K
    deformation: sparse.csr_array  # B: a row for each direction of each spring, then one for each hinge
    laws: tuple[Law, ...]  # of the rows of B
    gravity: Floats
    member_forces: sparse.csr_array  # FORCES_PER_PLANE rows for each plane of each member
    fixed_end_forces: Floats  # what the loads on the members add to those rows
    dof_labels: tuple[str, ...]  # the node or hinge of each unknown

    def stiffness(self, slopes: Sequence[float] | Floats) -> sparse.csc_array:
        """Return the total stiffness matrix, given a tangent stiffness for each row of B."""
        springs = self.deformation.T @ (self.deformation * np.reshape(slopes, (-1, 1)))
        return sparse.csc_array(self.linear_stiffness + springs)

    @property
    def initial_stiffness(self) -> sparse.csc_array:
        return self.stiffness([law.initial_stiffness for law in self.laws])


@lru_cache(maxsize=2)
def matrices(structure: Structure) -> Matrices:
    """Assemble the matrices of a structure, and apply its supports and rigid floors."""
    mesh = structure.mesh
    assembly = _Assembly(mesh)
    for start, end, dof, lost_stiffness in structure.p_delta:
        dofs = [_DOFS_PER_NODE * start + dof, _DOFS_PER_NODE * end + dof]
        assembly.stiffness.add(dofs, dofs, -lost_stiffness * np.array([[1, -1], [-1, 1]]))
    for spring in mesh.springs:
        for along in np.array(spring.directions):
            dofs = [*_node_dofs(spring.start)[:3], *_node_dofs(spring.end)[:3]]
            assembly.add_spring(spring.law, dofs, np.concatenate([-along, along]))
    for member in mesh.members:
        _add_member(assembly, mesh, member)
    for index, node in enumerate(mesh.nodes):
        assembly.gravity[_node_dofs(index)[Z]] -= node.load
    return assembly.apply_constraints(*_constraint_matrix(structure))


def _node_dofs(node: int) -> range:
    return range(_DOFS_PER_NODE * node, _DOFS_PER_NODE * (node + 1))


class _SparseBuilder:
    """Collects dense blocks into a sparse matrix. Entries at the same position add up."""

    def __init__(self) -> None:
        self._blocks: list[Floats] = [np.empty((3, 0))]  # each has three rows: row indices, column indices and values
        self.rows = 0

    def add(self, rows: Sequence[int], columns: Sequence[int], block: Floats) -> None:
        """Add a dense block at these rows and columns of the matrix."""
        row, column = np.nonzero(block)
        self._blocks.append(np.array([np.take(rows, row), np.take(columns, column), block[row, column]]))

    def append(self, columns: Sequence[int], block: Floats) -> None:
        """Add a block as new rows, under those appended before."""
        self.add(range(self.rows, self.rows + len(block)), columns, block)
        self.rows += len(block)

    def matrix(self, rows: int, columns: int) -> sparse.csr_array:
        *indices, values = np.hstack(self._blocks)
        return sparse.csr_array((values, tuple(np.array(indices, dtype=int))), shape=(rows, columns))


class _Assembly:
    """The matrices before constraints. Their columns are every DOF of every node, then the rotation of every hinge."""

    def __init__(self, mesh: Mesh) -> None:
        self._size = _DOFS_PER_NODE * len(mesh.nodes) + len(mesh.hinges)
        self.hinges = count(_DOFS_PER_NODE * len(mesh.nodes))  # yields the column of each next hinge
        self.stiffness, self.forces, self._deformation = _SparseBuilder(), _SparseBuilder(), _SparseBuilder()
        self.gravity = np.zeros(self._size)
        self.fixed_end_forces: list[float] = []
        self._laws: list[Law] = []

    def add_spring(self, law: Law, dofs: Sequence[int], row: Floats) -> None:
        """Add a spring or hinge whose deformation is `row` times the displacements of `dofs`."""
        self._deformation.append(dofs, row[None])
        self._laws.append(law)

    def apply_constraints(self, constraints: sparse.csr_array, dof_labels: tuple[str, ...]) -> Matrices:
        """Return the matrices on the independent unknowns, given the results of `_constraint_matrix`."""
        return Matrices(
            linear_stiffness=(constraints.T @ self.stiffness.matrix(self._size, self._size) @ constraints).tocsc(),
            deformation=self._deformation.matrix(len(self._laws), self._size) @ constraints,
            laws=tuple(self._laws),
            gravity=self.gravity @ constraints,
            member_forces=self.forces.matrix(self.forces.rows, self._size) @ constraints,
            fixed_end_forces=np.array(self.fixed_end_forces),
            dof_labels=dof_labels,
        )


def _constraint_matrix(structure: Structure) -> tuple[sparse.csr_array, tuple[str, ...]]:
    """Return the matrix from the unknowns to every nodal DOF and hinge rotation, and a label for each unknown."""
    nodes, hinges = structure.mesh.nodes, structure.mesh.hinges
    unknowns, rows = dict(structure.mass_indices), _SparseBuilder()
    for index, node in enumerate(nodes):
        for dof in range(_DOFS_PER_NODE):
            if dof in node.free:
                weights = {unknowns.setdefault((index, dof), len(unknowns)): 1.0}
            elif node.floor is None:
                weights = {}
            else:
                master = diaphragm_constraint(dof, node.position[:2], nodes[node.floor].position[:2])
                weights = {unknowns[node.floor, d]: w for d, w in master.items() if (node.floor, d) in unknowns}
            if weights:
                rows.add([_node_dofs(index)[dof]], list(weights), np.array([list(weights.values())]))
    of_nodes = rows.matrix(_DOFS_PER_NODE * len(nodes), len(unknowns))
    dof_labels = (*(nodes[index].name for index, _ in unknowns), *hinges)
    return sparse.block_diag([of_nodes, sparse.eye_array(len(hinges))], format="csr"), dof_labels


def _add_member(assembly: _Assembly, mesh: Mesh, member: Member) -> None:
    """Add a member's axial, torsional and bending stiffness, and the rows that give its forces."""
    along, length = mesh.axis(*member.nodes)[1], mesh.clear_length(member)
    ends = [*_node_dofs(member.nodes[0]), *_node_dofs(member.nodes[1])]
    # Each has shape (3, 12), and selects the translations or the rotations of one end from the member's DOFs.
    shift1, rotation1, shift2, rotation2 = np.eye(len(ends)).reshape(4, 3, -1)
    stretch, twist = along @ (shift2 - shift1), along @ (rotation2 - rotation1)
    tension = member.axial_rigidity / length * stretch
    torque = member.effective_torsional_rigidity / length * twist
    assembly.stiffness.add(ends, ends, np.outer(stretch, tension) + np.outer(twist, torque))
    for plane, top, load in zip(member.both_planes, mesh.depth_axes(member), (member.load, 0.0), strict=True):
        normal = np.cross(along, top)
        motion = np.array([top @ shift1, normal @ rotation1, top @ shift2, normal @ rotation2])
        moments, fixed_end, dofs = _add_bending(assembly, member, plane, ends, motion, length, load)
        if plane.name:  # the negligible second plane of a planar member has no name
            assembly.forces.append(dofs, np.vstack([np.pad(tension, (0, len(dofs) - len(ends))), moments]))
            assembly.fixed_end_forces += [0.0, *fixed_end]


def _add_bending(
    assembly: _Assembly, member: Member, plane: BendingPlane, ends: list[int], motion: Floats, span: float, load: float
) -> tuple[Floats, Floats, list[int]]:
    """Add the stiffness, hinges and distributed load of a member in one bending plane.

    `motion` has shape (4, 12). From the DOFs `ends`, it gives the deflection and rotation of the start, then those of
    the end. `span` is the clear length.

    Returns the two rows that give the end moments, the fixed-end moments, and the DOFs on which those rows act.
    """
    hinged = [hinge is not None for hinge in plane.hinges]
    dofs = ends + [next(assembly.hinges) for _ in range(sum(hinged))]
    for hinge, dof in zip(filter(None, plane.hinges), dofs[len(ends) :], strict=True):
        assembly.add_spring(hinge, [dof], np.ones(1))
    y1, rotation1, y2, rotation2 = np.pad(motion, ((0, 0), (0, sum(hinged))))
    zone1, zone2 = member.rigid_zones
    face1, face2 = y1 + zone1 * rotation1, y2 - zone2 * rotation2
    chord = (face2 - face1) / span
    # The rotation of each end of the elastic span relative to its chord, less the rotation of any hinge there.
    sagging = np.array([chord - rotation1, rotation2 - chord])
    sagging[:, len(ends) :] = -np.eye(2)[:, hinged]
    stiffness = np.linalg.inv(span_flexibility(plane, span))
    moments = stiffness @ sagging
    assembly.stiffness.add(dofs, dofs, sagging.T @ moments)

    simply_supported_rotation = span**3 / (24 * plane.flexural_rigidity)
    # The equivalent nodal loads of a unit distributed load, on the clear span and on the rigid zones.
    on_span = moments.sum(axis=0) * simply_supported_rotation - (face1 + face2) * span / 2
    on_rigid_zones = -zone1 * (y1 + face1) / 2 - zone2 * (y2 + face2) / 2
    assembly.gravity[dofs] += load * (on_span + on_rigid_zones)
    return moments, -load * simply_supported_rotation * stiffness.sum(axis=1), dofs
