"""The numbers on single lines, as they are written, before the layout of the whole table is known."""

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
    return next((each for each in _SEPARATORS if each in line and numbers_in(line, each)), SPACES)


def float_or_nan(number: str) -> float:
    """Convert a number that has no thousands separator. One that has is given as NaN."""
    try:
        return float(number.lower().replace(",", ".").replace("d", "e"))
    except ValueError:
        return float("nan")
