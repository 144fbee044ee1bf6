"""Conversion of rows of samples to numbers.

They are converted all at once for speed. If that fails they are converted one by one, to find the line of the error.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from statistics import mode
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from quakesweep.arrays import Floats
from quakesweep.motions.formats.base import LayoutError, to_float
from quakesweep.motions.formats.fields.rows import TextRow

_NON_NUMERIC = re.compile(r"[^-+.0-9eE ]")
UNSPACED_MINUS = re.compile(r"-(?<=\d-)(?=\d*\.)")  # a full field leaves no space before a minus
_FORTRAN = re.compile(r"\(\s*(?:\dP,?)?([1-9]\d?)?\(?(?:\dP,?)?([IFEGD])S?([1-9]\d?)(?:[.,]\d+)?\)?\s*\)", re.I)
_PATTERN_LENGTH = 20  # with fewer numbers than this, a pattern cannot be told from chance
_OUTLIER_RATIO = 10  # the limit on the last sample divided by those before it; a lost exponent gives far more


class FixedWidth(NamedTuple):
    """A layout of `per_row` fields in each line, each `width` characters wide. The numbers may touch."""

    per_row: int
    width: int
    is_integer: bool = False  # whether the numbers have no decimal point

    @classmethod
    def from_fortran(cls, fortran: TextRow) -> Self:
        """Return the layout that a Fortran format such as (8F10.5) describes."""
        if not (match := _FORTRAN.fullmatch(fortran.text)):
            raise LayoutError(f"'{fortran.text[:30]}' is not a Fortran format like (8F10.5)", fortran.line)
        return cls(int(match[1] or 1), int(match[3]), match[2].upper() == "I")

    @classmethod
    def infer(cls, rows: list[TextRow]) -> Self:
        """Infer the layout for a file that does not state it, assuming that each field has one decimal mark.

        The most common layout among the first rows is taken, because one row may be damaged.
        """
        shapes = Counter((len(row.text), row.text.count(".") + row.text.count(",")) for row in rows[:_PATTERN_LENGTH])
        length, marks = max(shapes, key=shapes.__getitem__, default=(1, 1))
        return cls(max(marks, 1), length // max(marks, 1))

    def parse(self, rows: list[TextRow]) -> Floats:
        """Return the numbers of the rows as one series. Only the last row may have fewer fields."""
        full = self.per_row * self.width
        for row in rows:
            if len(row.text) != full and (row is not rows[-1] or len(row.text) > full or len(row.text) % self.width):
                raise LayoutError(f"the line does not have {self.per_row} fields of {self.width} characters", row.line)
        text = "".join(row.text for row in rows).replace(",", ".")
        if not _NON_NUMERIC.search(text) and text.count(".") == (0 if self.is_integer else len(text) // self.width):
            values = _parse_bulk(np.frombuffer(text.encode(), f"S{self.width}"))
            if values is not None:
                return values
        return np.array([value for row in rows for value in self._parse_row(row)])

    def _parse_row(self, row: TextRow) -> Iterator[float]:
        """Yield the numbers of one row, and raise LayoutError at the first one that is not valid."""
        for start in range(0, len(row.text), self.width):
            token = row.text[start : start + self.width].replace(",", ".").strip()
            yield to_float(token, row.line)
            # Fortran would supply a missing decimal point, at a position that we cannot be sure of.
            if ("." in token) == self.is_integer:
                raise LayoutError(f"'{token}' is not written like the other numbers", row.line)


def split_tokens(rows: list[TextRow]) -> dict[int, list[str]]:
    """Return the tokens of each row by line number, for formats whose numbers are separated.

    Commas are taken as decimal marks if the rows have no decimal points.
    """
    text = "\n".join(row.text for row in rows).replace(";", " ")
    text = UNSPACED_MINUS.sub(" -", text if "." in text else text.replace(",", "."))
    return {row.line: line.split() for row, line in zip(rows, text.split("\n"), strict=False)}


def parse_tokens(tokens: dict[int, list[str]]) -> Floats:
    """Return the tokens as one series. Raise LayoutError if one is not a number, or if the last is truncated."""
    flat = [token for row in tokens.values() for token in row]
    values = None if _NON_NUMERIC.search("".join(flat)) else _parse_bulk(flat)
    if values is None:
        values = np.array([to_float(token, line) for line, row in tokens.items() for token in row])
    if _last_is_truncated(flat[-10 * _PATTERN_LENGTH :], values):
        raise LayoutError(f"the last number, {flat[-1][:30]}, is cut short", max(tokens))
    return values


def parse_table(rows: list[TextRow], columns: int) -> Floats:
    """Return the numbers with shape (rows, columns). Raise LayoutError if a row has another number of values."""
    tokens = split_tokens(rows)
    check_widths(tokens.items(), columns)
    return parse_tokens(tokens).reshape(-1, columns)


def parse_series(rows: list[TextRow]) -> Floats:
    """Return the samples of one series that is wrapped along the lines. Only the last line may be shorter."""
    tokens = split_tokens(rows)
    *inner, last = tokens.items()
    width = mode(len(row) for _, row in inner or [last])
    check_widths([*inner, last] if len(last[1]) > width else inner, width)
    return parse_tokens(tokens)


def check_widths(tokens: Iterable[tuple[int, list[str]]], width: int) -> None:
    """Raise LayoutError at the first line that does not have `width` tokens."""
    for line, row in tokens:
        if len(row) != width:
            raise LayoutError(f"the line has {len(row)} values instead of {width}", line)


def _parse_bulk(tokens: ArrayLike) -> Floats | None:
    """Convert all the tokens at once, or return None if any is not a finite number."""
    with suppress(ValueError), np.errstate(over="ignore"):
        values = np.array(tokens, dtype=float)
        if np.isfinite(values).all():
            return values
    return None


def _last_is_truncated(tokens: list[str], values: Floats) -> bool:
    """Return whether the file seems to end in the middle of its last number.

    Such a file has the right number of samples, but the last one may be wrong by powers of ten. `tokens` are the last
    numbers as they are written, and `values` is the whole series.
    """
    if len(tokens) < 2 or (len(tokens) < _PATTERN_LENGTH and "e" not in tokens[0].lower()):
        return False
    # Count the characters after each decimal point.
    *tails, last = (len(token.partition(".")[2]) for token in tokens)
    if min(tails) == max(tails) > 0:
        return last < tails[0]
    has_exponent = re.search(r"[eE][-+]?\d\d", tokens[-1])
    return not has_exponent and bool(abs(values[-1]) / _OUTLIER_RATIO > np.abs(values[-_PATTERN_LENGTH:-1]).max() > 0)
