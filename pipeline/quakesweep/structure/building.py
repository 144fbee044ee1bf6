"""A building with its devices, and its assembly into a `Structure`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import ROT_Z, UNIT_AXES, Point, Vector, X, Y, Z
from quakesweep.elements.geometric_stiffness import GeometricStiffness
from quakesweep.elements.spring import Capacity, Spring
from quakesweep.errors import FieldError
from quakesweep.laws.base import Law
from quakesweep.structure.damping import damping_matrix
from quakesweep.structure.frame import Frame
from quakesweep.structure.linear import modes
from quakesweep.structure.mesh_builder import MeshBuilder
from quakesweep.structure.model import LumpedMass, Mesh, Structure, diaphragm_constraint
from quakesweep.structure.stick import Stick
from quakesweep.structure.storeys import Bracing, Slab
from quakesweep.units import GRAVITY


@dataclass(frozen=True)
class Isolator:
    """A bearing, damper or piece of moat wall, between the ground and a point of the slab."""

    name: str
    subsystem: str
    law: Law
    capacity: Capacity | None = None
    at: Point = 0.0, 0.0
    directions: tuple[Vector, ...] = (UNIT_AXES[X],)
    gravity_load: float | None = None

    def spring(self, ends: tuple[int, int]) -> Spring:
        """Return the device as a spring between a node of the ground and a node of the slab."""
        spring = Spring(self.name, self.subsystem, *ends, self.law, self.directions, self.capacity)
        return replace(spring, gravity_load=self.gravity_load)


@dataclass(frozen=True)
class IsolationLayer:
    """The bearings and other devices under a slab that neither rises nor rocks.

    The layer loses no stiffness to P-Delta. Its bearings carry that as end moments, which go to the slab and the
    foundation. Only a pin-ended strut would turn it into a shear of P / h.
    """

    slab_mass: float
    isolators: tuple[Isolator, ...]


@dataclass(frozen=True)
class BuildingModel:
    """A superstructure with the braces, dampers and isolation that retrofits have added to it."""

    superstructure: Stick | Frame
    bracing: tuple[Bracing, ...] = ()
    isolation: IsolationLayer | None = None

    @property
    def is_3d(self) -> bool:
        return self.superstructure.floor_plan is not None

    def assemble(self, directions: tuple[int, ...] = (X,)) -> Structure:
        """Return the structure to analyse under ground motion in these directions.

        The joints have vertical mass only if one direction is vertical. Damping is built from the fixed-base modes.
        """
        fixed_base = replace(self, isolation=None)._undamped_structure(directions)
        damping = damping_matrix(self.superstructure.damping, modes(fixed_base), fixed_base.mass_vector)
        structure = self._undamped_structure(directions) if self.isolation else fixed_base
        relative = _relative_to_floor_0(structure)
        return replace(structure, damping=tuple(map(tuple, (relative.T @ damping @ relative).tolist())))

    def support_points(self) -> list[Point]:
        """Return the points in plan at which the superstructure stands on floor 0."""
        builder = self._mesh_builder()
        return list(dict.fromkeys(builder.nodes[node].position[:2] for node in builder.restrained))

    def isolation_period(self) -> float | None:
        """Return the period (s) of the rigid building on the bearings' post-yield stiffness.

        It is None if the building is not isolated, or if its bearings do not recentre.
        """
        if not (layer := self.isolation):
            return None
        stiffness = sum(part.law.post_yield_stiffness for part in layer.isolators if part.subsystem == "bearings")
        mass = self.superstructure.mass + layer.slab_mass
        return float(2 * np.pi * np.sqrt(mass / stiffness)) if stiffness > 0 else None

    def _slabs(self) -> list[Slab]:
        """Return the slab of every floor, from floor 0 up. Floor 0 has mass only in an isolated building."""
        plan, mass = self.superstructure.floor_plan, self.isolation.slab_mass if self.isolation else 0.0
        lowest = Slab(mass)
        if plan:
            lowest = Slab(mass, tuple((plan.centroid + plan.accidental_offset).tolist()), plan.radius_of_gyration)
        return [lowest, *self.superstructure.slabs()]

    def _mesh_builder(self) -> MeshBuilder:
        """Return a builder that holds the floors, the superstructure and its bracing, but no isolators."""
        floors = zip(self._slabs(), self.superstructure.levels, strict=True)
        builder = MeshBuilder([(*slab.centre, level) for slab, level in floors], self.is_3d)
        self.superstructure.add_to_mesh(builder, self.bracing)
        return builder

    def _undamped_structure(self, directions: tuple[int, ...]) -> Structure:
        """Return the structure with its isolators, masses and P-Delta stiffness, but with no damping matrix."""
        builder, plan = self._mesh_builder(), self.superstructure.floor_plan
        for isolator in self.isolation.isolators if self.isolation else ():
            builder.springs.append(isolator.spring(_storey_end_nodes(builder, isolator.at, 0)))
        p_delta = tuple(self._geometric_stiffness(builder)) if self.superstructure.p_delta else ()
        mesh, slabs = builder.mesh(), self._slabs()
        masses = [*_horizontal_masses(builder, mesh, slabs)]
        if Z in directions:
            masses += _vertical_masses(builder, mesh)
        heights = tuple(storey.height for storey in self.superstructure.storeys)
        return Structure(mesh, heights, plan.corners if plan else (), tuple(masses), p_delta, directions)

    def _geometric_stiffness(self, builder: MeshBuilder) -> Iterator[GeometricStiffness]:
        """Yield the stiffness that each storey loses to P-Delta.

        A storey loses P / h at the centre of the load above it, and P r^2 / h in torsion (Wilson and Habibullah 1987,
        Earthquake Spectra 3). The loads are distributed in plan as the masses are.
        """
        slabs = self._slabs()
        loads = np.array([slabs[0].mass * GRAVITY, *self.superstructure.floor_loads()])
        centres, radii = np.array([slab.centre for slab in slabs]), np.array([s.radius_of_gyration for s in slabs])
        for floor, storey in enumerate(self.superstructure.storeys, 1):
            load = float(loads[floor:].sum())
            centre = loads[floor:] @ centres[floor:] / load
            # The sum of P r^2.
            polar = loads[floor:] @ (radii[floor:] ** 2 + ((centres[floor:] - centre) ** 2).sum(axis=1))
            ends = _storey_end_nodes(builder, tuple(centre.tolist()), floor)
            loads_by_dof = {X: load, Y: load, ROT_Z: float(polar)} if builder.is_3d else {X: load}
            yield from (GeometricStiffness(*ends, dof, value / storey.height) for dof, value in loads_by_dof.items())


def _storey_end_nodes(builder: MeshBuilder, at: Point, floor: int) -> tuple[int, int]:
    """Return two nodes at the point `at` in plan: one on the floor below `floor`, and one on `floor`.

    Below floor 0 is the ground. The nodes are added to the mesh, except on the floors of a planar building, whose
    master nodes are used.
    """

    def node_on(floor: int) -> int:
        if floor >= 0 and not builder.is_3d:
            return floor  # the master node of floor i is node i
        return builder.add_node((*at, builder.nodes[max(floor, 0)].position[Z]), floor if floor >= 0 else None)

    return node_on(floor - 1), node_on(floor)


def _horizontal_masses(builder: MeshBuilder, mesh: Mesh, slabs: Sequence[Slab]) -> Iterator[LumpedMass]:
    """Yield the horizontal and rotational masses of the floors, then the masses of nodes outside the floors."""
    for floor, (mass, _, radius) in enumerate(slabs):
        values = {X: mass, Y: mass, ROT_Z: mass * radius**2} if builder.is_3d else {X: mass}
        yield from (LumpedMass(floor, dof, value) for dof, value in values.items() if mass)
    for node, mass in builder.masses.items():
        for dof in (X, Y) if builder.is_3d else (X,):
            if dof not in mesh.nodes[node].free:
                raise FieldError(f"{mesh.nodes[node].name} has a mass that nothing holds sideways. Add a member")
            yield LumpedMass(node, dof, mass)


def _vertical_masses(builder: MeshBuilder, mesh: Mesh) -> list[LumpedMass]:
    """Return the vertical masses: the gravity load over g at each joint, unless the node has its own mass.

    The rest of a floor's weight is taken to stand on columns that are not in the model.
    """
    masses = {node: load / GRAVITY for node, load in builder.tributary_loads.items()} | builder.masses
    lumped = [LumpedMass(node, Z, mass) for node, mass in masses.items() if mass and Z in mesh.nodes[node].free]
    if not lumped:
        cause = "vertical motion (z) acts on the mass of the gravity loads on a frame, and the building has none"
        remedy = "Remove z, or give the building 'beam_loads', 'joint_loads', or loads on its walls or nodes"
        raise FieldError(f"{cause}. {remedy}")
    return lumped


def _relative_to_floor_0(structure: Structure) -> Floats:
    """Return the matrix that converts the motion of all masses to motion relative to floor 0.

    It has a row for each mass above floor 0. Damping acts on this relative motion, so that no damping force crosses the
    bearings.
    """
    nodes = structure.mesh.nodes
    slab_dofs = [mass.dof for mass in structure.masses if mass.node == 0]
    above = structure.masses[len(slab_dofs) :]
    rigid = [diaphragm_constraint(mass.dof, nodes[mass.node].position[:2], nodes[0].position[:2]) for mass in above]
    with_slab = np.array([[weights.get(dof, 0.0) for dof in slab_dofs] for weights in rigid])
    return np.hstack([-with_slab, np.eye(len(above))])
