"""Nodes, members and springs given one by one, for what frames and walls cannot describe."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from quakesweep.arrays import Floats
from quakesweep.elements.axes import AXES, UNIT_AXES, X, Y, Z, as_vector
from quakesweep.elements.beam_column import BendingPlane, Member
from quakesweep.elements.spring import Capacity, Device, Spring
from quakesweep.errors import FieldError
from quakesweep.io.document import suggest
from quakesweep.io.schema import Length, Mass, Schema
from quakesweep.laws import AnyLaw
from quakesweep.structure.mesh_builder import MERGE_TOLERANCE, NEAR_MISS_DISTANCE, SUPPORT_DOFS, MeshBuilder
from quakesweep.structure.plan import Coordinate, PlanAngle
from quakesweep.structure.plane_frame import LineLoad, PointLoad
from quakesweep.structure.section import Section, Sections, require_section, section_error_context


class NodeInput(Schema):
    """An entry of a building's `nodes`."""

    at: Annotated[tuple[Coordinate, ...], Field(min_length=2, max_length=3)]
    support: Literal["fixed", "pinned"] | None = None
    diaphragm: bool | None = None  # whether it moves with a floor; by default it does if it is at a floor's level
    load: PointLoad = 0.0
    mass: Mass | None = None
    frame: str | None = None  # in a planar building, the frame that the node is a joint of

    def add_to_mesh(self, builder: MeshBuilder, name: str) -> int:
        """Add the node with its support, mass and load, and return its index. It may merge with an existing joint."""
        if len(self.at) != 2 + builder.is_3d:
            raise FieldError("give [x, y, z]" if builder.is_3d else "the building has no 'plan'. Give [x, z]", "at")
        position = np.array(self.at if builder.is_3d else (self.at[0], 0.0, self.at[1]))
        if self.frame is not None and builder.is_3d:
            raise FieldError("in a building with a 'plan', a node joins whatever is at its place. Remove it", "frame")
        floor, old_count = self._find_floor(builder.levels), len(builder.nodes)
        node = builder.joint(position, floor, f"node {name}", self.frame or "")
        if self.frame is not None and node >= old_count:  # a new node was made, so no joint was there
            raise FieldError(f"frame {self.frame} has no joint there. Its x counts from its first column line", "at")
        if self.support:
            builder.restrain(node, SUPPORT_DOFS[self.support])
        if self.mass:
            if floor is not None:
                raise FieldError(f"the node moves with floor {floor}. Count its mass in that floor's", "mass")
            builder.masses[node] = builder.masses.get(node, 0.0) + self.mass
        builder.add_load(node, self.load)
        return node

    def _find_floor(self, levels: Sequence[float]) -> int | None:
        """Return the floor that the node moves with horizontally, or None if it is independent of the floors."""
        if self.support:
            if self.diaphragm is False:
                raise FieldError("a support moves with floor 0. Remove one of the two", "diaphragm")
            return 0
        if self.diaphragm is False:
            return None
        distance, floor = min((abs(level - self.at[-1]), floor) for floor, level in enumerate(levels))
        if distance < MERGE_TOLERANCE:
            return floor
        if self.diaphragm or distance < 2 * NEAR_MISS_DISTANCE:
            message = f"it misses floor {floor}, at {levels[floor]:g} m. Put it there, or give 'diaphragm: false'"
            raise FieldError(message, "at")
        return None


def require_nodes(nodes: Mapping[str, object], names: tuple[str, str], *keys: str | int) -> None:
    """Raise FieldError, under these keys, if one of the names is not among the nodes."""
    for name in names:
        if name not in nodes:
            remedy = suggest(name, nodes) if nodes else "Add it under the building's 'nodes'"
            raise FieldError(f"there is no node '{name}'. {remedy}", *keys)


def axis_between(builder: MeshBuilder, ends: tuple[int, int]) -> tuple[float, Floats]:
    """Return the distance between two nodes and the unit vector along it. Raise FieldError if they coincide."""
    if np.allclose(builder.nodes[ends[0]].position, builder.nodes[ends[1]].position, rtol=0, atol=MERGE_TOLERANCE):
        raise FieldError("its two nodes are at one place. Check their positions")
    return builder.geometry.axis(*ends)


