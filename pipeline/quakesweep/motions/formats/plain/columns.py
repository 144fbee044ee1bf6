"""Reader for plain columns of samples, with or without titles and a time column."""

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

_COUNT_TOLERANCE = 0.01  # fraction of the stated count; a difference up to this is only a warning


def recognises(lines: list[str]) -> bool:
    """Accept any file, because this reader is the last one tried."""
    return True


def read(lines: list[str]) -> list[Channel]:
    """Return a channel for each column that is not an index or a time."""
    preamble = read_preamble(lines)
    table, warnings = _read_grid(preamble)
    header, titles = table.heading.text, read_titles(table.heading.titles)
    _check_is_time_history(table, titles)
    axes, measured = find_axes(table, titles)
    series = _infer_orientations({index: title for index, title in enumerate(titles) if index not in axes}, table)
    _check_samples(table, series)
    step, count = _step(header, preamble.step, measured), preamble.count or stated_count(header)
    warnings += preamble.warnings + _count_warnings(table, count) + (() if axes else _gap_warnings(table, count))
    return [
        Channel(
            label,
            table.values[:, index].copy(),
            step,
            _units(title, table.heading),
            title.orientation,
            title.azimuth,
            synthetic=mentions_synthetic(header),
            matched=mentions_matched(header),
            column=index + 1,
            warnings=warnings + (() if axes else outlier_warnings(table.values[:, index], table.lines)),
        )
        for label, (index, title) in zip(_labels(list(series.values())), series.items(), strict=True)
    ]


def _read_grid(preamble: Preamble) -> tuple[NumericTable, tuple[str, ...]]:
    """Read the table and its warnings. An error also says that no agency's format was recognised."""
    try:
        return read_table(preamble.lines, preamble.count)
    except FormatError as error:
        kind = FormatError if any(map(numbers_in, preamble.lines)) else NoAccelerogramError
        raise kind(f"{error}. No agency's format was recognised, so the file was read as {NAME}", error.line) from None


def _infer_orientations(series: dict[int, ColumnTitle], table: NumericTable) -> dict[int, ColumnTitle]:
    """Return the titles by column, with their orientations revised by the rest of the heading.

    A single motion of unknown direction takes the component that the free text names. Among several motions, an
    ambiguous horizontal becomes "unknown". Raise NoAccelerogramError if the heading names velocities or displacements,
    and no acceleration.
    """
    heading = table.heading
    prose = strip_peaks_and_settings(heading.free_text)
    # Ignore lines about the site's wave velocity, such as Vs30.
    prose = re.sub(r"(?im)^.*\b(wave|ondas?|vs\w*)\b.*$", "", prose).replace("_", " ")
    names_other = re.search(rf"\b({VELOCITY_OR_DISPLACEMENT})\b", prose, re.IGNORECASE)
    accelerations = re.search(rf"\b({ACCELERATION})\b", strip_peaks_and_settings(heading.text), re.IGNORECASE)
    has_quantity = any(title.quantity for title in series.values())
    if names_other and not (accelerations or find_acceleration_unit(heading.text) or has_quantity):
        raise NoAccelerogramError("its header names no acceleration. Use the acceleration file", table.lines[0] - 1)
    motions = {index: title for index, title in series.items() if title.orientation != "other"}
    names = [(title.azimuth, title.name.lower() if title.azimuth is None else "") for title in motions.values()]
    for (index, title), name in zip(motions.items(), names, strict=True):
        # Two columns in one direction are not a pair, and a bare "EW" may be the velocity that the header names.
        is_uncertain = names.count(name) > 1 or (names_other and not title.quantity)
        if len(motions) == 1 and title.orientation == "unknown":
            stated = read_title(stated_component(heading.free_text))
            series[index] = replace(title, orientation=stated.orientation, azimuth=stated.azimuth)
        elif title.orientation == "horizontal" and len(motions) > 1 and is_uncertain:
            series[index] = replace(title, orientation="unknown")
    return series


