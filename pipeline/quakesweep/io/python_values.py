"""Values that come from Python instead of a file: SI floats, NumPy arrays and pint quantities."""

import math
import re
from numbers import Real
from typing import Any

import numpy as np

from quakesweep import units


class FileInt(int):
    """A whole number that stands in a file without a unit. Unlike a number from Python, it is never taken as SI."""


class FileFloat(float):
    """The same as `FileInt`, for a number with decimals."""


class MissingUnitError(units.UnitError):
    """A number in a file that needs a unit. `unit` is the one that the program works in."""

    def __init__(self, number: object, unit: str) -> None:
        super().__init__(units.missing_unit_message(number, unit))
        self.number, self.unit = number, unit


def as_file_value(value: Any) -> Any:
    """Mark a number as written in a file. Any other value is returned unchanged."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    return FileInt(value) if isinstance(value, int) else FileFloat(value)


def to_unit(quantity: object, unit: str) -> float:
    """Return the size of a quantity in `unit`.

    The quantity is a text such as '25 cm', a pint quantity, or a number from Python. Such a number is accepted only
    if `unit` is an SI unit, because an angle in degrees or a size in MiB would otherwise be ambiguous.
    """
    if isinstance(quantity, Real) and not isinstance(quantity, bool) and math.isclose(units.si_factor(unit), 1):
        if isinstance(quantity, FileInt | FileFloat):
            raise MissingUnitError(quantity, unit)
        quantity = f"{float(quantity)!r} {unit}"
    return units.convert(quantity, unit)


def to_array(values: Any, unit: str) -> np.typing.NDArray[np.float64]:
    """Return a new array of finite floats in an SI unit, from numbers in that unit or from pint quantities.

    An xarray object is converted from the unit in its attribute `units`, if it has one.
    """
    if isinstance(values, list | tuple) and any(hasattr(value, "units") for value in values):
        values = [to_array(value, unit) for value in values]
    if np.ma.is_masked(values):
        raise ValueError("it has masked values. Fill or remove them")
    factor = 1.0
    if hasattr(values, "dims"):
        if stated := values.attrs.get("units"):
            factor = units.conversion_factor(re.sub(r" (\w+)-(\d)", r"/\1\2", stated), unit)  # "m s-2" is m/s2
        values = values.data
    if hasattr(values, "to_root_units"):
        values, factor = values.magnitude, units.convert(1.0 * values.units, unit)
    try:
        array = factor * np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"it is not an array of numbers. Give numbers in {unit}, in rows of equal length") from None
    if not np.isfinite(array).all():
        raise ValueError("it has a value that is not finite. Remove or replace it")
    return np.asarray(array)
