"""Newmark's average-acceleration method, in increments (Chopra, Dynamics of Structures, chapter 16).

With the time step h, the increments of displacement, velocity and acceleration are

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
from quakesweep.engines.native.event import solver as events
from quakesweep.engines.native.event.solver import EventToEventSolver, equilibrium_residual, solve_increment
from quakesweep.engines.native.event.springs import PAST_STEPS, THIS_STEP, Springs, add_work, force, piecewise_springs

# Return to Python after this many events, so that collapse is detected early. Steps after collapse are the slowest.
_EVENTS_PER_CHUNK = 1500
# The indices of `NewmarkState.checks`.
INPUT_ENERGY, MAX_INPUT, DAMPING_ENERGY, INITIAL_ENERGY, ENERGY_ERROR, EQUILIBRIUM_RESIDUAL = range(6)


class Inertia(NamedTuple):
    """The masses and the damping matrix of the masses' degrees of freedom, padded with zeros."""

    size: int
    masses: Floats
    damping: Floats
    excited_masses: Floats  # M i: a row for each direction of ground motion, where i is the influence vector
    mask: Floats  # 1, or 0 in the padding


class NewmarkState(NamedTuple):
    """The motion of the masses at the end of the last step, and the running checks of energy and equilibrium."""

    velocity: Floats
    acceleration: Floats
    damping_force: Floats  # C v
    ground_force: Floats  # M i a_g
    checks: Floats


class OutputIndices(NamedTuple):
    """The coordinates that are written to a history, and the fixed-end forces to add to the member forces."""

    springs: Integers
    member_forces: Integers
    fixed_end_forces: Floats


def initial_state(inertia: Inertia) -> NewmarkState:
    """Return the state with zero velocity and acceleration."""
    velocity, acceleration, damping_force, ground_force = aligned_zeros(4, len(inertia.masses))
    return NewmarkState(velocity, acceleration, damping_force, ground_force, np.zeros(6))


@jit_entry_point
def integrate(
    solver: EventToEventSolver,
    inertia: Inertia,
    motion: NewmarkState,
    gravity_load: float,
    ground: Floats,
    first: int,
    recorded: OutputIndices,
    signals: Floats,
) -> tuple[int, bool]:
    """Integrate from column `first` of `ground`, and write each step to a column of `signals`.

    Return the number of steps written, and whether the next step failed. If `first` is 0, only the state under gravity
    is written. `gravity_load` is the load on the gravity coordinate.
    """
    if first == 0:
        motion.checks[INITIAL_ENERGY] = _total_energy(solver.springs, inertia, motion, gravity_load)
        _record_step(solver.springs, inertia.size, motion, ground, 0, recorded, signals, 0)
        return 1, False
    event_limit, relaxed = solver.counts[events.N_EVENTS] + _EVENTS_PER_CHUNK, solver.counts[events.N_RELAXED]
    done, failed = 0, False
    for column in range(first, min(first + signals.shape[1], ground.shape[1])):
        _set_load_increment(solver, inertia, motion, ground, column)
        failed = not solve_increment(solver)
        if failed:
            break
        _update_state(solver, inertia, motion, ground, column)
        _record_step(solver.springs, inertia.size, motion, ground, column, recorded, signals, done)
        done += 1
        if solver.counts[events.N_EVENTS] > event_limit or solver.counts[events.N_RELAXED] > relaxed:
            break
    if not failed:
        checks = motion.checks
        stored = _total_energy(solver.springs, inertia, motion, gravity_load) - checks[INITIAL_ENERGY]
        checks[ENERGY_ERROR] = max(checks[ENERGY_ERROR], abs(checks[INPUT_ENERGY] - checks[DAMPING_ENERGY] - stored))
        _set_total_loads(solver, inertia, motion)
        checks[EQUILIBRIUM_RESIDUAL] = equilibrium_residual(solver, solver.loads, gravity_load)
    return done, failed


@jit_inline
def _ground_force(inertia: Inertia, ground: Floats, column: int, i: int) -> simd.SimdVector:
    """Return WIDTH entries of the excited masses times one `column` of `ground`, beginning at mass `i`."""
    total = broadcast(ground[0, column]) * load(inertia.excited_masses, i)
    for direction in range(1, len(ground)):
        offset = direction * len(inertia.masses) + i
        total += broadcast(ground[direction, column]) * load(inertia.excited_masses, offset)
    return total


@jit_inline
def _set_load_increment(
    solver: EventToEventSolver, inertia: Inertia, motion: NewmarkState, ground: Floats, column: int
) -> None:
    """Set `solver.loads` to the effective load increment, M (4/h v + 2 a - da_g) + 2 C v."""
    rate, two = broadcast(2 / solver.smooth.step), broadcast(2.0)
    for i in range(0, len(inertia.masses), WIDTH):
        momentum = load(inertia.masses, i) * (rate * load(motion.velocity, i) + load(motion.acceleration, i))
        ground_increment = _ground_force(inertia, ground, column, i) - load(motion.ground_force, i)
        store(solver.loads, i, two * (momentum + load(motion.damping_force, i)) - ground_increment)
    for i in range(len(inertia.masses), len(solver.flexibility.loads)):
        solver.loads[i] = 0.0


