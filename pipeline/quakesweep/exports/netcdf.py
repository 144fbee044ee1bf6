"""Export of the whole store as one NetCDF-4 file."""

import json
from pathlib import Path
from typing import Any

import xarray as xr


def write_netcdf(results: xr.DataTree, path: Path) -> None:
    groups = {group.path: _encode_group(group.to_dataset(inherit=False)) for group in results.subtree}
    xr.DataTree.from_dict(groups).to_netcdf(path, engine="h5netcdf")


def _encode_group(group: xr.Dataset) -> xr.Dataset:
    """Convert the text variables and the attributes of a group to types that NetCDF can hold."""
    texts = {name: each.astype(object) for name, each in group.variables.items() if each.dtype.kind == "T"}
    group = group.assign(texts).drop_encoding()
    for attributes in group.attrs, *(each.attrs for each in group.variables.values()):
        attributes.update({key: _encode_attribute(value) for key, value in attributes.items()})
    return group


def _encode_attribute(value: Any) -> Any:
    """Return text, a number or a list of numbers unchanged, and any other value as JSON, which NetCDF can hold."""
    numbers = value if isinstance(value, list) and value else [value]
    is_supported = isinstance(value, str) or all(type(each) in (int, float) for each in numbers)
    return value if is_supported else json.dumps(value, ensure_ascii=False)
