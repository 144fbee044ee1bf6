"""Telling one series that is wrapped along the lines from a table with a series in each column."""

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

# Limits on the mean change from sample to sample along the lines, over that down the columns. Of over 400 real
# components, wrapped by 2 to 10, 97 % are under the first and none reaches the second. Real tables start at about 1.6.
_MAX_WRAPPED_RATIO, _MIN_COLUMNS_RATIO = 0.85, 2.5
_NOISE_MARGIN = 2.5  # over the root of the number of rows: how far below 1 columns of noise may fall
_NUMBERS_ONLY = re.compile(r"[-+.\deE\s]+")
_COUNT_HINT = "add a line like 'NPTS = 3000' above them, with their number"


def read_table(lines: list[str], count: int | None) -> tuple[NumericTable, tuple[str, ...]]:
    """Read the numbers as a table with one sample to a row, and return it with any warning about their order.

    `count` is the number of samples, if the first lines gave it.
    """
    lines = _separate_numbers(lines)
    try:
        grid, missing = read_numeric_table(lines), 0
    except FormatError as error:
        grid, missing = _pad_last_line(lines, error)
    if grid.values.shape[1] == 1:
        return grid, ()
    count, order = count or stated_count(grid.heading.text), reading_order(grid.values[: -1 if missing else None])
    if unwrapped := _unwrap_with_times(grid, lines, missing) or _unwrap_samples(grid, lines, missing, order, count):
        return unwrapped, ()
    if missing:
        width = grid.values.shape[1]
        remedy = f"If its samples run along the lines, {_COUNT_HINT}" if order == "unclear" else "Complete the line"
        raise FormatError(f"it has {width - missing} values where other lines have {width}. {remedy}", grid.lines[-1])
    if (
        order == "unclear"
        and len(grid.lines) > MIN_PATTERN_ROWS
        and count != len(grid.lines)
        and not _has_named_columns(grid)
    ):
        cause = "it is read as columns, but may be one series that runs along the lines"
        return grid, (f"{cause}. To settle that, state the number of samples of a series, like 'NPTS = 3000', above",)
    return grid, ()


def reading_order(values: Floats) -> ReadingOrder:
    """Tell in which direction the values form a continuous history.

    A wrapped sample is nearer to the next one in reading order than to the one below it, at every place in the line
    and also from the end of one line to the start of the next. Columns, however alike, fail that last step.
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
    touching = {at for at, line in enumerate(lines) if UNSPACED_MINUS.search(line) and _NUMBERS_ONLY.fullmatch(line)}
    if len(touching) < 2:
        return lines
    return [UNSPACED_MINUS.sub(" -", line) if at in touching else line for at, line in enumerate(lines)]


def _pad_last_line(lines: list[str], error: FormatError) -> tuple[NumericTable, int]:
    """Read a table whose only fault is a short last line, by repeating its last number. Return how often, too."""
    at = (error.line or 0) - 1
    above = next((line for line in reversed(lines[: max(at, 0)]) if line.strip()), "")
    separator = detect_separator(above)
    last = numbers_in(lines[at], separator)
    missing = len(numbers_in(above, separator)) - len(last)
    if not last or missing <= 0:
        raise error
    filled = lines[at].rstrip(f" \t{separator}") + f"{separator}{last[-1]}" * missing
    with suppress(FormatError):
        grid = read_numeric_table([*lines[:at], filled, *lines[at + 1 :]])
        if grid.lines[-1] == error.line:
            return grid, missing
    raise error


def _has_named_columns(grid: NumericTable) -> bool:
    titles = read_titles(grid.heading.titles)
    return sum(title.orientation != "unknown" or title.quantity is not None for title in titles) > 1


def _unwrap_samples(
    grid: NumericTable, lines: list[str], missing: int, order: ReadingOrder, count: int | None
) -> NumericTable | None:
    """Unwrap lines that hold only samples. Where their order is unclear, the stated count must show it."""
    series = grid.values.ravel()[: grid.values.size - missing]
    surplus = len(series) - (count or 0)
    is_counted = 0 <= surplus < grid.values.shape[1] and not series[len(series) - surplus :].any()  # zeros fill a line
    if order == "along" or (order == "unclear" and is_counted and not _has_named_columns(grid)):
        return _reshape_grid(grid, lines, series[: count if is_counted else None, None], grid.values.shape[1])
    return None


def _unwrap_with_times(grid: NumericTable, lines: list[str], missing: int) -> NumericTable | None:
    """Unwrap lines of several time-sample pairs, or of one time and several samples."""
    values, width = grid.values, grid.values.shape[1]
    if len(values) <= MIN_PATTERN_ROWS or width < 3 or not is_evenly_spaced(values[:, 0]):
        return None
    series = values.ravel()[: values.size - missing]
    if not width % 2 and not missing % 2 and is_evenly_spaced(series[::2]):
        return _reshape_grid(grid, lines, series.reshape(-1, 2), width // 2)
    if reading_order(values[: -1 if missing else None, 1:]) != "along":
        return None
    samples = values[:, 1:].ravel()[: values[:, 1:].size - missing]
    if not (values[:, 0] % 1).any():  # the first column may count lines or samples, which gives no time step
        return _reshape_grid(grid, lines, samples[:, None], width - 1)
    times = np.arange(len(samples)) * (values[-1, 0] - values[0, 0]) / (len(values) - 1) / (width - 1)
    return _reshape_grid(grid, lines, np.column_stack([times, samples]), width - 1)


def _reshape_grid(grid: NumericTable, lines: list[str], values: Floats, per_line: int) -> NumericTable:
    heading = read_heading(lines[: grid.lines[0] - 1], SPACES, list(range(values.shape[1])))
    if values.shape[1] > 1:
        heading = replace(heading, titles=[grid.heading.titles[0], heading.titles[1]])
    return replace(grid, values=values, lines=np.repeat(grid.lines, per_line)[: len(values)].tolist(), heading=heading)
