"""Lognormal fits by maximum likelihood (Baker 2015, Earthquake Spectra 31, equations 7 and 11).

Each observation says that a capacity lies in an interval. An exact one has no width, a censored one no upper
end, and a stripe says only "below this level" or "above it". One likelihood then serves IDA and stripes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from quakesweep.arrays import Floats

_MAX_ITERATIONS = 100
_MAX_HALVINGS = 40
_TOLERANCE = 1e-8  # the gain in log-likelihood that Newton's step still expects
_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2


class LognormalCurve(NamedTuple):
    median: Floats
    dispersion: Floats


class CapacityRange(NamedTuple):
    """Capacities in (lower, upper]. Zero to infinity says nothing."""

    lower: Floats
    upper: Floats


class _Observations(NamedTuple):
    """In logarithms, with a row for each fit. Exact capacities enter by their count, sum and sum of squares."""

    moments: Floats
    low: Floats
    high: Floats
    weights: Floats  # of the intervals

    def rows(self, rows: NDArray[np.intp]) -> "_Observations":
        return self._replace(moments=self.moments[rows], weights=self.weights[rows])


def fit_lognormal(observed: CapacityRange, weights: Floats, resampled: bool = False) -> LognormalCurve:
    """A fit for each row of `weights`, which counts the observations, or their rows. NaN where no maximum exists.

    Rows after the first may be `resampled`. One that a single capacity explains then has that as its median, since
    a resample with few distinct records would otherwise cost the median its interval.
    """
    lows, low_of = np.unique(observed.lower, return_inverse=True)
    highs, high_of = np.unique(observed.upper, return_inverse=True)
    distinct, index = np.unique(low_of * len(highs) + high_of, return_inverse=True)
    counts = np.zeros((len(observed.lower), len(distinct)))
    np.add.at(counts, (np.arange(len(counts))[:, None], index.reshape(len(counts), -1)), 1)
    weights = weights @ counts
    with np.errstate(divide="ignore"):
        low, high = np.log(lows[distinct // len(highs)]), np.log(highs[distinct % len(highs)])
    fits = np.full((len(weights), 2), np.nan)
    if len(possible := np.flatnonzero(_has_maximum(low, high, weights))):
        exact, ends = low == high, np.concatenate([low[np.isfinite(low)], high[np.isfinite(high)]])
        sample = _Observations(
            weights[:, exact] @ low[exact, None] ** (0, 1, 2), low[~exact], high[~exact], weights[:, ~exact]
        )
        guess = np.array([ends.mean(), 1]) / ends.std()
        first = _maximise(sample.rows(possible[:1]), guess)[0]
        fits[possible] = _maximise(sample.rows(possible), first if np.isfinite(first).all() else guess)
    shift, slope = fits.T
    with np.errstate(over="ignore", invalid="ignore"):
        median = np.exp(shift / slope)
        if resampled and np.isfinite(median[0]):
            start, end = _intersection(low, high, weights)
            median = np.where((start <= end) & np.isfinite(start + end), np.exp((start + end) / 2), median)
    return LognormalCurve(median, 1 / slope)


def _intersection(low: Floats, high: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The range that all the intervals of a row share. It runs backwards if there is none."""
    return np.where(weights > 0, low, -np.inf).max(axis=1), np.where(weights > 0, high, np.inf).min(axis=1)


def log_probability(start: Floats, end: Floats) -> Floats:
    """Of the standard normal between two scores. The upper tail is worked in the lower, where it keeps its digits."""
    mirrored = start > 0
    outer, inner = log_ndtr(np.where(mirrored, -start, end)), log_ndtr(np.where(mirrored, -end, start))
    return np.asarray(outer + np.log1p(-np.exp(inner - outer)))


def _has_maximum(low: Floats, high: Floats, weights: Floats) -> NDArray[np.bool_]:
    """Not if one capacity would explain everything, nor if stronger motions do not exceed more often."""
    used, spread = weights > 0, np.greater(*_intersection(low, high, weights))
    above, below = np.isfinite(low), np.isfinite(high)
    with np.errstate(invalid="ignore"):
        mean_above = weights[:, above] @ low[above] / weights[:, above].sum(axis=1)
        mean_below = weights[:, below] @ high[below] / weights[:, below].sum(axis=1)
    return np.asarray(spread & (used[:, above & below].any(axis=1) | (mean_below > mean_above + 1e-12)))


def _maximise(sample: _Observations, guess: Floats) -> Floats:
    """Newton's method on z = slope * log(capacity) - shift, in which the likelihood is concave (Pratt 1981)."""
    point, active = np.tile(guess, (len(sample.weights), 1)), np.arange(len(sample.weights))
    terms = _log_likelihood(point, sample)
    for _ in range(_MAX_ITERATIONS):
        _, by_shift, by_slope, aa, ab, bb = terms.T
        with np.errstate(all="ignore"):
            step = np.column_stack([ab * by_slope - bb * by_shift, ab * by_shift - aa * by_slope])
            step /= (aa * bb - ab**2)[:, None]
        unsettled = (step * terms[:, 1:3]).sum(axis=1) > _TOLERANCE
        point[active[~unsettled]] += step[~unsettled]
        active, step, terms = active[unsettled], step[unsettled], terms[unsettled]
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
    """For each row: its value, its gradient in (shift, slope), and the three terms of its Hessian."""
    (shift, slope), (count, total, squares), weights = point.T, sample.moments.T, sample.weights
    x1, x2 = np.nan_to_num(sample.low, neginf=0.0), np.nan_to_num(sample.high, posinf=0.0)
    z1, z2 = np.outer(slope, x1) - shift[:, None], np.outer(slope, x2) - shift[:, None]
    with np.errstate(all="ignore"):
        start, end = np.where(np.isfinite(sample.low), z1, -np.inf), np.where(np.isfinite(sample.high), z2, np.inf)
        mass = log_probability(start, end)
        # First and second derivatives in z1 and z2.
        d1 = np.where(weights > 0, -np.exp(-(start**2) / 2 - _LOG_ROOT_TWO_PI - mass), 0.0)
        d2 = np.where(weights > 0, np.exp(-(end**2) / 2 - _LOG_ROOT_TWO_PI - mass), 0.0)
        w1, w2 = weights * d1, weights * d2
        w11, w12, w22 = -w1 * (z1 + d1), -w1 * d2, -w2 * (z2 + d2)
        value = np.where(weights > 0, weights * mass, 0.0).sum(axis=1) + count * np.log(slope)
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
