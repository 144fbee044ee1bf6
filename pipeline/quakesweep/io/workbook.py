"""The reader of xlsx workbooks. It converts the one sheet that holds data to lines of tab-separated text."""

import io
import re
import warnings
import zipfile
from datetime import datetime
from itertools import zip_longest
from pathlib import Path
from typing import Any

from quakesweep.errors import InputError, Problem, warn
from quakesweep.io.text import MAX_FILE_BYTES, normalise_text
from quakesweep.units import MAY_BE_THOUSANDS

_MAX_CELLS = 5_000_000
_LITERAL_TEXT = re.compile(r'"[^"]*"|\\.')  # the parts of a number format that are displayed unchanged
_FORMAT_DIRECTIVES = re.compile(r"[_*].|\[[^\]]*\]")  # padding, colours and conditions, which are not shown
_Cells = list[list[Any]]


def is_workbook(content: bytes) -> bool:
    """Tell whether the content is that of a zip file, as every xlsx workbook is."""
    return content.startswith(b"PK\x03\x04")


def sheet_lines(content: bytes, path: Path) -> list[str]:
    """Return the rows of the data sheet as tab-separated lines. A formula is replaced with its saved value."""
    try:
        _check_archive(content, path)
        with warnings.catch_warnings(action="ignore"):  # openpyxl warns of styles and extensions that it drops
            sheets = _read_sheets(content, path, saved_values=False)
            name = _find_data_sheet(sheets, path)
            cells = sheets.get(name, [])
            if any(cell.data_type == "f" for row in cells for cell in row):  # openpyxl's type for a formula
                formulas, cells = cells, _read_sheets(content, path, saved_values=True)[name]
                _check_formula_values(formulas, cells, path)
            lines = ["\t".join(map(_cell_text, row)) for row in cells] + [""]
    except InputError:
        raise
    except Exception:  # a damaged archive raises errors of any kind
        message = "cannot be opened as an xlsx workbook. It may be incomplete, or in another format based on zip"
        raise InputError(Problem(path, f"{message}. Unpack it, or save it as xlsx or CSV")) from None
    _warn_of_text_percentages(cells, path)
    _check_lost_decimal_marks([[cell.value for cell in row] for row in cells], path)
    return lines


