"""Reader for ESM and the newer files of ITACA and AFAD (DYNA 1.2).

A file holds one component, as 'KEY: value' lines and then one sample a line.
"""

import re

from quakesweep.motions.formats.base import Channel, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import parse_table
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import has_markers, nonblank_rows

NAME = "ESM"

_MARKERS = (r"^\s*EVENT_DATE_YYYYMMDD:", r"^\s*NDATA:", r"^\s*STREAM:", r"^\s*HEADER_FORMAT:\s*DYNA")


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    kind = header.field(_key_pattern("DATA_TYPE"))
    if kind and kind.text and (not kind.search("^ACC") or kind.search("SPECTR")):
        raise NoAccelerogramError(f"it holds '{kind.text[:40]}', not accelerations. Use the ACC file", kind.line)
    units, samples = header.units(_key_pattern("UNITS")), parse_table(data, 1)[:, 0]
    warnings = checks.check_count(len(samples), header.count(_key_pattern("NDATA")))
    warnings += checks.peak_warnings(samples, header.number(_key_pattern(r"PGA_CM/S\^2")) if units == "cm/s2" else None)
    stream = header.text(_key_pattern("STREAM"))
    label = stream or header.text(_key_pattern("COMPONENT"))  # ITACA's earlier header has no stream
    station, event = header.text(_key_pattern("STATION_CODE")), _event(header)
    location = header.text(r"^\s*LOCATION:\s*(\w{1,2})$")  # a sensor's code; AFAD writes an address here
    # A stream such as HNE, without its last letter, identifies the sensor.
    instrument = ".".join(filter(None, (header.text(_key_pattern("NETWORK")), station, location, (stream or "")[:-1])))
    return [
        Channel(
            label or "1",
            samples,
            header.step(_key_pattern("SAMPLING_INTERVAL_S")),
            units,
            *parse_orientation(label),
            event=event,
            station=station,
            recording=recording_name(station and instrument, event),
            corrected=_corrected(header),
            warnings=warnings,
        )
    ]


def _key_pattern(key: str) -> str:
    """Return the pattern of a 'KEY: value' line, which captures the value."""
    return rf"^\s*{key}:(.*)"


def _event(header: Header) -> str | None:
    """Return the origin time as the earthquake's name, or else the event's ID."""
    written = (header.text(_key_pattern(key)) or "" for key in ("EVENT_DATE_YYYYMMDD", "EVENT_TIME_HHMMSS"))
    time = re.match(r"(\d{4})\D?(\d\d)\D?(\d\d) (\d\d):?(\d\d):?(\d\d)", " ".join(written))
    return time.expand(r"\1-\2-\3 \4:\5:\6") if time else header.text(_key_pattern("EVENT_ID"))


def _corrected(header: Header) -> bool | None:
    """Return whether the record is corrected, or None if the header does not show it.

    It counts as corrected only if it has a low-cut frequency, because AFAD's raw files also say 'BASELINE REMOVED'.
    """
    if (corner := header.number(_key_pattern("LOW_CUT_FREQUENCY_HZ"))) and corner.value > 0:
        return True
    return False if header.has(r"^\s*(BASELINE_CORRECTION:.*NOT REMOVED|PROCESSING:\s*none)") else None
