"""The kernels of `gap` and `slack`: a bilinear spring that acts on one side only, beyond some free play.

Whatever it yields adds to the play, and reloading is elastic up to the furthest point so far.
"""

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past, on_side

# Parameters. On SIDE, the new spring engages at the size PLAY and yields at the size YIELDING.
SIDE, STIFFNESS, HARDENING, PLAY, YIELDING = range(5)
FURTHEST = 0  # memory


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    side, stiffness, hardening = parameters[SIDE], parameters[STIFFNESS], parameters[HARDENING]
    size, outwards = side * deformation, side * direction
    yielding = max(parameters[YIELDING], state[FURTHEST])
    play = parameters[PLAY] + (1 - hardening) * (yielding - parameters[YIELDING])
    if is_past(size, yielding, outwards):
        slope = hardening * stiffness
        return on_side(side, Branch(slope, stiffness * (yielding - play) - slope * yielding, yielding, UNBOUNDED, 1.0))
    if is_past(size, play, outwards):
        return on_side(side, Branch(stiffness, -stiffness * play, play, yielding, REVERSIBLE))
    return on_side(side, Branch(0.0, 0.0, -UNBOUNDED, play, REVERSIBLE))


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    state[FURTHEST] = max(state[FURTHEST], parameters[SIDE] * deformation)
