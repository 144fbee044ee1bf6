"""Helpers that give result variables their stored attributes: units, a long name and flag meanings."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import CONFIDENCE

Variables = dict[str, tuple[Any, ...]]
BY_STATE = ("variant", "limit_state")
MIXED_UNITS = "see unit"  # the `units` of a variable whose entries have different units, which `unit` lists


def attrs(long_name: str, units: str = "1") -> dict[str, Any]:
    """Return the attributes that describe a stored variable. The unit "1" means dimensionless."""
    return {"units": units, "long_name": long_name}


def flag_attrs(long_name: str, meanings: Sequence[str]) -> dict[str, Any]:
    """Return the attributes of a variable of CF-convention flags, whose values are indices into `meanings`."""
    return attrs(long_name) | {"flag_values": list(range(len(meanings))), "flag_meanings": " ".join(meanings)}


def flag_names(flags: xr.DataArray) -> np.typing.NDArray[np.str_]:
    """Return the meaning of each CF-convention flag. A missing value gives an empty string."""
    codes = np.nan_to_num(flags.values, nan=-1).astype(int)
    return np.asarray(np.array([*flags.flag_meanings.split(), ""])[codes])


def decode_flags(group: xr.Dataset) -> xr.Dataset:
    """Return a copy of the dataset in which every flag is replaced by its meaning."""
    flags = {name: array for name, array in group.items() if "flag_meanings" in array.attrs}
    return group.assign({name: (array.dims, flag_names(array).astype(object)) for name, array in flags.items()})


def with_interval(
    name: str, dimensions: Sequence[str], value: Floats, ends: Iterable[Floats], long_name: str, units: str = "1"
) -> Variables:
    """Return the variable `name`, with the ends of its confidence interval as `<name>_lower` and `<name>_upper`."""
    variables: Variables = {name: (dimensions, value, attrs(long_name, units))}
    for side, end in zip(("lower", "upper"), ends, strict=True):
        meaning = f"{long_name}, {side} end of the {100 * CONFIDENCE:g} % confidence interval"
        variables[f"{name}_{side}"] = (dimensions, end, attrs(meaning, units))
    return variables
