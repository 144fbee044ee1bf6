"""Every variant against every other, on the same resamples."""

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
POWER = 0.8  # the chance that the records said to be needed would resolve a ratio, were it as measured
MARGINAL_ERRORS = 3.0  # Monte Carlo standard errors: a finding that so large an error would change is marginal
_DIMS = ("variant", "baseline", "limit_state")
_DRAWS, _SEED, _MAX_DOF = 2000, 1953, 60
_BATCH = 10_000  # pairs simulated at once, which limits the memory used


class _PairTest(NamedTuple):
    """The test of every pair. The ends of the intervals are logarithms of the ratio of medians."""

    lower: Floats  # for the pair alone
    simultaneous_lower: Floats  # allowing for all the pairs
    scores: Floats  # the critical normal score of each limit state
    finding: np.typing.NDArray[np.int8]


def compare_variants(capacity_data: CapacityData) -> xr.Dataset:
    """Compare the median capacities of every pair of variants, in each limit state.

    The test is repeated with its simulated percentiles moved each way by `MARGINAL` Monte Carlo standard errors. A
    pair is marginal if one variant is better in some of the three tests but not in all, because another seed could
    then give another finding.
    """
    bootstrap = capacity_data.bootstrap
    with np.errstate(all="ignore"):
        logs = np.log(capacity_data.curves.median)
        ratio = logs[:, None, :, 0] - logs[None, :, :, 0]
        share = np.array([_share_positive(each - logs) for each in logs])
        largest = [_simulate_max_scores(each, bootstrap) for each in logs.swapaxes(0, 1)]
        tests = [
            _test_pairs(capacity_data, logs, ratio, largest, widened_by)
            for widened_by in (0.0, -MARGINAL_ERRORS, MARGINAL_ERRORS)
        ]
        lower, wide, scores, finding = tests[0]
        better = np.array([each.finding == FINDINGS.index("better") for each in tests])
        marginal = np.asarray(better.any(axis=0) & ~better.all(axis=0))
        marginal = marginal | marginal.swapaxes(0, 1)
        undecided = marginal | (finding == FINDINGS.index("not_resolved"))
        needed = np.where(undecided, _records_needed(ratio, wide, scores, bootstrap), np.nan)
    ends = np.exp([lower, -lower.swapaxes(0, 1)])
    variables = {
        **with_interval("median_ratio", _DIMS, np.exp(ratio), list(ends), "ratio of median capacity to the baseline's"),
        "simultaneous_lower": (_DIMS, np.exp(wide), attrs("lower end of the ratio, allowing for every pair compared")),
        "share_better": (_DIMS, share, attrs("share of resamples in which the variant has the higher median")),
        "finding": (_DIMS, finding, flag_attrs("how the variant compares with the baseline", FINDINGS)),
        "finding_is_marginal": (_DIMS, marginal, attrs("whether another seed could change which variant is better")),
        "records_needed": (_DIMS, needed, attrs("about how many more records would resolve the pair")),
    }
    return xr.Dataset(variables, attrs={"confidence": CONFIDENCE})


def _test_pairs(
    capacity_data: CapacityData, logs: Floats, ratio: Floats, largest: list[Floats], widened_by: float
) -> _PairTest:
    """Test every pair, with each simulated percentile moved outwards by `widened_by` Monte Carlo standard errors."""
    bootstrap, level = capacity_data.bootstrap, CONFIDENCE + widened_by * monte_carlo_error(CONFIDENCE, _DRAWS)
    lower = np.array([bootstrap.interval(each - logs, widened_by)[0] for each in logs])
    scores = np.array([max(np.quantile(each, level), Z_SCORE) for each in largest])
    stretch = np.array([bootstrap.t_score(each) for each in scores]) / bootstrap.t_score(Z_SCORE)
    # Stretching would magnify an interval's chance lean, so its shorter side counts as half its width.
    wide = ratio - stretch * np.fmax(margin := np.maximum(ratio - lower, 0), (margin + margin.swapaxes(0, 1)) / 2)
    return _PairTest(
        lower,
        wide,
        scores,
        _classify_pairs(capacity_data, ratio, wide, stretch, median_interval(capacity_data, widened_by)),
    )


