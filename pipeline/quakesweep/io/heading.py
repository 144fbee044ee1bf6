"""What stands above a table of numbers: free text, then perhaps a row of titles and a row of units."""

import re
from dataclasses import dataclass

from quakesweep.io.numbers import NUMBER
from quakesweep.io.rows import MAX_HEADING_LINES, SPACES, FormatError, split_cells
from quakesweep.io.titles import split_title

_OUTSIDE_BRACKETS = r"(?![^(\[]{0,40}[)\]])"  # of brackets
_AFTER_BRACKET = r"(?<=[)\]]) +(?![(\[])"
# What may part titles, the safest first.
_TITLE_SEPARATORS = (
    r"\t",
    r"  +(?![ (\[])",
    f"[;,]{_OUTSIDE_BRACKETS}",
    _AFTER_BRACKET,
    rf" +(?![ (\[]){_OUTSIDE_BRACKETS}",
)
_SETTING = re.compile(r"[:=][^)\]]*$")  # like "dt = 0.01", but not "Sa (R = 1)"
_YEAR = r"(?:y|yrs?|years?|a|a[ñn]os?)"
_RATE_UNIT = re.compile(
    rf"(?:(?:1|events|eventos)? ?/ ?|per |por ){_YEAR}|(?![ya]$){_YEAR}(?:\^?-1|⁻¹)?|%", re.IGNORECASE
)


@dataclass(frozen=True)
class TableHeading:
    text: str  # all of it
    free_text: str  # all but the titles
    titles: list[str]  # one for each column, with its unit; empty where there is none


def read_heading(lines: list[str], separator: str, places: list[int]) -> TableHeading:
    """`places` are those of the table's columns among the cells of a line."""
    lines = [line for line in lines if any(map(str.isalnum, line)) and not re.match(r'"?sep=', line, re.IGNORECASE)]
    if len(lines) > MAX_HEADING_LINES:
        raise FormatError(f"over {MAX_HEADING_LINES} lines of text come before its numbers. Keep the table alone")
    prose, titles = lines, [""] * len(places)
    if lines and (last := _parse_titles(lines[-1], separator, places)):
        prose, titles = lines[:-1], last
    units = _parse_units_row(last or _column_cells(lines[-1], separator, places)) if len(lines) > 1 else None
    if units and (above := _parse_titles(lines[-2], separator, places)):
        prose, titles = lines[:-2], list(map(_with_unit, above, units))
    return TableHeading("\n".join(lines), "\n".join(prose), titles)


def _column_cells(line: str, separator: str, places: list[int]) -> list[str]:
    """Of a row that may leave some empty, as a row of units does. There are none if it has others filled."""
    cells = split_cells(line, separator) + [""] * places[-1] * (
        separator == "\t"
    )  # a workbook's row ends at its last cell
    fits = len(cells) > places[-1] and not any(cell for place, cell in enumerate(cells) if place not in places)
    return [cells[place] for place in places] if fits else []


def _parse_units_row(cells: list[str]) -> list[str] | None:
    """If the cells hold nothing else."""
    parts = [("", cell) if _RATE_UNIT.fullmatch(cell) else split_title(cell) for cell in cells]
    return None if any(name.strip("-") for name, _ in parts) else [unit for _, unit in parts]


def _with_unit(title: str, unit: str) -> str:
    return title if unit in ("", split_title(title)[1]) else f"{title} ({unit})".strip()


def _parse_titles(line: str, separator: str, places: list[int]) -> list[str] | None:
    """The line's titles, if it has one for each column. The first column, often an index, may have none."""
    line = re.sub(r"^ *(?!% ?g\b)[#%]+ *(?=[^\t;,])", "", line)
    cells = split_cells(line, separator)
    ways = [[cell for cell in cells if cell]] if separator in line and not separator.isspace() else []
    if len(places) == 1:
        ways = [[line.strip(' \t;,"')]]
    elif separator != SPACES and len(cells) > places[-1] and all(cells[place] for place in places[1:]):
        ways.append([cells[place] for place in places])
    ways.append(re.findall(r'"([^"]*)"', line))
    tidy = re.sub(r"   +", "  ", line.strip())
    ways += [[cell.strip(' "') for cell in re.split(gap, tidy) if cell.strip(' "')] for gap in _TITLE_SEPARATORS]
    titles = next((way for way in ways if len(way) == len(places)), None)
    if titles is None or any(_SETTING.search(title[-100:]) for title in titles):
        return None
    return None if all(map(NUMBER.fullmatch, titles[1:])) and len(titles) > 1 else titles  # like "dt, 0.01"
