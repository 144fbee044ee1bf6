"""The gauge's kernel: peaks and running sums over a stretch of a history."""

import math
from typing import NamedTuple

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_entry_point, jit_inline
from quakesweep._numba.simd import WIDTH, SimdVector, broadcast, load
from quakesweep.arrays import Floats, Integers

DEFORMATION, FORCE, DUCTILITY, CUMULATIVE_DUCTILITY, ENERGY = range(5)  # a loop's readings
LOOP_STATE_SIZE = 5  # a loop's last deformation and force, each in two directions; then its work
_WORK = 4


class SumTable(NamedTuple):
    """Sum i has the terms from starts[i] to starts[i + 1]."""

    starts: Integers
    rows: Integers
    weights: Floats
    output: Integers
    one_sided: Integers


class LoopTable(NamedTuple):
    rows: Integers  # deformation in two directions, then force. A loop with one direction repeats its rows.
    outputs: Integers
    stiffness: Floats
    yield_deformation: Floats


@jit_entry_point
def update_peaks(
    signals: Floats,
    steps: int,
    under_gravity: bool,
    sums: SumTable,
    constants: Floats,
    loops: LoopTable,
    state: Floats,
    limits: Floats,
) -> bool:
    """Bring `state` up to date: the readings, then each loop's memory. True if a reading has reached its limit."""
    for index in range(len(sums.output)):
        highest, lowest = _extremes(signals, steps, sums, index)
        peak = max(highest + constants[index], 0.0 if sums.one_sided[index] else -lowest - constants[index])
        state[sums.output[index]] = max(state[sums.output[index]], peak)
    for index in range(len(loops.stiffness)):
        memory = state[len(limits) + LOOP_STATE_SIZE * index :]
        if under_gravity:
            _store_point(signals, 0, loops.rows[index], memory)
            memory[_WORK] = _elastic_energy(memory, loops.stiffness[index])
        _update_loop(signals, steps, loops, index, state, memory)
    reached = False
    for index in range(len(limits)):
        reached |= state[index] >= limits[index]
    return reached


@jit_inline
def _extremes(signals: Floats, steps: int, sums: SumTable, index: int) -> tuple[float, float]:
    first, last, stride = sums.starts[index], sums.starts[index + 1], signals.shape[1]
    whole = steps - steps % (2 * WIDTH)
    high, low = broadcast(-1e300), broadcast(1e300)
    for step in range(0, whole, 2 * WIDTH):
        early = late = broadcast(0.0)
        for term in range(first, last):
            weight, at = broadcast(sums.weights[term]), sums.rows[term] * stride + step
            early, late = early + weight * load(signals, at), late + weight * load(signals, at + WIDTH)
        high, low = simd.maximum(high, simd.maximum(early, late)), simd.minimum(low, simd.minimum(early, late))
    highest, lowest = simd.reduce_max(high), -simd.reduce_max(broadcast(0.0) - low)
    for step in range(whole, steps):
        value = 0.0
        for term in range(first, last):
            value += sums.weights[term] * signals[sums.rows[term], step]
        highest, lowest = max(highest, value), min(lowest, value)
    return highest, lowest


@jit_inline
def _store_point(signals: Floats, step: int, rows: Integers, memory: Floats) -> None:
    coupled = rows[0] != rows[1]
    for each in range(4):
        memory[each] = signals[rows[each], step] if coupled or each % 2 == 0 else 0.0


@jit_inline
def _elastic_energy(memory: Floats, stiffness: float) -> float:
    """The energy that unloading at the initial stiffness would give back."""
    return (memory[2] ** 2 + memory[3] ** 2) / (2 * stiffness) if stiffness > 0 else 0.0


@jit_inline
def _update_loop(signals: Floats, steps: int, loops: LoopTable, index: int, state: Floats, memory: Floats) -> None:
    rows, readings, stiffness = loops.rows[index], loops.outputs[index], loops.stiffness[index]
    flexibility = 1 / stiffness if stiffness > 0 else 0.0
    reach = strength = travel = work = 0.0  # the first two are squares
    step = 0
    while step < steps:
        if step == 1 and rows[0] == rows[1] and steps > WIDTH:
            step += (steps - 1) // WIDTH * WIDTH
            far, strong, moved, worked = _uniaxial_simd(signals, step, rows, broadcast(flexibility))
            reach, strength, travel, work = max(reach, far), max(strength, strong), travel + moved, work + worked
            _store_point(signals, step - 1, rows, memory)
            continue
        x, y, force_x, force_y = memory[0], memory[1], memory[2], memory[3]
        _store_point(signals, step, rows, memory)
        reach, strength = max(reach, memory[0] ** 2 + memory[1] ** 2), max(strength, memory[2] ** 2 + memory[3] ** 2)
        slip_x = memory[0] - x - flexibility * (memory[2] - force_x)
        slip_y = memory[1] - y - flexibility * (memory[3] - force_y)
        travel += math.sqrt(slip_x**2 + slip_y**2)
        work += ((memory[2] + force_x) * (memory[0] - x) + (memory[3] + force_y) * (memory[1] - y)) / 2
        step += 1
    memory[_WORK] += work
    state[readings[DEFORMATION]] = max(state[readings[DEFORMATION]], math.sqrt(reach))
    state[readings[FORCE]] = max(state[readings[FORCE]], math.sqrt(strength))
    state[readings[DUCTILITY]] = max(state[readings[DUCTILITY]], math.sqrt(reach) / loops.yield_deformation[index])
    state[readings[CUMULATIVE_DUCTILITY]] += travel / loops.yield_deformation[index]
    state[readings[ENERGY]] = max(memory[_WORK] - _elastic_energy(memory, stiffness), 0.0)


@jit_inline
def _uniaxial_simd(
    signals: Floats, end: int, rows: Integers, flexibility: SimdVector
) -> tuple[float, float, float, float]:
    """The same four as in `_follow_loop`, from step 1 up to `end`, eight steps at a time."""
    deformations, forces = rows[0] * signals.shape[1], rows[2] * signals.shape[1]
    reach = strength = travel = work = broadcast(0.0)
    for step in range(1, end, WIDTH):
        deformation, force = load(signals, deformations + step), load(signals, forces + step)
        move, last_force = deformation - load(signals, deformations + step - 1), load(signals, forces + step - 1)
        reach, strength = simd.maximum(reach, deformation * deformation), simd.maximum(strength, force * force)
        travel += simd.absolute(move - flexibility * (force - last_force))
        work += (force + last_force) * move
    return simd.reduce_max(reach), simd.reduce_max(strength), simd.reduce_sum(travel), simd.reduce_sum(work) / 2
