"""Reader for the older files of AFAD (Türkiye). Its newer files follow the ESM format.

A file has 'NAME : value' lines, and then a table of the uncorrected components.
"""

import re
from dataclasses import replace

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks, component_table
from quakesweep.motions.formats.fields.header import recording_name, split_header
from quakesweep.motions.formats.fields.rows import has_markers, nonblank_rows

NAME = "AFAD"

_COUNT, _PEAKS = r"^\s*NUMBER OF DATA\s*:", r"^\s*RAW PGA VALUES"
_MARKERS = ("STRONG GROUND MOTION RECORDS OF T", r"^\s*EPICENTER COORDINATES\s*:", _COUNT, _PEAKS)


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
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
        for channel in component_table.read_components(header.rows[-1], data, step, count)
    ]
