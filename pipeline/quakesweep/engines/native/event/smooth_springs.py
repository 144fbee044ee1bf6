"""The iteration that brings springs with smooth or coupled laws into equilibrium.

The flexibility H includes each spring at its initial stiffness k. The rest of its force, z = q(d) - k d, is applied as
a load on its own coordinate, and is stored as the intercept of its line. With the other springs on their current
branches,

    d = d_trial - H dz

is solved by Gauss-Seidel sweeps. Inertia usually makes them converge in a few sweeps. Where it does not, as between two
stiff dampers or under static loads, Newton steps on all these springs together are taken between the sweeps.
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
# A Newton step is taken after each sweep from number _NEWTON_FROM to just before number _NEWTON_UNTIL.
_NEWTON_FROM, _NEWTON_UNTIL, _MAX_SWEEPS = 4, 40, 20_000
_MAX_ITERATIONS = 60  # the most iterations of Newton's method on one spring
_MIN_SLOPE = 0.02  # the smallest derivative in that iteration. The true one can be zero under static loads


class SmoothState(NamedTuple):
    """The work arrays of the iteration."""

    step: float  # the time step, or 0 under static loads
    trial: Floats  # the trial position of the loaded coordinates
    last_point: Floats  # the deformation at which each law was last evaluated
    tangent: Floats  # the derivatives of z there, with respect to the spring's own coordinate and to its coupled one
    jacobian: Floats  # work space, with a last column for the right-hand side
    max_deformation: Floats  # one number: the largest deformation so far


def new_smooth(table: LawTable, step: float) -> SmoothState:
    """Return zeroed work arrays for the smooth and coupled springs of a table."""
    size, count = table.gravity, table.gravity - table.first_smooth
    scratch = np.zeros(size), np.zeros((size, 2)), np.zeros((count, count + 1))
    return SmoothState(step, aligned_zeros(padded_size(size)), *scratch, np.zeros(1))


@jit_noinline
def solve_smooth(springs: Springs, smooth: SmoothState, rows: Floats, loads: Floats) -> bool:
    """Add to `loads` the corrections that keep these springs on their laws. Return False if that does not converge.

    `rows` holds the flexibility rows of the loaded coordinates.
    """
    trial = smooth.trial
    for i in range(len(trial)):
        trial[i] = springs.position[i]
    for row in range(len(rows)):
        add_scaled(trial, loads[row], rows[row])
    for count in range(_MAX_SWEEPS):
        if sweep(springs, smooth, rows, trial, loads):
            return True
        if _NEWTON_FROM <= count < _NEWTON_UNTIL:
            _newton_step(springs, smooth, rows, loads)
    return False


@jit_noinline
def sweep(springs: Springs, smooth: SmoothState, rows: Floats, position: Floats, loads: Floats) -> bool:
    """Correct each spring in turn (one Gauss-Seidel sweep). Return True if every correction was within tolerance.

    `rows` holds rows of the flexibility. `position`, `loads` and the springs' intercepts are updated in place.
    """
    table, converged = springs.table, True
    for i in range(table.first_smooth, table.gravity):
        smooth.max_deformation[0] = max(smooth.max_deformation[0], abs(position[i]))
    tolerance = _TOLERANCE * smooth.max_deformation[0]
    for i in range(table.first_smooth, table.first_coupled):
        # A damper has no static stiffness. Its tolerance adds the distance moved in one step at MIN_VELOCITY.
        allowed = tolerance + (MIN_VELOCITY * smooth.step if table.stiffness[i] == 0 else 0.0)
        dz = _solve_spring(springs, smooth, i, position[i], rows[i, i], allowed)
        _apply_correction(springs, i, dz, rows, position, loads)
        converged &= abs(dz * rows[i, i]) <= allowed
    for i in range(table.first_coupled, table.gravity, 2):
        x, y, stiffness = position[i], position[i + 1], table.stiffness[i]
        parameters, state = table.parameters[i], springs.state[i]
        force_x, force_y, kxx, kxy, kyx, kyy = dispatch.react(table.response_kernel[i], parameters, state, x, y)
        for j, deformation, law_force, own, other in ((i, x, force_x, kxx, kxy), (i + 1, y, force_y, kyy, kyx)):
            smooth.last_point[j], smooth.tangent[j, 0], smooth.tangent[j, 1] = deformation, own - stiffness, other
            dz = law_force - force(springs, j, deformation)
            _apply_correction(springs, j, dz, rows, position, loads)
            converged &= abs(dz * rows[j, j]) <= tolerance
    return converged


@jit_inline
def _apply_correction(springs: Springs, spring: int, dz: float, rows: Floats, position: Floats, loads: Floats) -> None:
    """Add `dz` to a spring's inelastic force z, and update `loads` and `position` to match."""
    springs.intercept[spring] += dz
    loads[spring] -= dz
    add_scaled(position, -dz, rows[spring])


