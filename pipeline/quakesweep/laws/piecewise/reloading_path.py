"""The `branch` kernel of `takeda` and `pivot`, whose `remember` lays out the way ahead in both directions.

The spring sits on an unloading line. From each end of that line a route leads out to that side's backbone: from its
start, by way of a knee, to where it joins.
"""

from collections.abc import Sequence

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import ROW_SIZE
from quakesweep.laws.piecewise.branch import REVERSIBLE, Branch, is_past, mirror_to
from quakesweep.laws.piecewise.polyline import Breakpoint, find_segment, flatten, get_breakpoint, set_breakpoint

# Parameters: the stiffness, then a block for each side. A block has two numbers of the law's own, then the backbone.
STIFFNESS, _BLOCKS = range(2)
_BLOCK_SIZE = (ROW_SIZE - _BLOCKS) // 2
UNLOADING, RELOADING, BACKBONE = range(3)
MAX_POINTS = (_BLOCK_SIZE - BACKBONE) // 2 - 2  # besides the yield point and the far end

# Memory: the unloading line, which is on SIDE (0 until the spring first yields), then a route for each side.
SIDE, SLOPE, SENSE, _PATHS = range(4)
START, KNEE, JOIN, _PATH_SIZE = range(0, 8, 2)
EXTRA_STATE = _PATHS + 2 * _PATH_SIZE  # from here on


def parameter_block(unloading: float, reloading: float, backbone: Sequence[Breakpoint]) -> list[float]:
    values = [unloading, reloading, *flatten(backbone)]
    return values + [0.0] * (_BLOCK_SIZE - len(values))


@jit_inline
def block_offset(side: float) -> int:
    return _BLOCKS + (0 if side > 0 else _BLOCK_SIZE)


@jit_inline
def path_offset(side: float) -> int:
    return _PATHS + (0 if side > 0 else _PATH_SIZE)


@jit_inline
def yield_point(parameters: Floats, side: float) -> Breakpoint:
    return get_breakpoint(parameters, block_offset(side) + BACKBONE)


@jit_inline
def set_path(state: Floats, side: float, start: Breakpoint, knee: Breakpoint, join: Breakpoint) -> None:
    """Corners that lie behind the start are dropped."""
    set_breakpoint(state, path_offset(side) + START, start)
    set_breakpoint(state, path_offset(side) + KNEE, knee if knee.deformation > start.deformation else start)
    set_breakpoint(state, path_offset(side) + JOIN, join if join.deformation > start.deformation else start)


@jit_inline
def unloading_end(parameters: Floats, state: Floats, side: float) -> float:
    """How far out on this side the unloading line, or at first the elastic line, reaches."""
    return float(state[path_offset(side) + START]) if state[SIDE] else yield_point(parameters, side).deformation


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    lower, upper = -unloading_end(parameters, state, -1.0), unloading_end(parameters, state, 1.0)
    side = 1.0 if is_past(deformation, upper, direction) else -1.0
    if side < 0 and is_past(deformation, lower, direction):
        if state[SIDE] == 0:
            return Branch(parameters[STIFFNESS], 0.0, lower, upper, REVERSIBLE)
        zero = lower if state[SIDE] > 0 else upper
        return Branch(state[SLOPE], -state[SLOPE] * zero, lower, upper, state[SENSE])
    size, outwards, join = side * deformation, side * direction, state[path_offset(side) + JOIN]
    if is_past(size, join, outwards):
        start, end = find_segment(parameters, block_offset(side) + BACKBONE, size, outwards)
        slope, near = (end.force - start.force) / (end.deformation - start.deformation), max(start.deformation, join)
    else:
        start, end = find_segment(state, path_offset(side), size, outwards)
        # A leg only as long as round-off could have any slope.
        slope = min(max((end.force - start.force) / (end.deformation - start.deformation), 0.0), parameters[STIFFNESS])
        near = start.deformation
    return mirror_to(side, Branch(slope, start.force - slope * start.deformation, near, end.deformation, 1.0))
