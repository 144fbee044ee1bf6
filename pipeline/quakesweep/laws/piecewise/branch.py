"""A linear branch of a piecewise-linear law."""

from typing import NamedTuple

from quakesweep._numba.jit import jit_inline

UNBOUNDED = 1e150  # stands for infinity, but gives no NaN in arithmetic
REVERSIBLE = 0.0  # the `sense` of a branch that holds in both directions


class Branch(NamedTuple):
    """The line force = intercept + slope * deformation, valid for deformations from `lower` to `upper`."""

    slope: float
    intercept: float
    lower: float
    upper: float
    sense: float  # +1 or -1 if the branch holds only while the spring moves that way, else REVERSIBLE


@jit_inline
def is_past(deformation: float, limit: float, direction: float) -> bool:
    """Return whether `deformation` is above `limit`, or is exactly at it and increasing (`direction` > 0)."""
    return deformation > limit or (deformation == limit and direction > 0)


@jit_inline
def mirror_to(side: float, local: Branch) -> Branch:
    """Convert a branch that is written for the positive side to `side` (+1 or -1)."""
    near, far = side * local.lower, side * local.upper
    return Branch(local.slope, side * local.intercept, min(near, far), max(near, far), side * local.sense)
