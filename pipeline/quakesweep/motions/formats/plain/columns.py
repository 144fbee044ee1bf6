"""Plain columns of samples, with or without titles and a time column."""

import re
from dataclasses import replace

import numpy as np

from quakesweep.io.grid import FEW, Grid
from quakesweep.io.heading import Heading
from quakesweep.io.titles import about_the_values, stated_units
from quakesweep.motions.formats.base import Channel, FormatError, NoAccelerogramError
from quakesweep.motions.formats.fields.provenance import says_matched, says_synthetic
from quakesweep.motions.formats.plain.axes import find_axes
from quakesweep.motions.formats.plain.numeric_lines import numbers_in
from quakesweep.motions.formats.plain.preamble import Preamble, outlier_warnings, read_preamble
from quakesweep.motions.formats.plain.statements import stated_component, stated_count, stated_step
from quakesweep.motions.formats.plain.titles import (
    ACCELERATION,
    VELOCITY_OR_DISPLACEMENT,
    Title,
    read_title,
    read_titles,
)
from quakesweep.motions.formats.plain.wrapped import read_table

NAME = "plain columns"

_MISCOUNT = 0.01  # of the stated count: so many samples more or fewer are only a doubt


def recognises(lines: list[str]) -> bool:
    return True


def read(lines: list[str]) -> list[Channel]:
    preamble = read_preamble(lines)
    grid, cautions = _table(preamble)
    header, titles = grid.heading.text, read_titles(grid.heading.titles)
    _check_is_a_history(grid, titles)
    axes, measured = find_axes(grid, titles)
    series = _in_context({place: title for place, title in enumerate(titles) if place not in axes}, grid)
    _check_samples(grid, series)
    step, count = _step(header, preamble.step, measured), preamble.count or stated_count(header)
    cautions += preamble.warnings + _count_cautions(grid, count) + (() if axes else _gap_cautions(grid, count))
    return [
        Channel(
            label,
            grid.values[:, place].copy(),
            step,
            _units(title, grid.heading),
            title.role,
            title.azimuth,
            synthetic=says_synthetic(header),
            matched=says_matched(header),
            column=place + 1,
            cautions=cautions + (() if axes else outlier_warnings(grid.values[:, place], grid.lines)),
        )
        for label, (place, title) in zip(_labels(list(series.values())), series.items(), strict=True)
    ]


def _table(preamble: Preamble) -> tuple[Grid, tuple[str, ...]]:
    try:
        return read_table(preamble.lines, preamble.count)
    except FormatError as error:
        kind = FormatError if any(map(numbers_in, preamble.lines)) else NoAccelerogramError
        raise kind(f"{error}. No agency's format was recognised, so the file was read as {NAME}", error.line) from None


def _in_context(series: dict[int, Title], grid: Grid) -> dict[int, Title]:
    """The titles, with the roles that the rest of the heading gives them or puts in doubt."""
    heading = grid.heading
    prose = re.sub(r"(?im)^.*\b(wave|ondas?|vs\w*)\b.*$", "", about_the_values(heading.prose)).replace("_", " ")
    mixed = re.search(rf"\b({VELOCITY_OR_DISPLACEMENT})\b", prose, re.IGNORECASE)
    accelerations = re.search(rf"\b({ACCELERATION})\b", about_the_values(heading.text), re.IGNORECASE)
    if mixed and not (accelerations or stated_units(heading.text) or any(each.quantity for each in series.values())):
        raise NoAccelerogramError("its header names no acceleration. Use the acceleration file", grid.lines[0] - 1)
    motions = {place: title for place, title in series.items() if title.role != "other"}
    names = [(title.azimuth, title.name.lower() if title.azimuth is None else "") for title in motions.values()]
    for (place, title), name in zip(motions.items(), names, strict=True):
        if len(motions) == 1 and title.role == "unknown":
            stated = read_title(stated_component(heading.prose))
            series[place] = replace(title, role=stated.role, azimuth=stated.azimuth)
        # Two columns along one direction are no pair, and a bare "EW" may be the velocity that the header names.
        elif (
            title.role == "horizontal"
            and len(motions) > 1
            and (names.count(name) > 1 or (mixed and not title.quantity))
        ):
            series[place] = replace(title, role="unknown")
    return series


def _labels(titles: list[Title]) -> list[str]:
    motions = [title for title in titles if title.role != "other"]
    if len(motions) == 1:
        return ["1" if title.role != "other" else title.name or title.unit for title in titles]
    named = any(title.names_a_component for title in titles) and all(title.name for title in titles)
    return [title.name if named else str(number) for number, title in enumerate(titles, 1)]


def _units(title: Title, heading: Heading) -> str | None:
    if title.role == "other":
        return None
    if not title.unit:  # the units in other columns' titles are theirs alone
        return stated_units(f"{heading.prose}\n{title.name}")
    own = stated_units(f"{title.name} ({title.unit})")
    return own if stated_units(heading.prose) in (None, own) else None


def _step(header: str, bare: float | None, measured: float | None) -> float | None:
    stated = stated_step(f"{header}\ndt = {bare}" if bare else header)
    if stated and measured and abs(stated / measured - 1) > 1e-3:
        raise FormatError(f"the header says dt = {stated:g} s, but the times go by {measured:g} s. Correct one")
    return measured or stated


def _count_cautions(grid: Grid, stated: int | None) -> tuple[str, ...]:
    found = len(grid.values)
    if stated is None or stated == found:
        return ()
    cause = f"the header promises {stated} samples, but the file has {found}"
    if abs(found - stated) > max(1, _MISCOUNT * stated):
        raise FormatError(f"{cause}. Compare the file with its source, or correct the count", grid.lines[-1])
    return (f"{cause}. Check that it is whole",)


def _gap_cautions(grid: Grid, count: int | None) -> tuple[str, ...]:
    """With no axis and no count to go by, a blank row may be an empty cell."""
    lines = np.unique(grid.lines)
    gaps = np.diff(lines)
    if len(lines) < 2 or gaps.min() == gaps.max() or count == len(grid.lines):
        return ()
    return (f"line {lines[gaps.argmax()] + 1} is blank, and was passed over. Check that no sample is missing",)


def _check_is_a_history(grid: Grid, titles: list[Title]) -> None:
    rows, first = len(grid.values), grid.values[0, 0]
    if rows < 2:
        raise FormatError("it has only one row of numbers. Save the samples one to a line", grid.lines[0])
    if len(titles) > 1 and any(title.quantity == "spectrum" for title in titles):
        raise NoAccelerogramError("its titles are a spectrum's. Use a history of accelerations", grid.lines[0] - 1)
    if rows > FEW and first == round(first) and 0 < rows - first <= 3:
        raise FormatError("this looks like a count of samples. Start the header's lines with #", grid.lines[0])


def _check_samples(grid: Grid, series: dict[int, Title]) -> None:
    """Refuse the files that would read as a plausible, wrong record."""
    if not series:
        raise FormatError("it has times, but no samples. Add the column of accelerations", grid.lines[0])
    samples = grid.values[:, list(series)]
    if len(samples) <= FEW:
        return
    if grid.may_be_cut and abs(samples[-1, -1]) > np.abs(samples[:-1, -1]).max():
        message = "the last number is the largest, as if cut before its exponent. If it is whole, end the line"
        raise FormatError(message, grid.lines[-1])
