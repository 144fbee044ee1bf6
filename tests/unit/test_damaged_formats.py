"""A damaged file gives the right samples, a warning or a clear error. Changes that no reader could see are left out."""

import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import format_writers as write
from format_writers import EXAMPLES, assert_is, noise, read
from quakesweep.errors import InputError

NUMBER = re.compile(r"-?\d*\.?\d+(?:[eE][-+]\d+)?")
JUNK = ["#", "?", "x", "\x7f", "\x00", "ÿ", "\ufffd", "_"]
FAILED = ["NaN", "inf", "*****", ""]
WITHOUT_ITS_NAME = {"RENADIC": "CSMIP", "RENAC": "plain columns"}
ABSURD = ["0", "-1", "1e999", "9" * 16, "9" * 5000]


def is_numeric(line):
    return bool(re.fullmatch(r"[-+.\deE ]*\d *", line))


def with_number_replaced(lines, index, random, choices):
    if numbers := list(NUMBER.finditer(lines[index])):
        start, end = random.choice(numbers).span()
        lines[index] = lines[index][:start] + random.choice(choices).rjust(end - start) + lines[index][end:]
    return "\n".join(lines)


def damaged(example, random):
    """Most lines hold samples, so text and its neighbours are chosen more often than by chance."""
    lines = example.text.split("\n")
    texts = [index for index, line in enumerate(lines) if not is_numeric(line)]
    at = random.choice([random.randrange(len(lines)), random.choice(texts), random.choice(texts) - 1])
    at = min(max(at, 0), len(lines) - 2)
    line, column = lines[at], random.randint(0, len(lines[at]))
    match random.choice(["cut", "drop", "repeat", "swap", "junk", "number"]):
        case "cut":
            lines[at:] = [line[:column]]
        case "drop":
            del lines[at]
        case "repeat":
            lines.insert(at, line)
        case "swap" if example.timed or not (is_numeric(line) and is_numeric(lines[at + 1])):
            lines[at : at + 2] = lines[at + 1], line
        case "junk":
            lines[at] = line[:column] + random.choice(JUNK) + line[column + random.randint(0, 1) :]
        case _:
            return with_number_replaced(lines, at, random, FAILED if is_numeric(line) else FAILED + ABSURD)
    return "\n".join(lines)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
@settings(max_examples=30)
@given(random=st.randoms(use_true_random=True))
def test_damage_is_never_misread(tmp_path_factory, name, random):
    example = EXAMPLES[name]
    text = damaged(example, random)
    try:
        found, channels = read(tmp_path_factory.getbasetemp(), text)
    except InputError as error:
        (problem,) = error.problems
        assert re.search(r"\. [A-Z]", problem.message), "a cause, then a remedy"
        assert not re.search(r"(?i)damaged|\bagain\b", problem.message), "it may only be an unknown layout"
        return
    if len(channels) == 1 < len(example.series) and found in ("CSMIP", "COSMOS"):
        example = replace(example, series=example.series[:1])  # cut after a channel, it is a file as CESMD issues them
    assert found in (example.format, WITHOUT_ITS_NAME.get(example.format))
    if found == "plain columns":  # which takes no step from a rate without a unit
        channels = [replace(each, dt=each.dt or write.STEP) for each in channels]
    if not any(each.warnings for each in channels):
        assert_is(example, channels)
        assert {each.units for each in channels} <= {example.units, None}


@pytest.mark.parametrize("failed", ["NaN", "*****"])
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_failed_number_is_found_by_its_line(tmp_path, name, failed):
    lines = f"A title\n{EXAMPLES[name].text}".replace("\n", "\n\n").split("\n")
    at = [index for index, line in enumerate(lines) if is_numeric(line)][40]  # past any numeric header
    first = NUMBER.search(lines[at])
    lines[at] = failed.rjust(first.end()) + lines[at][first.end() :]
    with pytest.raises(InputError, match=re.escape(failed)) as caught:
        read(tmp_path, "\n".join(lines))
    assert caught.value.problems[0].line == at + 1


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_file_cut_in_its_last_number_is_refused(tmp_path, name):
    lines = EXAMPLES[name].text.split("\n")
    last = max(index for index, line in enumerate(lines) if is_numeric(line))
    for lost in 1, 2:
        with pytest.raises(InputError) as caught:
            read(tmp_path, "\n".join(lines[: last + 1]).rstrip()[:-lost])
        assert caught.value.problems[0].line == last + 1


def test_a_lost_exponent_shows_among_numbers_of_any_length(tmp_path):
    header = write.csn(noise(0, 1, 40)).split("\n")[:6]
    samples = [repr(1e-4 / place) for place in range(1, 41)]
    assert len(read(tmp_path, "\n".join(header + samples))[1][0].samples) == 40
    with pytest.raises(InputError, match=r"line 46: the last number, 2\.5, is cut short"):
        read(tmp_path, "\n".join(header + samples).removesuffix("e-06"))


@pytest.mark.parametrize(("count", "allowed"), [(400, 4), (4000, 24)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_count_may_be_off_by_a_hundredth_and_a_few_lines(tmp_path, count, allowed, sign):
    def read_with(surplus):
        size = f"NPTS= {count}, DT= .01 SEC"
        return read(tmp_path, write.peer(noise(0, 0.001, 5000)[: count + surplus], size=size))[1][0]

    found = read_with(sign * allowed)
    assert len(found.samples) == count + sign * allowed
    assert f"promises {count} samples" in found.warnings[0]
    with pytest.raises(InputError, match=f"line 4: the header promises {count} samples"):
        read_with(sign * (allowed + 1))


def test_a_split_number_is_no_mere_miscount(tmp_path):
    with pytest.raises(InputError, match="line 5: the line has 6 values instead of 5"):
        read(tmp_path, write.peer(noise(0, 0.001)).replace("000E", " 00E", 1))
