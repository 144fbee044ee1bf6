"""Demands given intensity, on runs that follow known curves."""

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from quakesweep.statistics.demands import demand_fractiles
from quakesweep.statistics.lognormal import LognormalCurve

DEMOLITION = LognormalCurve(0.015, 0.3)
SLOPES = np.linspace(0.01, 0.034, 25)  # of drift on intensity; their fractiles are at places 3.5, 12 and 20.5


def found(procedure, intensity, drift, wanted, collapse=np.inf, failed=False, kept=0.5):
    """Of one variant, by record and run. The second storey has half the drift, and residuals are half the peaks."""
    intensity, drift = np.broadcast_arrays(intensity, drift)
    outcome = np.where(np.isnan(intensity), np.nan, np.where(failed, 2, drift >= collapse))
    peaks = np.where(outcome == 2, np.nan, drift)[..., None] * [1, 0.5]
    each, about = ("variant", "record", "run"), {"units": "1", "long_name": "drift"}
    runs = xr.Dataset(
        {
            "intensity": (each, [intensity]),
            "outcome": (each, [outcome], {"flag_meanings": "completed collapsed not_converged"}),
            "peak_drift": ((*each, "storey"), [peaks], about),
            "residual_drift": ((*each, "storey"), [np.where(outcome[..., None] == 0, kept * peaks, np.nan)], about),
        }
    )
    return demand_fractiles(runs, procedure, ["peak_drift", "residual_drift"], np.array(wanted), DEMOLITION).isel(
        variant=0
    )


def test_ida_fractiles_are_interpolated_and_count_collapses():
    levels = np.geomspace(0.3, 7, 160)
    at = found("ida", levels, SLOPES[:, None] * levels, [0.1, 1, 2.1, 7], collapse=0.06)
    fractiles = np.quantile(SLOPES, [0.16, 0.5, 0.84], method="hazen")
    expected = np.outer([0.1, 1, 2.1, 7], fractiles)
    np.testing.assert_allclose(at.largest_peak_drift, np.where(expected < 0.06, expected, np.inf))
    np.testing.assert_allclose(at.peak_drift[1], np.outer(fractiles, [1, 0.5]))
    np.testing.assert_allclose(at.collapse, [0, 0, np.mean(2.1 * SLOPES > 0.06), 1])
    chance = stats.lognorm.cdf(2.1 * SLOPES / 2, 0.3, scale=0.015)
    assert at.demolition[2] == pytest.approx(np.mean(chance * (2.1 * SLOPES < 0.06)))


def test_an_ida_that_stops_its_weakest_records_first_does_not_flatter():
    levels = np.where(SLOPES[:, None] * [0.5, 1, 2] < 0.05, [0.5, 1, 2], np.nan)
    at = found("ida", levels, SLOPES[:, None] * levels, [1, 2])
    assert at.largest_peak_drift[0].notnull().all()
    assert at.largest_peak_drift[1].isnull().all()
    assert at.collapse[1].isnull()


def test_a_record_that_stands_again_above_a_collapse_has_collapsed():
    assert found("ida", [[1.0, 2, 3]], [[0.01, 0.1, 0.02]], [3], collapse=0.06).collapse == 1


def test_stripes_pass_over_failures_and_know_only_their_levels():
    at = found(
        "stripes", [2.0, 1], SLOPES[:, None] * [2, 1], [1, 1.5, 2], collapse=0.045, failed=SLOPES[:, None] < 0.0105
    )
    np.testing.assert_allclose(at.largest_peak_drift[0], np.quantile(SLOPES[1:], at.fractile, method="hazen"))
    np.testing.assert_allclose(at.collapse, [0, np.nan, 0.5])
    assert np.isinf(at.largest_peak_drift[2, 1:]).all()


def test_collapses_are_counted_where_no_residuals_were_taken():
    at = found("stripes", [2.0], SLOPES[:, None] * 2, [2], collapse=0.045, kept=np.nan)
    assert (at.collapse.item(), at.demolition.isnull().item()) == (12 / 25, True)


def test_a_cloud_follows_its_regression_within_its_intensities():
    random = np.random.default_rng(0)
    intensity = random.lognormal(-1, 0.6, (60, 1))
    drift = 0.02 * intensity**1.1 * random.lognormal(0, 0.3, (60, 1))
    line = stats.linregress(np.log(intensity[:, 0]), np.log(drift[:, 0]))
    scatter = line.stderr * np.log(intensity).std() * np.sqrt(60)
    at = found("cloud", intensity, drift, [0.5, 50])
    expected = np.exp(line.intercept + line.slope * np.log(0.5) + scatter * stats.norm.ppf(at.fractile))
    np.testing.assert_allclose(at.peak_drift[0], np.outer(expected, [1, 0.5]))
    near = drift[(intensity >= 0.4) & (intensity <= 0.625)] / 2
    np.testing.assert_allclose(at.largest_residual_drift[0], np.quantile(near, at.fractile, method="hazen"))
    assert at.demolition[0] == pytest.approx(stats.lognorm.cdf(near, 0.3, scale=0.015).mean())
    assert at.peak_drift[1].isnull().all()
    with_collapses = found("cloud", intensity, drift, [0.6], collapse=0.012)
    assert 0.16 < with_collapses.collapse < 0.84
    assert np.isinf(with_collapses.largest_peak_drift[0]).values[[0, 2]].tolist() == [False, True]
