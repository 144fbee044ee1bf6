"""Equilibrium under an increment of load, found by walking from corner to corner.

Between corners the structure is linear. The walk stops at the first corner that any spring meets, switches
that spring alone, and goes on (Katzenelson 1965, Bell Syst. Tech. J. 44). Where softening makes the tangent
unstable, it follows the same path with the load falling, until it is stable again (Chien and Kuh 1976, Int.
J. Circuit Theory Appl. 4). Where that fails too, or a spring breaks, the structure is relaxed into a stable state.
"""

from typing import NamedTuple

import numpy as np

from quakesweep._numba.jit import jit_inline, jit_inline_ir, jit_noinline
from quakesweep._numba.simd import (
    WIDTH,
    SimdVector,
    aligned_zeros,
    broadcast,
    greater,
    load,
    padded_size,
    store,
    where_greater,
)
from quakesweep.arrays import Floats, Integers
from quakesweep.engines.native.event.flexibility import (
    N_PENDING,
    NEEDS_REBUILD,
    Flexibility,
    add_scaled,
    copy,
    reset,
    update_slope,
)
from quakesweep.engines.native.event.smooth_springs import SmoothState, commit_smooth, new_smooth, solve_smooth, sweep
from quakesweep.engines.native.event.springs import (
    PAST_STEPS,
    THIS_STEP,
    Springs,
    add_plastic,
    add_work,
    commit_state,
    force,
    mark_fractures,
    piecewise_springs,
    select_branch,
)
from quakesweep.laws.piecewise.branch import UNBOUNDED

_MAX_UNSTABLE_PATH = 1e9  # increments, along an unstable path
_MAX_EVENTS_PER_SPRING = 30  # a walk that meets more is going in circles
_MAX_PASSES = 30  # in one step, between which the smooth springs are balanced
_MAX_SWEEPS = 100_000
# The largest correction of a sweep, relative to the largest deformation. A joint that hardly anything holds may creep
# for ever, so the second is enough after the sweeps that any other takes.
_TOLERANCE, _LOOSE_TOLERANCE, _TYPICAL_SWEEPS = 1e-13, 1e-7, 5000
_MAX_ROUND_OFF = 1e6  # round-off, in units of the machine's precision
_MIN_RESIDUAL_SCALE = 0.01  # m or rad: a structure may be back at rest whenever `misfit` looks
N_EVENTS, N_RELAXED = range(2)


class EventToEventSolver(NamedTuple):
    springs: Springs
    smooth: SmoothState
    flexibility: Flexibility
    loads: Floats  # the increments that `settle` applies
    rate: Floats  # what the whole increment would do on the present branches
    inelastic: Floats  # scratch
    round_off: Floats  # one number: the sum of the updates' magnifications
    residual_scale: Floats  # one number: the largest coordinate that `misfit` has seen
    counts: Integers  # the corners at which a slope changed, and the steps that were relaxed


def new_solver(springs: Springs, flexibility: Flexibility, step: float) -> EventToEventSolver:
    """For time steps of this duration, or for static loads if it is 0."""
    loads, scratch = aligned_zeros(padded_size(springs.table.gravity + 1)), aligned_zeros(2, len(springs.position))
    counts = np.zeros(1), np.full(1, _MIN_RESIDUAL_SCALE), np.zeros(2, dtype=np.int64)
    return EventToEventSolver(
        springs, new_smooth(springs.table, step), flexibility, loads, scratch[0], scratch[1], *counts
    )


@jit_inline_ir
def solve_increment(walk: EventToEventSolver) -> bool:
    """Move to equilibrium under `walk.loads`, which are 0 on the smooth springs. False if none was found."""
    table = walk.springs.table
    curved = table.first_smooth < table.gravity
    balanced = not curved or solve_smooth(walk.springs, walk.smooth, walk.flexibility.loads, walk.loads)
    straight = _try_linear_step(walk)
    if not (balanced and straight and len(table.breakable) == 0) and not _nonlinear_step(walk, balanced, straight):
        return False
    if curved:
        commit_smooth(walk.springs, walk.smooth)
    add_plastic(walk.springs)
    return True


@jit_inline
def _try_linear_step(walk: EventToEventSolver) -> bool:
    """Take the whole increment on the present branches. True if every spring stays on its own."""
    springs, rows, zero = walk.springs, walk.flexibility.loads, broadcast(0.0)
    width, leaving = rows.shape[1], 0
    for i in range(0, width, WIDTH):
        rate, start = _rate(walk.loads, rows, i), load(springs.position, i)
        end = start + rate
        store(springs.start, i, start)
        store(springs.position, i, end)
        leaving |= greater(end, load(springs.upper, i)) | greater(load(springs.lower, i), end)
        leaving |= greater(zero, load(springs.sense, i) * rate)
    return leaving == 0


