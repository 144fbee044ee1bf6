"""The gauge's kernel: peaks and running sums over a stretch of a history."""

import math
from typing import NamedTuple

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_entry_point, jit_inline
from quakesweep._numba.simd import WIDTH, Lanes, broadcast, load
from quakesweep.arrays import Floats, Integers

DEFORMATION, FORCE, DUCTILITY, CUMULATIVE_DUCTILITY, ENERGY = range(5)  # a loop's readings
MEMORY = 5  # a loop's last deformation and force, each in two directions; then its work
_WORK = 4


class Sums(NamedTuple):
    """Sum i has the terms from starts[i] to starts[i + 1]."""

    starts: Integers
    rows: Integers
    weights: Floats
    reading: Integers
    one_sided: Integers


class Loops(NamedTuple):
    rows: Integers  # deformation in two directions, then force. A loop with one direction repeats its rows.
    readings: Integers
    stiffness: Floats
    yielding: Floats


@jit_entry_point
def follow(
    signals: Floats,
    steps: int,
    under_gravity: bool,
    sums: Sums,
    constants: Floats,
    loops: Loops,
    state: Floats,
    limits: Floats,
) -> bool:
    """Bring `state` up to date: the readings, then each loop's memory. True if a reading has reached its limit."""
    for index in range(len(sums.reading)):
        highest, lowest = _extremes(signals, steps, sums, index)
        peak = max(highest + constants[index], 0.0 if sums.one_sided[index] else -lowest - constants[index])
        state[sums.reading[index]] = max(state[sums.reading[index]], peak)
    for index in range(len(loops.stiffness)):
        memory = state[len(limits) + MEMORY * index :]
        if under_gravity:
            _remember(signals, 0, loops.rows[index], memory)
            memory[_WORK] = _stored(memory, loops.stiffness[index])
        _follow_loop(signals, steps, loops, index, state, memory)
    reached = False
    for index in range(len(limits)):
        reached |= state[index] >= limits[index]
    return reached


@jit_inline
def _extremes(signals: Floats, steps: int, sums: Sums, index: int) -> tuple[float, float]:
    first, last, stride = sums.starts[index], sums.starts[index + 1], signals.shape[1]
    whole = steps - steps % (2 * WIDTH)
    high, low = broadcast(-1e300), broadcast(1e300)
    for step in range(0, whole, 2 * WIDTH):
        early = late = broadcast(0.0)
        for term in range(first, last):
            weight, at = broadcast(sums.weights[term]), sums.rows[term] * stride + step
            early, late = early + weight * load(signals, at), late + weight * load(signals, at + WIDTH)
        high, low = simd.larger(high, simd.larger(early, late)), simd.smaller(low, simd.smaller(early, late))
    highest, lowest = simd.largest(high), -simd.largest(broadcast(0.0) - low)
    for step in range(whole, steps):
        value = 0.0
        for term in range(first, last):
            value += sums.weights[term] * signals[sums.rows[term], step]
        highest, lowest = max(highest, value), min(lowest, value)
    return highest, lowest


@jit_inline
def _remember(signals: Floats, step: int, rows: Integers, memory: Floats) -> None:
    coupled = rows[0] != rows[1]
    for each in range(4):
        memory[each] = signals[rows[each], step] if coupled or each % 2 == 0 else 0.0


@jit_inline
def _stored(memory: Floats, stiffness: float) -> float:
    """The energy that unloading at the initial stiffness would give back."""
    return (memory[2] ** 2 + memory[3] ** 2) / (2 * stiffness) if stiffness > 0 else 0.0


@jit_inline
def _follow_loop(signals: Floats, steps: int, loops: Loops, index: int, state: Floats, memory: Floats) -> None:
    rows, readings, stiffness = loops.rows[index], loops.readings[index], loops.stiffness[index]
    flexibility = 1 / stiffness if stiffness > 0 else 0.0
    reach = strength = travel = work = 0.0  # the first two are squares
    step = 0
    while step < steps:
        if step == 1 and rows[0] == rows[1] and steps > WIDTH:
            step += (steps - 1) // WIDTH * WIDTH
            far, strong, moved, worked = _along_one_line(signals, step, rows, broadcast(flexibility))
            reach, strength, travel, work = max(reach, far), max(strength, strong), travel + moved, work + worked
            _remember(signals, step - 1, rows, memory)
            continue
        x, y, force_x, force_y = memory[0], memory[1], memory[2], memory[3]
        _remember(signals, step, rows, memory)
        reach, strength = max(reach, memory[0] ** 2 + memory[1] ** 2), max(strength, memory[2] ** 2 + memory[3] ** 2)
        slip_x = memory[0] - x - flexibility * (memory[2] - force_x)
        slip_y = memory[1] - y - flexibility * (memory[3] - force_y)
        travel += math.sqrt(slip_x**2 + slip_y**2)
        work += ((memory[2] + force_x) * (memory[0] - x) + (memory[3] + force_y) * (memory[1] - y)) / 2
        step += 1
    memory[_WORK] += work
    state[readings[DEFORMATION]] = max(state[readings[DEFORMATION]], math.sqrt(reach))
    state[readings[FORCE]] = max(state[readings[FORCE]], math.sqrt(strength))
    state[readings[DUCTILITY]] = max(state[readings[DUCTILITY]], math.sqrt(reach) / loops.yielding[index])
    state[readings[CUMULATIVE_DUCTILITY]] += travel / loops.yielding[index]
    state[readings[ENERGY]] = max(memory[_WORK] - _stored(memory, stiffness), 0.0)


@jit_inline
def _along_one_line(signals: Floats, end: int, rows: Integers, flexibility: Lanes) -> tuple[float, float, float, float]:
    """The same four as in `_follow_loop`, from step 1 up to `end`, eight steps at a time."""
    deformations, forces = rows[0] * signals.shape[1], rows[2] * signals.shape[1]
    reach = strength = travel = work = broadcast(0.0)
    for step in range(1, end, WIDTH):
        deformation, force = load(signals, deformations + step), load(signals, forces + step)
        move, last_force = deformation - load(signals, deformations + step - 1), load(signals, forces + step - 1)
        reach, strength = simd.larger(reach, deformation * deformation), simd.larger(strength, force * force)
        travel += simd.size(move - flexibility * (force - last_force))
        work += (force + last_force) * move
    return simd.largest(reach), simd.largest(strength), simd.total(travel), simd.total(work) / 2
