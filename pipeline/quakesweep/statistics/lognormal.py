"""Lognormal fits by maximum likelihood (Baker 2015, Earthquake Spectra 31, equations 7 and 11).

Each observation is an interval that contains a capacity. The interval of an exact capacity has no width, and that of a
censored capacity has no upper end. A run in a stripe shows only that the capacity is below or above its intensity. One
likelihood function therefore serves both incremental dynamic analysis (IDA) and stripes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from quakesweep.arrays import Floats

_MAX_ITERATIONS = 100
_MAX_HALVINGS = 40
_TOLERANCE = 1e-8  # converged when Newton's step predicts a smaller gain in log-likelihood
_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2


class LognormalCurve(NamedTuple):
    """Lognormal distributions, given by their medians and the standard deviations of their logarithms."""

    median: Floats
    dispersion: Floats


class CapacityRange(NamedTuple):
    """Intervals (lower, upper] that contain capacities. An interval from zero to infinity gives no information."""

    lower: Floats
    upper: Floats


class _Observations(NamedTuple):
    """The logarithms of the observed capacities. `moments` and `weights` have a row for each fit."""

    moments: Floats  # the count, sum and sum of squares of the exact capacities
    low: Floats  # the ends of the intervals that contain the other capacities
    high: Floats
    weights: Floats  # the weight of each of those intervals

    def rows(self, rows: NDArray[np.intp]) -> "_Observations":
        return self._replace(moments=self.moments[rows], weights=self.weights[rows])


def fit_lognormal(observed: CapacityRange, weights: Floats, resampled: bool = False) -> LognormalCurve:
    """Fit a lognormal curve by maximum likelihood for each row of `weights`. It is NaN where no maximum exists.

    `weights` has a column for each observation, or for each row of observations if `observed` has two axes.

    With `resampled`, the rows after the first are bootstrap samples. If a single capacity agrees with all the
    observations of such a sample, it is taken as that sample's median. Without this rule, samples with few distinct
    records would leave the median without a confidence interval.
    """
    # Merge equal intervals and add their weights, so that each distinct interval is evaluated once.
    lows, low_index = np.unique(observed.lower, return_inverse=True)
    highs, high_index = np.unique(observed.upper, return_inverse=True)
    distinct, index = np.unique(low_index * len(highs) + high_index, return_inverse=True)
    counts = np.zeros((len(observed.lower), len(distinct)))
    np.add.at(counts, (np.arange(len(counts))[:, None], index.reshape(len(counts), -1)), 1)
    weights = weights @ counts
    with np.errstate(divide="ignore"):
        low, high = np.log(lows[distinct // len(highs)]), np.log(highs[distinct % len(highs)])
    fits = np.full((len(weights), 2), np.nan)
    if len(fittable := np.flatnonzero(_has_maximum(low, high, weights))):
        exact, ends = low == high, np.concatenate([low[np.isfinite(low)], high[np.isfinite(high)]])
        moments = weights[:, exact] @ low[exact, None] ** (0, 1, 2)
        sample = _Observations(moments, low[~exact], high[~exact], weights[:, ~exact])
        guess = np.array([ends.mean(), 1]) / ends.std()
        first = _maximise(sample.rows(fittable[:1]), guess)[0]
        fits[fittable] = _maximise(sample.rows(fittable), first if np.isfinite(first).all() else guess)
    shift, slope = fits.T
    with np.errstate(over="ignore", invalid="ignore"):
        median = np.exp(shift / slope)
        if resampled and np.isfinite(median[0]):
            start, end = _intersection(low, high, weights)  # the log capacities that agree with every observation
            median = np.where((start <= end) & np.isfinite(start + end), np.exp((start + end) / 2), median)
    return LognormalCurve(median, 1 / slope)


def _intersection(low: Floats, high: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the lower and upper ends of the range that all the intervals of nonzero weight share, for each row.

    If they share no range, the lower end is above the upper end.
    """
    return np.where(weights > 0, low, -np.inf).max(axis=1), np.where(weights > 0, high, np.inf).min(axis=1)


def log_probability(lower: Floats, upper: Floats) -> Floats:
    """Return the logarithm of the probability that a standard normal variable lies between `lower` and `upper`.

    An interval in the upper tail is mirrored into the lower tail, which avoids a loss of precision.
    """
    mirrored = lower > 0
    outer, inner = log_ndtr(np.where(mirrored, -lower, upper)), log_ndtr(np.where(mirrored, -upper, lower))
    return np.asarray(outer + np.log1p(-np.exp(inner - outer)))


