"""Reader for RENADIC (Universidad de Chile), which uses the CSMIP layouts with less information in the headers."""

import re
from dataclasses import replace

from quakesweep.motions.formats import csmip
from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields.header import Header, recording_name

NAME = "RENADIC"

_UNSET_CLOCK = re.compile(r"/(?:19)?[78]0\b")  # a clock that was never set starts in 1970 or 1980


def recognises(lines: list[str]) -> bool:
    return csmip.recognises(lines) and Header.from_lines(lines).has("RENADIC|UNIVERSIDAD DE CHILE")


def read(lines: list[str]) -> list[Channel]:
    return csmip.read_layout(lines, _add_identifiers, may_be_single=False)


def _add_identifiers(channel: Channel, header: Header) -> Channel:
    """Return the channel with its station and recording.

    It gets no event, because the event's name is free text and its 'origin' is each instrument's first sample.
    """
    instrument, time = csmip.station_name(header), csmip.start_time(header)
    station = (instrument or "").partition("S/N")[0].strip()
    # Some headers repeat the instrument's model where the station's name should be.
    is_only_a_model = header.has(rf"^\s*STATION NO.*\s{re.escape(station)}\s+S/N")
    recording = None if _UNSET_CLOCK.search(time or "") else recording_name(instrument, time)
    return replace(channel, station=station if station and not is_only_a_model else None, recording=recording)