def _labels(titles: list[ColumnTitle]) -> list[str]:
    """Return a label for each series: its title if the titles name components, or else its number.

    If there is only one acceleration, its label is "1".
    """
    motions = [title for title in titles if title.orientation != "other"]
    if len(motions) == 1:
        return ["1" if title.orientation != "other" else title.name or title.unit for title in titles]
    named = any(title.names_a_component for title in titles) and all(title.name for title in titles)
    return [title.name if named else str(number) for number, title in enumerate(titles, 1)]


def _units(title: ColumnTitle, heading: TableHeading) -> str | None:
    """Return a column's unit from its title or from the free text, or None if it is missing or the two disagree."""
    if title.orientation == "other":
        return None
    if not title.unit:  # the units in other columns' titles do not apply to this one
        return find_acceleration_unit(f"{heading.free_text}\n{title.name}")
    in_title = find_acceleration_unit(f"{title.name} ({title.unit})")
    return in_title if find_acceleration_unit(heading.free_text) in (None, in_title) else None


def _step(header: str, preamble_step: float | None, measured: float | None) -> float | None:
    """Return the time step in s: that of the time column (`measured`), or else the one that the header states.

    `preamble_step` is a step that the header gives as a number with no label. Raise FormatError if the header and the
    time column disagree.
    """
    stated = stated_step(f"{header}\ndt = {preamble_step}" if preamble_step else header)
    if stated and measured and abs(stated / measured - 1) > 1e-3:
        raise FormatError(f"the header says dt = {stated:g} s, but the times are {measured:g} s apart. Correct one")
    return measured or stated


def _count_warnings(table: NumericTable, stated: int | None) -> tuple[str, ...]:
    """Compare the row count with the header's. A small difference gives a warning, and a large one FormatError."""
    count = len(table.values)
    if stated is None or stated == count:
        return ()
    cause = f"the header promises {stated} samples, but the file has {count}"
    if abs(count - stated) > max(1, _COUNT_TOLERANCE * stated):
        raise FormatError(f"{cause}. Compare the file with its source, or correct the count", table.lines[-1])
    return (f"{cause}. Check that it is complete",)


def _gap_warnings(table: NumericTable, count: int | None) -> tuple[str, ...]:
    """Return a warning about a blank line among the samples, because it may be a missing sample.

    There is no warning if the rows are evenly spaced in the file, or if their number equals the header's `count`.
    A table with a time or index column does not need this check.
    """
    lines = np.unique(table.lines)
    gaps = np.diff(lines)
    if len(lines) < 2 or gaps.min() == gaps.max() or count == len(table.lines):
        return ()
    return (f"line {lines[gaps.argmax()] + 1} is blank, and was skipped. Check that no sample is missing",)


def _check_is_time_history(table: NumericTable, titles: list[ColumnTitle]) -> None:
    """Raise FormatError if the table has one row, is a spectrum, or starts with a count of its samples."""
    rows, first = len(table.values), table.values[0, 0]
    if rows < 2:
        raise FormatError("it has only one row of numbers. Save the samples one to a line", table.lines[0])
    if len(titles) > 1 and any(title.quantity == "spectrum" for title in titles):
        raise NoAccelerogramError("its titles describe a spectrum. Use an acceleration history", table.lines[0] - 1)
    if rows > MIN_PATTERN_ROWS and first == round(first) and 0 < rows - first <= 3:
        raise FormatError("this looks like a count of samples. Start the header's lines with #", table.lines[0])


def _check_samples(table: NumericTable, series: dict[int, ColumnTitle]) -> None:
    """Raise FormatError if no column holds samples, or if the last number seems to have lost its exponent.

    Such a number would give a record that is plausible, but wrong.
    """
    if not series:
        raise FormatError("it has times, but no samples. Add the column of accelerations", table.lines[0])
    samples = table.values[:, list(series)]
    if len(samples) <= MIN_PATTERN_ROWS:
        return
    if table.may_be_truncated and abs(samples[-1, -1]) > np.abs(samples[:-1, -1]).max():
        message = "the last number is the largest, as if cut before its exponent. If it is correct, end the line"
        raise FormatError(message, table.lines[-1])
