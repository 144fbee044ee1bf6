"""Each engineering demand parameter (EDP), expressed as weighted sums of the rows of a structure's history."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.signals import Details, history_layout
from quakesweep.elements.axes import AXES, Point, Z
from quakesweep.elements.beam_column import BendingPlane, Member
from quakesweep.laws.base import Law
from quakesweep.structure.matrices import FORCES_PER_PLANE
from quakesweep.structure.model import Structure
from quakesweep.structure.overturning import uplift_coefficients

Terms = dict[int, float]  # a weight for each row of a history
Location = tuple[int, ...]  # an index along each dimension of a demand


class EdpChannel(NamedTuple):
    """A weighted sum of rows plus a constant, whose peak is the value of a demand at one location.

    If several channels have the same demand and location, the largest peak is used.
    """

    demand: str
    location: Location
    terms: Terms
    constant: float = 0.0
    one_sided: bool = False  # only positive values count
    from_gravity: bool = False  # measured from its value under gravity

    def divided_by(self, capacity: float, demand: str) -> "EdpChannel":
        """Return this channel divided by a capacity, as a channel of another demand."""
        terms = {row: weight / capacity for row, weight in self.terms.items()}
        return self._replace(demand=demand, terms=terms, constant=self.constant / capacity)


class RecordedLoop(NamedTuple):
    """A device or hinge whose force-deformation loop is recorded."""

    demands: tuple[str, ...]  # its peak deformation, force and ductility, its cumulative ductility and its energy
    location: int
    deformations: range  # rows of a history: two for a bearing in plan
    forces: range
    law: Law

    @property
    def yield_deformation(self) -> float | None:
        """The law's yield deformation, or None for a one-sided law, whose free travel would be counted as plastic."""
        return None if self.law.active_side else self.law.yield_deformation

    @property
    def available_demands(self) -> tuple[str, ...]:
        """The demands that apply to this loop. The ductilities need a yield deformation."""
        return tuple(name for name in self.demands if self.yield_deformation or "ductility" not in name)


_DEVICE_PEAKS = "peak_device_deformation", "peak_device_force", "peak_device_ductility"
_DEVICE_DEMANDS = *_DEVICE_PEAKS, "device_cumulative_ductility", "device_energy"
_HINGE_PEAKS = "peak_hinge_rotation", "peak_hinge_moment", "peak_hinge_ductility"
_HINGE_DEMANDS = *_HINGE_PEAKS, "hinge_cumulative_ductility", "hinge_energy"


def subsystem_name(plane: BendingPlane) -> str:
    """Return the name of the frame or wall that a bending plane belongs to, or "members" for a single member."""
    return "members" if plane.name.startswith("member ") else plane.name.partition("/")[0]


