"""Springs with smooth or coupled laws.

The flexibility keeps each at its initial stiffness k. The rest of its force, z = q(d) - k d, is a load on its own
coordinate, and is kept as the intercept of its line. With the other springs on their present branches,

    d = d_trial - H dz

is solved by Gauss-Seidel sweeps. Inertia makes them converge in a few. Where it does not, as between two stiff
dampers or under static loads, Newton steps on the whole set come between the sweeps.
"""

from typing import NamedTuple

import numpy as np

from quakesweep._numba.jit import jit_inline, jit_noinline
from quakesweep._numba.simd import aligned_zeros, padded_size
from quakesweep.arrays import Floats
from quakesweep.engines.native.event.flexibility import add_scaled
from quakesweep.engines.native.event.springs import PAST_STEPS, LawTable, Springs, force
from quakesweep.laws import dispatch
from quakesweep.laws.smooth.viscous import MIN_VELOCITY

_TOLERANCE = 1e-10  # on a correction, relative to the largest deformation so far
_NEWTON_FROM, _NEWTON_UNTIL, _MAX_SWEEPS = 4, 40, 20_000
_MAX_ITERATIONS = 60  # on one spring
_MIN_SLOPE = 0.02  # a slope in that iteration, which could be zero under static loads


class SmoothState(NamedTuple):
    step: float  # its duration, or 0 under static loads
    trial: Floats  # of the coordinates that loads act on
    last_point: Floats  # where each law was last asked
    tangent: Floats  # of z there: against the spring's own coordinate, and against the other of its pair
    jacobian: Floats  # scratch, with a last column for the right-hand side
    max_deformation: Floats  # one number


def new_smooth(table: LawTable, step: float) -> SmoothState:
    size, count = table.gravity, table.gravity - table.first_smooth
    scratch = np.zeros(size), np.zeros((size, 2)), np.zeros((count, count + 1))
    return SmoothState(step, aligned_zeros(padded_size(size)), *scratch, np.zeros(1))


@jit_noinline
def solve_smooth(springs: Springs, curves: SmoothState, rows: Floats, loads: Floats) -> bool:
    """Add to `loads` what keeps these springs on their laws. False if the sweeps do not settle."""
    trial = curves.trial
    for i in range(len(trial)):
        trial[i] = springs.position[i]
    for row in range(len(rows)):
        add_scaled(trial, loads[row], rows[row])
    for count in range(_MAX_SWEEPS):
        if sweep(springs, curves, rows, trial, loads):
            return True
        if _NEWTON_FROM <= count < _NEWTON_UNTIL:
            _newton_step(springs, curves, rows, loads)
    return False


@jit_noinline
def sweep(springs: Springs, curves: SmoothState, rows: Floats, position: Floats, loads: Floats) -> bool:
    """Correct each spring in turn. True if none needed it."""
    table, settled = springs.table, True
    for i in range(table.first_smooth, table.gravity):
        curves.max_deformation[0] = max(curves.max_deformation[0], abs(position[i]))
    tolerance = _TOLERANCE * curves.max_deformation[0]
    for i in range(table.first_smooth, table.first_coupled):
        slack = tolerance + (MIN_VELOCITY * curves.step if table.stiffness[i] == 0 else 0.0)
        change = _solve_spring(springs, curves, i, position[i], rows[i, i], slack)
        _apply_correction(springs, i, change, rows, position, loads)
        settled &= abs(change * rows[i, i]) <= slack
    for i in range(table.first_coupled, table.gravity, 2):
        x, y, stiffness = position[i], position[i + 1], table.stiffness[i]
        force_x, force_y, kxx, kxy, kyx, kyy = dispatch.react(
            table.response_kernel[i], table.parameters[i], springs.state[i], x, y
        )
        for at, here, its_force, own, other in ((i, x, force_x, kxx, kxy), (i + 1, y, force_y, kyy, kyx)):
            curves.last_point[at], curves.tangent[at, 0], curves.tangent[at, 1] = here, own - stiffness, other
            change = its_force - force(springs, at, here)
            _apply_correction(springs, at, change, rows, position, loads)
            settled &= abs(change * rows[at, at]) <= tolerance
    return settled