@jit_inline
def _solve_spring(
    springs: Springs, smooth: SmoothState, spring: int, trial: float, flexibility: float, tolerance: float
) -> float:
    """Return the dz for which d = trial - flexibility dz satisfies the law, by Newton's method within a bracket.

    `trial` is the spring's deformation before the correction, and `flexibility` is its diagonal entry of H.
    """
    table, stiffness = springs.table, springs.table.stiffness[spring]
    one_step = stiffness > 0 and flexibility * stiffness < 0.5  # then one Newton step always reduces the error
    d, low, high = trial, -np.inf, np.inf
    law_force = slope = excess = move = 0.0
    for _ in range(_MAX_ITERATIONS):
        if not springs.fractured[spring]:
            parameters, state = table.parameters[spring], springs.state[spring]
            law_force, slope = dispatch.respond(table.response_kernel[spring], parameters, state, d, smooth.step)
        excess = law_force - force(springs, spring, d)
        residual = d - trial + flexibility * excess
        move = -residual / max(1 + flexibility * (slope - stiffness), _MIN_SLOPE)
        low, high = (low, d) if residual > 0 else (d, high)
        if one_step or abs(residual) <= tolerance or d + move == d:
            break
        d = d + move if low < d + move < high else (low + high) / 2
    smooth.last_point[spring], smooth.tangent[spring, 0] = d + move, slope - stiffness
    return float(excess + (slope - stiffness) * move)


@jit_noinline
def _newton_step(springs: Springs, smooth: SmoothState, rows: Floats, loads: Floats) -> None:
    """Take one Newton step on all the springs: (I + T H) dz = T (d - last_point), where T is the tangent of z."""
    table, system, trial, last_point = springs.table, smooth.jacobian, smooth.trial, smooth.last_point
    first, count = table.first_smooth, len(system)
    for i in range(first, table.gravity):
        # `pair` is the other coordinate of a coupled spring (^ 1 swaps 0 and 1, 2 and 3, ...), or else i itself.
        pair = i if i < table.first_coupled else table.first_coupled + ((i - table.first_coupled) ^ 1)
        own, other = smooth.tangent[i, 0], smooth.tangent[i, 1]
        for j in range(count):
            system[i - first, j] = (i - first == j) + own * rows[i, first + j] + other * rows[pair, first + j]
        system[i - first, count] = own * (trial[i] - last_point[i]) + other * (trial[pair] - last_point[pair])
    if _gauss_solve(system):
        for i in range(count):
            _apply_correction(springs, first + i, system[i, count], rows, trial, loads)


@jit_inline
def _gauss_solve(system: Floats) -> bool:
    """Solve an augmented system in place, by Gaussian elimination with partial pivoting.

    The last column becomes the solution. Return False if the matrix is singular.
    """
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
def commit_smooth(springs: Springs, smooth: SmoothState) -> None:
    """Commit the state of each law at the end of a step, and add its work by the trapezoidal rule."""
    table, d = springs.table, springs.position
    for i in range(table.first_smooth, table.first_coupled):
        dispatch.commit_state(table.commit_kernel[i], table.parameters[i], springs.state[i], d[i], smooth.step)
    for i in range(table.first_coupled, table.gravity, 2):
        dispatch.commit_state(table.commit_kernel[i], table.parameters[i], springs.state[i], d[i], d[i + 1])
    for i in range(table.first_smooth, table.gravity):
        end_force = force(springs, i, d[i])
        springs.work[PAST_STEPS] += (springs.start_force[i] + end_force) / 2 * (d[i] - springs.work_position[i])
        springs.work_position[i], springs.start_force[i] = d[i], end_force