@jit_inline
def _rate(loads: Floats, rows: Floats, column: int) -> SimdVector:
    rate = broadcast(loads[0]) * load(rows, column)
    for row in range(1, len(rows)):
        rate += broadcast(loads[row]) * load(rows, row * rows.shape[1] + column)
    return rate


@jit_noinline
def _nonlinear_step(walk: EventToEventSolver, balanced: bool, straight: bool) -> bool:
    """The rest of a step in which going straight was not enough, or in which a spring may have broken."""
    if balanced and straight and not mark_fractures(walk.springs):
        return True
    _begin_step(walk.springs)
    if balanced and not straight and _solve_events(walk) and not mark_fractures(walk.springs):
        return (walk.round_off[0] < _MAX_ROUND_OFF and not walk.flexibility.counts[NEEDS_REBUILD]) or rebuild(walk)
    while _relax(walk):
        if not mark_fractures(walk.springs):
            return rebuild(walk)
    return False


@jit_inline
def _begin_step(springs: Springs) -> None:
    """Back to the start. A one-way branch now begins where its spring stands."""
    springs.step[0] += 1
    springs.work[PAST_STEPS], springs.work[THIS_STEP] = springs.work[PAST_STEPS] + springs.work[THIS_STEP], 0.0
    zero = broadcast(0.0)
    for i in range(0, len(springs.position), WIDTH):
        here, sense = load(springs.start, i), load(springs.sense, i)
        store(springs.position, i, here)
        store(springs.lower, i, where_greater(sense, zero, here, load(springs.lower, i)))
        store(springs.upper, i, where_greater(zero, sense, here, load(springs.upper, i)))


@jit_inline_ir
def _solve_events(walk: EventToEventSolver) -> bool:
    """Each walk changes the flexibility that the smooth springs were balanced on, so the two take turns."""
    springs, rows, loads = walk.springs, walk.flexibility.loads, walk.loads
    for turn in range(_MAX_PASSES):
        for i in range(0, len(walk.rate), WIDTH):
            store(walk.rate, i, _rate(loads, rows, i))
        corners = walk.counts[N_EVENTS]
        if not _follow_path(walk):
            return False
        if springs.table.first_smooth == springs.table.gravity or corners == walk.counts[N_EVENTS]:
            return True
        if turn == 0:
            loads = walk.inelastic  # `walk.loads` is kept for relaxing
        for row in range(len(rows)):
            loads[row] = 0.0
        if not solve_smooth(springs, walk.smooth, rows, loads):
            return False
    return False


@jit_inline
def _next_event(walk: EventToEventSolver, heading: float, nearest: float) -> tuple[int, float]:
    """The spring that first meets a corner, short of this share of the increment, and the share until then.

    Ties go to the lowest number, which keeps springs that turn together from cycling (Murty 1974).
    """
    springs, first = walk.springs, -1
    for i in range(0, len(walk.rate), WIDTH):
        move, here = broadcast(heading * nearest) * load(walk.rate, i), load(springs.position, i)
        if greater(move, load(springs.upper, i) - here) | greater(load(springs.lower, i) - here, move):
            for spring in range(i, i + WIDTH):
                speed = heading * walk.rate[spring]
                room = (springs.upper[spring] if speed > 0 else springs.lower[spring]) - springs.position[spring]
                distance = max(room / speed, 0.0) if speed != 0 else UNBOUNDED
                first, nearest = (spring, distance) if distance < nearest else (first, nearest)
    return first, nearest


@jit_inline_ir
def _follow_path(walk: EventToEventSolver) -> bool:
    springs, rate, flexibility = walk.springs, walk.rate, walk.flexibility
    remaining, unstable_modes = 1.0, 0
    for _ in range(_MAX_EVENTS_PER_SPRING * len(springs.table.stiffness)):
        heading = -1.0 if unstable_modes else 1.0
        spring, distance = _next_event(walk, heading, _MAX_UNSTABLE_PATH if unstable_modes else remaining)
        if unstable_modes > 1 or (spring < 0 and unstable_modes):
            return False
        add_scaled(springs.position, heading * distance, rate)
        if spring < 0:
            return True
        remaining -= heading * distance
        direction = 1.0 if heading * rate[spring] > 0 else -1.0
        springs.position[spring] = corner = springs.upper[spring] if direction > 0 else springs.lower[spring]
        slope = springs.slope[spring]
        commit_state(springs, spring)
        add_work(springs, spring, corner, THIS_STEP)
        select_branch(springs, spring, direction)
        gain = springs.slope[spring] - slope
        if gain != 0:
            pivot = update_slope(flexibility, spring, springs.slope[spring] - springs.table.stiffness[spring])
            last = flexibility.counts[N_PENDING] - 1
            add_scaled(rate, flexibility.weights[last] * rate[spring], flexibility.pending[last])
            walk.round_off[0] += max(abs(pivot), 1 / abs(pivot))
            walk.counts[N_EVENTS] += 1
            if pivot < 0:
                unstable_modes += 1 if gain < 0 else -1
    return False


