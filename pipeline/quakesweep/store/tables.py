"""Many small variables as the columns of two, since each variable costs two files and clusters ration files."""

from typing import Any

import numpy as np
import xarray as xr

_ROW_DIMS = {"suite": ("component",), "audit": ("check", "variant", "rerun")}  # the groups that are packed
_TABLES = {"numbers": "quantity", "words": "field"}
_TYPES = {"b": "bool", "i": "int"}  # which a table of floats would lose


def pack_tables(results: xr.DataTree) -> xr.DataTree:
    results = results.copy()
    for name in _ROW_DIMS.keys() & results.children.keys():
        results[name].dataset = _to_tables(results[name].to_dataset(), _ROW_DIMS[name])
    return results


def unpack_tables(results: xr.DataTree) -> xr.DataTree:
    for name in _ROW_DIMS.keys() & results.children.keys():
        results[name].dataset = _from_tables(results[name].to_dataset())
    return results


def _to_tables(group: xr.Dataset, rows: tuple[str, ...]) -> xr.Dataset:
    """A variable with one more dimension, of words, takes a column for each: `difference/peak_drift`. The attribute
    `columns` has each variable's units and meaning."""
    further = {name: each.dims[len(rows) :] for name, each in group.data_vars.items() if each.dims[: len(rows)] == rows}
    taken = {
        str(name): group[name] for name, more in further.items() if all(group[it].dtype.kind in "OUT" for it in more)
    }
    across = {str(more[0]): group[more[0]] for name, more in further.items() if more and name in taken}
    group = group.drop_vars([*taken, *across])
    for table, dimension in _TABLES.items():
        its_own = {name: each for name, each in taken.items() if (each.dtype.kind in "biuf") == (table == "numbers")}
        columns, described = dict[str, Any](), dict[str, Any]()
        for name, each in its_own.items():
            more = further[name]
            titles = [f"{name}/{label}" for label in each[more[0]].values] if more else [name]
            columns |= {title: each.values[..., at] if more else each.values for at, title in enumerate(titles)}
            described[name] = each.attrs | ({"across": more[0]} if more else {})
            described[name] |= {"type": _TYPES[each.dtype.kind]} if each.dtype.kind in _TYPES else {}
        values = np.stack(list(columns.values()), axis=-1).astype(float if table == "numbers" else object)
        attributes = {"units": "1", "long_name": f"{table}, in the units that 'columns' gives", "columns": described}
        group[table] = ((*rows, dimension), values, attributes)
        group[dimension] = (dimension, np.array(list(columns), dtype="O"), {"units": "1", "long_name": "column"})
    return group


def _from_tables(group: xr.Dataset) -> xr.Dataset:
    variables: dict[str, Any] = {}
    for table, dimension in _TABLES.items():
        rows, titles, values = group[table].dims[:-1], group[dimension].values.tolist(), group[table].values
        for name, described in group[table].columns.items():
            attributes = dict(described)
            kind = {"bool": bool, "int": int}.get(attributes.pop("type", ""), values.dtype)
            if across := attributes.pop("across", None):
                places = [at for at, title in enumerate(titles) if title.startswith(f"{name}/")]
                labels = np.array([titles[at].removeprefix(f"{name}/") for at in places], dtype=object)
                variables[across] = across, labels, {"units": "1", "long_name": across.replace("_", " ")}
                variables[name] = (*rows, across), values[..., places].astype(kind), attributes
            else:
                variables[name] = rows, values[..., titles.index(name)].astype(kind), attributes
    return group.drop_dims(_TABLES.values()).assign(variables)
