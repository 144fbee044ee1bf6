"""A building of frames, walls and single members, connected by floors that are rigid in their plane.

With a `plan`, the parts are placed in it. Without one, they stand side by side in one plane.
"""

from collections.abc import Sequence
from typing import Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Z, as_vector
from quakesweep.errors import FieldError, FieldErrorCollector
from quakesweep.io.document import suggest
from quakesweep.io.schema import Fraction, Length, Schema
from quakesweep.structure import custom_parts
from quakesweep.structure.custom_parts import MemberInput, NodeInput, SpringInput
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
    """One storey of a `Frame`, with the mass of the floor above it.

    Attributes:
        height: The height of the storey (m). Required.
        mass: The mass of the floor above (kg). Its weight counts for P-Delta, but puts no load on the members.
            Required.
        mass_centre: Only with a plan. The floor's centre of mass [x, y] (m), before any accidental eccentricity. By
            default, the centroid of the plan.
        radius_of_gyration: Only with a plan. That of the floor's mass about its centre (m). By default, that of a
            uniform floor about its centroid.

    Examples:
        >>> from quakesweep.buildings import FrameStorey
        >>> FrameStorey(height="3.2 m", mass="150 t").mass
        150000.0
    """

    mass_centre: PlanPoint | None = None
    radius_of_gyration: Length | None = None


