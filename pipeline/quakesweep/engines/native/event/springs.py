"""The state of the springs during a run: the deformation of each, and the branch of its law that it is on."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from quakesweep._numba.jit import jit_inline
from quakesweep._numba.simd import aligned_zeros
from quakesweep.arrays import Floats, Integers
from quakesweep.laws import dispatch
from quakesweep.laws.base import ROW_SIZE, Law
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch

PAST_STEPS, THIS_STEP = range(2)  # the indices of `Springs.work`


class LawTable(NamedTuple):
    """The constant data of the springs' laws, indexed by coordinate.

    Smooth laws run from `first_smooth` to `first_coupled`, and coupled laws from there to `gravity`. Piecewise-linear
    laws follow `gravity`.
    """

    response_kernel: Integers  # the address of the kernel that gives the law's branch or force
    commit_kernel: Integers  # the address of the kernel that commits its state
    parameters: Floats
    stiffness: Floats  # the steepest slope, which the initial flexibility uses
    max_deformation: Floats
    max_cumulative_plastic: Floats  # the cumulative plastic deformation at which a spring fractures
    breakable: Integers  # the coordinates that have either of the two fracture limits
    first_smooth: int
    first_coupled: int  # coupled coordinates come in pairs
    gravity: int  # the coordinate through which gravity does work


class Springs(NamedTuple):
    """The changing state of the springs, indexed by coordinate.

    Each spring's current branch is stored as the fields of a `Branch`. For a smooth spring, the branch has the initial
    stiffness and no bounds.
    """

    table: LawTable
    state: Floats
    position: Floats
    slope: Floats
    intercept: Floats
    lower: Floats
    upper: Floats
    sense: Floats
    start: Floats  # the position when this step began
    start_force: Floats  # the force when this step began, once the state is committed
    committed_step: Integers  # the last step in which each law's state was committed
    fractured: Integers
    plastic: Floats  # a breakable spring's plastic deformation at the end of the last step
    cumulative_plastic: Floats  # the sum of the absolute changes in `plastic`
    work_position: Floats  # the position up to which each spring's work is included in `work`
    step: Integers  # one number: the count of nonlinear steps
    work: Floats  # the work done on all springs, indexed by PAST_STEPS and THIS_STEP


def kernel_addresses(law: Law) -> list[int]:
    """Return the addresses of a law's two kernels, compiling them on first use."""
    return [dispatch.address(type(law), name) for name in dispatch.kernel_names(type(law))]


def law_table(
    laws: Mapping[int, Law], plastic_limits: Mapping[int, float], first_smooth: int, first_coupled: int, gravity: int
) -> LawTable:
    """Return the table of these laws. `laws` and `plastic_limits` (cumulative) are keyed by coordinate."""
    size = max([gravity, *laws]) + 1
    kernels, parameters = np.zeros((2, size), dtype=np.int64), np.zeros((size, ROW_SIZE))
    stiffness, fracture, max_plastic = np.zeros(size), np.full(size, UNBOUNDED), np.full(size, UNBOUNDED)
    for index, law in laws.items():
        kernels[:, index] = kernel_addresses(law)
        parameters[index], stiffness[index] = law.parameter_row(), law.max_stiffness
        fracture[index] = law.fracture_deformation or UNBOUNDED
        max_plastic[index] = min(plastic_limits.get(index, UNBOUNDED), UNBOUNDED)
    breakable = np.flatnonzero(np.minimum(fracture, max_plastic) < UNBOUNDED)
    boundaries = first_smooth, first_coupled, gravity
    return LawTable(kernels[0], kernels[1], parameters, stiffness, fracture, max_plastic, breakable, *boundaries)


def new_springs(table: LawTable, width: int) -> Springs:
    """Return undeformed springs at their initial stiffness. `width` is the padded number of coordinates."""
    size = len(table.stiffness)
    position, slope, intercept, lower, upper, sense, start, start_force, work_position = aligned_zeros(9, width)
    slope[:size], lower[:], upper[:] = table.stiffness, -UNBOUNDED, UNBOUNDED
    committed, fractured = np.zeros((2, size), dtype=np.int64)
    branches = slope, intercept, lower, upper, sense
    totals = np.zeros(1, dtype=np.int64), np.zeros(2)
    state = np.zeros((size, ROW_SIZE))
    damage = fractured, np.zeros(size), np.zeros(size)
    return Springs(table, state, position, *branches, start, start_force, committed, *damage, work_position, *totals)


