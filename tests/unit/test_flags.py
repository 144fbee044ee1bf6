"""Each flag is raised by the case that it is for, and by no other."""

import numpy as np
import pytest

import quakesweep
from constructed import capacities, hazard, results
from quakesweep.report.verdict.flags import FlagKind, find_flags

SOUND = capacities(0.3, 1)


def raised(*arguments, **options):
    return {kind: [case[:2] for case in cases] for kind, cases in find_flags(results(*arguments, **options)).items()}


def test_a_sound_study_raises_none():
    assert raised({"a": SOUND, "b": 2 * SOUND}, hazard=hazard()) == {}


def test_failed_runs_are_sized_by_how_far_they_move_the_median():
    found = results({"a": SOUND, "b": SOUND}, failed={"b": [3, 16]}, hazard=hazard())
    worst, other = find_flags(found)[FlagKind.FAILED_RUNS]
    fit = found["fragility"].dataset.isel(variant=1, limit_state=worst.state)
    assert (worst.variant, other.variant) == (1, 1)
    assert worst.size == pytest.approx(float(fit.median_if_failures_survive / fit.median_if_failures_reach))
    assert worst.size > other.size > 1.2
    assert "640 of 12800 runs failed, and count as missing: b." in quakesweep.verdict(found)
    assert f"{float(fit.median_if_failures_reach):#.3g} g / " in quakesweep.verdict(found)


@pytest.mark.parametrize(("records", "expected"), [(4, True), (5, False)])
def test_too_few_recordings(records, expected):
    assert (FlagKind.FEW_RECORDINGS in raised({"a": capacities(1, records=records)})) == expected


def test_a_median_beyond_the_runs_is_an_extrapolation():
    assert raised({"a": SOUND}, levels=(0.02, 0.9)) == {FlagKind.EXTRAPOLATED: [(0, 1)]}
    assert raised({"a": SOUND}, levels=(0.33, 8))[FlagKind.EXTRAPOLATED] == [(0, 0)]


def test_two_clusters_fit_poorly():
    clusters = np.vstack([capacities(median, dispersion=0.05, records=10) for median in (0.3, 2)])
    assert raised({"a": capacities(1), "b": clusters}) == {FlagKind.POOR_FIT: [(1, 0)]}


def test_curves_cross_only_if_the_states_are_nested():
    collapse = capacities(1, dispersion=0.6)
    nested = np.hstack([np.minimum(collapse, 0.6), collapse])
    apart = np.hstack([capacities(0.9, dispersion=0.1), collapse])
    found = results({"nested": nested, "apart": apart, "sound": SOUND})
    fits = found["fragility"]
    fits["median"].values[0], fits.dispersion.values[0] = (0.6, 1), (0.1, 0.6)
    assert [case[:2] for case in find_flags(found)[FlagKind.CROSSING]] == [(0, 1)]
    fits.dispersion.values[0] = 0.45, 0.6  # they still cross, but far out in the tail
    assert FlagKind.CROSSING not in find_flags(found)


def test_scale_factors_count_the_suites_own_and_only_up_to_the_capacity():
    assert raised({"a": SOUND}, factor=5) == {}
    ((_, state, size),) = find_flags(results({"a": SOUND}, factor=7))[FlagKind.LARGE_SCALE]
    assert (state, size) == (1, pytest.approx(7 * SOUND.max(), rel=0.02))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"hazard": hazard(start=0.25)}, {FlagKind.BELOW_HAZARD: [(0, 0)]}),
        ({"hazard": hazard(end=1)}, {FlagKind.ABOVE_HAZARD: [(0, 1)]}),
        ({"hazard": hazard(), "levels": (0.22, 8)}, {FlagKind.OUTSIDE_RUNS: [(0, 0)]}),
    ],
)
def test_a_hazard_curve_or_runs_that_stop_short(options, expected):
    assert raised({"a": SOUND}, **options) == expected
