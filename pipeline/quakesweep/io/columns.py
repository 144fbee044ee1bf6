"""The reader of tables whose columns are identified by their titles."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from quakesweep.arrays import Floats
from quakesweep.errors import InputError, Problem, warn
from quakesweep.io import numbers
from quakesweep.io.rows import FormatError, TableRow, header_and_rows, is_comment, read_lines
from quakesweep.io.titles import NOTES, is_in_percent, normalise_title, split_title
from quakesweep.units import MAY_BE_THOUSANDS, UnitError, ambiguity_message, to_si

_SUMMARY_ROW_LABELS = ("total", "sum", "suma", "mean", "average", "promedio")


@dataclass(frozen=True)
class TableColumn:
    """The cells of one column as text, with the line number of each."""

    unit: str  # as its title states it; empty if there is none
    cells: list[str]
    lines: list[int]

    def numbers(self) -> Floats:
        """Read the cells as numbers in the title's unit."""
        try:
            values = numbers.to_floats(numbers.without_percent_signs(self.cells))
        except numbers.NumberError as error:
            raise FormatError(str(error), self.lines[error.index]) from None
        return numbers.resolve_percentages(self.cells, values, is_in_percent(self.unit))

    def quantities(self) -> list[str]:
        """Return the cells as quantities such as '2.5 s'. A cell with no unit takes the unit of the title."""
        digits, own_units = zip(*map(_split_number_and_unit, self.cells), strict=True)
        units = [unit or self.unit for unit in own_units]
        values = TableColumn("", list(digits), self.lines).numbers()
        return [f"{value:.15g} {unit}".strip() for value, unit in zip(values, units, strict=True)]


@contextmanager
def format_errors_in(path: Path) -> Iterator[None]:
    """Report a `FormatError` raised inside as a problem in this file."""
    try:
        yield
    except FormatError as error:
        raise InputError(Problem(path, str(error), error.line)) from None


def read_columns(path: Path, names: Mapping[str, Sequence[str]]) -> dict[str, TableColumn]:
    """Read a table, and return its columns by name.

    `names` maps the name of each column to the other titles that it may have. A column of notes is ignored, and any
    other unknown column raises FormatError.
    """
    known = {normalise_title(title): name for name, aliases in names.items() for title in (*aliases, name)}

    def name_of(title: str) -> str | None:
        return known.get(normalise_title(title)) or known.get(normalise_title(split_title(title)[0]))

    expected = f"Use these titles: {', '.join(names)}"
    lines = read_lines(path, warn_on_encoding="name" in names)
    table = header_and_rows(lines, lambda row: sum(map(bool, map(name_of, row))))
    if not table:
        raise FormatError(f"it has no header that is known. {expected}")
    header, rows, columns = table[0], _without_footer(path, table[0], table[1:]), {}
    # A row of units may follow the header.
    units = rows.pop(0).cells if len(rows) > 1 and all(map(_is_unit, rows[0].cells)) else []
    if not rows:
        raise FormatError("it has no rows under its header. Add some", header.line)
    for position in range(max(len(row.cells) for row in table)):
        title, *cells = ("".join(row.cells[position : position + 1]) for row in (header, *rows))
        if name := name_of(title):
            if name in columns:
                raise FormatError(f"two columns hold '{name}'. Keep one", header.line)
            if "" in cells:
                raise FormatError(f"its '{title}' is empty. Fill it in", rows[cells.index("")].line)
            title_unit = "" if normalise_title(title) in known else split_title(title)[1]
            unit = "".join(units[position : position + 1]).strip("()[]-") or title_unit
            cells = [unicodedata.normalize("NFC", cell) for cell in cells]
            columns[name] = TableColumn(unit.lower() if title.isupper() else unit, cells, [row.line for row in rows])
            if is_in_percent(unit) and (index := numbers.find_bare_ratio(cells)) is not None:
                message = f"'{cells[index]}' is read as {cells[index]} %, as its title says. Write it with a % sign"
                warn(Problem(path, message, rows[index].line))
        elif title and not re.fullmatch(f"[#_].*|{NOTES}", title, re.IGNORECASE):
            raise FormatError(f"the column '{title}' is not known. {expected}, or start it with '_'", header.line)
        elif not title and any(cells) and position:
            line = next(row.line for row, cell in zip(rows, cells, strict=True) if cell)
            raise FormatError("it has a value under no title. With decimal commas, separate by semicolons", line)
    _check_decimal_points([column for name, column in columns.items() if name not in ("name", "recording", "event")])
    return columns


def _check_decimal_points(columns: Sequence[TableColumn]) -> None:
    """Raise FormatError if a point may be a thousands separator.

    A column of 25.000 and 30.000 gives no evidence by itself, so its unit and the other columns decide.
    """
    cells = (cell for column in columns for cell in column.cells)
    uses_decimal_commas = any(numbers.has_decimal_comma(_split_number_and_unit(cell)[0]) for cell in cells)
    for column in columns:
        parts = list(map(_split_number_and_unit, column.cells))
        if any("." in digits and not MAY_BE_THOUSANDS.fullmatch(digits) for digits, _ in parts):
            continue
        for (digits, unit), line in zip(parts, column.lines, strict=True):
            is_round = digits.endswith("0") and numbers.unit_allows_thousands(unit or column.unit)
            if "." in digits and (uses_decimal_commas or is_round):
                raise FormatError(f"'{digits}' is ambiguous: its point {ambiguity_message(digits)}", line)


def _split_number_and_unit(cell: str) -> tuple[str, str]:
    """Split a cell into its number and the text after it. A cell that starts with no number is returned whole."""
    match = re.match(rf"(?:{numbers.DIGITS.pattern}|[-+]?[.,]\d+)(?:[eEdD][-+]?\d+)?", cell)
    return (match[0], cell[match.end() :].strip()) if match else (cell, "")


def _is_unit(cell: str) -> bool:
    """Tell whether a cell holds a unit, or shows that there is none by being empty or a dash."""
    try:
        return not numbers.NUMBER.match(cell) and bool(to_si(f"1 {cell.strip('()[]-')}"))
    except UnitError:
        return False


def _without_footer(path: Path, header: TableRow, rows: Sequence[TableRow]) -> list[TableRow]:
    """Remove comment rows, and the rows at the end that have no number.

    Raise FormatError if the last remaining row is labelled as a total or a mean.
    """
    kept = [row for row in rows if not is_comment(row.cells[0])]
    several = sum(map(bool, header.cells)) > 1  # in a table of one column, only a cell with a space can be a footer
    while kept and not any(map(numbers.NUMBER.match, kept[-1].cells)) and (several or " " in kept[-1].cells[0]):
        warn(Problem(path, "this last row has no number, and is ignored", kept.pop().line))
    if kept and kept[-1].cells[0].casefold() in _SUMMARY_ROW_LABELS:
        raise FormatError("this row seems to sum up the others. Remove it, or rename it", kept[-1].line)
    return kept
