"""Generates the nodes, members and braces of plane frames from their bays, storeys and sections."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, combinations, pairwise

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import UNIT_AXES, Z, as_vector
from quakesweep.elements.beam_column import Member
from quakesweep.elements.spring import Spring
from quakesweep.errors import FieldError
from quakesweep.laws.piecewise.gap import Gap
from quakesweep.structure.mesh_builder import SUPPORT_DOFS, MeshBuilder
from quakesweep.structure.plan import direction_vector
from quakesweep.structure.plane_frame import Anchors, PlaneFrame
from quakesweep.structure.section import Sections, section_error_context
from quakesweep.structure.storeys import BayLocation, Bracing

# The ends of each brace of a shape, as (floors above the storey's base, fraction of the bay's width).
_BRACE_ENDS = {
    "diagonal": [((0, 0.0), (1, 1.0))],
    "x": [((0, 0.0), (1, 1.0)), ((0, 1.0), (1, 0.0))],
    "inverted_v": [((0, 0.0), (1, 0.5)), ((0, 1.0), (1, 0.5))],
    "v": [((0, 0.5), (1, 0.0)), ((0, 0.5), (1, 1.0))],
}
_DIRECTION_TOLERANCE = 1e-6


def _brace_shape(storey: int, bay: BayLocation, bracing: Sequence[Bracing]) -> str:
    """Return the key in `_BRACE_ENDS` for the braces of one bay in one storey.

    A two-storey X is a V on top of an inverted V. Its storeys are paired from the lowest up, even if different entries
    list them.
    """
    if bay.layout != "two_storey_x":
        return "inverted_v" if bay.layout == "chevron" else bay.layout
    braced_below = any(brace.storey == storey - 1 and brace.bay == bay for brace in bracing)
    return "v" if braced_below and _brace_shape(storey - 1, bay, bracing) == "inverted_v" else "inverted_v"


class _JointGrid:
    """The joints of one frame, by floor and by position. A position is measured in bays from the frame's start."""

    def __init__(self, builder: MeshBuilder, name: str, plane: PlaneFrame) -> None:
        self._mesh_builder, self.name, self.plane = builder, name, plane
        self.storeys, self.column_lines = builder.floors - 1, range(len(plane.bays) + 1)
        self.direction = direction_vector(plane.direction or 0.0)
        self.columns, self.beams = plane.grid("columns", self.storeys), plane.grid("beams", self.storeys)
        self.joints: dict[tuple[int, float], int] = {}

    def joint(self, floor: int, position: float) -> int:
        """Return the node at a floor and position, adding it if necessary. Position 0.5 is the middle of bay 1."""
        if (floor, position) not in self.joints:
            distance = np.interp(position, self.column_lines, list(accumulate(self.plane.bays, initial=0.0)))
            start = np.array([*(self.plane.start or (0.0, 0.0)), self._mesh_builder.nodes[floor].position[Z]])
            name = f"a joint of frame {self.name} on floor {floor}"
            point = start + distance * self.direction
            self.joints[floor, position] = self._mesh_builder.joint(point, floor, name, self.name)
        return self.joints[floor, position]


