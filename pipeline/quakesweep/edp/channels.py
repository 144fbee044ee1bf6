"""Each demand, as sums of a structure's signals."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import DEMANDS
from quakesweep.edp.signals import Details, layout
from quakesweep.elements.axes import AXES, Point, Z
from quakesweep.elements.beam_column import Bending, Member
from quakesweep.laws.base import Law
from quakesweep.structure.matrices import FORCES_PER_PLANE
from quakesweep.structure.model import Structure
from quakesweep.structure.overturning import uplifts

Terms = dict[int, float]  # a weight for each row of a history
Place = tuple[int, ...]


class Channel(NamedTuple):
    """Its peak goes to one place of a demand. Where channels share a place, the largest counts."""

    demand: str
    place: Place
    terms: Terms
    constant: float = 0.0
    one_sided: bool = False  # only positive values count
    from_gravity: bool = False  # measured from its value under gravity

    def over(self, capacity: float, demand: str) -> "Channel":
        terms = {row: weight / capacity for row, weight in self.terms.items()}
        return self._replace(demand=demand, terms=terms, constant=self.constant / capacity)


class Loop(NamedTuple):
    """A device or hinge, whose force is followed against its deformation."""

    demands: tuple[str, ...]  # its peak deformation, force and ductility, its cumulative ductility and its energy
    place: int
    deformations: range  # rows of a history: two for a bearing in plan
    forces: range
    law: Law

    @property
    def yielding(self) -> float | None:
        """None for a law that acts on one side, whose free travel would pass for plastic deformation."""
        return None if self.law.only_side else self.law.yield_deformation

    @property
    def given(self) -> tuple[str, ...]:
        return tuple(name for name in self.demands if self.yielding or "ductility" not in name)


_OF_A_DEVICE = tuple(
    name.format("device")
    for name in ("peak_{}_deformation", "peak_{}_force", "peak_{}_ductility", "{}_cumulative_ductility", "{}_energy")
)
_OF_A_HINGE = (
    "peak_hinge_rotation",
    "peak_hinge_moment",
    *(name.replace("device", "hinge") for name in _OF_A_DEVICE[2:]),
)


def subsystem(plane: Bending) -> str:
    """A frame, a wall, or all the single members."""
    return "members" if plane.name.startswith("member ") else plane.name.partition("/")[0]


class Channels:
    def __init__(self, structure: Structure, details: Details) -> None:
        self._structure, self._skeleton, self.layout = structure, structure.mesh, layout(structure, details)
        self.loops = list(self._loops("hinges" in details))
        shears = self._base_shears() if "members" in details else {}
        self.labels: dict[str, list[str] | list[int]] = {
            "direction": [AXES[direction] for direction in structure.horizontals],
            "storey": list(range(1, len(structure.heights) + 1)),
            "floor": list(range(len(structure.heights) + 1)),
            "corner": list(range(1, len(structure.corners) + 1)),
            "device": [spring.name for spring in self._skeleton.springs],
            "hinge": list(self._skeleton.hinges) if "hinges" in details else [],
            "member": [plane.name for plane in self._skeleton.planes] if self.layout.member_forces else [],
            "subsystem": list(shears),
        }
        self.sums = [*self._of_floors(), *self._of_joints(), *self._of_loops()]
        self.sums += [*self._member_utilisations(), *self._uplifts()]
        if "members" in details:
            self.sums += self._of_members()
            for index, by_direction in enumerate(shears.values()):
                self.sums += [Channel("peak_subsystem_shear", (d, index), t) for d, t in enumerate(by_direction)]

    @cached_property
    def demands(self) -> set[str]:
        """Those that the structure has, residuals apart."""
        return {channel.demand for channel in self.sums} | {name for loop in self.loops for name in loop.given}

    def parts(self, demand: str) -> list[str]:
        return [str(name) for name in self.labels.get(DEMANDS[demand].part or "", ())]

    def parts_with(self, demand: str) -> list[str]:
        """A damper has no ductility, and a bearing in plan no elongation."""
        places = {channel.place[-1] for channel in self.sums if channel.demand == demand}
        places |= {loop.place for loop in self.loops if demand in loop.given}
        return [name for place, name in enumerate(self.parts(demand)) if place in places]

    def shape(self, demand: str) -> tuple[int, ...]:
        return tuple(len(self.labels[dimension]) for dimension in DEMANDS[demand].dimensions)

    def _of_floors(self) -> Iterator[Channel]:
        structure = self._structure
        for direction in structure.horizontals:
            yield Channel("peak_base_shear", (direction,), self._base_shear(direction))
            if structure.isolated:
                slab = _terms(self.layout.displacement, structure.floor_motion(0, direction))
                yield Channel("peak_isolator_displacement", (direction,), slab, from_gravity=True)
            for floor in range(len(structure.heights) + 1):
                yield from self._at(self._skeleton.nodes[floor].position[:2], "peak", direction, floor)
                for index, corner in enumerate(structure.corners):
                    yield from self._at(corner, "peak_corner", direction, floor, index)

    def _at(self, point: Point, prefix: str, direction: int, floor: int, *corner: int) -> Iterator[Channel]:
        structure, rows = self._structure, self.layout
        motion, place = structure.floor_motion(floor, direction, point), (direction, floor, *corner)
        yield Channel(f"{prefix}_displacement", place, _terms(rows.displacement, motion), from_gravity=True)
        yield Channel(f"{prefix}_acceleration", place, _terms(rows.acceleration, motion) | self._ground(direction))
        if floor:
            drift = (motion - structure.floor_motion(floor - 1, direction, point)) / structure.heights[floor - 1]
            place = (direction, floor - 1, *corner)
            yield Channel(f"{prefix}_drift", place, _terms(rows.displacement, drift), from_gravity=True)

    def _ground(self, direction: int, weight: float = 1.0) -> Terms:
        shaken = self._structure.directions
        return {self.layout.ground[shaken.index(direction)]: weight} if direction in shaken else {}

    def _base_shear(self, direction: int) -> Terms:
        """Where reactions are not recorded, the restoring forces balance the inertia and the damping."""
        if self.layout.reactions:
            return {self.layout.reactions[direction]: 1.0}
        structure, influence = self._structure, self._structure.influence(direction)
        to_ground = influence @ np.array(structure.damping) * (not structure.isolated)
        inertia = _terms(self.layout.acceleration, influence * structure.mass_sizes)
        return inertia | self._ground(direction, structure.total_mass) | _terms(self.layout.velocity, to_ground)

    def _of_joints(self) -> Iterator[Channel]:
        if Z in self._structure.directions:
            yield Channel("peak_vertical_acceleration", (0,), self._ground(Z))
        for row, mass in zip(self.layout.acceleration, self._structure.masses, strict=True):
            floor = self._skeleton.nodes[mass.node].floor
            if mass.dof == Z and floor:
                yield Channel("peak_vertical_acceleration", (floor,), {row: 1.0} | self._ground(Z))

    def _loops(self, with_hinges: bool) -> Iterator[Loop]:
        parts = [(_OF_A_DEVICE, i, len(each.directions), each.law) for i, each in enumerate(self._skeleton.springs)]
        if with_hinges:
            parts += [(_OF_A_HINGE, i, 1, law) for i, law in enumerate(self._skeleton.hinges.values())]
        start = 0
        for demands, place, size, law in parts:
            rows = slice(start, start := start + size)
            yield Loop(demands, place, self.layout.deformation[rows], self.layout.force[rows], law)

    def _of_loops(self) -> Iterator[Channel]:
        for demands, place, (deformation, *second), (force, *_), law in self.loops:
            if demands == _OF_A_HINGE:
                plastic = {deformation: 1, force: -1 / law.steepest_slope}
                yield (rotation := Channel("peak_hinge_plastic_rotation", (place,), plastic))
                if capacity := self._skeleton.rotation_capacities[place]:
                    yield rotation.over(capacity, "peak_hinge_utilisation")
            elif not second:
                yield Channel("peak_device_elongation", (place,), {deformation: 1.0}, one_sided=True)
                yield Channel("peak_device_shortening", (place,), {deformation: -1.0}, one_sided=True)
                if law.only_side and law.yield_deformation:
                    ductility = {deformation: law.only_side / law.yield_deformation}
                    yield Channel("peak_device_ductility", (place,), ductility, one_sided=True)

    def _planes(self) -> Iterator[tuple[Member, int, list[int]]]:
        """Each plane of each member, with the rows of its tension and end moments. A force not followed has -1."""
        rows = dict(zip(self.layout.followed_forces, self.layout.member_forces, strict=True))
        planes = ((member, plane) for member in self._skeleton.members for plane in range(len(member.planes)))
        for index, (member, plane) in enumerate(planes):
            yield member, plane, [rows.get(FORCES_PER_PLANE * index + each, -1) for each in range(FORCES_PER_PLANE)]

    def _of_members(self) -> Iterator[Channel]:
        for index, (member, plane, (tension, start, end)) in enumerate(self._planes()):
            place = (index,)
            yield Channel("peak_member_tension", place, {tension: 1.0}, one_sided=True)
            yield Channel("peak_member_compression", place, {tension: -1.0}, one_sided=True)
            yield from (Channel("peak_member_moment", place, {moment: 1.0}) for moment in (start, end))
            yield from self._end_shears(member, plane, place, start, end)

    def _end_shears(self, member: Member, plane: int, place: Place, start: int, end: int) -> Iterator[Channel]:
        length = self._skeleton.clear_length(member)
        for side in 1, -1:
            from_load = side * member.load * length / 2 * (plane == 0)
            yield Channel("peak_member_shear", place, {start: -1 / length, end: 1 / length}, from_load)

    def _member_utilisations(self) -> Iterator[Channel]:
        for index, (member, plane, (tension, start, end)) in enumerate(self._planes()):
            place, bending = (index,), member.planes[plane]
            if capacity := bending.shear_capacity:
                shears = self._end_shears(member, plane, place, start, end)
                yield from (shear.over(capacity, "peak_shear_utilisation") for shear in shears)
            if bending.axial_range and self._skeleton.can_stretch(member):
                for origin, limit in bending.axial_range.sides():
                    compression = Channel("peak_member_compression", place, {tension: -1.0}, -origin, one_sided=True)
                    yield compression.over(limit - origin, "peak_axial_utilisation")

    def _uplifts(self) -> Iterator[Channel]:
        structure, rows = self._structure, self.layout
        for bearings, displacement, acceleration in uplifts(structure):
            terms = _terms(rows.displacement, displacement) | _terms(rows.acceleration, acceleration)
            for direction in structure.directions:
                terms |= self._ground(direction, float(acceleration @ structure.influence(direction)))
            yield from (Channel("peak_uplift_utilisation", (each,), terms, one_sided=True) for each in bearings)

    def _base_shears(self) -> dict[str, list[Terms]]:
        """What each subsystem puts on floor 0, or on the ground under it, in each horizontal direction."""
        mesh = self._skeleton
        shears: dict[str, list[Terms]] = defaultdict(lambda: [{} for _ in self._structure.horizontals])

        def add(name: str, nodes: tuple[int, int], row: int, on_start: Floats) -> None:
            start, end = (self._tier(node) for node in nodes)
            if start != end and np.any(on_start[:2]):
                for terms, weight in zip(shears[name], on_start.tolist(), strict=False):
                    terms[row] = weight if start < end else -weight

        for member, plane, (tension, start, end) in self._planes():
            name, across = subsystem(member.planes[plane]), mesh.tops(member)[plane] / mesh.clear_length(member)
            add(name, member.nodes, tension, mesh.axis(*member.nodes)[1] * (plane == 0))
            add(name, member.nodes, start, across)
            add(name, member.nodes, end, -across)
        for spring, loop in zip(mesh.springs, self.loops, strict=False):
            for row, direction in zip(loop.forces, spring.directions, strict=True):
                add(spring.subsystem, (spring.start, spring.end), row, np.array(direction))
        return shears

    def _tier(self, index: int) -> int:
        """The ground, floor 0, or above."""
        node = self._skeleton.nodes[index]
        return 0 if node.floor is None and not node.free else 1 if node.floor == 0 else 2


def _terms(rows: range, weights: Floats) -> Terms:
    return {row: weight for row, weight in zip(rows, weights.tolist(), strict=True) if weight}


@lru_cache(maxsize=32)
def channels(structure: Structure, details: Details = ()) -> Channels:
    return Channels(structure, details)
