"""The heading above a table of numbers: free text, then an optional row of titles and an optional row of units."""

import re
from dataclasses import dataclass

from quakesweep.io.numbers import NUMBER
from quakesweep.io.rows import MAX_HEADING_LINES, SPACES, FormatError, split_cells
from quakesweep.io.titles import split_title

_OUTSIDE_BRACKETS = r"(?![^(\[]{0,40}[)\]])"
_AFTER_BRACKET = r"(?<=[)\]]) +(?![(\[])"
_WIDE_GAP = r"  +(?![ (\[])"
_ANY_GAP = rf" +(?![ (\[]){_OUTSIDE_BRACKETS}"
# The patterns that may separate titles, the most reliable first.
_TITLE_SEPARATORS = r"\t", _WIDE_GAP, f"[;,]{_OUTSIDE_BRACKETS}", _AFTER_BRACKET, _ANY_GAP
_SETTING = re.compile(r"[:=][^)\]]*$")  # like "dt = 0.01", but not "Sa (R = 1)"
_YEAR = r"(?:y|yrs?|years?|a|a[ñn]os?)"
_PER = r"(?:(?:1|events|eventos)? ?/ ?|per |por )"
_RATE_UNIT = re.compile(rf"{_PER}{_YEAR}|(?![ya]$){_YEAR}(?:\^?-1|⁻¹)?|%", re.IGNORECASE)


@dataclass(frozen=True)
class TableHeading:
    """The text above a table of numbers, and the column titles in it."""

    text: str  # the whole heading
    free_text: str  # the heading without its rows of titles and units
    titles: list[str]  # one for each column, with its unit; empty where there is none


def read_heading(lines: list[str], separator: str, columns: list[int]) -> TableHeading:
    """Split the lines above a table into free text and column titles.

    `columns` are the indices of the table's columns among the cells of a line.
    """
    lines = [line for line in lines if any(map(str.isalnum, line)) and not re.match(r'"?sep=', line, re.IGNORECASE)]
    if len(lines) > MAX_HEADING_LINES:
        raise FormatError(f"over {MAX_HEADING_LINES} lines of text come before its numbers. Keep the table alone")
    free_text, titles = lines, [""] * len(columns)
    if lines and (last_row := _parse_titles(lines[-1], separator, columns)):
        free_text, titles = lines[:-1], last_row
    units = _parse_units_row(last_row or _column_cells(lines[-1], separator, columns)) if len(lines) > 1 else None
    if units and (row_above := _parse_titles(lines[-2], separator, columns)):
        free_text, titles = lines[:-2], list(map(_with_unit, row_above, units))
    return TableHeading("\n".join(lines), "\n".join(free_text), titles)


def _column_cells(line: str, separator: str, columns: list[int]) -> list[str]:
    """Return a line's cells in the table's columns. Some may be empty, as in a row of units.

    The result is empty if the line is too short, or has text outside those columns.
    """
    padding = [""] * columns[-1] if separator == "\t" else []  # a workbook's row ends at its last filled cell
    cells = split_cells(line, separator) + padding
    fits = len(cells) > columns[-1] and not any(cell for index, cell in enumerate(cells) if index not in columns)
    return [cells[index] for index in columns] if fits else []


def _parse_units_row(cells: list[str]) -> list[str] | None:
    """Return the unit in each cell, or None if the cells hold anything other than units."""
    parts = [("", cell) if _RATE_UNIT.fullmatch(cell) else split_title(cell) for cell in cells]
    return None if any(name.strip("-") for name, _ in parts) else [unit for _, unit in parts]


def _with_unit(title: str, unit: str) -> str:
    """Append a unit to a title, unless the title already has it."""
    return title if unit in ("", split_title(title)[1]) else f"{title} ({unit})".strip()


def _parse_titles(line: str, separator: str, columns: list[int]) -> list[str] | None:
    """Split a line into one title for each column, or return None if it is not a row of titles.

    Titles may be separated differently from the numbers, so several splits are tried. The title of the first column,
    which is often an index, may be empty.
    """
    line = re.sub(r"^ *(?!% ?g\b)[#%]+ *(?=[^\t;,])", "", line)  # remove a comment mark
    cells = split_cells(line, separator)
    splits = [[cell for cell in cells if cell]] if separator in line and not separator.isspace() else []
    if len(columns) == 1:
        splits = [[line.strip(' \t;,"')]]
    elif separator != SPACES and len(cells) > columns[-1] and all(cells[index] for index in columns[1:]):
        splits.append([cells[index] for index in columns])
    splits.append(re.findall(r'"([^"]*)"', line))
    tidy = re.sub(r"   +", "  ", line.strip())
    splits += [[cell.strip(' "') for cell in re.split(gap, tidy) if cell.strip(' "')] for gap in _TITLE_SEPARATORS]
    titles = next((split for split in splits if len(split) == len(columns)), None)
    if titles is None or any(_SETTING.search(title[-100:]) for title in titles):
        return None
    return None if all(map(NUMBER.fullmatch, titles[1:])) and len(titles) > 1 else titles  # like "dt, 0.01"
