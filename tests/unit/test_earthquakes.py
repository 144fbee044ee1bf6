"""Records of one earthquake are resampled together, and a finding that depends on the seed is called marginal."""

from collections import Counter

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import quakesweep
from constructed import capacities, results
from quakesweep.motions.p695 import load_set
from quakesweep.report.sections.comparison import comparison_blocks as comparison_section
from quakesweep.report.view import ResultsView
from quakesweep.results.tree import build_capacity_data, record_clusters
from quakesweep.statistics import bootstrap, comparison
from quakesweep.statistics.bootstrap import Bootstrap
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.clusters import Clusters
from quakesweep.statistics.fragility import fragilities
from quakesweep.statistics.variables import flag_names
from quakesweep.workflows.load import load
from quakesweep.workflows.optimise import DesignSearch
from quick import no_figures
from studies import OPTIMISE, RISK, of_capacities, of_stripes, write_parametric_study
from support import write_study

FAR_FIELD = (2,) * 8 + (1,) * 6  # recordings of each earthquake, from FEMA P695, table A-4A


def events_of(sizes):
    return [f"earthquake {at}" for at, size in enumerate(sizes) for _ in range(size)]


def clusters(events):
    return Clusters([f"recording {at}" for at in range(len(events))], events)


def pair_with(t, count=20):
    """Two variants whose paired t statistic is `t`, with differences at the quantiles of a normal distribution."""
    scores = stats.zscore(stats.norm.ppf((np.arange(count) + 0.5) / count), ddof=1)
    first = capacities(1, records=count, order=1)
    return first, first * np.exp(0.2 * (scores + t / np.sqrt(count)))[:, None]


@pytest.mark.parametrize(("name", "recordings"), [("fema-p695-far-field", 22), ("fema-p695-near-field", 28)])
def test_each_set_of_fema_p695_has_14_earthquakes(name, recordings):
    motions = load_set(name)
    found = Clusters([each.recording for each in motions], [each.event for each in motions])
    assert (found.unit, len(set(found.labels)), len(set(found.recordings))) == ("earthquake", 14, recordings)


@pytest.mark.parametrize(
    ("events", "unit", "count"),
    [
        (events_of(FAR_FIELD), "earthquake", 14),
        (events_of([4] * 5), "earthquake", 5),
        (events_of([5] * 4), "recording", 20),
        (events_of([20]), "recording", 20),
        (events_of([15, 1, 1, 1, 1, 1]), "recording", 20),
        ([""] * 20, "recording", 20),
        ([*events_of([2, 2]), "", "", ""], "earthquake", 5),
        ([*events_of([2] * 4), "Maule 2010", "MAULE  2010"], "earthquake", 5),
    ],
)
def test_earthquakes_are_resampled_where_there_are_enough(events, unit, count):
    assert (clusters(events).unit, len(set(clusters(events).labels))) == (unit, count)


@settings(max_examples=50, derandomize=True)
@given(st.lists(st.tuples(st.sampled_from("abcdefghij"), st.sampled_from(["", *"abcdefg"])), min_size=1, max_size=25))
def test_no_recording_and_no_named_earthquake_is_divided(records):
    labels = Clusters(*zip(*records, strict=True)).earthquakes
    for (recording, event), label in zip(records, labels, strict=True):
        related = (each[0] == recording or (event and each[1] == event) for each in records)
        assert {other for other, is_related in zip(labels, related, strict=True) if is_related} == {label}


def test_copies_of_a_record_from_one_earthquake_add_no_information():
    logs = np.random.default_rng(1).normal(0, 0.4, 14)
    fits = fragilities(of_capacities([np.exp(np.repeat(logs, 3))], clusters(events_of([3] * 14)).labels), "g")
    expected = stats.t.interval(0.9, 13, logs.mean(), stats.sem(logs))
    np.testing.assert_allclose(np.log([fits.median_lower.item(), fits.median_upper.item()]), expected, atol=0.015)


def test_unequal_earthquakes_count_as_fewer():
    assert Bootstrap(events_of(FAR_FIELD)).size == pytest.approx(22**2 / (8 * 2**2 + 6))


