"""Plain columns of samples, with or without titles and a time column."""

import re
from dataclasses import replace

import numpy as np

from quakesweep.io.heading import TableHeading
from quakesweep.io.numeric_table import MIN_PATTERN_ROWS, NumericTable
from quakesweep.io.titles import find_acceleration_unit, strip_peaks_and_settings
from quakesweep.motions.formats.base import Channel, FormatError, NoAccelerogramError
from quakesweep.motions.formats.fields.provenance import mentions_matched, mentions_synthetic
from quakesweep.motions.formats.plain.axes import find_axes
from quakesweep.motions.formats.plain.header_text import stated_component, stated_count, stated_step
from quakesweep.motions.formats.plain.numeric_lines import numbers_in
from quakesweep.motions.formats.plain.preamble import Preamble, outlier_warnings, read_preamble
from quakesweep.motions.formats.plain.titles import (
    ACCELERATION,
    VELOCITY_OR_DISPLACEMENT,
    ColumnTitle,
    read_title,
    read_titles,
)
from quakesweep.motions.formats.plain.wrapped import read_table

NAME = "plain columns"

_COUNT_TOLERANCE = 0.01  # of the stated count: so many samples more or fewer are only a doubt


def recognises(lines: list[str]) -> bool:
    return True


def read(lines: list[str]) -> list[Channel]:
    preamble = read_preamble(lines)
    grid, warnings = _read_grid(preamble)
    header, titles = grid.heading.text, read_titles(grid.heading.titles)
    _check_is_time_history(grid, titles)
    axes, measured = find_axes(grid, titles)
    series = _infer_orientations({place: title for place, title in enumerate(titles) if place not in axes}, grid)
    _check_samples(grid, series)
    step, count = _step(header, preamble.step, measured), preamble.count or stated_count(header)
    warnings += preamble.warnings + _count_warnings(grid, count) + (() if axes else _gap_warnings(grid, count))
    return [
        Channel(
            label,
            grid.values[:, place].copy(),
            step,
            _units(title, grid.heading),
            title.orientation,
            title.azimuth,
            synthetic=mentions_synthetic(header),
            matched=mentions_matched(header),
            column=place + 1,
            warnings=warnings + (() if axes else outlier_warnings(grid.values[:, place], grid.lines)),
        )
        for label, (place, title) in zip(_labels(list(series.values())), series.items(), strict=True)
    ]


def _read_grid(preamble: Preamble) -> tuple[NumericTable, tuple[str, ...]]:
    try:
        return read_table(preamble.lines, preamble.count)
    except FormatError as error:
        kind = FormatError if any(map(numbers_in, preamble.lines)) else NoAccelerogramError
        raise kind(f"{error}. No agency's format was recognised, so the file was read as {NAME}", error.line) from None


def _infer_orientations(series: dict[int, ColumnTitle], grid: NumericTable) -> dict[int, ColumnTitle]:
    """The titles, with the roles that the rest of the heading gives them or puts in doubt."""
    heading = grid.heading
    prose = re.sub(r"(?im)^.*\b(wave|ondas?|vs\w*)\b.*$", "", strip_peaks_and_settings(heading.free_text)).replace(
        "_", " "
    )
    mixed = re.search(rf"\b({VELOCITY_OR_DISPLACEMENT})\b", prose, re.IGNORECASE)
    accelerations = re.search(rf"\b({ACCELERATION})\b", strip_peaks_and_settings(heading.text), re.IGNORECASE)
    if mixed and not (
        accelerations or find_acceleration_unit(heading.text) or any(each.quantity for each in series.values())
    ):
        raise NoAccelerogramError("its header names no acceleration. Use the acceleration file", grid.lines[0] - 1)
    motions = {place: title for place, title in series.items() if title.orientation != "other"}
    names = [(title.azimuth, title.name.lower() if title.azimuth is None else "") for title in motions.values()]
    for (place, title), name in zip(motions.items(), names, strict=True):
        if len(motions) == 1 and title.orientation == "unknown":
            stated = read_title(stated_component(heading.free_text))
            series[place] = replace(title, orientation=stated.orientation, azimuth=stated.azimuth)
        # Two columns along one direction are no pair, and a bare "EW" may be the velocity that the header names.
        elif (
            title.orientation == "horizontal"
            and len(motions) > 1
            and (names.count(name) > 1 or (mixed and not title.quantity))
        ):
            series[place] = replace(title, orientation="unknown")
    return series


