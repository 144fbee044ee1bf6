"""The event-to-event solution of equilibrium under an increment of load.

An event occurs when a spring reaches a breakpoint of its law. Between events the structure is linear. The solver stops
at the first event, switches only that spring to its next branch, and continues (Katzenelson 1965, Bell Syst. Tech. J.
44). Where softening makes the tangent stiffness unstable, it follows the same path with the load decreasing, until the
stiffness is stable again (Chien and Kuh 1976, Int. J. Circuit Theory Appl. 4). Where that also fails, or a spring
fractures, it iterates on the initial stiffness until it finds a stable state. This is called relaxation.
"""

from typing import NamedTuple

import numpy as np

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_inline, jit_inline_ir, jit_noinline
from quakesweep._numba.simd import WIDTH, broadcast, load, store
from quakesweep.arrays import Floats, Integers
from quakesweep.engines.native.event import flexibility as flex
from quakesweep.engines.native.event import springs as spring_ops
from quakesweep.engines.native.event.flexibility import Flexibility, add_scaled, copy
from quakesweep.engines.native.event.smooth_springs import SmoothState, commit_smooth, new_smooth, solve_smooth, sweep
from quakesweep.engines.native.event.springs import PAST_STEPS, THIS_STEP, Springs, force, piecewise_springs
from quakesweep.laws.piecewise.branch import UNBOUNDED

_MAX_UNSTABLE_PATH = 1e9  # the furthest that an unstable path is followed, in load increments
_MAX_EVENTS_PER_SPRING = 30  # a path with more events than this is cycling
_MAX_PASSES = 30  # the most passes along the path in one step. The smooth springs are solved again between them
_MAX_SWEEPS = 100_000
# The tolerance on the largest correction of a sweep, relative to the largest deformation. A joint with almost no
# stiffness may converge very slowly, so the loose tolerance applies after the number of sweeps that other cases need.
_TOLERANCE, _LOOSE_TOLERANCE, _TYPICAL_SWEEPS = 1e-13, 1e-7, 5000
_MAX_ROUND_OFF = 1e6  # the flexibility is rebuilt at this round-off, in units of the machine precision
_MIN_RESIDUAL_SCALE = 0.01  # m or rad. The displacements may be near zero when `equilibrium_residual` is called
N_EVENTS, N_RELAXED = range(2)  # the indices of `EventToEventSolver.counts`


class EventToEventSolver(NamedTuple):
    """The state and the work arrays of the solver."""

    springs: Springs
    smooth: SmoothState
    flexibility: Flexibility
    loads: Floats  # the load increments that `solve_increment` applies
    rate: Floats  # the displacements that the whole increment would cause on the current branches
    inelastic: Floats  # work space
    round_off: Floats  # one number: the sum of the factors by which the updates have magnified round-off
    residual_scale: Floats  # one number: the largest coordinate that `equilibrium_residual` has seen
    counts: Integers  # the number of events that changed a slope, and the number of relaxed steps


def new_solver(springs: Springs, flexibility: Flexibility, step: float) -> EventToEventSolver:
    """Return a solver for time steps of `step` seconds, or for static loads if `step` is 0."""
    loads = simd.aligned_zeros(simd.padded_size(springs.table.gravity + 1))
    rate, inelastic = simd.aligned_zeros(2, len(springs.position))
    counters = np.zeros(1), np.full(1, _MIN_RESIDUAL_SCALE), np.zeros(2, dtype=np.int64)
    return EventToEventSolver(springs, new_smooth(springs.table, step), flexibility, loads, rate, inelastic, *counters)


@jit_inline_ir
def solve_increment(solver: EventToEventSolver) -> bool:
    """Find equilibrium under `solver.loads`, which must be 0 on the smooth springs. Return False if that fails."""
    table = solver.springs.table
    has_smooth = table.first_smooth < table.gravity
    balanced = not has_smooth or solve_smooth(solver.springs, solver.smooth, solver.flexibility.loads, solver.loads)
    linear = _try_linear_step(solver)
    # The linear step is final if the smooth springs converged, no spring left its branch, and none can fracture.
    if not (balanced and linear and len(table.breakable) == 0) and not _nonlinear_step(solver, balanced, linear):
        return False
    if has_smooth:
        commit_smooth(solver.springs, solver.smooth)
    spring_ops.add_plastic(solver.springs)
    return True


@jit_inline
def _try_linear_step(solver: EventToEventSolver) -> bool:
    """Apply the whole increment with the current slopes. Return True if no spring leaves its branch."""
    springs, rows, zero = solver.springs, solver.flexibility.loads, broadcast(0.0)
    width, leaving = rows.shape[1], 0
    for i in range(0, width, WIDTH):
        rate, start = _rate(solver.loads, rows, i), load(springs.position, i)
        end = start + rate
        store(springs.start, i, start)
        store(springs.position, i, end)
        leaving |= simd.greater(end, load(springs.upper, i)) | simd.greater(load(springs.lower, i), end)
        leaving |= simd.greater(zero, load(springs.sense, i) * rate)  # a reversal on a one-way branch
    return leaving == 0


