"""A table, in text or in a workbook, as rows of cells that know their lines."""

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
MAX_HEADING_LINES = 500  # lines
_MAX_LINES, _MAX_ROWS = 2_000_000, 100_000  # of any file; and of a table with a header
_MAX_LINE_LENGTH = 10_000  # characters
_DETACHED_PERCENT_SIGN = re.compile(r"(?<=\d) %(?!\S)")
_COMMENT = re.compile(rf'\s*"?(?!{SPREADSHEET_ERROR})[#%]')


class FormatError(ValueError):
    """A mistake in a file's content. Whoever knows the file adds its path."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class TableRow(NamedTuple):
    line: int
    cells: list[str]


def read_lines(path: Path, warn_on_encoding: bool = True) -> list[str]:
    """The lines of a text file, or the rows of a workbook. The last is empty if the file ends with a line end."""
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
    """Those that the file may have, likeliest first. Excel's 'sep=;' leaves one."""
    stated = re.match(r'"?sep=([;,|\t])', lines[0], re.IGNORECASE)
    return [stated[1]] if stated else ["\t", ";", SPACES, ",", "|"]


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def split_cells(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        joined = _DETACHED_PERCENT_SIGN.sub("%", line) if "%" in line else line
        return joined.replace('"', " ").split()
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True)) if '"' in line else None
    return list(map(str.strip, cells or line.split(separator)))


def header_and_rows(lines: list[str], score: Callable[[list[str]], int]) -> list[TableRow]:
    """The header, then the rows that are not blank. The header is the line whose cells score highest, above 0."""
    candidates = (
        (score(split_cells(line, separator)), start, separator)
        for start, line in enumerate(lines[:MAX_HEADING_LINES])
        for separator in candidate_separators(lines)
        if separator != SPACES
    )
    best, start, separator = max(candidates, key=lambda candidate: candidate[0])
    rows = list(
        islice((row for row in _parse_rows(lines, start, separator) if any(row.cells)), _MAX_ROWS + 2 if best else 0)
    )
    if len(rows) > _MAX_ROWS + 1:
        raise FormatError(f"it has over {_MAX_ROWS:,} rows. Keep those that are needed", rows[-1].line)
    return rows


def _parse_rows(lines: list[str], start: int, separator: str) -> Iterator[TableRow]:
    """A quoted cell may run over several lines. Reading is strict, or a stray quote would swallow rows."""
    padding = re.compile(f'" +(?=[{separator}]|$)')
    tidy = (padding.sub('"', line) + "\n" for line in lines[start:])
    reader, line = csv.reader(tidy, delimiter=separator, skipinitialspace=True, strict=True), start + 1
    try:
        for cells in reader:
            yield TableRow(line, [cell.strip() for cell in cells])
            line = start + reader.line_num + 1
    except csv.Error:
        raise FormatError("a quoted cell does not end at its closing quote. Fix the quotes", line) from None
