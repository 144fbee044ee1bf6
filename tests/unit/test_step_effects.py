"""A step does what it was asked, and reports anything more."""

import numpy as np
import pytest

from independent import spectrum_by_eqsig
from quakesweep.motions import measures
from quakesweep.motions.steps import SuiteStep
from quakesweep.motions.synthetic import SyntheticMotions
from quakesweep.motions.target import TargetConfig
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from support import ROOT, motion, write_study

TIMES = np.arange(0, 40, 0.01)
SHAKING = np.pad(SyntheticMotions(count=1, seed=1, duration="10 s", pga="0.1 g").motions()[0].samples, (1500, 2000))[
    :4000
]
# The ground moves by 1 m in 4 s, and stays there. Its velocity peaks at 0.5 m/s.
FLING = np.where(abs(TIMES - 20) < 2, -2 * np.pi / 16 * np.sin(np.pi * (TIMES - 20) / 2), 0)
NEAR_FAULT = motion(SHAKING + FLING)


def done(step, record, goal=None):
    return SuiteStep.model_validate(step).action.apply([record], goal)


@pytest.fixture(scope="module")
def own_spectrum():
    periods = np.geomspace(0.45, 1.1, 120)
    points = [[f"{t} s", f"{sa} m/s2"] for t, sa in zip(periods, spectrum_by_eqsig(NEAR_FAULT, periods), strict=True)]
    return TargetConfig(spectrum={"kind": "table", "points": points}, periods=["0.5 s", "1 s"]).resolve(ROOT)


def test_a_record_matched_to_its_own_spectrum_keeps_its_long_periods(own_spectrum):
    result = done("match", NEAR_FAULT, own_spectrum)
    assert measures.displacement(result.motions[0])[-1] == pytest.approx(1, rel=0.01)
    assert measures.pgv(result.motions[0]) == pytest.approx(measures.pgv(NEAR_FAULT), rel=0.01)
    assert not result.warnings


def test_match_reports_the_filter_that_a_drifting_record_needs(own_spectrum):
    """An offset of 0.02 m/s2 for 40 s gives 16 m."""
    result = done("match", motion(SHAKING + 0.02), own_spectrum)
    assert "high-pass filtered 1 components at 0.1 Hz" in result.summary
    assert "the PGD of test from 1599 to" in result.warnings[0]


@pytest.mark.parametrize(
    ("step", "change"),
    [
        ("trim", "the PGD of test"),
        ({"baseline": {"order": 6}}, "the PGD of test"),
        ({"resample": {"dt": "0.1 s"}}, "the spectrum"),
    ],
)
def test_a_step_that_changes_the_ground_s_motion_gets_a_warning(step, change):
    early = motion(np.roll(SHAKING, 1200) * 10 + np.roll(FLING, -1200) / 4)
    assert change in done(step, early).warnings[0]


@pytest.mark.parametrize("step", ["trim", "baseline", {"resample": {"dt": "0.005 s"}}])
def test_a_harmless_step_gets_none(step):
    assert not done(step, motion(SHAKING)).warnings


def test_removing_a_drift_gets_none():
    assert not done("baseline", motion(SHAKING + 0.02)).warnings


def test_a_filter_states_what_it_took_from_a_record_with_no_drift():
    assert "That changed the PGV of test" in done({"filter": {"low": "0.1 Hz"}}, NEAR_FAULT).summary


TARGET = "target: {spectrum: {kind: table, points: [[0 s, 0.01 g], [5 s, 0.001 g]]}, periods: [0.2 s, 0.4 s], "
TARGET += "rule: {combination: component, factor: 1}}"


@pytest.mark.parametrize(
    ("keys", "procedure", "warned"),
    [
        (f"{TARGET}, steps: [select: {{count: 1}}]", "ida", False),
        (TARGET, "ida", False),
        ("steps: [scale: {kind: factor, by: 2}]", "cloud", False),
        ("steps: [scale: {kind: factor, by: 2}]", "ida", True),
        (f"{TARGET}, steps: [scale: {{kind: one_factor}}]", "ida", True),
        ("files: [{path: motion 0.txt, name: own, units: m/s2, dt: 0.01 s, factor: 2}]", "ida", True),
    ],
)
def test_only_a_study_that_undoes_a_scaling_is_told_so(tmp_path, keys, procedure, warned):
    path = write_study(tmp_path, records=2)
    path.write_text(
        f"building: building.yaml\nmotions: {{suite: suite.csv, {keys}}}\n"
        f"intensity: {{kind: sa, period: 0.5 s}}\nprocedure: {{kind: {procedure}}}\n"
        "limit_states: {collapse: {peak_drift: 5 %}}\n"
    )
    assert any("undoes the suite's scaling" in each.message for each in study_warnings(load_study(path))) == warned
