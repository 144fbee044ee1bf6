"""The tangent flexibility matrix H, which is updated whenever a spring changes slope.

Row j holds the displacements of all coordinates under a unit force on coordinate j. When the stiffness of spring j
changes by dk (Sherman and Morrison 1950),

    H <- H - dk / (1 + dk H_jj) H_j H_j^T

Only two kinds of rows are stored: those of the loaded coordinates, and those of the active springs, whose slope differs
from the initial one. The springs' rows are updated in batches, so that each number is fetched once for many products.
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
N_ACTIVE, N_PENDING, NEEDS_REBUILD = range(3)  # indices of `counts`. The last is 1 once round-off is too large


class Flexibility(NamedTuple):
    """The stored rows of H, and the updates that have not yet been applied to the springs' rows."""

    initial: Floats  # H with every spring at its initial stiffness
    loads: Floats  # the rows of the first coordinates, which loads act on
    rows: Floats  # the rows of the springs in `active`, in that order, without the pending updates
    active: Integers
    slot: Integers  # the index of each spring in `active`, or -1
    applied_dk: Floats  # each spring's slope minus its initial slope, as included in `rows`
    latest_dk: Floats  # the same, including the pending updates
    pending: Floats  # H_j of each pending update
    weights: Floats  # -dk / (1 + dk H_jj) of each pending update
    factors: Floats  # work space
    counts: Integers


def initial_flexibility(stiffness: sparse.csc_array, coordinates: sparse.csr_array, loaded: int) -> Floats:
    """Return the first `loaded` rows of Z K^-1 Z^T, padded with zeros to a multiple of the SIMD width.

    K is `stiffness`. Z is `coordinates`, whose rows give each coordinate in terms of the degrees of freedom.
    """
    size = coordinates.shape[0]
    flexibility = aligned_zeros(loaded, padded_size(size))
    flexibility[:, :size] = (coordinates @ splu(stiffness).solve(coordinates[:loaded].T.toarray())).T
    square = flexibility[:, :loaded]
    square[:] = (square + square.T) / 2
    return flexibility


def new_flexibility(initial: Floats, loads: int) -> Flexibility:
    """Return a flexibility with every spring at its initial stiffness. The first `loads` coordinates are loaded.

    `initial` is the result of `initial_flexibility`.
    """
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
    """Copy `source` into `target`, whose length is a multiple of the SIMD width."""
    for i in range(0, len(target), WIDTH):
        store(target, i, load(source, i))


@jit_inline
def add_scaled(target: Floats, factor: float, source: Floats) -> None:
    """Add `factor` times `source` to `target`, whose length is a multiple of the SIMD width."""
    for i in range(0, len(target), WIDTH):
        store(target, i, load(target, i) + broadcast(factor) * load(source, i))


@jit_inline
def add_rows(target: Floats, start: Floats, factors: Floats, rows: Floats, count: int) -> None:
    """Set `target` to `start` plus the sum of factors[i, 0] * rows[i] over the first `count` rows."""
    width = len(target)
    # Take four SIMD vectors at a time. The second loop takes those that are left over.
    for i in range(0, width - 3 * WIDTH, 4 * WIDTH):
        a, b, c, d = load(start, i), load(start, i + WIDTH), load(start, i + 2 * WIDTH), load(start, i + 3 * WIDTH)
        for row in range(count):
            factor, offset = broadcast(factors[row, 0]), row * width + i
            a, b = a + factor * load(rows, offset), b + factor * load(rows, offset + WIDTH)
            c, d = c + factor * load(rows, offset + 2 * WIDTH), d + factor * load(rows, offset + 3 * WIDTH)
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
    """Apply the pending updates to four consecutive rows, beginning at `slot`."""
    rows, pending, factors = flexibility.rows, flexibility.pending, flexibility.factors
    width = rows.shape[1]
    for update in range(BATCH_SIZE):
        for row in range(_ROWS_PER_PASS):
            weight = flexibility.weights[update] if slot + row < flexibility.counts[N_ACTIVE] else 0.0
            factors[update, row] = weight * pending[update, flexibility.active[slot + row]]
    for i in range(0, width, WIDTH):
        offset = slot * width + i
        a, b = load(rows, offset), load(rows, offset + width)
        c, d = load(rows, offset + 2 * width), load(rows, offset + 3 * width)
        for update in range(flexibility.counts[N_PENDING]):
            change = load(pending, update * width + i)
            a, b = a + broadcast(factors[update, 0]) * change, b + broadcast(factors[update, 1]) * change
            c, d = c + broadcast(factors[update, 2]) * change, d + broadcast(factors[update, 3]) * change
        store(rows, offset, a)
        store(rows, offset + width, b)
        store(rows, offset + 2 * width, c)
        store(rows, offset + 3 * width, d)