class MemberInput(Schema):
    """An entry of a building's `members`: a beam, column or strut between two named nodes."""

    nodes: tuple[str, str]
    section: str
    across: str | None = None  # the section about its other axis
    roll: PlanAngle | None = None  # about the axis from the first node to the second
    pinned: tuple[Literal["start", "end"], ...] = ()
    load: LineLoad = 0.0
    compression: PointLoad | None = None  # axial load under gravity, for a hinge whose strength depends on it

    def add_to_mesh(self, builder: MeshBuilder, name: str, ends: tuple[int, int], sections: Sections) -> None:
        """Add the member between the nodes with the indices `ends`. In 3D, it bends about both axes of its section."""
        with FieldError.under("members", name):
            length, along = axis_between(builder, ends)
            self._check(builder.is_3d, along, sections)
        section = sections[self.section]
        planes = [self._bending(f"member {name}", self.section, section, length)]
        if builder.is_3d:
            across = sections[self.across] if self.across else section.rotated
            assert across
            planes.append(self._bending(f"member {name}/across", self.across or self.section, across, length))
        top = as_vector(self._depth_axis(along))
        member = Member(ends, top, section.axial_rigidity, tuple(planes), section.torsional_rigidity, load=self.load)
        builder.add_member(member)

    def _check(self, is_3d: bool, along: Floats, sections: Sections) -> None:
        """Raise FieldError if the keys do not suit the sections, the building or the member's axis `along`."""
        needs_load = False
        for key in ("section", "across"):
            if (name := getattr(self, key)) is not None:
                require_section(sections, name, key)
                needs_load |= sections[name].needs_axial_load
        if needs_load and self.compression is None:
            raise FieldError("its hinge depends on its axial load. Give that, under gravity, as 'compression'")
        if not needs_load and self.compression is not None:
            message = "it is not a load, and only sets the strength of a hinge that depends on axial load. Remove it"
            raise FieldError(message, "compression")
        if is_3d and not self.across and not sections[self.section].rotated:
            raise FieldError("its section does not define the other axis. Name a section for that axis in 'across'")
        if not is_3d and (self.across or self.roll is not None):
            raise FieldError("the building has no 'plan', so members bend in one plane. Remove 'across' and 'roll'")
        if not is_3d and (along[X] < 0 or along[Z] == -1):
            raise FieldError("list its nodes from left to right, or upwards, which sets the sign of moments", "nodes")
        if self.load and (along[Z] or self.roll):
            raise FieldError("only a level member with no 'roll' takes a load. Put it on the nodes", "load")

    def _bending(self, name: str, section_name: str, section: Section, length: float) -> BendingPlane:
        """Return one bending plane of the member, with no hinge at a pinned end."""
        with section_error_context(section_name):
            plane = section.bending(name, length, self.compression or 0.0)
        pinned = "start" in self.pinned, "end" in self.pinned
        first, second = (None if pin else hinge for pin, hinge in zip(pinned, plane.hinges, strict=True))
        return replace(plane, hinges=(first, second), pinned=pinned)

    def _depth_axis(self, along: Floats) -> Floats:
        """Return the unit vector along the depth of the section.

        Before any roll, the depth is in the vertical plane through the member, or along x in a column.
        """
        top = UNIT_AXES[Z] - along[Z] * along if np.hypot(along[X], along[Y]) > 1e-9 else -np.array(UNIT_AXES[X])
        top, roll = top / np.linalg.norm(top), self.roll or 0.0
        return np.asarray(np.cos(roll) * top + np.sin(roll) * np.cross(along, top))


class SpringInput(Schema):
    """An entry of a building's `springs`: a law that acts between two named nodes."""

    nodes: tuple[str, str]
    law: AnyLaw
    direction: Literal["x", "y", "z"] | None = None  # by default, from node to node
    deformation_capacity: Length | None = None

    def add_to_mesh(self, builder: MeshBuilder, name: str, ends: tuple[int, int]) -> None:
        """Add the spring between the nodes with the indices `ends`, along `direction` or else from node to node."""
        if ends[0] == ends[1]:
            raise FieldError("its two nodes are one joint. Move one, or free it with 'diaphragm: false'", "nodes")
        if self.direction == "y" and not builder.is_3d:
            raise FieldError("the building has no 'plan', so it has no y. Use x or z", "direction")
        axis = UNIT_AXES[AXES.index(self.direction)] if self.direction else as_vector(axis_between(builder, ends)[1])
        add_spring_between(builder, self.device().spring(f"spring {name}", "springs", ends, axis))

    def device(self) -> Device:
        return Device(self.law, Capacity.from_deformation("spring", self.deformation_capacity))


def add_spring_between(builder: MeshBuilder, spring: Spring) -> None:
    """Add a spring between nodes that the user chose. Raise FieldError if they can never move apart."""
    floor, other_floor = (builder.nodes[end].floor for end in (spring.start, spring.end))
    on_supports = all(Z in builder.restrained.get(end, ()) for end in (spring.start, spring.end))
    if floor is not None and floor == other_floor and (on_supports or abs(spring.directions[0][Z]) < MERGE_TOLERANCE):
        raise FieldError(f"{spring.name} can never deform, since both its nodes move with floor {floor}. Check them")
    builder.springs.append(spring)
