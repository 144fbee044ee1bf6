"""A bootstrap test of how well lognormal fragility curves fit the runs."""

import numpy as np
from scipy.special import ndtr

from quakesweep.arrays import Floats
from quakesweep.statistics.capacity_data import CapacityData

POOR_FIT_P_VALUE = 0.05  # a lower p-value marks a poor fit
_ROWS = slice(501)  # rows of the bootstrap weights; a p-value needs fewer samples than a confidence interval
_PARAMETERS = 2  # the median and the dispersion


def goodness_of_fit(data: CapacityData) -> tuple[Floats, Floats]:
    """Return the largest gap between each curve and the observed fractions, and the p-value of that gap.

    Both have shape (variant, limit state). The p-value comes from the gaps of the bootstrap samples, centred on the
    observed gaps (Babu and Rao 2004, Sankhya 66), so it allows for the fitting, for censoring and for clusters of
    records. A cloud has few runs at each intensity, so its gaps are accumulated from the lowest intensity upwards (Su
    and Wei 1991, J. Am. Stat. Assoc. 86).
    """
    largest_gap, p_value = np.full((2, *data.reached.shape[:2]), np.nan)
    for variant, state in np.argwhere(np.isfinite(data.curves.median[..., 0])):
        # `hits` counts the cases that reach the state, and `trials` those with a known outcome. Row 0 is the data.
        hits, trials = (data.bootstrap.weights[_ROWS] @ counts for counts in data.exceedance_counts(variant, state))
        median, dispersion = (each[variant, state, _ROWS, None] for each in data.curves)
        used = trials[0] > 0
        if not used.any():
            continue
        with np.errstate(all="ignore"):
            residuals = (hits - trials * ndtr(np.log(data.grid / median) / dispersion))[:, used]
            if data.procedure == "cloud":
                gaps = residuals.cumsum(axis=1) / trials.sum(axis=1, keepdims=True)
            else:
                gaps = residuals / trials[:, used]
        largest_gap[variant, state] = largest = np.abs(gaps[0]).max()
        simulated = np.fmax.reduce(np.abs(gaps[1:] - gaps[0]), axis=1)
        if used.sum() > _PARAMETERS and np.isfinite(simulated).any():
            p_value[variant, state] = (1 + (simulated >= largest).sum()) / (1 + np.isfinite(simulated).sum())
    return largest_gap, p_value
