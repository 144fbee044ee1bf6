"""Reader for the China Strong Motion Networks Center (CSMNC): one component, as a header and eight samples a line."""

import re

from quakesweep.motions.formats.base import Channel
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import parse_series
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import first_rows, has_markers, nonblank_rows, starts_with_times

NAME = "CSMNC"

_SIZE, _COMPONENT = r"NO\. OF POINTS\s*:.*EQUALLY SPACED INTERVALS OF", r"^\s*COMP\."
_AGENCY, _PEAK = r"^\s*CSMNC\W*$", r"^\s*PEAK VALUE\s*:.* AT "
_MARKERS = (_SIZE, _AGENCY, r"^\s*OBSERVING POINT\s*:", r"CORRECTED \w+\s+UNIT\s*:", _PEAK)


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS) and not starts_with_times(first_rows(lines)[-50:])


def read(lines: list[str]) -> list[Channel]:
    header, data = split_header(nonblank_rows(lines), _MARKERS)
    units, samples = header.units(r"\bUNIT\s*:\s*(\S*)"), parse_series(data)
    step = header.step(r"INTERVALS OF\s*:\s*(\S*?)\s*(?:SEC|$)")
    warnings = checks.check_count(len(samples), header.count(r"NO\. OF POINTS\s*:\s*(\S*)"))
    warnings += checks.peak_warnings(samples, header.number(r"PEAK VALUE\s*:\s*(\S+)"))
    warnings += checks.duration_warnings(samples, step, header.number(r"DURATION\s*:\s*(\S+)"))
    label, event = header.text(rf"{_COMPONENT}\s*(\S*)"), _event(header)
    station = header.text(r"^\s*STATION\s*:(.*?)(?:\s[\d.,]+[NS]\b|$)")
    return [
        Channel(
            label or "1",
            samples,
            step,
            units,
            *parse_orientation(label),
            event=event,
            station=station,
            recording=recording_name(station, event, header.text(r"OBSERVING POINT\s*:(.*)")),
            corrected=not header.has("UNCORRECTED") if header.has("CORRECTED") else None,
            warnings=warnings,
        )
    ]


def _event(header: Header) -> str | None:
    """Return the origin time, which follows the earthquake's number, as in '0130420080246 2013-04-20 8:2:46 BTM'."""
    origin = header.text(r"^\s*\d+\s+(\d+-\d+-\d+\s+\d+[-:]\d+[-:]\d+)")
    return origin and "{}-{:0>2}-{:0>2} {:0>2}:{:0>2}:{:0>2}".format(*re.findall(r"\d+", origin))
