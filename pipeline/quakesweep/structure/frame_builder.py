"""From the bays, storeys and sections of frames to nodes, members and braces."""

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
from quakesweep.structure.section import Section, section_error_context
from quakesweep.structure.storeys import BayLocation, Bracing

# The ends of each brace of a shape, as (floors above the storey's base, share of the bay's width).
_BRACE_ENDS = {
    "diagonal": [((0, 0.0), (1, 1.0))],
    "x": [((0, 0.0), (1, 1.0)), ((0, 1.0), (1, 0.0))],
    "inverted_v": [((0, 0.0), (1, 0.5)), ((0, 1.0), (1, 0.5))],
    "v": [((0, 0.5), (1, 0.0)), ((0, 0.5), (1, 1.0))],
}
_DIRECTION_TOLERANCE = 1e-6


def _brace_shape(storey: int, bay: BayLocation, bracing: Sequence[Bracing]) -> str:
    """A two-storey X is a V on an inverted V. Its storeys pair up from the lowest, whichever entry lists them."""
    if bay.layout != "two_storey_x":
        return "inverted_v" if bay.layout == "chevron" else bay.layout
    braced_below = any(each.storey == storey - 1 and each.bay == bay for each in bracing)
    return "v" if braced_below and _brace_shape(storey - 1, bay, bracing) == "inverted_v" else "inverted_v"


class _JointGrid:
    """A frame's joints, by floor and by position in bays from its start."""

    def __init__(self, builder: MeshBuilder, name: str, plane: PlaneFrame) -> None:
        self._mesh_builder, self.name, self.plane = builder, name, plane
        self.storeys, self.column_lines = builder.floors - 1, range(len(plane.bays) + 1)
        self.direction = direction_vector(plane.direction or 0.0)
        self.columns, self.beams = plane.grid("columns", self.storeys), plane.grid("beams", self.storeys)
        self.joints: dict[tuple[int, float], int] = {}

    def joint(self, floor: int, position: float) -> int:
        if (floor, position) not in self.joints:
            distance = np.interp(position, self.column_lines, list(accumulate(self.plane.bays, initial=0.0)))
            start = np.array([*(self.plane.start or (0.0, 0.0)), self._mesh_builder.nodes[floor].position[Z]])
            name = f"a joint of frame {self.name} on floor {floor}"
            self.joints[floor, position] = self._mesh_builder.joint(
                start + distance * self.direction, floor, name, self.name
            )
        return self.joints[floor, position]


