"""The scale factors in the search report of a download from PEER's database, whose records are always unscaled."""

from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from quakesweep.errors import FieldError, InputError, Problem, warn
from quakesweep.io.archives import files_matching
from quakesweep.io.columns import format_errors_in
from quakesweep.io.numbers import NumberError, to_floats
from quakesweep.io.rows import FormatError, header_and_rows, read_lines
from quakesweep.io.titles import normalise_title
from quakesweep.motions.split_files import LoadedFile
from quakesweep.motions.steps.base import format_range

_REPORT_NAME, _REPORT_PATTERN = "_SearchResults.csv", "*SearchResults*.csv"
_KEY = "apply_scale_factors"


def peer_scale_factors(files: Sequence[LoadedFile], apply: bool | None) -> dict[LoadedFile, float]:
    """Return the factor of each AT2 file that has a search report beside it and no `factor` of its own.

    There are none unless `apply` is true. If it is None, a report that holds factors gets a warning.
    """
    downloads: dict[Path, list[LoadedFile]] = {}
    for file in files:
        if file.path.suffix.upper() == ".AT2" and file.file.factor is None and apply is not False:
            downloads.setdefault(file.path.parent, []).append(file)
    factors: dict[LoadedFile, float] = {}
    for folder, records in downloads.items():
        reports = files_matching(folder, _REPORT_PATTERN)
        if apply and reports:
            factors |= _look_up_factors(records, reports)
        else:
            for report in reports:
                _warn_of_unused_factors(records, report)
    if apply and not factors:
        raise FieldError(f"no .AT2 file without a 'factor' has PEER's {_REPORT_NAME} beside it. Remove this key", _KEY)
    return factors


def _look_up_factors(records: list[LoadedFile], reports: list[Path]) -> dict[LoadedFile, float]:
    """Return each record's factor. Raise InputError if the reports give it none, or more than one."""
    listed, factors = list(map(_read_report, reports)), {}
    for record in records:
        candidates = {report[name] for report in listed if (name := record.path.name.upper()) in report}
        if len(candidates) != 1:
            cause = "different scale factors" if candidates else "no scale factor"
            message = f"PEER's search results give it {cause}. Give it a 'factor', or move it out of the folder"
            raise InputError(Problem(record.path, message))
        factors[record] = candidates.pop()
    return factors


def _warn_of_unused_factors(records: list[LoadedFile], report: Path) -> None:
    """Warn if a report has factors other than 1 for these records, or cannot be read."""
    try:
        listed = _read_report(report)
    except InputError:
        message = "its scale factors cannot be read, and the records are used unscaled"
        warn(Problem(report, f"{message}. If that is intended, add '{_KEY}: false' to 'motions'"))
        return
    factors = {listed.get(record.path.name.upper(), 1.0) for record in records}
    if factors != {1.0}:
        message = f"its scale factors ({format_range(factors)}) are not applied, so the records are used as recorded"
        warn(Problem(report, f"{message}. Add '{_KEY}: true' to 'motions' to apply them, or 'false' to confirm this"))


def _read_report(path: Path) -> dict[str, float]:
    """Return the scale factor of each file name, in upper case. All components of a recording share one factor."""

    def score(cells: list[str]) -> int:
        """Score a row as the header: its number of file name columns, or 0 if it has no scale factor column."""
        titles = list(map(normalise_title, cells))
        return sum("filename" in title for title in titles) if "scalefactor" in titles else 0

    with format_errors_in(path):
        lines = read_lines(path, warn_on_encoding=False)
        table = header_and_rows([line.replace('""', "") for line in lines], score)
        if not table:
            raise FormatError("it has no columns of scale factors and file names. Use the report as PEER wrote it")
        titles = list(map(normalise_title, table[0].cells))
        factors: dict[str, float] = {}
        for row in takewhile(lambda row: row.cells[0].isdecimal(), table[1:]):
            cell = "".join(row.cells[titles.index("scalefactor") :][:1])
            names = [name.upper() for name in row.cells]
            factors |= {name: _parse_factor(cell, row.line) for name in names if name.endswith(".AT2")}
    return factors


def _parse_factor(cell: str, line: int) -> float:
    try:
        factor = float(to_floats([cell])[0])
    except NumberError as error:
        raise FormatError(str(error), line) from None
    if factor <= 0:
        raise FormatError(f"the scale factor {cell} is not positive. Correct it", line)
    return factor
