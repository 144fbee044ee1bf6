"""The compiled kernel of `DemandRecorder`, which updates peaks and cumulative demands from a chunk of a history."""

import math
from typing import NamedTuple

from quakesweep._numba import simd
from quakesweep._numba.jit import jit_entry_point, jit_inline
from quakesweep._numba.simd import WIDTH, SimdVector, broadcast, load
from quakesweep.arrays import Floats, Integers

DEFORMATION, FORCE, DUCTILITY, CUMULATIVE_DUCTILITY, ENERGY = range(5)  # a loop's outputs
LOOP_STATE_SIZE = 5  # a loop's last deformation and force, each in two directions; then its work
_WORK = 4


class SumTable(NamedTuple):
    """The channels, as sparse weighted sums of a history's rows. Sum i has the terms starts[i] : starts[i + 1]."""

    starts: Integers
    rows: Integers
    weights: Floats
    output: Integers  # the index of the output that holds each sum's peak
    one_sided: Integers


class LoopTable(NamedTuple):
    """The force-deformation loops, one in each row."""

    rows: Integers  # the history's rows for deformation in two directions, then force. A uniaxial loop repeats its rows
    outputs: Integers  # the indices of its five outputs, from DEFORMATION to ENERGY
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
    """Update `state` from the first `steps` columns of `signals`. Return True if an output has reached its limit.

    `state` holds the outputs, followed by the state of each loop. `under_gravity` is true for the first chunk of a run,
    whose first column is the state under gravity.
    """
    for index in range(len(sums.output)):
        highest, lowest = _extremes(signals, steps, sums, index)
        peak = max(highest + constants[index], 0.0 if sums.one_sided[index] else -lowest - constants[index])
        state[sums.output[index]] = max(state[sums.output[index]], peak)
    for index in range(len(loops.stiffness)):
        loop = state[len(limits) + LOOP_STATE_SIZE * index :]
        if under_gravity:
            _store_point(signals, 0, loops.rows[index], loop)
            loop[_WORK] = _elastic_energy(loop, loops.stiffness[index])
        _update_loop(signals, steps, loops, index, state, loop)
    reached = False
    for index in range(len(limits)):
        reached |= state[index] >= limits[index]
    return reached


@jit_inline
def _extremes(signals: Floats, steps: int, sums: SumTable, index: int) -> tuple[float, float]:
    """Return the maximum and the minimum of one weighted sum over the first `steps` columns."""
    first, last, stride = sums.starts[index], sums.starts[index + 1], signals.shape[1]
    simd_steps = steps - steps % (2 * WIDTH)
    high, low = broadcast(-1e300), broadcast(1e300)
    for step in range(0, simd_steps, 2 * WIDTH):
        # Two vectors at a time: WIDTH steps, and the WIDTH steps after them.
        early = late = broadcast(0.0)
        for term in range(first, last):
            weight, offset = broadcast(sums.weights[term]), sums.rows[term] * stride + step
            early, late = early + weight * load(signals, offset), late + weight * load(signals, offset + WIDTH)
        high, low = simd.maximum(high, simd.maximum(early, late)), simd.minimum(low, simd.minimum(early, late))
    highest, lowest = simd.reduce_max(high), -simd.reduce_max(broadcast(0.0) - low)
    for step in range(simd_steps, steps):
        value = 0.0
        for term in range(first, last):
            value += sums.weights[term] * signals[sums.rows[term], step]
        highest, lowest = max(highest, value), min(lowest, value)
    return highest, lowest


@jit_inline
def _store_point(signals: Floats, step: int, rows: Integers, loop: Floats) -> None:
    """Store a loop's deformations and forces at one step. The second direction of a uniaxial loop is 0.

    They go to loop[0:4], in the order x, y, force_x, force_y.
    """
    coupled = rows[0] != rows[1]
    for i in range(4):
        loop[i] = signals[rows[i], step] if coupled or i % 2 == 0 else 0.0