def _check_archive(content: bytes, path: Path) -> None:
    """Raise an error if the workbook's zip archive is damaged, or could unpack to more than the size limit."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(Problem(path, f"would unpack to over {MAX_FILE_BYTES // 10**6} MB. Save the table as CSV"))
        # Other compression methods unpack all their data at once, whatever size is declared.
        methods = {member.compress_type for member in archive.infolist()}
        if not methods <= {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED} or archive.testzip():
            raise zipfile.BadZipFile


def _read_sheets(content: bytes, path: Path, saved_values: bool) -> dict[str, _Cells]:
    """Return the cells of each sheet by name. With `saved_values`, formulas give their saved results."""
    import openpyxl  # slow to import, and seldom needed

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved_values, keep_links=False)
    sheets: dict[str, _Cells] = {}
    cells_left = _MAX_CELLS
    for sheet in book.worksheets:
        sheets[sheet.title] = _read_cells(sheet, cells_left, path)
        cells_left -= sum(len(row) or 1 for row in sheets[sheet.title])
    return sheets


def _find_data_sheet(sheets: dict[str, _Cells], path: Path) -> str:
    """Return the name of the sheet that holds data, or "" if all are empty. Raise InputError if several do."""
    filled = [name for name, cells in sheets.items() if any(cell.value is not None for row in cells for cell in row)]
    tables = [name for name in filled if not _is_text_only(sheets[name])] or filled
    if len(tables) > 1:
        names = " and ".join(map(repr, tables[:2]))
        raise InputError(Problem(path, f"its sheets {names} both hold data. Save each in a file of its own"))
    return tables[0] if tables else ""


def _is_text_only(cells: _Cells) -> bool:
    """Tell whether each row of a sheet has only one cell, which is not a number, a formula or a file name."""
    rows = ([str(cell.value) for cell in row if cell.value is not None] for row in cells)
    return all(len(row) == 1 and not re.search(r"^\W*\d|^=|\.\w{1,4}$", row[0]) for row in rows if row)


def _read_cells(sheet: Any, cells_left: int, path: Path) -> _Cells:
    """Return the rows of a sheet. Raise InputError if it has more than `cells_left` cells."""
    too_many = Problem(path, f"it spans over {_MAX_CELLS:,} cells. Copy the table to a new file")
    if (sheet.max_row or 0) * (sheet.max_column or 0) > _MAX_CELLS:
        raise InputError(too_many)
    sheet.reset_dimensions()  # some programs declare too small an extent, which would cut the table short
    cells, count = [], 0
    for row in sheet.iter_rows():
        cells.append(row)
        count += len(row) or 1
        if count > cells_left:
            raise InputError(too_many)
    return cells


def _check_formula_values(formulas: _Cells, saved: _Cells, path: Path) -> None:
    """Raise InputError if a formula has no saved value.

    `formulas` and `saved` are the same sheet, read once with its formulas and once with their saved values.
    """
    for formula_row, saved_row in zip(formulas, saved, strict=True):
        for formula, cell in zip(formula_row, saved_row, strict=True):
            # A formula that gives empty text has no value either, but it has a type.
            if formula.data_type == "f" and cell.value is None and cell.data_type != "str":
                message = f"the formula in {formula.coordinate} has no saved value. Open the workbook, and save it"
                raise InputError(Problem(path, message, formula.row))


def _check_lost_decimal_marks(values: _Cells, path: Path) -> None:
    """Raise InputError if a column mixes decimals stored as text with whole numbers of 1000 or more.

    A spreadsheet that is set to decimal commas reads a pasted 1.234 as 1234, and leaves 0.234 as text.
    """
    for column in zip_longest(*values):
        if any(isinstance(value, str) and re.fullmatch(r"\s*-?\d+[.,]\d+\s*", value) for value in column):
            for line, value in enumerate(column, 1):
                if isinstance(value, int | float) and abs(value) >= 1000 and value % 1 == 0:
                    message = f"{value} is among decimals stored as text, and may have lost its mark. Import them again"
                    raise InputError(Problem(path, message, line))


def _warn_of_text_percentages(cells: _Cells, path: Path) -> None:
    """Warn of the first number that is stored as text in a cell with a percentage format.

    A spreadsheet displays text unchanged, whatever its format, so '0.1' there may be meant as 10 %.
    """
    for cell in (cell for row in cells for cell in row if isinstance(cell.value, str)):
        if re.fullmatch(r"\s*-?\d*[.,]?\d+\s*", cell.value) and "%" in cell.number_format:
            message = f"{cell.coordinate} is formatted as a percentage, but holds the text '{cell.value}'"
            warn(Problem(path, f"{message}, which is read with no % sign. Convert the cells to numbers", cell.row))
            return


def _cell_text(cell: Any) -> str:
    """Write a cell in full precision, as a percentage if the spreadsheet shows it as one.

    The format 0.0% shows a stored 0.1 as 10.0%. The format 0.0"%" only appends the sign, and shows it as 0.1%.
    """
    if type(cell.value) not in (int, float) or "%" not in cell.number_format:
        return _value_text(cell.value)
    shown = _FORMAT_DIRECTIVES.sub("", cell.number_format)
    if "%" in _LITERAL_TEXT.sub("", shown):
        return _value_text(float(f"{100 * cell.value:.15g}")) + "%"
    return _value_text(cell.value) + "%" * ("%" in shown)


def _value_text(value: object) -> str:
    """Write the value of a cell as a field of tab-separated text."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value}0" if MAY_BE_THOUSANDS.fullmatch(str(value)) else str(value)  # 1.1250 cannot be 1125
    if isinstance(value, datetime):
        return value.isoformat().removesuffix("T00:00:00")
    text = re.sub(r"[\t\n]", " ", normalise_text(str(value)))
    return '"' + text.replace('"', '""') + '"' if '"' in text else text
