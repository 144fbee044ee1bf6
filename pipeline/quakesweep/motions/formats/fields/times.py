"""The time step of a column of times, which must be evenly spaced."""

import numpy as np

from quakesweep.arrays import Floats

TIME_TOLERANCE = 0.25  # fraction of a step; it allows for rounded times, but not for a missing sample


def mean_step(times: Floats) -> float:
    return float((times[-1] - times[0]) / (len(times) - 1)) if len(times) > 1 else 0.0


def is_evenly_spaced(times: Floats) -> bool:
    """Return whether the times increase, each within `TIME_TOLERANCE` steps of its evenly spaced value."""
    step = mean_step(times)
    return step > 0 and bool(np.abs(times - times[0] - step * np.arange(len(times))).max() <= TIME_TOLERANCE * step)


def most_uneven_index(times: Floats) -> int:
    """Find the time step that differs most from the median step, and return the index of the time at its end."""
    steps = np.diff(times)
    return int(np.argmax(np.abs(steps - np.median(steps)))) + 1 if len(steps) else 0


def rounded_step(times: Floats) -> float:
    """Return the mean step to nine significant digits, which removes the round-off of the division."""
    return float(f"{mean_step(times):.9g}")