def _has_maximum(low: Floats, high: Floats, weights: Floats) -> NDArray[np.bool_]:
    """Return whether the likelihood of each row of `weights` has a maximum.

    It has none if a single capacity agrees with all the observations, or if stronger motions do not exceed the capacity
    more often than weaker ones.
    """
    used, disjoint = weights > 0, np.greater(*_intersection(low, high, weights))
    above, below = np.isfinite(low), np.isfinite(high)
    with np.errstate(invalid="ignore"):
        mean_above = weights[:, above] @ low[above] / weights[:, above].sum(axis=1)
        mean_below = weights[:, below] @ high[below] / weights[:, below].sum(axis=1)
    return np.asarray(disjoint & (used[:, above & below].any(axis=1) | (mean_below > mean_above + 1e-12)))


def _maximise(sample: _Observations, guess: Floats) -> Floats:
    """Return the (shift, slope) of maximum likelihood for each row, by Newton's method, or NaN if it does not converge.

    The normal score is z = slope * log(capacity) - shift. The log-likelihood is concave in these two parameters (Pratt
    1981). A step that lowers the likelihood is halved.
    """
    point, active = np.tile(guess, (len(sample.weights), 1)), np.arange(len(sample.weights))
    terms = _log_likelihood(point, sample)
    for _ in range(_MAX_ITERATIONS):
        # `by_shift` and `by_slope` are the gradient. `aa`, `ab` and `bb` are the Hessian, with a = shift and b = slope.
        _, by_shift, by_slope, aa, ab, bb = terms.T
        with np.errstate(all="ignore"):
            step = np.column_stack([ab * by_slope - bb * by_shift, ab * by_shift - aa * by_slope])
            step /= (aa * bb - ab**2)[:, None]
        unconverged = (step * terms[:, 1:3]).sum(axis=1) > _TOLERANCE
        point[active[~unconverged]] += step[~unconverged]
        active, step, terms = active[unconverged], step[unconverged], terms[unconverged]
        if not len(active):
            break
        before, worse = terms[:, 0].copy(), np.arange(len(active))
        for _ in range(_MAX_HALVINGS):
            terms[worse] = _log_likelihood(point[active[worse]] + step[worse], sample.rows(active[worse]))
            worse = worse[~(terms[worse, 0] >= before[worse] - 1e-9)]
            if not len(worse):
                break
            step[worse] /= 2
        point[active] += step
    point[active] = np.nan
    return point


def _log_likelihood(point: Floats, sample: _Observations) -> Floats:
    """Return six columns: the log-likelihood, its gradient in (shift, slope), and the three terms of its Hessian."""
    (shift, slope), (count, total, squares), weights = point.T, sample.moments.T, sample.weights
    # x is the logarithm of a capacity and z is its normal score, at an interval's lower (1) and upper (2) end.
    x1, x2 = np.nan_to_num(sample.low, neginf=0.0), np.nan_to_num(sample.high, posinf=0.0)
    z1, z2 = np.outer(slope, x1) - shift[:, None], np.outer(slope, x2) - shift[:, None]
    with np.errstate(all="ignore"):
        start, end = np.where(np.isfinite(sample.low), z1, -np.inf), np.where(np.isfinite(sample.high), z2, np.inf)
        log_p = log_probability(start, end)
        # First and second derivatives in z1 and z2.
        d1 = np.where(weights > 0, -np.exp(-(start**2) / 2 - _LOG_ROOT_TWO_PI - log_p), 0.0)
        d2 = np.where(weights > 0, np.exp(-(end**2) / 2 - _LOG_ROOT_TWO_PI - log_p), 0.0)
        w1, w2 = weights * d1, weights * d2
        w11, w12, w22 = -w1 * (z1 + d1), -w1 * d2, -w2 * (z2 + d2)
        value = np.where(weights > 0, weights * log_p, 0.0).sum(axis=1) + count * np.log(slope)
        value -= (slope**2 * squares - 2 * slope * shift * total + shift**2 * count) / 2
        terms = [
            np.where(slope > 0, value, -np.inf),
            slope * total - shift * count - (w1 + w2).sum(axis=1),
            shift * total - slope * squares + count / slope + w1 @ x1 + w2 @ x2,
            (w11 + 2 * w12 + w22).sum(axis=1) - count,
            total - w11 @ x1 - w12 @ (x1 + x2) - w22 @ x2,
            w11 @ x1**2 + 2 * w12 @ (x1 * x2) + w22 @ x2**2 - squares - count / slope**2,
        ]
    return np.column_stack(terms)