class FrameBuilder:
    """Adds plane frames to a mesh, and merges the columns that they share."""

    def __init__(self, builder: MeshBuilder, sections: Sections, rigid_joints: float) -> None:
        self._mesh_builder, self._sections, self._rigid_joints = builder, sections, rigid_joints
        self._rigid_zone_heights: dict[int, float] = defaultdict(float)  # of the rigid zone above and below each joint
        self._compression: dict[int, float] = defaultdict(float)  # in the column under each joint
        self._columns: dict[tuple[int, int], list[Member]] = defaultdict(list)
        self._first_sections: dict[tuple[int, int], str] = {}  # of each column, in the first frame that has it
        self._anchors: dict[int, Anchors] = {}

    def add(self, planes: Mapping[str, PlaneFrame], bracing: Sequence[Bracing]) -> None:
        """Add the frames with their braces. All joints come first, because frames that share a column both load it."""
        grids = [_JointGrid(self._mesh_builder, name, plane) for name, plane in planes.items()]
        for grid in grids:
            with FieldError.under("frames", grid.name):
                self._add_joints(grid)
        for grid in grids:
            self._add_anchors(grid)
            braces = [brace for brace in bracing if brace.bay and brace.bay.frame == grid.name]
            for brace in braces:
                assert brace.bay
                self._add_braces(grid, brace, brace.bay, _brace_shape(brace.storey, brace.bay, braces))
            self._add_columns(grid)
            self._add_beams(grid)
        for copies in self._columns.values():
            for member in _merge_shared_column(copies):
                self._mesh_builder.add_member(member)

    def _add_joints(self, grid: _JointGrid) -> None:
        """Add a frame's joints, supports and joint loads. Record each joint's column load and rigid zone."""
        for base in [grid.joint(0, line) for line in grid.column_lines]:
            with FieldError.under("supports"):
                self._mesh_builder.restrain(base, SUPPORT_DOFS[grid.plane.supports])
        compression = np.cumsum(grid.plane.column_loads(grid.storeys)[::-1], axis=0)[::-1]
        for storey, loads in enumerate(grid.plane.grid("joint_loads", grid.storeys)):
            for line in grid.column_lines:
                joint = grid.joint(storey + 1, line)
                self._mesh_builder.add_load(joint, loads[line])
                self._compression[joint] += float(compression[storey, line])
                height = self._rigid_zone(grid.beams[storey][max(line - 1, 0) : line + 1])
                self._rigid_zone_heights[joint] = max(self._rigid_zone_heights[joint], height)

    def _rigid_zone(self, crossing: Sequence[str]) -> float:
        """Return the length of a member's rigid end zone, given the sections of the members that cross it there."""
        return self._rigid_joints * max(self._sections[name].depth for name in crossing) / 2

    def _add_anchors(self, grid: _JointGrid) -> None:
        """Anchor the column bases that a frame's `anchors` list. A base that frames share is anchored only once."""
        count = len(grid.column_lines)
        for index, anchors in enumerate(grid.plane.anchors):
            properties = anchors.model_copy(update={"columns": None})
            for number in anchors.columns or range(1, count + 1):
                with FieldError.under("frames", grid.name, "anchors", index):
                    if number > count:
                        raise FieldError(f"there is no column {number}. They are 1 to {count}", "columns")
                    base = grid.joint(0, number - 1)
                    if base not in self._anchors:
                        self._add_anchor(base, properties, f"frame {grid.name}/column {number}")
                    elif self._anchors[base] != properties:
                        raise FieldError(f"column {number} has other anchors already. Give them once")

    def _add_anchor(self, base: int, anchors: Anchors, name: str) -> None:
        """Release a column base vertically, and connect it to floor 0 through a pedestal and any bolts."""
        builder, self._anchors[base] = self._mesh_builder, anchors
        builder.restrained[base] -= {Z}
        ends = builder.add_node(builder.nodes[base].position, 0), base
        pedestal = Gap.model_construct(stiffness=anchors.pedestal_stiffness)
        builder.springs.append(Spring(f"{name}/pedestal", "anchors", *ends, pedestal, (UNIT_AXES[Z],)))
        if bolts := anchors.device():
            builder.springs.append(bolts.spring(f"{name}/anchor", "anchors", ends, UNIT_AXES[Z]))

    def _add_braces(self, grid: _JointGrid, bracing: Bracing, bay: BayLocation, shape: str) -> None:
        """Add a spring for each diagonal in one bay and storey. `shape` is a key of `_BRACE_ENDS`."""
        builder = self._mesh_builder
        for ends in _BRACE_ENDS[shape]:
            start, end = (grid.joint(bracing.storey - 1 + up, bay.number - 1 + across) for up, across in ends)
            name = builder.unique_name(f"frame {grid.name}/storey {bracing.storey}/bay {bay.number}/{bracing.device}")
            direction = as_vector(builder.geometry.axis(start, end)[1])
            builder.springs.append(bracing.spring(name, (start, end), direction))

    def _add_columns(self, grid: _JointGrid) -> None:
        """Make a frame's columns. They enter the mesh later, after shared columns have been merged."""
        for storey, row in enumerate(grid.columns):
            for line, section in enumerate(row):
                nodes = grid.joint(storey, line), grid.joint(storey + 1, line)
                zones = self._rigid_zone_heights[nodes[0]], self._rigid_zone_heights[nodes[1]]
                name = f"frame {grid.name}/storey {storey + 1}/column {line + 1}"
                column = self._make_member(name, section, nodes, zones, -grid.direction, self._compression[nodes[1]])
                self._require_rotated_section(column, section)
                self._columns[nodes].append(column)

    def _require_rotated_section(self, column: Member, name: str) -> None:
        """Raise FieldError if perpendicular frames share a column, and its second section is not the first rotated.

        The same oblong section in both frames would make the column strong about both axes.
        """
        first = self._first_sections.setdefault(column.nodes, name)
        one, other = self._sections[first], self._sections[name]
        for earlier in self._columns[column.nodes][:1]:
            perpendicular = abs(np.dot(earlier.top, column.top)) < _DIRECTION_TOLERANCE
            if perpendicular and one.width and other.width and abs(one.depth / other.width - 1) > 0.01:
                both = f"{earlier.planes[0].name} and {column.planes[0].name} are one column"
                cause = f"{both}, so the depth of '{first}' is the width of '{name}'"
                raise FieldError(f"{cause}. Give the second frame a section with the two swapped", "frames")

    def _add_beams(self, grid: _JointGrid) -> None:
        """Add a frame's beams. A beam is split in two where braces meet it at midspan."""
        loads = grid.plane.grid("beam_loads", grid.storeys)
        for storey, row in enumerate(grid.beams):
            below_and_above = zip(*grid.columns[storey : storey + 2], strict=True)
            joint_zones = [self._rigid_zone(columns) for columns in below_and_above]
            for bay, section in enumerate(row):
                # The rigid zone at each position where a piece of the beam may end: the two columns, and midspan.
                zone_at = {bay: joint_zones[bay], bay + 0.5: 0.0, bay + 1: joint_zones[bay + 1]}
                pieces = list(pairwise(position for position in zone_at if (storey + 1, position) in grid.joints))
                for piece, (start, end) in enumerate(pieces):
                    name = f"frame {grid.name}/storey {storey + 1}/beam {bay + 1}"
                    name += f"/half {piece + 1}" * (len(pieces) > 1)
                    nodes = grid.joint(storey + 1, start), grid.joint(storey + 1, end)
                    zones = zone_at[start], zone_at[end]
                    beam = self._make_member(name, section, nodes, zones, np.array(UNIT_AXES[Z]), 0.0)
                    (plane,) = beam.planes
                    # Where braces split a beam, its two halves share one hinge.
                    plane = replace(plane, hinges=(None, plane.hinges[1])) if piece else plane
                    self._mesh_builder.add_member(replace(beam, planes=(plane,), load=loads[storey][bay]))

    def _make_member(
        self, name: str, section: str, nodes: tuple[int, int], zones: tuple[float, float], top: Floats, load: float
    ) -> Member:
        """Return a member that bends in one plane.

        `zones` are the lengths of its rigid ends (m), `top` is the unit vector along the depth of its section, and
        `load` is its compression under gravity (N).
        """
        clear_length = self._mesh_builder.geometry.axis(*nodes)[0] - sum(zones)
        if clear_length <= 0:
            raise FieldError(f"the joints at the ends of {name} overlap. Check the sections' depths", "sections")
        with section_error_context(section):
            plane = self._sections[section].bending(name, clear_length, load)
        return Member(nodes, as_vector(top), self._sections[section].axial_rigidity, (plane,), rigid_zones=zones)


