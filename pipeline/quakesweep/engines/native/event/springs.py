"""The state of the springs during a run: where each is, and the branch of its law that it is on."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from quakesweep._numba.jit import jit_inline
from quakesweep._numba.simd import aligned_zeros
from quakesweep.arrays import Floats, Integers
from quakesweep.laws import dispatch
from quakesweep.laws.base import ROW_SIZE, Law
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch

PAST_STEPS, THIS_STEP = range(2)


class LawTable(NamedTuple):
    """By coordinate. Those from `first_smooth` to `first_coupled` have smooth laws, and so on."""

    response_kernel: Integers  # the address of the kernel that gives the law's branch or force
    commit_kernel: Integers  # and of that which has it remember
    parameters: Floats
    stiffness: Floats  # the steepest slope, which the initial flexibility has
    max_deformation: Floats
    max_cumulative_plastic: Floats  # the sum of plastic deformation at which a spring fractures
    breakable: Integers  # the coordinates that can fracture in either way
    first_smooth: int
    first_coupled: int  # these come in pairs
    gravity: int  # the coordinate that gravity works through, between those and the piecewise-linear ones


class Springs(NamedTuple):
    """By coordinate. A smooth spring's line is that of its initial stiffness, and has no bounds."""

    table: LawTable
    state: Floats
    position: Floats
    slope: Floats
    intercept: Floats
    lower: Floats
    upper: Floats
    sense: Floats
    start: Floats  # the position when this step began
    start_force: Floats  # the force then, once remembered
    committed_step: Integers  # the last step in which each law was told its state
    fractured: Integers
    plastic: Floats  # of a breakable spring: its plastic deformation at the end of the last step
    cumulative_plastic: Floats  # and the sum of the changes in it
    work_position: Floats  # the position up to which `work` has each spring's share
    step: Integers  # one number
    work: Floats  # done on all springs: before this step, and in it


def kernel_addresses(law: Law) -> list[int]:
    """Of its kernels, which are compiled the first time."""
    return [dispatch.address(type(law), name) for name in dispatch.kernel_names(type(law))]


def law_table(
    laws: Mapping[int, Law], travels: Mapping[int, float], first_smooth: int, first_coupled: int, gravity: int
) -> LawTable:
    size = max([gravity, *laws]) + 1
    kernels, parameters = np.zeros((2, size), dtype=np.int64), np.zeros((size, ROW_SIZE))
    stiffness, fracture, travel = np.zeros(size), np.full(size, UNBOUNDED), np.full(size, UNBOUNDED)
    for at, law in laws.items():
        kernels[:, at] = kernel_addresses(law)
        parameters[at], stiffness[at] = law.parameter_row(), law.max_stiffness
        fracture[at] = law.fracture_deformation or UNBOUNDED
        travel[at] = min(travels.get(at, UNBOUNDED), UNBOUNDED)
    breakable = np.flatnonzero(np.minimum(fracture, travel) < UNBOUNDED)
    return LawTable(
        kernels[0], kernels[1], parameters, stiffness, fracture, travel, breakable, first_smooth, first_coupled, gravity
    )


def new_springs(table: LawTable, width: int) -> Springs:
    size = len(table.stiffness)
    position, slope, intercept, lower, upper, sense, start, start_force, counted = aligned_zeros(9, width)
    slope[:size], lower[:], upper[:] = table.stiffness, -UNBOUNDED, UNBOUNDED
    remembered, broken = np.zeros((2, size), dtype=np.int64)
    lines = slope, intercept, lower, upper, sense
    totals = np.zeros(1, dtype=np.int64), np.zeros(2)
    memory = np.zeros((size, ROW_SIZE))
    damage = broken, np.zeros(size), np.zeros(size)
    return Springs(table, memory, position, *lines, start, start_force, remembered, *damage, counted, *totals)


@jit_inline
def piecewise_springs(springs: Springs) -> range:
    return range(springs.table.gravity + 1, len(springs.table.stiffness))


@jit_inline
def force(springs: Springs, spring: int, deformation: float) -> float:
    return float(springs.intercept[spring] + springs.slope[spring] * deformation)


@jit_inline
def _plastic_deformation(springs: Springs, spring: int) -> float:
    at, stiffness = springs.position[spring], springs.table.stiffness[spring]
    return float(at - force(springs, spring, at) / stiffness) if stiffness > 0 else 0.0


@jit_inline
def mark_fractures(springs: Springs) -> bool:
    """Mark the springs that have reached their fracture deformation or travel. Return True if any is new."""
    table, new = springs.table, False
    for spring in table.breakable:
        travel = springs.cumulative_plastic[spring] + abs(
            _plastic_deformation(springs, spring) - springs.plastic[spring]
        )
        spent = (
            abs(springs.position[spring]) >= table.max_deformation[spring]
            or travel >= table.max_cumulative_plastic[spring]
        )
        if spent and not springs.fractured[spring]:
            springs.fractured[spring], new = 1, True
    return new


@jit_inline
def add_plastic(springs: Springs) -> None:
    """Add the plastic deformation of the step that has just ended to the travel of each breakable spring."""
    for spring in springs.table.breakable:
        plastic = _plastic_deformation(springs, spring)
        springs.cumulative_plastic[spring] += abs(plastic - springs.plastic[spring])
        springs.plastic[spring] = plastic


@jit_inline
def add_work(springs: Springs, spring: int, up_to: float, when: int) -> None:
    """Along the present line, which is exact."""
    since = springs.work_position[spring]
    springs.work[when] += force(springs, spring, (since + up_to) / 2) * (up_to - since)
    springs.work_position[spring] = up_to


@jit_inline
def commit_state(springs: Springs, spring: int) -> None:
    """Tell a law where this step began. Until it has to leave its branch, a law need not know."""
    if springs.committed_step[spring] != springs.step[0]:
        springs.committed_step[spring] = springs.step[0]
        start, table = springs.start[spring], springs.table
        springs.start_force[spring] = start_force = force(springs, spring, start)
        add_work(springs, spring, start, PAST_STEPS)
        if not springs.fractured[spring]:
            dispatch.commit_state(
                table.commit_kernel[spring], table.parameters[spring], springs.state[spring], start, start_force
            )


@jit_inline
def select_branch(springs: Springs, spring: int, direction: float) -> None:
    table, at = springs.table, springs.position[spring]
    branch = Branch(0.0, 0.0, -UNBOUNDED, UNBOUNDED, REVERSIBLE)
    if not springs.fractured[spring]:
        branch = dispatch.branch(
            table.response_kernel[spring], table.parameters[spring], springs.state[spring], at, direction
        )
    springs.slope[spring], springs.intercept[spring] = branch.slope, branch.intercept
    springs.lower[spring], springs.upper[spring] = branch.lower, branch.upper
    springs.sense[spring] = branch.sense
