"""One side of a piecewise-linear curve, in local coordinates: that side's deformations and forces are positive."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, Schema
from quakesweep.laws.piecewise.branch import UNBOUNDED, is_past


class Breakpoint(NamedTuple):
    """A point at which a curve changes slope, in the local coordinates of its side."""

    deformation: float
    force: float


class BackbonePoint(Schema):
    """A breakpoint of a backbone curve, as the user gives it.

    Attributes:
        deformation: The magnitude of the deformation, measured from the origin, in m.
        force: The magnitude of the force, in N.
    """

    deformation: Length
    force: Force


def backbone(stiffness: float, strength: float, points: Sequence[BackbonePoint]) -> list[Breakpoint]:
    """Return the end of the elastic line, the given points, and a far end with the same force as the last of them."""
    breakpoints = [Breakpoint(strength / stiffness, strength)]
    breakpoints += [Breakpoint(point.deformation, point.force) for point in points]
    return [*breakpoints, Breakpoint(UNBOUNDED, breakpoints[-1].force)]


def check_backbone(breakpoints: Sequence[Breakpoint], stiffness: float, max_points: int) -> None:
    """Raise FieldError if a backbone has too many points, points out of order, or a segment that is too steep."""
    segments = list(pairwise(breakpoints[:-1]))
    if len(segments) > max_points:
        message = f"there are {len(segments)} points, and room for {max_points}. Fit the curve with fewer"
        raise FieldError(message, "points")
    for number, (start, end) in enumerate(segments):
        if end.deformation <= start.deformation:
            first = f"the first breakpoint, at {start.deformation:.4g} m (strength/stiffness)"
            before = "the one before it" if number else first
            raise FieldError(f"this point is not beyond {before}. List only further points, in order", "points", number)
        if abs(slope_between(start, end)) > stiffness:
            cause = "the curve is steeper on the way to this point than at its start"
            raise FieldError(f"{cause}. Move the point further out, or check its units", "points", number)


def slope_between(start: Breakpoint, end: Breakpoint) -> float:
    return (end.force - start.force) / (end.deformation - start.deformation)


def flatten(breakpoints: Sequence[Breakpoint]) -> list[float]:
    """Return the deformation and the force of each breakpoint, in one flat list."""
    return [value for point in breakpoints for value in point]


@jit_inline
def get_breakpoint(row: Floats, offset: int) -> Breakpoint:
    """Read the breakpoint that is stored at `offset` in a parameter or state array."""
    return Breakpoint(row[offset], row[offset + 1])


@jit_inline
def set_breakpoint(row: Floats, offset: int, point: Breakpoint) -> None:
    """Store a breakpoint at `offset` in a state array."""
    row[offset], row[offset + 1] = point.deformation, point.force


@jit_inline
def find_segment(row: Floats, offset: int, local: float, outwards: float) -> tuple[Breakpoint, Breakpoint]:
    """Return the two ends of the segment that a spring at the deformation `local` is about to follow.

    `row` lists the breakpoints from `offset` on. `outwards` is +1 if the local deformation increases, and -1 if not.
    """
    while is_past(local, row[offset + 2], outwards) and offset + 5 < len(row):
        offset += 2
    return get_breakpoint(row, offset), get_breakpoint(row, offset + 2)