@jit_inline
def _rate(loads: Floats, rows: Floats, column: int) -> simd.SimdVector:
    """Return WIDTH entries of the displacements loads @ rows, beginning at `column`, as a SIMD vector."""
    rate = broadcast(loads[0]) * load(rows, column)
    for row in range(1, len(rows)):
        rate += broadcast(loads[row]) * load(rows, row * rows.shape[1] + column)
    return rate


@jit_noinline
def _nonlinear_step(solver: EventToEventSolver, balanced: bool, linear: bool) -> bool:
    """Finish a step in which the linear trial failed, or a spring may have fractured. Return True on success.

    `balanced` tells whether the smooth springs converged, and `linear` whether every spring stayed on its branch.
    """
    if balanced and linear and not spring_ops.mark_fractures(solver.springs):
        return True
    _begin_step(solver.springs)
    if balanced and not linear and _solve_events(solver) and not spring_ops.mark_fractures(solver.springs):
        accurate = solver.round_off[0] < _MAX_ROUND_OFF and not solver.flexibility.counts[flex.NEEDS_REBUILD]
        return accurate or rebuild(solver)
    while _relax(solver):
        if not spring_ops.mark_fractures(solver.springs):
            return rebuild(solver)
    return False


@jit_inline
def _begin_step(springs: Springs) -> None:
    """Undo the linear trial, and start a nonlinear step. Each one-way branch now begins at its spring's position.

    A one-way branch is one that holds only while the spring moves in the direction of its `sense`.
    """
    springs.step[0] += 1
    springs.work[PAST_STEPS], springs.work[THIS_STEP] = springs.work[PAST_STEPS] + springs.work[THIS_STEP], 0.0
    zero = broadcast(0.0)
    for i in range(0, len(springs.position), WIDTH):
        position, sense = load(springs.start, i), load(springs.sense, i)
        store(springs.position, i, position)
        store(springs.lower, i, simd.where_greater(sense, zero, position, load(springs.lower, i)))
        store(springs.upper, i, simd.where_greater(zero, sense, position, load(springs.upper, i)))


@jit_inline_ir
def _solve_events(solver: EventToEventSolver) -> bool:
    """Alternate between following the path and solving the smooth springs. Return True once both are in equilibrium.

    Each event changes the flexibility with which the smooth springs were solved.
    """
    springs, rows, loads = solver.springs, solver.flexibility.loads, solver.loads
    for attempt in range(_MAX_PASSES):
        for i in range(0, len(solver.rate), WIDTH):
            store(solver.rate, i, _rate(loads, rows, i))
        events_before = solver.counts[N_EVENTS]
        if not _follow_path(solver):
            return False
        if springs.table.first_smooth == springs.table.gravity or events_before == solver.counts[N_EVENTS]:
            return True
        if attempt == 0:
            loads = solver.inelastic  # `solver.loads` is kept in case the step has to be relaxed
        for row in range(len(rows)):
            loads[row] = 0.0
        if not solve_smooth(springs, solver.smooth, rows, loads):
            return False
    return False


@jit_inline
def _next_event(solver: EventToEventSolver, heading: float, nearest: float) -> tuple[int, float]:
    """Return the first spring to reach a breakpoint, and the fraction of the increment at which it does so.

    `heading` is 1 while the load increases and -1 while it decreases. If there is no event before the fraction
    `nearest`, return -1 and `nearest`. Ties go to the lowest index, which prevents cycling among springs that reverse
    together (Murty 1974).
    """
    springs, first = solver.springs, -1
    for i in range(0, len(solver.rate), WIDTH):
        move, position = broadcast(heading * nearest) * load(solver.rate, i), load(springs.position, i)
        to_upper, to_lower = load(springs.upper, i) - position, load(springs.lower, i) - position
        if simd.greater(move, to_upper) | simd.greater(to_lower, move):
            for spring in range(i, i + WIDTH):
                speed = heading * solver.rate[spring]
                gap = (springs.upper[spring] if speed > 0 else springs.lower[spring]) - springs.position[spring]
                distance = max(gap / speed, 0.0) if speed != 0 else UNBOUNDED
                first, nearest = (spring, distance) if distance < nearest else (first, nearest)
    return first, nearest


@jit_inline_ir
def _follow_path(solver: EventToEventSolver) -> bool:
    """Apply the increment from event to event. Return False if the path cycles or does not regain stability."""
    springs, rate, flexibility = solver.springs, solver.rate, solver.flexibility
    # `remaining` is the fraction of the load increment that is still to be applied.
    remaining, unstable_modes = 1.0, 0
    for _ in range(_MAX_EVENTS_PER_SPRING * len(springs.table.stiffness)):
        heading = -1.0 if unstable_modes else 1.0
        spring, distance = _next_event(solver, heading, _MAX_UNSTABLE_PATH if unstable_modes else remaining)
        if unstable_modes > 1 or (spring < 0 and unstable_modes):
            return False
        add_scaled(springs.position, heading * distance, rate)
        if spring < 0:
            return True
        remaining -= heading * distance
        direction = 1.0 if heading * rate[spring] > 0 else -1.0
        springs.position[spring] = limit = springs.upper[spring] if direction > 0 else springs.lower[spring]
        slope = springs.slope[spring]
        spring_ops.commit_state(springs, spring)
        spring_ops.add_work(springs, spring, limit, THIS_STEP)
        spring_ops.select_branch(springs, spring, direction)
        dk = springs.slope[spring] - slope
        if dk != 0:
            pivot = flex.update_slope(flexibility, spring, springs.slope[spring] - springs.table.stiffness[spring])
            last = flexibility.counts[flex.N_PENDING] - 1
            add_scaled(rate, flexibility.weights[last] * rate[spring], flexibility.pending[last])
            solver.round_off[0] += max(abs(pivot), 1 / abs(pivot))
            solver.counts[N_EVENTS] += 1
            if pivot < 0:  # the determinant changed sign, so one mode lost or regained its stability
                unstable_modes += 1 if dk < 0 else -1
    return False


