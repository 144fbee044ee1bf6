"""GeoNet V1A and V2A: for each component 16 lines of text, 10 of numbers, and up to three series."""

import math
from dataclasses import replace
from itertools import pairwise

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import Channel, LayoutError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, name_of
from quakesweep.motions.formats.fields.numbers import Layout
from quakesweep.motions.formats.fields.orientation import orientation
from quakesweep.motions.formats.fields.rows import Row, bears, head, header_and_samples, positions, rows_of

NAME = "GeoNet"

_START = r"^\s*(?:Un)?corrected accelerogram"
_COUNT = r"^\s*Number of points"
_PEAK = r"^\s*Acceleration:\s+peak"
_MARKS = (f"{_START}.*(?:GNS|GeoNet)", r"^\s*Epicentre.*Bearing", f"{_COUNT}.*Duration", _PEAK)
_INTEGERS, _SAMPLES = Layout(10, 8, whole=True), Layout(10, 8)
_INTEGER_ROWS, _NUMERIC_ROWS = 4, 10
_SERIES_COUNTS = slice(33, 36)  # among the integers: acceleration, velocity and displacement


def recognises(lines: list[str]) -> bool:
    return bears(head(lines), _MARKS)


def read(lines: list[str]) -> list[Channel]:
    rows = list(rows_of(lines))
    starts = positions(rows, _START)
    if not starts or positions(rows[: starts[0]], _COUNT):
        raise LayoutError("the first component lacks its first line", rows[0].line)
    channels = [_channel(rows[start:end]) for start, end in pairwise([*starts, len(rows)])]
    channels[0] = replace(channels[0], cautions=channels[0].cautions + checks.fewer_than_three(len(channels)))
    return channels


def _channel(rows: list[Row]) -> Channel:
    count = Header(rows).count(rf"{_COUNT}\s*(\S*)")
    text, numbers = header_and_samples(rows, [_COUNT])
    header, samples = Header(text), _accelerations(numbers)
    corrected = not rows[0].search("Uncorrected")
    if corrected:
        step, units = header.step(r"data at\s*(\S*)\s*s\w* intervals"), header.units(rf"{_PEAK}\s*\S+\s+(\S+)")
    else:
        step, units = header.step(r"intervals of\s*(\S*)"), header.units(r"in units of\s*\S+\s+(\S+)")
        samples = header.positive(r"in units of\s*(\S*)", "the size of its unit").value * samples
    cautions = checks.miscount(len(samples), count) + checks.wrong_peak(samples, header.figure(rf"{_PEAK}\s*(\S+)"))
    cautions += checks.wrong_duration(samples, step, header.figure(r"Duration\s*(\S+)"))
    label, site = header.needed(r"^\s*Component\s+(\S+)", "its component").text, header.text(r"^\s*Site\s+(\w+)")
    event = header.text(r"^\s*(\d{4} +[a-z]+ +\d+ +[\d:]+)")
    # The accelerogram's name is its time, its site and the code of its sensor.
    recording = name_of(site, event, header.text(rf"{_START}\s+\d+_\d+_[^_\s]+_(\w+)"))
    return Channel(
        label, samples, step, units, *orientation(label), event, site, recording, corrected, cautions=cautions
    )


def _accelerations(rows: list[Row]) -> Floats:
    """Nothing parts the series, so a lost line would put velocities among the accelerations."""
    counts = _INTEGERS.cut(rows[:_INTEGER_ROWS])[_SERIES_COUNTS]
    lengths = [math.ceil(max(count, 0) / _SAMPLES.per_row) for count in counts]
    data = rows[_NUMERIC_ROWS:]
    if not data or len(data) != sum(lengths):
        raise LayoutError(
            f"the component that ends here has {len(data)} lines of samples instead of {sum(lengths)}",
            rows[-1].line,
        )
    if len(data[-1].text) % _SAMPLES.width:
        raise LayoutError("the line is cut short", data[-1].line)
    return _SAMPLES.cut(data[: lengths[0]])
