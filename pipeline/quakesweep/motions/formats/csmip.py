"""Reader for CSMIP volumes 1 and 2: for each channel a text header, numeric headers, the samples and an end line."""

from collections.abc import Callable
from dataclasses import replace

from quakesweep import units
from quakesweep.motions.formats.base import Channel, LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields import checks
from quakesweep.motions.formats.fields.header import Header, HeaderNumber, recording_name, split_header
from quakesweep.motions.formats.fields.numbers import FixedWidth
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.rows import TextRow, find_rows, has_markers, nonblank_rows, split_sections

NAME = "CSMIP"

_STATION = r"^\s*STATION (?:NO|ID)\."
_CHANNEL = r"^\s*CHAN\s*\d+\s*:"
_SERIES = r"POINTS OF (?:ACCEL|VELOC|DISPL) DATA"
_CORRECTED = r"POINTS OF ACCEL DATA"
_UNCORRECTED = r"ACCELEROGRAM POINTS AT"
_SPECTRA = r"^\s*(RESPONSE AND FOURIER AMPLITUDE SPECTRA)"
_COUNT = r"NO\. OF POINTS\s*="
_MARKERS = (r"^\s*UNCORRECTED ACCELEROGRAM DATA", _STATION, _CHANNEL, r"INSTR PERIOD\s*=", _SERIES, _COUNT)
_TIME = r"(\d+/\s?\d+/\d+,?\s+\d+:\s?\d+(?::\s?\d+)?)"
_NUMERIC_HEADER = 14  # rows in volume 1: 100 integers at 16 a row, and 50 reals at 8 a row


def recognises(lines: list[str]) -> bool:
    return has_markers(lines, _MARKERS)


def read(lines: list[str]) -> list[Channel]:
    return read_layout(lines, _add_identifiers)


def read_layout(
    lines: list[str], add_identifiers: Callable[[Channel, Header], Channel], may_be_single: bool = True
) -> list[Channel]:
    """Read the CSMIP layout, which other agencies also use.

    Each agency names events and stations in its own way, so `add_identifiers` adds them to a channel. `may_be_single`
    says that the agency also issues one file per channel, so a file with only one channel is complete.
    """
    rows = nonblank_rows(lines)
    if spectra := Header.from_lines(lines).field(_SPECTRA):
        raise NoAccelerogramError("it holds spectra (volume 3). Use the V2 file", spectra.line)
    headers, channels = [], []
    for section in split_sections(rows, r"^\s*/&", _MARKERS):
        header, channel = _channel(section)
        headers.append(header)
        channels.append(add_identifiers(channel, header))
    channel_numbers = [header.text(r"^\s*CHAN\s*(\d+)") for header in headers]
    if promised := checks.unmet_channel_count(headers[0], channel_numbers, may_be_single):
        raise LayoutError(checks.missing_channels_message(len(channels), promised), rows[-1].line)
    return channels


def station_name(header: Header) -> str | None:
    """Return the station's name, which is in the first 40 characters of the line below the station's number."""
    station_rows = find_rows(header.rows, _STATION)
    below = header.rows[station_rows[0] + 1 :] if station_rows else []
    if not below or below[0].search(_CHANNEL):
        return None
    return below[0].text[:40].strip() or None


def start_time(header: Header) -> str | None:
    return header.text(rf"(?:TRIGGER|START) TIME:\s*{_TIME}")


def _add_identifiers(channel: Channel, header: Header) -> Channel:
    """Return the channel with the event, station and recording that a CSMIP header gives."""
    station = station_name(header)
    # A file with no station number is not from CSMIP, so its times cannot be trusted.
    if not header.has(rf"{_STATION}\s{{0,3}}\w"):
        return replace(channel, station=station)
    event = header.text(rf"\(ORIGIN[^:]*:\s*{_TIME}")
    recording = recording_name(station, start_time(header) or event, header.text(rf"{_CHANNEL}.*LOCATION:(.*)"))
    return replace(channel, event=event, station=station, recording=recording)


def _channel(rows: list[TextRow]) -> tuple[Header, Channel]:
    """Return the text header and the channel that the rows of one section hold."""
    if repeated := find_rows(rows, _CHANNEL)[1:]:
        raise LayoutError("a channel starts before the last one has ended", rows[repeated[0]].line)
    # Only the first series is read, which is the acceleration. Volume 2 adds the velocity and the displacement.
    starts = find_rows(rows, f"{_SERIES}|{_UNCORRECTED}")
    if starts:
        header = Header(rows[: starts[0] + 1])
        channel = _read_evenly_spaced(header, rows[starts[0] + 1 : starts[1] if len(starts) > 1 else None])
    else:
        count = Header(rows).count(rf"{_COUNT}\s*(\S*)")
        header, numbers = split_header(rows, [_COUNT])
        channel = _read_with_times(header, numbers[_NUMERIC_HEADER:], count)
    label = header.require_field(rf"{_CHANNEL}\s*(.*?)(?:\s{{3}}|\(|LOCATION|$)", "its channel").text
    orientation, azimuth = parse_orientation(label)
    if header.has(r"\bDATA: *(?!ACCEL)\w"):  # structures also have sensors of displacement, wind and strain
        orientation, azimuth = "other", None
    return header, replace(channel, label=label or channel.label, orientation=orientation, azimuth=azimuth)


def _read_evenly_spaced(header: Header, rows: list[TextRow]) -> Channel:
    """Read evenly spaced samples, whose count, step and units are in the last line of the header."""
    last_line = Header(header.rows[-1:])
    count = last_line.count(rf"^\s*(\S*)\s*(?:{_CORRECTED}|{_UNCORRECTED})")
    fortran = last_line.field(r"(\(\d[^()]*\))")
    samples = (FixedWidth.from_fortran(fortran) if fortran else FixedWidth.infer(rows)).parse(rows)
    warnings = checks.check_count(len(samples), count)
    if corrected := last_line.has(_CORRECTED):
        step, unit = last_line.step(r"SPACED AT\s*(\S*?)\s*SEC"), last_line.units(r"(?:UNITS:|\bIN )\s*(\S+)")
        peak = header.number(r"PEAK ACCELERATION\s*=\s*(\S+)")
    else:
        step, unit = 1 / last_line.rate(r"POINTS AT\s*(\S*?)\s*PTS/SEC"), last_line.units(r"UNITS OF\s+(\S+)")
        peak = _uncorrected_peak(header, unit)
    warnings += checks.peak_warnings(samples, peak)
    warnings += checks.duration_warnings(samples, step, header.number(r"RECORD LENGTH\s*=\s*(\S+)"))
    return Channel("1", samples, step, unit, corrected=corrected, warnings=warnings)


def _read_with_times(header: Header, rows: list[TextRow], count: HeaderNumber) -> Channel:
    """Read the older volume 1, which has a time before each sample."""
    samples, step = checks.read_time_value_pairs(rows, count)
    unit = header.units(r"UNITS OF UNCOR \w+ ARE SEC AND\s+(\S+)")
    warnings = checks.check_count(len(samples), count) + checks.peak_warnings(samples, _uncorrected_peak(header, unit))
    return Channel("1", samples, step, unit, corrected=False, warnings=warnings)


def _uncorrected_peak(header: Header, unit: str | None) -> HeaderNumber | None:
    """Return the peak that a volume 1 header states in g, converted to `unit`."""
    peak = header.number(r"MAX\s*=\s*(\S+)\s*G\b")
    return peak.scaled(units.conversion_factor("g", unit)) if peak and unit else None
