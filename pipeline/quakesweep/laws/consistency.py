"""Checks that a user's law is consistent with itself, since the solver would give wrong results otherwise."""

import math
import re
from collections.abc import Iterator

import numpy as np
from numba.core.errors import NumbaError

from quakesweep.arrays import Floats
from quakesweep.laws.base import ROW_SIZE, Law
from quakesweep.laws.hysteresis import Spring, forces_along

TIME_STEPS = 0.0, 0.01  # s: the test cycle is applied statically, and then dynamically

_AMPLITUDE = 3.1  # in yield deformations
_TYPICAL_YIELD_DEFORMATION = 0.01  # m, for a law that has none
_TOLERANCE = 0.01
_POST_YIELD_TOLERANCE = 0.15  # of the initial stiffness, which a smooth law only approaches slowly


def trial_cycle(law: Law) -> Floats:
    """Return one and a quarter cycles of deformation. The points are irregular, so that none falls on a breakpoint."""
    size = law.yield_deformation or _TYPICAL_YIELD_DEFORMATION
    return np.asarray(_AMPLITUDE * size * np.sin(np.linspace(0.013, 2.5 * np.pi, 41)))


def find_fault(law: Law) -> str | None:
    """Return the first rule that a law breaks in the test cycle, as a clause, or None if it breaks none."""
    try:
        return next((fault for check in (_at_zero, _in_cycle, _at_yield) for fault in check(law)), None)
    except NumbaError as error:
        cause = " ".join(re.sub(r"\x1b\[\d+m|Failed in .*", "", str(error)).strip().split("\n\n")[0].split())
        return f"Numba cannot compile it ({cause}). Any function of yours that it calls needs @numba.njit"
    except IndexError:
        return f"it reads or writes outside the {ROW_SIZE} entries of `parameters` or `state`"


def _at_zero(law: Law) -> Iterator[str]:
    """Check the parameters, and the force and the tangent before any loading."""
    if len(law.parameters()) > ROW_SIZE:
        yield f"it has more than {ROW_SIZE} parameters"
    size = law.yield_deformation or _TYPICAL_YIELD_DEFORMATION
    force, tangent = Spring(law, 0.0).respond(-1e-9 * size)
    if not math.isclose(tangent, law.initial_stiffness, rel_tol=_TOLERANCE):
        yield f"its first tangent is {tangent:.4g} N/m, and its initial_stiffness is {law.initial_stiffness:.4g}"
    if abs(force) > 1e-6 * size * law.max_stiffness:
        yield "its force is not zero at zero deformation"


def _in_cycle(law: Law) -> Iterator[str]:
    """Check `respond` and `commit_state` at each point of the test cycle."""
    cycle = trial_cycle(law)
    change = 3e-7 * cycle.max()
    for dt in TIME_STEPS:
        spring = Spring(law, dt)
        for deformation in cycle:
            where, state = f"at a deformation of {deformation:.3g} m with dt = {dt:g} s", spring.state.copy()
            force, tangent = spring.respond(deformation)
            slope = (spring.respond(deformation + change)[0] - force) / change
            if not np.array_equal(state, spring.state):
                yield "`respond` changes the state, which only `commit_state` may do"
            if not math.isfinite(force + tangent):
                yield f"its force or tangent is not finite {where}"
            if not 0 <= tangent <= (math.inf if dt else (1 + _TOLERANCE) * law.max_stiffness):
                yield f"its tangent is negative, or above its max_stiffness: it is {tangent:.4g} N/m {where}"
            if abs(slope - tangent) > _TOLERANCE * max(tangent, law.max_stiffness):
                yield f"its tangent, {tangent:.4g} N/m, is not the slope of its force, {slope:.4g} N/m, {where}"
            spring.move_to(deformation)
            if not dt and abs(spring.respond(deformation)[0] - force) > change * law.max_stiffness:
                yield f"`commit_state` does not store the whole state: the force changes with no movement {where}"


def _at_yield(law: Law) -> Iterator[str]:
    """Check the properties from which ductility and the isolation period follow, if the law says that it yields."""
    if not (size := law.yield_deformation) or not (stiffness := law.max_stiffness):
        return
    loading = np.linspace(0, _AMPLITUDE, 32) * size
    # Take the side that resists more, because a law may act only in tension or only in compression.
    forces = max((side * forces_along(law, side * loading, 0.0) for side in (1, -1)), key=np.sum)
    slopes = np.diff(forces) / np.diff(loading)
    if slopes[2] < 0.5 * stiffness or slopes[-1] > 0.9 * stiffness:
        yield f"it does not yield near its yield_deformation, {size:.4g} m"
    if abs(slopes[-1] - law.post_yield_stiffness) > _POST_YIELD_TOLERANCE * stiffness:
        yield f"it hardens at {slopes[-1]:.4g} N/m, and its post_yield_stiffness is {law.post_yield_stiffness:.4g}"
    unloaded = forces_along(law, np.concatenate([loading, loading[::-1]]), 0.0)
    if law.dissipates and forces[-1] == unloaded[len(loading)] and np.allclose(unloaded, unloaded[::-1]):
        yield "it unloads along its loading curve. Store its state in `commit_state`, or set `dissipates = False`"
