"""The tangent flexibility, kept up to date as springs change slope.

Row j is what a unit force on coordinate j does to all coordinates. When spring j gains stiffness dk (Sherman and
Morrison 1950),

    H <- H - dk / (1 + dk H_jj) H_j H_j^T

Only the rows of loads, and of springs that are off their initial slope, are kept. The springs' rows take their
updates in batches, so that each number is fetched once for many products.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from quakesweep._numba.jit import jit_inline, jit_noinline
from quakesweep._numba.simd import WIDTH, aligned, broadcast, load, padded, store
from quakesweep.arrays import Floats, Integers

BATCH = 12
_TOGETHER = 4  # rows that are updated in one pass
_MIN_PIVOT = 1e-7
_ASYMMETRY = 1e-11  # relative to the diagonal
KEPT, WAITING, WORN = range(3)  # counts; the last is 1 once round-off calls for a fresh start


class Flexibility(NamedTuple):
    initial: Floats  # H with every spring at its initial stiffness
    loads: Floats  # the rows of the first coordinates, which loads act on
    rows: Floats  # the rows of the springs in `kept`, in that order, without the waiting updates
    kept: Integers
    slot: Integers  # where each spring is in `kept`, or -1
    gained: Floats  # each spring's slope less its initial one, as `rows` have it
    gaining: Floats  # and as it is with the waiting updates
    waiting: Floats  # H_j of each waiting update
    weights: Floats  # and its factor
    factors: Floats  # scratch
    counts: Integers


def initial_flexibility(stiffness: sparse.csc_array, coordinates: sparse.csr_array, loaded: int) -> Floats:
    """The first rows of Z K^-1 Z^T, where the rows of Z give each coordinate from the unknowns. Padded with zeros."""
    size = coordinates.shape[0]
    flexibility = aligned(loaded, padded(size))
    flexibility[:, :size] = (coordinates @ splu(stiffness).solve(coordinates[:loaded].T.toarray())).T
    square = flexibility[:, :loaded]
    square[:] = (square + square.T) / 2
    return flexibility


def new_flexibility(initial: Floats, loads: int) -> Flexibility:
    size, width = initial.shape
    flexibility = Flexibility(
        initial=initial,
        loads=aligned(loads, width),
        rows=aligned(size - loads + _TOGETHER, width),
        kept=np.zeros(size + _TOGETHER, dtype=np.int64),
        slot=np.full(size, -1),
        gained=np.zeros(size),
        gaining=np.zeros(size),
        waiting=aligned(BATCH, width),
        weights=np.zeros(BATCH),
        factors=np.zeros((max(BATCH, size), _TOGETHER)),
        counts=np.zeros(3, dtype=np.int64),
    )
    flexibility.loads[:] = initial[:loads]
    return flexibility


@jit_inline
def copy(target: Floats, source: Floats) -> None:
    for i in range(0, len(target), WIDTH):
        store(target, i, load(source, i))


@jit_inline
def add(target: Floats, factor: float, source: Floats) -> None:
    for i in range(0, len(target), WIDTH):
        store(target, i, load(target, i) + broadcast(factor) * load(source, i))


@jit_inline
def add_rows(target: Floats, start: Floats, factors: Floats, rows: Floats, count: int) -> None:
    """target = start + the sum of `count` rows, each times the first factor on its line."""
    width = len(target)
    for i in range(0, width - 3 * WIDTH, 4 * WIDTH):
        a, b, c, d = load(start, i), load(start, i + WIDTH), load(start, i + 2 * WIDTH), load(start, i + 3 * WIDTH)
        for row in range(count):
            factor, at = broadcast(factors[row, 0]), row * width + i
            a, b = a + factor * load(rows, at), b + factor * load(rows, at + WIDTH)
            c, d = c + factor * load(rows, at + 2 * WIDTH), d + factor * load(rows, at + 3 * WIDTH)
        store(target, i, a)
        store(target, i + WIDTH, b)
        store(target, i + 2 * WIDTH, c)
        store(target, i + 3 * WIDTH, d)
    for i in range(width - width % (4 * WIDTH), width, WIDTH):
        a = load(start, i)
        for row in range(count):
            a += broadcast(factors[row, 0]) * load(rows, row * width + i)
        store(target, i, a)


@jit_inline
def _catch_up(flexibility: Flexibility, slot: int) -> None:
    """Give the waiting updates to four rows, from this one on."""
    rows, waiting, factors = flexibility.rows, flexibility.waiting, flexibility.factors
    width = rows.shape[1]
    for update in range(BATCH):
        for row in range(_TOGETHER):
            weight = flexibility.weights[update] if slot + row < flexibility.counts[KEPT] else 0.0
            factors[update, row] = weight * waiting[update, flexibility.kept[slot + row]]
    for i in range(0, width, WIDTH):
        at = slot * width + i
        a, b, c, d = load(rows, at), load(rows, at + width), load(rows, at + 2 * width), load(rows, at + 3 * width)
        for update in range(flexibility.counts[WAITING]):
            change = load(waiting, update * width + i)
            a, b = a + broadcast(factors[update, 0]) * change, b + broadcast(factors[update, 1]) * change
            c, d = c + broadcast(factors[update, 2]) * change, d + broadcast(factors[update, 3]) * change
        store(rows, at, a)
        store(rows, at + width, b)
        store(rows, at + 2 * width, c)
        store(rows, at + 3 * width, d)


@jit_noinline
def _flush(flexibility: Flexibility) -> None:
    """Drop the rows of springs that are back on their initial slope, and update the rest."""
    kept, counts = flexibility.kept, flexibility.counts
    for slot in range(counts[KEPT] - 1, -1, -1):
        spring = kept[slot]
        flexibility.gained[spring] = flexibility.gaining[spring]
        if flexibility.gained[spring] == 0:
            counts[KEPT] = last = counts[KEPT] - 1
            copy(flexibility.rows[slot], flexibility.rows[last])
            kept[slot] = kept[last]
            flexibility.slot[kept[last]] = slot
            flexibility.slot[spring] = -1
    for slot in range(0, counts[KEPT], _TOGETHER):
        _catch_up(flexibility, slot)
    counts[WAITING] = 0


@jit_inline
def _keep(flexibility: Flexibility, spring: int) -> None:
    """Start keeping a spring's row, from H = H0 - H0 diag(gained) H.

    This magnifies the other rows' round-off, which rows that come and go would compound without end. So the new row
    is held against the symmetry of H.
    """
    count, initial = flexibility.counts[KEPT], flexibility.initial[spring]
    for slot in range(count):
        other = flexibility.kept[slot]
        flexibility.factors[slot, 0] = -flexibility.gained[other] * initial[other]
    add_rows(flexibility.rows[count], initial, flexibility.factors, flexibility.rows, count)
    row = flexibility.rows[count]
    for slot in range(count):
        other, its_row = flexibility.kept[slot], flexibility.rows[slot]
        if (row[other] - its_row[spring]) ** 2 > _ASYMMETRY**2 * abs(row[spring] * its_row[other]):
            flexibility.counts[WORN] = 1
    flexibility.kept[count], flexibility.slot[spring] = spring, count
    flexibility.counts[KEPT] = count + 1


@jit_inline
def stiffen(flexibility: Flexibility, spring: int, gained: float) -> float:
    """Set a spring's slope to its initial one plus `gained`. Returns the pivot 1 + dk H_jj; H_j is the last that waits.

    The pivot is the ratio of the stiffness matrix's determinant to its last one. It is kept off zero, which leaves a
    trace of stiffness to a joint whose hinges are all flat. That carries nothing unless a load drives the joint round.
    """
    if flexibility.counts[WAITING] == BATCH:
        _flush(flexibility)
    if flexibility.slot[spring] < 0:
        _keep(flexibility, spring)
    count = flexibility.counts[WAITING]
    row, gain = flexibility.waiting[count], gained - flexibility.gaining[spring]
    for update in range(count):
        flexibility.factors[update, 0] = flexibility.weights[update] * flexibility.waiting[update, spring]
    add_rows(row, flexibility.rows[flexibility.slot[spring]], flexibility.factors, flexibility.waiting, count)
    pivot = 1 + gain * row[spring]
    if abs(pivot) < _MIN_PIVOT:
        pivot, gain = _MIN_PIVOT, (_MIN_PIVOT - 1) / row[spring]
        gained = flexibility.gaining[spring] + gain
    flexibility.weights[count] = weight = -gain / pivot
    for index in range(len(flexibility.loads)):
        add(flexibility.loads[index], weight * row[index], row)
    flexibility.counts[WAITING] = count + 1
    flexibility.gaining[spring] = gained
    return float(pivot)


@jit_inline
def reset(flexibility: Flexibility) -> None:
    """Back to the initial stiffness."""
    for index in range(len(flexibility.loads)):
        copy(flexibility.loads[index], flexibility.initial[index])
    for spring in range(len(flexibility.slot)):
        flexibility.slot[spring], flexibility.gained[spring], flexibility.gaining[spring] = -1, 0.0, 0.0
    flexibility.counts[KEPT] = flexibility.counts[WAITING] = flexibility.counts[WORN] = 0