def _share_positive(differences: Floats) -> Floats:
    """A tie, or a resample with no estimate, counts as half."""
    signs = np.nan_to_num(np.sign(differences[..., BOOTSTRAP_ROWS]))
    return np.where(np.isnan(differences[..., 0]), np.nan, (1 + signs.sum(axis=-1) / signs.shape[-1]) / 2)


def _simulate_max_scores(logs: Floats, bootstrap: Bootstrap) -> Floats:
    """Simulate the largest t statistic of all pairs of equal variants, as a normal score. The capacities are normal,
    and covary as the bootstrap samples do (Westfall and Young 1993, Resampling-Based Multiple Testing)."""
    logs = logs[np.isfinite(logs[:, 0])]
    if len(logs) < 3 or not bootstrap.has_enough_data:
        return np.array([Z_SCORE])
    errors = logs[:, BOOTSTRAP_ROWS] - logs[:, :1]
    values, vectors = np.linalg.eigh(covariance := np.cov(np.where(np.isfinite(errors), errors, 0.0)))
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    dof = int(np.clip(round(bootstrap.size) - 1, 1, _MAX_DOF))
    apart = np.triu(_difference_variances(covariance) > 1e-9 * np.diag(covariance))
    random, largest = np.random.default_rng(_SEED), []
    batch = max(_BATCH // len(logs) ** 2, 1)
    for start in range(0, _DRAWS, batch):
        draws = root @ random.standard_normal((min(batch, _DRAWS - start), len(logs), 1 + dof))
        differences = draws[..., :1] - draws[:, None, :, 0]
        scatter = _difference_variances(draws[..., 1:] @ draws[..., 1:].swapaxes(1, 2))
        largest.append(np.max(differences[:, apart] ** 2 / scatter[:, apart], axis=1, initial=0))
    return np.asarray(stats.norm.isf(stats.t.sf(np.sqrt(dof * np.concatenate(largest)), dof)))


def _difference_variances(covariance: Floats) -> Floats:
    variances = np.diagonal(covariance, axis1=-2, axis2=-1)
    return np.asarray(variances[..., None] + variances[..., None, :] - 2 * covariance)


def _classify_pairs(
    capacity_data: CapacityData, ratio: Floats, wide: Floats, stretch: Floats, ends: list[Floats]
) -> np.typing.NDArray[np.int8]:
    """A variant with no curve can still be told apart by its bounds."""
    median = capacity_data.curves.median[..., 0]
    fitted = np.isfinite(median)
    low, high = (np.where(fitted, median * (end / median) ** stretch, end) for end in ends)
    medians = np.array([each.estimates.median for each in capacity_data.failure_scenarios])
    least, most = (
        np.fmax(medians.min(axis=0), capacity_data.bounds.lower),
        np.fmin(medians.max(axis=0), capacity_data.bounds.upper),
    )
    complete = (np.isfinite(capacity_data.reached) == np.isfinite(capacity_data.intensity)).all(axis=(2, 3))
    least, most = (np.where(complete, median, each) for each in (least, most))
    clear = np.where(np.isfinite(ratio), wide > 0, low[:, None] >= high[None])
    low, high = np.where(fitted, low * least / median, low), np.where(fitted, high * most / median, high)
    worst = np.log(least[:, None] / most[None]) - (ratio - wide)
    better = clear & np.where(np.isfinite(ratio), worst > 0, low[:, None] >= high[None])
    cases = {
        "better": better,
        "worse": better.swapaxes(0, 1),
        "failures_could_reverse": clear | clear.swapaxes(0, 1),
        "no_curve": np.isnan(ratio),
        "identical": np.array(
            [np.isclose(each, capacity_data.intervals.upper).all(axis=(2, 3)) for each in capacity_data.intervals.upper]
        ),
    }
    return np.select(list(cases.values()), [FINDINGS.index(name) for name in cases]).astype(np.int8)


def _records_needed(ratio: Floats, wide: Floats, scores: Floats, bootstrap: Bootstrap) -> Floats:
    """Estimate the further records needed, if they come in new clusters of the same sizes as those in the study."""
    margin = np.where(ratio > 0, ratio - wide, (ratio - wide).swapaxes(0, 1))
    error = margin / np.array([bootstrap.t_score(each) for each in scores])
    growth = ((scores + stats.norm.ppf(POWER)) * error / ratio) ** 2
    return np.asarray(np.ceil(bootstrap.records * np.maximum(growth - 1, 0.1)))
