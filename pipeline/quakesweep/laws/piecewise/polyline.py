"""One side of a curve that runs straight from corner to corner, in sizes with no signs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, Schema
from quakesweep.laws.piecewise.branch import UNBOUNDED, is_past


class Breakpoint(NamedTuple):
    """On either side, with that side counted as positive."""

    deformation: float
    force: float


class BackbonePoint(Schema):
    """A corner of a backbone, as a file gives it."""

    deformation: Length
    force: Force


def backbone(stiffness: float, strength: float, points: Sequence[BackbonePoint]) -> list[Breakpoint]:
    """From the end of the elastic line, through the points, and on at the last one's force."""
    corners = [
        Breakpoint(strength / stiffness, strength),
        *(Breakpoint(point.deformation, point.force) for point in points),
    ]
    return [*corners, Breakpoint(UNBOUNDED, corners[-1].force)]


def check_backbone(corners: Sequence[Breakpoint], stiffness: float, most_points: int) -> None:
    legs = list(pairwise(corners[:-1]))
    if len(legs) > most_points:
        raise FieldError(
            f"there are {len(legs)} points, and room for {most_points}. Fit the curve with fewer", "points"
        )
    for number, (start, end) in enumerate(legs):
        if end.deformation <= start.deformation:
            before = (
                "the one before it"
                if number
                else f"the first corner, at {start.deformation:.4g} m (strength/stiffness)"
            )
            raise FieldError(f"this point is not beyond {before}. List only further points, in order", "points", number)
        if abs(slope_between(start, end)) > stiffness:
            raise FieldError(
                "the curve is steeper on the way to this point than at its start. "
                "Move the point further out, or check its units",
                "points",
                number,
            )


def slope_between(start: Breakpoint, end: Breakpoint) -> float:
    return (end.force - start.force) / (end.deformation - start.deformation)


def flatten(corners: Sequence[Breakpoint]) -> list[float]:
    return [value for corner in corners for value in corner]


@jit_inline
def get_breakpoint(row: Floats, at: int) -> Breakpoint:
    return Breakpoint(row[at], row[at + 1])


@jit_inline
def set_breakpoint(row: Floats, at: int, corner: Breakpoint) -> None:
    row[at], row[at + 1] = corner.deformation, corner.force


@jit_inline
def find_segment(row: Floats, at: int, size: float, outwards: float) -> tuple[Breakpoint, Breakpoint]:
    """Of the corners that a row lists from `at` on, the two around the next bit of travel."""
    while is_past(size, row[at + 2], outwards) and at + 5 < len(row):
        at += 2
    return get_breakpoint(row, at), get_breakpoint(row, at + 2)
