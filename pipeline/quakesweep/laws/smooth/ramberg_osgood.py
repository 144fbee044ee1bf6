"""The Ramberg-Osgood model, for buckling-restrained braces. OpenSees has no equivalent.

The backbone is d = (F / k) (1 + |F / Fy|^(r - 1)) (Ramberg and Osgood 1943, NACA Technical Note 902, in the form of
Jennings 1964, J. Eng. Mech. Div. 90). From a reversal, the curve is the backbone scaled by two (Masing 1926). A curve
that reaches the reversal before the one at which it began closes a loop, and continues along the curve that the loop
interrupted. The first curve that leaves the backbone rejoins it at the point opposite to its start.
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

# State: the number of open reversals (those whose loops have not closed), then their ductilities and their force ratios
# F / Fy, oldest first. The spring's current point follows the last reversal, since it may become the next one.
MAX_REVERSALS = (ROW_SIZE - 1) // 2
DEPTH, DUCTILITIES, FORCE_RATIOS = 0, 1, 1 + MAX_REVERSALS

_BISECTIONS = 50


class RambergOsgood(SpringLaw):
    """A Ramberg-Osgood backbone with Masing loops, for buckling-restrained braces.

    The backbone is d = (F / k) (1 + |F / Fy|^(r - 1)) (Ramberg and Osgood 1943; Jennings 1964; Masing 1926). OpenSees
    has no equivalent, so it needs the native engine.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The reference force Fy, in N. The backbone reaches it at a deformation of 2 Fy / k. Required.
        exponent: The exponent r, from 2 to 100. A higher value gives a sharper transition at yield. Required.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> import quakesweep
        >>> law = quakesweep.laws.RambergOsgood(stiffness="40 kN/mm", strength="400 kN", exponent=10)
        >>> round(float(quakesweep.hysteresis(law, [0.02]).force[-1]))  # Fy, at 2 Fy / k = 20 mm
        400000
    """

    kind: Literal["ramberg_osgood"] = "ramberg_osgood"
    strength: Force
    exponent: Annotated[Number, Field(ge=2, le=100)]

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, self.strength, self.yield_deformation, self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        remedy = "Use the native engine, or the nearest law that OpenSees has, 'menegotto_pinto'"
        raise NoOpenSeesEquivalent(f"OpenSees has no material that follows the 'ramberg_osgood' law. {remedy}")

    @property
    def yield_deformation(self) -> float:
        return self.strength / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        """The slope that the backbone tends to."""
        return 0.0


@jit_inline
def _open_reversals(state: Floats, ductility: float) -> int:
    """Return the number of reversals that are open after the spring moves to `ductility`.

    A reversal is open until the loop that began at it has closed.
    """
    depth = int(state[DEPTH])
    last, start = state[DUCTILITIES + depth], state[DUCTILITIES + depth - 1] if depth else 0.0
    if start < last > ductility or start > last < ductility:  # the motion reverses at the last point
        depth += 1
    while depth:
        start = state[DUCTILITIES + depth - 1]
        end = state[DUCTILITIES + depth - 2] if depth > 1 else -start
        # Stop if the spring has not reached `end`, where this curve closes its loop. A closed loop removes two
        # reversals.
        if ductility < end if start < end else ductility > end:
            break
        depth = max(depth - 2, 0)
    return depth


@jit_inline
def _evaluate_curve(parameters: Floats, state: Floats, depth: int, ductility: float) -> tuple[float, float]:
    """Return the force ratio and its slope, on the curve from the last of `depth` reversals (0 is the backbone)."""
    last = depth - 1
    start, ratio, scale = (state[DUCTILITIES + last], state[FORCE_RATIOS + last], 2) if depth else (0.0, 0.0, 1)
    rise, power = power_root(1.0, parameters[EXPONENT], abs(ductility - start) / scale)
    return ratio + math.copysign(scale * rise, ductility - start), 1 / (1 + parameters[EXPONENT] * power)


@jit_inline
def _ductility_on_curve(parameters: Floats, state: Floats, reversal: int, ratio: float) -> float:
    """Return the ductility at which the curve from a reversal reaches a force ratio."""
    change = ratio - state[FORCE_RATIOS + reversal]
    return float(state[DUCTILITIES + reversal] + change * (1 + abs(change / 2) ** (parameters[EXPONENT] - 1)))


@jit_inline
def _most_similar_loops(parameters: Floats, state: Floats) -> int:
    """Return the index of the reversal whose curve passes nearest to the third reversal after it.

    The reversals after that one are those that `_merge_two_loops` can replace with the least change.
    """
    best, min_distance = 0, math.inf
    for older in range(MAX_REVERSALS - 4):
        passing = _ductility_on_curve(parameters, state, older, state[FORCE_RATIOS + older + 3])
        distance = abs(passing - state[DUCTILITIES + older + 3])
        if distance <= min_distance:
            best, min_distance = older, distance
    return best


@jit_inline
def _merge_two_loops(parameters: Floats, state: Floats) -> None:
    """Free space in the state, by replacing the middle three of five consecutive reversals with one.

    The new reversal is where the curves from the other two cross, so each loop still closes with no jump in force.
    """
    older = _most_similar_loops(parameters, state)
    newer = older + 4
    outer, inner = state[DUCTILITIES + older + 1], state[DUCTILITIES + newer - 1]
    outer_ratio, inner_ratio = state[FORCE_RATIOS + older + 1], state[FORCE_RATIOS + newer - 1]
    for _ in range(_BISECTIONS):
        ratio = (outer_ratio + inner_ratio) / 2
        ductility = _ductility_on_curve(parameters, state, older, ratio)
        if (ductility > _ductility_on_curve(parameters, state, newer, ratio)) == (inner > outer):
            inner_ratio = ratio
        else:
            outer_ratio = ratio
    # Loops must stay nested, even when they have shrunk to the size of round-off.
    ductility = min(max(ductility, min(outer, inner)), max(outer, inner))
    state[DUCTILITIES + older + 1], state[FORCE_RATIOS + older + 1] = ductility, ratio
    for i in range(newer, MAX_REVERSALS):
        state[DUCTILITIES + i - 2], state[FORCE_RATIOS + i - 2] = state[DUCTILITIES + i], state[FORCE_RATIOS + i]


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, dt: float) -> tuple[float, float]:
    """Return the force and the tangent stiffness at a trial deformation."""
    ductility = deformation / parameters[YIELD_DEFORMATION]
    ratio, slope = _evaluate_curve(parameters, state, _open_reversals(state, ductility), ductility)
    return parameters[STRENGTH] * ratio, parameters[STIFFNESS] * slope


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, dt: float) -> None:
    """Store the state at the end of a step."""
    ductility = deformation / parameters[YIELD_DEFORMATION]
    depth = _open_reversals(state, ductility)
    ratio, _ = _evaluate_curve(parameters, state, depth, ductility)
    if depth == MAX_REVERSALS:
        _merge_two_loops(parameters, state)
        depth -= 2
    state[DEPTH], state[DUCTILITIES + depth], state[FORCE_RATIOS + depth] = depth, ductility, ratio
