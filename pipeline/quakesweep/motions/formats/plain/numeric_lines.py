"""Reading of the numbers on single lines, as text, before the layout of the whole table is known."""

from quakesweep.io.numbers import NUMBER
from quakesweep.io.rows import SPACES, split_cells

_SEPARATORS = ("\t", ";", SPACES, ",", "|")  # a comma comes late, since it may be a decimal mark


def numbers_in(line: str, separator: str | None = None) -> list[str]:
    """Return the numbers of a line, or none if it holds anything else."""
    cells = [cell for cell in split_cells(line, separator or detect_separator(line)) if cell]
    return cells if all(map(NUMBER.fullmatch, cells)) else []


def detect_separator(line: str) -> str:
    """Return the separator of a line's numbers. The comma of a lone number such as '0,01' is a decimal mark."""
    if NUMBER.fullmatch(line.strip()):
        return SPACES
    return next((separator for separator in _SEPARATORS if separator in line and numbers_in(line, separator)), SPACES)


def float_or_nan(number: str) -> float:
    """Convert a number to a float. A number with thousands separators that cannot be converted gives NaN."""
    try:
        return float(number.lower().replace(",", ".").replace("d", "e"))
    except ValueError:
        return float("nan")