class FrameBuilder:
    def __init__(self, builder: MeshBuilder, sections: Mapping[str, Section], rigid_joints: float) -> None:
        self._mesh_builder, self._sections, self._rigid_joints = builder, sections, rigid_joints
        self._rigid_zone_heights: dict[int, float] = defaultdict(float)  # of the rigid zone above and below each joint
        self._compression: dict[int, float] = defaultdict(float)  # in the column under each joint
        self._columns: dict[tuple[int, int], list[Member]] = defaultdict(list)
        self._first_sections: dict[tuple[int, int], str] = {}
        self._anchors: dict[int, Anchors] = {}

    def add(self, planes: Mapping[str, PlaneFrame], bracing: Sequence[Bracing]) -> None:
        """The joints of all frames come first, since frames that share a column both load it."""
        grids = [_JointGrid(self._mesh_builder, name, plane) for name, plane in planes.items()]
        for grid in grids:
            with FieldError.under("frames", grid.name):
                self._add_joints(grid)
        for grid in grids:
            self._add_anchors(grid)
            its_own = [each for each in bracing if each.bay and each.bay.frame == grid.name]
            for each in its_own:
                assert each.bay
                self._add_braces(grid, each, each.bay, _brace_shape(each.storey, each.bay, its_own))
            self._add_columns(grid)
            self._add_beams(grid)
        for views in self._columns.values():
            for member in _merge_shared_column(views):
                self._mesh_builder.add_member(member)

    def _add_joints(self, grid: _JointGrid) -> None:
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
        return self._rigid_joints * max(self._sections[name].depth for name in crossing) / 2

    def _add_anchors(self, grid: _JointGrid) -> None:
        for index, anchors in enumerate(grid.plane.anchors):
            alike = anchors.model_copy(update={"columns": None})
            for number in anchors.columns or range(1, len(grid.column_lines) + 1):
                with FieldError.under("frames", grid.name, "anchors", index):
                    if number > len(grid.column_lines):
                        raise FieldError(
                            f"there is no column {number}. They are 1 to {len(grid.column_lines)}", "columns"
                        )
                    base = grid.joint(0, number - 1)
                    if base not in self._anchors:
                        self._add_anchor(base, alike, f"frame {grid.name}/column {number}")
                    elif self._anchors[base] != alike:
                        raise FieldError(f"column {number} has other anchors already. Give them once")

    def _add_anchor(self, base: int, anchors: Anchors, name: str) -> None:
        builder, self._anchors[base] = self._mesh_builder, anchors
        builder.restrained[base] -= {Z}
        ends = builder.add_node(builder.nodes[base].position, 0), base
        pedestal = Gap.model_construct(stiffness=anchors.pedestal_stiffness)
        builder.springs.append(Spring(f"{name}/pedestal", "anchors", *ends, pedestal, (UNIT_AXES[Z],)))
        if bolts := anchors.device():
            builder.springs.append(bolts.spring(f"{name}/anchor", "anchors", ends, UNIT_AXES[Z]))

    def _add_braces(self, grid: _JointGrid, bracing: Bracing, bay: BayLocation, shape: str) -> None:
        builder = self._mesh_builder
        for places in _BRACE_ENDS[shape]:
            start, end = (grid.joint(bracing.storey - 1 + up, bay.number - 1 + across) for up, across in places)
            name = builder.unique_name(f"frame {grid.name}/storey {bracing.storey}/bay {bay.number}/{bracing.device}")
            direction = as_vector(builder.geometry.axis(start, end)[1])
            builder.springs.append(
                Spring(name, bracing.subsystem, start, end, bracing.law, (direction,), bracing.capacity)
            )

    def _add_columns(self, grid: _JointGrid) -> None:
        for storey, row in enumerate(grid.columns):
            for line, section in enumerate(row):
                nodes = grid.joint(storey, line), grid.joint(storey + 1, line)
                zones = self._rigid_zone_heights[nodes[0]], self._rigid_zone_heights[nodes[1]]
                name = f"frame {grid.name}/storey {storey + 1}/column {line + 1}"
                column = self._make_member(name, section, nodes, zones, -grid.direction, self._compression[nodes[1]])
                self._require_rotated_section(column, section)
                self._columns[nodes].append(column)

    def _require_rotated_section(self, column: Member, name: str) -> None:
        """One oblong section in two frames that cross would be strong both ways."""
        first = self._first_sections.setdefault(column.nodes, name)
        one, other = self._sections[first], self._sections[name]
        for earlier in self._columns[column.nodes][:1]:
            square = abs(np.dot(earlier.top, column.top)) < _DIRECTION_TOLERANCE
            if square and one.width and other.width and abs(one.depth / other.width - 1) > 0.01:
                raise FieldError(
                    f"{earlier.planes[0].name} and {column.planes[0].name} are one column, so the depth of "
                    f"'{first}' is the width of '{name}'. Give the second frame the section turned",
                    "frames",
                )

    def _add_beams(self, grid: _JointGrid) -> None:
        loads = grid.plane.grid("beam_loads", grid.storeys)
        for storey, row in enumerate(grid.beams):
            widths = [
                self._rigid_zone([r[line] for r in grid.columns[storey : storey + 2]]) for line in grid.column_lines
            ]
            for bay, section in enumerate(row):
                stops = {bay: widths[bay], bay + 0.5: 0.0, bay + 1: widths[bay + 1]}
                pieces = list(pairwise(at for at in stops if (storey + 1, at) in grid.joints))
                for piece, (start, end) in enumerate(pieces):
                    name = f"frame {grid.name}/storey {storey + 1}/beam {bay + 1}"
                    name += f"/half {piece + 1}" * (len(pieces) > 1)
                    nodes = grid.joint(storey + 1, start), grid.joint(storey + 1, end)
                    beam = self._make_member(
                        name, section, nodes, (stops[start], stops[end]), np.array(UNIT_AXES[Z]), 0.0
                    )
                    (plane,) = beam.planes
                    # Where braces split a beam, its two halves share one hinge.
                    plane = replace(plane, hinges=(None, plane.hinges[1])) if piece else plane
                    self._mesh_builder.add_member(replace(beam, planes=(plane,), load=loads[storey][bay]))

    def _make_member(
        self, name: str, section: str, nodes: tuple[int, int], zones: tuple[float, float], top: Floats, load: float
    ) -> Member:
        clear = self._mesh_builder.geometry.axis(*nodes)[0] - sum(zones)
        if clear <= 0:
            raise FieldError(f"the joints at the ends of {name} overlap. Check the sections' depths", "sections")
        with section_error_context(section):
            plane = self._sections[section].bending(name, clear, load)
        return Member(nodes, as_vector(top), self._sections[section].axial_rigidity, (plane,), rigid_zones=zones)


def _merge_shared_column(views: Sequence[Member]) -> Iterator[Member]:
    """A column that frames share bends in the plane of each, as that frame's section says, and has one area."""
    for one, other in combinations(views, 2):
        both = f"{one.planes[0].name} and {other.planes[0].name} are one column"
        if abs(np.dot(one.top, other.top)) > 1 - _DIRECTION_TOLERANCE:
            raise FieldError(f"{both}, in frames that are in line. Make those one frame", "frames")
        if abs(other.axial_rigidity / one.axial_rigidity - 1) > 0.01:
            raise FieldError(f"{both}, but their sections differ in area or modulus. Make them alike", "frames")
    if len(views) == 2 and abs(np.dot(views[0].top, views[1].top)) < _DIRECTION_TOLERANCE:
        first, second = views if np.cross(views[0].top, UNIT_AXES[Z]) @ views[1].top > 0 else views[::-1]
        yield replace(first, planes=first.planes + second.planes)
    else:
        for view in views:
            (plane,) = view.planes
            plane = replace(plane, axial_range=plane.axial_range and plane.axial_range.per_member(len(views)))
            yield replace(view, axial_rigidity=view.axial_rigidity / len(views), planes=(plane,))