@jit_inline
def _apply_correction(
    springs: Springs, spring: int, change: float, rows: Floats, position: Floats, loads: Floats
) -> None:
    springs.intercept[spring] += change
    loads[spring] -= change
    add_scaled(position, -change, rows[spring])


@jit_inline
def _solve_spring(
    springs: Springs, curves: SmoothState, spring: int, trial: float, flexibility: float, slack: float
) -> float:
    """The change of z for which d = trial - flexibility dz is on the law: Newton's method, kept inside a bracket."""
    table, stiffness = springs.table, springs.table.stiffness[spring]
    mild = stiffness > 0 and flexibility * stiffness < 0.5  # one step then always gets closer
    at, low, high = trial, -np.inf, np.inf
    its_force = slope = excess = move = 0.0
    for _ in range(_MAX_ITERATIONS):
        if not springs.fractured[spring]:
            parameters, memory = table.parameters[spring], springs.state[spring]
            its_force, slope = dispatch.respond(table.response_kernel[spring], parameters, memory, at, curves.step)
        excess = its_force - force(springs, spring, at)
        gap = at - trial + flexibility * excess
        move = -gap / max(1 + flexibility * (slope - stiffness), _MIN_SLOPE)
        low, high = (low, at) if gap > 0 else (at, high)
        if mild or abs(gap) <= slack or at + move == at:
            break
        at = at + move if low < at + move < high else (low + high) / 2
    curves.last_point[spring], curves.tangent[spring, 0] = at + move, slope - stiffness
    return float(excess + (slope - stiffness) * move)


@jit_noinline
def _newton_step(springs: Springs, curves: SmoothState, rows: Floats, loads: Floats) -> None:
    """(1 + T H) dz = T (d - touched), where T is the tangent of z."""
    table, system, trial = springs.table, curves.jacobian, curves.trial
    first, count = table.first_smooth, len(system)
    for i in range(first, table.gravity):
        pair = i if i < table.first_coupled else table.first_coupled + ((i - table.first_coupled) ^ 1)
        own, other = curves.tangent[i, 0], curves.tangent[i, 1]
        for j in range(count):
            system[i - first, j] = (i - first == j) + own * rows[i, first + j] + other * rows[pair, first + j]
        system[i - first, count] = own * (trial[i] - curves.last_point[i]) + other * (
            trial[pair] - curves.last_point[pair]
        )
    if _gauss_solve(system):
        for i in range(count):
            _apply_correction(springs, first + i, system[i, count], rows, trial, loads)


@jit_inline
def _gauss_solve(system: Floats) -> bool:
    """Gauss' method, with partial pivoting. The last column becomes the solution. False if there is none."""
    count = len(system)
    for column in range(count):
        best = column
        for row in range(column, count):
            best = row if abs(system[row, column]) > abs(system[best, column]) else best
        if abs(system[best, column]) < 1e-9:
            return False
        for j in range(column, count + 1):
            system[column, j], system[best, j] = system[best, j], system[column, j]
        for row in range(column + 1, count):
            factor = system[row, column] / system[column, column]
            for j in range(column, count + 1):
                system[row, j] -= factor * system[column, j]
    for row in range(count - 1, -1, -1):
        for j in range(row + 1, count):
            system[row, count] -= system[row, j] * system[j, count]
        system[row, count] /= system[row, row]
    return True


@jit_noinline
def commit_smooth(springs: Springs, curves: SmoothState) -> None:
    """Tell each law where the step ended, and count its work by the trapezoid rule."""
    table, at = springs.table, springs.position
    for i in range(table.first_smooth, table.first_coupled):
        dispatch.commit_state(table.commit_kernel[i], table.parameters[i], springs.state[i], at[i], curves.step)
    for i in range(table.first_coupled, table.gravity, 2):
        dispatch.commit_state(table.commit_kernel[i], table.parameters[i], springs.state[i], at[i], at[i + 1])
    for i in range(table.first_smooth, table.gravity):
        its_force = force(springs, i, at[i])
        springs.work[PAST_STEPS] += (springs.start_force[i] + its_force) / 2 * (at[i] - springs.work_position[i])
        springs.work_position[i], springs.start_force[i] = at[i], its_force
