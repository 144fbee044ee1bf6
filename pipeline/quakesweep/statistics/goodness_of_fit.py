"""How well lognormal curves describe the runs."""

import numpy as np
from scipy.special import ndtr

from quakesweep.arrays import Floats
from quakesweep.statistics.capacity_data import CapacityData

POOR_FIT_P_VALUE = 0.05  # a chance under which a curve is doubted
_ROWS = slice(501)  # of the bootstrap: a p-value needs fewer resamples than an interval's ends
_PARAMETERS = 2


def goodness_of_fit(capacity_data: CapacityData) -> tuple[Floats, Floats]:
    """The largest gap between the observed shares and each curve, and the chance of one as large if the curve is right.

    That comes from resampled gaps, centred on the observed ones (Babu and Rao 2004, Sankhya 66), so it allows for the
    fit, for censoring and for clusters of records. A cloud has few runs at each intensity, so its gaps are summed
    upwards (Su and Wei 1991, J. Am. Stat. Assoc. 86).
    """
    found = np.full((2, *capacity_data.reached.shape[:2]), np.nan)
    for variant, state in np.argwhere(np.isfinite(capacity_data.curves.median[..., 0])):
        hits, trials = (
            capacity_data.bootstrap.weights[_ROWS] @ each for each in capacity_data.exceedance_counts(variant, state)
        )
        median, dispersion = (each[variant, state, _ROWS, None] for each in capacity_data.curves)
        used = trials[0] > 0
        if not used.any():
            continue
        with np.errstate(all="ignore"):
            surplus = (hits - trials * ndtr(np.log(capacity_data.grid / median) / dispersion))[:, used]
            if capacity_data.procedure == "cloud":
                gaps = surplus.cumsum(axis=1) / trials.sum(axis=1, keepdims=True)
            else:
                gaps = surplus / trials[:, used]
        found[0, variant, state] = largest = np.abs(gaps[0]).max()
        chance = np.fmax.reduce(np.abs(gaps[1:] - gaps[0]), axis=1)
        if used.sum() > _PARAMETERS and np.isfinite(chance).any():
            found[1, variant, state] = (1 + (chance >= largest).sum()) / (1 + np.isfinite(chance).sum())
    return found[0], found[1]
