"""Newmark's average-acceleration method, in increments (Chopra, Dynamics of Structures, chapter 16).

(K + 2/h C + 4/h^2 M) du = M (4/h v + 2 a - da_g) + 2 C v
dv = 2/h du - 2 v
da = 4/h^2 du - 4/h v - 2 a
"""

from typing import NamedTuple

import numpy as np

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_entry_point, jit_inline, jit_noinline
from quakesweep._numba.simd import WIDTH, aligned, broadcast, load, store
from quakesweep.arrays import Floats, Integers
from quakesweep.engines.native.event.solver import (
    RELAXED,
    WALKED,
    EventToEventSolver,
    equilibrium_residual,
    solve_increment,
)
from quakesweep.engines.native.event.springs import BEFORE, NOW, Springs, count_work, force, piecewise_springs

_CORNERS_PER_STRETCH = 1500  # then the gauge has a look, since steps past a collapse are the dearest of all
INPUT, MAX_INPUT, DAMPED, UNDER_GRAVITY, IMBALANCE, EQUILIBRIUM_RESIDUAL = range(6)  # checks


class Inertia(NamedTuple):
    """On the masses, and padded with zeros."""

    size: int
    masses: Floats
    damping: Floats
    shaken: Floats  # for each direction of the ground, the masses that it pushes
    moving: Floats  # 1, or 0 in the padding


class Motion(NamedTuple):
    velocity: Floats
    acceleration: Floats
    viscous: Floats  # C v
    pushed: Floats  # M i a_g
    checks: Floats


class Recorded(NamedTuple):
    """The coordinates that go into a history."""

    springs: Integers
    member_forces: Integers
    fixed_end_forces: Floats


def at_rest(inertia: Inertia) -> Motion:
    velocity, acceleration, viscous, pushed = aligned(4, len(inertia.masses))
    return Motion(velocity, acceleration, viscous, pushed, np.zeros(6))


@jit_entry_point
def advance(
    walk: EventToEventSolver,
    inertia: Inertia,
    motion: Motion,
    weight: float,
    ground: Floats,
    first: int,
    recorded: Recorded,
    signals: Floats,
) -> tuple[int, bool]:
    """Fill `signals` with the steps to ground[:, first] and on. Returns how many, and whether the next one failed.

    `first` is 0 for the state under gravity alone, which is `weight` on its coordinate.
    """
    if first == 0:
        motion.checks[UNDER_GRAVITY] = _held_energy(walk.springs, inertia, motion, weight)
        _record(walk.springs, inertia.size, motion, ground, 0, recorded, signals, 0)
        return 1, False
    corners, relaxed = walk.tally[WALKED] + _CORNERS_PER_STRETCH, walk.tally[RELAXED]
    done, failed = 0, False
    for column in range(first, min(first + signals.shape[1], ground.shape[1])):
        _load(walk, inertia, motion, ground, column)
        failed = not solve_increment(walk)
        if failed:
            break
        _move(walk, inertia, motion, ground, column)
        _record(walk.springs, inertia.size, motion, ground, column, recorded, signals, done)
        done += 1
        if walk.tally[WALKED] > corners or walk.tally[RELAXED] > relaxed:
            break
    if not failed:
        checks = motion.checks
        held = _held_energy(walk.springs, inertia, motion, weight) - checks[UNDER_GRAVITY]
        checks[IMBALANCE] = max(checks[IMBALANCE], abs(checks[INPUT] - checks[DAMPED] - held))
        _load_in_full(walk, inertia, motion)
        checks[EQUILIBRIUM_RESIDUAL] = equilibrium_residual(walk, walk.loads, weight)
    return done, failed


@jit_inline
def _push(inertia: Inertia, ground: Floats, column: int, i: int) -> simd.Lanes:
    pushed = broadcast(ground[0, column]) * load(inertia.shaken, i)
    for direction in range(1, len(ground)):
        pushed += broadcast(ground[direction, column]) * load(inertia.shaken, direction * len(inertia.masses) + i)
    return pushed


@jit_inline
def _load(walk: EventToEventSolver, inertia: Inertia, motion: Motion, ground: Floats, column: int) -> None:
    rate, two = broadcast(2 / walk.curves.step), broadcast(2.0)
    for i in range(0, len(inertia.masses), WIDTH):
        momentum = load(inertia.masses, i) * (rate * load(motion.velocity, i) + load(motion.acceleration, i))
        more_push = _push(inertia, ground, column, i) - load(motion.pushed, i)
        store(walk.loads, i, two * (momentum + load(motion.viscous, i)) - more_push)
    for i in range(len(inertia.masses), len(walk.flexibility.loads)):
        walk.loads[i] = 0.0


