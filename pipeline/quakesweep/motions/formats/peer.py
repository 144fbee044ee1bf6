"""PEER AT2: a header that ends with the count and the step, then the samples, several to a line."""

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
from quakesweep.motions.formats.fields.rows import (
    TextRow,
    find_row,
    first_rows,
    has_markers,
    nonblank_rows,
    strip_footer,
)

NAME = "PEER AT2"

_NPTS_DT = r"\bNPTS\s*(?:=.*|,\s*)DT\b"
_TITLE = r"\bPEER\b|PACIFIC ENGINEERING"
_QUANTITY = r"TIME (?:SERIES|HISTORY) IN UNITS"
_MATCHED_COMPONENT = r"(?<!\bun)(?<!\bnon)-Matched[\s,;]*$"  # as REQPY ends the second line
_KEYED_PATTERNS = (r"NPTS\s*=\s*(\S*?)\s*,?\s*DT", r"DT\s*=\s*(\S*?)[,;]*(?:\s|SEC|$)")
_POSITIONAL_PATTERNS = (r"^\s*(\S+?),?\s+\S+\s+NPTS", r"(\S+)\s+NPTS")


def recognises(lines: list[str]) -> bool:
    rows = first_rows(lines)
    return find_row(rows, _NPTS_DT) is not None or has_markers(
        rows, (r"PEER .*RECORD|PEER FORMAT|PACIFIC ENG", _QUANTITY)
    )


def read(lines: list[str]) -> list[Channel]:
    rows = list(nonblank_rows(lines))
    size = Header(first_rows(lines)).require_field(f"({_NPTS_DT})", "NPTS and DT")
    header = Header([row for row in rows if row.line <= size.line])
    if other := header.field("(VELOCITY|DISPLACEMENT) TIME"):
        raise NoAccelerogramError(
            f"this is a {other.text.lower()} history. Use the acceleration file, the .AT2", other.line
        )
    size_line = Header(header.rows[-1:])
    count_pattern, step_pattern = _KEYED_PATTERNS if "=" in size.text else _POSITIONAL_PATTERNS
    count = size_line.count(count_pattern)
    samples = _samples(strip_footer(rows[len(header.rows) :]), count)
    units = header.units(rf"{_QUANTITY} OF\s+(\S+)") or find_acceleration_unit(
        "\n".join(row.text for row in header.rows)
    )
    title = "\n".join(row.text for row in header.rows[:-3] or header.rows[:1])
    matched = mentions_matched(title) or Header(header.rows[-3:-2]).has(_MATCHED_COMPONENT)
    warnings = check_count(len(samples), count)
    channel = Channel("1", samples, size_line.step(step_pattern), units, warnings=warnings)
    return [_add_metadata(replace(channel, synthetic=mentions_synthetic(title), matched=matched), header.rows)]


def _samples(rows: list[TextRow], count: HeaderNumber) -> Floats:
    words = split_tokens(rows)
    last = words[rows[-1].line] if rows else []
    surplus = sum(map(len, words.values())) - round(count.value)
    if 0 < surplus < len(last) and all(re.fullmatch(r"-?[0.]+(E[-+]0+)?", word, re.I) for word in last[-surplus:]):
        del last[-surplus:]  # some files fill their last line with zeros
    samples = parse_tokens(words)
    if len(samples) != count.value and (inner := list(words.items())[:-1]):
        check_widths(inner, mode(len(row) for _, row in inner))  # a split or lost number is no mere miscount
    return samples


def _add_metadata(channel: Channel, header: list[TextRow]) -> Channel:
    """The second of the four lines is 'event, date, station, component'; older files lack the first comma."""
    if len(header) < 3 or not header[-2].search("ACCEL|UNITS"):
        return channel
    line = Header(header[-3:-2]).text(r"^(.*?)(?:\([^()]*\))?[\s,;]*$") or ""
    line = re.sub(_MATCHED_COMPONENT, "", line, flags=re.IGNORECASE)
    recording, _, component = (part.strip() for part in line.rpartition(","))
    if kik_net := re.fullmatch(r"(NS|EW|UD)([12])", component):
        component, recording = kik_net[1], recording + (" borehole" if kik_net[2] == "1" else "")
    role, azimuth = parse_orientation(component.partition("(")[0])  # the remark may be cut off by the line's end
    channel = replace(channel, orientation=role, azimuth=azimuth)
    if not Header(header[-4:-3]).has(_TITLE):
        return channel  # other writers' second lines follow no rule
    if dated := re.fullmatch(r"(.*?\d+/\d+/\d+[^,]*),\s*(.+)", recording):
        channel = replace(channel, event=dated[1], station=dated[2])
    named = recording and (dated or role != "unknown")
    is_database = header[-4].search("DATA")
    return replace(channel, recording=recording if named else None, corrected=True if is_database else None)
