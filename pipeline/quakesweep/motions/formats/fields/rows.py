"""The lines of an agency's file that hold something, and which of them are header, samples and footer."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from quakesweep.motions.formats.base import LayoutError
from quakesweep.motions.formats.fields.times import is_evenly_spaced

_MAX_HEADER_ROWS = 100  # rows, with room for titles above it
_MAX_TEXT_LENGTH = 300  # characters; patterns see no more of a row, so that none can take long
_INVALID_NUMBER = re.compile(r"(?<![a-z])(?:nan|inf(?:inity)?|null|n/a)(?![a-z])|\*{4,}|#\S+[!?]", re.IGNORECASE)
_LETTER = r"[^\W\d_]"
# Words before any digit; a long word; or no digit, and more than what is left of a cut number.
_WORDS = re.compile(rf"\D*?(?:{_LETTER}{{2}}|:|#\s)|.*{_LETTER}{{4}}|(?![-+.,]{{1,2}}$)\D+$")


class TextRow(NamedTuple):
    line: int  # of the file, counting from 1
    text: str

    def search(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.text[:_MAX_TEXT_LENGTH], re.IGNORECASE)

    @property
    def is_text(self) -> bool:
        """A damaged row of samples is not, so that it cannot pass for a header or a footer."""
        return bool(_WORDS.match(_INVALID_NUMBER.sub("0", self.text[:_MAX_TEXT_LENGTH].strip())))


def nonblank_rows(lines: list[str]) -> Iterator[TextRow]:
    return (TextRow(number, line.rstrip()) for number, line in enumerate(lines, 1) if line.strip(" \t\f,;"))


def first_rows(lines: list[str]) -> list[TextRow]:
    return list(islice(nonblank_rows(lines), _MAX_HEADER_ROWS))


def has_markers(rows: list[TextRow], marks: Iterable[str]) -> bool:
    """Any two marks tell a format: a damaged header is still known, and a title that quotes one is not."""
    return sum(any(row.search(mark) for row in rows) for mark in marks) >= 2


def starts_with_times(rows: list[TextRow]) -> bool:
    """Tell whether the lines of numbers start with evenly spaced times.

    Users rewrite a wrapped record as two columns and keep its header. Such a file is a plain table.
    """
    cells = (re.split(r"[\s;]+|,(?=.*\.)", row.text.strip()) for row in rows if not row.is_text)
    firsts = [row[0].replace(",", ".") for row in cells if len(row) > 1]
    times = np.array([first for first in firsts if re.fullmatch(r"\d{0,9}\.?\d+(?:[eE][-+]?\d\d?)?", first)], float)
    return len(times) == len(firsts) > 2 and is_evenly_spaced(times)


def find_row(rows: list[TextRow], pattern: str) -> int | None:
    return next((index for index, row in enumerate(rows) if row.search(pattern)), None)


def find_rows(rows: list[TextRow], pattern: str) -> list[int]:
    """Of a pattern with letters. Plain numbers are passed over, for speed."""
    return [index for index, row in enumerate(rows) if row.text.strip(" -+.,0123456789E") and row.search(pattern)]


def strip_footer(rows: list[TextRow]) -> list[TextRow]:
    end = len(rows)
    while end and rows[end - 1].is_text:
        end -= 1
    return rows[:end]


def split_header(rows: list[TextRow], marks: Iterable[str]) -> tuple[list[TextRow], list[TextRow]]:
    """The samples start where the text ends. Titles above the first mark may hold anything."""
    start = find_row(rows, "|".join(marks)) or 0
    while start < len(rows) and rows[start].is_text:
        start += 1
    if start == len(rows):
        raise LayoutError("the header is followed by no samples", rows[-1].line)
    return rows[:start], strip_footer(rows[start:])


def split_sections(rows: list[TextRow], end_mark: str, marks: Iterable[str]) -> list[list[TextRow]]:
    """The rows of each channel, in a format that closes each with a line of its own."""
    ends = [-1, *find_rows(rows, end_mark), len(rows)]
    *found, rest = (rows[end + 1 : next_end] for end, next_end in pairwise(ends))
    if not any(found) or strip_footer(rest) or find_row(rest, "|".join(marks)) is not None:
        raise LayoutError("the last channel has no end-of-data line", rows[-1].line)
    return [section for section in found if section]
