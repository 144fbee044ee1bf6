"""The kernels of `gap` and `slack`: a bilinear spring that acts on one side only, beyond some free play.

Whatever it yields adds to the play, and reloading is elastic up to the furthest point so far.
"""

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past, mirror_to

# Parameters. On SIDE, the new spring engages at the size PLAY and yields at the size YIELDING.
SIDE, STIFFNESS, HARDENING, GAP, YIELD_DEFORMATION = range(5)
MAX_DEFORMATION = 0  # memory


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    side, stiffness, hardening = parameters[SIDE], parameters[STIFFNESS], parameters[HARDENING]
    size, outwards = side * deformation, side * direction
    yielding = max(parameters[YIELD_DEFORMATION], state[MAX_DEFORMATION])
    play = parameters[GAP] + (1 - hardening) * (yielding - parameters[YIELD_DEFORMATION])
    if is_past(size, yielding, outwards):
        slope = hardening * stiffness
        return mirror_to(
            side, Branch(slope, stiffness * (yielding - play) - slope * yielding, yielding, UNBOUNDED, 1.0)
        )
    if is_past(size, play, outwards):
        return mirror_to(side, Branch(stiffness, -stiffness * play, play, yielding, REVERSIBLE))
    return mirror_to(side, Branch(0.0, 0.0, -UNBOUNDED, play, REVERSIBLE))


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    state[MAX_DEFORMATION] = max(state[MAX_DEFORMATION], parameters[SIDE] * deformation)