def test_a_bound_needs_five_earthquakes():
    """Four earthquakes, with eight recordings, survive 0.8 g. The fifth was run only to 0.4 g."""
    stripes = of_stripes([0.2, 0.4, 0.8], [[9] * 10])
    stripes.intensity[0, 0, 8:, 2] = stripes.reached[0, 0, 8:, 2] = np.nan
    by_earthquake = CapacityData("stripes", stripes.intensity, stripes.reached, Bootstrap(events_of([2] * 5)))
    assert (stripes.bounds.lower.item(), by_earthquake.bounds.lower.item()) == (0.8, 0.4)


@pytest.mark.parametrize(
    ("events", "method", "warning"),
    [
        (events_of([2] * 10), "by earthquake, of 10 earthquakes with 20 recordings", None),
        (events_of([1] * 20), "each of the 20 recordings counts as a separate earthquake", None),
        (events_of([20]), "by recording, of 20 recordings", "All 20 recordings come from one earthquake."),
        (events_of([10, 5, 5]), "by recording", "The 20 recordings come from only 3 earthquakes"),
        (
            events_of([15, 1, 1, 1, 1, 1]),
            "by recording",
            "among 6 earthquakes that the effective number of earthquakes is only 1.7",
        ),
        ([""] * 20, "by recording", "not known for 20 of the 20 recordings"),
        ([*events_of([2] * 9), "", ""], "by earthquake", "not known for 2 of the 20 recordings"),
    ],
)
def test_the_verdict_says_what_was_resampled(events, method, warning):
    words = quakesweep.verdict(results({"a": capacities(1, order=1)}, events=events))
    warnings = [line for line in words.splitlines() if line.startswith("!")]
    assert method in words
    assert [warning in line for line in warnings] == ([True] if warning else [])


def test_a_store_without_earthquakes_is_said_to_be_resampled_by_recording():
    found = results({"a": capacities(1), "b": capacities(2)})
    found["inputs"].dataset = found["inputs"].to_dataset().drop_vars("event").drop_attrs(deep=False)
    found["comparison"].dataset = found["comparison"].to_dataset().drop_vars("finding_is_marginal")
    words = quakesweep.verdict(found)
    assert words.startswith("b is best for damage.")
    assert "bootstrap by recording, of 20 recordings" in words
    assert "! These results come from an earlier version" in words


def test_a_borderline_finding_changes_with_the_seed_but_its_wording_does_not(monkeypatch):
    first, second = pair_with(stats.t.ppf(0.95, 19))
    codes = set()
    for seed in range(8):
        monkeypatch.setattr(bootstrap, "_SEED", seed)
        found = results({"a": first, "b": second})
        codes.add(flag_names(found["comparison"].finding)[1, 0, 0])
        words = quakesweep.verdict(found)
        assert words.startswith("b leads for damage, but the finding is marginal.")
        assert "between b and a is marginal" in words
        assert "is best" not in words
    assert codes == {"better", "not_resolved"}


@pytest.mark.parametrize(("t", "finding"), [(1.2, "not_resolved"), (2.3, "better")])
def test_a_finding_away_from_the_limit_is_not_marginal(t, finding):
    pairs = comparison.compare_variants(of_capacities([each[:, 0] for each in pair_with(t)]))
    assert flag_names(pairs.finding)[1, 0, 0] == finding
    assert not pairs.finding_is_marginal.any()


def test_a_marginal_finding_crowns_nothing_and_is_not_lost():
    first, second = pair_with(stats.t.ppf(0.95, 19))
    found = results({"a": np.hstack([first, first]), "b": np.hstack([2 * first, second])})
    assert quakesweep.verdict(found).startswith(
        "b is best for damage. b leads for collapse, but the finding is marginal"
    )
    found = results({"old": first, "weak": 0.5 * first, "good": 2 * first})
    found["comparison"].finding_is_marginal.values[[0, 1], [1, 0]] = True
    assert "Possibly worse than old, as a marginal finding: weak." in quakesweep.verdict(found)
    assert "Worse than old" not in quakesweep.verdict(found)


