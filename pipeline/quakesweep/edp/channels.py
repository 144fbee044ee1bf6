"""Each demand, as sums of a structure's signals."""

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
Location = tuple[int, ...]


class EdpChannel(NamedTuple):
    """Its peak goes to one place of a demand. Where channels share a place, the largest counts."""

    demand: str
    location: Location
    terms: Terms
    constant: float = 0.0
    one_sided: bool = False  # only positive values count
    from_gravity: bool = False  # measured from its value under gravity

    def divided_by(self, capacity: float, demand: str) -> "EdpChannel":
        terms = {row: weight / capacity for row, weight in self.terms.items()}
        return self._replace(demand=demand, terms=terms, constant=self.constant / capacity)


class RecordedLoop(NamedTuple):
    """A device or hinge, whose force is followed against its deformation."""

    demands: tuple[str, ...]  # its peak deformation, force and ductility, its cumulative ductility and its energy
    location: int
    deformations: range  # rows of a history: two for a bearing in plan
    forces: range
    law: Law

    @property
    def yield_deformation(self) -> float | None:
        """None for a law that acts on one side, whose free travel would pass for plastic deformation."""
        return None if self.law.active_side else self.law.yield_deformation

    @property
    def available_demands(self) -> tuple[str, ...]:
        return tuple(name for name in self.demands if self.yield_deformation or "ductility" not in name)


_DEVICE_DEMANDS = tuple(
    name.format("device")
    for name in ("peak_{}_deformation", "peak_{}_force", "peak_{}_ductility", "{}_cumulative_ductility", "{}_energy")
)
_HINGE_DEMANDS = (
    "peak_hinge_rotation",
    "peak_hinge_moment",
    *(name.replace("device", "hinge") for name in _DEVICE_DEMANDS[2:]),
)


def subsystem_name(plane: BendingPlane) -> str:
    """A frame, a wall, or all the single members."""
    return "members" if plane.name.startswith("member ") else plane.name.partition("/")[0]


