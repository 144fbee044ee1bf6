"""How components are put together as records."""

import numpy as np
import pytest

from quakesweep.errors import FieldError
from quakesweep.motions.motion import Motion
from quakesweep.motions.records import build_records
from quakesweep.motions.suite import Suite


def motion(name, direction=None, step=0.01, samples=(1.0, 2.0)):
    """Its first letter is its recording."""
    return Motion(name, np.array(samples), step, name[0], name, direction)


def paired(motions, directions, both_ways=False):
    return {each.name: [c.name for c in each.components] for each in build_records(motions, directions, both_ways)}


def test_pairs_follow_their_recording_and_the_order_of_listing():
    motions = [motion(name) for name in ("a1", "b1", "b2", "a2")]
    assert paired(motions, "xy") == {"a": ["a1", "a2"], "b": ["b1", "b2"]}


@pytest.mark.parametrize(("first", "second"), [("y", None), (None, "x"), ("y", "x")])
def test_a_stated_direction_outranks_the_order(first, second):
    assert paired([motion("a1", first), motion("a2", second)], "xy") == {"a": ["a2", "a1"]}


def test_both_ways_swaps_the_horizontals_and_keeps_the_vertical_last():
    motions = [motion("av", "z"), motion("a1"), motion("a2")]
    assert paired(motions, "xyz", both_ways=True) == {"a": ["a1", "a2", "av"], "a swapped": ["a2", "a1", "av"]}


def test_in_one_direction_each_horizontal_is_a_record():
    motions = [motion("av", "z"), motion("a1"), motion("a2")]
    assert paired(motions, "x") == {"a1": ["a1"], "a2": ["a2"]}
    assert paired(motions, "xz") == {"a1": ["a1", "av"], "a2": ["a2", "av"]}


def test_a_shorter_component_ends_in_zeros():
    (record,) = build_records([motion("a1"), motion("a2", samples=(3.0, 4.0, 5.0))], "xy", False)
    assert record.samples.tolist() == [[1, 2, 0], [3, 4, 5]]


@pytest.mark.parametrize(
    ("others", "directions", "cause"),
    [
        ([], "xy", "has 1 horizontal"),
        ([motion("a2"), motion("a3")], "xy", "has 3 horizontal"),
        ([motion("a2", "x")], "xy", "both horizontal components of 'a' are along x"),
        ([motion("a2", step=0.02)], "xy", "differ in their time steps"),
        ([motion("a2")], "xyz", "has 0 vertical"),
    ],
)
def test_components_that_make_no_record(others, directions, cause):
    with pytest.raises(FieldError, match=cause):
        paired([motion("a1", "x"), *others], directions)


def test_a_vertical_peer_file_is_never_taken_for_a_horizontal_one(tmp_path):
    for component in ("UP", "90", "N"):
        header = f"PEER NGA\nInvented, 1/1/2000, Upland, {component}\nACCELERATION IN UNITS OF G\nNPTS= 2, DT= .01\n"
        (tmp_path / f"{component}.AT2").write_text(header + "0.1 0.2\n")
    (record,) = build_records(Suite(files=["UP.AT2", "90.AT2", "N.AT2"]).prepare(tmp_path).motions, "xyz", False)
    assert [each.name for each in record.components] == ["90", "N", "UP"]
    with pytest.raises(FieldError, match="has 1 horizontal"):
        paired(Suite(files=["UP.AT2", "90.AT2"]).prepare(tmp_path).motions, "xy")