@jit_inline
def _update_state(
    solver: EventToEventSolver, inertia: Inertia, motion: NewmarkState, ground: Floats, column: int
) -> None:
    """Update the velocities and accelerations, and add the input and damping energies by the trapezoidal rule."""
    springs, width, rate = solver.springs, len(inertia.masses), broadcast(2 / solver.smooth.step)
    for i in range(0, width, WIDTH):
        velocity, move = load(motion.velocity, i), load(springs.position, i) - load(springs.start, i)
        new_velocity = rate * load(inertia.mask, i) * move - velocity
        store(motion.velocity, i, new_velocity)
        store(motion.acceleration, i, rate * (new_velocity - velocity) - load(motion.acceleration, i))
    input_work = damping_work = broadcast(0.0)
    for i in range(0, width, WIDTH):
        damping_force = _matvec(inertia.damping, motion.velocity, inertia.size, i)
        ground_force = _ground_force(inertia, ground, column, i)
        move = load(springs.position, i) - load(springs.start, i)
        input_work -= (ground_force + load(motion.ground_force, i)) * move
        damping_work += (damping_force + load(motion.damping_force, i)) * move
        store(motion.damping_force, i, damping_force)
        store(motion.ground_force, i, ground_force)
    motion.checks[INPUT_ENERGY] += simd.reduce_sum(input_work) / 2
    motion.checks[DAMPING_ENERGY] += simd.reduce_sum(damping_work) / 2
    motion.checks[MAX_INPUT] = max(motion.checks[MAX_INPUT], motion.checks[INPUT_ENERGY])


@jit_inline
def _matvec(matrix: Floats, vector: Floats, count: int, column: int) -> simd.SimdVector:
    """Return WIDTH entries of vector[:count] @ matrix[:count], beginning at `column`, as a SIMD vector."""
    product = broadcast(vector[0]) * load(matrix, column)
    for row in range(1, count):
        product += broadcast(vector[row]) * load(matrix, row * matrix.shape[1] + column)
    return product


@jit_inline
def _set_total_loads(solver: EventToEventSolver, inertia: Inertia, motion: NewmarkState) -> None:
    """Set `solver.loads` to the total loads that the effective stiffness must balance at the current displacements."""
    rate, position = broadcast(2 / solver.smooth.step), solver.springs.position
    for i in range(0, len(inertia.masses), WIDTH):
        inertial = load(inertia.masses, i) * (rate * rate * load(position, i) - load(motion.acceleration, i))
        viscous = rate * _matvec(inertia.damping, position, inertia.size, i) - load(motion.damping_force, i)
        store(solver.loads, i, inertial + viscous - load(motion.ground_force, i))


@jit_noinline
def _total_energy(springs: Springs, inertia: Inertia, motion: NewmarkState, weight: float) -> float:
    """Return the sum of kinetic energy, work done on the springs, the frame's strain energy and gravity's potential.

    The strain energy is half the work of the forces on the linear frame (Clapeyron's theorem). So the energy balance
    fails if the flexibility is wrong, if a law's force jumps, or if a step is too long for the breakpoints that it
    passes. `weight` is the load on the gravity coordinate.
    """
    table, position = springs.table, springs.position
    energy = -weight * position[table.gravity] / 2
    for i in range(inertia.size):
        on_frame = -inertia.masses[i] * motion.acceleration[i] - motion.ground_force[i] - motion.damping_force[i]
        energy += (inertia.masses[i] * motion.velocity[i] ** 2 + on_frame * position[i]) / 2
    for spring in piecewise_springs(springs):
        add_work(springs, spring, position[spring], PAST_STEPS)
    for spring in range(table.first_smooth, len(table.stiffness)):
        energy -= force(springs, spring, position[spring]) * position[spring] / 2
    return float(energy + springs.work[PAST_STEPS] + springs.work[THIS_STEP])


@jit_inline
def _record_step(
    springs: Springs,
    masses: int,
    motion: NewmarkState,
    ground: Floats,
    column: int,
    recorded: OutputIndices,
    signals: Floats,
    out_column: int,
) -> None:
    """Write the current state to column `out_column` of `signals`, in the row order of `HistoryLayout`.

    `masses` is the number of masses, and `column` is this step's column of `ground`.
    """
    row = len(ground)
    for i in range(row):
        signals[i, out_column] = ground[i, column]
    for i in range(masses):
        signals[row + i, out_column] = springs.position[i]
        signals[row + masses + i, out_column] = motion.velocity[i]
        signals[row + 2 * masses + i, out_column] = motion.acceleration[i]
    row, parts = row + 3 * masses, len(recorded.springs)
    for i in range(parts):
        signals[row + i, out_column] = deformation = springs.position[recorded.springs[i]]
        signals[row + parts + i, out_column] = force(springs, recorded.springs[i], deformation)
    for i in range(len(recorded.member_forces)):
        from_motion = springs.position[recorded.member_forces[i]]
        signals[row + 2 * parts + i, out_column] = from_motion + recorded.fixed_end_forces[i]
