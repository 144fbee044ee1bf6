"""A column of times, which must go by even steps."""

import numpy as np

from quakesweep.arrays import Floats

TIME_TOLERANCE = 0.25  # of a step: room for times that were rounded in print, but not for a lost sample


def mean_step(times: Floats) -> float:
    return float((times[-1] - times[0]) / (len(times) - 1)) if len(times) > 1 else 0.0


def is_evenly_spaced(times: Floats) -> bool:
    step = mean_step(times)
    return step > 0 and bool(np.abs(times - times[0] - step * np.arange(len(times))).max() <= TIME_TOLERANCE * step)


def most_uneven_index(times: Floats) -> int:
    """Of the time that ends the oddest step."""
    gaps = np.diff(times)
    return int(np.argmax(np.abs(gaps - np.median(gaps)))) + 1 if len(gaps) else 0


def rounded_step(times: Floats) -> float:
    """Without the round-off of the division."""
    return float(f"{mean_step(times):.9g}")
