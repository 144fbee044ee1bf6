"""CISMID, of Peru: numbered sections of 'NAME : value' lines, then a table of the components."""

from dataclasses import replace

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks, component_table
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, parse_number, recording_name
from quakesweep.motions.formats.fields.rows import TextRow, first_rows, has_markers, nonblank_rows, split_header

NAME = "CISMID"

_MARKERS = tuple(f"INFORMATION ABOUT THE {part}" for part in ("SEISMIC STATION", "EARTHQUAKE", "RECORD"))


def recognises(lines: list[str]) -> bool:
    return has_markers(first_rows(lines), _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    text, data = split_header(list(nonblank_rows(lines)), _MARKERS)
    header = Header(text)
    step, count = 1 / header.rate(_key_pattern("SAMPLING FREQUENCY")), header.count(_key_pattern("NUMBER OF SAMPLES"))
    channels = component_table.read_components(text[-1], data, step, count)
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
    return rf"^\s*{key}\s*(?:\([^()]*\))?\s*:(.*)"


def _peaks(header: Header, columns: int) -> list[HeaderNumber | None]:
    field = header.field(_key_pattern("MAXIMUM ACCELERATION"))
    peaks = [parse_number(TextRow(field.line, word)) for word in field.text.split()] if field else []
    return peaks if len(peaks) == columns else [None] * columns
