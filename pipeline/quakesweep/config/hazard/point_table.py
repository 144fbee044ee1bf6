"""Hazard curves in a table with a row for each point, and columns of intensities and of rates."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.config.hazard.curve import Curve, Frequency, mentions_frequency, read_frequency, read_measure
from quakesweep.errors import Problem, warn
from quakesweep.io.document import suggest
from quakesweep.io.grid import Grid, read_grid
from quakesweep.io.numbers import NUMBER_OR_PERCENTAGE
from quakesweep.io.rows import FormatError, under_header
from quakesweep.io.titles import LENGTH, NOTES, ROW_NUMBER, folded

_UNIT = re.compile(
    rf"[(\[, _]\s*(g|gals?|(?:{LENGTH})(?:/s(?:ec|eg)?(?:\^?2|²|/s(?:ec|eg)?)?)?)\s*[)\]]?$", re.IGNORECASE
)
_SCALED = re.compile(r"(?<![\d ]) ?%|% ?g\b|[x*/\u00d7] ?1|1e|10\^|^l(?:og|n\b)|\bmg\b", re.IGNORECASE)
_MEANINGS = "'annual rate', 'return period (years)', 'annual probability' or 'probability in 50 years'"
CHOOSE_COLUMNS = "Choose the intensity and its rate by their titles, like 'columns: [PGA (g), annual rate]'"
# The differences between two columns of rates that rounding explains: at the median row, and at any one row.
_USUAL_ROUNDING, _LARGEST_ROUNDING = 1.05, 1.5


def read_table(lines: list[str], path: Path, chosen: Sequence[str] | None) -> list[Curve]:
    """Read a curve for each column of intensities, or only from the two columns whose titles are `chosen`."""
    grid = read_grid(_without_text_columns(lines), fewest_columns=2, percent_of="")
    titles = grid.heading.titles
    places = [_place_of(title, titles) for title in chosen] if chosen else list(range(len(titles)))
    frequencies = {place: found for place in places if (found := read_frequency(titles[place]))}
    others = [place for place in places if place not in frequencies]
    if not frequencies or not others:
        raise FormatError(
            f"no one title says what its rates are, with no factor. Title the intensities, and one of {_MEANINGS}"
        )
    for place in others:
        if len(others) > 1 and mentions_frequency(titles[place]):
            raise FormatError(f"the column '{titles[place]}' may hold other rates than the rest. {CHOOSE_COLUMNS}")
    intensities = _intensity_columns(others, titles)
    if ignored := [repr(titles[at]) for at in others if at not in intensities and not _is_an_index(titles[at])]:
        warn(Problem(path, f"these columns are not used: {', '.join(ignored)}. To avoid this warning, give 'columns'"))
    rates = _agreed_rates(grid, frequencies, path)
    return [_curve(titles[place], grid.values[:, place], rates, grid.lines) for place in intensities]


def _without_text_columns(lines: list[str]) -> list[str]:
    """Remove columns that hold only words, such as the names of hazard levels. Rows keep their line numbers."""

    def score(cells: list[str]) -> int:
        return sum(map(bool, cells)) if any(map(read_frequency, cells)) else 0

    try:
        table = under_header(lines, score)
    except FormatError:
        return lines
    body = [row.cells for row in table[1:] if any(map(NUMBER_OR_PERCENTAGE.fullmatch, row.cells))]
    text = {
        place
        for place, title in enumerate(table[0].cells if body else ())
        if not (mentions_frequency(title) or read_measure(title).kind)
        and any(cells := ["".join(row[place : place + 1]) for row in body])
        and (re.fullmatch(NOTES, title, re.IGNORECASE) or not any(map(NUMBER_OR_PERCENTAGE.fullmatch, cells)))
    }
    if not text:
        return lines
    kept = {row.line: "\t".join(cell for at, cell in enumerate(row.cells) if at not in text) for row in table}
    return [kept.get(line, "") for line in range(1, len(lines) + 2)]


def _place_of(title: str, titles: list[str]) -> int:
    known = list(map(folded, titles))
    if known.count(folded(title)) != 1:
        raise FormatError(f"it has no single column of numbers titled '{title}'. {suggest(title, titles)}")
    return known.index(folded(title))


def _is_an_index(title: str) -> bool:
    return bool(re.fullmatch(ROW_NUMBER, folded(title)))


def _intensity_columns(places: list[int], titles: list[str]) -> list[int]:
    """Take the columns that name a measure, or else the only one that can hold intensities."""
    if named := [place for place in places if read_measure(titles[place]).kind]:
        return named
    unnumbered = [place for place in places if not _is_an_index(titles[place])]
    for candidates in places, unnumbered, [place for place in places if _UNIT.search(titles[place])]:
        if len(candidates) == 1:
            return candidates
    raise FormatError(f"no title says which column holds the intensities. {CHOOSE_COLUMNS}")


def _agreed_rates(grid: Grid, frequencies: dict[int, Frequency], path: Path) -> Floats:
    """Take the most precise of the columns of rates, return periods and probabilities, and check the others by it."""
    titles = grid.heading.titles
    if len({each[:2] for each in frequencies.values()}) < len(frequencies):
        raise FormatError(
            f"it holds several curves: {', '.join(repr(titles[at]) for at in frequencies)}. {CHOOSE_COLUMNS}"
        )
    rates = {place: each.annual_rates(grid.values[:, place]) for place, each in frequencies.items()}
    usable = {place: np.isfinite(each) & (each > 0) for place, each in rates.items()}
    best = max(rates, key=lambda place: (usable[place].sum(), _significant_digits(grid.values[:, place])))
    for place in rates:
        rows = np.flatnonzero(usable[best] & usable[place])
        ratios = np.exp(np.abs(np.log(rates[place][rows] / rates[best][rows])))
        columns = f"the columns '{titles[best]}' and '{titles[place]}'"
        if place != best and (not len(rows) or np.median(ratios) > _USUAL_ROUNDING):
            raise FormatError(f"{columns} give different rates. Correct one, or choose with 'columns'")
        if ratios.max(initial=1) > _LARGEST_ROUNDING:
            message = f"{columns} give different rates in this row, and the first is used. Check the row"
            warn(Problem(path, message, grid.lines[rows[ratios.argmax()]]))
    if frequencies[best].in_percent and frequencies[best].years > 1 and grid.values[:, best].max() <= 1:
        message = f"no value under '{titles[best]}' is above 1 %. If they are ratios, the risk is 100 times too low"
        warn(Problem(path, f"{message}. Check the column's unit"))
    return rates[best]


def _significant_digits(values: Floats) -> int:
    return sum(len(f"{value:.5e}".partition("e")[0].rstrip("0")) for value in values)


def _curve(title: str, intensities: Floats, rates: Floats, lines: list[int]) -> Curve:
    unit = _UNIT.search(title)
    name = title[: unit.start()] if unit else title
    if _SCALED.search(name):
        raise FormatError(f"the title '{title}' has a factor. Give the intensities in a plain unit, like g")
    return Curve(read_measure(name), unit[1].lower() if unit else None, intensities, rates, tuple(lines))