@jit_noinline
def _flush(flexibility: Flexibility) -> None:
    """Drop the rows of springs that are back at their initial slope, and apply the pending updates to the others."""
    active, counts = flexibility.active, flexibility.counts
    for slot in range(counts[N_ACTIVE] - 1, -1, -1):
        spring = active[slot]
        flexibility.applied_dk[spring] = flexibility.latest_dk[spring]
        if flexibility.applied_dk[spring] == 0:
            counts[N_ACTIVE] = last = counts[N_ACTIVE] - 1
            copy(flexibility.rows[slot], flexibility.rows[last])
            active[slot] = active[last]
            flexibility.slot[active[last]] = slot
            flexibility.slot[spring] = -1
    for slot in range(0, counts[N_ACTIVE], _ROWS_PER_PASS):
        _apply_pending(flexibility, slot)
    counts[N_PENDING] = 0


@jit_inline
def _activate_row(flexibility: Flexibility, spring: int) -> None:
    """Add a spring's row to the stored ones, computing it from H = H0 - H0 diag(dk) H.

    This magnifies the round-off in the other rows, which would grow without limit as rows are added and dropped. So the
    new row is checked against the symmetry of H, and a rebuild is requested if it fails.
    """
    count, initial = flexibility.counts[N_ACTIVE], flexibility.initial[spring]
    for slot in range(count):
        other = flexibility.active[slot]
        flexibility.factors[slot, 0] = -flexibility.applied_dk[other] * initial[other]
    add_rows(flexibility.rows[count], initial, flexibility.factors, flexibility.rows, count)
    row = flexibility.rows[count]
    for slot in range(count):
        other, other_row = flexibility.active[slot], flexibility.rows[slot]
        if (row[other] - other_row[spring]) ** 2 > _MAX_ASYMMETRY**2 * abs(row[spring] * other_row[other]):
            flexibility.counts[NEEDS_REBUILD] = 1
    flexibility.active[count], flexibility.slot[spring] = spring, count
    flexibility.counts[N_ACTIVE] = count + 1


@jit_inline
def update_slope(flexibility: Flexibility, spring: int, total_dk: float) -> float:
    """Set a spring's slope to its initial slope plus `total_dk`, and return the pivot 1 + dk H_jj.

    Afterwards, H_j is the last pending row. The pivot is the ratio of the new determinant of the stiffness matrix to
    the previous one. It is kept away from zero, which leaves a very small stiffness at a joint whose hinges all have
    zero slope. That stiffness carries no force unless a load makes the joint rotate.
    """
    if flexibility.counts[N_PENDING] == BATCH_SIZE:
        _flush(flexibility)
    if flexibility.slot[spring] < 0:
        _activate_row(flexibility, spring)
    count = flexibility.counts[N_PENDING]
    row, dk = flexibility.pending[count], total_dk - flexibility.latest_dk[spring]
    for update in range(count):
        flexibility.factors[update, 0] = flexibility.weights[update] * flexibility.pending[update, spring]
    add_rows(row, flexibility.rows[flexibility.slot[spring]], flexibility.factors, flexibility.pending, count)
    pivot = 1 + dk * row[spring]
    if abs(pivot) < _MIN_PIVOT:
        pivot, dk = _MIN_PIVOT, (_MIN_PIVOT - 1) / row[spring]
        total_dk = flexibility.latest_dk[spring] + dk
    flexibility.weights[count] = weight = -dk / pivot
    for index in range(len(flexibility.loads)):
        add_scaled(flexibility.loads[index], weight * row[index], row)
    flexibility.counts[N_PENDING] = count + 1
    flexibility.latest_dk[spring] = total_dk
    return float(pivot)


@jit_inline
def reset(flexibility: Flexibility) -> None:
    """Reset the flexibility to that of the initial stiffness."""
    for index in range(len(flexibility.loads)):
        copy(flexibility.loads[index], flexibility.initial[index])
    for spring in range(len(flexibility.slot)):
        flexibility.slot[spring], flexibility.applied_dk[spring], flexibility.latest_dk[spring] = -1, 0.0, 0.0
    flexibility.counts[N_ACTIVE] = flexibility.counts[N_PENDING] = flexibility.counts[NEEDS_REBUILD] = 0
