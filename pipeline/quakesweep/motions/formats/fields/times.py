"""A column of times, which must go by even steps."""

import numpy as np

from quakesweep.arrays import Floats

JITTER = 0.25  # of a step: room for times that were rounded in print, but not for a lost sample


def mean_step(times: Floats) -> float:
    return float((times[-1] - times[0]) / (len(times) - 1)) if len(times) > 1 else 0.0


def is_even(times: Floats) -> bool:
    step = mean_step(times)
    return step > 0 and bool(np.abs(times - times[0] - step * np.arange(len(times))).max() <= JITTER * step)


def worst_place(times: Floats) -> int:
    """Of the time that ends the oddest step."""
    gaps = np.diff(times)
    return int(np.argmax(np.abs(gaps - np.median(gaps)))) + 1 if len(gaps) else 0


def printed_step(times: Floats) -> float:
    """Without the round-off of the division."""
    return float(f"{mean_step(times):.9g}")
