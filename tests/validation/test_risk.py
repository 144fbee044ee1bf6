"""Rates, losses and collapse margins, against identities and FEMA P695's tables."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.special import ndtr

from quakesweep.motions import p695
from quakesweep.motions.intensity import Sa, TimeDomainMeasure
from quakesweep.motions.motion import group_by_recording
from quakesweep.statistics.collapse_margin import VERDICTS, collapse_margin, normalised_intensities
from quakesweep.statistics.hazard import HazardCurve
from quakesweep.statistics.lognormal import CapacityRange, LognormalCurve
from quakesweep.statistics.risk import CostData, losses, risks
from studies import of_capacities, of_stripes

EVEN = stats.zscore(stats.norm.ppf((np.arange(40) + 0.5) / 40))  # with a mean of 0 and a deviation of 1 exactly


def power_law(k0, k, low=1e-3, high=1e3):
    intensities = np.geomspace(low, high, 13)
    return HazardCurve(intensities, k0 * intensities**-k)


def rate(k0, k, median, dispersion):
    return k0 * median**-k * np.exp((k * dispersion) ** 2 / 2)


def test_the_annual_rate_of_a_power_law():
    found = risks(of_capacities([2.15 * np.exp(0.2 * EVEN)]), power_law(0.00124, 3.03), 50, "g").squeeze()
    assert found.annual_rate == pytest.approx(1.4651343e-4, rel=1e-6)
    assert found.probability == pytest.approx(1 - np.exp(-50 * 1.4651343e-4), rel=1e-6)
    assert found.annual_rate_lower < found.annual_rate < found.annual_rate_upper
    assert max(found.below_hazard, found.above_hazard) < 1e-9


@settings(max_examples=20)
@given(st.integers(0, 10**6), st.floats(0.05, 5), st.floats(0.05, 1))
def test_any_curve_gives_the_integral_of_the_fragility_over_the_hazard(seed, median, dispersion):
    intensities = np.geomspace(0.02, 3, 8)
    rates = 0.1 * np.exp(-np.cumsum(np.random.default_rng(seed).uniform(0.1, 4, 8)))
    slopes = -np.diff(np.log(rates)) / np.diff(np.log(intensities))

    def density(intensity, start, its_rate, slope):
        return (
            ndtr(np.log(intensity / median) / dispersion) * slope * its_rate * (intensity / start) ** -slope / intensity
        )

    pieces = zip(intensities, [*intensities[1:], np.inf], rates, [*slopes, slopes[-1]], strict=True)
    expected = sum(
        integrate.quad(density, low, high, (low, *rest), epsabs=0, limit=200)[0] for low, high, *rest in pieces
    )
    found = HazardCurve(intensities, rates).exceedance_rate(LognormalCurve(np.array(median), np.array(dispersion)))
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_curve_or_runs_that_stop_short_show_how_much_is_at_stake():
    capacity_data, whole = of_capacities([np.exp(0.5 * EVEN)]), rate(1e-3, 3, 1, 0.5)
    late = risks(capacity_data, power_law(1e-3, 3, low=0.6), 50, "g").squeeze()
    assert late.annual_rate * (1 + late.below_hazard) == pytest.approx(whole)
    early = risks(capacity_data, power_law(1e-3, 3, high=0.5), 50, "g").squeeze()
    assert early.above_hazard * whole == pytest.approx(1e-3 / 0.5**3 * stats.norm.sf(np.log(0.5) / 0.5))
    # Weighted by the hazard, log capacity is normal about -k dispersion^2.
    inside = np.diff(stats.norm.cdf(0.5 * EVEN[[0, -1]], -3 * 0.25, 0.5))
    assert late.outside_runs < early.outside_runs == pytest.approx(1 - inside.item())


def test_a_state_with_no_curve_has_bounds_and_no_rate():
    found = risks(of_stripes([0.5, 1, 2], [[9] * 8, [1.5] * 8]), power_law(1e-3, 3), 50, "g").squeeze()
    assert found.annual_rate.isnull().all()
    np.testing.assert_allclose([found.annual_rate_lower, found.annual_rate_upper], [[0, 1e-3 / 8], [1e-3 / 8, 1e-3]])


def test_losses_count_each_earthquake_once_at_its_dearest_state():
    """The second variant reaches the dearer state first, so the cheaper one adds nothing."""
    scatter, medians = np.exp(0.3 * EVEN), np.array([[0.3, 1.0], [2.0, 1.5]])
    money = CostData("USD", [2e5, 1e6], np.array([0.0, 5e4]), 0.04)
    found = losses(of_capacities(medians[..., None] * scatter), power_law(1e-3, 2.5), 50, money)
    expected = np.array(
        [2e5 * rate(1e-3, 2.5, 0.3, 0.3) + 8e5 * rate(1e-3, 2.5, 1, 0.3), 1e6 * rate(1e-3, 2.5, 1.5, 0.3)]
    )
    np.testing.assert_allclose(found["annual_loss"][1], expected, rtol=1e-6)
    saved = (expected[0] - expected[1]) / 1.04 ** np.arange(1, 51)
    ratio, lower, upper = (found[f"benefit_cost_ratio{end}"][1] for end in ("", "_lower", "_upper"))
    np.testing.assert_allclose(ratio, [np.nan, saved.sum() / 5e4], rtol=1e-6)
    assert lower[1] < ratio[1] < upper[1]
    assert np.ceil(found["payback"][1][1]) == 1 + np.argmax(saved.cumsum() >= 5e4)


def test_a_retrofit_that_saves_less_than_the_interest_never_pays_back():
    capacity_data = of_capacities([np.exp(0.3 * EVEN) * median for median in (1, 1.1, 0.9)])
    found = losses(capacity_data, power_law(1e-3, 2.5), 50, CostData("USD", [1e6], np.array([0, 1e5, 1e5]), 0.04))
    assert np.isinf(found["payback"][1][1:]).all()


def p695_margin(collapse=(1.0,), ductility=3.0, ratings="BBB", period=1.0, is_3d=False, survived=None):
    brackets = CapacityRange(np.array(survived or collapse), np.array(collapse))
    return collapse_margin(brackets, period, ductility, None, "Dmax", tuple(ratings), False, is_3d)


@pytest.mark.parametrize(
    ("ductility", "ratings", "dispersion", "at_10", "at_20"),
    [
        (1.1, "AAA", 0.275, 1.42, 1.26),
        (1.0, "BBB", 0.400, 1.67, 1.40),
        (3.0, "ABB", 0.500, 1.90, 1.52),
        (3.0, "BBB", 0.525, 1.96, 1.56),
        (3.0, "BBC", 0.600, 2.16, 1.66),
        (3.0, "BCD", 0.750, 2.61, 1.88),
        (3.0, "DDD", 0.950, 3.38, 2.22),
    ],
)
def test_acceptable_margins_are_those_of_table_7_3(ductility, ratings, dispersion, at_10, at_20):
    found = p695_margin(ductility=ductility, ratings=ratings)
    assert found.total_dispersion == dispersion
    assert (found.acceptable_margin_10, found.acceptable_margin_20) == pytest.approx((at_10, at_20), abs=0.006)


def test_shape_factors_are_those_of_table_7_1():
    found = [p695_margin(ductility=each).shape_factor for each in (1.1, 1.5, 2, 3, 4, 6, 8)]
    np.testing.assert_allclose(found, [1.07, 1.13, 1.18, 1.25, 1.31, 1.39, 1.46], atol=0.006)


def test_the_normalised_far_field_set_has_the_spectrum_of_table_a_3():
    """P695 normalises by the median PGV of its recordings."""
    motions = p695.load_set("fema-p695-far-field")
    of_pairs = {
        name: TimeDomainMeasure(kind="pgv").compute(*pair) for name, pair in group_by_recording(motions).items()
    }
    velocities = np.array([of_pairs[each.recording] for each in motions])
    for period, expected in (0.25, 0.779), (0.5, 0.736), (1, 0.348), (2, 0.148), (3, 0.080):
        spectra = np.array([Sa.model_construct(period=period).compute(each) for each in motions])
        found = normalised_intensities(spectra, velocities) * np.median(velocities) / velocities
        np.testing.assert_allclose(found, expected, rtol=0.05)


def test_the_verdict_follows_half_the_records():
    """SMT is 0.9 g at 1 s, and the shape factor 1.25."""
    found = p695_margin([0.5, 1.2, np.inf])
    assert (found.collapse_margin, found.adjusted_margin) == pytest.approx((1.2 / 0.9, 1.25 * 1.2 / 0.9), rel=0.005)
    cases = found, p695_margin([1.0]), p695_margin([1.0], is_3d=True), p695_margin([np.inf], survived=[1.0])
    assert [VERDICTS[each.verdict] for each in cases] == ["passes", "fails", "passes", "not_resolved"]
    assert np.isnan(cases[-1].adjusted_margin)
