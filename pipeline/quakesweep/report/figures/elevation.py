"""The elevation of a structure, with its devices."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from quakesweep.elements.axes import Z
from quakesweep.elements.spring import Spring
from quakesweep.structure.model import Structure

Point2D = tuple[float, float]
ElevationLines = dict[str, list[list[Point2D]]]  # lines, by the kind of part that they represent

_GREY = "#8a8a8a"
_LINE_STYLES: dict[str, dict[str, Any]] = {
    "frame": {"color": _GREY, "linewidth": 1},
    "wall": {"color": _GREY, "linewidth": 4},
    "ground": {"color": "black", "linewidth": 1.5},
    "slab": {"color": _GREY, "linewidth": 2.5},
    "springs": {"color": _GREY, "linewidth": 1, "linestyle": ":"},
    "changed": {"linewidth": 3.5},
    "braces": {"linewidth": 1.8},
    "dampers": {"linewidth": 0.9},
    "moat": {"linewidth": 2.5, "linestyle": (0, (1, 0.5))},
}
# The symbol of a device is drawn at the middle of its line.
SYMBOLS: dict[str, dict[str, Any]] = {
    "dampers": {"marker": "o", "markersize": 5, "markerfacecolor": "white"},
    "bearings": {"marker": "s", "markersize": 6},
}


def elevation_lines(structure: Structure, first: Structure, axis: int) -> ElevationLines:
    """Return the lines of an elevation along a horizontal `axis`, with all the frames superimposed.

    Columns that differ from those of `first`, the first variant, are "changed". A stick model has no width, so it is
    given one.
    """
    mesh, parts, height = structure.mesh, defaultdict[str, list[list[Point2D]]](list), sum(structure.heights)
    points = _project_nodes(structure, axis)
    first_members = {member.planes[0].name: member for member in first.mesh.members}
    for member in mesh.members:
        line, name = [points[node] for node in member.nodes], member.planes[0].name
        old = first_members.get(name, member)
        differs = (old.axial_rigidity, old.planes) != (member.axial_rigidity, member.planes)
        changed = line[0][1] != line[1][1] and differs
        parts["changed" if changed else "wall" if name.startswith("wall ") else "frame"].append(line)
    ends = [point for lines in parts.values() for line in lines for point in line]
    xs = [point[0] for point in ends] + [corner[axis] for corner in structure.corners]
    left, right = min(xs, default=0.0), max(xs, default=0.0)
    if right - left < 1e-3:
        left, right = left - 0.3 * height, right + 0.3 * height
    base = points[0][1]
    parts["frame"] += [[(left, level), (right, level)] for level in accumulate(structure.heights, initial=base)]
    laws = {spring.name: spring.law for spring in first.mesh.springs}
    gap = 0.07 * max(height, right - left) * structure.isolated
    # The horizontal positions of the column bases. Without a floor plan, a bearing is drawn under each.
    feet = sorted({x for x, z in ends if z == base}) or [left, right]
    for spring in mesh.springs:
        (_, low), (x, high) = line = [points[spring.start], points[spring.end]]
        if spring.name.startswith(("isolation/", "moat/")):
            for kind, each in _isolation_lines(spring, [x] if structure.corners else feet, (left, right), base, gap):
                parts[kind].append(each)
        elif spring.subsystem == "columns" and not mesh.members:
            kind = "frame" if laws.get(spring.name, spring.law) == spring.law else "changed"
            parts[kind] += [[(side, low), (side, high)] for side in (left, right)]
        elif not mesh.members:
            sides = (left, right) if spring.subsystem == "braces" else (right, left)
            parts[_spring_kind(spring)].append([(sides[0], low), (sides[1], high)])
        elif abs(line[0][0] - x) > 1e-3 or (low != high and abs(spring.directions[0][Z]) == 1):  # not seen edge on
            parts[_spring_kind(spring)].append(line)
    if structure.isolated:
        parts["slab"].append([(left, base), (right, base)])
    margin = 0.12 * (right - left)
    parts["ground"].append([(left - margin, base - gap), (right + margin, base - gap)])
    return dict(parts)


def _project_nodes(structure: Structure, axis: int) -> list[Point2D]:
    """Return each node's position in the elevation. Without a floor plan, walls are drawn beside the frames."""
    mesh = structure.mesh
    across = np.array([node.position[axis] for node in mesh.nodes])
    walls = [node for each in mesh.members if each.planes[0].name.startswith("wall ") for node in each.nodes]
    if not structure.corners:
        across[walls] = across.max() + 0.15 * np.ptp(across)
    return [(float(x), node.position[Z]) for x, node in zip(across, mesh.nodes, strict=True)]


def _spring_kind(spring: Spring) -> str:
    return spring.subsystem if spring.subsystem in ("braces", "dampers") else "springs"


def _isolation_lines(
    spring: Spring, bearing_xs: list[float], sides: Point2D, base: float, gap: float
) -> Iterator[tuple[str, list[Point2D]]]:
    """Yield the kind and the lines of a spring in the isolation layer, which is drawn `gap` high below `base`.

    `bearing_xs` are the horizontal positions at which to draw a bearing, and `sides` are those of the building's edges.
    """
    left, right = sides
    if spring.subsystem == "bearings":
        yield from (("bearings", [(x, base - gap), (x, base)]) for x in bearing_xs)
    elif spring.subsystem == "moat":
        room = 0.1 * (right - left)
        yield from (("moat", [(x, base - gap), (x, base + gap / 2)]) for x in (left - room, right + room))
    else:
        yield "dampers", [(0.58 * left + 0.42 * right, base - gap), (0.42 * left + 0.58 * right, base)]


def floor_lines(storeys: int) -> ElevationLines:
    """Return an elevation of the floors alone, for a model of which only the number of storeys is known."""
    width = 0.6 * storeys
    floors = [[(0.0, float(floor)), (width, float(floor))] for floor in range(storeys + 1)]
    return {"slab": floors[1:], "ground": floors[:1]}


def draw_elevation(axes: Axes, parts: ElevationLines, colour: str) -> None:
    """Draw the lines and symbols of an elevation. Devices and changed columns take `colour`."""
    for kind, style in _LINE_STYLES.items():
        if kind in parts:
            axes.add_collection(LineCollection(parts[kind], gid=kind, **({"color": colour} | style)), autolim=False)
    for kind, style in SYMBOLS.items():
        if kind in parts:
            axes.plot(*np.mean(parts[kind], axis=1).T, linestyle="none", color=colour, gid=f"{kind} symbols", **style)


def legend_style(kind: str) -> dict[str, Any]:
    """Return the line and marker style of a kind of part, for its entry in a legend."""
    return ({"linestyle": "-"} | _LINE_STYLES[kind] if kind in _LINE_STYLES else {}) | SYMBOLS.get(kind, {})