def _labels(titles: list[ColumnTitle]) -> list[str]:
    motions = [title for title in titles if title.orientation != "other"]
    if len(motions) == 1:
        return ["1" if title.orientation != "other" else title.name or title.unit for title in titles]
    named = any(title.names_a_component for title in titles) and all(title.name for title in titles)
    return [title.name if named else str(number) for number, title in enumerate(titles, 1)]


def _units(title: ColumnTitle, heading: TableHeading) -> str | None:
    if title.orientation == "other":
        return None
    if not title.unit:  # the units in other columns' titles are theirs alone
        return find_acceleration_unit(f"{heading.free_text}\n{title.name}")
    own = find_acceleration_unit(f"{title.name} ({title.unit})")
    return own if find_acceleration_unit(heading.free_text) in (None, own) else None


def _step(header: str, bare: float | None, measured: float | None) -> float | None:
    stated = stated_step(f"{header}\ndt = {bare}" if bare else header)
    if stated and measured and abs(stated / measured - 1) > 1e-3:
        raise FormatError(f"the header says dt = {stated:g} s, but the times go by {measured:g} s. Correct one")
    return measured or stated


def _count_warnings(grid: NumericTable, stated: int | None) -> tuple[str, ...]:
    found = len(grid.values)
    if stated is None or stated == found:
        return ()
    cause = f"the header promises {stated} samples, but the file has {found}"
    if abs(found - stated) > max(1, _COUNT_TOLERANCE * stated):
        raise FormatError(f"{cause}. Compare the file with its source, or correct the count", grid.lines[-1])
    return (f"{cause}. Check that it is whole",)


def _gap_warnings(grid: NumericTable, count: int | None) -> tuple[str, ...]:
    """With no axis and no count to go by, a blank row may be an empty cell."""
    lines = np.unique(grid.lines)
    gaps = np.diff(lines)
    if len(lines) < 2 or gaps.min() == gaps.max() or count == len(grid.lines):
        return ()
    return (f"line {lines[gaps.argmax()] + 1} is blank, and was passed over. Check that no sample is missing",)


def _check_is_time_history(grid: NumericTable, titles: list[ColumnTitle]) -> None:
    rows, first = len(grid.values), grid.values[0, 0]
    if rows < 2:
        raise FormatError("it has only one row of numbers. Save the samples one to a line", grid.lines[0])
    if len(titles) > 1 and any(title.quantity == "spectrum" for title in titles):
        raise NoAccelerogramError("its titles are a spectrum's. Use a history of accelerations", grid.lines[0] - 1)
    if rows > MIN_PATTERN_ROWS and first == round(first) and 0 < rows - first <= 3:
        raise FormatError("this looks like a count of samples. Start the header's lines with #", grid.lines[0])


def _check_samples(grid: NumericTable, series: dict[int, ColumnTitle]) -> None:
    """Refuse the files that would read as a plausible, wrong record."""
    if not series:
        raise FormatError("it has times, but no samples. Add the column of accelerations", grid.lines[0])
    samples = grid.values[:, list(series)]
    if len(samples) <= MIN_PATTERN_ROWS:
        return
    if grid.may_be_truncated and abs(samples[-1, -1]) > np.abs(samples[:-1, -1]).max():
        message = "the last number is the largest, as if cut before its exponent. If it is whole, end the line"
        raise FormatError(message, grid.lines[-1])
