"""The scale factors in the search report of a download from PEER's database. Its records are always unscaled."""

from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

from quakesweep.errors import FieldError, InputError, Problem, warn
from quakesweep.io.archives import files_matching
from quakesweep.io.columns import reading
from quakesweep.io.numbers import NumberError, to_floats
from quakesweep.io.rows import FormatError, read_lines, under_header
from quakesweep.io.titles import folded
from quakesweep.motions.parts import Loaded
from quakesweep.motions.steps.base import span

_REPORT, _REPORTS = "_SearchResults.csv", "*SearchResults*.csv"
_KEY = "apply_scale_factors"


def peer_factors(files: Sequence[Loaded], apply: bool | None) -> dict[Loaded, float]:
    """Return the factor of each AT2 file that has a search report beside it and no `factor` of its own.

    There are none unless `apply` is true. If it is None, a report that holds factors gets a warning.
    """
    downloads: dict[Path, list[Loaded]] = {}
    for each in files:
        if each.path.suffix.upper() == ".AT2" and each.file.factor is None and apply is not False:
            downloads.setdefault(each.path.parent, []).append(each)
    factors: dict[Loaded, float] = {}
    for folder, records in downloads.items():
        reports = files_matching(folder, _REPORTS)
        if apply and reports:
            factors |= _factors_of(records, reports)
        else:
            for report in reports:
                _warn_of_unused_factors(records, report)
    if apply and not factors:
        raise FieldError(f"no .AT2 file without a 'factor' has PEER's {_REPORT} beside it. Remove this key", _KEY)
    return factors


def _factors_of(records: list[Loaded], reports: list[Path]) -> dict[Loaded, float]:
    listed, factors = list(map(_read_report, reports)), {}
    for record in records:
        found = {each[name] for each in listed if (name := record.path.name.upper()) in each}
        if len(found) != 1:
            cause = "different scale factors" if found else "no scale factor"
            message = f"PEER's search results give it {cause}. Give it a 'factor', or move it out of the folder"
            raise InputError(Problem(record.path, message))
        factors[record] = found.pop()
    return factors


def _warn_of_unused_factors(records: list[Loaded], report: Path) -> None:
    try:
        listed = _read_report(report)
    except InputError:
        message = "its scale factors cannot be read, and the records are used unscaled"
        warn(Problem(report, f"{message}. If that is intended, add '{_KEY}: false' to 'motions'"))
        return
    factors = {listed.get(each.path.name.upper(), 1.0) for each in records}
    if factors != {1.0}:
        message = f"its scale factors ({span(factors)}) are not applied, so the records are used as recorded"
        warn(Problem(report, f"{message}. Add '{_KEY}: true' to 'motions' to apply them, or 'false' to confirm this"))


def _read_report(path: Path) -> dict[str, float]:
    """Read the factor of each file name, in upper case. All components of a recording share one."""

    def score(cells: list[str]) -> int:
        return ("scalefactor" in map(folded, cells)) * sum("filename" in folded(cell) for cell in cells)

    with reading(path):
        lines = read_lines(path, names_matter=False)
        table = under_header([line.replace('""', "") for line in lines], score)
        if not table:
            raise FormatError("it has no columns of scale factors and file names. Use the report as PEER wrote it")
        titles = list(map(folded, table[0].cells))
        factors: dict[str, float] = {}
        for row in takewhile(lambda row: row.cells[0].isdecimal(), table[1:]):
            cell = "".join(row.cells[titles.index("scalefactor") :][:1])
            factors |= {name.upper(): _factor(cell, row.line) for name in row.cells if name.upper().endswith(".AT2")}
    return factors


def _factor(cell: str, line: int) -> float:
    try:
        factor = float(to_floats([cell])[0])
    except NumberError as error:
        raise FormatError(str(error), line) from None
    if factor <= 0:
        raise FormatError(f"the scale factor {cell} is not positive. Correct it", line)
    return factor
