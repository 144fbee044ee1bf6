"""Packs a group's many small variables into two tables, one of numbers and one of text.

Each variable of a store needs two files, and clusters limit the number of files.
"""

from typing import Any

import numpy as np
import xarray as xr

_ROW_DIMS = {"suite": ("component",), "audit": ("check", "variant", "rerun")}  # the groups that are packed
_TABLES = {"numbers": "quantity", "words": "field"}  # each table's name, and the dimension of its columns
_TYPES = {"b": "bool", "i": "int"}  # the types that a table of floats would lose


def pack_tables(results: xr.DataTree) -> xr.DataTree:
    """Return a copy of the results in which the groups `suite` and `audit` are packed."""
    results = results.copy()
    for name in _ROW_DIMS.keys() & results.children.keys():
        results[name].dataset = _to_tables(results[name].to_dataset(), _ROW_DIMS[name])
    return results


def unpack_tables(results: xr.DataTree) -> xr.DataTree:
    """Restore the variables of the packed groups in place, and return the results."""
    for name in _ROW_DIMS.keys() & results.children.keys():
        results[name].dataset = _from_tables(results[name].to_dataset())
    return results


def _to_tables(group: xr.Dataset, rows: tuple[str, ...]) -> xr.Dataset:
    """Pack the variables whose first dimensions are `rows` into the two tables.

    A variable with one more dimension, whose labels are text, takes a column for each label, such as
    `difference/peak_drift`. The attribute `columns` keeps each variable's own attributes. It adds `across`, the name of
    that extra dimension, and `type` if the values are bool or int.
    """
    extra_dims = {name: var.dims[len(rows) :] for name, var in group.items() if var.dims[: len(rows)] == rows}
    # NumPy's dtype kinds "OUT" are objects and text, and "biuf" are booleans and numbers.
    extra_dims = {name: dims for name, dims in extra_dims.items() if all(group[d].dtype.kind in "OUT" for d in dims)}
    packed = {str(name): group[name] for name in extra_dims}
    group = group.drop_vars([*packed, *{str(dims[0]) for dims in extra_dims.values() if dims}])
    for table, dimension in _TABLES.items():
        in_table = {name: var for name, var in packed.items() if (var.dtype.kind in "biuf") == (table == "numbers")}
        columns, described = dict[str, Any](), dict[str, Any]()
        for name, var in in_table.items():
            extra = extra_dims[name]
            titles = [f"{name}/{label}" for label in var[extra[0]].values] if extra else [name]
            columns |= {title: var.values[..., index] if extra else var.values for index, title in enumerate(titles)}
            described[name] = var.attrs | ({"across": extra[0]} if extra else {})
            described[name] |= {"type": _TYPES[var.dtype.kind]} if var.dtype.kind in _TYPES else {}
        values = np.stack(list(columns.values()), axis=-1).astype(float if table == "numbers" else object)
        attributes = {"units": "1", "long_name": f"{table}, in the units that 'columns' gives", "columns": described}
        group[table] = ((*rows, dimension), values, attributes)
        group[dimension] = (dimension, np.array(list(columns), dtype="O"), {"units": "1", "long_name": "column"})
    return group


def _from_tables(group: xr.Dataset) -> xr.Dataset:
    """Restore the variables that `_to_tables` packed."""
    variables: dict[str, Any] = {}
    for table, dimension in _TABLES.items():
        rows, titles, values = group[table].dims[:-1], group[dimension].values.tolist(), group[table].values
        for name, described in group[table].columns.items():
            attributes = dict(described)
            kind = {"bool": bool, "int": int}.get(attributes.pop("type", ""), values.dtype)
            if across := attributes.pop("across", None):
                columns = [index for index, title in enumerate(titles) if title.startswith(f"{name}/")]
                labels = np.array([titles[index].removeprefix(f"{name}/") for index in columns], dtype=object)
                variables[across] = across, labels, {"units": "1", "long_name": across.replace("_", " ")}
                variables[name] = (*rows, across), values[..., columns].astype(kind), attributes
            else:
                variables[name] = rows, values[..., titles.index(name)].astype(kind), attributes
    return group.drop_dims(_TABLES.values()).assign(variables)
