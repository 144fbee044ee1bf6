"""Numbers with decimal points or decimal commas. If one cell of a table is ambiguous, the other cells decide."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.units import MAY_BE_THOUSANDS, UnitError, si_factor

_UNGROUPED = r"(?:\d+(?:\.\d*|,\d+)?|[.,]\d+)(?:[eEdD][-+]?\d+)?"  # like 1.5, 1,5 or 1.5D-3
_GROUPED = r"[1-9]\d{0,2}(?:(?:,\d{3})+\.|(?:\.\d{3})+,)\d+"  # like 1,200.5 or 1.200,5
NUMBER = re.compile(rf"[-+]?(?:{_UNGROUPED}|(?P<grouped>{_GROUPED}))", re.ASCII)
NUMBER_OR_PERCENTAGE = re.compile(rf"(?:{NUMBER.pattern})(?: ?%)?", re.ASCII)
DIGITS = re.compile(r"[-+]?\d[\d.,]*")  # with any points and commas
_SMALL_VALUED_UNITS = r"(m[234²³⁴]?|m\^[234]|m/s.*|s|se[cg].*|hz|h|g|rad|deg|°|%|‰|mn|gpa|[gm]i?b|['\"].*)$"
_US_UNITS = r"(in|ft|feet|kip|k\b|lb|[pk](si|sf|lf|cf))"
# Values in the first group of units do not reach thousands. Writers of US units never use a point for thousands.
_UNITS_WITHOUT_THOUSANDS = re.compile(f"{_SMALL_VALUED_UNITS}|{_US_UNITS}", re.IGNORECASE)
_NON_NUMERIC_CHARACTER = re.compile(r"[^-+.,0-9eE ]")


class NumberError(ValueError):
    """A cell that cannot be read as one number."""

    def __init__(self, message: str, index: int) -> None:
        super().__init__(message)
        self.index = index  # the index of the cell


def to_floats(cells: Sequence[str]) -> Floats:
    """Convert cells to finite floats. Raise NumberError for a cell that is not a number or is ambiguous."""
    text = " ".join(cells)
    _check_decimal_marks(cells, [mark for mark in ".," if mark in text])
    if not _NON_NUMERIC_CHARACTER.search(text):
        with suppress(ValueError):  # a fast path; if it fails, the slow path below finds the invalid cell
            values = np.array(text.replace(",", ".").split(" "), float)
            if len(values) == len(cells) and np.isfinite(values).all():
                return values
    return np.array([_to_float(cell, index) for index, cell in enumerate(cells)])


def without_percent_signs(cells: Sequence[str]) -> list[str]:
    return [cell.removesuffix("%").rstrip() or cell for cell in cells]


def resolve_percentages(cells: Sequence[str], numbers: Floats, title_in_percent: bool) -> Floats:
    """Convert a column's numbers to the unit of its title: '10%' is 10 under a title in percent, and 0.1 otherwise.

    `cells` is the text of the column, and `numbers` are the same cells read without their % signs.
    """
    if title_in_percent:
        return numbers
    return np.where([cell.endswith("%") for cell in cells], numbers / 100, numbers)


def find_bare_ratio(cells: Sequence[str]) -> int | None:
    """Return the index of the first cell like '0.05' in a column that also has cells like '10%', or None.

    Such a cell is between 0 and 1 and has no % sign. Under a title in percent, it may mean 0.05 % or 5 %.
    """
    if not any(cell.endswith("%") for cell in cells):
        return None
    bare = ((index, cell) for index, cell in enumerate(cells) if NUMBER.fullmatch(cell))
    return next((index for index, cell in bare if 0 < _to_float(cell, index) < 1), None)


def has_decimal_comma(digits: str) -> bool:
    """Tell whether a number shows that its writer uses decimal commas, as 0,5 and 1.200,5 do and 1,200 does not."""
    return bool(re.fullmatch(r"[-+]?(0,\d+|\d+,(\d\d?|\d{4,})|\d+\.\d{3}[.,][\d.,]+)", digits))


def unit_allows_thousands(unit: str) -> bool:
    """Tell whether 25.000 in this unit may be meant as 25000. It is False for a text that is not a unit."""
    try:
        return not _UNITS_WITHOUT_THOUSANDS.match(unit) and bool(si_factor(unit))
    except UnitError:
        return False


def _to_float(cell: str, index: int) -> float:
    """Convert one cell, which may have a Fortran exponent such as 1.5D-3. `index` is its position, for errors."""
    value = math.nan
    if match := NUMBER.fullmatch(cell):
        # In a number with both a point and a comma, the first of the two separates thousands.
        digits = cell.replace(min(".,", key=cell.index), "") if match["grouped"] else cell
        value = float(digits.replace(",", ".").lower().replace("d", "e"))
    elif re.fullmatch(r"[-+]?\d{1,3}([ '.,]\d{3})+([.,]\d+)?", cell):
        raise NumberError(f"'{cell[:30]}' has its digits in groups. Write it with no thousands separator", index)
    elif re.fullmatch(rf"{DIGITS.pattern} [^\W\d]\S*", cell):
        raise NumberError(f"'{cell[:30]}' is more than a number. Put its unit in the column's title", index)
    if not math.isfinite(value):
        raise NumberError(f"'{cell[:30]}' is not a finite number. Check the line", index)
    return value


def _check_decimal_marks(cells: Sequence[str], marks: list[str]) -> None:
    """Raise NumberError if a point or a comma may be either a decimal mark or a thousands separator.

    1,200 is read as 1.2 only if other cells show that commas, and only commas, are decimal marks. The same rule applies
    to points. `marks` lists which of '.' and ',' appear in the cells.
    """
    decimal_marks = [mark for mark in marks if any(_is_decimal_mark(mark, cell) for cell in cells)]
    # With no other evidence, a point is a decimal point, unless some cell is a whole number of three digits.
    if not decimal_marks and not any(re.fullmatch(r"[-+]?\d{3}", cell) for cell in cells):
        decimal_marks = ["."]
    for mark in marks:
        if decimal_marks != [mark]:
            for index, cell in enumerate(cells):
                if mark in cell and MAY_BE_THOUSANDS.fullmatch(cell):
                    message = f"the '{mark}' of '{cell}' may mark decimals or thousands"
                    raise NumberError(f"{message}. Use one decimal mark, and no thousands separator", index)


def _is_decimal_mark(mark: str, cell: str) -> bool:
    """Tell whether a cell proves that `mark` is a decimal mark."""
    is_last_mark = mark in cell and cell.rfind(mark) == max(cell.rfind("."), cell.rfind(","))
    return is_last_mark and bool(NUMBER.fullmatch(cell)) and not MAY_BE_THOUSANDS.fullmatch(cell)