class EdpChannels:
    """The channels and loops from which all of a structure's demands are computed.

    Attributes:
        layout: The rows of the structure's history.
        loops: The devices, then the hinges if they are recorded.
        labels: The labels along each dimension of the demands.
        weighted_sums: The channels.
    """

    def __init__(self, structure: Structure, details: Details) -> None:
        self._structure, self._mesh, self.layout = structure, structure.mesh, history_layout(structure, details)
        self.loops = list(self._loops("hinges" in details))
        shears = self._subsystem_shears() if "members" in details else {}
        self.labels: dict[str, list[str] | list[int]] = {
            "direction": [AXES[direction] for direction in structure.horizontals],
            "storey": list(range(1, len(structure.heights) + 1)),
            "floor": list(range(len(structure.heights) + 1)),
            "corner": list(range(1, len(structure.corners) + 1)),
            "device": [spring.name for spring in self._mesh.springs],
            "hinge": list(self._mesh.hinges) if "hinges" in details else [],
            "member": [plane.name for plane in self._mesh.planes] if self.layout.member_forces else [],
            "subsystem": list(shears),
        }
        self.weighted_sums = [*self._floor_channels(), *self._vertical_channels(), *self._loop_channels()]
        self.weighted_sums += [*self._member_utilisations(), *self._uplift_channels()]
        if "members" in details:
            self.weighted_sums += self._member_channels()
            for index, by_direction in enumerate(shears.values()):
                for direction, terms in enumerate(by_direction):
                    self.weighted_sums.append(EdpChannel("peak_subsystem_shear", (direction, index), terms))

    @cached_property
    def demands(self) -> set[str]:
        """The names of the demands that the structure has, except the residual ones."""
        of_loops = {name for loop in self.loops for name in loop.available_demands}
        return {channel.demand for channel in self.weighted_sums} | of_loops

    def parts(self, demand: str) -> list[str]:
        """Return the names of all the devices, hinges, members or subsystems over which a demand is indexed.

        The list is empty for a demand of the floors or of the whole building.
        """
        return [str(name) for name in self.labels.get(DEMANDS[demand].part or "", ())]

    def parts_with(self, demand: str) -> list[str]:
        """Return the names of the parts to which a demand applies.

        For example, a damper has no ductility, and a bidirectional bearing has no elongation.
        """
        indices = {channel.location[-1] for channel in self.weighted_sums if channel.demand == demand}
        indices |= {loop.location for loop in self.loops if demand in loop.available_demands}
        return [name for index, name in enumerate(self.parts(demand)) if index in indices]

    def shape(self, demand: str) -> tuple[int, ...]:
        return tuple(len(self.labels[dimension]) for dimension in DEMANDS[demand].dimensions)

    def _floor_channels(self) -> Iterator[EdpChannel]:
        """Yield the channels of the base shear, the isolation layer, and each floor's centre and corners."""
        structure = self._structure
        for direction in structure.horizontals:
            yield EdpChannel("peak_base_shear", (direction,), self._base_shear_terms(direction))
            if structure.isolated:
                slab = _terms(self.layout.displacement, structure.floor_motion(0, direction))
                yield EdpChannel("peak_isolator_displacement", (direction,), slab, from_gravity=True)
            for floor in range(len(structure.heights) + 1):
                yield from self._point_channels(self._mesh.nodes[floor].position[:2], "peak", direction, floor)
                for index, corner in enumerate(structure.corners):
                    yield from self._point_channels(corner, "peak_corner", direction, floor, index)

    def _point_channels(
        self, point: Point, prefix: str, direction: int, floor: int, *corner: int
    ) -> Iterator[EdpChannel]:
        """Yield the displacement, absolute acceleration and interstorey drift ratio at one point of a floor.

        `prefix` starts the names of the demands: "peak" at the centre of mass, or "peak_corner" at a corner. `corner`
        is that corner's index, and is omitted at the centre of mass.
        """
        structure, rows = self._structure, self.layout
        motion, location = structure.floor_motion(floor, direction, point), (direction, floor, *corner)
        yield EdpChannel(f"{prefix}_displacement", location, _terms(rows.displacement, motion), from_gravity=True)
        acceleration = _terms(rows.acceleration, motion) | self._ground_terms(direction)
        yield EdpChannel(f"{prefix}_acceleration", location, acceleration)
        if floor:
            drift = (motion - structure.floor_motion(floor - 1, direction, point)) / structure.heights[floor - 1]
            location = (direction, floor - 1, *corner)
            yield EdpChannel(f"{prefix}_drift", location, _terms(rows.displacement, drift), from_gravity=True)

    def _ground_terms(self, direction: int, weight: float = 1.0) -> Terms:
        """Return the term of the ground acceleration in a direction, or no term if that direction is not excited."""
        excited = self._structure.directions
        return {self.layout.ground[excited.index(direction)]: weight} if direction in excited else {}

    def _base_shear_terms(self, direction: int) -> Terms:
        """Return the terms of the base shear.

        If the reactions are not recorded, it is found from equilibrium with the inertia and damping forces.
        """
        if self.layout.reactions:
            return {self.layout.reactions[direction]: 1.0}
        structure, influence = self._structure, self._structure.influence(direction)
        # The damping coefficients between each mass and the ground. They are left out in an isolated building.
        to_ground = influence @ np.array(structure.damping) * (not structure.isolated)
        inertia = _terms(self.layout.acceleration, influence * structure.mass_vector)
        return inertia | self._ground_terms(direction, structure.total_mass) | _terms(self.layout.velocity, to_ground)

    def _vertical_channels(self) -> Iterator[EdpChannel]:
        """Yield the absolute vertical accelerations of the ground and of the floors' vertical masses."""
        if Z in self._structure.directions:
            yield EdpChannel("peak_vertical_acceleration", (0,), self._ground_terms(Z))
        for row, mass in zip(self.layout.acceleration, self._structure.masses, strict=True):
            floor = self._mesh.nodes[mass.node].floor
            if mass.dof == Z and floor:
                yield EdpChannel("peak_vertical_acceleration", (floor,), {row: 1.0} | self._ground_terms(Z))

    def _loops(self, with_hinges: bool) -> Iterator[RecordedLoop]:
        """Yield the loop of each device and then, if requested, of each hinge."""
        mesh = self._mesh
        parts = [(_DEVICE_DEMANDS, i, len(spring.directions), spring.law) for i, spring in enumerate(mesh.springs)]
        if with_hinges:
            parts += [(_HINGE_DEMANDS, i, 1, law) for i, law in enumerate(mesh.hinges.values())]
        start = 0
        for demands, location, size, law in parts:
            rows = slice(start, start := start + size)
            yield RecordedLoop(demands, location, self.layout.deformation[rows], self.layout.force[rows], law)

    def _loop_channels(self) -> Iterator[EdpChannel]:
        """Yield the hinges' plastic rotations and utilisations, and the one-sided demands of uniaxial devices."""
        for demands, location, (deformation, *second_axis), (force, *_), law in self.loops:
            if demands == _HINGE_DEMANDS:
                plastic = {deformation: 1, force: -1 / law.max_stiffness}
                yield (rotation := EdpChannel("peak_hinge_plastic_rotation", (location,), plastic))
                if capacity := self._mesh.rotation_capacities[location]:
                    yield rotation.divided_by(capacity, "peak_hinge_utilisation")
            elif not second_axis:
                yield EdpChannel("peak_device_elongation", (location,), {deformation: 1.0}, one_sided=True)
                yield EdpChannel("peak_device_shortening", (location,), {deformation: -1.0}, one_sided=True)
                if law.active_side and law.yield_deformation:
                    ductility = {deformation: law.active_side / law.yield_deformation}
                    yield EdpChannel("peak_device_ductility", (location,), ductility, one_sided=True)

    def _member_force_rows(self) -> Iterator[tuple[Member, int, list[int]]]:
        """Yield each member and the index of each plane, with the history's rows of its tension and two end moments.

        The row is -1 for a force that is not recorded.
        """
        rows = dict(zip(self.layout.recorded_forces, self.layout.member_forces, strict=True))
        planes = ((member, plane) for member in self._mesh.members for plane in range(len(member.planes)))
        for index, (member, plane) in enumerate(planes):
            yield member, plane, [rows.get(FORCES_PER_PLANE * index + force, -1) for force in range(FORCES_PER_PLANE)]

    def _member_channels(self) -> Iterator[EdpChannel]:
        """Yield the axial forces, end moments and end shears of each plane of each member."""
        for index, (member, plane, (tension, start, end)) in enumerate(self._member_force_rows()):
            location = (index,)
            yield EdpChannel("peak_member_tension", location, {tension: 1.0}, one_sided=True)
            yield EdpChannel("peak_member_compression", location, {tension: -1.0}, one_sided=True)
            yield from (EdpChannel("peak_member_moment", location, {moment: 1.0}) for moment in (start, end))
            yield from self._end_shears(member, plane, location, start, end)

    def _end_shears(self, member: Member, plane: int, location: Location, start: int, end: int) -> Iterator[EdpChannel]:
        """Yield the shear at each end of a member. `start` and `end` are the rows of its end moments."""
        length = self._mesh.clear_length(member)
        for side in 1, -1:
            from_load = side * member.load * length / 2 * (plane == 0)  # the distributed load acts in plane 0
            yield EdpChannel("peak_member_shear", location, {start: -1 / length, end: 1 / length}, from_load)

    def _member_utilisations(self) -> Iterator[EdpChannel]:
        """Yield the shear and axial utilisations of the members that have those capacities."""
        for index, (member, plane, (tension, start, end)) in enumerate(self._member_force_rows()):
            location, bending = (index,), member.planes[plane]
            if capacity := bending.shear_capacity:
                shears = self._end_shears(member, plane, location, start, end)
                yield from (shear.divided_by(capacity, "peak_shear_utilisation") for shear in shears)
            if bending.axial_range and self._mesh.carries_axial_force(member):
                for origin, limit in bending.axial_range.utilisation_limits():
                    excess = EdpChannel("peak_member_compression", location, {tension: -1.0}, -origin, one_sided=True)
                    yield excess.divided_by(limit - origin, "peak_axial_utilisation")

    def _uplift_channels(self) -> Iterator[EdpChannel]:
        """Yield the fraction of each bearing's gravity load that overturning removes."""
        structure, rows = self._structure, self.layout
        for bearings, displacement, acceleration in uplift_coefficients(structure):
            terms = _terms(rows.displacement, displacement) | _terms(rows.acceleration, acceleration)
            for direction in structure.directions:
                terms |= self._ground_terms(direction, float(acceleration @ structure.influence(direction)))
            yield from (EdpChannel("peak_uplift_utilisation", (index,), terms, one_sided=True) for index in bearings)

    def _subsystem_shears(self) -> dict[str, list[Terms]]:
        """Return the shear of each subsystem on floor 0, or on the ground below it, in each horizontal direction."""
        mesh = self._mesh
        shears: dict[str, list[Terms]] = defaultdict(lambda: [{} for _ in self._structure.horizontals])

        def add(name: str, nodes: tuple[int, int], row: int, on_start: Floats) -> None:
            """Add a row's force to the shear of the subsystem `name`, if `nodes` differ in their `_node_level`.

            `on_start` is the force vector on the first node, for a unit value of the row.
            """
            start_level, end_level = (self._node_level(node) for node in nodes)
            if start_level != end_level and np.any(on_start[:2]):
                for terms, weight in zip(shears[name], on_start.tolist(), strict=False):
                    terms[row] = weight if start_level < end_level else -weight

        for member, plane, (tension, start, end) in self._member_force_rows():
            name = subsystem_name(member.planes[plane])
            across = mesh.depth_axes(member)[plane] / mesh.clear_length(member)
            add(name, member.nodes, tension, mesh.axis(*member.nodes)[1] * (plane == 0))
            add(name, member.nodes, start, across)
            add(name, member.nodes, end, -across)
        for spring, loop in zip(mesh.springs, self.loops, strict=False):
            for row, direction in zip(loop.forces, spring.directions, strict=True):
                add(spring.subsystem, (spring.start, spring.end), row, np.array(direction))
        return shears

    def _node_level(self, index: int) -> int:
        """Return 0 for a node fixed to the ground, 1 for a node of floor 0, and 2 for any other node."""
        node = self._mesh.nodes[index]
        return 0 if node.floor is None and not node.free else 1 if node.floor == 0 else 2


def _terms(rows: range, weights: Floats) -> Terms:
    """Pair each row with its weight, leaving out the zero weights."""
    return {row: weight for row, weight in zip(rows, weights.tolist(), strict=True) if weight}


@lru_cache(maxsize=32)
def edp_channels(structure: Structure, details: Details = ()) -> EdpChannels:
    """Return the channels of a structure, from a cache."""
    return EdpChannels(structure, details)
