"""Rows of samples turned into numbers: in bulk, and one by one only to find the line of a mistake."""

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
_FORTRAN = re.compile(
    r"\(\s*(?:\dP,?)?([1-9]\d?)?\(?(?:\dP,?)?([IFEGD])S?([1-9]\d?)(?:[.,]\d+)?\)?\s*\)", re.IGNORECASE
)
_PATTERN_LENGTH = 20  # numbers, too few to tell a pattern from chance
_OUTLIER_RATIO = 10  # times the samples before it; a number that loses its exponent grows far more


class FixedWidth(NamedTuple):
    """Fields of one width, which may run together."""

    per_row: int
    width: int
    is_integer: bool = False  # its numbers have no decimal point

    @classmethod
    def from_fortran(cls, fortran: TextRow) -> Self:
        if not (match := _FORTRAN.fullmatch(fortran.text)):
            raise LayoutError(f"'{fortran.text[:30]}' is no format like (8F10.5)", fortran.line)
        return cls(int(match[1] or 1), int(match[3]), match[2].upper() == "I")

    @classmethod
    def infer(cls, rows: list[TextRow]) -> Self:
        """Where the file states none: each field has one decimal mark. Most rows decide, as one may be damaged."""
        shapes = Counter((len(row.text), row.text.count(".") + row.text.count(",")) for row in rows[:_PATTERN_LENGTH])
        length, marks = max(shapes, key=shapes.__getitem__, default=(1, 1))
        return cls(max(marks, 1), length // max(marks, 1))

    def parse(self, rows: list[TextRow]) -> Floats:
        full = self.per_row * self.width
        for row in rows:
            if len(row.text) != full and (row is not rows[-1] or len(row.text) > full or len(row.text) % self.width):
                raise LayoutError(
                    f"the line does not have {self.per_row} fields of {self.width} characters",
                    row.line,
                )
        text = "".join(row.text for row in rows).replace(",", ".")
        if not _NON_NUMERIC.search(text) and text.count(".") == (0 if self.is_integer else len(text) // self.width):
            values = _parse_bulk(np.frombuffer(text.encode(), f"S{self.width}"))
            if values is not None:
                return values
        return np.array([value for row in rows for value in self._parse_row(row)])

    def _parse_row(self, row: TextRow) -> Iterator[float]:
        for start in range(0, len(row.text), self.width):
            word = row.text[start : start + self.width].replace(",", ".").strip()
            yield to_float(word, row.line)
            if (
                "." in word
            ) == self.is_integer:  # Fortran would supply a missing point, at a place we cannot be sure of
                raise LayoutError(f"'{word}' is not written like the other numbers", row.line)


def split_tokens(rows: list[TextRow]) -> dict[int, list[str]]:
    """By line, for formats whose numbers are set apart. Commas are decimal marks where there are no points."""
    text = "\n".join(row.text for row in rows).replace(";", " ")
    text = UNSPACED_MINUS.sub(" -", text if "." in text else text.replace(",", "."))
    return {row.line: line.split() for row, line in zip(rows, text.split("\n"), strict=False)}


def parse_tokens(words: dict[int, list[str]]) -> Floats:
    every = [word for row in words.values() for word in row]
    values = None if _NON_NUMERIC.search("".join(every)) else _parse_bulk(every)
    if values is None:
        values = np.array([to_float(word, line) for line, row in words.items() for word in row])
    if _last_is_truncated(every[-10 * _PATTERN_LENGTH :], values):
        raise LayoutError(f"the last number, {every[-1][:30]}, is cut short", max(words))
    return values


def parse_table(rows: list[TextRow], columns: int) -> Floats:
    words = split_tokens(rows)
    check_widths(words.items(), columns)
    return parse_tokens(words).reshape(-1, columns)


def parse_series(rows: list[TextRow]) -> Floats:
    """Return the samples of one series that is wrapped along the lines. Only the last line may be shorter."""
    words = split_tokens(rows)
    *inner, last = words.items()
    width = mode(len(row) for _, row in inner or [last])
    check_widths([*inner, last] if len(last[1]) > width else inner, width)
    return parse_tokens(words)


def check_widths(words: Iterable[tuple[int, list[str]]], width: int) -> None:
    for line, row in words:
        if len(row) != width:
            raise LayoutError(f"the line has {len(row)} values instead of {width}", line)


def _parse_bulk(words: ArrayLike) -> Floats | None:
    with suppress(ValueError), np.errstate(over="ignore"):
        values = np.array(words, dtype=float)
        if np.isfinite(values).all():
            return values
    return None


def _last_is_truncated(words: list[str], values: Floats) -> bool:
    """Such a file has the right count, and a last sample that may be wrong by powers of ten."""
    if len(words) < 2 or (len(words) < _PATTERN_LENGTH and "e" not in words[0].lower()):
        return False
    *tails, last = (len(word.partition(".")[2]) for word in words)
    if min(tails) == max(tails) > 0:
        return last < tails[0]
    has_exponent = re.search(r"[eE][-+]?\d\d", words[-1])
    return not has_exponent and bool(abs(values[-1]) / _OUTLIER_RATIO > np.abs(values[-_PATTERN_LENGTH:-1]).max() > 0)
