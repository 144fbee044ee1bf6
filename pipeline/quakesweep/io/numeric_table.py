"""The reader of a table of numbers, which finds the table between a file's heading and its footer."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from quakesweep.arrays import Floats
from quakesweep.io import numbers, rows
from quakesweep.io.heading import TableHeading, read_heading
from quakesweep.io.rows import FormatError, split_cells
from quakesweep.io.titles import NOTES, find_acceleration_unit, is_in_percent, split_title

MIN_PATTERN_ROWS = 20  # with fewer rows, a pattern may be due to chance
_SAMPLE_LINES = 300  # the number of lines that are used to choose the separator
_MISSING = rf"[-+]?(?:nan|inf|infinity)|n/?a|null|none|true|false|{rows.SPREADSHEET_ERROR}"
_DATE = r"\d{4}-\d\d-\d\d\S*|\d\d:\d\d:\d\d\S*"
_MALFORMED_NUMBER = re.compile(rf"\W?\d*[.,][\d#]\S*|\W?\d+\S{{0,2}}|[-+]?\.?|{_MISSING}|{_DATE}", re.IGNORECASE)
_NOTES_TITLE = re.compile(rf'([;,\t]) *"?(?:{NOTES})"?[ ;,\t]*$', re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r'(?<![^\s,;"])-0,\d|\d,0\d|,\d+[eE][-+]')  # text that must have a decimal comma


@dataclass(frozen=True, eq=False)
class NumericTable:
    """A table of numbers, with its heading and the line number of each row."""

    values: Floats  # shape (rows, columns); empty columns are left out
    lines: list[int]  # the line number of each row
    heading: TableHeading
    may_be_truncated: bool  # nothing follows the last number, not even a line end


def read_numeric_table(lines: list[str], min_columns: int = 1, percent_unit: str = "g") -> NumericTable:
    """Read the table of numbers in these lines.

    `min_columns` decides whether lines like '1,5' hold one number or two, if the file does not show it.
    `percent_unit` is the unit given to a column of cells like '10%' whose title has none. It may be empty.
    """
    lines = _without_notes(lines)
    filled = {number: line for number, line in enumerate(lines, 1) if line.strip(' \t\f,;|"')}
    separator, columns = _detect_layout(filled, rows.candidate_separators(lines), min_columns)
    data_lines = _data_line_numbers(filled, separator, len(columns))
    cells = _read_cells({number: filled[number] for number in data_lines}, separator, columns)
    has_percentages = "%" in "".join(cells)
    try:
        digits = numbers.without_percent_signs(cells) if has_percentages else cells
        values = numbers.to_floats(digits).reshape(len(data_lines), len(columns))
    except numbers.NumberError as error:
        raise FormatError(str(error), data_lines[error.index // len(columns)]) from None
    may_be_truncated = data_lines[-1] == len(lines) and lines[-1].endswith(cells[-1])
    if may_be_truncated:
        _check_last_number(cells[len(columns) - 1 :: len(columns)], data_lines[-1])
    heading = read_heading(lines[: data_lines[0] - 1], separator, columns)
    table = NumericTable(values, data_lines, heading, may_be_truncated)
    return _convert_percentages(table, cells, percent_unit) if has_percentages else table


def _convert_percentages(table: NumericTable, cells: list[str], percent_unit: str) -> NumericTable:
    """Convert cells like '10%' to the unit in their column's title: 10 if that unit is percent, and 0.1 otherwise.

    A percentage is thus never divided by 100 twice. `cells` is the text of the whole table, row after row. If a column
    has such cells and its title has no unit, the title gets `percent_unit`.
    """
    values, titles = table.values.copy(), list(table.heading.titles)
    for index, title in enumerate(table.heading.titles):
        column, in_percent = cells[index :: len(titles)], is_in_percent(title)
        if in_percent and (row := numbers.find_bare_ratio(column)) is not None:
            message = f"'{column[row]}' is among percentages, and may be one or a ratio. Write them all with a % sign"
            raise FormatError(message, table.lines[row])
        values[:, index] = numbers.resolve_percentages(column, values[:, index], in_percent)
        has_unit = in_percent or split_title(title)[1].isalpha() or find_acceleration_unit(title)
        if percent_unit and not has_unit and any(cell.endswith("%") for cell in column):
            titles[index] = f"{title} ({percent_unit})".strip()
    return replace(table, values=values, heading=replace(table.heading, titles=titles))


def _without_notes(lines: list[str]) -> list[str]:
    """Return the lines without the text of the last column, if that column has a title such as 'notes'."""
    for start, line in enumerate(lines[: rows.MAX_HEADING_LINES]):
        if title := _NOTES_TITLE.search(line[-50:]):
            separator, width = title[1], len(split_cells(line.rstrip(f" {title[1]}"), title[1]))
            return lines[:start] + [_without_note(row, separator, width) for row in lines[start:]]
    return lines


def _without_note(line: str, separator: str, width: int) -> str:
    """Return a line without its last cell, if that cell is in column number `width` and is not a number."""
    cells = split_cells(line, separator)
    if _filled_columns(cells)[-1:] != [width - 1] or numbers.NUMBER_OR_PERCENTAGE.fullmatch(cells[width - 1]):
        return line
    return separator.join(f'"{cell}"' for cell in cells[: width - 1])


def _detect_layout(filled: dict[int, str], candidates: list[str], min_columns: int) -> tuple[str, list[int]]:
    """Return the separator, and the indices of the cells that hold numbers.

    `filled` maps line numbers to the lines that are not blank. The chosen layout is the one that turns the most lines
    into rows of numbers with the same columns.
    """
    sample = list(filled.values())[:: len(filled) // _SAMPLE_LINES + 1]
    layouts = Counter(
        (separator, tuple(_filled_columns(cells)))
        for separator in candidates
        for line in sample
        if _is_numeric(cells := split_cells(line, separator))
        if separator in line or "\t" not in line  # split such a line at tabs only, to keep its empty cells
    )
    if not layouts:
        raise FormatError("no columns of numbers were found. Give plain numbers, with no dates or words among them")
    (separator, columns), _ = layouts.most_common(1)[0]
    if len(candidates) > 1 and len(columns) == 1 and separator != "," and (line := _find_ambiguous_comma(filled)):
        if min_columns > 1:
            return _detect_layout(filled, [","], min_columns)
        raise FormatError(f"'{filled[line][:30]}' may be one number or two. Use decimal points, or semicolons", line)
    numeric_lines = (line for line in sample if _is_numeric(split_cells(line, ",")))
    if separator == "," and not any("." in line or '"' in line for line in numeric_lines):
        for number, text in filled.items():
            if _DECIMAL_COMMA.search(text) and _is_numeric(split_cells(text, ",")):
                raise FormatError("commas mark both its decimals and its columns. Save it with semicolons", number)
    return separator, list(columns)


def _find_ambiguous_comma(filled: dict[int, str]) -> int | None:
    """Return the number of the first line like '1,5', which may be one number or two.

    Return None if there is none, or if the numbers show that the file has only one column.
    """
    numeric = {number: line for number, line in filled.items() if numbers.NUMBER_OR_PERCENTAGE.fullmatch(line.strip())}
    pairs = [number for number, line in numeric.items() if "," in line]
    if len(numeric) - len(pairs) > 2 or any(_DECIMAL_COMMA.search(numeric[number]) for number in pairs):
        return None
    return min(pairs, default=None)


def _data_line_numbers(filled: dict[int, str], separator: str, width: int) -> list[int]:
    """Return the line numbers of the table's rows.

    A malformed row at either end is included, so that it is reported instead of being taken for a title or a footer.
    `filled` maps line numbers to the lines that are not blank, and `width` is the number of columns.
    """
    line_numbers = list(filled)

    def is_numeric(index: int) -> bool:
        return _is_numeric(split_cells(filled[line_numbers[index]], separator))

    def is_malformed(index: int, above: bool) -> bool:
        """Tell whether a line just above the table (if `above`) or just below it looks like a damaged row."""
        line = filled[line_numbers[index]]
        cells = [cell for cell in split_cells(line, separator) if cell]
        if rows.is_comment(line) or not cells:
            return False
        is_title = above and re.fullmatch(r"\d{2,}", cells[0])  # like "1985 Valparaíso"
        is_qualified = width > 1 and _is_numeric([cells[0].split()[-1], *cells[1:]])  # like "about 0.1, 0.4"
        starts_a_row = len(cells) == width and not is_title and (is_qualified or _MALFORMED_NUMBER.fullmatch(cells[0]))
        return bool(starts_a_row) or all(map(_MALFORMED_NUMBER.fullmatch, cells))

    first = next(filter(is_numeric, range(len(line_numbers))))
    last = next(filter(is_numeric, reversed(range(len(line_numbers)))))
    while first > 0 and is_malformed(first - 1, above=True):
        first -= 1
    while last + 1 < len(line_numbers) and is_malformed(last + 1, above=False):
        last += 1
    return line_numbers[first : last + 1]


def _read_cells(lines: dict[int, str], separator: str, columns: list[int]) -> list[str]:
    """Return the cells of all rows in one list. Raise FormatError for a comment, or a row with different columns."""
    all_cells: list[str] = []
    width = len(columns)
    for number, line in lines.items():
        cells = split_cells(line, separator)
        if ("#" in line or "%" in line) and rows.is_comment(line):
            raise FormatError("a comment splits the numbers into blocks. Keep one block", number)
        if len(cells) != width or columns[-1] != width - 1 or "" in cells:
            if (filled := _filled_columns(cells)) != columns:
                cause = f"{len(filled)} values where other lines have {width}"
                cause = "its values in other columns than other lines" if len(filled) == width else cause
                raise FormatError(f"it has {cause}. Check the line", number)
            cells = [cells[index] for index in columns]
        all_cells += cells
    return all_cells


def _check_last_number(column: list[str], line: int) -> None:
    """Raise FormatError if the last number is shorter than those above it, which all have the same format.

    A file that is truncated inside its last number still ends with a number, perhaps one without its exponent.
    """
    # Count the characters after the integer part of each number.
    *before, last = (len(re.sub(r"^[-+]?\d*", "", cell)) for cell in column[-MIN_PATTERN_ROWS - 1 :])
    if len(before) == MIN_PATTERN_ROWS and last < min(before) == max(before):
        message = f"the last number, {column[-1]}, is cut short. If the file is whole, end the line"
        raise FormatError(message, line)


def _filled_columns(cells: list[str]) -> list[int]:
    return [index for index, cell in enumerate(cells) if cell]


def _is_numeric(cells: list[str]) -> bool:
    return any(cells) and all(numbers.NUMBER_OR_PERCENTAGE.fullmatch(cell) for cell in cells if cell)