@jit_inline_ir
def _relax(solver: EventToEventSolver) -> bool:
    """Repeat the step by iterating on the initial stiffness, one spring at a time. Return True if that converges.

    No branch is stiffer than the initial stiffness, so each correction lowers the energy. The method is slow, but it
    ends in a stable state.
    """
    springs, initial, inelastic = solver.springs, solver.flexibility.initial, solver.inelastic
    table = springs.table
    solver.counts[N_RELAXED] += 1
    _restart_step(solver)
    for sweeps in range(_MAX_SWEEPS):
        converged = sweep(springs, solver.smooth, initial, springs.position, inelastic)
        largest, correction = 0.0, 0.0
        for spring in piecewise_springs(springs):
            deformation, stiffness = springs.position[spring], table.stiffness[spring]
            spring_ops.select_branch(springs, spring, 1.0 if deformation >= springs.start[spring] else -1.0)
            change = force(springs, spring, deformation) - stiffness * deformation - inelastic[spring]
            if change != 0:
                inelastic[spring] += change
                add_scaled(springs.position, -change, initial[spring])
                correction = max(correction, abs(change) / stiffness)
            largest = max(largest, abs(deformation))
        if converged and correction <= (_TOLERANCE if sweeps < _TYPICAL_SWEEPS else _LOOSE_TOLERANCE) * largest:
            _add_step_work(springs)
            return True
    return False


@jit_inline_ir
def _restart_step(solver: EventToEventSolver) -> None:
    """Undo the step, and apply it with the initial stiffness, keeping each spring's inelastic force constant."""
    springs, table = solver.springs, solver.springs.table
    for spring in piecewise_springs(springs):
        spring_ops.commit_state(springs, spring)
        solver.inelastic[spring] = springs.start_force[spring] - table.stiffness[spring] * springs.start[spring]
    for spring in range(table.first_smooth, table.gravity):
        springs.intercept[spring] = springs.start_force[spring] - table.stiffness[spring] * springs.start[spring]
        solver.loads[spring] = 0.0
    copy(springs.position, springs.start)
    for row in range(len(solver.flexibility.loads)):
        add_scaled(springs.position, solver.loads[row], solver.flexibility.initial[row])


@jit_inline
def _add_step_work(springs: Springs) -> None:
    """Compute the springs' work in a relaxed step. Such a step has no path, so the trapezoidal rule is used."""
    springs.work[THIS_STEP] = 0.0
    for spring in piecewise_springs(springs):
        start, end = springs.start[spring], springs.position[spring]
        springs.work[THIS_STEP] += (springs.start_force[spring] + force(springs, spring, end)) / 2 * (end - start)
        springs.work_position[spring] = end


@jit_noinline
def rebuild(solver: EventToEventSolver) -> bool:
    """Recompute the flexibility for the current slopes from the initial one. Return False if they are unstable."""
    springs = solver.springs
    flex.reset(solver.flexibility)
    solver.round_off[0] = 0.0
    for spring in piecewise_springs(springs):
        dk = springs.slope[spring] - springs.table.stiffness[spring]
        if dk != 0 and flex.update_slope(solver.flexibility, spring, dk) <= 0:
            return False
    return True


@jit_noinline
def equilibrium_residual(solver: EventToEventSolver, loads: Floats, weight: float) -> float:
    """Return the relative error of the current position, as an independent check on the flexibility's updates.

    The reference position is the one that the initial flexibility gives under the total `loads` on the masses, the
    gravity load `weight` and the springs' inelastic forces. The error is divided by the largest coordinate so far.
    """
    springs, initial, residual = solver.springs, solver.flexibility.initial, solver.rate
    table, position = springs.table, springs.position
    copy(residual, position)
    for i in range(len(initial)):
        inelastic = force(springs, i, position[i]) - table.stiffness[i] * position[i]
        applied = loads[i] if i < table.first_smooth else weight if i == table.gravity else -inelastic
        if applied != 0:
            add_scaled(residual, -applied, initial[i])
    worst = largest = 0.0
    for i in range(len(initial)):
        worst, largest = max(worst, abs(residual[i])), max(largest, abs(position[i]))
    solver.residual_scale[0] = max(solver.residual_scale[0], largest)
    return float(worst / solver.residual_scale[0])
