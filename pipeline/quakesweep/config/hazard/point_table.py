"""Hazard curves in a table with a row for each point, and columns of intensities and of rates."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.config.hazard import curve
from quakesweep.config.hazard.curve import ExceedanceFormat, RawHazardCurve
from quakesweep.errors import Problem, warn
from quakesweep.io.document import suggest
from quakesweep.io.numbers import NUMBER_OR_PERCENTAGE
from quakesweep.io.numeric_table import NumericTable, read_numeric_table
from quakesweep.io.rows import FormatError, header_and_rows
from quakesweep.io.titles import LENGTH, NOTES, ROW_NUMBER, normalise_title

_PER_SECOND = r"/s(?:ec|eg)?"
_UNIT = re.compile(rf"[(\[, _]\s*(g|gals?|(?:{LENGTH})(?:{_PER_SECOND}(?:\^?2|²|{_PER_SECOND})?)?)\s*[)\]]?$", re.I)
_SCALE_FACTOR = re.compile(r"(?<![\d ]) ?%|% ?g\b|[x*/\u00d7] ?1|1e|10\^|^l(?:og|n\b)|\bmg\b", re.IGNORECASE)
_RATE_TITLE_EXAMPLES = "'annual rate', 'return period (years)', 'annual probability' or 'probability in 50 years'"
CHOOSE_COLUMNS_HINT = "Choose the intensity and its rate by their titles, like 'columns: [PGA (g), annual rate]'"
# The largest ratios between two columns of rates that rounding can explain: the median of the rows, and any one row.
_MAX_MEDIAN_RATIO, _MAX_ROW_RATIO = 1.05, 1.5


def read_point_table(lines: list[str], path: Path, chosen: Sequence[str] | None) -> list[RawHazardCurve]:
    """Read a curve for each column of intensities, or only from the two columns whose titles are `chosen`.

    A column holds rates if its title names a rate, a return period or a probability. All the curves share those rates.
    """
    table = read_numeric_table(_without_text_columns(lines), min_columns=2, percent_unit="")
    titles = table.heading.titles
    columns = [_column_index(title, titles) for title in chosen] if chosen else list(range(len(titles)))
    formats = {index: parsed for index in columns if (parsed := curve.parse_exceedance(titles[index]))}
    non_rates = [index for index in columns if index not in formats]
    if not formats or not non_rates:
        remedy = f"Title the intensities, and one of {_RATE_TITLE_EXAMPLES}"
        raise FormatError(f"no one title says what its rates are, with no factor. {remedy}")
    for index in non_rates:
        if len(non_rates) > 1 and curve.mentions_exceedance(titles[index]):
            raise FormatError(f"the column '{titles[index]}' may hold other rates than the rest. {CHOOSE_COLUMNS_HINT}")
    intensities = _intensity_columns(non_rates, titles)
    if ignored := [repr(titles[i]) for i in non_rates if i not in intensities and not _is_index_column(titles[i])]:
        warn(Problem(path, f"these columns are not used: {', '.join(ignored)}. To avoid this warning, give 'columns'"))
    rates = _reconcile_rates(table, formats, path)
    return [_build_curve(titles[index], table.values[:, index], rates, table.lines) for index in intensities]


def _without_text_columns(lines: list[str]) -> list[str]:
    """Remove columns that hold only words, such as the names of hazard levels. Rows keep their line numbers."""

    def score(cells: list[str]) -> int:
        """Rate a line as the header: its number of filled cells, or 0 if none is the title of a column of rates."""
        return sum(map(bool, cells)) if any(map(curve.parse_exceedance, cells)) else 0

    try:
        table = header_and_rows(lines, score)
    except FormatError:
        return lines
    body = [row.cells for row in table[1:] if any(map(NUMBER_OR_PERCENTAGE.fullmatch, row.cells))]
    text_columns = {
        index
        for index, title in enumerate(table[0].cells if body else ())
        if not (curve.mentions_exceedance(title) or curve.parse_measure(title).kind)
        and any(cells := ["".join(row[index : index + 1]) for row in body])
        and (re.fullmatch(NOTES, title, re.IGNORECASE) or not any(map(NUMBER_OR_PERCENTAGE.fullmatch, cells)))
    }
    if not text_columns:
        return lines
    kept = {row.line: "\t".join(cell for i, cell in enumerate(row.cells) if i not in text_columns) for row in table}
    return [kept.get(line, "") for line in range(1, len(lines) + 2)]


def _column_index(title: str, titles: list[str]) -> int:
    """Return the index of the only column with this title, ignoring letter case, accents and spaces."""
    known = list(map(normalise_title, titles))
    if known.count(normalise_title(title)) != 1:
        raise FormatError(f"it has no single column of numbers titled '{title}'. {suggest(title, titles)}")
    return known.index(normalise_title(title))


def _is_index_column(title: str) -> bool:
    """Tell whether a title is that of a column that only numbers the rows."""
    return bool(re.fullmatch(ROW_NUMBER, normalise_title(title)))


def _intensity_columns(columns: list[int], titles: list[str]) -> list[int]:
    """Return the columns whose titles name a measure, or else the only column that can hold intensities."""
    if named := [index for index in columns if curve.parse_measure(titles[index]).kind]:
        return named
    unnumbered = [index for index in columns if not _is_index_column(titles[index])]
    for candidates in columns, unnumbered, [index for index in columns if _UNIT.search(titles[index])]:
        if len(candidates) == 1:
            return candidates
    raise FormatError(f"no title says which column holds the intensities. {CHOOSE_COLUMNS_HINT}")


def _reconcile_rates(table: NumericTable, formats: dict[int, ExceedanceFormat], path: Path) -> Floats:
    """Return annual rates from the most precise column of rates, return periods or probabilities.

    The other columns are checked against it. A difference in most rows is an error, and one in a single row a warning.
    """
    titles = table.heading.titles
    if len({each[:2] for each in formats.values()}) < len(formats):  # two columns have the same quantity and years
        names = ", ".join(repr(titles[index]) for index in formats)
        raise FormatError(f"it holds several curves: {names}. {CHOOSE_COLUMNS_HINT}")
    rates = {index: each.annual_rates(table.values[:, index]) for index, each in formats.items()}
    usable = {index: np.isfinite(each) & (each > 0) for index, each in rates.items()}
    best = max(rates, key=lambda index: (usable[index].sum(), _significant_digits(table.values[:, index])))
    for index in rates:
        rows = np.flatnonzero(usable[best] & usable[index])
        ratios = np.exp(np.abs(np.log(rates[index][rows] / rates[best][rows])))
        subject = f"the columns '{titles[best]}' and '{titles[index]}'"
        if index != best and (not len(rows) or np.median(ratios) > _MAX_MEDIAN_RATIO):
            raise FormatError(f"{subject} give different rates. Correct one, or choose with 'columns'")
        if ratios.max(initial=1) > _MAX_ROW_RATIO:
            message = f"{subject} give different rates in this row, and the first is used. Check the row"
            warn(Problem(path, message, table.lines[rows[ratios.argmax()]]))
    if formats[best].in_percent and formats[best].years > 1 and table.values[:, best].max() <= 1:
        message = f"no value under '{titles[best]}' is above 1 %. If they are ratios, the risk is 100 times too low"
        warn(Problem(path, f"{message}. Check the column's unit"))
    return rates[best]


def _significant_digits(values: Floats) -> int:
    """Return a measure of a column's precision: the total length of its mantissas without trailing zeros."""
    return sum(len(f"{value:.5e}".partition("e")[0].rstrip("0")) for value in values)


def _build_curve(title: str, intensities: Floats, rates: Floats, lines: list[int]) -> RawHazardCurve:
    """Create a curve with the measure and the unit that the title of its intensities states."""
    unit = _UNIT.search(title)
    name = title[: unit.start()] if unit else title
    if _SCALE_FACTOR.search(name):
        raise FormatError(f"the title '{title}' has a factor. Give the intensities in a plain unit, like g")
    measure = curve.parse_measure(name)
    return RawHazardCurve(measure, unit[1].lower() if unit else None, intensities, rates, tuple(lines))
