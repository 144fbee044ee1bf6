"""USGS SMC: one component, after 11 lines of text, 48 integers, 50 reals and comments. Accelerations are in cm/s2."""

import re
from itertools import dropwhile

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import Channel, LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Figure, Header, name_of
from quakesweep.motions.formats.fields.numbers import Layout
from quakesweep.motions.formats.fields.orientation import Orientation, orientation, towards
from quakesweep.motions.formats.fields.rows import Row, bears, head, position, rows_of, without_footer

NAME = "USGS SMC"

_KIND = r"^\s*\d ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER.*|UNKNOWN)"
_MARKS = (_KIND, r"station\s*=.*component\s*=", r"^\s*-32768 +-?\d+ +-?\d+ ", r"[.,]1700000E\+39|1[.,]70*E\+38")
_INTEGERS, _REALS = Layout(8, 10, whole=True), Layout(5, 15)
_INTEGER_ROWS, _REAL_ROWS = 6, 10
_SERIAL, _FROM_UP, _AZIMUTH, _COUNT, _PROBLEM = 7, 12, 13, 16, 17  # places among the integers, from 0
_NULL_INTEGER, _NULL_REAL = -32768, 1e38


def recognises(lines: list[str]) -> bool:
    return bears(head(lines), _MARKS)


def read(lines: list[str]) -> list[Channel]:
    rows = list(rows_of(lines))
    kind = Header(head(lines)).needed(_KIND, "what it holds")
    if not kind.search("ACCELEROGRAM"):
        raise NoAccelerogramError(
            f"it is marked '{kind.text[:30]}', not as an accelerogram. Use the acceleration file", kind.line
        )
    start = position(rows, r"^(?: +-?\d+){8}$") or len(rows)
    header, reals_start = Header(rows[:start]), start + _INTEGER_ROWS
    if len(rows) <= reals_start + _REAL_ROWS:
        raise LayoutError("the file ends before its samples", rows[-1].line)
    integers = _full(_INTEGERS, rows[start:reals_start])
    null, rate = _full(_REALS, rows[reals_start : reals_start + _REAL_ROWS])[:2].tolist()
    if null < _NULL_REAL or rate < 1e-3:
        message = "the real header does not start with its null and a sampling rate"
        raise LayoutError(message, rows[reals_start].line)
    data = without_footer(list(dropwhile(_is_comment, rows[reals_start + _REAL_ROWS :])))
    count = Figure(float(integers[_COUNT]), rows[start + 2].line)
    if count.value <= 0:
        raise LayoutError("the header does not state the number of samples", count.line)
    if rate < _NULL_REAL:
        samples, step = Layout.shown(data).cut(data), 1 / rate
    else:  # the count then includes a time before each sample
        (samples, step), count = checks.timed_samples(data, count), count.times(0.5)
    cautions = checks.miscount(len(samples), count)
    cautions += checks.wrong_peak(samples, header.figure(r"\bpk(?: acc)?\s*=\s*(\S+)"))
    if integers[_PROBLEM] == 1:
        cautions += ("the agency flags a problem with this record. Read the comments in its header",)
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
            recording=name_of(station, event, serial),
            corrected=not kind.search("UNCORRECTED"),
            cautions=cautions,
        )
    ]


def _full(layout: Layout, rows: list[Row]) -> Floats:
    values = layout.cut(rows)
    if len(values) != layout.per_row * len(rows):
        raise LayoutError("the header's line is cut short", rows[-1].line)
    return values


def _is_comment(row: Row) -> bool:
    """By their looks, since the header's count of comments is not kept up by those who add one."""
    return row.text.lstrip().startswith("|") or row.is_text


def _orientation(label: str | None, integers: Floats) -> Orientation:
    from_up, labelled = float(integers[_FROM_UP]), orientation(label)
    if from_up == 90 and integers[_AZIMUTH] != _NULL_INTEGER:
        return towards(float(integers[_AZIMUTH]))
    if labelled.role != "unknown":
        return labelled
    return orientation({0.0: "UP", 90.0: "H1", 180.0: "DOWN"}.get(from_up))
