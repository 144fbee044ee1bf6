"""Newmark's average-acceleration method, in increments (Chopra, Dynamics of Structures, chapter 16).

(K + 2/h C + 4/h^2 M) du = M (4/h v + 2 a - da_g) + 2 C v
dv = 2/h du - 2 v
da = 4/h^2 du - 4/h v - 2 a
"""

from typing import NamedTuple

import numpy as np

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_entry_point, jit_inline, jit_noinline
from quakesweep._numba.simd import WIDTH, aligned_zeros, broadcast, load, store
from quakesweep.arrays import Floats, Integers
from quakesweep.engines.native.event.solver import (
    N_EVENTS,
    N_RELAXED,
    EventToEventSolver,
    equilibrium_residual,
    solve_increment,
)
from quakesweep.engines.native.event.springs import PAST_STEPS, THIS_STEP, Springs, add_work, force, piecewise_springs

_EVENTS_PER_CHUNK = 1500  # then the gauge has a look, since steps past a collapse are the dearest of all
INPUT_ENERGY, MAX_INPUT, DAMPING_ENERGY, INITIAL_ENERGY, ENERGY_ERROR, EQUILIBRIUM_RESIDUAL = range(6)  # checks


class Inertia(NamedTuple):
    """On the masses, and padded with zeros."""

    size: int
    masses: Floats
    damping: Floats
    excited_masses: Floats  # for each direction of the ground, the masses that it pushes
    mask: Floats  # 1, or 0 in the padding


class NewmarkState(NamedTuple):
    velocity: Floats
    acceleration: Floats
    damping_force: Floats  # C v
    ground_force: Floats  # M i a_g
    checks: Floats


class OutputIndices(NamedTuple):
    """The coordinates that go into a history."""

    springs: Integers
    member_forces: Integers
    fixed_end_forces: Floats


def initial_state(inertia: Inertia) -> NewmarkState:
    velocity, acceleration, viscous, pushed = aligned_zeros(4, len(inertia.masses))
    return NewmarkState(velocity, acceleration, viscous, pushed, np.zeros(6))


@jit_entry_point
def integrate(
    walk: EventToEventSolver,
    inertia: Inertia,
    motion: NewmarkState,
    weight: float,
    ground: Floats,
    first: int,
    recorded: OutputIndices,
    signals: Floats,
) -> tuple[int, bool]:
    """Fill `signals` with the steps to ground[:, first] and on. Returns how many, and whether the next one failed.

    `first` is 0 for the state under gravity alone, which is `weight` on its coordinate.
    """
    if first == 0:
        motion.checks[INITIAL_ENERGY] = _total_energy(walk.springs, inertia, motion, weight)
        _record_step(walk.springs, inertia.size, motion, ground, 0, recorded, signals, 0)
        return 1, False
    corners, relaxed = walk.counts[N_EVENTS] + _EVENTS_PER_CHUNK, walk.counts[N_RELAXED]
    done, failed = 0, False
    for column in range(first, min(first + signals.shape[1], ground.shape[1])):
        _set_load_increment(walk, inertia, motion, ground, column)
        failed = not solve_increment(walk)
        if failed:
            break
        _update_state(walk, inertia, motion, ground, column)
        _record_step(walk.springs, inertia.size, motion, ground, column, recorded, signals, done)
        done += 1
        if walk.counts[N_EVENTS] > corners or walk.counts[N_RELAXED] > relaxed:
            break
    if not failed:
        checks = motion.checks
        held = _total_energy(walk.springs, inertia, motion, weight) - checks[INITIAL_ENERGY]
        checks[ENERGY_ERROR] = max(checks[ENERGY_ERROR], abs(checks[INPUT_ENERGY] - checks[DAMPING_ENERGY] - held))
        _set_total_loads(walk, inertia, motion)
        checks[EQUILIBRIUM_RESIDUAL] = equilibrium_residual(walk, walk.loads, weight)
    return done, failed


@jit_inline
def _ground_force(inertia: Inertia, ground: Floats, column: int, i: int) -> simd.SimdVector:
    pushed = broadcast(ground[0, column]) * load(inertia.excited_masses, i)
    for direction in range(1, len(ground)):
        pushed += broadcast(ground[direction, column]) * load(
            inertia.excited_masses, direction * len(inertia.masses) + i
        )
    return pushed


