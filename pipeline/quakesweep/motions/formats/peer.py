"""PEER AT2: a header that ends with the count and the step, then the samples, several to a line."""

import re
from dataclasses import replace
from statistics import mode

from quakesweep.arrays import Floats
from quakesweep.io.titles import stated_units
from quakesweep.motions.formats.base import Channel, NoAccelerogramError
from quakesweep.motions.formats.fields.checks import miscount
from quakesweep.motions.formats.fields.header import Figure, Header
from quakesweep.motions.formats.fields.numbers import check_widths, values_of, words_of
from quakesweep.motions.formats.fields.orientation import orientation
from quakesweep.motions.formats.fields.provenance import says_matched, says_synthetic
from quakesweep.motions.formats.fields.rows import Row, bears, head, position, rows_of, without_footer

NAME = "PEER AT2"

_SIZE = r"\bNPTS\s*(?:=.*|,\s*)DT\b"
_TITLE = r"\bPEER\b|PACIFIC ENGINEERING"
_QUANTITY = r"TIME (?:SERIES|HISTORY) IN UNITS"
_MATCHED_COMPONENT = r"(?<!\bun)(?<!\bnon)-Matched[\s,;]*$"  # as REQPY ends the second line
_NAMED = (r"NPTS\s*=\s*(\S*?)\s*,?\s*DT", r"DT\s*=\s*(\S*?)[,;]*(?:\s|SEC|$)")
_BARE = (r"^\s*(\S+?),?\s+\S+\s+NPTS", r"(\S+)\s+NPTS")


def recognises(lines: list[str]) -> bool:
    rows = head(lines)
    return position(rows, _SIZE) is not None or bears(rows, (r"PEER .*RECORD|PEER FORMAT|PACIFIC ENG", _QUANTITY))


def read(lines: list[str]) -> list[Channel]:
    rows = list(rows_of(lines))
    size = Header(head(lines)).needed(f"({_SIZE})", "NPTS and DT")
    header = Header([row for row in rows if row.line <= size.line])
    if other := header.field("(VELOCITY|DISPLACEMENT) TIME"):
        raise NoAccelerogramError(
            f"this is a {other.text.lower()} history. Use the acceleration file, the .AT2", other.line
        )
    size_line = Header(header.rows[-1:])
    count_pattern, step_pattern = _NAMED if "=" in size.text else _BARE
    count = size_line.count(count_pattern)
    samples = _samples(without_footer(rows[len(header.rows) :]), count)
    units = header.units(rf"{_QUANTITY} OF\s+(\S+)") or stated_units("\n".join(row.text for row in header.rows))
    title = "\n".join(row.text for row in header.rows[:-3] or header.rows[:1])
    matched = says_matched(title) or Header(header.rows[-3:-2]).has(_MATCHED_COMPONENT)
    cautions = miscount(len(samples), count)
    channel = Channel("1", samples, size_line.step(step_pattern), units, cautions=cautions)
    return [_described(replace(channel, synthetic=says_synthetic(title), matched=matched), header.rows)]


def _samples(rows: list[Row], count: Figure) -> Floats:
    words = words_of(rows)
    last = words[rows[-1].line] if rows else []
    surplus = sum(map(len, words.values())) - round(count.value)
    if 0 < surplus < len(last) and all(re.fullmatch(r"-?[0.]+(E[-+]0+)?", word, re.I) for word in last[-surplus:]):
        del last[-surplus:]  # some files fill their last line with zeros
    samples = values_of(words)
    if len(samples) != count.value and (inner := list(words.items())[:-1]):
        check_widths(inner, mode(len(row) for _, row in inner))  # a split or lost number is no mere miscount
    return samples


def _described(channel: Channel, header: list[Row]) -> Channel:
    """The second of the four lines is 'event, date, station, component'; older files lack the first comma."""
    if len(header) < 3 or not header[-2].search("ACCEL|UNITS"):
        return channel
    line = Header(header[-3:-2]).text(r"^(.*?)(?:\([^()]*\))?[\s,;]*$") or ""
    line = re.sub(_MATCHED_COMPONENT, "", line, flags=re.IGNORECASE)
    recording, _, component = (part.strip() for part in line.rpartition(","))
    if kik_net := re.fullmatch(r"(NS|EW|UD)([12])", component):
        component, recording = kik_net[1], recording + (" borehole" if kik_net[2] == "1" else "")
    role, azimuth = orientation(component.partition("(")[0])  # the remark may be cut off by the line's end
    channel = replace(channel, role=role, azimuth=azimuth)
    if not Header(header[-4:-3]).has(_TITLE):
        return channel  # other writers' second lines follow no rule
    if dated := re.fullmatch(r"(.*?\d+/\d+/\d+[^,]*),\s*(.+)", recording):
        channel = replace(channel, event=dated[1], station=dated[2])
    named = recording and (dated or role != "unknown")
    is_database = header[-4].search("DATA")
    return replace(channel, recording=recording if named else None, corrected=True if is_database else None)
