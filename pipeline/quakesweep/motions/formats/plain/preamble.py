"""Detection of unlabelled header numbers above the samples, such as a count and a time step."""

import re
from dataclasses import dataclass

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.io.numeric_table import MIN_PATTERN_ROWS
from quakesweep.motions.formats.plain.numeric_lines import detect_separator, float_or_nan, numbers_in

_MAX_LINES = 10  # the most lines that header numbers may take
_TIME_STEP_RANGE = (1e-4, 0.1)  # s
_NEIGHBOURS = 50  # samples that possible header numbers are compared with
_LOCAL_OUTLIER_RATIO, _GLOBAL_OUTLIER_RATIO = 20, 2.5
_NEGLIGIBLE = 0.01  # fraction of the peak


@dataclass(frozen=True)
class Preamble:
    """The header numbers of a file: the count of samples and the time step in s, where they are found."""

    lines: list[str]  # the file's lines, with those of the header numbers left blank
    count: int | None = None
    step: float | None = None
    warnings: tuple[str, ...] = ()


def read_preamble(lines: list[str]) -> Preamble:
    """Find the header numbers at the start of a file, by a count that matches the samples or by their notation."""
    separator = detect_separator(next((line for line in lines[len(lines) // 2 :] if line.strip()), ""))
    top = _first_numeric_lines(lines, separator)
    if not top or not float_or_nan(top[min(top)][0]) > 0:  # counts, steps and rates are positive
        return Preamble(lines)
    rows = [*top.values(), *filter(None, (numbers_in(line, separator) for line in lines[max(top) + 1 :]))]
    if len(rows) <= MIN_PATTERN_ROWS:
        return Preamble(lines)
    # Three independent estimates of the number of header lines. Each is 0 if it finds no header.
    by_count, by_step = _header_size_by_count(rows), _header_size_by_step(rows)
    by_decimals = _header_size_by_decimals(rows)
    # A count may be off by one. So it is overruled if a count and a step are the only numbers with fewer decimals.
    size = by_count if by_count and not by_step == by_decimals > 0 else max(by_step, by_decimals)
    header, indices = [number for row in rows[:size] for number in row], list(top)[:size]
    remaining = ["" if index in indices else line for index, line in enumerate(lines)]
    if not header:
        return Preamble(lines)
    count, step = _count_and_step([float_or_nan(number) for number in header], is_confirmed=bool(by_count))
    warnings: tuple[str, ...] = ()
    if len(header) > bool(count) + bool(step):
        cause = f"the numbers that start at line {indices[0] + 1} ({', '.join(header[:6])}) are taken as a header"
        warnings = (f"{cause}, and not as samples. Start their lines with # to confirm that",)
    elif not step and len(rows[size]) == 1 and _may_be_time_step(float_or_nan(rows[size][0])):
        cause = f"line {list(top)[size] + 1} is taken as the first sample, since the count includes it"
        warnings = (f"{cause}. If it is the time step, correct the count",)
    return Preamble(remaining, count, step, warnings)


def outlier_warnings(samples: Floats, lines: list[int]) -> tuple[str, ...]:
    """Return a warning if a first or last value is far larger than the samples, since it may be a header number."""
    sizes = np.abs(samples)
    if len(sizes) <= 2 * _NEIGHBOURS:
        return ()
    first, following, rest = sizes[:_MAX_LINES], sizes[_MAX_LINES:][:_NEIGHBOURS], sizes[_MAX_LINES:]
    stands_out = first.max() > max(_LOCAL_OUTLIER_RATIO * following.max(), _NEGLIGIBLE * rest.max())
    if stands_out or first.max() > _GLOBAL_OUTLIER_RATIO * rest.max():
        i, where = int(first.argmax()), "after it. If it is a header number"
    elif sizes[-1] > _GLOBAL_OUTLIER_RATIO * sizes[:-1].max():
        i, where = -1, "before it. If it is not a sample"
    else:
        return ()
    return (f"the value {samples[i]:g} in line {lines[i]} is many times the samples {where}, start its line with #",)


def _first_numeric_lines(lines: list[str], separator: str) -> dict[int, list[str]]:
    """Return the numbers of the first lines that hold only numbers, by line index from 0."""
    by_index: dict[int, list[str]] = {}
    for index, line in enumerate(lines):
        if numbers := numbers_in(line, separator) or numbers_in(line) or numbers_in(line, ","):
            by_index[index] = numbers
        if len(by_index) > _MAX_LINES:
            break
    return by_index


def _header_size_by_count(rows: list[list[str]]) -> int:
    """Return the number of header lines if one of the first two numbers counts the samples below them, or else 0.

    `rows` holds the numbers of each line, as text. The count may be that of the rows, or that of all their values.
    """
    width, total = len(rows[len(rows) // 2]), sum(map(len, rows))
    for size in range(1, _MAX_LINES + 1):
        header = [number for row in rows[:size] for number in row]
        counts = [value for value in map(float_or_nan, header[:2]) if value > MIN_PATTERN_ROWS and value.is_integer()]
        values, zeros = total - len(header), _trailing_zeros(rows[-1][1:])
        fits = any(count == len(rows) - size or values - zeros <= count <= values for count in counts)
        if fits and len(rows[size]) == width and not _continues_column(header, rows[size:]):
            return size
    return 0


def _continues_column(header: list[str], rows: list[list[str]]) -> bool:
    """Return whether the first header number is not a count, but the first value of a column of integers.

    Such a column may hold row numbers, or a digitiser's raw values. `rows` are the lines below the supposed header.
    """
    first, below = float_or_nan(header[0]), [float_or_nan(row[0]) for row in rows[:MIN_PATTERN_ROWS]]
    spread = max(below) - min(below)
    is_in_range = min(below) - spread <= first <= max(below) + spread
    return first > MIN_PATTERN_ROWS and all(map(float.is_integer, below)) and is_in_range


def _trailing_zeros(row: list[str]) -> int:
    """Count the numbers at the end of a row that are zero."""
    return next((count for count, number in enumerate(reversed(row)) if float_or_nan(number)), len(row))


def _header_size_by_step(rows: list[list[str]]) -> int:
    """Return 1 or 2 if that many first lines hold only a count and a time step, or else 0. The count may be wrong."""
    size = 1 if len(rows[0]) > 1 else 2
    count, _ = _count_and_step([float_or_nan(number) for row in rows[:size] for number in row], is_confirmed=False)
    return size if count and all(abs(float_or_nan(row[0])) < count for row in rows[size:MIN_PATTERN_ROWS]) else 0


def _header_size_by_decimals(rows: list[list[str]]) -> int:
    """Return the number of first lines whose numbers are written with fewer decimals than any sample is."""
    fewest = min((_decimals(number) for row in rows[_MAX_LINES:] for number in row if float_or_nan(number)), default=0)
    size = 0
    for count, row in enumerate(rows[:_MAX_LINES], 1):
        values = list(map(float_or_nan, row))
        if min(values) < 0 or any(_decimals(number) >= fewest for number in row if float_or_nan(number)):
            break
        size = count if any(values) else size
    return size


def _decimals(number: str) -> float:
    """Count the digits after the decimal mark. Return -1 if there is no mark, and infinity if there is an exponent."""
    if re.search("[eEdD]", number):
        return np.inf
    return len(re.split("[.,]", number)[-1]) if re.search("[.,]", number) else -1


def _count_and_step(header: list[float], is_confirmed: bool) -> tuple[int | None, float | None]:
    """Return the count and the time step among the first two header numbers.

    Unless the number of samples confirms the count (`is_confirmed`), it is accepted only together with a step.
    """
    counts = [int(value) for value in header[:2] if value > MIN_PATTERN_ROWS and value.is_integer()]
    steps = [value for value in header[:2] if _may_be_time_step(value)]
    if len(counts) == 1 and (is_confirmed or (steps and len(header) == 2)):
        return counts[0], steps[0] if steps else None
    return None, None


def _may_be_time_step(value: float) -> bool:
    """Return whether a value may be a time step: a whole number of milliseconds, or of samples per second."""
    if not _TIME_STEP_RANGE[0] <= value <= _TIME_STEP_RANGE[1]:
        return False
    return round(value, 3) == value or abs(1 / value - round(1 / value)) * value < 1e-5
