"""Tidy tables: a row for each observation, and a column for each variable."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd
import xarray as xr

from quakesweep.io.paths import safe_file_name
from quakesweep.statistics.variables import decode_flags

_FORMULA = re.compile(r"^(?=\s*[=+\-@]|[\t\r\n])")

# Tables' names are promises, so they follow from this list and never from what a study happens to hold.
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
    """One for each set of dimensions in a group, without the rows that are empty. Flags become words."""
    for path, group in groups.items():
        parts, alike = path.strip("/").split("/"), defaultdict[str, list[Hashable]](list)
        base = next((_BASE_DIMENSIONS[part] for part in parts if part in _BASE_DIMENSIONS), ())
        for name, variable in group.data_vars.items():
            if variable.ndim:
                alike[_name_suffix(list(map(str, variable.dims)), base)].append(name)
        for ending, names in alike.items():
            dimensions = max((group[name].dims for name in names), key=len)
            yield "_".join(map(safe_file_name, parts)) + ending, _to_dataframe(group[names], dimensions)


def _name_suffix(dimensions: Sequence[str], base: Sequence[str]) -> str:
    """Samples and directions, which only some studies have, add a column to a table and leave its name alone."""
    left_out = {"sample", *(base if set(base) <= set(dimensions) else ())}
    if dimensions[-1] != "direction":
        left_out.add("direction")
    further = [each for each in dimensions if each not in left_out]
    return "_".join(["_by", *map(safe_file_name, further)]) if further else ""


def _to_dataframe(group: xr.Dataset, dimensions: tuple[Hashable, ...]) -> pd.DataFrame:
    described = {str(name): each.attrs for name, each in group.variables.items()}
    table = decode_flags(group).to_dataframe(dim_order=dimensions).reset_index()
    values = table[list(group.data_vars)]
    table = table.loc[(values.notna() & (values != "")).any(axis=1), [*table.columns.drop(values.columns), *values]]
    table.attrs = {
        name: {key: described.get(name, {}).get(key, "") for key in ("units", "long_name")} for name in table.columns
    }
    return table.reset_index(drop=True)


def data_dictionary(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = [(name, column, *about.values()) for name, table in tables.items() for column, about in table.attrs.items()]
    return pd.DataFrame(rows, columns=["table", "column", "units", "meaning"])


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Text that a spreadsheet would take for a formula gets an apostrophe. Excel needs a mark to know UTF-8."""
    table = table.rename(columns=_escape_formula)
    for name, column in table.items():
        if not pd.api.types.is_numeric_dtype(column):
            table[name] = column.map({each: _escape_formula(each) for each in column.unique()})
    content = table.to_csv(index=False, lineterminator="\n")
    path.write_bytes(content.encode("utf-8" if content.isascii() else "utf-8-sig"))


def _escape_formula(cell: object) -> str:
    return _FORMULA.sub("'", str(cell))
