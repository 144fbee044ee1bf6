"""Spectra, scaling and matching, judged by the spectra of eqsig, an independent library."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from independent import spectrum_by_eqsig
from quakesweep.errors import FieldError
from quakesweep.motions import measures
from quakesweep.motions.motion import group_by_recording, horizontals
from quakesweep.motions.p695 import load_set
from quakesweep.motions.spectra import combined_spectrum, spectral_acceleration
from quakesweep.motions.steps import SuiteStep
from quakesweep.motions.suite import Suite
from quakesweep.motions.synthetic import SyntheticMotions
from quakesweep.motions.target import TargetConfig
from support import ROOT, motion

G = 9.80665
MAULE = "records/subduction/chile-2010-maule"
NCH2745 = {"kind": "nch2745", "zone": 3, "soil": "II"}
NCH2369 = {"kind": "nch2369", "zone": 3, "soil": "B"}
E030 = {"kind": "e030", "zone": 4, "soil": "S1"}
ASCE7 = {"kind": "asce7", "sds": "1 g", "sd1": "0.6 g", "tl": "8 s", "level": "maximum"}
EUROCODE8 = {"kind": "eurocode8", "type": 1, "agr": "0.3 g", "soil": "B"}
SHORT = SyntheticMotions(count=3, seed=1, duration="8 s").motions()


def goal_of(spectrum, **keys):
    return TargetConfig.model_validate({"spectrum": spectrum, **keys}).resolve(ROOT)


def after(goal, motions, *steps):
    for step in steps:
        motions = SuiteStep.model_validate(step).action.apply(motions, goal).motions
    return motions


@pytest.mark.parametrize(("index", "damping"), [(0, 0.05), (20, 0.05), (43, 0.02), (34, 0.2)])
def test_spectra_of_real_records(index, damping):
    record, periods = load_set("fema-p695-far-field")[index], np.geomspace(0.1, 10, 40)
    expected = spectrum_by_eqsig(record, periods, damping)
    np.testing.assert_allclose(spectral_acceleration(record, periods, damping), expected, rtol=0.01)


def test_rotd_is_the_median_and_the_largest_over_the_turned_records():
    (x, y), periods, angles = SHORT[:2], np.array([0.1, 0.7, 3]), np.radians(np.arange(180))
    turned = [
        spectral_acceleration(motion(np.cos(a) * x.samples + np.sin(a) * y.samples), periods, 0.05) for a in angles
    ]
    np.testing.assert_allclose(combined_spectrum([x, y], periods, 0.05, "rotd50"), np.median(turned, axis=0), rtol=1e-3)
    np.testing.assert_allclose(combined_spectrum([x, y], periods, 0.05, "rotd100"), np.max(turned, axis=0), rtol=1e-3)


@pytest.mark.parametrize(
    ("combination", "size"),
    [("component", 3.5), ("geometric_mean", 12**0.5), ("srss", 5), ("rotd100", 5), ("rotd50", 5 * 0.5**0.5)],
)
def test_combinations_of_a_motion_along_one_line(combination, size):
    periods = np.array([0.3, 2.0])
    found = combined_spectrum([SHORT[0].scaled(3), SHORT[0].scaled(4)], periods, 0.05, combination)
    np.testing.assert_allclose(found, size * spectrum_by_eqsig(SHORT[0], periods), rtol=0.01)


def test_two_factors_level_the_records_and_then_just_clear_the_target():
    goal, periods = goal_of(NCH2369, period="0.32 s"), np.linspace(0.064, 0.48, 200)
    vertical = replace(SHORT[0], name="up", direction="z")
    scaled = after(
        goal, [*SHORT[:2], vertical, *(each.scaled(0.1) for each in SHORT[2:])], {"scale": {"kind": "two_factors"}}
    )
    pairs = group_by_recording(horizontals(scaled)).values()
    srss = np.array([np.hypot(*(spectrum_by_eqsig(each, periods) for each in pair)) for pair in pairs])
    assert goal.band == pytest.approx((0.064, 0.48))
    assert scaled[0].scale_factor == scaled[1].scale_factor == scaled[2].scale_factor
    np.testing.assert_allclose(srss.mean(axis=1), srss.mean(), rtol=0.005)
    assert (srss.mean(axis=0) / goal.spectrum.accelerations(periods)).min() == pytest.approx(1.17, rel=0.005)
    assert all(clause.passes for clause in goal.clauses(scaled))
    assert not goal.clauses([each.scaled(0.999) for each in scaled])[0].passes


def test_asce_7_holds_rotd100_to_both_its_demands_and_wants_eleven():
    goal = goal_of(ASCE7, period=["0.5 s", "0.6 s"])
    scaled = after(goal, SHORT, {"scale": {"kind": "one_factor"}})
    periods = np.linspace(0.1, 1.2, 400)
    mean = np.mean(
        [combined_spectrum(each, periods, 0.05, "rotd100") for each in group_by_recording(scaled).values()], axis=0
    )
    ratio = mean / goal.spectrum.accelerations(periods)
    assert goal.band == pytest.approx((0.1, 1.2))
    assert min(ratio.min() / 0.9, ratio.mean()) == pytest.approx(1, abs=0.005)
    assert len({each.scale_factor for each in scaled}) == 1
    assert [clause.passes for clause in goal.clauses(scaled)] == [True, True, False]
    assert goal.clauses([replace(each, matched=True) for each in scaled])[0].minimum == 1.1


def test_eurocode_8_also_holds_the_mean_pga():
    goal = goal_of(EUROCODE8, periods=["0.3 s", "0.4 s"], rule={"factor": 0.1})
    scaled = after(goal, SHORT, {"scale": {"kind": "one_factor"}})
    assert np.mean([np.abs(each.samples).max() for each in scaled]) == pytest.approx(0.3 * G * 1.2)


def test_selection_takes_the_best_fits_within_the_cap():
    periods = np.geomspace(0.2, 2, 120)
    points = [[f"{t} s", f"{sa} m/s2"] for t, sa in zip(periods, spectrum_by_eqsig(SHORT[0], periods), strict=True)]
    goal = goal_of({"kind": "table", "points": points}, periods=["0.21 s", "1.9 s"])
    pool = [  # the target's own motion, with more and more of another
        motion(size * (SHORT[0].samples + share * SHORT[3].samples), name=name, event=name[0])
        for name, share, size in [("b1", 0.25, 1), ("a1", 0, 3), ("c1", 9, 0.1), ("a2", 0.1, 1)]
    ]

    def chosen(**keys):
        return [each.name for each in after(goal, pool, {"select": keys})]

    assert chosen(count=2) == ["a1", "a2"]
    assert chosen(count=2, per_event=1) == ["b1", "a1"]
    assert chosen(count=1, fit="size") == chosen(count=1, max_factor=2) == ["a2"]
    with pytest.raises(FieldError, match="only 3 of the 4 recordings"):
        chosen(count=4, per_event=1)
    with pytest.raises(FieldError, match="the event of 'test' is not known"):
        after(goal, [motion([1, 2])], {"select": {"count": 1, "per_event": 1}})


def assert_matches(record, goal):
    periods = np.geomspace(*goal.band, 173)
    np.testing.assert_allclose(spectrum_by_eqsig(record, periods), goal.spectrum.accelerations(periods), rtol=0.1)
    velocity = np.cumsum(record.samples) * record.step
    displacement = np.cumsum(velocity) * record.step
    assert abs(velocity[-1]) < 0.01 * np.abs(velocity).max()
    assert abs(displacement[-1]) < 0.01 * np.abs(displacement).max()
    assert np.abs(displacement).max() < 0.5


def test_matching_a_record_that_drifts():
    goal = goal_of(NCH2745, periods=["0.1 s", "3 s"])
    (found,) = after(goal, [motion(SHORT[0].samples + 0.02)], "match")
    assert_matches(found, goal)
    assert found.processing_log[0].startswith("filtered high-pass at 0.1 Hz")


def test_a_match_that_falls_short_says_so():
    goal = goal_of(NCH2745, periods=["0.5 s", "0.8 s"])
    done = SuiteStep.model_validate({"match": {"tolerance": "1 %"}}).action.apply(SHORT[:1], goal)
    assert "miss the target by more than the tolerance" in done.warnings[0]


@pytest.mark.parametrize(
    ("spectrum", "keys", "step", "cause"),
    [
        (NCH2745, {"periods": ["0.02 s", "1 s"]}, "match", "'resample' to 0.005 s or less"),
        (NCH2745, {"periods": ["1 s", "5 s"]}, "match", "too short for a period of 5 s"),
        (NCH2745, {"period": "1 s"}, "match", "no band is built in"),
        (NCH2745 | {"r": 2}, {"period": "1 s"}, "match", "for design forces"),
        (EUROCODE8, {"period": "3 s"}, "match", "stops at 4 s"),
        (NCH2369, {"period": "1 s", "rule": "asce7"}, "match", "Did you mean 'asce7-1"),
        (NCH2369, {"period": "1 s"}, {"scale": {"kind": "two_factors"}}, "SRSS needs two horizontal components"),
        (NCH2369 | {"kind": "nch433"}, {"periods": ["1 s", "2 s"]}, {"scale": {"kind": "one_factor"}}, "needs a rule"),
    ],
)
def test_targets_that_cannot_be_met(spectrum, keys, step, cause):
    with pytest.raises((FieldError, ValidationError), match=cause):
        after(goal_of(spectrum, **keys), SHORT[:1], step)


@pytest.fixture(scope="module")
def maule(shared):
    suite = Suite(suite="records/maule-2010.csv", folder=str(shared / MAULE)).prepare(ROOT)
    assert not suite.problems
    return group_by_recording(suite.motions)


@pytest.mark.slow
def test_the_maule_manifest_joins_the_parts_and_knows_the_verticals(shared, maule):
    peaks = {}
    with (shared / MAULE / "../suite.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["orientation"] == "horizontal" and row["format"] != "one-column" and row["event"] == "Maule 2010":
                key = row["station"], row["component"]
                peaks[key] = max(peaks.get(key, 0), float(row["pga_g"]))
    assert maule.keys() == {station for station, _ in peaks}
    for station, components in maule.items():
        expected = [peak for key, peak in peaks.items() if key[0] == station]
        assert [measures.pga(each) / G for each in horizontals(components)] == pytest.approx(expected, rel=1e-4)
    split = "Angol", "Curicó", "Santiago Maipú", "Viña del Mar Centro"
    assert [len(maule[each][0].samples) / 100 for each in split] == pytest.approx([180, 180, 167, 125], abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("station", ["Hualañé", "Curicó", "Concepción"])
def test_matching_raw_maule_records(maule, station):
    goal = goal_of(NCH2745, periods=["0.1 s", "4 s"])
    assert_matches(*after(goal, horizontals(maule[station])[:1], "match"), goal)


@pytest.mark.slow
def test_chumpitaz_s_treatment_of_lima_1966(shared):
    """Annex 2: to 0.45 g, matched, then 0.95 and 0.55, which gives an SRSS of 1.098 times the target."""
    goal = goal_of(E030, periods=["0.1 s", "3.55 s"])
    read = Suite(suite="records/subduction/peru-1966-lima").prepare(shared).motions
    matched = after(goal, read, {"scale": {"kind": "pga", "to": "0.45 g"}}, "match")
    for each in horizontals(matched):
        assert_matches(each, goal)
    x, y, vertical = after(goal, matched, {"scale": {"kind": "pair", "x": 0.95, "y": 0.55}})
    ratio = np.hypot(*(spectrum_by_eqsig(each, goal.periods[::5]) for each in (x, y))) / goal.accelerations[::5]
    assert ratio.mean() == pytest.approx(1.098, rel=0.02)
    assert len(x.samples) == len(y.samples) == len(vertical.samples)