@jit_inline
def _move(walk: EventToEventSolver, inertia: Inertia, motion: Motion, ground: Floats, column: int) -> None:
    """The new velocities and accelerations, and the work of the ground and the damping by the trapezoid rule."""
    springs, width, rate = walk.springs, len(inertia.masses), broadcast(2 / walk.curves.step)
    for i in range(0, width, WIDTH):
        velocity, move = load(motion.velocity, i), load(springs.position, i) - load(springs.start, i)
        new_velocity = rate * load(inertia.moving, i) * move - velocity
        store(motion.velocity, i, new_velocity)
        store(motion.acceleration, i, rate * (new_velocity - velocity) - load(motion.acceleration, i))
    put_in = damped = broadcast(0.0)
    for i in range(0, width, WIDTH):
        viscous, pushed = _times(inertia.damping, motion.velocity, inertia.size, i), _push(inertia, ground, column, i)
        move = load(springs.position, i) - load(springs.start, i)
        put_in -= (pushed + load(motion.pushed, i)) * move
        damped += (viscous + load(motion.viscous, i)) * move
        store(motion.viscous, i, viscous)
        store(motion.pushed, i, pushed)
    motion.checks[INPUT] += simd.total(put_in) / 2
    motion.checks[DAMPED] += simd.total(damped) / 2
    motion.checks[MAX_INPUT] = max(motion.checks[MAX_INPUT], motion.checks[INPUT])


@jit_inline
def _times(matrix: Floats, vector: Floats, count: int, column: int) -> simd.Lanes:
    product = broadcast(vector[0]) * load(matrix, column)
    for row in range(1, count):
        product += broadcast(vector[row]) * load(matrix, row * matrix.shape[1] + column)
    return product


@jit_inline
def _load_in_full(walk: EventToEventSolver, inertia: Inertia, motion: Motion) -> None:
    """The loads under which the effective stiffness has the present displacements."""
    rate, at = broadcast(2 / walk.curves.step), walk.springs.position
    for i in range(0, len(inertia.masses), WIDTH):
        inertial = load(inertia.masses, i) * (rate * rate * load(at, i) - load(motion.acceleration, i))
        viscous = rate * _times(inertia.damping, at, inertia.size, i) - load(motion.viscous, i)
        store(walk.loads, i, inertial + viscous - load(motion.pushed, i))


@jit_noinline
def _held_energy(springs: Springs, inertia: Inertia, motion: Motion, weight: float) -> float:
    """Kinetic energy, the work done on the springs, the skeleton's strain energy and gravity's potential.

    The strain energy is half the work of the forces on the skeleton (Clapeyron's theorem). So the balance fails if
    the flexibility is wrong, if a law jumps, or if a step is too long for the corners that it passes.
    """
    table, at = springs.table, springs.position
    energy = -weight * at[table.gravity] / 2
    for i in range(inertia.size):
        on_skeleton = -inertia.masses[i] * motion.acceleration[i] - motion.pushed[i] - motion.viscous[i]
        energy += (inertia.masses[i] * motion.velocity[i] ** 2 + on_skeleton * at[i]) / 2
    for spring in piecewise_springs(springs):
        count_work(springs, spring, at[spring], BEFORE)
    for spring in range(table.first_smooth, len(table.stiffness)):
        energy -= force(springs, spring, at[spring]) * at[spring] / 2
    return float(energy + springs.work[BEFORE] + springs.work[NOW])


@jit_inline
def _record(
    springs: Springs, masses: int, motion: Motion, ground: Floats, at: int, which: Recorded, signals: Floats, to: int
) -> None:
    """Write column `to` of a history, in the order of `Layout`."""
    row = len(ground)
    for i in range(row):
        signals[i, to] = ground[i, at]
    for i in range(masses):
        signals[row + i, to] = springs.position[i]
        signals[row + masses + i, to] = motion.velocity[i]
        signals[row + 2 * masses + i, to] = motion.acceleration[i]
    row, parts = row + 3 * masses, len(which.springs)
    for i in range(parts):
        signals[row + i, to] = deformation = springs.position[which.springs[i]]
        signals[row + parts + i, to] = force(springs, which.springs[i], deformation)
    for i in range(len(which.member_forces)):
        signals[row + 2 * parts + i, to] = springs.position[which.member_forces[i]] + which.fixed_end_forces[i]
