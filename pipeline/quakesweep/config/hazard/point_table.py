"""Hazard curves in a table with a row for each point, and columns of intensities and of rates."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.config.hazard.curve import (
    ExceedanceFormat,
    RawHazardCurve,
    mentions_exceedance,
    parse_exceedance,
    parse_measure,
)
from quakesweep.errors import Problem, warn
from quakesweep.io.document import suggest
from quakesweep.io.numbers import NUMBER_OR_PERCENTAGE
from quakesweep.io.numeric_table import NumericTable, read_numeric_table
from quakesweep.io.rows import FormatError, header_and_rows
from quakesweep.io.titles import LENGTH, NOTES, ROW_NUMBER, normalise_title

_UNIT = re.compile(
    rf"[(\[, _]\s*(g|gals?|(?:{LENGTH})(?:/s(?:ec|eg)?(?:\^?2|²|/s(?:ec|eg)?)?)?)\s*[)\]]?$", re.IGNORECASE
)
_SCALE_FACTOR = re.compile(r"(?<![\d ]) ?%|% ?g\b|[x*/\u00d7] ?1|1e|10\^|^l(?:og|n\b)|\bmg\b", re.IGNORECASE)
_RATE_TITLE_EXAMPLES = "'annual rate', 'return period (years)', 'annual probability' or 'probability in 50 years'"
CHOOSE_COLUMNS_HINT = "Choose the intensity and its rate by their titles, like 'columns: [PGA (g), annual rate]'"
# The differences between two columns of rates that rounding explains: at the median row, and at any one row.
_MAX_MEDIAN_RATIO, _MAX_ROW_RATIO = 1.05, 1.5


def read_point_table(lines: list[str], path: Path, chosen: Sequence[str] | None) -> list[RawHazardCurve]:
    """Read a curve for each column of intensities, or only from the two columns whose titles are `chosen`."""
    grid = read_numeric_table(_without_text_columns(lines), min_columns=2, percent_unit="")
    titles = grid.heading.titles
    places = [_column_index(title, titles) for title in chosen] if chosen else list(range(len(titles)))
    frequencies = {place: found for place in places if (found := parse_exceedance(titles[place]))}
    others = [place for place in places if place not in frequencies]
    if not frequencies or not others:
        raise FormatError(
            f"no one title says what its rates are, with no factor. Title the intensities, and one of {_RATE_TITLE_EXAMPLES}"
        )
    for place in others:
        if len(others) > 1 and mentions_exceedance(titles[place]):
            raise FormatError(f"the column '{titles[place]}' may hold other rates than the rest. {CHOOSE_COLUMNS_HINT}")
    intensities = _intensity_columns(others, titles)
    if ignored := [repr(titles[at]) for at in others if at not in intensities and not _is_index_column(titles[at])]:
        warn(Problem(path, f"these columns are not used: {', '.join(ignored)}. To avoid this warning, give 'columns'"))
    rates = _reconcile_rates(grid, frequencies, path)
    return [_build_curve(titles[place], grid.values[:, place], rates, grid.lines) for place in intensities]


def _without_text_columns(lines: list[str]) -> list[str]:
    """Remove columns that hold only words, such as the names of hazard levels. Rows keep their line numbers."""

    def score(cells: list[str]) -> int:
        return sum(map(bool, cells)) if any(map(parse_exceedance, cells)) else 0

    try:
        table = header_and_rows(lines, score)
    except FormatError:
        return lines
    body = [row.cells for row in table[1:] if any(map(NUMBER_OR_PERCENTAGE.fullmatch, row.cells))]
    text = {
        place
        for place, title in enumerate(table[0].cells if body else ())
        if not (mentions_exceedance(title) or parse_measure(title).kind)
        and any(cells := ["".join(row[place : place + 1]) for row in body])
        and (re.fullmatch(NOTES, title, re.IGNORECASE) or not any(map(NUMBER_OR_PERCENTAGE.fullmatch, cells)))
    }
    if not text:
        return lines
    kept = {row.line: "\t".join(cell for at, cell in enumerate(row.cells) if at not in text) for row in table}
    return [kept.get(line, "") for line in range(1, len(lines) + 2)]


def _column_index(title: str, titles: list[str]) -> int:
    known = list(map(normalise_title, titles))
    if known.count(normalise_title(title)) != 1:
        raise FormatError(f"it has no single column of numbers titled '{title}'. {suggest(title, titles)}")
    return known.index(normalise_title(title))


def _is_index_column(title: str) -> bool:
    return bool(re.fullmatch(ROW_NUMBER, normalise_title(title)))


def _intensity_columns(places: list[int], titles: list[str]) -> list[int]:
    """Take the columns that name a measure, or else the only one that can hold intensities."""
    if named := [place for place in places if parse_measure(titles[place]).kind]:
        return named
    unnumbered = [place for place in places if not _is_index_column(titles[place])]
    for candidates in places, unnumbered, [place for place in places if _UNIT.search(titles[place])]:
        if len(candidates) == 1:
            return candidates
    raise FormatError(f"no title says which column holds the intensities. {CHOOSE_COLUMNS_HINT}")


def _reconcile_rates(grid: NumericTable, frequencies: dict[int, ExceedanceFormat], path: Path) -> Floats:
    """Take the most precise of the columns of rates, return periods and probabilities, and check the others by it."""
    titles = grid.heading.titles
    if len({each[:2] for each in frequencies.values()}) < len(frequencies):
        raise FormatError(
            f"it holds several curves: {', '.join(repr(titles[at]) for at in frequencies)}. {CHOOSE_COLUMNS_HINT}"
        )
    rates = {place: each.annual_rates(grid.values[:, place]) for place, each in frequencies.items()}
    usable = {place: np.isfinite(each) & (each > 0) for place, each in rates.items()}
    best = max(rates, key=lambda place: (usable[place].sum(), _significant_digits(grid.values[:, place])))
    for place in rates:
        rows = np.flatnonzero(usable[best] & usable[place])
        ratios = np.exp(np.abs(np.log(rates[place][rows] / rates[best][rows])))
        columns = f"the columns '{titles[best]}' and '{titles[place]}'"
        if place != best and (not len(rows) or np.median(ratios) > _MAX_MEDIAN_RATIO):
            raise FormatError(f"{columns} give different rates. Correct one, or choose with 'columns'")
        if ratios.max(initial=1) > _MAX_ROW_RATIO:
            message = f"{columns} give different rates in this row, and the first is used. Check the row"
            warn(Problem(path, message, grid.lines[rows[ratios.argmax()]]))
    if frequencies[best].in_percent and frequencies[best].years > 1 and grid.values[:, best].max() <= 1:
        message = f"no value under '{titles[best]}' is above 1 %. If they are ratios, the risk is 100 times too low"
        warn(Problem(path, f"{message}. Check the column's unit"))
    return rates[best]


def _significant_digits(values: Floats) -> int:
    return sum(len(f"{value:.5e}".partition("e")[0].rstrip("0")) for value in values)


def _build_curve(title: str, intensities: Floats, rates: Floats, lines: list[int]) -> RawHazardCurve:
    unit = _UNIT.search(title)
    name = title[: unit.start()] if unit else title
    if _SCALE_FACTOR.search(name):
        raise FormatError(f"the title '{title}' has a factor. Give the intensities in a plain unit, like g")
    return RawHazardCurve(parse_measure(name), unit[1].lower() if unit else None, intensities, rates, tuple(lines))
