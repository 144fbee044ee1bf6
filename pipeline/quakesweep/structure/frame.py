"""Frames, walls and single members, tied by floors that are rigid in their plane.

With a `plan` they are placed in it. With none they stand side by side in one plane.
"""

from collections.abc import Sequence
from typing import Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Z, as_vector
from quakesweep.elements.spring import Spring
from quakesweep.errors import FieldError, FieldErrorCollector
from quakesweep.io.document import suggest
from quakesweep.io.schema import Fraction, Length, Schema
from quakesweep.structure.custom_parts import (
    MemberInput,
    NodeInput,
    SpringInput,
    add_spring_between,
    axis_between,
    require_nodes,
)
from quakesweep.structure.damping import RayleighDamping
from quakesweep.structure.frame_builder import FrameBuilder
from quakesweep.structure.mesh_builder import MERGE_TOLERANCE, MeshBuilder
from quakesweep.structure.plan import Plan, PlanPoint, direction_vector
from quakesweep.structure.plane_frame import GridName, PlaneFrame
from quakesweep.structure.section import Section, require_section
from quakesweep.structure.storeys import Bracing, Slab, Storey, Superstructure
from quakesweep.structure.wall import Wall
from quakesweep.units import GRAVITY


class FrameStorey(Storey):
    mass_centre: PlanPoint | None = None
    radius_of_gyration: Length | None = None


