"""The range of axial force in which the model of a member holds. Compression is positive.

Members stay elastic under axial force, and a hinge keeps the strength that it has under its gravity load. The range
ends at the section's axial capacity. It ends sooner where the interaction diagram stops, or where the diagram allows
less than half of the hinge's strength.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from quakesweep.laws.base import InteractionPoint

_MIN_STRENGTH = 0.5  # as a fraction of the hinge's strength. This is quakesweep's own choice, not a design code's
_MIN_MARGIN = 0.01  # between the gravity load and the lower limit, as a fraction of the upper limit

_Point = tuple[float, float]  # compression and moment


@dataclass(frozen=True)
class AxialRange:
    """The axial forces, in N, between which the model of a member is valid."""

    min_force: float  # negative in tension
    max_force: float
    gravity: float  # the compression at which the hinge's strength was read

    @classmethod
    def from_diagram(
        cls,
        diagram: Sequence[InteractionPoint] | None,
        gravity: float,
        tension_capacity: float | None = None,
        compression_capacity: float | None = None,
    ) -> Self | None:
        """Return the range of a section, or None if nothing limits it.

        `gravity` is the compression under gravity, and the capacities are magnitudes, all in N. If a capacity lies
        beyond an end of the diagram, a straight line joins that end to zero moment at the capacity. That is
        conservative, because an interaction diagram is convex.
        """
        lower, upper = -(tension_capacity or math.inf), compression_capacity or math.inf
        if not diagram:
            return cls(lower, upper, gravity) if tension_capacity or compression_capacity else None
        points = [(point.compression, point.moment) for point in diagram]
        if tension_capacity and lower < points[0][0]:
            points.insert(0, (lower, 0.0))
        if compression_capacity and upper > points[-1][0]:
            points.append((upper, 0.0))
        start = gravity, float(np.interp(gravity, *np.transpose(points)))
        low = _end_of_range(start, (point for point in reversed(points) if point[0] < gravity))
        high = _end_of_range(start, (point for point in points if point[0] > gravity))
        return cls(max(min(low, gravity - _MIN_MARGIN * abs(high)), lower), min(high, upper), gravity)

    def intersect(self, other: "AxialRange | None") -> "AxialRange":
        """Return the part of this range that the other one also allows."""
        other = other or self
        return AxialRange(max(self.min_force, other.min_force), min(self.max_force, other.max_force), self.gravity)

    def per_member(self, count: int) -> "AxialRange":
        """Return the range of one of `count` equal members that together stand for the section."""
        return AxialRange(self.min_force / count, self.max_force / count, self.gravity / count)

    def utilisation_limits(self) -> list[tuple[float, float]]:
        """Return the forces at which the utilisation is 0 and 1, for each side that has a limit.

        In compression, the utilisation is the force over its limit. The lower limit can be zero or a compression, so
        that side is measured from the gravity load.
        """
        sides = (max(self.gravity, 0.0), self.min_force), (0.0, self.max_force)
        return [(origin, limit) for origin, limit in sides if math.isfinite(limit) and limit != origin]


def _end_of_range(start: _Point, outwards: Iterable[_Point]) -> float:
    """Return the axial force at which the diagram's moment falls to `_MIN_STRENGTH` times its value at `start`.

    `start` is the point at the gravity load, and `outwards` are the points on one side of it, nearest first. If the
    moment never falls so far, return the force at the last point.
    """
    min_moment, points = _MIN_STRENGTH * start[1], [start, *outwards]
    for (near, near_moment), (far, far_moment) in pairwise(points):
        if far_moment < min_moment:
            return near + (far - near) * (near_moment - min_moment) / (near_moment - far_moment)
    return points[-1][0]
