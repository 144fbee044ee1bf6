"""One side of a curve that runs straight from corner to corner, in sizes with no signs."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, Schema
from quakesweep.laws.piecewise.branch import UNBOUNDED, is_past


class Corner(NamedTuple):
    """On either side, with that side counted as positive."""

    size: float
    force: float


class Point(Schema):
    """A corner of a backbone, as a file gives it."""

    deformation: Length
    force: Force


def backbone(stiffness: float, strength: float, points: Sequence[Point]) -> list[Corner]:
    """From the end of the elastic line, through the points, and on at the last one's force."""
    corners = [Corner(strength / stiffness, strength), *(Corner(point.deformation, point.force) for point in points)]
    return [*corners, Corner(UNBOUNDED, corners[-1].force)]


def check_backbone(corners: Sequence[Corner], stiffness: float, most_points: int) -> None:
    legs = list(pairwise(corners[:-1]))
    if len(legs) > most_points:
        raise FieldError(
            f"there are {len(legs)} points, and room for {most_points}. Fit the curve with fewer", "points"
        )
    for number, (start, end) in enumerate(legs):
        if end.size <= start.size:
            before = "the one before it" if number else f"the first corner, at {start.size:.4g} m (strength/stiffness)"
            raise FieldError(f"this point is not beyond {before}. List only further points, in order", "points", number)
        if abs(slope_between(start, end)) > stiffness:
            raise FieldError(
                "the curve is steeper on the way to this point than at its start. "
                "Move the point further out, or check its units",
                "points",
                number,
            )


def slope_between(start: Corner, end: Corner) -> float:
    return (end.force - start.force) / (end.size - start.size)


def flattened(corners: Sequence[Corner]) -> list[float]:
    return [value for corner in corners for value in corner]


@jit_inline
def corner_at(row: Floats, at: int) -> Corner:
    return Corner(row[at], row[at + 1])


@jit_inline
def set_corner(row: Floats, at: int, corner: Corner) -> None:
    row[at], row[at + 1] = corner.size, corner.force


@jit_inline
def leg(row: Floats, at: int, size: float, outwards: float) -> tuple[Corner, Corner]:
    """Of the corners that a row lists from `at` on, the two around the next bit of travel."""
    while is_past(size, row[at + 2], outwards) and at + 5 < len(row):
        at += 2
    return corner_at(row, at), corner_at(row, at + 2)
