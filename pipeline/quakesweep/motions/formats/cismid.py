"""Reader for CISMID (Peru): numbered sections of 'NAME : value' lines, then a table of the components."""

from dataclasses import replace

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks, component_table
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, parse_number, recording_name, split_header
from quakesweep.motions.formats.fields.rows import TextRow, has_markers, nonblank_rows

NAME = "CISMID"

_MARKERS = tuple(f"INFORMATION ABOUT THE {part}" for part in ("SEISMIC STATION", "EARTHQUAKE", "RECORD"))


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    step, count = 1 / header.rate(_key_pattern("SAMPLING FREQUENCY")), header.count(_key_pattern("NUMBER OF SAMPLES"))
    channels = component_table.read_components(header.rows[-1], data, step, count)
    name, code, date = (header.text(_key_pattern(key)) for key in ("STATION NAME", "STATION CODE", "DATE"))
    origin = header.text(_key_pattern("ORIGIN TIME"))
    event = f"{date} {origin}" if date and origin else None
    return [
        replace(
            channel,
            units=header.units(_key_pattern("DATA UNITS")),
            event=event,
            station=name or code,
            recording=recording_name(code or name, event),
            corrected=True if header.has(r"^\W*BASELINE CORRECTED") else None,
            warnings=channel.warnings + checks.peak_warnings(channel.samples, peak),
        )
        for channel, peak in zip(channels, _peaks(header, len(channels)), strict=True)
    ]


def _key_pattern(key: str) -> str:
    """Return the pattern of a 'KEY (unit) : value' line, in which the unit is optional."""
    return rf"^\s*{key}\s*(?:\([^()]*\))?\s*:(.*)"


def _peaks(header: Header, columns: int) -> list[HeaderNumber | None]:
    """Return the stated peak of each column. All are None unless the header has exactly `columns` peaks."""
    field = header.field(_key_pattern("MAXIMUM ACCELERATION"))
    peaks = [parse_number(TextRow(field.line, token)) for token in field.text.split()] if field else []
    return peaks if len(peaks) == columns else [None] * columns
