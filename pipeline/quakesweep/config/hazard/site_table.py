"""Hazard curves in a table with a row for each site, as OpenQuake and the USGS's nshmp-haz export them."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from quakesweep.arrays import Floats
from quakesweep.config.hazard.curve import ExceedanceFormat, MeasureSpec, RawHazardCurve, parse_imt, program_unit
from quakesweep.errors import InputError, Problem, warn
from quakesweep.io.columns import TableColumn
from quakesweep.io.numbers import NUMBER
from quakesweep.io.rows import FormatError, TableRow, header_and_rows
from quakesweep.io.text import read_text

OPENQUAKE, NSHMP = "OpenQuake", "nshmp-haz"

_NSHMP_FOLDER = re.compile(r"PG[AVD]|SA\d+P\d+", re.IGNORECASE)
_MAX_NSHMP_DEPTH = 3  # how many folders above a table may name its measure, as in PGA/source/FAULT/curves.csv


@dataclass(frozen=True)
class SiteTable:
    """A table with a row for each site. Only the chosen row is converted, because a hazard map has thousands."""

    program: str
    measure: MeasureSpec
    frequency: ExceedanceFormat  # whether the cells hold rates or probabilities
    header: TableRow
    rows: list[TableRow]
    levels: dict[int, str]  # the intensity of each column that holds a point

    @property
    def sites(self) -> list[str]:
        """The name of each row's site, or else its coordinates."""
        titles = [title.lower() for title in self.header.cells]
        columns = [index for index, title in enumerate(titles) if title in ("name", "custom_site_id")]
        columns = columns or [index for index, title in enumerate(titles) if title in ("lon", "lat")]
        return [" ".join(cell for index in columns for cell in row.cells[index : index + 1]) for row in self.rows]

    def curve(self, index: int) -> RawHazardCurve:
        """Return the hazard curve in one row."""
        row = self.rows[index]
        first = min(self.levels)
        filled = [index for index, cell in enumerate(row.cells) if cell and index >= first]
        if filled != [index for index, title in enumerate(self.header.cells) if title and index >= first]:
            raise FormatError("it has more or fewer values than the header has titles. Export it again", row.line)
        intensities = _parse_numbers(list(self.levels.values()), self.header.line)
        rates = self.frequency.annual_rates(_parse_numbers([row.cells[index] for index in self.levels], row.line))
        unit = program_unit(self.measure.kind) if self.measure.kind else None
        return RawHazardCurve(self.measure, unit, intensities, rates, (row.line,) * len(rates), program=self.program)


def read_site_table(lines: list[str], path: Path) -> SiteTable | None:
    """Read a table from OpenQuake or nshmp-haz. Return None if the lines have the header of neither program."""
    if table := _find_table(lines, _openquake_levels):
        comment = "\n".join(lines[: table[0].line - 1])
        years = re.search(r"investigation_time='?(\d+\.?\d*)", comment)
        name = re.search(r"imt=['\"]*([^'\"\s]+)", comment)
        if not years or not name or not float(years[1]):
            message = "its first line, with investigation_time and imt, is missing. Export it again"
            raise FormatError(message, table[0].line)
        measure, frequency = parse_imt(name[1].rstrip(",;")), ExceedanceFormat("probability", float(years[1]))
        return SiteTable(OPENQUAKE, measure, frequency, table[0], table[1:], _openquake_levels(table[0].cells))
    if table := _find_table(lines, _nshmp_levels):
        return SiteTable(NSHMP, *_read_nshmp_metadata(path), table[0], table[1:], _nshmp_levels(table[0].cells))
    return None


def _find_table(lines: list[str], levels: Callable[[list[str]], dict[int, str]]) -> list[TableRow]:
    """Return the header and the data rows of a table, or an empty list if there is no such header.

    The header is the line in which `levels` finds the most intensities. Rows with only one filled cell are dropped.
    """
    return [row for row in header_and_rows(lines, lambda cells: len(levels(cells))) if sum(map(bool, row.cells)) > 1]


def _openquake_levels(titles: list[str]) -> dict[int, str]:
    """Return the intensity in each title like 'poe-0.1', by column index."""
    return {index: title[4:] for index, title in enumerate(titles) if title.lower().startswith("poe-")}


def _nshmp_levels(titles: list[str]) -> dict[int, str]:
    """Return the titles that are numbers, by column index, if the header also has 'lon' and 'lat'."""
    has_sites = {"lon", "lat"} <= {title.lower() for title in titles}
    return {index: title for index, title in enumerate(titles) if NUMBER.fullmatch(title)} if has_sites else {}


def _read_nshmp_metadata(path: Path) -> tuple[MeasureSpec, ExceedanceFormat]:
    """Return the intensity measure and the format of the rates, which nshmp-haz does not write in its tables.

    A table is in a folder named for its measure, like SA1P0. The config.json beside that folder says whether the
    values are annual rates, which is the default, or probabilities in one year.
    """
    folders = list(path.absolute().parents)[:_MAX_NSHMP_DEPTH]
    folder = next((parent for parent in folders if _NSHMP_FOLDER.fullmatch(parent.name)), None)
    if folder is None:
        return MeasureSpec(None), ExceedanceFormat("rate")
    if {"gmm", "source"} & set(path.absolute().relative_to(folder).parts):
        message = "nshmp-haz writes here the part of the hazard from one model or type of source"
        warn(Problem(path, f"{message}. For the total, use the table in {folder.name} itself"))
    value_format = None
    if (config := folder.parent / "config.json").is_file():
        try:
            value_format = json.loads(read_text(config)).get("hazard", {}).get("valueFormat")
        except (ValueError, AttributeError, RecursionError):
            message = "it says whether nshmp-haz wrote rates or probabilities, but cannot be read. Restore or remove it"
            raise InputError(Problem(config, message)) from None
    return parse_imt(folder.name), ExceedanceFormat("probability" if value_format == "POISSON_PROBABILITY" else "rate")


def _parse_numbers(cells: list[str], line: int) -> Floats:
    return TableColumn("", cells, [line] * len(cells)).numbers()
