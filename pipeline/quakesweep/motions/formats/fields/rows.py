"""The non-blank lines of an agency's file, and functions that search and divide them."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from quakesweep.motions.formats.base import LayoutError
from quakesweep.motions.formats.fields.times import is_evenly_spaced

_MAX_HEADER_ROWS = 100  # leaves room for titles above the header
_MAX_TEXT_LENGTH = 300  # characters of a row that are searched, so that no search can take long
_INVALID_NUMBER = re.compile(r"(?<![a-z])(?:nan|inf(?:inity)?|null|n/a)(?![a-z])|\*{4,}|#\S+[!?]", re.IGNORECASE)
_LETTER = r"[^\W\d_]"
# A row is text if it has words before any digit, or a long word, or no digit and more than the start of a number.
_WORDS = re.compile(rf"\D*?(?:{_LETTER}{{2}}|:|#\s)|.*{_LETTER}{{4}}|(?![-+.,]{{1,2}}$)\D+$")


class TextRow(NamedTuple):
    """A line of a file, or a part of one, with its line number."""

    line: int  # the line number in the file, counting from 1
    text: str

    def search(self, pattern: str) -> re.Match[str] | None:
        return re.search(pattern, self.text[:_MAX_TEXT_LENGTH], re.IGNORECASE)

    @property
    def is_text(self) -> bool:
        """Whether the row is text and not numbers.

        A row of samples with an invalid value such as NaN counts as numbers, so it is not taken for a header or footer.
        """
        return bool(_WORDS.match(_INVALID_NUMBER.sub("0", self.text[:_MAX_TEXT_LENGTH].strip())))


def _iterate_rows(lines: list[str]) -> Iterator[TextRow]:
    return (TextRow(number, line.rstrip()) for number, line in enumerate(lines, 1) if line.strip(" \t\f,;"))


def nonblank_rows(lines: list[str]) -> list[TextRow]:
    """Return the lines that hold more than spaces and separators."""
    return list(_iterate_rows(lines))


def first_rows(lines: list[str]) -> list[TextRow]:
    """Return the first non-blank lines, enough to include any header."""
    return list(islice(_iterate_rows(lines), _MAX_HEADER_ROWS))


def has_markers(lines: list[str], markers: Iterable[str]) -> bool:
    """Return whether the first lines of a file match at least two of the patterns that identify a format.

    Two are enough, so that a damaged header is still recognised. One is not, because a title may mention it.
    """
    rows = first_rows(lines)
    return sum(any(row.search(marker) for row in rows) for marker in markers) >= 2


def starts_with_times(rows: list[TextRow]) -> bool:
    """Return whether the lines of numbers start with evenly spaced times.

    Users rewrite a wrapped record as two columns and keep its header. Such a file is a plain table.
    """
    cells = (re.split(r"[\s;]+|,(?=.*\.)", row.text.strip()) for row in rows if not row.is_text)
    firsts = [row[0].replace(",", ".") for row in cells if len(row) > 1]
    times = np.array([first for first in firsts if re.fullmatch(r"\d{0,9}\.?\d+(?:[eE][-+]?\d\d?)?", first)], float)
    return len(times) == len(firsts) > 2 and is_evenly_spaced(times)


def find_row(rows: list[TextRow], pattern: str) -> int | None:
    """Return the index of the first row that matches, or None."""
    return next((index for index, row in enumerate(rows) if row.search(pattern)), None)


def find_rows(rows: list[TextRow], pattern: str) -> list[int]:
    """Return the indices of the rows that match a pattern with letters. Rows of numbers are skipped for speed."""
    return [index for index, row in enumerate(rows) if row.text.strip(" -+.,0123456789E") and row.search(pattern)]


def strip_footer(rows: list[TextRow]) -> list[TextRow]:
    """Return the rows without the text at their end."""
    end = len(rows)
    while end and rows[end - 1].is_text:
        end -= 1
    return rows[:end]


def split_sections(rows: list[TextRow], end_marker: str, markers: Iterable[str]) -> list[list[TextRow]]:
    """Return the rows of each channel, for a format that ends each channel with a line that matches `end_marker`.

    Raise LayoutError if the last channel lacks that line. It is detected by numbers, or by one of the header's
    `markers`, after the last end line.
    """
    ends = [-1, *find_rows(rows, end_marker), len(rows)]
    *sections, rest = (rows[end + 1 : next_end] for end, next_end in pairwise(ends))
    if not any(sections) or strip_footer(rest) or find_row(rest, "|".join(markers)) is not None:
        raise LayoutError("the last channel has no end-of-data line", rows[-1].line)
    return [section for section in sections if section]
