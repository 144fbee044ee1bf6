"""Where a building comes to rest, from a stretch of free vibration that may not have died out."""

import numpy as np

from quakesweep.arrays import Floats


def rest_position(tail: Floats, roof: int) -> Floats:
    """The mean of each row over the last whole cycles of one of them, the roof.

    The cycles are those of the tail's second half, or failing that its last one. A roof that has stopped, or
    that only creeps, is averaged over the second half.
    """
    half, rising = tail.shape[1] // 2, np.diff(tail[roof]) > 0
    crests = np.flatnonzero(rising[:-1] & ~rising[1:]) + 1
    late = crests[crests >= half]
    if len(late) == 1:
        late = crests[-2:]
    start, end = (late[0], late[-1]) if len(late) > 1 else (half, None)
    return np.asarray(tail[:, start:end].mean(axis=1))