@jit_inline
def _set_load_increment(
    walk: EventToEventSolver, inertia: Inertia, motion: NewmarkState, ground: Floats, column: int
) -> None:
    rate, two = broadcast(2 / walk.smooth.step), broadcast(2.0)
    for i in range(0, len(inertia.masses), WIDTH):
        momentum = load(inertia.masses, i) * (rate * load(motion.velocity, i) + load(motion.acceleration, i))
        more_push = _ground_force(inertia, ground, column, i) - load(motion.ground_force, i)
        store(walk.loads, i, two * (momentum + load(motion.damping_force, i)) - more_push)
    for i in range(len(inertia.masses), len(walk.flexibility.loads)):
        walk.loads[i] = 0.0


@jit_inline
def _update_state(
    walk: EventToEventSolver, inertia: Inertia, motion: NewmarkState, ground: Floats, column: int
) -> None:
    """The new velocities and accelerations, and the work of the ground and the damping by the trapezoid rule."""
    springs, width, rate = walk.springs, len(inertia.masses), broadcast(2 / walk.smooth.step)
    for i in range(0, width, WIDTH):
        velocity, move = load(motion.velocity, i), load(springs.position, i) - load(springs.start, i)
        new_velocity = rate * load(inertia.mask, i) * move - velocity
        store(motion.velocity, i, new_velocity)
        store(motion.acceleration, i, rate * (new_velocity - velocity) - load(motion.acceleration, i))
    put_in = damped = broadcast(0.0)
    for i in range(0, width, WIDTH):
        viscous, pushed = (
            _matvec(inertia.damping, motion.velocity, inertia.size, i),
            _ground_force(inertia, ground, column, i),
        )
        move = load(springs.position, i) - load(springs.start, i)
        put_in -= (pushed + load(motion.ground_force, i)) * move
        damped += (viscous + load(motion.damping_force, i)) * move
        store(motion.damping_force, i, viscous)
        store(motion.ground_force, i, pushed)
    motion.checks[INPUT_ENERGY] += simd.reduce_sum(put_in) / 2
    motion.checks[DAMPING_ENERGY] += simd.reduce_sum(damped) / 2
    motion.checks[MAX_INPUT] = max(motion.checks[MAX_INPUT], motion.checks[INPUT_ENERGY])


@jit_inline
def _matvec(matrix: Floats, vector: Floats, count: int, column: int) -> simd.SimdVector:
    product = broadcast(vector[0]) * load(matrix, column)
    for row in range(1, count):
        product += broadcast(vector[row]) * load(matrix, row * matrix.shape[1] + column)
    return product


@jit_inline
def _set_total_loads(walk: EventToEventSolver, inertia: Inertia, motion: NewmarkState) -> None:
    """The loads under which the effective stiffness has the present displacements."""
    rate, at = broadcast(2 / walk.smooth.step), walk.springs.position
    for i in range(0, len(inertia.masses), WIDTH):
        inertial = load(inertia.masses, i) * (rate * rate * load(at, i) - load(motion.acceleration, i))
        viscous = rate * _matvec(inertia.damping, at, inertia.size, i) - load(motion.damping_force, i)
        store(walk.loads, i, inertial + viscous - load(motion.ground_force, i))


@jit_noinline
def _total_energy(springs: Springs, inertia: Inertia, motion: NewmarkState, weight: float) -> float:
    """Kinetic energy, the work done on the springs, the skeleton's strain energy and gravity's potential.

    The strain energy is half the work of the forces on the skeleton (Clapeyron's theorem). So the balance fails if
    the flexibility is wrong, if a law jumps, or if a step is too long for the corners that it passes.
    """
    table, at = springs.table, springs.position
    energy = -weight * at[table.gravity] / 2
    for i in range(inertia.size):
        on_skeleton = -inertia.masses[i] * motion.acceleration[i] - motion.ground_force[i] - motion.damping_force[i]
        energy += (inertia.masses[i] * motion.velocity[i] ** 2 + on_skeleton * at[i]) / 2
    for spring in piecewise_springs(springs):
        add_work(springs, spring, at[spring], PAST_STEPS)
    for spring in range(table.first_smooth, len(table.stiffness)):
        energy -= force(springs, spring, at[spring]) * at[spring] / 2
    return float(energy + springs.work[PAST_STEPS] + springs.work[THIS_STEP])


@jit_inline
def _record_step(
    springs: Springs,
    masses: int,
    motion: NewmarkState,
    ground: Floats,
    at: int,
    which: OutputIndices,
    signals: Floats,
    to: int,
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