@jit_inline_ir
def _relax(walk: EventToEventSolver) -> bool:
    """Take the step again, by iterating on the initial stiffness, one spring at a time.

    No branch is stiffer than that, so each correction lowers the energy: it is slow, and ends in a stable state.
    """
    springs, initial, inelastic = walk.springs, walk.flexibility.initial, walk.inelastic
    table = springs.table
    walk.counts[N_RELAXED] += 1
    _restart_step(walk)
    for sweeps in range(_MAX_SWEEPS):
        settled = sweep(springs, walk.smooth, initial, springs.position, inelastic)
        largest, correction = 0.0, 0.0
        for spring in piecewise_springs(springs):
            at, stiffness = springs.position[spring], table.stiffness[spring]
            select_branch(springs, spring, 1.0 if at >= springs.start[spring] else -1.0)
            change = force(springs, spring, at) - stiffness * at - inelastic[spring]
            if change != 0:
                inelastic[spring] += change
                add_scaled(springs.position, -change, initial[spring])
                correction = max(correction, abs(change) / stiffness)
            largest = max(largest, abs(at))
        if settled and correction <= (_TOLERANCE if sweeps < _TYPICAL_SWEEPS else _LOOSE_TOLERANCE) * largest:
            _add_step_work(springs)
            return True
    return False


@jit_inline_ir
def _restart_step(walk: EventToEventSolver) -> None:
    """Undo the step, and take it on the initial stiffness with each spring's inelastic force held."""
    springs, table = walk.springs, walk.springs.table
    for spring in piecewise_springs(springs):
        commit_state(springs, spring)
        walk.inelastic[spring] = springs.start_force[spring] - table.stiffness[spring] * springs.start[spring]
    for spring in range(table.first_smooth, table.gravity):
        springs.intercept[spring] = springs.start_force[spring] - table.stiffness[spring] * springs.start[spring]
        walk.loads[spring] = 0.0
    copy(springs.position, springs.start)
    for row in range(len(walk.flexibility.loads)):
        add_scaled(springs.position, walk.loads[row], walk.flexibility.initial[row])


@jit_inline
def _add_step_work(springs: Springs) -> None:
    """A relaxed step has no path, so its work is counted by the trapezoid rule."""
    springs.work[THIS_STEP] = 0.0
    for spring in piecewise_springs(springs):
        start, end = springs.start[spring], springs.position[spring]
        springs.work[THIS_STEP] += (springs.start_force[spring] + force(springs, spring, end)) / 2 * (end - start)
        springs.work_position[spring] = end


@jit_noinline
def rebuild(walk: EventToEventSolver) -> bool:
    """The flexibility for the present slopes, afresh. False if they are unstable."""
    springs = walk.springs
    reset(walk.flexibility)
    walk.round_off[0] = 0.0
    for spring in piecewise_springs(springs):
        gained = springs.slope[spring] - springs.table.stiffness[spring]
        if gained != 0 and update_slope(walk.flexibility, spring, gained) <= 0:
            return False
    return True


@jit_noinline
def equilibrium_residual(walk: EventToEventSolver, loads: Floats, weight: float) -> float:
    """How far the position is from that which the initial flexibility gives under these total loads on the masses
    and the springs' own forces, relative to its size. It owes nothing to the updates, so it checks them."""
    springs, initial, left = walk.springs, walk.flexibility.initial, walk.rate
    table, at = springs.table, springs.position
    copy(left, at)
    for i in range(len(initial)):
        inelastic = force(springs, i, at[i]) - table.stiffness[i] * at[i]
        load_there = loads[i] if i < table.first_smooth else weight if i == table.gravity else -inelastic
        if load_there != 0:
            add_scaled(left, -load_there, initial[i])
    worst = size = 0.0
    for i in range(len(initial)):
        worst, size = max(worst, abs(left[i])), max(size, abs(at[i]))
    walk.residual_scale[0] = max(walk.residual_scale[0], size)
    return float(worst / walk.residual_scale[0])