@jit_inline
def piecewise_springs(springs: Springs) -> range:
    """Return the coordinates of the piecewise-linear springs and hinges."""
    return range(springs.table.gravity + 1, len(springs.table.stiffness))


@jit_inline
def force(springs: Springs, spring: int, deformation: float) -> float:
    """Return a spring's force at a deformation, on its current branch."""
    return float(springs.intercept[spring] + springs.slope[spring] * deformation)


@jit_inline
def _plastic_deformation(springs: Springs, spring: int) -> float:
    """Return a spring's deformation minus its elastic part, or 0 if it has no stiffness."""
    deformation, stiffness = springs.position[spring], springs.table.stiffness[spring]
    return float(deformation - force(springs, spring, deformation) / stiffness) if stiffness > 0 else 0.0


@jit_inline
def mark_fractures(springs: Springs) -> bool:
    """Mark the springs that have reached either fracture limit. Return True if any has newly fractured."""
    table, new = springs.table, False
    for spring in table.breakable:
        increment = abs(_plastic_deformation(springs, spring) - springs.plastic[spring])
        fatigued = springs.cumulative_plastic[spring] + increment >= table.max_cumulative_plastic[spring]
        overstretched = abs(springs.position[spring]) >= table.max_deformation[spring]
        if (overstretched or fatigued) and not springs.fractured[spring]:
            springs.fractured[spring], new = 1, True
    return new


@jit_inline
def add_plastic(springs: Springs) -> None:
    """Add the last step's plastic deformation to the cumulative total of each breakable spring."""
    for spring in springs.table.breakable:
        plastic = _plastic_deformation(springs, spring)
        springs.cumulative_plastic[spring] += abs(plastic - springs.plastic[spring])
        springs.plastic[spring] = plastic


@jit_inline
def add_work(springs: Springs, spring: int, up_to: float, when: int) -> None:
    """Add the work done on a spring, from its `work_position` to the deformation `up_to`, to `springs.work[when]`.

    `when` is PAST_STEPS or THIS_STEP. The work is exact, because the force is linear on the current branch.
    """
    since = springs.work_position[spring]
    springs.work[when] += force(springs, spring, (since + up_to) / 2) * (up_to - since)
    springs.work_position[spring] = up_to


@jit_inline
def commit_state(springs: Springs, spring: int) -> None:
    """Commit a law's state at the start of this step, if that has not been done yet.

    A law does not need its state committed until the spring leaves its branch.
    """
    if springs.committed_step[spring] != springs.step[0]:
        springs.committed_step[spring] = springs.step[0]
        start, table = springs.start[spring], springs.table
        springs.start_force[spring] = start_force = force(springs, spring, start)
        add_work(springs, spring, start, PAST_STEPS)
        if not springs.fractured[spring]:
            parameters, state = table.parameters[spring], springs.state[spring]
            dispatch.commit_state(table.commit_kernel[spring], parameters, state, start, start_force)


@jit_inline
def select_branch(springs: Springs, spring: int, direction: float) -> None:
    """Set the branch that a spring follows from its position, in `direction`. A fractured spring has zero force."""
    table, deformation = springs.table, springs.position[spring]
    branch = Branch(0.0, 0.0, -UNBOUNDED, UNBOUNDED, REVERSIBLE)
    if not springs.fractured[spring]:
        parameters, state = table.parameters[spring], springs.state[spring]
        branch = dispatch.branch(table.response_kernel[spring], parameters, state, deformation, direction)
    springs.slope[spring], springs.intercept[spring] = branch.slope, branch.intercept
    springs.lower[spring], springs.upper[spring] = branch.lower, branch.upper
    springs.sense[spring] = branch.sense
