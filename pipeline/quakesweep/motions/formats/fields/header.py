"""Extraction of values from a record's text header by regular expressions."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple, Self

from quakesweep.motions.formats.base import LayoutError, NoAccelerogramError
from quakesweep.motions.formats.fields.rows import TextRow, find_row, first_rows, strip_footer

UNSET_DATE = (1970, 1)  # the year and the day that ObsPy writes for a trace that was given no start time

_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?")
_LENGTH_PER_SECOND_SQUARED = re.compile(r"([cmn]?m|in|ft)s?/s(?:e[cg])?(?:\^?2|\*\*2|²|/s(?:e[cg])?)")
_NAMED_UNITS = {"g": "g", "g/10": "g/10", "gal": "cm/s2", "gals": "cm/s2"}
_VALID_RANGE = (1e-12, 1e12)  # for a count, a step or a scale; outside it, arithmetic may overflow


class HeaderNumber(NamedTuple):
    """A number that a header states, with its line in the file."""

    value: float
    line: int
    precision: float = 0.0  # one unit of its last printed digit

    def scaled(self, factor: float) -> "HeaderNumber":
        return HeaderNumber(factor * self.value, self.line, factor * self.precision)


class Header:
    """The rows of a header, which are searched by regular expressions that ignore case.

    The value is the pattern's first group, in the first row that matches. `what` describes the value in an error.
    """

    def __init__(self, rows: list[TextRow]) -> None:
        self.rows = rows

    @classmethod
    def from_lines(cls, lines: list[str]) -> Self:
        """Take the first rows of a file as its header, for use before the end of the header is known."""
        return cls(first_rows(lines))

    def has(self, pattern: str) -> bool:
        return any(row.search(pattern) for row in self.rows)

    def field(self, pattern: str) -> TextRow | None:
        """Return the matched text, with single spaces, and its line. Return None if no row matches."""
        for row in self.rows:
            if match := row.search(pattern):
                return TextRow(row.line, " ".join(match[1].split()))
        return None

    def require_field(self, pattern: str, what: str) -> TextRow:
        """Return the matched text and its line, or raise LayoutError if no row matches."""
        if field := self.field(pattern):
            return field
        raise LayoutError(f"the header that starts here does not state {what}", self.rows[0].line)

    def text(self, pattern: str) -> str | None:
        """Return the matched text, or None if it is missing or empty."""
        field = self.field(pattern)
        return field.text if field and field.text else None

    def number(self, pattern: str) -> HeaderNumber | None:
        """Return the matched number, or None if it is missing or is not a number."""
        field = self.field(pattern)
        return parse_number(field) if field else None

    def require_positive(self, pattern: str, what: str) -> HeaderNumber:
        """Return the matched number, or raise LayoutError unless it is positive and of a plausible size."""
        field = self.require_field(pattern, what)
        number = parse_number(field)
        if not number or not _VALID_RANGE[0] < number.value < _VALID_RANGE[1]:
            raise LayoutError(f"'{field.text[:30]}' cannot be {what}", field.line)
        return number

    def count(self, pattern: str) -> HeaderNumber:
        """Return the number of samples, which the header must state."""
        return self.require_positive(pattern, "the number of samples")

    def step(self, pattern: str) -> float:
        """Return the time step, which the header must state."""
        return self.require_positive(pattern, "the time step").value

    def rate(self, pattern: str) -> float:
        """Return the sampling rate, which the header must state."""
        return self.require_positive(pattern, "the sampling rate").value

    def units(self, pattern: str) -> str | None:
        """Return the stated unit, or None. Raise NoAccelerogramError if it is not a unit of acceleration."""
        field = self.field(pattern)
        if not field or not field.text:
            return None
        if unit := acceleration_unit(field.text):
            return unit
        message = f"'{field.text[:30]}' is not a unit of acceleration. Use the acceleration file, in physical units"
        raise NoAccelerogramError(message, field.line)


def split_header(rows: list[TextRow], markers: Iterable[str]) -> tuple[Header, list[TextRow]]:
    """Return the header and the rows of numbers below it, without any footer.

    The search starts at the first row that matches one of the patterns in `markers`. The header includes all the rows
    above it, even rows of numbers, and ends just before the next row of numbers.
    """
    data_start = find_row(rows, "|".join(markers)) or 0
    while data_start < len(rows) and rows[data_start].is_text:
        data_start += 1
    if data_start == len(rows):
        raise LayoutError("the header is followed by no samples", rows[-1].line)
    return Header(rows[:data_start]), strip_footer(rows[data_start:])


def parse_number(field: TextRow) -> HeaderNumber | None:
    """Return the number in a field, which may have a decimal comma, or None if it is not a finite number."""
    text = field.text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        return None
    return HeaderNumber(float(text), field.line, 10.0 ** int(Decimal(text).as_tuple().exponent))


def acceleration_unit(written: str) -> str | None:
    """Return the standard spelling of an acceleration unit, such as 'cm/s2' for 'gal', or None for any other text."""
    text = written.lower().replace(" ", "").strip("().,;")
    match = _LENGTH_PER_SECOND_SQUARED.fullmatch(text)
    return f"{match[1]}/s2" if match else _NAMED_UNITS.get(text)


def recording_name(station: str | None, time: str | None, *details: str | None) -> str | None:
    """Return a name for a recording, made of its station, any `details` such as a sensor's code, and its time.

    Return None if the station or the time is missing, because the name might then not be unique.
    """
    return " ".join(filter(None, (station, *details, time))) if station and time else None
