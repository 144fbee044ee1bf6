import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakesweep.procedures.ida import Ida, capacity_bracket

IDA = Ida(tolerance=0.02, first_intensity=0.1, max_intensity=5.0)


def trace(answer, states=1):
    runs, course = {}, IDA.intensity_sequence(states)
    try:
        intensity = next(course)
        while True:
            assert intensity not in runs
            runs[intensity] = answer(intensity)
            intensity = course.send(runs[intensity])
    except StopIteration:
        return runs


@given(st.floats(0.005, 4.99))
def test_one_state_is_bracketed_to_the_tolerance_in_about_fifteen_runs(capacity):
    runs = trace(lambda intensity: (intensity >= capacity,))
    survived, reached = capacity_bracket(runs, 0)
    assert survived < capacity <= reached <= 1.02 * survived
    assert len(runs) <= 16


@given(st.lists(st.floats(0.01, 4.99), min_size=2, max_size=5))
def test_each_state_is_bracketed(capacities):
    runs = trace(lambda intensity: tuple(intensity >= each for each in capacities), len(capacities))
    for state, capacity in enumerate(capacities):
        assert capacity <= capacity_bracket(runs, state).reached <= 1.02 * capacity


def test_a_record_that_never_reaches_the_state_is_censored_at_the_highest_intensity():
    assert capacity_bracket(trace(lambda intensity: (False,)), 0) == (5.0, math.inf)


def test_a_state_reached_at_any_intensity_ends_the_hunt_downwards():
    runs = trace(lambda intensity: (True,))
    assert capacity_bracket(runs, 0).survived == 0
    assert len(runs) <= 15


@pytest.mark.parametrize("final", [2.0, math.inf])
def test_capacity_is_the_lower_crossing_of_a_structure_that_survives_a_stronger_motion(final):
    runs = trace(lambda intensity: (1.1 <= intensity <= 1.3 or intensity >= final,))
    assert 1.1 <= capacity_bracket(runs, 0).reached <= 1.02 * 1.1


def test_a_failed_run_is_neither_collapse_nor_survival():
    runs = trace(lambda intensity: None if 0.7 < intensity < 0.9 else (intensity >= 1.3,))
    assert None in runs.values()
    assert 1.3 <= capacity_bracket(runs, 0).reached <= 1.3 * 1.02


def test_failures_around_the_capacity_leave_an_open_bracket():
    runs = trace(lambda intensity: None if 1.0 < intensity < 1.5 else (intensity >= 1.3,))
    survived, reached = capacity_bracket(runs, 0)
    assert survived <= 1.0
    assert reached >= 1.5
    assert len(runs) <= 16


def test_a_record_whose_runs_all_fail_says_nothing():
    assert capacity_bracket(trace(lambda intensity: None), 0) == (0, math.inf)
