"""The final position of a building, estimated from free vibration that may not have died out."""

import numpy as np

from quakesweep.arrays import Floats


def rest_position(displacements: Floats, roof: int) -> Floats:
    """Return the mean of each row of `displacements` (masses x steps) over the last whole cycles of the row `roof`.

    The cycles are those in the second half of the steps. If that half has only one crest, the last whole cycle is used.
    If the roof has stopped, or only creeps, the mean is taken over the second half.
    """
    half, rising = displacements.shape[1] // 2, np.diff(displacements[roof]) > 0
    crests = np.flatnonzero(rising[:-1] & ~rising[1:]) + 1
    late_crests = crests[crests >= half]
    if len(late_crests) == 1:
        late_crests = crests[-2:]
    start, end = (late_crests[0], late_crests[-1]) if len(late_crests) > 1 else (half, None)
    return np.asarray(displacements[:, start:end].mean(axis=1))
