"""Confidence intervals by a cluster bootstrap, which draws whole earthquakes or whole recordings.

Every variant gets the same bootstrap samples, so comparisons are paired. Samples of uncertain parameters are
resampled too, independently of the clusters (Owen 2007, Ann. Appl. Stat. 1).
"""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from quakesweep.arrays import Floats
from quakesweep.statistics.clusters import MIN_CLUSTERS, effective_number

CONFIDENCE = 0.90
Z_SCORE = float(stats.norm.ppf((1 + CONFIDENCE) / 2))
BOOTSTRAP_ROWS = slice(1, 2001)  # the rows of `Bootstrap.weights` that are bootstrap samples
_BOOTSTRAP_SAMPLES = BOOTSTRAP_ROWS.stop - BOOTSTRAP_ROWS.start
_SEED = 695


def monte_carlo_error(probability: float, draws: int) -> float:
    """Return the standard error of a probability that is estimated by counting among random draws."""
    return float(np.sqrt(probability * (1 - probability) / draws))


class Bootstrap:
    """The weights of the cases in each bootstrap and jackknife sample, and the confidence intervals that they give.

    A case is one record under one sample of the uncertain parameters.

    Args:
        clusters: The name of each record's cluster.
        samples: The number of samples of the uncertain parameters.
        counts: For a table of counts, how many identical, independent runs each record stands for. The default is one.
    """

    def __init__(self, clusters: Sequence[str], samples: int = 1, counts: Floats | None = None) -> None:
        self.cluster = np.tile(np.unique(clusters, return_inverse=True)[1], samples)  # the cluster of each case
        # A factor is what is resampled: clusters or parameter samples. It has each unit's count and each case's unit.
        factors = [(np.ones(len(set(clusters))) if counts is None else counts[np.argsort(clusters)], self.cluster)]
        sizes = [effective_number(clusters) if counts is None else counts.sum()]
        if samples > 1:
            factors.append((np.ones(samples), np.repeat(np.arange(samples), len(clusters))))
            sizes.append(samples)
        self.records = len(clusters)
        self._counts = [n for n, _ in factors]
        self.has_enough_data = bool(min(n.sum() for n in self._counts) >= MIN_CLUSTERS)
        self.size = float(min(sizes))
        """The effective number of independent units. Unequal clusters count as fewer, which widens the intervals."""
        original, rng = np.prod([n[unit] for n, unit in factors], axis=0), np.random.default_rng(_SEED)
        self.weights: Floats = original[None]
        """How many times each case counts, with shape (row, case).

        The first row is the original data. If `has_enough_data`, the bootstrap and then the jackknife samples follow.
        """
        if self.has_enough_data:
            draws = [rng.multinomial(round(n.sum()), n / n.sum(), _BOOTSTRAP_SAMPLES)[:, unit] for n, unit in factors]
            left_out = [original * (1 - np.diag(1 / n))[:, unit] for n, unit in factors]
            self.weights = np.vstack([original, np.prod(draws, axis=0), *left_out])

    def t_score(self, score: float) -> float:
        """Return the quantile of Student's t that has the same tail probability as a standard normal `score`."""
        return float(stats.t.isf(stats.norm.sf(score), self.size - 1))

    def interval(self, estimates: Floats, widened_by: float = 0.0) -> tuple[Floats, Floats]:
        """Return the lower and upper ends of the percentile confidence interval, or NaN where there is none.

        The last axis of `estimates` follows the rows of `weights`. The percentiles are widened for the sample size
        (Hesterberg 2015, Am. Stat. 69, section 5.3). A bootstrap sample with no estimate counts as beyond both ends, so
        that it cannot narrow the interval.

        `widened_by` moves both ends outwards by that many Monte Carlo standard errors, or inwards if it is negative.
        """
        if not self.has_enough_data:
            return (np.full(estimates.shape[:-1], np.nan),) * 2
        tail = stats.norm.sf(np.sqrt(self.size / (self.size - 1)) * self.t_score(Z_SCORE))
        rank = int(max(tail - widened_by * monte_carlo_error(tail, _BOOTSTRAP_SAMPLES), 0) * _BOOTSTRAP_SAMPLES)
        ordered = np.sort(estimates[..., BOOTSTRAP_ROWS])  # NaN comes last
        below = rank - np.isnan(ordered).sum(axis=-1, keepdims=True)
        lower = np.where(below >= 0, np.take_along_axis(ordered, np.maximum(below, 0), -1), np.nan)[..., 0]
        known = ~np.isnan(estimates[..., 0])
        return np.where(known, lower, np.nan), np.where(known, ordered[..., -1 - rank], np.nan)

    def jackknife_interval(self, estimates: Floats) -> tuple[Floats, Floats]:
        """Return the ends of the confidence interval of a dispersion, by Tukey's jackknife on its logarithm.

        The jackknife (Miller 1968, Ann. Math. Stat. 39) is used because bootstrap percentiles of a dispersion are
        biased low. Its variance depends on a few large terms, so the degrees of freedom are Satterthwaite's.
        """
        if not self.has_enough_data:
            return self.interval(estimates)
        # The jackknife rows follow the bootstrap rows. Each omits one cluster or, after those, one parameter sample.
        logs, start = np.log(estimates), BOOTSTRAP_ROWS.stop
        centre, (variance, variance_of_variance) = logs[..., 0], np.zeros((2, *logs.shape[:-1]))
        for counts in self._counts:
            size, left_out, start = counts.sum(), logs[..., start : start + len(counts)], start + len(counts)
            mean = left_out @ counts / size
            terms = (size - 1) / size * (left_out - mean[..., None]) ** 2
            centre = centre - (size - 1) * (mean - logs[..., 0])
            variance += terms @ counts
            variance_of_variance += (terms - (terms @ counts / size)[..., None]) ** 2 @ counts
        with np.errstate(all="ignore"):
            dof = np.fmin(2 * variance**2 / variance_of_variance, self.size - 1)
            half_width = stats.t.ppf((1 + CONFIDENCE) / 2, dof) * np.sqrt(variance)
            return np.exp(centre - half_width), np.exp(centre + half_width)
