"""Reader for USGS SMC: one component in cm/s2, after 11 lines of text, 48 integers, 50 reals and comments."""

import re
from itertools import dropwhile

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import Channel, LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, recording_name
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.orientation import SensorAxis, from_azimuth, parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow, find_row, has_markers, nonblank_rows, strip_footer

NAME = "USGS SMC"

_KIND = r"^\s*\d ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER.*|UNKNOWN)"
_MARKERS = (_KIND, r"station\s*=.*component\s*=", r"^\s*-32768 +-?\d+ +-?\d+ ", r"[.,]1700000E\+39|1[.,]70*E\+38")
_INTEGERS, _REALS = FixedWidth(8, 10, is_integer=True), FixedWidth(5, 15)
_INTEGER_ROWS, _REAL_ROWS = 6, 10
_SERIAL, _FROM_UP, _AZIMUTH, _COUNT, _PROBLEM = 7, 12, 13, 16, 17  # positions among the integers, from 0
_NULL_INTEGER, _NULL_REAL = -32768, 1e38


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    rows = nonblank_rows(lines)
    kind = Header.from_lines(lines).require_field(_KIND, "what it holds")
    if not kind.search("ACCELEROGRAM"):
        message = f"it is marked '{kind.text[:30]}', not as an accelerogram. Use the acceleration file"
        raise NoAccelerogramError(message, kind.line)
    # The integer header starts at the first line of eight integers.
    start = find_row(rows, r"^(?: +-?\d+){8}$") or len(rows)
    header, reals_start = Header(rows[:start]), start + _INTEGER_ROWS
    if len(rows) <= reals_start + _REAL_ROWS:
        raise LayoutError("the file ends before its samples", rows[-1].line)
    integers = _parse_full_rows(_INTEGERS, rows[start:reals_start])
    null, rate = _parse_full_rows(_REALS, rows[reals_start : reals_start + _REAL_ROWS])[:2].tolist()
    if null < _NULL_REAL or rate < 1e-3:
        raise LayoutError("the real header does not start with its null and a sampling rate", rows[reals_start].line)
    data = strip_footer(list(dropwhile(_is_comment, rows[reals_start + _REAL_ROWS :])))
    count = HeaderNumber(float(integers[_COUNT]), rows[start + 2].line)
    if count.value <= 0:
        raise LayoutError("the header does not state the number of samples", count.line)
    if rate < _NULL_REAL:
        samples, step = FixedWidth.infer(data).parse(data), 1 / rate
    else:  # the count then includes a time before each sample
        (samples, step), count = checks.read_time_value_pairs(data, count), count.scaled(0.5)
    warnings = checks.check_count(len(samples), count)
    warnings += checks.peak_warnings(samples, header.number(r"\bpk(?: acc)?\s*=\s*(\S+)"))
    if integers[_PROBLEM] == 1:
        warnings += ("the agency flags a problem with this record. Read the comments in its header",)
    label, station = header.text(r"component\s*=(.*)"), header.text(r"station\s*=(.*?)(?:component\s*=|$)")
    event = header.text(r"^\s*(\d{4} +\d\d? +\d\d? +\d{1,4})\b")
    event = event and re.sub(r"(\d+) (\d+) (\d+)", r"\1-\2-\3", event, count=1)
    serial = f"s/n {integers[_SERIAL]:.0f}" if integers[_SERIAL] > 0 else None
    return [
        Channel(
            label or "1",
            samples,
            step,
            "cm/s2",
            *_orientation(label, integers),
            event=event,
            station=station,
            recording=recording_name(station, event, serial),
            corrected=not kind.search("UNCORRECTED"),
            warnings=warnings,
        )
    ]


def _parse_full_rows(layout: FixedWidth, rows: list[TextRow]) -> Floats:
    """Return the numbers of a numeric header, or raise LayoutError if its last row is not full."""
    values = layout.parse(rows)
    if len(values) != layout.per_row * len(rows):
        raise LayoutError("the header's line is cut short", rows[-1].line)
    return values


def _is_comment(row: TextRow) -> bool:
    """Return whether a row looks like a comment. People who add one do not update the header's count of comments."""
    return row.text.lstrip().startswith("|") or row.is_text


def _orientation(label: str | None, integers: Floats) -> SensorAxis:
    """Return the axis from the header's azimuth, or else from the label, or else from its angle to the vertical."""
    from_up, labelled = float(integers[_FROM_UP]), parse_orientation(label)
    if from_up == 90 and integers[_AZIMUTH] != _NULL_INTEGER:
        return from_azimuth(float(integers[_AZIMUTH]))
    if labelled.orientation != "unknown":
        return labelled
    return parse_orientation({0.0: "UP", 90.0: "H1", 180.0: "DOWN"}.get(from_up))
