"""Reading of a plain table, which may hold a series in each column or one series wrapped along the lines."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.io.heading import read_heading
from quakesweep.io.numeric_table import MIN_PATTERN_ROWS, NumericTable, read_numeric_table
from quakesweep.io.rows import SPACES, FormatError
from quakesweep.motions.formats.fields.numbers import UNSPACED_MINUS
from quakesweep.motions.formats.fields.times import is_evenly_spaced
from quakesweep.motions.formats.plain.header_text import stated_count
from quakesweep.motions.formats.plain.numeric_lines import detect_separator, numbers_in
from quakesweep.motions.formats.plain.titles import read_titles

ReadingOrder = Literal["along", "down", "unclear"]

# Limits on a ratio: the mean change between samples along the lines, divided by that down the columns. Of over 400 real
# components, wrapped at 2 to 10 a line, 97 % are under the first limit and none reaches the second. For real tables the
# ratio starts at about 1.6.
_MAX_WRAPPED_RATIO, _MIN_COLUMNS_RATIO = 0.85, 2.5
# Divided by the square root of the number of rows, this is how far below 1 the ratio may be for columns of noise.
_NOISE_MARGIN = 2.5
_NUMBERS_ONLY = re.compile(r"[-+.\deE\s]+")
_COUNT_HINT = "add a line like 'NPTS = 3000' above them, with their number"


def read_table(lines: list[str], count: int | None) -> tuple[NumericTable, tuple[str, ...]]:
    """Read the numbers as a table with one sample to a row, and return it with any warning about their order.

    `count` is the number of samples, if the first lines gave it.
    """
    lines = _separate_numbers(lines)
    try:
        table, missing = read_numeric_table(lines), 0
    except FormatError as error:
        table, missing = _pad_last_line(lines, error)
    if table.values.shape[1] == 1:
        return table, ()
    count = count or stated_count(table.heading.text)
    order = reading_order(table.values[: -1 if missing else None])
    if unwrapped := _unwrap_with_times(table, lines, missing) or _unwrap_samples(table, lines, missing, order, count):
        return unwrapped, ()
    if missing:
        width = table.values.shape[1]
        remedy = f"If its samples run along the lines, {_COUNT_HINT}" if order == "unclear" else "Complete the line"
        raise FormatError(f"it has {width - missing} values where other lines have {width}. {remedy}", table.lines[-1])
    rows = len(table.lines)
    if order == "unclear" and rows > MIN_PATTERN_ROWS and count != rows and not _has_named_columns(table):
        cause = "it is read as columns, but may be one series that runs along the lines"
        return table, (f"{cause}. Above the numbers, state how many samples a series has, like 'NPTS = 3000'",)
    return table, ()


def reading_order(values: Floats) -> ReadingOrder:
    """Return whether the values form a continuous history along the lines or down the columns.

    In a wrapped series, a sample is nearer to the next one in reading order than to the one below it. That holds at
    every position in the line, and also from the end of one line to the start of the next. Separate columns fail that
    last test, however similar they are.
    """
    if len(values) <= MIN_PATTERN_ROWS:
        return "unclear"
    values = values / (np.abs(values).max() or 1)
    along = np.abs(np.diff(values.ravel()))[: values[1:].size].reshape(values[1:].shape).mean(axis=0).max()
    down = np.abs(np.diff(values, axis=0)).mean(axis=0).min()
    if along < min(_MAX_WRAPPED_RATIO, 1 - _NOISE_MARGIN / np.sqrt(len(values))) * down:
        return "along"
    return "down" if along >= _MIN_COLUMNS_RATIO * down else "unclear"


def _separate_numbers(lines: list[str]) -> list[str]:
    """Put a space between fixed-width numbers that touch, as in '1.2E-03-4.5E-03'."""
    touching = {i for i, line in enumerate(lines) if UNSPACED_MINUS.search(line) and _NUMBERS_ONLY.fullmatch(line)}
    if len(touching) < 2:
        return lines
    return [UNSPACED_MINUS.sub(" -", line) if i in touching else line for i, line in enumerate(lines)]


def _pad_last_line(lines: list[str], error: FormatError) -> tuple[NumericTable, int]:
    """Read a table whose only error is a short last line, by repeating that line's last number.

    Return the table and the number of values that were added. Raise `error` again in any other case.
    """
    index = (error.line or 0) - 1
    above = next((line for line in reversed(lines[: max(index, 0)]) if line.strip()), "")
    separator = detect_separator(above)
    last = numbers_in(lines[index], separator)
    missing = len(numbers_in(above, separator)) - len(last)
    if not last or missing <= 0:
        raise error
    filled = lines[index].rstrip(f" \t{separator}") + f"{separator}{last[-1]}" * missing
    with suppress(FormatError):
        table = read_numeric_table([*lines[:index], filled, *lines[index + 1 :]])
        if table.lines[-1] == error.line:
            return table, missing
    raise error


def _has_named_columns(table: NumericTable) -> bool:
    """Return whether at least two titles name a direction or a quantity."""
    titles = read_titles(table.heading.titles)
    return sum(title.orientation != "unknown" or title.quantity is not None for title in titles) > 1


def _unwrap_samples(
    table: NumericTable, lines: list[str], missing: int, order: ReadingOrder, count: int | None
) -> NumericTable | None:
    """Return the samples as one column if they run along the lines, or else None.

    If their order is unclear, the stated count must match. `missing` values were added to fill the last line.
    """
    series = table.values.ravel()[: table.values.size - missing]
    surplus = len(series) - (count or 0)
    is_counted = 0 <= surplus < table.values.shape[1] and not series[len(series) - surplus :].any()  # zeros fill a line
    if order == "along" or (order == "unclear" and is_counted and not _has_named_columns(table)):
        return _reshape_grid(table, lines, series[: count if is_counted else None, None], table.values.shape[1])
    return None


def _unwrap_with_times(table: NumericTable, lines: list[str], missing: int) -> NumericTable | None:
    """Unwrap lines of several time-sample pairs, or of one time and several samples. Return None for any others.

    `missing` values were added to fill the last line. The result has a time column, unless the times are whole numbers
    with several samples after each.
    """
    values, width = table.values, table.values.shape[1]
    if len(values) <= MIN_PATTERN_ROWS or width < 3 or not is_evenly_spaced(values[:, 0]):
        return None
    series = values.ravel()[: values.size - missing]
    if not width % 2 and not missing % 2 and is_evenly_spaced(series[::2]):
        return _reshape_grid(table, lines, series.reshape(-1, 2), width // 2)
    if reading_order(values[: -1 if missing else None, 1:]) != "along":
        return None
    samples = values[:, 1:].ravel()[: values[:, 1:].size - missing]
    if not (values[:, 0] % 1).any():  # the first column may count lines or samples, which gives no time step
        return _reshape_grid(table, lines, samples[:, None], width - 1)
    times = np.arange(len(samples)) * (values[-1, 0] - values[0, 0]) / (len(values) - 1) / (width - 1)
    return _reshape_grid(table, lines, np.column_stack([times, samples]), width - 1)


def _reshape_grid(table: NumericTable, lines: list[str], values: Floats, per_line: int) -> NumericTable:
    """Return the table with its values replaced by the unwrapped `values`, and its titles and line numbers to match.

    Each line of the file gives `per_line` rows of the new table.
    """
    heading = read_heading(lines[: table.lines[0] - 1], SPACES, list(range(values.shape[1])))
    if values.shape[1] > 1:
        heading = replace(heading, titles=[table.heading.titles[0], heading.titles[1]])
    return replace(
        table, values=values, lines=np.repeat(table.lines, per_line)[: len(values)].tolist(), heading=heading
    )