class Frame(Superstructure[FrameStorey]):
    kind: Literal["frame"] = "frame"
    plan: Plan | None = None
    sections: dict[str, Section] = Field(default_factory=dict)
    frames: dict[str, PlaneFrame] = Field(default_factory=dict)
    walls: dict[str, Wall] = Field(default_factory=dict)
    nodes: dict[str, NodeInput] = Field(default_factory=dict)
    members: dict[str, MemberInput] = Field(default_factory=dict)
    springs: dict[str, SpringInput] = Field(default_factory=dict)
    rigid_joints: Fraction = 1.0

    @model_validator(mode="after")
    def _check_frame(self) -> Self:
        if not (self.frames or self.walls or self.members or self.springs):
            raise FieldError("nothing holds the floors. Add 'frames', 'walls', or 'nodes' with 'members'")
        with FieldErrorCollector() as field_errors:
            for index, storey in enumerate(self.storeys):
                with field_errors.under("storeys", index):
                    self._check_placement(storey, "mass_centre", "radius_of_gyration", needed=False)
                    if self.plan and (storey.radius_of_gyration or 0.0) > self.plan.diagonal / 2:
                        raise FieldError(
                            "no mass within the plan is spread so far. Check its unit", "radius_of_gyration"
                        )
            for name, plane in self.frames.items():
                self._check_plane_frame(name, plane, field_errors)
            for name, wall in self.walls.items():
                with field_errors.under("walls", name):
                    self._check_placement(wall, "centre", "direction")
                    wall.check(self.sections, len(self.storeys))
            self._check_nodes(field_errors)
            self._check_names(field_errors)
            with field_errors.under("damping"):
                self._check_damping()
        return self

    def _check_names(self, field_errors: FieldErrorCollector) -> None:
        for block in ("frames", "walls", "nodes", "members", "springs"):
            for name in getattr(self, block):
                with field_errors.under(block, name):
                    if "/" in name:
                        raise FieldError("'/' separates the fields of a part's name. Rename it")

    def _check_damping(self) -> None:
        damping = self.damping
        if self.plan and isinstance(damping, RayleighDamping) and not (damping.modes or damping.periods):
            raise FieldError(
                "with a 'plan', the first two modes have nearly one period, and meeting the ratio there would "
                "overdamp the higher ones. Give 'periods' or 'modes'"
            )

    def _check_placement(self, block: Schema, point: str, other: str, needed: bool = True) -> None:
        for key in (point, other):
            if getattr(block, key) is not None and not self.plan:
                raise FieldError("this applies to a building in three dimensions. Add a 'plan', or remove it", key)
            if getattr(block, key) is None and self.plan and needed:
                raise FieldError(f"'{key}' is missing, and a building with a 'plan' needs it. Add it")
        if self.plan and getattr(block, point):
            self.plan.require_inside(getattr(block, point), point)

    def _check_plane_frame(self, name: str, plane: PlaneFrame, field_errors: FieldErrorCollector) -> None:
        with field_errors.under("frames", name):
            self._check_placement(plane, "start", "direction")
            if self.plan and plane.start:
                self.plan.require_inside(
                    plane.start + sum(plane.bays) * direction_vector(plane.direction or 0.0)[:2], "bays"
                )
        for grid in get_args(GridName):
            with field_errors.under("frames", name):
                for storey, row in enumerate(plane.grid(grid, len(self.storeys))):
                    for entry in row:
                        if isinstance(entry, str):
                            require_section(self.sections, entry, grid, storey)

    def _check_nodes(self, field_errors: FieldErrorCollector) -> None:
        for block in "members", "springs":
            for name, part in getattr(self, block).items():
                with field_errors.under(block, name, "nodes"):
                    require_nodes(self.nodes, part.nodes)
        for name, node in self.nodes.items():
            with field_errors.under("nodes", name, "frame"):
                if node.frame is not None and node.frame not in self.frames:
                    raise FieldError(f"there is no frame '{node.frame}'. {suggest(node.frame, self.frames)}")

    @property
    def floor_plan(self) -> Plan | None:
        return self.plan

    @property
    def mass(self) -> float:
        return super().mass + sum(node.mass or 0.0 for node in self.nodes.values())

    def slabs(self) -> list[Slab]:
        if not (plan := self.plan):
            return super().slabs()
        centres = ((storey.mass_centre or plan.centroid) + plan.accidental_offset for storey in self.storeys)
        return [
            Slab(storey.mass, (float(x), float(y)), storey.radius_of_gyration or plan.radius_of_gyration)
            for storey, (x, y) in zip(self.storeys, centres, strict=True)
        ]

    def floor_loads(self) -> list[float]:
        """A floor's weight leans on the building, also where its parts carry only some of it."""
        storeys = len(self.storeys)
        listed, weights = np.zeros(storeys), np.array(super().floor_loads())
        for plane in self.frames.values():
            listed += np.sum(plane.column_loads(storeys), axis=1)
        for wall in self.walls.values():
            listed += wall.floor_loads(storeys)
        for node in self.nodes.values():
            listed += node.load * self._floor_fractions(node)
            weights += (node.mass or 0.0) * GRAVITY * self._floor_fractions(node)
        for member in self.members.values():
            start, end = (self.nodes[name] for name in member.nodes)
            if len(start.at) == len(end.at):
                listed += member.load * np.linalg.norm(np.subtract(end.at, start.at)) * self._floor_fractions(start)
        return [float(load) for load in np.maximum(listed, weights)]

    def _floor_fractions(self, node: NodeInput) -> Floats:
        """A load between two floors is theirs by the lever rule. One above the roof is the roof's."""
        return np.array([np.interp(node.at[-1], self.levels, row) for row in np.eye(len(self.levels))[1:]])

    def add_to_mesh(self, builder: MeshBuilder, bracing: Sequence[Bracing]) -> None:
        FrameBuilder(builder, self.sections, self.rigid_joints).add(self.frames, bracing)
        for name, wall in self.walls.items():
            wall.add_to_mesh(builder, name, self.sections)
        nodes = {}
        for name, node in self.nodes.items():
            with FieldError.under("nodes", name):
                nodes[name] = node.add_to_mesh(builder, name)
        for name, member in self.members.items():
            member.add_to_mesh(builder, name, (nodes[member.nodes[0]], nodes[member.nodes[1]]), self.sections)
        for name, spring in self.springs.items():
            with FieldError.under("springs", name):
                spring.add_to_mesh(builder, name, (nodes[spring.nodes[0]], nodes[spring.nodes[1]]))
        for each in bracing:
            if each.between:
                ends = nodes[each.between[0]], nodes[each.between[1]]
                name = builder.unique_name(f"{' to '.join(each.between)}/{each.device}")
                direction = as_vector(axis_between(builder, ends)[1])
                add_spring_between(builder, Spring(name, each.subsystem, *ends, each.law, (direction,), each.capacity))
        for name, index in nodes.items():
            with FieldError.under("nodes", name):
                _check_connected(builder, name, index)

    def select_frames(self, names: Sequence[str] | None) -> Sequence[str]:
        if not self.frames:
            raise FieldError("the building has no 'frames' to put this in. Remove it")
        for name in names or ():
            if name not in self.frames:
                raise FieldError(f"there is no frame '{name}'. {suggest(name, self.frames)}", "frames")
        return names or tuple(self.frames)


def _check_connected(builder: MeshBuilder, name: str, index: int) -> None:
    """None of these is a mechanism, so each would run: with a load lost, a brace idle, or a column on a roller."""
    if index in builder.restrained:
        return
    node, members = builder.nodes[index], sum(index in member.nodes for member in builder.members)
    springs = [spring for spring in builder.springs if index in (spring.start, spring.end)]
    rising = any(abs(spring.directions[0][Z]) > MERGE_TOLERANCE for spring in springs)
    if node.load or index in builder.masses:
        if not (members or rising):
            raise FieldError("it has a load or a mass, but no member reaches it. Add one")
    elif not members and (rising or node.floor is None) and len({frozenset((s.start, s.end)) for s in springs}) == 1:
        remedy = "Put it on a joint" if builder.is_3d else "Put it on a joint, and name that joint's 'frame'"
        raise FieldError(f"no member reaches node {name}, so {springs[0].name} would carry nothing. {remedy}")
    if node.floor == 0 and members == 1 and not rising:
        raise FieldError("a member ends here with nothing under it. Add a 'support', or a spring to one")