class Frame(Superstructure[FrameStorey]):
    """A building of the kind `frame`, without `design` keys. `config.building.DesignableFrame` documents its keys."""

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
        """Check the placement of the parts, the names that they use and the damping. Raise all the errors together."""
        if not (self.frames or self.walls or self.members or self.springs):
            raise FieldError("nothing holds the floors. Add 'frames', 'walls', or 'nodes' with 'members'")
        with FieldErrorCollector() as errors:
            for index, storey in enumerate(self.storeys):
                with errors.under("storeys", index):
                    self._check_placement(storey, "mass_centre", "radius_of_gyration", needed=False)
                    if self.plan and (storey.radius_of_gyration or 0.0) > self.plan.diagonal / 2:
                        message = "no mass within the plan is spread so far. Check its unit"
                        raise FieldError(message, "radius_of_gyration")
            for name, plane in self.frames.items():
                self._check_plane_frame(name, plane, errors)
            for name, wall in self.walls.items():
                with errors.under("walls", name):
                    self._check_placement(wall, "centre", "direction")
                    wall.check(self.sections, len(self.storeys))
            self._check_nodes(errors)
            self._check_names(errors)
            with errors.under("damping"):
                self._check_damping()
        return self

    def _check_names(self, errors: FieldErrorCollector) -> None:
        """Collect an error for each part whose name contains a slash."""
        for block in ("frames", "walls", "nodes", "members", "springs"):
            for name in getattr(self, block):
                with errors.under(block, name):
                    if "/" in name:
                        raise FieldError("'/' separates the fields of a part's name. Rename it")

    def _check_damping(self) -> None:
        """In a building with a plan, require Rayleigh damping to state its two modes or periods."""
        damping = self.damping
        if self.plan and isinstance(damping, RayleighDamping) and not (damping.modes or damping.periods):
            cause = "with a 'plan', the first two modes have nearly one period"
            raise FieldError(f"{cause}, so using them would overdamp the higher ones. Give 'periods' or 'modes'")

    def _check_placement(self, block: Schema, point_key: str, other_key: str, needed: bool = True) -> None:
        """Raise FieldError if the two keys that place a block in plan do not suit the building.

        Without a plan, neither may be given. With one, both must be given if `needed`, and the point must be inside.
        """
        for key in (point_key, other_key):
            if getattr(block, key) is not None and not self.plan:
                raise FieldError("this applies to a building in three dimensions. Add a 'plan', or remove it", key)
            if getattr(block, key) is None and self.plan and needed:
                raise FieldError(f"'{key}' is missing, and a building with a 'plan' needs it. Add it")
        if self.plan and getattr(block, point_key):
            self.plan.require_inside(getattr(block, point_key), point_key)

    def _check_plane_frame(self, name: str, plane: PlaneFrame, errors: FieldErrorCollector) -> None:
        """Collect the errors in a frame's position, in the sizes of its grids and in its section names."""
        with errors.under("frames", name):
            self._check_placement(plane, "start", "direction")
            if self.plan and plane.start:
                end = plane.start + sum(plane.bays) * direction_vector(plane.direction or 0.0)[:2]
                self.plan.require_inside(end, "bays")
        for grid in get_args(GridName):
            with errors.under("frames", name):
                for storey, row in enumerate(plane.grid(grid, len(self.storeys))):
                    for entry in row:
                        if isinstance(entry, str):
                            require_section(self.sections, entry, grid, storey)

    def _check_nodes(self, errors: FieldErrorCollector) -> None:
        """Collect an error if a member or spring names an unknown node, or if a node names an unknown frame."""
        for block in "members", "springs":
            for name, part in getattr(self, block).items():
                with errors.under(block, name, "nodes"):
                    custom_parts.require_nodes(self.nodes, part.nodes)
        for name, node in self.nodes.items():
            with errors.under("nodes", name, "frame"):
                if node.frame is not None and node.frame not in self.frames:
                    raise FieldError(f"there is no frame '{node.frame}'. {suggest(node.frame, self.frames)}")

    @property
    def floor_plan(self) -> Plan | None:
        return self.plan

    @property
    def mass(self) -> float:
        return super().mass + sum(node.mass or 0.0 for node in self.nodes.values())

    def slabs(self) -> list[Slab]:
        """Return the slab of each floor from 1 up. With a plan, its centre includes the accidental eccentricity."""
        if not (plan := self.plan):
            return super().slabs()
        centres = ((storey.mass_centre or plan.centroid) + plan.accidental_offset for storey in self.storeys)
        return [
            Slab(storey.mass, (float(x), float(y)), storey.radius_of_gyration or plan.radius_of_gyration)
            for storey, (x, y) in zip(self.storeys, centres, strict=True)
        ]

    def floor_loads(self) -> list[float]:
        """Return the gravity load (N) that each floor from 1 up adds to P-Delta.

        It is the larger of the floor's weight and the loads listed on its parts. The whole weight causes P-Delta, even
        where the modelled parts carry only some of it.
        """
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
        """Return the fraction of a node's load that belongs to each floor from 1 up.

        A load between two floors is shared by the lever rule. A load above the roof belongs to the roof.
        """
        return np.array([np.interp(node.at[-1], self.levels, row) for row in np.eye(len(self.levels))[1:]])

    def add_to_mesh(self, builder: MeshBuilder, bracing: Sequence[Bracing]) -> None:
        """Add the frames with their braces, the walls, the single parts, and last the braces between named nodes."""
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
        for brace in bracing:
            if brace.between:
                ends = nodes[brace.between[0]], nodes[brace.between[1]]
                name = builder.unique_name(f"{' to '.join(brace.between)}/{brace.device}")
                direction = as_vector(custom_parts.axis_between(builder, ends)[1])
                custom_parts.add_spring_between(builder, brace.spring(name, ends, direction))
        for name, index in nodes.items():
            with FieldError.under("nodes", name):
                _check_connected(builder, name, index)

    def select_frames(self, names: Sequence[str] | None) -> Sequence[str]:
        """Return these frame names, or all of them if none are given. Raise FieldError if one does not exist."""
        if not self.frames:
            raise FieldError("the building has no 'frames' to put this in. Remove it")
        for name in names or ():
            if name not in self.frames:
                raise FieldError(f"there is no frame '{name}'. {suggest(name, self.frames)}", "frames")
        return names or tuple(self.frames)


def _check_connected(builder: MeshBuilder, name: str, index: int) -> None:
    """Raise FieldError if a node is not properly connected to the structure.

    None of these cases is a mechanism, so the analysis would run, but with a load that is lost, a brace that carries
    nothing, or a column on a roller.
    """
    if index in builder.restrained:
        return
    node, members = builder.nodes[index], sum(index in member.nodes for member in builder.members)
    springs = [spring for spring in builder.springs if index in (spring.start, spring.end)]
    vertical = any(abs(spring.directions[0][Z]) > MERGE_TOLERANCE for spring in springs)
    if node.load or index in builder.masses:
        if not (members or vertical):
            raise FieldError("it has a load or a mass, but no member reaches it. Add one")
    # A node that only springs reach, all from one other node, gives them nothing to push against.
    elif not members and (vertical or node.floor is None) and len({frozenset((s.start, s.end)) for s in springs}) == 1:
        remedy = "Put it on a joint" if builder.is_3d else "Put it on a joint, and name that joint's 'frame'"
        raise FieldError(f"no member reaches node {name}, so {springs[0].name} would carry nothing. {remedy}")
    if node.floor == 0 and members == 1 and not vertical:
        raise FieldError("a member ends here with nothing under it. Add a 'support', or a spring to one")
