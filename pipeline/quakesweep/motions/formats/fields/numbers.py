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
from quakesweep.motions.formats.fields.rows import Row

_FOREIGN = re.compile(r"[^-+.0-9eE ]")
RUN_TOGETHER = re.compile(r"-(?<=\d-)(?=\d*\.)")  # a full field leaves no space before a minus
_FORTRAN = re.compile(
    r"\(\s*(?:\dP,?)?([1-9]\d?)?\(?(?:\dP,?)?([IFEGD])S?([1-9]\d?)(?:[.,]\d+)?\)?\s*\)", re.IGNORECASE
)
_FEW = 20  # numbers, too few to tell a pattern from chance
_LEAP = 10  # times the samples before it; a number that loses its exponent grows far more


class Layout(NamedTuple):
    """Fields of one width, which may run together."""

    per_row: int
    width: int
    whole: bool = False  # its numbers have no decimal point

    @classmethod
    def stated(cls, fortran: Row) -> Self:
        if not (match := _FORTRAN.fullmatch(fortran.text)):
            raise LayoutError(f"'{fortran.text[:30]}' is no format like (8F10.5)", fortran.line)
        return cls(int(match[1] or 1), int(match[3]), match[2].upper() == "I")

    @classmethod
    def shown(cls, rows: list[Row]) -> Self:
        """Where the file states none: each field has one decimal mark. Most rows decide, as one may be damaged."""
        shapes = Counter((len(row.text), row.text.count(".") + row.text.count(",")) for row in rows[:_FEW])
        length, marks = max(shapes, key=shapes.__getitem__, default=(1, 1))
        return cls(max(marks, 1), length // max(marks, 1))

    def cut(self, rows: list[Row]) -> Floats:
        full = self.per_row * self.width
        for row in rows:
            if len(row.text) != full and (row is not rows[-1] or len(row.text) > full or len(row.text) % self.width):
                raise LayoutError(
                    f"the line does not have {self.per_row} fields of {self.width} characters",
                    row.line,
                )
        text = "".join(row.text for row in rows).replace(",", ".")
        if not _FOREIGN.search(text) and text.count(".") == (0 if self.whole else len(text) // self.width):
            values = _in_bulk(np.frombuffer(text.encode(), f"S{self.width}"))
            if values is not None:
                return values
        return np.array([value for row in rows for value in self._one_by_one(row)])

    def _one_by_one(self, row: Row) -> Iterator[float]:
        for start in range(0, len(row.text), self.width):
            word = row.text[start : start + self.width].replace(",", ".").strip()
            yield to_float(word, row.line)
            if ("." in word) == self.whole:  # Fortran would supply a missing point, at a place we cannot be sure of
                raise LayoutError(f"'{word}' is not written like the other numbers", row.line)


def words_of(rows: list[Row]) -> dict[int, list[str]]:
    """By line, for formats whose numbers are set apart. Commas are decimal marks where there are no points."""
    text = "\n".join(row.text for row in rows).replace(";", " ")
    text = RUN_TOGETHER.sub(" -", text if "." in text else text.replace(",", "."))
    return {row.line: line.split() for row, line in zip(rows, text.split("\n"), strict=False)}


def values_of(words: dict[int, list[str]]) -> Floats:
    every = [word for row in words.values() for word in row]
    values = None if _FOREIGN.search("".join(every)) else _in_bulk(every)
    if values is None:
        values = np.array([to_float(word, line) for line, row in words.items() for word in row])
    if _ends_cut_short(every[-10 * _FEW :], values):
        raise LayoutError(f"the last number, {every[-1][:30]}, is cut short", max(words))
    return values


def table_of(rows: list[Row], columns: int) -> Floats:
    words = words_of(rows)
    check_widths(words.items(), columns)
    return values_of(words).reshape(-1, columns)


def series_of(rows: list[Row]) -> Floats:
    """Return the samples of one series that is wrapped along the lines. Only the last line may be shorter."""
    words = words_of(rows)
    *inner, last = words.items()
    width = mode(len(row) for _, row in inner or [last])
    check_widths([*inner, last] if len(last[1]) > width else inner, width)
    return values_of(words)


def check_widths(words: Iterable[tuple[int, list[str]]], width: int) -> None:
    for line, row in words:
        if len(row) != width:
            raise LayoutError(f"the line has {len(row)} values instead of {width}", line)


def _in_bulk(words: ArrayLike) -> Floats | None:
    with suppress(ValueError), np.errstate(over="ignore"):
        values = np.array(words, dtype=float)
        if np.isfinite(values).all():
            return values
    return None


def _ends_cut_short(words: list[str], values: Floats) -> bool:
    """Such a file has the right count, and a last sample that may be wrong by powers of ten."""
    if len(words) < 2 or (len(words) < _FEW and "e" not in words[0].lower()):
        return False
    *tails, last = (len(word.partition(".")[2]) for word in words)
    if min(tails) == max(tails) > 0:
        return last < tails[0]
    has_exponent = re.search(r"[eE][-+]?\d\d", words[-1])
    return not has_exponent and bool(abs(values[-1]) / _LEAP > np.abs(values[-_FEW:-1]).max() > 0)
