"""A straight piece of a law."""

from typing import NamedTuple

from quakesweep._numba.jit import jit_inline

UNBOUNDED = 1e150
REVERSIBLE = 0.0


class Branch(NamedTuple):
    """force = intercept + slope * deformation, from `lower` to `upper`."""

    slope: float
    intercept: float
    lower: float
    upper: float
    sense: float  # +1 or -1 if the branch holds only while the spring moves that way, else REVERSIBLE


@jit_inline
def is_past(deformation: float, corner: float, direction: float) -> bool:
    """Whether the next bit of travel lies on the upper side of a corner."""
    return deformation > corner or (deformation == corner and direction > 0)


@jit_inline
def mirror_to(side: float, sizes: Branch) -> Branch:
    """A branch that is written for the positive side, on `side` (+1 or -1)."""
    near, far = side * sizes.lower, side * sizes.upper
    return Branch(sizes.slope, side * sizes.intercept, min(near, far), max(near, far), side * sizes.sense)
