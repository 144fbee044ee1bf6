"""Variables as the store has them: with units and a meaning."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import CONFIDENCE

Variables = dict[str, tuple[Any, ...]]
BY_STATE = ("variant", "limit_state")
MIXED_UNITS = "see unit"  # of a variable whose entries differ in their units, which `unit` lists


def attrs(long_name: str, units: str = "1") -> dict[str, Any]:
    return {"units": units, "long_name": long_name}


def flag_attrs(long_name: str, meanings: Sequence[str]) -> dict[str, Any]:
    return attrs(long_name) | {"flag_values": list(range(len(meanings))), "flag_meanings": " ".join(meanings)}


def flag_names(flags: xr.DataArray) -> np.typing.NDArray[np.str_]:
    """CF flags as words. An empty slot is an empty word."""
    codes = np.nan_to_num(flags.values, nan=-1).astype(int)
    return np.asarray(np.array([*flags.flag_meanings.split(), ""])[codes])


def decode_flags(group: xr.Dataset) -> xr.Dataset:
    """With all its flags as words."""
    flags = {name: each for name, each in group.items() if "flag_meanings" in each.attrs}
    return group.assign({name: (each.dims, flag_names(each).astype(object)) for name, each in flags.items()})


def with_interval(
    name: str, dimensions: Sequence[str], value: Floats, ends: Iterable[Floats], long_name: str, units: str = "1"
) -> Variables:
    variables: Variables = {name: (dimensions, value, attrs(long_name, units))}
    for side, end in zip(("lower", "upper"), ends, strict=True):
        meaning = f"{long_name}, {side} end of the {100 * CONFIDENCE:g} % interval"
        variables[f"{name}_{side}"] = (dimensions, end, attrs(meaning, units))
    return variables
