import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from quakesweep.statistics.bootstrap import Bootstrap
from quakesweep.statistics.comparison import compare_variants
from quakesweep.statistics.fragility import fragilities
from quakesweep.statistics.lognormal import CapacityRange, fit_lognormal
from quakesweep.statistics.variables import flag_names
from studies import of_capacities, of_stripes

INF = np.inf


def fitted(lower, upper):
    return np.ravel(
        fit_lognormal(CapacityRange(np.array(lower, float), np.array(upper, float)), np.ones((1, len(lower))))
    )


def exact(capacities, recordings):
    """Fragilities of one limit state and their comparison, from capacities by variant and record."""
    capacity_data = of_capacities(capacities, recordings)
    return fragilities(capacity_data, "g"), compare_variants(capacity_data)


@given(st.lists(st.integers(1, 10**6), min_size=2, max_size=30, unique=True))
def test_exact_capacities_give_the_moments_of_their_logarithms(values):
    logs = np.log(values)
    np.testing.assert_allclose(fitted(values, values), [np.exp(logs.mean()), logs.std()], rtol=1e-6)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_any_mix_of_intervals_matches_a_general_optimiser(seed):
    random = np.random.default_rng(seed)
    capacity, kind = random.lognormal(0.3, 0.5, 40), random.integers(0, 4, 40)
    lower = np.choose(kind, [capacity, 0.8 * capacity, 0 * capacity, 0.7 * capacity])
    upper = np.choose(kind, [capacity, 1.3 * capacity, 1.2 * capacity, INF * capacity])

    def cost(point):
        curve = stats.lognorm(abs(point[1]), scale=abs(point[0]))
        return -np.log(np.where(kind == 0, curve.pdf(capacity), curve.cdf(upper) - curve.cdf(lower))).sum()

    expected = optimize.minimize(cost, [1.3, 0.5], method="Nelder-Mead", options={"xatol": 1e-6}).x
    np.testing.assert_allclose(fitted(lower, upper), expected, rtol=1e-4)


@pytest.mark.parametrize(
    ("lower", "upper"),
    [
        ([1, 2, 3], [INF, INF, INF]),  # never reached
        ([0, 0, 0], [1, 2, 3]),  # always reached
        ([1, 1, 0, 0], [INF, INF, 2, 2]),  # stripes that jump from none to all
        ([1, 2, 0, 0], [INF, INF, 2, 3]),  # and with one mixed stripe between
        ([1, 0, 2, 2], [INF, 1, INF, INF]),  # fewer exceedances at the higher stripe
        ([1, 0], [INF, 1]),  # one stripe
        ([1.5], [1.5]),  # one record
        ([0, 0], [INF, INF]),  # no results
    ],
)
def test_data_that_cannot_fix_a_curve_gives_no_number(lower, upper):
    assert np.isnan(fitted(lower, upper)).all()


def test_components_of_a_recording_are_resampled_together():
    weights = Bootstrap([f"recording {index // 2}" for index in range(12)]).weights
    np.testing.assert_array_equal(weights[:, ::2], weights[:, 1::2])
    assert set(weights.sum(axis=1)) == {12, 10}
    assert weights.std() > 0.5


def test_comparisons_are_paired():
    """A design that is 10 % stronger under every record is resolved, however much the records scatter."""
    capacities = np.random.default_rng(0).lognormal(0, 0.8, 20)
    fits, ratios = exact([capacities, 1.1 * capacities], list(map(str, range(20))))
    assert fits.median_lower[1] < fits["median"][0]
    np.testing.assert_allclose([ratios.median_ratio_lower[1, 0], ratios.median_ratio_upper[1, 0]], 1.1)


