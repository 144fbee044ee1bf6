"""The outline of the floors, which makes a building three-dimensional."""

from typing import Annotated, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Point
from quakesweep.errors import FieldError
from quakesweep.io.schema import Number, Schema, in_unit


def _reject_axis_name(value: object) -> object:
    if value in ("x", "y"):
        raise ValueError("this is an angle from the x axis. Write '0 deg' for x, or '90 deg' for y")
    return value


Coordinate = Annotated[float, in_unit("m")]
PlanPoint = tuple[Coordinate, Coordinate]
PlanAngle = Annotated[float, in_unit("rad"), BeforeValidator(_reject_axis_name)]  # anticlockwise from x
_EccentricityRatio = Annotated[Number, Field(gt=-0.5, lt=0.5)]


def direction_vector(angle: float) -> Floats:
    """Return the horizontal unit vector [x, y, 0] at an angle (rad) from x.

    It is rounded so that it is exact along an axis, where round-off would free DOFs that are not needed.
    """
    return np.round([np.cos(angle), np.sin(angle), 0.0], 14) + 0.0


class Eccentricity(Schema):
    """The shift of every floor's centre of mass along x and y, as fractions of the plan's extent along each."""

    x: _EccentricityRatio = 0.0
    y: _EccentricityRatio = 0.0


class Plan(Schema):
    """The outline of every floor of a `Frame`. A building with a plan is three-dimensional.

    Attributes:
        corners: Three or more points [x, y] (m), in order around the floor. The demands at corners are read at these
            points. Required.
        accidental_eccentricity: A mapping with the keys `x` and `y`. Each is the shift of every floor's mass along that
            axis, over the plan's extent along it. They are signed, between -0.5 and 0.5, and 0 by default.

    Examples:
        >>> from quakesweep.buildings import Plan
        >>> plan = Plan(corners=[[0, 0], [20, 0], [20, 12], [0, 12]], accidental_eccentricity={"x": "5 %"})
        >>> plan.centroid.tolist(), plan.accidental_offset.tolist()
        ([10.0, 6.0], [1.0, 0.0])
    """

    corners: Annotated[tuple[PlanPoint, ...], Field(min_length=3)]
    accidental_eccentricity: Eccentricity = Eccentricity()

    @model_validator(mode="after")
    def _check_polygon(self) -> Self:
        """Reject an outline whose sides cross, that has a side of zero length, or that has no area."""
        sides = self.sides
        crossing = any(_straddles(one, other) and _straddles(other, one) for one in sides for other in sides)
        if crossing or any(start == end for start, end in sides) or abs(self._triangles()[0].sum()) < 1e-9:
            raise FieldError("they are not an outline. List each corner once, in order around the floor", "corners")
        return self

    @property
    def sides(self) -> list[tuple[Point, Point]]:
        """The start and end of each side, in the order of the corners."""
        return list(zip(self.corners, (*self.corners[1:], self.corners[0]), strict=True))

    def outward_normal(self, side: tuple[Point, Point]) -> Floats:
        """Return the unit vector [x, y, 0] that is normal to a side and points out of the plan."""
        run, rise = np.subtract(side[1], side[0])
        return np.asarray(np.sign(self._triangles()[0].sum()) * np.array([rise, -run, 0.0]) / np.hypot(run, rise))

    @property
    def centroid(self) -> Floats:
        """The centroid [x, y] of the outline (m)."""
        areas, first, second = self._triangles()
        return np.asarray(areas @ (first + second) / (3 * areas.sum()) + self.corners[0])

    @property
    def radius_of_gyration(self) -> float:
        """The polar radius of gyration (m) of a uniform floor, about its centroid."""
        areas, first, second = self._triangles()
        about_corner = areas @ (first**2 + first * second + second**2).sum(axis=1) / (6 * areas.sum())
        return float(np.sqrt(about_corner - np.sum((self.centroid - self.corners[0]) ** 2)))

    @property
    def diagonal(self) -> float:
        """The length (m) of the diagonal of the outline's bounding box."""
        return float(np.linalg.norm(np.ptp(self.corners, axis=0)))

    @property
    def accidental_offset(self) -> Floats:
        """The accidental eccentricity as distances [x, y] (m)."""
        eccentricity = self.accidental_eccentricity
        return np.asarray(np.ptp(self.corners, axis=0) * (eccentricity.x, eccentricity.y))

    def require_inside(self, point: Point | Floats, *keys: str | int) -> None:
        """Raise FieldError, under these keys, if a point is well outside the plan.

        This only guards against wrong units and swapped axes, so it tests the bounding box, with a margin of 10 %.
        """
        low, high = np.min(self.corners, axis=0), np.max(self.corners, axis=0)
        margin = 0.1 * (high - low)
        if np.any(point < low - margin) or np.any(point > high + margin):
            where = ", ".join(f"{value:.4g} m" for value in point)
            raise FieldError(f"it reaches [{where}], outside the plan. Check it, and the plan's corners", *keys)

    def _triangles(self) -> tuple[Floats, Floats, Floats]:
        """Split the outline into the triangles between its first corner and each side.

        Returns their signed areas, and the start and the end of each side relative to that corner.
        """
        first, second = np.moveaxis(np.subtract(self.sides, self.corners[0]), 1, 0)
        return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2, first, second


def _straddles(line: tuple[Point, Point], side: tuple[Point, Point]) -> bool:
    """Return whether the two ends of the segment `side` lie on opposite sides of the infinite line through `line`."""
    (x0, y0), (x1, y1) = line
    first, second = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0) for x, y in side)
    return first * second < 0