class EdpChannels:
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
                self.weighted_sums += [
                    EdpChannel("peak_subsystem_shear", (d, index), t) for d, t in enumerate(by_direction)
                ]

    @cached_property
    def demands(self) -> set[str]:
        """Those that the structure has, residuals apart."""
        return {channel.demand for channel in self.weighted_sums} | {
            name for loop in self.loops for name in loop.available_demands
        }

    def parts(self, demand: str) -> list[str]:
        return [str(name) for name in self.labels.get(DEMANDS[demand].part or "", ())]

    def parts_with(self, demand: str) -> list[str]:
        """A damper has no ductility, and a bearing in plan no elongation."""
        places = {channel.location[-1] for channel in self.weighted_sums if channel.demand == demand}
        places |= {loop.location for loop in self.loops if demand in loop.available_demands}
        return [name for place, name in enumerate(self.parts(demand)) if place in places]

    def shape(self, demand: str) -> tuple[int, ...]:
        return tuple(len(self.labels[dimension]) for dimension in DEMANDS[demand].dimensions)

    def _floor_channels(self) -> Iterator[EdpChannel]:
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
        structure, rows = self._structure, self.layout
        motion, place = structure.floor_motion(floor, direction, point), (direction, floor, *corner)
        yield EdpChannel(f"{prefix}_displacement", place, _terms(rows.displacement, motion), from_gravity=True)
        yield EdpChannel(
            f"{prefix}_acceleration", place, _terms(rows.acceleration, motion) | self._ground_terms(direction)
        )
        if floor:
            drift = (motion - structure.floor_motion(floor - 1, direction, point)) / structure.heights[floor - 1]
            place = (direction, floor - 1, *corner)
            yield EdpChannel(f"{prefix}_drift", place, _terms(rows.displacement, drift), from_gravity=True)

    def _ground_terms(self, direction: int, weight: float = 1.0) -> Terms:
        shaken = self._structure.directions
        return {self.layout.ground[shaken.index(direction)]: weight} if direction in shaken else {}

    def _base_shear_terms(self, direction: int) -> Terms:
        """Where reactions are not recorded, the restoring forces balance the inertia and the damping."""
        if self.layout.reactions:
            return {self.layout.reactions[direction]: 1.0}
        structure, influence = self._structure, self._structure.influence(direction)
        to_ground = influence @ np.array(structure.damping) * (not structure.isolated)
        inertia = _terms(self.layout.acceleration, influence * structure.mass_vector)
        return inertia | self._ground_terms(direction, structure.total_mass) | _terms(self.layout.velocity, to_ground)

    def _vertical_channels(self) -> Iterator[EdpChannel]:
        if Z in self._structure.directions:
            yield EdpChannel("peak_vertical_acceleration", (0,), self._ground_terms(Z))
        for row, mass in zip(self.layout.acceleration, self._structure.masses, strict=True):
            floor = self._mesh.nodes[mass.node].floor
            if mass.dof == Z and floor:
                yield EdpChannel("peak_vertical_acceleration", (floor,), {row: 1.0} | self._ground_terms(Z))

    def _loops(self, with_hinges: bool) -> Iterator[RecordedLoop]:
        parts = [(_DEVICE_DEMANDS, i, len(each.directions), each.law) for i, each in enumerate(self._mesh.springs)]
        if with_hinges:
            parts += [(_HINGE_DEMANDS, i, 1, law) for i, law in enumerate(self._mesh.hinges.values())]
        start = 0
        for demands, place, size, law in parts:
            rows = slice(start, start := start + size)
            yield RecordedLoop(demands, place, self.layout.deformation[rows], self.layout.force[rows], law)

    def _loop_channels(self) -> Iterator[EdpChannel]:
        for demands, place, (deformation, *second), (force, *_), law in self.loops:
            if demands == _HINGE_DEMANDS:
                plastic = {deformation: 1, force: -1 / law.max_stiffness}
                yield (rotation := EdpChannel("peak_hinge_plastic_rotation", (place,), plastic))
                if capacity := self._mesh.rotation_capacities[place]:
                    yield rotation.divided_by(capacity, "peak_hinge_utilisation")
            elif not second:
                yield EdpChannel("peak_device_elongation", (place,), {deformation: 1.0}, one_sided=True)
                yield EdpChannel("peak_device_shortening", (place,), {deformation: -1.0}, one_sided=True)
                if law.active_side and law.yield_deformation:
                    ductility = {deformation: law.active_side / law.yield_deformation}
                    yield EdpChannel("peak_device_ductility", (place,), ductility, one_sided=True)

    def _member_force_rows(self) -> Iterator[tuple[Member, int, list[int]]]:
        """Each plane of each member, with the rows of its tension and end moments. A force not followed has -1."""
        rows = dict(zip(self.layout.recorded_forces, self.layout.member_forces, strict=True))
        planes = ((member, plane) for member in self._mesh.members for plane in range(len(member.planes)))
        for index, (member, plane) in enumerate(planes):
            yield member, plane, [rows.get(FORCES_PER_PLANE * index + each, -1) for each in range(FORCES_PER_PLANE)]

    def _member_channels(self) -> Iterator[EdpChannel]:
        for index, (member, plane, (tension, start, end)) in enumerate(self._member_force_rows()):
            place = (index,)
            yield EdpChannel("peak_member_tension", place, {tension: 1.0}, one_sided=True)
            yield EdpChannel("peak_member_compression", place, {tension: -1.0}, one_sided=True)
            yield from (EdpChannel("peak_member_moment", place, {moment: 1.0}) for moment in (start, end))
            yield from self._end_shears(member, plane, place, start, end)

    def _end_shears(self, member: Member, plane: int, place: Location, start: int, end: int) -> Iterator[EdpChannel]:
        length = self._mesh.clear_length(member)
        for side in 1, -1:
            from_load = side * member.load * length / 2 * (plane == 0)
            yield EdpChannel("peak_member_shear", place, {start: -1 / length, end: 1 / length}, from_load)

    def _member_utilisations(self) -> Iterator[EdpChannel]:
        for index, (member, plane, (tension, start, end)) in enumerate(self._member_force_rows()):
            place, bending = (index,), member.planes[plane]
            if capacity := bending.shear_capacity:
                shears = self._end_shears(member, plane, place, start, end)
                yield from (shear.divided_by(capacity, "peak_shear_utilisation") for shear in shears)
            if bending.axial_range and self._mesh.carries_axial_force(member):
                for origin, limit in bending.axial_range.utilisation_limits():
                    compression = EdpChannel("peak_member_compression", place, {tension: -1.0}, -origin, one_sided=True)
                    yield compression.divided_by(limit - origin, "peak_axial_utilisation")

    def _uplift_channels(self) -> Iterator[EdpChannel]:
        structure, rows = self._structure, self.layout
        for bearings, displacement, acceleration in uplift_coefficients(structure):
            terms = _terms(rows.displacement, displacement) | _terms(rows.acceleration, acceleration)
            for direction in structure.directions:
                terms |= self._ground_terms(direction, float(acceleration @ structure.influence(direction)))
            yield from (EdpChannel("peak_uplift_utilisation", (each,), terms, one_sided=True) for each in bearings)

    def _subsystem_shears(self) -> dict[str, list[Terms]]:
        """What each subsystem puts on floor 0, or on the ground under it, in each horizontal direction."""
        mesh = self._mesh
        shears: dict[str, list[Terms]] = defaultdict(lambda: [{} for _ in self._structure.horizontals])

        def add(name: str, nodes: tuple[int, int], row: int, on_start: Floats) -> None:
            start, end = (self._node_level(node) for node in nodes)
            if start != end and np.any(on_start[:2]):
                for terms, weight in zip(shears[name], on_start.tolist(), strict=False):
                    terms[row] = weight if start < end else -weight

        for member, plane, (tension, start, end) in self._member_force_rows():
            name, across = (
                subsystem_name(member.planes[plane]),
                mesh.depth_axes(member)[plane] / mesh.clear_length(member),
            )
            add(name, member.nodes, tension, mesh.axis(*member.nodes)[1] * (plane == 0))
            add(name, member.nodes, start, across)
            add(name, member.nodes, end, -across)
        for spring, loop in zip(mesh.springs, self.loops, strict=False):
            for row, direction in zip(loop.forces, spring.directions, strict=True):
                add(spring.subsystem, (spring.start, spring.end), row, np.array(direction))
        return shears

    def _node_level(self, index: int) -> int:
        """The ground, floor 0, or above."""
        node = self._mesh.nodes[index]
        return 0 if node.floor is None and not node.free else 1 if node.floor == 0 else 2


def _terms(rows: range, weights: Floats) -> Terms:
    return {row: weight for row, weight in zip(rows, weights.tolist(), strict=True) if weight}


@lru_cache(maxsize=32)
def edp_channels(structure: Structure, details: Details = ()) -> EdpChannels:
    return EdpChannels(structure, details)