def test_further_records_must_come_from_other_earthquakes():
    first, second = (np.repeat(each, 2, axis=0) for each in pair_with(1.0))
    found = results({"a": first, "b": second}, events=events_of([2] * 20))
    exact = of_capacities([first[:, 0], second[:, 0]], events_of([2] * 20))
    expected = 2 * (20 * (1.645 + 0.842) ** 2 - 20)  # a paired t test on the earthquakes, with a power of 80 %
    assert comparison.compare_variants(exact).records_needed[1, 0, 0] == pytest.approx(expected, rel=0.15)
    assert "Any further records should come from other earthquakes." in quakesweep.verdict(found)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")
def test_a_study_stores_its_earthquakes_and_the_resampling_unit(tmp_path):
    path, events = (
        write_study(tmp_path, ("motions:", "audit: false\nmotions:"), records=7),
        ["A", "A", "B", "C", "D", "E", ""],
    )
    rows = (f"motion {at}.txt,m/s2,0.01 s,{event}" for at, event in enumerate(events))
    (tmp_path / "suite.csv").write_text("\n".join(["path,units,dt,event", *rows]))
    with no_figures():
        quakesweep.run(path, tmp_path / "out", scheduler="serial")
    found = quakesweep.read(tmp_path / "out")
    assert (found["inputs"].event.values.tolist(), found["inputs"].resampling_unit) == (events, "earthquake")
    assert "by earthquake, of 6 earthquakes with 7 recordings" in quakesweep.verdict(found)


def searched(tmp_path, events, held_out):
    """The search of a small study whose files are given these earthquakes."""
    changes = [("held_out: 50 %", f"held_out: {held_out}")]
    path = write_parametric_study(tmp_path, RISK, OPTIMISE, changes=changes, records=len(events))
    rows = (f"motion {at}.txt,m/s2,0.01 s,{event}" for at, event in enumerate(events))
    (tmp_path / "suite.csv").write_text("\n".join(["path,units,dt,event", *rows]))
    return DesignSearch(load(path, None))


@pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")
@pytest.mark.parametrize("share", ["25 %", "50 %", "75 %"])
def test_a_search_holds_out_whole_earthquakes(tmp_path, share):
    search = searched(tmp_path, events_of(FAR_FIELD), share)
    seen, unseen = record_clusters(search._training), record_clusters(search._validation)
    assert not set(seen.events) & set(unseen.events)
    assert Counter(seen.events) + Counter(unseen.events) == Counter(events_of(FAR_FIELD))
    assert seen.unit == unseen.unit == "earthquake"
    runs = xr.Dataset({"intensity": (("variant", "record", "run"), np.ones((1, len(seen.events), 1)))})
    runs["reached"] = runs.intensity.expand_dims("limit_state", -1)
    assert len(set(build_capacity_data(search._training, runs).bootstrap.cluster)) == len(set(seen.events))


def test_the_verdict_warns_when_the_search_and_its_check_share_an_earthquake():
    found = results({"a": capacities(1, order=1)}, events=events_of([2] * 10))
    inputs = {"recording": ("held", list("vwxyz")), "event": ("held", ["earthquake 0", *"ABCD"])}
    found["held_out/inputs"] = xr.Dataset(inputs, attrs={"resampling_unit": "earthquake"})
    assert "! The held-out records share 1 of their earthquakes" in quakesweep.verdict(found)


def test_a_table_of_capacities_may_name_its_earthquakes(tmp_path):
    logs = np.random.default_rng(1).normal(0, 0.4, 14)
    rows = (f"{np.exp(each):.6f},quake {at}" for at, each in enumerate(logs) for _ in range(3))
    (tmp_path / "table.csv").write_text("\n".join(["capacity,earthquake", *rows]))
    fit = quakesweep.fit(tmp_path / "table.csv")
    expected = stats.t.interval(0.9, 13, logs.mean(), stats.sem(logs))
    assert fit.resampling_unit == "earthquake"
    np.testing.assert_allclose(np.log([fit.median_lower, fit.median_upper]), expected, atol=0.015)


def test_the_comparison_table_shows_a_marginal_finding_and_what_was_resampled():
    first, second = pair_with(stats.t.ppf(0.95, 19))
    _, explanation, table = comparison_section(ResultsView(results({"a": first, "b": second})))
    assert "bootstrap by earthquake" in explanation
    assert "\nmarginal\n" in table.rows[0][1]
