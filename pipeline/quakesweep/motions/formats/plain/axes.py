"""The columns of a record that count its rows or its time."""

import re

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.io.numeric_table import MIN_PATTERN_ROWS, NumericTable
from quakesweep.io.rows import FormatError
from quakesweep.io.titles import MILLISECONDS, SECONDS
from quakesweep.motions.formats.fields.times import (
    TIME_TOLERANCE,
    is_evenly_spaced,
    mean_step,
    most_uneven_index,
    rounded_step,
)
from quakesweep.motions.formats.plain.titles import ColumnTitle


def find_axes(grid: NumericTable, titles: list[ColumnTitle]) -> tuple[list[int], float | None]:
    """The places of the index and time columns, and the step in seconds if there is a time column."""
    places: list[int] = []
    times: list[Floats] = []
    for place, (values, title) in enumerate(zip(grid.values.T, titles, strict=True)):
        leads = place == len(places) and not times and place < len(titles) - 1
        if title.quantity == "time" or _looks_like_an_axis(values, title, leads):
            places.append(place)
            is_index = title.quantity != "time" and np.median(np.diff(values)) == 1 and not (values % 1).any()
            _check_even_spacing(values, place, "an index" if is_index else "a time axis", grid.lines)
            if not is_index:
                times.append(values * _seconds_per_unit(title))
    if not times:
        return places, None
    if any(np.abs(other - times[0]).max() > TIME_TOLERANCE * mean_step(times[0]) for other in times):
        raise FormatError("its time columns differ. Save each record in a file, one sample to a line", grid.lines[0])
    return places, rounded_step(times[0])


def _looks_like_an_axis(values: Floats, title: ColumnTitle, leads: bool) -> bool:
    """A leading column need only run one way, so that a damaged axis is refused rather than read as a motion."""
    gaps, is_long = np.diff(values), len(values) > MIN_PATTERN_ROWS
    if not leads:
        return is_long and title.quantity is None and is_evenly_spaced(values)
    if not is_long:
        is_titled = title.quantity is not None or title.orientation != "unknown"
        return bool((gaps >= 0).all() and gaps.any()) and not (is_titled and title.name.lower() not in ("t", "n"))
    rises, falls = np.count_nonzero(gaps > 0), np.count_nonzero(gaps < 0)
    return bool(10 * min(rises, falls) < max(rises, falls))


def _check_even_spacing(values: Floats, place: int, kind: str, lines: list[int]) -> None:
    if not is_evenly_spaced(values):
        raise FormatError(
            f"column {place + 1} is not {kind} with even steps. Restore the lost rows, or resample the record",
            lines[most_uneven_index(values)],
        )


def _seconds_per_unit(title: ColumnTitle) -> float:
    if re.fullmatch(MILLISECONDS, title.unit, re.IGNORECASE):
        return 0.001
    if title.quantity == "time" and not re.fullmatch(f"{SECONDS}|", title.unit, re.IGNORECASE):
        raise FormatError(f"its times are in '{title.unit}'. Give them in s or ms")
    return 1.0
