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
from quakesweep._numba.simd import WIDTH, aligned_zeros, broadcast, load, padded_size, store
from quakesweep.arrays import Floats, Integers

BATCH_SIZE = 12
_ROWS_PER_PASS = 4  # rows that are updated in one pass
_MIN_PIVOT = 1e-7
_MAX_ASYMMETRY = 1e-11  # relative to the diagonal
N_ACTIVE, N_PENDING, NEEDS_REBUILD = range(3)  # counts; the last is 1 once round-off calls for a fresh start


class Flexibility(NamedTuple):
    initial: Floats  # H with every spring at its initial stiffness
    loads: Floats  # the rows of the first coordinates, which loads act on
    rows: Floats  # the rows of the springs in `kept`, in that order, without the waiting updates
    active: Integers
    slot: Integers  # where each spring is in `kept`, or -1
    applied_dk: Floats  # each spring's slope less its initial one, as `rows` have it
    latest_dk: Floats  # and as it is with the waiting updates
    pending: Floats  # H_j of each waiting update
    weights: Floats  # and its factor
    factors: Floats  # scratch
    counts: Integers


def initial_flexibility(stiffness: sparse.csc_array, coordinates: sparse.csr_array, loaded: int) -> Floats:
    """The first rows of Z K^-1 Z^T, where the rows of Z give each coordinate from the unknowns. Padded with zeros."""
    size = coordinates.shape[0]
    flexibility = aligned_zeros(loaded, padded_size(size))
    flexibility[:, :size] = (coordinates @ splu(stiffness).solve(coordinates[:loaded].T.toarray())).T
    square = flexibility[:, :loaded]
    square[:] = (square + square.T) / 2
    return flexibility


def new_flexibility(initial: Floats, loads: int) -> Flexibility:
    size, width = initial.shape
    flexibility = Flexibility(
        initial=initial,
        loads=aligned_zeros(loads, width),
        rows=aligned_zeros(size - loads + _ROWS_PER_PASS, width),
        active=np.zeros(size + _ROWS_PER_PASS, dtype=np.int64),
        slot=np.full(size, -1),
        applied_dk=np.zeros(size),
        latest_dk=np.zeros(size),
        pending=aligned_zeros(BATCH_SIZE, width),
        weights=np.zeros(BATCH_SIZE),
        factors=np.zeros((max(BATCH_SIZE, size), _ROWS_PER_PASS)),
        counts=np.zeros(3, dtype=np.int64),
    )
    flexibility.loads[:] = initial[:loads]
    return flexibility


@jit_inline
def copy(target: Floats, source: Floats) -> None:
    for i in range(0, len(target), WIDTH):
        store(target, i, load(source, i))


@jit_inline
def add_scaled(target: Floats, factor: float, source: Floats) -> None:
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
def _apply_pending(flexibility: Flexibility, slot: int) -> None:
    """Give the waiting updates to four rows, from this one on."""
    rows, waiting, factors = flexibility.rows, flexibility.pending, flexibility.factors
    width = rows.shape[1]
    for update in range(BATCH_SIZE):
        for row in range(_ROWS_PER_PASS):
            weight = flexibility.weights[update] if slot + row < flexibility.counts[N_ACTIVE] else 0.0
            factors[update, row] = weight * waiting[update, flexibility.active[slot + row]]
    for i in range(0, width, WIDTH):
        at = slot * width + i
        a, b, c, d = load(rows, at), load(rows, at + width), load(rows, at + 2 * width), load(rows, at + 3 * width)
        for update in range(flexibility.counts[N_PENDING]):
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
    kept, counts = flexibility.active, flexibility.counts
    for slot in range(counts[N_ACTIVE] - 1, -1, -1):
        spring = kept[slot]
        flexibility.applied_dk[spring] = flexibility.latest_dk[spring]
        if flexibility.applied_dk[spring] == 0:
            counts[N_ACTIVE] = last = counts[N_ACTIVE] - 1
            copy(flexibility.rows[slot], flexibility.rows[last])
            kept[slot] = kept[last]
            flexibility.slot[kept[last]] = slot
            flexibility.slot[spring] = -1
    for slot in range(0, counts[N_ACTIVE], _ROWS_PER_PASS):
        _apply_pending(flexibility, slot)
    counts[N_PENDING] = 0


@jit_inline
def _activate_row(flexibility: Flexibility, spring: int) -> None:
    """Start keeping a spring's row, from H = H0 - H0 diag(gained) H.

    This magnifies the other rows' round-off, which rows that come and go would compound without end. So the new row
    is held against the symmetry of H.
    """
    count, initial = flexibility.counts[N_ACTIVE], flexibility.initial[spring]
    for slot in range(count):
        other = flexibility.active[slot]
        flexibility.factors[slot, 0] = -flexibility.applied_dk[other] * initial[other]
    add_rows(flexibility.rows[count], initial, flexibility.factors, flexibility.rows, count)
    row = flexibility.rows[count]
    for slot in range(count):
        other, its_row = flexibility.active[slot], flexibility.rows[slot]
        if (row[other] - its_row[spring]) ** 2 > _MAX_ASYMMETRY**2 * abs(row[spring] * its_row[other]):
            flexibility.counts[NEEDS_REBUILD] = 1
    flexibility.active[count], flexibility.slot[spring] = spring, count
    flexibility.counts[N_ACTIVE] = count + 1


@jit_inline
def update_slope(flexibility: Flexibility, spring: int, gained: float) -> float:
    """Set a spring's slope to its initial one plus `gained`. Returns the pivot 1 + dk H_jj; H_j is the last that waits.

    The pivot is the ratio of the stiffness matrix's determinant to its last one. It is kept off zero, which leaves a
    trace of stiffness to a joint whose hinges are all flat. That carries nothing unless a load drives the joint round.
    """
    if flexibility.counts[N_PENDING] == BATCH_SIZE:
        _flush(flexibility)
    if flexibility.slot[spring] < 0:
        _activate_row(flexibility, spring)
    count = flexibility.counts[N_PENDING]
    row, gain = flexibility.pending[count], gained - flexibility.latest_dk[spring]
    for update in range(count):
        flexibility.factors[update, 0] = flexibility.weights[update] * flexibility.pending[update, spring]
    add_rows(row, flexibility.rows[flexibility.slot[spring]], flexibility.factors, flexibility.pending, count)
    pivot = 1 + gain * row[spring]
    if abs(pivot) < _MIN_PIVOT:
        pivot, gain = _MIN_PIVOT, (_MIN_PIVOT - 1) / row[spring]
        gained = flexibility.latest_dk[spring] + gain
    flexibility.weights[count] = weight = -gain / pivot
    for index in range(len(flexibility.loads)):
        add_scaled(flexibility.loads[index], weight * row[index], row)
    flexibility.counts[N_PENDING] = count + 1
    flexibility.latest_dk[spring] = gained
    return float(pivot)


@jit_inline
def reset(flexibility: Flexibility) -> None:
    """Back to the initial stiffness."""
    for index in range(len(flexibility.loads)):
        copy(flexibility.loads[index], flexibility.initial[index])
    for spring in range(len(flexibility.slot)):
        flexibility.slot[spring], flexibility.applied_dk[spring], flexibility.latest_dk[spring] = -1, 0.0, 0.0
    flexibility.counts[N_ACTIVE] = flexibility.counts[N_PENDING] = flexibility.counts[NEEDS_REBUILD] = 0
