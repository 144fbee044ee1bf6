"""A table of numbers, found between its heading and its footer."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from quakesweep.arrays import Floats
from quakesweep.io.heading import TableHeading, read_heading
from quakesweep.io.numbers import (
    NUMBER_OR_PERCENTAGE,
    NumberError,
    find_bare_ratio,
    resolve_percentages,
    to_floats,
    without_percent_signs,
)
from quakesweep.io.rows import (
    MAX_HEADING_LINES,
    SPREADSHEET_ERROR,
    FormatError,
    candidate_separators,
    is_comment,
    split_cells,
)
from quakesweep.io.titles import NOTES, find_acceleration_unit, is_in_percent, split_title

MIN_PATTERN_ROWS = 20  # rows, too few to tell a pattern from chance
_SAMPLE_LINES = 300  # lines, to choose the separator by
_MISSING = rf"[-+]?(?:nan|inf|infinity)|n/?a|null|none|true|false|{SPREADSHEET_ERROR}"
_DATE = r"\d{4}-\d\d-\d\d\S*|\d\d:\d\d:\d\d\S*"
_MALFORMED_NUMBER = re.compile(rf"\W?\d*[.,][\d#]\S*|\W?\d+\S{{0,2}}|[-+]?\.?|{_MISSING}|{_DATE}", re.IGNORECASE)
_NOTES_TITLE = re.compile(rf'([;,\t]) *"?(?:{NOTES})"?[ ;,\t]*$', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r'(?<![^\s,;"])-0,\d|\d,0\d|,\d+[eE][-+]')  # what only a decimal comma explains


@dataclass(frozen=True, eq=False)
class NumericTable:
    values: Floats  # by row and column; empty columns are left out
    lines: list[int]  # of the rows
    heading: TableHeading
    may_be_truncated: bool  # nothing follows the last number, not even a line end


def read_numeric_table(lines: list[str], min_columns: int = 1, percent_unit: str = "g") -> NumericTable:
    """Read the table of numbers in these lines.

    `fewest_columns` decides whether lines like '1,5' hold one number or two, where the file does not.
    `percent_of` is the unit given to a column of cells like '10%' whose title has none. It may be empty.
    """
    lines = _without_notes(lines)
    filled = {number: line for number, line in enumerate(lines, 1) if line.strip(' \t\f,;|"')}
    separator, places = _detect_layout(filled, candidate_separators(lines), min_columns)
    numbers = _data_line_numbers(filled, separator, len(places))
    cells = _read_cells({number: filled[number] for number in numbers}, separator, places)
    has_percentages = "%" in "".join(cells)
    try:
        values = to_floats(without_percent_signs(cells) if has_percentages else cells).reshape(
            len(numbers), len(places)
        )
    except NumberError as error:
        raise FormatError(str(error), numbers[error.index // len(places)]) from None
    may_be_cut = numbers[-1] == len(lines) and lines[-1].endswith(cells[-1])
    if may_be_cut:
        _check_last_number(cells[len(places) - 1 :: len(places)], numbers[-1])
    grid = NumericTable(values, numbers, read_heading(lines[: numbers[0] - 1], separator, places), may_be_cut)
    return _convert_percentages(grid, cells, percent_unit) if has_percentages else grid


def _convert_percentages(grid: NumericTable, cells: list[str], percent_unit: str) -> NumericTable:
    """Convert cells like '10%' to the unit of their title, so that a percentage is never divided by 100 twice."""
    values, titles = grid.values.copy(), list(grid.heading.titles)
    for place, title in enumerate(grid.heading.titles):
        column, in_percent = cells[place :: len(titles)], is_in_percent(title)
        if in_percent and (row := find_bare_ratio(column)) is not None:
            message = f"'{column[row]}' is among percentages, and may be one or a ratio. Write them all with a % sign"
            raise FormatError(message, grid.lines[row])
        values[:, place] = resolve_percentages(column, values[:, place], in_percent)
        has_unit = in_percent or split_title(title)[1].isalpha() or find_acceleration_unit(title)
        if percent_unit and not has_unit and any(cell.endswith("%") for cell in column):
            titles[place] = f"{title} ({percent_unit})".strip()
    return replace(grid, values=values, heading=replace(grid.heading, titles=titles))


def _without_notes(lines: list[str]) -> list[str]:
    """The lines without the words of a last column that has a title like 'notes'."""
    for start, line in enumerate(lines[:MAX_HEADING_LINES]):
        if title := _NOTES_TITLE.search(line[-50:]):
            separator, width = title[1], len(split_cells(line.rstrip(f" {title[1]}"), title[1]))
            return lines[:start] + [_without_note(each, separator, width) for each in lines[start:]]
    return lines


def _without_note(line: str, separator: str, width: int) -> str:
    cells = split_cells(line, separator)
    if _filled_columns(cells)[-1:] != [width - 1] or NUMBER_OR_PERCENTAGE.fullmatch(cells[width - 1]):
        return line
    return separator.join(f'"{cell}"' for cell in cells[: width - 1])


def _detect_layout(filled: dict[int, str], candidates: list[str], min_columns: int) -> tuple[str, list[int]]:
    """The separator that makes the most lines into like rows of numbers, and the places of their filled cells."""
    sample = list(filled.values())[:: len(filled) // _SAMPLE_LINES + 1]
    layouts = Counter(
        (separator, tuple(_filled_columns(cells)))
        for separator in candidates
        for line in sample
        if _is_numeric(cells := split_cells(line, separator))
        if separator in line or "\t" not in line  # between tabs alone, an empty cell keeps its place
    )
    if not layouts:
        raise FormatError("no columns of numbers were found. Give plain numbers, with no dates or words among them")
    (separator, places), _ = layouts.most_common(1)[0]
    if len(candidates) > 1 and len(places) == 1 and separator != "," and (line := _find_ambiguous_comma(filled)):
        if min_columns > 1:
            return _detect_layout(filled, [","], min_columns)
        raise FormatError(f"'{filled[line][:30]}' may be one number or two. Use decimal points, or semicolons", line)
    if separator == "," and not any(
        "." in line or '"' in line for line in sample if _is_numeric(split_cells(line, ","))
    ):
        for number, text in filled.items():
            if _DECIMAL_COMMA.search(text) and _is_numeric(split_cells(text, ",")):
                raise FormatError("commas mark both its decimals and its columns. Save it with semicolons", number)
    return separator, list(places)


def _find_ambiguous_comma(filled: dict[int, str]) -> int | None:
    """The first line like '1,5', if the file as a whole may as well have two columns as one."""
    numeric = {number: line for number, line in filled.items() if NUMBER_OR_PERCENTAGE.fullmatch(line.strip())}
    pairs = [number for number, line in numeric.items() if "," in line]
    if len(numeric) - len(pairs) > 2 or any(_DECIMAL_COMMA.search(numeric[number]) for number in pairs):
        return None
    return min(pairs, default=None)


def _data_line_numbers(filled: dict[int, str], separator: str, width: int) -> list[int]:
    """The lines of the rows. A damaged row at either end is one of them, or it would pass for a title or a footer."""
    numbers = list(filled)

    def is_numeric(index: int) -> bool:
        return _is_numeric(split_cells(filled[numbers[index]], separator))

    def is_damaged(index: int, above: bool) -> bool:
        line = filled[numbers[index]]
        cells = [cell for cell in split_cells(line, separator) if cell]
        if is_comment(line) or not cells:
            return False
        is_title = above and re.fullmatch(r"\d{2,}", cells[0])  # like "1985 Valparaíso"
        is_qualified = width > 1 and _is_numeric([cells[0].split()[-1], *cells[1:]])  # like "about 0.1, 0.4"
        starts_a_row = len(cells) == width and not is_title and (is_qualified or _MALFORMED_NUMBER.fullmatch(cells[0]))
        return bool(starts_a_row) or all(map(_MALFORMED_NUMBER.fullmatch, cells))

    first = next(filter(is_numeric, range(len(numbers))))
    last = next(filter(is_numeric, reversed(range(len(numbers)))))
    while first > 0 and is_damaged(first - 1, above=True):
        first -= 1
    while last + 1 < len(numbers) and is_damaged(last + 1, above=False):
        last += 1
    return numbers[first : last + 1]


def _read_cells(rows: dict[int, str], separator: str, places: list[int]) -> list[str]:
    found: list[str] = []
    width = len(places)
    for number, line in rows.items():
        cells = split_cells(line, separator)
        if ("#" in line or "%" in line) and is_comment(line):
            raise FormatError("a comment splits the numbers into blocks. Keep one block", number)
        if len(cells) != width or places[-1] != width - 1 or "" in cells:
            if (filled := _filled_columns(cells)) != places:
                cause = f"{len(filled)} values where other lines have {width}"
                cause = "its values in other columns than other lines" if len(filled) == width else cause
                raise FormatError(f"it has {cause}. Check the line", number)
            cells = [cells[place] for place in places]
        found += cells
    return found


def _check_last_number(column: list[str], line: int) -> None:
    """A file cut inside its last number still ends with a number, perhaps one without its exponent."""
    *before, last = (len(re.sub(r"^[-+]?\d*", "", cell)) for cell in column[-MIN_PATTERN_ROWS - 1 :])
    if len(before) == MIN_PATTERN_ROWS and last < min(before) == max(before):
        message = f"the last number, {column[-1]}, is cut short. If the file is whole, end the line"
        raise FormatError(message, line)


def _filled_columns(cells: list[str]) -> list[int]:
    return [place for place, cell in enumerate(cells) if cell]


def _is_numeric(cells: list[str]) -> bool:
    return any(cells) and all(NUMBER_OR_PERCENTAGE.fullmatch(cell) for cell in cells if cell)
