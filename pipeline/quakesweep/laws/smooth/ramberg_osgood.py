"""Ramberg-Osgood loops, for buckling-restrained braces. OpenSees has no twin.

The backbone is d = (F / k) (1 + |F / Fy|^(r - 1)) (Ramberg and Osgood 1943, NACA Technical Note 902, in the form
of Jennings 1964, J. Eng. Mech. Div. 90). From a reversal, the curve is the backbone at twice its size (Masing
1926). A curve that meets the reversal before its own closes a loop, and goes on along the curve that the loop
left. The first curve off the backbone rejoins it opposite its start.
"""

import math
from typing import Annotated, Literal

from pydantic import Field

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Force, Number
from quakesweep.laws.base import ROW_SIZE, NoOpenSeesEquivalent, OpenSeesMaterial, SpringLaw
from quakesweep.laws.smooth.power_root import power_root

STIFFNESS, STRENGTH, YIELD_DEFORMATION, EXPONENT = range(4)  # parameters

# Memory: how many reversals are open, then their ductilities and their forces over the strength, oldest first.
# After the last reversal comes the spring's own point, ready to become the next.
MAX_REVERSALS = (ROW_SIZE - 1) // 2
DEPTH, DUCTILITIES, FORCE_RATIOS = 0, 1, 1 + MAX_REVERSALS

_BISECTIONS = 50


class RambergOsgood(SpringLaw):
    kind: Literal["ramberg_osgood"] = "ramberg_osgood"
    strength: Force
    exponent: Annotated[Number, Field(ge=2, le=100)]

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, self.strength, self.yield_deformation, self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        raise NoOpenSeesEquivalent(
            "OpenSees has no material that follows the 'ramberg_osgood' law. "
            "Use the native engine, or the nearest law that OpenSees has, 'menegotto_pinto'"
        )

    @property
    def yield_deformation(self) -> float:
        return self.strength / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        """The slope that the backbone tends to."""
        return 0.0


@jit_inline
def _open_reversals(state: Floats, ductility: float) -> int:
    """How many reversals are open once the spring is there."""
    depth = int(state[DEPTH])
    last, start = state[DUCTILITIES + depth], state[DUCTILITIES + depth - 1] if depth else 0.0
    if start < last > ductility or start > last < ductility:
        depth += 1
    while depth:
        start = state[DUCTILITIES + depth - 1]
        end = state[DUCTILITIES + depth - 2] if depth > 1 else -start
        if ductility < end if start < end else ductility > end:
            break
        depth = max(depth - 2, 0)
    return depth


@jit_inline
def _evaluate_curve(parameters: Floats, state: Floats, depth: int, ductility: float) -> tuple[float, float]:
    """The level and its slope, on the curve from the last of `depth` reversals."""
    start, level, size = (
        (state[DUCTILITIES + depth - 1], state[FORCE_RATIOS + depth - 1], 2) if depth else (0.0, 0.0, 1)
    )
    rise, power = power_root(1.0, parameters[EXPONENT], abs(ductility - start) / size)
    return level + math.copysign(size * rise, ductility - start), 1 / (1 + parameters[EXPONENT] * power)


@jit_inline
def _ductility_on_curve(parameters: Floats, state: Floats, reversal: int, level: float) -> float:
    """Where the curve from a reversal has this level."""
    change = level - state[FORCE_RATIOS + reversal]
    return float(state[DUCTILITIES + reversal] + change * (1 + abs(change / 2) ** (parameters[EXPONENT] - 1)))


@jit_inline
def _most_similar_loops(parameters: Floats, state: Floats) -> int:
    """The reversal whose curve passes nearest to the third reversal after it."""
    best, least = 0, math.inf
    for older in range(MAX_REVERSALS - 4):
        passing = _ductility_on_curve(parameters, state, older, state[FORCE_RATIOS + older + 3])
        miss = abs(passing - state[DUCTILITIES + older + 3])
        if miss <= least:
            best, least = older, miss
    return best


@jit_inline
def _merge_two_loops(parameters: Floats, state: Floats) -> None:
    """Make room: of five reversals in a row, put one in place of the middle three.

    It is where the curves from the other two cross, so each loop still closes with no jump in force.
    """
    older = _most_similar_loops(parameters, state)
    newer = older + 4
    outer, inner = state[DUCTILITIES + older + 1], state[DUCTILITIES + newer - 1]
    outer_level, inner_level = state[FORCE_RATIOS + older + 1], state[FORCE_RATIOS + newer - 1]
    for _ in range(_BISECTIONS):
        level = (outer_level + inner_level) / 2
        ductility = _ductility_on_curve(parameters, state, older, level)
        if (ductility > _ductility_on_curve(parameters, state, newer, level)) == (inner > outer):
            inner_level = level
        else:
            outer_level = level
    # Loops must stay nested, even when they have shrunk to the size of round-off.
    ductility = min(max(ductility, min(outer, inner)), max(outer, inner))
    state[DUCTILITIES + older + 1], state[FORCE_RATIOS + older + 1] = ductility, level
    for i in range(newer, MAX_REVERSALS):
        state[DUCTILITIES + i - 2], state[FORCE_RATIOS + i - 2] = state[DUCTILITIES + i], state[FORCE_RATIOS + i]


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, step: float) -> tuple[float, float]:
    ductility = deformation / parameters[YIELD_DEFORMATION]
    level, slope = _evaluate_curve(parameters, state, _open_reversals(state, ductility), ductility)
    return parameters[STRENGTH] * level, parameters[STIFFNESS] * slope


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, step: float) -> None:
    ductility = deformation / parameters[YIELD_DEFORMATION]
    depth = _open_reversals(state, ductility)
    level, _ = _evaluate_curve(parameters, state, depth, ductility)
    if depth == MAX_REVERSALS:
        _merge_two_loops(parameters, state)
        depth -= 2
    state[DEPTH], state[DUCTILITIES + depth], state[FORCE_RATIOS + depth] = depth, ductility, level
