"""Helpers that pair a value in SI units with its display unit, and that cite the sources of an isolation sheet."""

from collections.abc import Callable

from quakesweep.sizing.sheet import DisplayValue


def _with_unit(unit: str) -> Callable[[float], DisplayValue]:
    return lambda value: (value, unit)


unitless, percent, seconds = _with_unit("1"), _with_unit("%"), _with_unit("s")
mm, cm2, cm4 = _with_unit("mm"), _with_unit("cm2"), _with_unit("cm4")
kn, knm, kn_per_m, mpa = _with_unit("kN"), _with_unit("kN*m"), _with_unit("kN/m"), _with_unit("MPa")


def munoz(equation: str) -> str:
    return f"Muñoz 2016, eq. {equation}"


def chumpitaz(equation: str) -> str:
    return f"Chumpitaz 2017, eq. {equation}"