@jit_inline
def _elastic_energy(loop: Floats, stiffness: float) -> float:
    """Return the energy that unloading at the initial stiffness would recover."""
    return (loop[2] ** 2 + loop[3] ** 2) / (2 * stiffness) if stiffness > 0 else 0.0


@jit_inline
def _update_loop(signals: Floats, steps: int, loops: LoopTable, index: int, state: Floats, loop: Floats) -> None:
    """Update one loop's peak deformation, force and ductility, its cumulative ductility and its dissipated energy.

    `state` holds the outputs of all the demands. `loop` is this loop's own state: its last point, then its work.
    """
    rows, outputs, stiffness = loops.rows[index], loops.outputs[index], loops.stiffness[index]
    flexibility = 1 / stiffness if stiffness > 0 else 0.0
    max_d2 = max_f2 = plastic = work = 0.0  # d2 is a squared deformation, and f2 a squared force
    step = 0
    while step < steps:
        # A uniaxial loop uses SIMD from step 1. Step 0 cannot, because its previous point is in `loop`.
        if step == 1 and rows[0] == rows[1] and steps > WIDTH:
            step += (steps - 1) // WIDTH * WIDTH
            d2, f2, slip, energy = _uniaxial_simd(signals, step, rows, broadcast(flexibility))
            max_d2, max_f2, plastic, work = max(max_d2, d2), max(max_f2, f2), plastic + slip, work + energy
            _store_point(signals, step - 1, rows, loop)
            continue
        x, y, force_x, force_y = loop[0], loop[1], loop[2], loop[3]
        _store_point(signals, step, rows, loop)
        max_d2, max_f2 = max(max_d2, loop[0] ** 2 + loop[1] ** 2), max(max_f2, loop[2] ** 2 + loop[3] ** 2)
        slip_x = loop[0] - x - flexibility * (loop[2] - force_x)
        slip_y = loop[1] - y - flexibility * (loop[3] - force_y)
        plastic += math.sqrt(slip_x**2 + slip_y**2)
        work += ((loop[2] + force_x) * (loop[0] - x) + (loop[3] + force_y) * (loop[1] - y)) / 2
        step += 1
    loop[_WORK] += work
    state[outputs[DEFORMATION]] = max(state[outputs[DEFORMATION]], math.sqrt(max_d2))
    state[outputs[FORCE]] = max(state[outputs[FORCE]], math.sqrt(max_f2))
    state[outputs[DUCTILITY]] = max(state[outputs[DUCTILITY]], math.sqrt(max_d2) / loops.yield_deformation[index])
    state[outputs[CUMULATIVE_DUCTILITY]] += plastic / loops.yield_deformation[index]
    state[outputs[ENERGY]] = max(loop[_WORK] - _elastic_energy(loop, stiffness), 0.0)


@jit_inline
def _uniaxial_simd(
    signals: Floats, end: int, rows: Integers, flexibility: SimdVector
) -> tuple[float, float, float, float]:
    """Process a uniaxial loop from step 1 up to `end`, eight steps at a time.

    Return the largest squared deformation, the largest squared force, the cumulative plastic deformation and the work.
    """
    d_offset, f_offset = rows[0] * signals.shape[1], rows[2] * signals.shape[1]
    max_d2 = max_f2 = plastic = work = broadcast(0.0)
    for step in range(1, end, WIDTH):
        deformation, force = load(signals, d_offset + step), load(signals, f_offset + step)
        move, last_force = deformation - load(signals, d_offset + step - 1), load(signals, f_offset + step - 1)
        max_d2, max_f2 = simd.maximum(max_d2, deformation * deformation), simd.maximum(max_f2, force * force)
        plastic += simd.absolute(move - flexibility * (force - last_force))
        work += (force + last_force) * move
    return simd.reduce_max(max_d2), simd.reduce_max(max_f2), simd.reduce_sum(plastic), simd.reduce_sum(work) / 2
