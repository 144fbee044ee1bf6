"""Reader for PEER AT2: a header that ends with the number of samples and the time step, then several samples a line."""

import re
from dataclasses import replace
from statistics import mode

from quakesweep.arrays import Floats
from quakesweep.io.titles import find_acceleration_unit
from quakesweep.motions.formats.base import Channel, NoAccelerogramError
from quakesweep.motions.formats.fields.checks import check_count
from quakesweep.motions.formats.fields.header import Header, HeaderNumber
from quakesweep.motions.formats.fields.numbers import check_widths, parse_tokens, split_tokens
from quakesweep.motions.formats.fields.orientation import parse_orientation
from quakesweep.motions.formats.fields.provenance import mentions_matched, mentions_synthetic
from quakesweep.motions.formats.fields.rows import TextRow, has_markers, nonblank_rows, strip_footer

NAME = "PEER AT2"

_NPTS_DT = r"\bNPTS\s*(?:=.*|,\s*)DT\b"
_TITLE = r"\bPEER\b|PACIFIC ENGINEERING"
_QUANTITY = r"TIME (?:SERIES|HISTORY) IN UNITS"
_MATCHED_COMPONENT = r"(?<!\bun)(?<!\bnon)-Matched[\s,;]*$"  # REQPY ends the second line with this
_KEYED_PATTERNS = (r"NPTS\s*=\s*(\S*?)\s*,?\s*DT", r"DT\s*=\s*(\S*?)[,;]*(?:\s|SEC|$)")
_POSITIONAL_PATTERNS = (r"^\s*(\S+?),?\s+\S+\s+NPTS", r"(\S+)\s+NPTS")


def recognises(lines: list[str]) -> bool:
    markers = (r"PEER .*RECORD|PEER FORMAT|PACIFIC ENG", _QUANTITY)
    return Header.from_lines(lines).has(_NPTS_DT) or has_markers(lines, markers)


def read(lines: list[str]) -> list[Channel]:
    rows = nonblank_rows(lines)
    size = Header.from_lines(lines).require_field(f"({_NPTS_DT})", "NPTS and DT")
    header = Header([row for row in rows if row.line <= size.line])
    if other := header.field("(VELOCITY|DISPLACEMENT) TIME"):
        message = f"this is a {other.text.lower()} history. Use the acceleration file, the .AT2"
        raise NoAccelerogramError(message, other.line)
    size_line = Header(header.rows[-1:])
    count_pattern, step_pattern = _KEYED_PATTERNS if "=" in size.text else _POSITIONAL_PATTERNS
    count = size_line.count(count_pattern)
    samples = _samples(strip_footer(rows[len(header.rows) :]), count)
    text = "\n".join(row.text for row in header.rows)
    units = header.units(rf"{_QUANTITY} OF\s+(\S+)") or find_acceleration_unit(text)
    # The header ends with three lines: the recording, the units, and NPTS and DT. Those above them are the title.
    title = "\n".join(row.text for row in header.rows[:-3] or header.rows[:1])
    matched = mentions_matched(title) or Header(header.rows[-3:-2]).has(_MATCHED_COMPONENT)
    warnings = check_count(len(samples), count)
    channel = Channel("1", samples, size_line.step(step_pattern), units, warnings=warnings)
    return [_add_metadata(replace(channel, synthetic=mentions_synthetic(title), matched=matched), header.rows)]


def _samples(rows: list[TextRow], count: HeaderNumber) -> Floats:
    """Return the samples, without any zeros that fill the last line beyond the stated count."""
    tokens = split_tokens(rows)
    last = tokens[rows[-1].line] if rows else []
    surplus = sum(map(len, tokens.values())) - round(count.value)
    if 0 < surplus < len(last) and all(re.fullmatch(r"-?[0.]+(E[-+]0+)?", token, re.I) for token in last[-surplus:]):
        del last[-surplus:]  # some files fill their last line with zeros
    samples = parse_tokens(tokens)
    if len(samples) != count.value and (inner := list(tokens.items())[:-1]):
        # A split or missing number is an error, not just a wrong count.
        check_widths(inner, mode(len(row) for _, row in inner))
    return samples


def _add_metadata(channel: Channel, header: list[TextRow]) -> Channel:
    """Return the channel with the orientation, event, station and recording that the header gives.

    The second of the header's four lines is 'event, date, station, component'. Older files lack the first comma.
    Lines are counted from the end, because a file may have more titles above them, or none.
    """
    if len(header) < 3 or not header[-2].search("ACCEL|UNITS"):
        return channel
    line = Header(header[-3:-2]).text(r"^(.*?)(?:\([^()]*\))?[\s,;]*$") or ""
    line = re.sub(_MATCHED_COMPONENT, "", line, flags=re.IGNORECASE)
    recording, _, component = (part.strip() for part in line.rpartition(","))
    if kik_net := re.fullmatch(r"(NS|EW|UD)([12])", component):
        component, recording = kik_net[1], recording + (" borehole" if kik_net[2] == "1" else "")
    # The line may end before the closing parenthesis.
    orientation, azimuth = parse_orientation(component.partition("(")[0])
    channel = replace(channel, orientation=orientation, azimuth=azimuth)
    if not Header(header[-4:-3]).has(_TITLE):
        return channel  # in files from other programs, the second line follows no rule
    if dated := re.fullmatch(r"(.*?\d+/\d+/\d+[^,]*),\s*(.+)", recording):
        channel = replace(channel, event=dated[1], station=dated[2])
    is_named = recording and (dated or orientation != "unknown")
    is_database = header[-4].search("DATA")
    return replace(channel, recording=recording if is_named else None, corrected=True if is_database else None)
