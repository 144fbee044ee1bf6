"""AFAD, of Türkiye: 'NAME : value' lines, then a table of the raw components. Its newer files follow ESM."""

import re
from dataclasses import replace

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks, component_table
from quakesweep.motions.formats.fields.header import Header, recording_name
from quakesweep.motions.formats.fields.rows import first_rows, has_markers, nonblank_rows, split_header

NAME = "AFAD"

_COUNT, _PEAKS = r"^\s*NUMBER OF DATA\s*:", r"^\s*RAW PGA VALUES"
_MARKERS = ("STRONG GROUND MOTION RECORDS OF T", r"^\s*EPICENTER COORDINATES\s*:", _COUNT, _PEAKS)


def recognises(lines: list[str]) -> bool:
    return has_markers(first_rows(lines), _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    text, data = split_header(list(nonblank_rows(lines)), _MARKERS)
    header = Header(text)
    step, count = header.step(r"SAMPLING INTERVAL \(sec\)\s*:(.*)"), header.count(f"{_COUNT}(.*)")
    station, event = header.text(r"STATION ID\s*:(.*)"), header.text(r"EARTHQUAKE DATE\s*:([^(]*)")
    return [
        replace(
            channel,
            units=header.units(rf"{_PEAKS}\s*\(([^()]*)\)"),
            event=event,
            station=station,
            recording=recording_name(station, event or header.text(r"RECORD TIME\s*:([^(]*)")),
            corrected=False,
            warnings=channel.warnings
            + checks.peak_warnings(channel.samples, header.number(rf"\({re.escape(channel.label)}\)\s*([^\s(]+)")),
        )
        for channel in component_table.read_components(text[-1], data, step, count)
    ]