def test_the_interval_of_a_median_is_near_students():
    logs = np.random.default_rng(1).normal(0, 0.4, 22)
    fits, _ = exact([np.exp(np.repeat(logs, 2))], [str(index // 2) for index in range(44)])
    expected = stats.t.interval(0.9, 21, logs.mean(), stats.sem(logs))
    np.testing.assert_allclose(np.log([fits.median_lower.item(), fits.median_upper.item()]), expected, atol=0.015)


def test_the_interval_of_a_dispersion_covers_the_truth_nine_times_in_ten():
    random, bootstrap = np.random.default_rng(2), Bootstrap([str(index // 2) for index in range(44)])
    logs = np.repeat(random.normal(0, 0.6**0.5, (600, 22)), 2, axis=1) + random.normal(0, 0.4**0.5, (600, 44))
    shares = (bootstrap.weights / bootstrap.weights.sum(axis=1, keepdims=True)).T
    lower, upper = bootstrap.jackknife_interval(np.sqrt(logs**2 @ shares - (logs @ shares) ** 2))
    assert np.mean((lower < 1) & (upper > 1)) == pytest.approx(0.9, abs=0.03)


def test_too_few_recordings_give_no_interval():
    fits, _ = exact([[1.0, 1.2, 1.5, 2.0]], list("abcd"))
    assert np.isfinite(fits["median"].item())
    assert np.isnan(fits.median_lower.item())


def test_a_state_that_is_never_or_always_reached_gets_a_bound():
    fits = fragilities(
        of_stripes([0.2, 0.4, 0.8], [[9] * 6, [0.1] * 6, [0.5] * 6, [0.3, 0.3, 0.5, 0.5, 0.5, 0.5]]), "g"
    )
    assert flag_names(fits.fit).ravel().tolist() == ["never_reached", "always_reached", *["not_identified"] * 2]
    assert fits["median"].isnull().all()
    assert fits.probability.sel(estimate=["fitted", "lower", "upper"]).isnull().all()
    np.testing.assert_array_equal(fits.median_lower[:, 0], [0.8, np.nan, 0.4, 0.2])
    np.testing.assert_array_equal(fits.median_upper[:, 0], [np.nan, 0.2, 0.8, 0.8])


def test_a_bound_needs_five_recordings_and_stops_under_a_failure():
    assert fragilities(of_stripes([0.2, 0.4], [[9] * 4]), "g").median_lower.isnull().all()
    capacity_data = of_stripes([0.2, 0.4, 0.8], [[9] * 8])
    capacity_data.reached[0, 0, 0, 1] = np.nan
    assert fragilities(capacity_data, "g").median_lower.item() == 0.2


def test_bounds_alone_can_rank():
    weak = np.random.default_rng(0).lognormal(np.log(0.4), 0.4, 20)
    found = flag_names(compare_variants(of_stripes([0.2, 0.3, 0.4, 0.6, 0.9], [weak, [9] * 20, [8] * 20])).finding)[
        ..., 0
    ]
    assert (found[1, 0], found[0, 1], found[1, 2]) == ("better", "worse", "no_curve")


def test_failed_runs_can_undo_a_finding():
    weak = np.random.default_rng(0).lognormal(np.log(0.4), 0.3, 30)
    capacity_data = of_stripes(np.geomspace(0.15, 1.2, 12), [weak, 1.3 * weak])
    assert flag_names(compare_variants(capacity_data).finding)[1, 0, 0] == "better"
    capacity_data = of_stripes(np.geomspace(0.15, 1.2, 12), [weak, 1.3 * weak])
    capacity_data.reached[1, 0, :, :3] = np.nan
    assert flag_names(compare_variants(capacity_data).finding)[1, 0, 0] == "failures_could_reverse"


def test_the_allowance_for_many_independent_variants_is_tukeys():
    logs = np.random.default_rng(3).normal(0, 0.4, (8, 120))
    _, ratios = exact(np.exp(logs), list(map(str, range(120))))
    with np.errstate(invalid="ignore"):
        stretch = np.log(ratios.median_ratio / ratios.simultaneous_lower) / np.log(
            ratios.median_ratio / ratios.median_ratio_lower
        )
    expected = stats.studentized_range.ppf(0.9, 8, 119) / np.sqrt(2) / stats.t.ppf(0.95, 119)
    assert np.nanmedian(stretch) == pytest.approx(expected, rel=0.02)


def test_the_records_needed_are_those_of_a_paired_t_test():
    random = np.random.default_rng(4)
    first, differences = random.normal(0, 0.4, 30), stats.zscore(random.normal(size=30), ddof=1) * 0.2 + 0.03
    _, ratios = exact(np.exp([first, first + differences]), list(map(str, range(30))))
    assert flag_names(ratios.finding)[1, 0, 0] == "not_resolved"
    expected = ((1.645 + 0.842) * 0.2 / 0.03) ** 2 - 30
    np.testing.assert_allclose([ratios.records_needed[1, 0, 0], ratios.records_needed[0, 1, 0]], expected, rtol=0.15)
    assert ratios.share_better[1, 0, 0] == pytest.approx(stats.norm.cdf(0.03 / 0.2 * np.sqrt(30)), abs=0.03)


def test_a_variant_is_identical_to_its_copy():
    capacities = np.random.default_rng(0).lognormal(0, 0.4, 12)
    assert set(flag_names(exact([capacities] * 3, list("abcdefghijkl"))[1].finding).flat) == {"identical"}


def test_capacities_of_two_kinds_fit_poorly_and_their_empirical_curve_shows_it():
    even = stats.norm.ppf((np.arange(80) + 0.5) / 80)
    two_kinds = np.where(np.arange(80) % 2, 1.0, -1.0) + 0.1 * even
    fits, _ = exact(np.exp([0.5 * even, two_kinds]), list(map(str, range(80))))
    assert fits.goodness_of_fit[0] > 0.5 > 0.01 > fits.goodness_of_fit[1]
    assert fits.largest_gap[1] == pytest.approx(
        stats.kstest(two_kinds, "norm", (0, two_kinds.std())).statistic, abs=0.03
    )
    assert fits.probability.sel(estimate="observed", intensity=1).values.ravel().tolist() == [0.5, 0.5]


def test_records_that_reach_a_state_at_once_do_not_spoil_the_fit():
    capacities = np.exp(0.4 * stats.norm.ppf((np.arange(60) + 0.5) / 60))
    capacity_data = of_capacities([np.maximum(capacities, 1)])
    capacity_data.reached[0, 0, capacities < 1] = 1
    fits = fragilities(capacity_data, "g")
    assert fits["median"] == pytest.approx(1, abs=0.01)
    assert fits.goodness_of_fit > 0.5


def test_a_clear_ratio_is_resolved_although_few_records_share_capacities():
    capacities = np.array([1, 1, 1, 1.1, 1.1, 1.2])
    assert flag_names(exact([capacities, 3 * capacities], list("abcdef"))[1].finding)[1, 0, 0] == "better"
