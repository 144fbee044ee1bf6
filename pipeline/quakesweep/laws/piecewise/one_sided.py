"""The kernels of `gap` and `slack`: a bilinear spring that acts on one side only, beyond a gap.

Plastic deformation adds to the gap, and reloading is elastic up to the furthest point so far.
"""

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past, mirror_to

# Parameters. The undamaged spring acts on SIDE. It engages at the local deformation GAP and yields at
# YIELD_DEFORMATION.
SIDE, STIFFNESS, HARDENING, GAP, YIELD_DEFORMATION = range(5)
MAX_DEFORMATION = 0  # state


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    side, stiffness, hardening = parameters[SIDE], parameters[STIFFNESS], parameters[HARDENING]
    local, outwards = side * deformation, side * direction
    yield_at = max(parameters[YIELD_DEFORMATION], state[MAX_DEFORMATION])
    gap = parameters[GAP] + (1 - hardening) * (yield_at - parameters[YIELD_DEFORMATION])
    if is_past(local, yield_at, outwards):
        slope = hardening * stiffness
        intercept = stiffness * (yield_at - gap) - slope * yield_at
        return mirror_to(side, Branch(slope, intercept, yield_at, UNBOUNDED, 1.0))
    if is_past(local, gap, outwards):
        return mirror_to(side, Branch(stiffness, -stiffness * gap, gap, yield_at, REVERSIBLE))
    return mirror_to(side, Branch(0.0, 0.0, -UNBOUNDED, gap, REVERSIBLE))


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Store the furthest deformation so far on the active side."""
    state[MAX_DEFORMATION] = max(state[MAX_DEFORMATION], parameters[SIDE] * deformation)
