"""The `branch` kernel of `takeda` and `pivot`, whose `remember` lays out the way ahead in both directions.

The spring sits on an unloading line. From each end of that line a route leads out to that side's backbone: from its
start, by way of a knee, to where it joins.
"""

from collections.abc import Sequence

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import ROW_SIZE
from quakesweep.laws.piecewise.branch import REVERSIBLE, Branch, is_past, on_side
from quakesweep.laws.piecewise.polyline import Corner, corner_at, flattened, leg, set_corner

# Parameters: the stiffness, then a block for each side. A block has two numbers of the law's own, then the backbone.
STIFFNESS, _BLOCKS = range(2)
_BLOCK_SIZE = (ROW_SIZE - _BLOCKS) // 2
UNLOADING, RELOADING, BACKBONE = range(3)
MAX_POINTS = (_BLOCK_SIZE - BACKBONE) // 2 - 2  # besides the yield point and the far end

# Memory: the unloading line, which is on SIDE (0 until the spring first yields), then a route for each side.
SIDE, SLOPE, SENSE, _ROUTES = range(4)
START, KNEE, JOIN, _ROUTE_SIZE = range(0, 8, 2)
OWN_MEMORY = _ROUTES + 2 * _ROUTE_SIZE  # from here on


def block(unloading: float, reloading: float, backbone: Sequence[Corner]) -> list[float]:
    values = [unloading, reloading, *flattened(backbone)]
    return values + [0.0] * (_BLOCK_SIZE - len(values))


@jit_inline
def block_of(side: float) -> int:
    return _BLOCKS + (0 if side > 0 else _BLOCK_SIZE)


@jit_inline
def route_of(side: float) -> int:
    return _ROUTES + (0 if side > 0 else _ROUTE_SIZE)


@jit_inline
def yield_point(parameters: Floats, side: float) -> Corner:
    return corner_at(parameters, block_of(side) + BACKBONE)


@jit_inline
def set_route(state: Floats, side: float, start: Corner, knee: Corner, join: Corner) -> None:
    """Corners that lie behind the start are dropped."""
    set_corner(state, route_of(side) + START, start)
    set_corner(state, route_of(side) + KNEE, knee if knee.size > start.size else start)
    set_corner(state, route_of(side) + JOIN, join if join.size > start.size else start)


@jit_inline
def line_end(parameters: Floats, state: Floats, side: float) -> float:
    """How far out on this side the unloading line, or at first the elastic line, reaches."""
    return float(state[route_of(side) + START]) if state[SIDE] else yield_point(parameters, side).size


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    lower, upper = -line_end(parameters, state, -1.0), line_end(parameters, state, 1.0)
    side = 1.0 if is_past(deformation, upper, direction) else -1.0
    if side < 0 and is_past(deformation, lower, direction):
        if state[SIDE] == 0:
            return Branch(parameters[STIFFNESS], 0.0, lower, upper, REVERSIBLE)
        zero = lower if state[SIDE] > 0 else upper
        return Branch(state[SLOPE], -state[SLOPE] * zero, lower, upper, state[SENSE])
    size, outwards, join = side * deformation, side * direction, state[route_of(side) + JOIN]
    if is_past(size, join, outwards):
        start, end = leg(parameters, block_of(side) + BACKBONE, size, outwards)
        slope, near = (end.force - start.force) / (end.size - start.size), max(start.size, join)
    else:
        start, end = leg(state, route_of(side), size, outwards)
        # A leg only as long as round-off could have any slope.
        slope = min(max((end.force - start.force) / (end.size - start.size), 0.0), parameters[STIFFNESS])
        near = start.size
    return on_side(side, Branch(slope, start.force - slope * start.size, near, end.size, 1.0))
