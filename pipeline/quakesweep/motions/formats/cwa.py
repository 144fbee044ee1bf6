"""Reader for Taiwan's Central Weather Administration (CWA, formerly CWB).

A file has '#Name: value' lines, and then a column of times and three columns of accelerations.
"""

import re
from dataclasses import replace

from quakesweep.motions.formats.base import Channel, LayoutError
from quakesweep.motions.formats.fields import checks, component_table
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, recording_name, split_header
from quakesweep.motions.formats.fields.rows import TextRow, first_rows, has_markers, nonblank_rows

NAME = "CWA"

_SEQUENCE, _RATE, _UNIT = r"#\s*DataSequence\s*:", r"#\s*SampleRate\s*\(Hz\)\s*:", r"#\s*AmplitudeUnit\s*:"
_MARKERS = (_SEQUENCE, _RATE, _UNIT)


def recognises(lines: list[str]) -> bool:
    """Return whether this is a CWA file. One that was reduced to a single component is read as a plain table."""
    widths = {len(re.split(r"[\s;,]+", row.text.strip())) for row in first_rows(lines) if not row.is_text}
    return has_markers(lines, _MARKERS) and widths not in ({1}, {2})


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    rate, sequence = header.rate(f"{_RATE}(.*)"), header.require_field(f"{_SEQUENCE}(.*)", "the order of its columns")
    if "(-)" in sequence.text:
        raise LayoutError("a column is marked as negative", sequence.line)
    duration = header.require_positive(r"#\s*RecordLength\s*\(sec\)\s*:(.*)", "the duration")
    count = HeaderNumber(max(round(duration.value * rate), 1), duration.line)
    headings = TextRow(sequence.line, sequence.text.replace(",", " "))
    channels = component_table.read_components(headings, data, 1 / rate, count, may_be_truncated=True)
    first_column = 2 if sequence.search(r"^Time\b") else 1
    station, event = header.text(r"#\s*StationCode\s*:(.*)"), _time(header, "Origin Time")
    instrument = header.text(r"#\s*InstrumentKind\s*:([^(]*)")
    return [
        replace(
            channel,
            units=header.units(rf"{_UNIT}\s*(\S*)"),
            event=event,
            station=station,
            recording=recording_name(station, event or _time(header, "StartTime"), instrument),
            column=column,
            warnings=channel.warnings + checks.peak_warnings(channel.samples, _peak(header, channel.label)),
        )
        for column, channel in enumerate(channels, first_column)
    ]


def _time(header: Header, key: str) -> str | None:
    """Return the time that a key states, as 'year-month-day hour:minute:second'."""
    written = header.text(rf"#\s*{key}[^:]*:\s*(\d+/\d+/\d+[- ]\d+:\d+:\d+)")
    return written and written.replace("-", " ").replace("/", "-")


def _peak(header: Header, label: str) -> HeaderNumber | None:
    """Return the larger in magnitude of a component's two extremes, which are written as 'largest~ smallest'."""
    key = rf"#\s*AmplitudeMAX\.\s*{re.escape(label)}\s*:"
    largest, smallest = header.number(f"{key}(.*)~"), header.number(f"{key}.*~(.*)")
    return max(largest, smallest, key=lambda extreme: abs(extreme.value)) if largest and smallest else None
