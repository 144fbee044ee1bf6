"""A small part of benchmarks/intervals.py."""

import numpy as np
import pytest
from intervals import KINDS, shares
from scipy import stats

from quakesweep.statistics.bootstrap import Bootstrap
from quakesweep.statistics.clusters import Clusters

pytestmark = pytest.mark.slow

STUDIES = 120


@pytest.mark.parametrize("kind", ["IDA, a third censored"])
def test_intervals_cover_and_equal_designs_are_seldom_called_different(kind):
    found = shares(KINDS[kind], STUDIES)
    least, most = (each / STUDIES for each in stats.binom.interval(0.98, STUDIES, 0.9))
    for name in "median", "dispersion", "ratio", "band", "rate":
        assert least <= found[name] <= most, name
    assert 0 < found["called different"] <= 1 - least
    assert found["fit doubted"] <= 0.1


@pytest.mark.parametrize("suite", ["Far-field, correlation 0.6", "Five earthquakes"])
def test_with_correlated_recordings_only_the_bootstrap_by_earthquake_keeps_its_confidence(suite):
    """The median of exact capacities is their geometric mean, which is quick enough to resample for 1,000 suites."""
    sizes, correlation = KINDS[f"{suite}, by earthquake"].sizes, KINDS[f"{suite}, by earthquake"].of_events
    random, event = np.random.default_rng(0), np.repeat(np.arange(len(sizes)), sizes)
    logs = correlation**0.5 * random.normal(size=(1000, len(sizes)))[:, event]
    logs += (1 - correlation) ** 0.5 * random.normal(size=logs.shape)

    def coverage(events):
        bootstrap = Bootstrap(Clusters(list(map(str, range(len(event)))), events).labels)
        lower, upper = bootstrap.interval(logs @ bootstrap.weights.T / bootstrap.weights.sum(axis=1))
        return np.mean((lower < 0) & (upper > 0))

    assert coverage([""] * len(event)) < 0.85
    assert coverage(list(map(str, event))) == pytest.approx(0.9, abs=0.03)
