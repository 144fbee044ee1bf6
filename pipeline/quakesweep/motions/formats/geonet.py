"""Reader for GeoNet V1A and V2A: for each component 16 lines of text, 10 of numbers, and up to three series."""

import math
from dataclasses import replace
from itertools import pairwise

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import Channel, LayoutError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow, find_rows, has_markers, nonblank_rows

NAME = "GeoNet"

_START = r"^\s*(?:Un)?corrected accelerogram"
_COUNT = r"^\s*Number of points"
_PEAK = r"^\s*Acceleration:\s+peak"
_MARKERS = (f"{_START}.*(?:GNS|GeoNet)", r"^\s*Epicentre.*Bearing", f"{_COUNT}.*Duration", _PEAK)
_INTEGERS, _SAMPLES = FixedWidth(10, 8, is_integer=True), FixedWidth(10, 8)
_INTEGER_ROWS, _NUMERIC_ROWS = 4, 10
_SERIES_COUNTS = slice(33, 36)  # the integers that count the accelerations, velocities and displacements


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    rows = nonblank_rows(lines)
    starts = find_rows(rows, _START)
    if not starts or find_rows(rows[: starts[0]], _COUNT):
        raise LayoutError("the first component lacks its first line", rows[0].line)
    channels = [_channel(rows[start:end]) for start, end in pairwise([*starts, len(rows)])]
    channels[0] = replace(channels[0], warnings=channels[0].warnings + checks.component_count_warnings(len(channels)))
    return channels


def _channel(rows: list[TextRow]) -> Channel:
    """Read the rows of one component."""
    count = Header(rows).count(rf"{_COUNT}\s*(\S*)")
    header, numbers = split_header(rows, [_COUNT])
    samples = _accelerations(numbers)
    corrected = not rows[0].search("Uncorrected")
    if corrected:
        step, units = header.step(r"data at\s*(\S*)\s*s\w* intervals"), header.units(rf"{_PEAK}\s*\S+\s+(\S+)")
    else:
        step, units = header.step(r"intervals of\s*(\S*)"), header.units(r"in units of\s*\S+\s+(\S+)")
        samples = header.require_positive(r"in units of\s*(\S*)", "the size of its unit").value * samples
    warnings = checks.check_count(len(samples), count)
    warnings += checks.peak_warnings(samples, header.number(rf"{_PEAK}\s*(\S+)"))
    warnings += checks.duration_warnings(samples, step, header.number(r"Duration\s*(\S+)"))
    label, site = header.require_field(r"^\s*Component\s+(\S+)", "its component").text, header.text(r"^\s*Site\s+(\w+)")
    event = header.text(r"^\s*(\d{4} +[a-z]+ +\d+ +[\d:]+)")
    # The accelerogram's name is its time, its site and the code of its sensor.
    recording = recording_name(site, event, header.text(rf"{_START}\s+\d+_\d+_[^_\s]+_(\w+)"))
    axis = parse_orientation(label)
    return Channel(label, samples, step, units, *axis, event, site, recording, corrected, warnings=warnings)


def _accelerations(rows: list[TextRow]) -> Floats:
    """Return the first series of a component, after checking the number of lines of all its series.

    Nothing separates the series, so a missing line would put velocities among the accelerations.
    """
    counts = _INTEGERS.parse(rows[:_INTEGER_ROWS])[_SERIES_COUNTS]
    lengths = [math.ceil(max(count, 0) / _SAMPLES.per_row) for count in counts]
    data = rows[_NUMERIC_ROWS:]
    if not data or len(data) != sum(lengths):
        message = f"the component that ends here has {len(data)} lines of samples instead of {sum(lengths)}"
        raise LayoutError(message, rows[-1].line)
    if len(data[-1].text) % _SAMPLES.width:
        raise LayoutError("the line is cut short", data[-1].line)
    return _SAMPLES.parse(data[: lengths[0]])
