"""The lines and cells of a table in a text file or a workbook, with their line numbers."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from quakesweep.errors import InputError, Problem
from quakesweep.io.text import decode, read_bytes
from quakesweep.io.workbook import is_workbook, sheet_lines

SPACES = " "  # as a separator, any run of spaces and tabs
SPREADSHEET_ERROR = r"#(?:N/[AD]|[¡¿]?[A-Z/0]+[!?])"
MAX_HEADING_LINES = 500
_MAX_LINES, _MAX_ROWS = 2_000_000, 100_000  # the lines of any file, and the rows of a table with a header
_MAX_LINE_LENGTH = 10_000  # characters
_DETACHED_PERCENT_SIGN = re.compile(r"(?<=\d) %(?!\S)")
_COMMENT = re.compile(rf'\s*"?(?!{SPREADSHEET_ERROR})[#%]')


class FormatError(ValueError):
    """An error in the content of a file. The caller, which knows the file, adds its path."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class TableRow(NamedTuple):
    """The cells of one row, and the number of the line on which it starts."""

    line: int
    cells: list[str]


def read_lines(path: Path, warn_on_encoding: bool = True) -> list[str]:
    """Return the lines of a text file, or the rows of a workbook. The last is empty if the file ends in a newline."""
    return decode_lines(read_bytes(path), path, warn_on_encoding)


def decode_lines(content: bytes, path: Path, warn_on_encoding: bool = True) -> list[str]:
    """Split the content of a file that has already been read, as `read_lines` does."""
    if is_workbook(content):
        lines = sheet_lines(content, path)
    else:
        lines = decode(content, path, warn_on_encoding).split("\n", _MAX_LINES + 1)
    if len(lines) > _MAX_LINES + 1:
        raise InputError(Problem(path, f"it has over {_MAX_LINES:,} lines. Check the path, or cut it short"))
    longest = max(lines, key=len)
    if len(longest) > _MAX_LINE_LENGTH:
        message = f"it is longer than {_MAX_LINE_LENGTH:,} characters. Save the table with a line for each row"
        raise InputError(Problem(path, message, lines.index(longest) + 1))
    return lines


def candidate_separators(lines: list[str]) -> list[str]:
    """Return the separators that a file may use, the likeliest first.

    If its first line names the separator, as Excel's 'sep=;' does, only that one is returned.
    """
    stated = re.match(r'"?sep=([;,|\t])', lines[0], re.IGNORECASE)
    return [stated[1]] if stated else ["\t", ";", SPACES, ",", "|"]


def is_comment(line: str) -> bool:
    """Tell whether a line starts with # or %. A spreadsheet's error, such as #N/A, is not a comment."""
    return bool(_COMMENT.match(line))


def split_cells(line: str, separator: str) -> list[str]:
    """Split a line into cells, without their quotes and surrounding spaces."""
    if separator == SPACES:
        joined = _DETACHED_PERCENT_SIGN.sub("%", line) if "%" in line else line
        return joined.replace('"', " ").split()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    return list(map(str.strip, cells or line.split(separator)))


def header_and_rows(lines: list[str], score: Callable[[list[str]], int]) -> list[TableRow]:
    """Return the header, followed by the rows below it that are not blank.

    The header is the line whose cells have the highest `score`. The result is empty if no line scores above 0.
    """
    separators = [separator for separator in candidate_separators(lines) if separator != SPACES]
    heading = enumerate(lines[:MAX_HEADING_LINES])
    candidates = ((score(split_cells(line, mark)), start, mark) for start, line in heading for mark in separators)
    best, start, separator = max(candidates, key=lambda candidate: candidate[0])
    filled = (row for row in _parse_rows(lines, start, separator) if any(row.cells))
    rows = list(islice(filled, _MAX_ROWS + 2 if best else 0))
    if len(rows) > _MAX_ROWS + 1:
        raise FormatError(f"it has over {_MAX_ROWS:,} rows. Keep those that are needed", rows[-1].line)
    return rows


def _parse_rows(lines: list[str], start: int, separator: str) -> Iterator[TableRow]:
    """Yield the CSV rows from the line with index `start`. A quoted cell may span several lines.

    Parsing is strict, because a stray quote would otherwise join several rows into one cell.
    """
    padding = re.compile(f'" +(?=[{separator}]|$)')
    tidy = (padding.sub('"', line) + "\n" for line in lines[start:])
    reader, line = csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True), start + 1
    try:
        for cells in reader:
            yield TableRow(line, [cell.strip() for cell in cells])
            line = start + reader.line_num + 1
    except csv.Error:
        raise FormatError("a quoted cell does not end at its closing quote. Fix the quotes", line) from None