def _merge_shared_column(copies: Sequence[Member]) -> Iterator[Member]:
    """Yield the members that model one column, given its copy in each frame that has it.

    The column bends in the plane of each frame with that frame's section, but its area counts only once. Two
    perpendicular copies become one member. In any other case, the copies share the axial rigidity equally.
    """
    for one, other in combinations(copies, 2):
        both = f"{one.planes[0].name} and {other.planes[0].name} are one column"
        if abs(np.dot(one.top, other.top)) > 1 - _DIRECTION_TOLERANCE:
            raise FieldError(f"{both}, in frames that are in line. Make those one frame", "frames")
        if abs(other.axial_rigidity / one.axial_rigidity - 1) > 0.01:
            raise FieldError(f"{both}, but their sections differ in area or modulus. Make them alike", "frames")
    if len(copies) == 2 and abs(np.dot(copies[0].top, copies[1].top)) < _DIRECTION_TOLERANCE:
        # `Member` requires the second `top` to be the cross product of the first `top` and the column's axis.
        first, second = copies if np.cross(copies[0].top, UNIT_AXES[Z]) @ copies[1].top > 0 else copies[::-1]
        yield replace(first, planes=first.planes + second.planes)
    else:
        for copy in copies:
            (plane,) = copy.planes
            plane = replace(plane, axial_range=plane.axial_range and plane.axial_range.per_member(len(copies)))
            yield replace(copy, axial_rigidity=copy.axial_rigidity / len(copies), planes=(plane,))
