"""Paired comparisons of the median capacities of all variants, on the same bootstrap samples."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy import stats

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import BOOTSTRAP_ROWS, CONFIDENCE, Z_SCORE, Bootstrap, monte_carlo_error
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.fragility import median_interval
from quakesweep.statistics.variables import attrs, flag_attrs, with_interval

FINDINGS = ("not_resolved", "better", "worse", "failures_could_reverse", "no_curve", "identical")
POWER = 0.8  # the probability that `records_needed` gives a significant result, if the true ratio is as estimated
MARGINAL_ERRORS = 3.0  # Monte Carlo standard errors: a finding that so large an error would change is marginal
_DIMS = ("variant", "baseline", "limit_state")
_DRAWS, _SEED, _MAX_DOF = 2000, 1953, 60
_BATCH = 10_000  # pairs simulated at once, which limits the memory used


class _PairTest(NamedTuple):
    """The test of every pair. The ends of the intervals are logarithms of the ratio of medians."""

    lower: Floats  # for the pair alone
    simultaneous_lower: Floats  # allowing for all the pairs jointly
    scores: Floats  # the critical normal score of each limit state
    finding: np.typing.NDArray[np.int8]


def compare_variants(data: CapacityData) -> xr.Dataset:
    """Compare the median capacities of every pair of variants, in each limit state.

    The test is repeated with its simulated percentiles moved each way by `MARGINAL_ERRORS` Monte Carlo standard
    errors. A pair is marginal if one variant is better in some of the three tests but not in all, because another seed
    could then give another finding.
    """
    bootstrap = data.bootstrap
    with np.errstate(all="ignore"):
        logs = np.log(data.curves.median)
        log_ratio = logs[:, None, :, 0] - logs[None, :, :, 0]
        share = np.array([_share_positive(each - logs) for each in logs])
        max_scores = [_simulate_max_scores(each, bootstrap) for each in logs.swapaxes(0, 1)]
        shifts = (0.0, -MARGINAL_ERRORS, MARGINAL_ERRORS)
        tests = [_test_pairs(data, logs, log_ratio, max_scores, shift) for shift in shifts]
        lower, joint_lower, scores, finding = tests[0]
        better = np.array([test.finding == FINDINGS.index("better") for test in tests])
        marginal = np.asarray(better.any(axis=0) & ~better.all(axis=0))
        marginal = marginal | marginal.swapaxes(0, 1)
        undecided = marginal | (finding == FINDINGS.index("not_resolved"))
        needed = np.where(undecided, _records_needed(log_ratio, joint_lower, scores, bootstrap), np.nan)
    ratio, ends = np.exp(log_ratio), np.exp([lower, -lower.swapaxes(0, 1)])
    variables = {
        **with_interval("median_ratio", _DIMS, ratio, list(ends), "ratio of median capacity to the baseline's"),
        "simultaneous_lower": (_DIMS, np.exp(joint_lower), attrs("lower end of the ratio, allowing for all pairs")),
        "share_better": (_DIMS, share, attrs("share of bootstrap samples where the variant's median is higher")),
        "finding": (_DIMS, finding, flag_attrs("how the variant compares with the baseline", FINDINGS)),
        "finding_is_marginal": (_DIMS, marginal, attrs("whether another seed could change which variant is better")),
        "records_needed": (_DIMS, needed, attrs("estimated further records needed for statistical significance")),
    }
    return xr.Dataset(variables, attrs={"confidence": CONFIDENCE})


def _test_pairs(
    data: CapacityData, logs: Floats, log_ratio: Floats, max_scores: list[Floats], widened_by: float
) -> _PairTest:
    """Test every pair, with each simulated percentile moved outwards by `widened_by` Monte Carlo standard errors.

    `logs` holds the logarithms of the medians, with shape (variant, limit state, row of the bootstrap weights).
    `max_scores` holds the result of `_simulate_max_scores` for each limit state.
    """
    bootstrap, level = data.bootstrap, CONFIDENCE + widened_by * monte_carlo_error(CONFIDENCE, _DRAWS)
    lower = np.array([bootstrap.interval(each - logs, widened_by)[0] for each in logs])
    scores = np.array([max(np.quantile(each, level), Z_SCORE) for each in max_scores])
    stretch = np.array([bootstrap.t_score(each) for each in scores]) / bootstrap.t_score(Z_SCORE)
    # Stretching would magnify an interval's random asymmetry, so its shorter side is taken as half of its width.
    margin = np.maximum(log_ratio - lower, 0)
    joint_lower = log_ratio - stretch * np.fmax(margin, (margin + margin.swapaxes(0, 1)) / 2)
    finding = _classify_pairs(data, log_ratio, joint_lower, stretch, median_interval(data, widened_by))
    return _PairTest(lower, joint_lower, scores, finding)


def _share_positive(differences: Floats) -> Floats:
    """Return the fraction of bootstrap samples with a positive difference.

    A tie or a missing estimate counts as half.
    """
    signs = np.nan_to_num(np.sign(differences[..., BOOTSTRAP_ROWS]))
    return np.where(np.isnan(differences[..., 0]), np.nan, (1 + signs.sum(axis=-1) / signs.shape[-1]) / 2)


def _simulate_max_scores(logs: Floats, bootstrap: Bootstrap) -> Floats:
    """Simulate the largest t statistic over all pairs, assuming that the variants do not truly differ.

    The results are normal scores. The logarithms of the capacities are drawn from a normal distribution with the
    covariance of the bootstrap samples (Westfall and Young 1993, Resampling-Based Multiple Testing).
    """
    logs = logs[np.isfinite(logs[:, 0])]
    if len(logs) < 3 or not bootstrap.has_enough_data:  # Two variants make one pair, which needs no correction.
        return np.array([Z_SCORE])
    errors = logs[:, BOOTSTRAP_ROWS] - logs[:, :1]
    values, vectors = np.linalg.eigh(covariance := np.cov(np.where(np.isfinite(errors), errors, 0.0)))
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    dof = int(np.clip(round(bootstrap.size) - 1, 1, _MAX_DOF))
    distinct = np.triu(_difference_variances(covariance) > 1e-9 * np.diag(covariance))
    rng, max_scores = np.random.default_rng(_SEED), []
    batch = max(_BATCH // len(logs) ** 2, 1)
    for start in range(0, _DRAWS, batch):
        # On the last axis, the first draw gives the differences, and the other `dof` estimate their variance.
        draws = root @ rng.standard_normal((min(batch, _DRAWS - start), len(logs), 1 + dof))
        differences = draws[..., :1] - draws[:, None, :, 0]
        scatter = _difference_variances(draws[..., 1:] @ draws[..., 1:].swapaxes(1, 2))
        max_scores.append(np.max(differences[:, distinct] ** 2 / scatter[:, distinct], axis=1, initial=0))
    return np.asarray(stats.norm.isf(stats.t.sf(np.sqrt(dof * np.concatenate(max_scores)), dof)))


def _difference_variances(covariance: Floats) -> Floats:
    """Return the variance of the difference of each pair of variables, from their covariance matrix."""
    variances = np.diagonal(covariance, axis1=-2, axis2=-1)
    return np.asarray(variances[..., None] + variances[..., None, :] - 2 * covariance)


def _classify_pairs(
    data: CapacityData, log_ratio: Floats, joint_lower: Floats, stretch: Floats, ends: list[Floats]
) -> np.typing.NDArray[np.int8]:
    """Return an index into `FINDINGS`, with shape (variant, baseline, limit state).

    A variant is better if the difference is statistically significant, and remains so in each of
    `data.failure_scenarios`. A variant with no fitted curve is compared through the bounds on its median.

    `ends` are those of each median's confidence interval, and `stretch` widens them to allow for all the pairs.
    """
    median = data.curves.median[..., 0]
    fitted = np.isfinite(median)
    low, high = (np.where(fitted, median * (end / median) ** stretch, end) for end in ends)
    medians = np.array([scenario.estimates.median for scenario in data.failure_scenarios])
    # `least` and `most` are the lowest and highest median that the failed runs allow.
    least = np.fmax(medians.min(axis=0), data.bounds.lower)
    most = np.fmin(medians.max(axis=0), data.bounds.upper)
    complete = (np.isfinite(data.reached) == np.isfinite(data.intensity)).all(axis=(2, 3))
    least, most = (np.where(complete, median, bound) for bound in (least, most))
    significant = np.where(np.isfinite(log_ratio), joint_lower > 0, low[:, None] >= high[None])
    low, high = np.where(fitted, low * least / median, low), np.where(fitted, high * most / median, high)
    # The lower end of the log ratio, if failed runs count against the variant and in favour of the baseline.
    worst = np.log(least[:, None] / most[None]) - (log_ratio - joint_lower)
    better = significant & np.where(np.isfinite(log_ratio), worst > 0, low[:, None] >= high[None])
    cases = {
        "better": better,
        "worse": better.swapaxes(0, 1),
        "failures_could_reverse": significant | significant.swapaxes(0, 1),
        "no_curve": np.isnan(log_ratio),
        "identical": np.array([np.isclose(row, data.intervals.upper).all(axis=(2, 3)) for row in data.intervals.upper]),
    }
    return np.select(list(cases.values()), [FINDINGS.index(name) for name in cases]).astype(np.int8)


def _records_needed(log_ratio: Floats, joint_lower: Floats, scores: Floats, bootstrap: Bootstrap) -> Floats:
    """Estimate the further records needed, if they come in new clusters of the same sizes as those in the study."""
    margin = np.where(log_ratio > 0, log_ratio - joint_lower, (log_ratio - joint_lower).swapaxes(0, 1))
    error = margin / np.array([bootstrap.t_score(each) for each in scores])
    # The factor by which the number of records must grow. At least 10 % more records are always asked for.
    growth = ((scores + stats.norm.ppf(POWER)) * error / log_ratio) ** 2
    return np.asarray(np.ceil(bootstrap.records * np.maximum(growth - 1, 0.1)))
