"""Detection of the index and time columns of a plain table."""

import re

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.io.numeric_table import MIN_PATTERN_ROWS, NumericTable
from quakesweep.io.rows import FormatError
from quakesweep.io.titles import MILLISECONDS, SECONDS
from quakesweep.motions.formats.fields import times
from quakesweep.motions.formats.plain.titles import ColumnTitle


def find_axes(table: NumericTable, titles: list[ColumnTitle]) -> tuple[list[int], float | None]:
    """Return the positions of the columns that hold row numbers or times, and the time step in s.

    The step is None if there is no time column.
    """
    positions: list[int] = []
    time_axes: list[Floats] = []
    for position, (values, title) in enumerate(zip(table.values.T, titles, strict=True)):
        is_leading = position == len(positions) and not time_axes and position < len(titles) - 1
        if title.quantity == "time" or _looks_like_an_axis(values, title, is_leading):
            positions.append(position)
            is_index = title.quantity != "time" and np.median(np.diff(values)) == 1 and not (values % 1).any()
            _check_even_spacing(values, position, "an index" if is_index else "a time axis", table.lines)
            if not is_index:
                time_axes.append(values * _seconds_per_unit(title))
    if not time_axes:
        return positions, None
    first = time_axes[0]
    if any(np.abs(other - first).max() > times.TIME_TOLERANCE * times.mean_step(first) for other in time_axes):
        raise FormatError("its time columns differ. Save each record in a file, one sample to a line", table.lines[0])
    return positions, times.rounded_step(first)


def _looks_like_an_axis(values: Floats, title: ColumnTitle, is_leading: bool) -> bool:
    """Return whether a column's values look like an index or a time.

    `is_leading` says that only index columns come before this one, and that it is not the last. Such a column only has
    to change in the same direction in most rows. A damaged time column is then reported as an error, and not read as
    a motion.
    """
    steps, is_long = np.diff(values), len(values) > MIN_PATTERN_ROWS
    if not is_leading:
        return is_long and title.quantity is None and times.is_evenly_spaced(values)
    if not is_long:
        is_titled = title.quantity is not None or title.orientation != "unknown"
        return bool((steps >= 0).all() and steps.any()) and not (is_titled and title.name.lower() not in ("t", "n"))
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return bool(10 * min(rises, falls) < max(rises, falls))


def _check_even_spacing(values: Floats, position: int, kind: str, lines: list[int]) -> None:
    """Raise FormatError if a column is not evenly spaced. Its `position`, from 0, and `kind` are for the message."""
    if not times.is_evenly_spaced(values):
        message = f"column {position + 1} is not {kind} with even steps. Restore the lost rows, or resample the record"
        raise FormatError(message, lines[times.most_uneven_index(values)])


def _seconds_per_unit(title: ColumnTitle) -> float:
    """Return the factor that converts a time column to s. Raise FormatError for a unit other than s or ms."""
    if re.fullmatch(MILLISECONDS, title.unit, re.IGNORECASE):
        return 0.001
    if title.quantity == "time" and not re.fullmatch(f"{SECONDS}|", title.unit, re.IGNORECASE):
        raise FormatError(f"its times are in '{title.unit}'. Give them in s or ms")
    return 1.0
