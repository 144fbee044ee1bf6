"""The values that a header states. A pattern's first group is the value."""

import math
import re
from decimal import Decimal
from typing import NamedTuple

from quakesweep.motions.formats.base import LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields.rows import TextRow

UNSET_DATE = (1970, 1)  # the year and the day that ObsPy writes for a trace that was given no start time

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?")
_LENGTH_PER_SECOND_SQUARED = re.compile(r"([cmn]?m|in|ft)s?/s(?:e[cg])?(?:\^?2|\*\*2|²|/s(?:e[cg])?)")
_NAMED_UNITS = {"g": "g", "g/10": "g/10", "gal": "cm/s2", "gals": "cm/s2"}
_VALID_RANGE = (1e-12, 1e12)  # of a count, a step or a scale; beyond them, arithmetic may overflow


class HeaderNumber(NamedTuple):
    value: float
    line: int
    precision: float = 0.0  # one unit of its last printed digit

    def scaled(self, factor: float) -> "HeaderNumber":
        return HeaderNumber(factor * self.value, self.line, factor * self.precision)


class Header:
    def __init__(self, rows: list[TextRow]) -> None:
        self.rows = rows

    def has(self, pattern: str) -> bool:
        return any(row.search(pattern) for row in self.rows)

    def field(self, pattern: str) -> TextRow | None:
        for row in self.rows:
            if match := row.search(pattern):
                return TextRow(row.line, " ".join(match[1].split()))
        return None

    def require_field(self, pattern: str, what: str) -> TextRow:
        if field := self.field(pattern):
            return field
        message = f"the header that starts here does not state {what}"
        raise LayoutError(message, self.rows[0].line)

    def text(self, pattern: str) -> str | None:
        field = self.field(pattern)
        return field.text if field and field.text else None

    def number(self, pattern: str) -> HeaderNumber | None:
        field = self.field(pattern)
        return parse_number(field) if field else None

    def require_positive(self, pattern: str, what: str) -> HeaderNumber:
        field = self.require_field(pattern, what)
        figure = parse_number(field)
        if not figure or not _VALID_RANGE[0] < figure.value < _VALID_RANGE[1]:
            raise LayoutError(f"'{field.text[:30]}' cannot be {what}", field.line)
        return figure

    def count(self, pattern: str) -> HeaderNumber:
        return self.require_positive(pattern, "the number of samples")

    def step(self, pattern: str) -> float:
        return self.require_positive(pattern, "the time step").value

    def rate(self, pattern: str) -> float:
        return self.require_positive(pattern, "the sampling rate").value

    def units(self, pattern: str) -> str | None:
        """A unit that is stated must be one of acceleration."""
        field = self.field(pattern)
        if not field or not field.text:
            return None
        if unit := acceleration_unit(field.text):
            return unit
        message = f"'{field.text[:30]}' is no unit of acceleration. Use the acceleration file, in physical units"
        raise NoAccelerogramError(message, field.line)


def parse_number(field: TextRow) -> HeaderNumber | None:
    text = field.text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        return None
    return HeaderNumber(float(text), field.line, 10.0 ** int(Decimal(text).as_tuple().exponent))


def acceleration_unit(written: str) -> str | None:
    text = written.lower().replace(" ", "").strip("().,;")
    match = _LENGTH_PER_SECOND_SQUARED.fullmatch(text)
    return f"{match[1]}/s2" if match else _NAMED_UNITS.get(text)


def recording_name(station: str | None, time: str | None, *details: str | None) -> str | None:
    """Of a recording. Without both a station and a time, two recordings might get the same."""
    return " ".join(filter(None, (station, *details, time))) if station and time else None
