"""Plain records whose samples are wrapped along the lines, or that start with bare header numbers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from format_writers import read, wrapped
from quakesweep.errors import InputError
from support import shaking

A = np.round(shaking(0) + 0.003 * np.sin(np.arange(600) + 1), 5)
NOISE = np.round(np.random.default_rng(0).normal(size=600), 3)
TIMES = 0.01 * np.arange(600)
COLUMN = wrapped(A, 1, ".5f")
seeds = st.integers(0, 1000)


def only(folder, text):
    (channel,) = read(folder, text)[1]
    return channel


def joined(values, width, separator=" ", style=".5f"):
    cells = [format(value, style) for value in values]
    return "".join(separator.join(cells[at : at + width]) + "\n" for at in range(0, len(cells), width))


@settings(max_examples=60)
@given(seeds, st.integers(2, 10), st.integers(560, 600), st.sampled_from([" ", "\t", ";", ",", "touching", "commas"]))
def test_wrapped_samples_are_one_series(tmp_path_factory, seed, width, count, layout):
    samples = np.round(shaking(seed)[:count], 5)
    if layout == "touching":
        text = wrapped(samples, width, "12.5E")
    elif layout == "commas":
        text = joined(samples, width, ";").replace(".", ",")
    else:
        text = joined(samples, width, layout)
    found = only(tmp_path_factory.getbasetemp(), f"Vertical\n{text}")
    np.testing.assert_allclose(found.samples, samples)
    assert (found.orientation, found.warnings) == ("up", ())


@settings(max_examples=100)
@given(seeds, st.integers(2, 8), st.integers(3, 300), st.sampled_from(["independent", "alike", "equal", "noise"]))
def test_columns_are_never_unwrapped(tmp_path_factory, seed, width, rows, kind):
    own = np.array([shaking(seed + column)[150:][:rows] for column in range(width)])
    columns = {
        "independent": own,
        "alike": own[0] + 0.02 * own,  # as the floors of a building
        "equal": own[0] + 0 * own,
        "noise": np.random.default_rng(seed).normal(size=own.shape),
    }[kind]
    try:
        channels = read(tmp_path_factory.getbasetemp(), joined(columns.T.ravel(), width))[1]
    except InputError as error:  # a few rows that only rise look like uneven times
        assert "not a time axis" in str(error)  # noqa: PT017
        return
    assert {len(each.samples) for each in channels} == {rows}


def test_a_cut_table_of_columns_is_not_taken_for_a_short_last_line(tmp_path):
    values = np.column_stack([shaking(seed) for seed in range(3)]).ravel()[:-1]
    with pytest.raises(InputError, match="line 600: it has 2 values where other lines have 3"):
        read(tmp_path, joined(values, 3))


def test_a_short_line_among_wrapped_samples_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 38: it has 4 values where other lines have 8"):
        read(tmp_path, joined(A[:300], 8) + joined(A[300:], 8))


def test_where_the_samples_do_not_show_their_order_only_a_count_does(tmp_path):
    text = joined(NOISE, 5)
    assert all("may be one series" in each.warnings[0] for each in read(tmp_path, text)[1])
    assert [each.warnings for each in read(tmp_path, f"NPTS = 120\n{text}")[1]] == [()] * 5
    np.testing.assert_array_equal(only(tmp_path, f"NPTS = 600\n{text}").samples, NOISE)
    with pytest.raises(InputError, match="If its samples run along the lines, add a line like 'NPTS"):
        read(tmp_path, joined(NOISE[:-2], 5))


def test_a_count_of_all_values_does_not_unwrap_titled_columns(tmp_path):
    with pytest.raises(InputError, match="promises 600 samples, but the file has 200"):
        read(tmp_path, f"NPTS = 600\nEW NS UD\n{joined(NOISE, 3)}")


def test_zeros_that_fill_the_last_line_are_dropped_by_the_count(tmp_path):
    found = only(tmp_path, f"NPTS = 597\n{joined([*A[:597], 0, 0, 0], 8)}")
    assert (len(found.samples), found.warnings) == (597, ())


@pytest.mark.parametrize(
    "text",
    [
        joined(np.column_stack([TIMES, A]).ravel()[:-4], 10),
        joined(np.column_stack([TIMES[::4], A.reshape(-1, 4)]).ravel()[:-2], 5),
    ],
    ids=["pairs", "a time a line"],
)
def test_wrapped_samples_with_times(tmp_path, text):
    found = only(tmp_path, text)
    np.testing.assert_array_equal(found.samples, A[:598])
    assert found.dt == 0.01


@pytest.mark.parametrize("top", ["600\n0.01\n", "600 0.0100\n", "0.01\n600\n", "A title\n600, 0.01\n", "6.0e2\n1e-2\n"])
@pytest.mark.parametrize(
    "body",
    [COLUMN, joined(A, 2), joined(A, 7), joined(np.column_stack([TIMES, A]).ravel(), 2)],
    ids=["column", "by two", "by seven", "timed"],
)
def test_a_count_and_a_step_on_the_first_lines(tmp_path, top, body):
    found = only(tmp_path, top + body)
    np.testing.assert_array_equal(found.samples, A)
    assert (found.dt, found.warnings) == (0.01, ())


def test_a_count_alone_gives_no_step(tmp_path):
    found = only(tmp_path, f"600\n{wrapped(NOISE, 1, '.3f')}")
    np.testing.assert_array_equal(found.samples, NOISE)
    assert (found.dt, found.warnings) == (None, ())


def test_a_count_that_is_not_borne_out(tmp_path):
    with pytest.raises(InputError, match="promises 900 samples, but the file has 600"):
        read(tmp_path, f"900\n0.01\n{COLUMN}")
    assert "If it is the time step, correct the count" in only(tmp_path, f"601\n0.01000\n{COLUMN}").warnings[0]


def test_a_bare_step_must_agree_with_the_times(tmp_path):
    with pytest.raises(InputError, match=r"dt = 0\.02 s, but the times are 0\.01 s apart"):
        read(tmp_path, "600\n0.02\n" + joined(np.column_stack([TIMES, A]).ravel(), 2))


@pytest.mark.parametrize("top", ["981\n50\n", "2003\n", "0.02\n", "9.81\n0.02\n", "600\n100\n", "1\n0\n386.1\n"])
def test_other_header_numbers_are_left_out_with_a_warning(tmp_path, top):
    found = only(tmp_path, top + COLUMN)
    np.testing.assert_array_equal(found.samples, A)
    assert "are taken as a header" in found.warnings[0]
    assert found.dt is None


@pytest.mark.parametrize(
    ("values", "line"), [([981, 50, *A], 1), ([0.1, *np.zeros(60), *A], 1), ([*A, -999], 601)], ids=["g", "dt", "end"]
)
def test_header_numbers_written_like_the_samples_get_a_warning(tmp_path, values, line):
    assert f"in line {line} is many times the samples" in only(tmp_path, wrapped(values, 1, ".8e")).warnings[0]


@settings(max_examples=60)
@given(seeds, st.integers(0, 300), st.sampled_from([".3f", ".6e", "", ".0f"]), st.sampled_from([1, 981]))
def test_a_record_that_starts_anywhere_keeps_its_first_samples(tmp_path_factory, seed, start, style, scale):
    samples = (scale if style != ".0f" else 200) * shaking(seed)[start:]
    assert len(only(tmp_path_factory.getbasetemp(), wrapped(samples, 1, style)).samples) == len(samples)


def test_a_count_and_a_step_with_decimal_commas(tmp_path):
    found = only(tmp_path, f"600\n0.01\n{COLUMN}".replace(".", ","))
    np.testing.assert_allclose(found.samples, A)
    assert (found.dt, found.warnings) == (0.01, ())


@pytest.mark.parametrize("header", ["900\n0.01\n", "0.01\n900\n", "900 0.01\n"])
def test_a_wrong_count_is_no_sample_where_some_samples_are_whole_numbers(tmp_path, header):
    with pytest.raises(InputError, match="promises 900 samples, but the file has 600"):
        read(tmp_path, header + wrapped(np.round(100 * A, 1), 1, "g"))


@pytest.mark.parametrize("count", [599, 601])
def test_a_count_that_is_off_by_one_neither_drops_a_sample_nor_adds_the_step(tmp_path, count):
    found = only(tmp_path, f"{count}\n0.01\n{COLUMN}")
    np.testing.assert_allclose(found.samples, A)
    assert found.dt == 0.01
    assert f"promises {count} samples, but the file has 600" in found.warnings[0]
