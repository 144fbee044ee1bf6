"""The `branch` kernel of `takeda` and `pivot`, whose `commit_state` stores the path ahead in both directions.

The spring is on an unloading line. From each end of that line, a reloading path leads to that side's backbone. The path
has three breakpoints: its start, a knee, and the point where it joins the backbone.
"""

from collections.abc import Sequence

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import ROW_SIZE
from quakesweep.laws.piecewise.branch import REVERSIBLE, Branch, is_past, mirror_to
from quakesweep.laws.piecewise.polyline import Breakpoint, find_segment, flatten, get_breakpoint, set_breakpoint

# Parameters: the stiffness, then a block for each side. A block has the law's unloading and reloading parameters, then
# the backbone.
STIFFNESS, _BLOCKS = range(2)
_BLOCK_SIZE = (ROW_SIZE - _BLOCKS) // 2
UNLOADING, RELOADING, BACKBONE = range(3)
MAX_POINTS = (_BLOCK_SIZE - BACKBONE) // 2 - 2  # besides the yield point and the far end

# State: the unloading line, which is on SIDE (0 until the spring first yields), then a reloading path for each side.
SIDE, SLOPE, SENSE, _PATHS = range(4)
START, KNEE, JOIN, _PATH_SIZE = range(0, 8, 2)  # offsets in a path; each breakpoint has a deformation and a force
EXTRA_STATE = _PATHS + 2 * _PATH_SIZE  # the first index that is free for a law's own state


def parameter_block(unloading: float, reloading: float, backbone: Sequence[Breakpoint]) -> list[float]:
    """Return the parameters of one side, padded with zeros to the size of a block.

    `unloading` and `reloading` are the law's own two numbers: Takeda's alpha and beta, or the forces at the pivots.
    """
    values = [unloading, reloading, *flatten(backbone)]
    return values + [0.0] * (_BLOCK_SIZE - len(values))


@jit_inline
def block_offset(side: float) -> int:
    """Return the index at which a side's block starts in the parameters."""
    return _BLOCKS + (0 if side > 0 else _BLOCK_SIZE)


@jit_inline
def path_offset(side: float) -> int:
    """Return the index at which a side's reloading path starts in the state."""
    return _PATHS + (0 if side > 0 else _PATH_SIZE)


@jit_inline
def yield_point(parameters: Floats, side: float) -> Breakpoint:
    """Return the first breakpoint of a side's backbone."""
    return get_breakpoint(parameters, block_offset(side) + BACKBONE)


@jit_inline
def set_path(state: Floats, side: float, start: Breakpoint, knee: Breakpoint, join: Breakpoint) -> None:
    """Store a side's reloading path. A breakpoint that lies behind the start is replaced by the start."""
    set_breakpoint(state, path_offset(side) + START, start)
    set_breakpoint(state, path_offset(side) + KNEE, knee if knee.deformation > start.deformation else start)
    set_breakpoint(state, path_offset(side) + JOIN, join if join.deformation > start.deformation else start)


@jit_inline
def unloading_end(parameters: Floats, state: Floats, side: float) -> float:
    """Return the local deformation at which the unloading line (before yield, the elastic line) ends on a side."""
    return float(state[path_offset(side) + START]) if state[SIDE] else yield_point(parameters, side).deformation


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    lower, upper = -unloading_end(parameters, state, -1.0), unloading_end(parameters, state, 1.0)
    side = 1.0 if is_past(deformation, upper, direction) else -1.0
    if side < 0 and is_past(deformation, lower, direction):
        if state[SIDE] == 0:
            return Branch(parameters[STIFFNESS], 0.0, lower, upper, REVERSIBLE)
        zero = lower if state[SIDE] > 0 else upper
        return Branch(state[SLOPE], -state[SLOPE] * zero, lower, upper, state[SENSE])
    local, outwards, join = side * deformation, side * direction, state[path_offset(side) + JOIN]
    if is_past(local, join, outwards):
        start, end = find_segment(parameters, block_offset(side) + BACKBONE, local, outwards)
        slope, near = (end.force - start.force) / (end.deformation - start.deformation), max(start.deformation, join)
    else:
        start, end = find_segment(state, path_offset(side), local, outwards)
        # Limit the slope, because round-off can give a very short segment any slope.
        slope = min(max((end.force - start.force) / (end.deformation - start.deformation), 0.0), parameters[STIFFNESS])
        near = start.deformation
    return mirror_to(side, Branch(slope, start.force - slope * start.deformation, near, end.deformation, 1.0))
