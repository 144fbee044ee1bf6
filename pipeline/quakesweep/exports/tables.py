"""Export of tidy tables, which have a row for each observation and a column for each variable."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from quakesweep.io.paths import safe_file_name
from quakesweep.statistics.variables import decode_flags

_FORMULA = re.compile(r"^(?=\s*[=+\-@]|[\t\r\n])")

# Users rely on the names of the tables, so the names follow from this list and never from the contents of a study.
_BASE_DIMENSIONS = {
    **dict.fromkeys(("runs", "failures"), ("variant", "record", "run")),
    **dict.fromkeys(("fragility", "uncertainty", "risk", "optimisation"), ("variant", "limit_state")),
    **dict.fromkeys(("analyses", "p695"), ("variant",)),
    "comparison": ("variant", "baseline", "limit_state"),
    "demands": ("variant", "intensity"),
    "checks": ("variant", "criterion"),
    "audit": ("check", "variant"),
    "suite": ("component",),
}


def tidy_tables(groups: Mapping[str, xr.Dataset]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield a name and a table for each set of dimensions in each group.

    Empty rows are left out, and flags are written as words.
    """
    for path, group in groups.items():
        parts, by_suffix = path.strip("/").split("/"), defaultdict[str, list[Hashable]](list)
        base = next((_BASE_DIMENSIONS[part] for part in parts if part in _BASE_DIMENSIONS), ())
        for name, variable in group.data_vars.items():
            if variable.ndim:
                by_suffix[_name_suffix(list(map(str, variable.dims)), base)].append(name)
        for suffix, names in by_suffix.items():
            dimensions = max((group[name].dims for name in names), key=len)
            yield "_".join(map(safe_file_name, parts)) + suffix, _to_dataframe(group[names], dimensions)


def _name_suffix(dimensions: Sequence[str], base: Sequence[str]) -> str:
    """Return the end of a table's name, which lists its dimensions other than `base`, such as "_by_storey".

    Only some studies have samples and directions. They add a column to a table, but do not change its name.
    """
    left_out = {"sample", *(base if set(base) <= set(dimensions) else ())}
    if dimensions[-1] != "direction":
        left_out.add("direction")
    extra = [each for each in dimensions if each not in left_out]
    return "_".join(["_by", *map(safe_file_name, extra)]) if extra else ""


def _to_dataframe(group: xr.Dataset, dimensions: tuple[Hashable, ...]) -> pd.DataFrame:
    """Return a group as a table without empty rows. Its `attrs` hold the units and the meaning of each column."""
    attrs = {str(name): each.attrs for name, each in group.variables.items()}
    table = decode_flags(group).to_dataframe(dim_order=dimensions).reset_index()
    values = table[list(group.data_vars)]
    table = table.loc[(values.notna() & (values != "")).any(axis=1), [*table.columns.drop(values.columns), *values]]
    table.attrs = {
        name: {key: attrs.get(name, {}).get(key, "") for key in ("units", "long_name")} for name in table.columns
    }
    return table.reset_index(drop=True)


def data_dictionary(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return a table that gives the units and the meaning of every column of the tables."""
    rows = [(name, column, *about.values()) for name, table in tables.items() for column, about in table.attrs.items()]
    return pd.DataFrame(rows, columns=["table", "column", "units", "meaning"])


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table as a CSV file that is safe to open in a spreadsheet.

    Text that would be read as a formula gets a leading apostrophe. A file that is not ASCII gets a byte order mark,
    which Excel needs to recognise UTF-8.
    """
    table = table.rename(columns=_escape_formula)
    for name, column in table.items():
        if not pd.api.types.is_numeric_dtype(column):
            table[name] = column.map({each: _escape_formula(each) for each in column.unique()})
    content = table.to_csv(index=False, lineterminator="\n")
    path.write_bytes(content.encode("utf-8" if content.isascii() else "utf-8-sig"))


def _escape_formula(cell: object) -> str:
    """Return a cell as text, with a leading apostrophe if a spreadsheet could read it as a formula."""
    return _FORMULA.sub("'", str(cell))
