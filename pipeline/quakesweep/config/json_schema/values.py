"""Single values as users write them. Each `title` says in a few words what the value is, and its range."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from quakesweep import units
from quakesweep.io.schema import EditorHint

Json = dict[str, Any]


class _Kind(NamedTuple):
    name: str
    example: str
    shown_in: str  # bounds and defaults


_KINDS = {  # by the unit in which a quantity is held
    "m": _Kind("length", "3.5 m", "m"),
    "m2": _Kind("area", "38.7 cm2", "m2"),
    "m4": _Kind("second moment of area", "5400 cm4", "m4"),
    "rad": _Kind("angle", "0.02 rad", "rad"),
    "deg": _Kind("angle", "30 deg", "deg"),
    "s": _Kind("time", "0.5 s", "s"),
    "Hz": _Kind("frequency", "25 Hz", "Hz"),
    "m/s": _Kind("velocity", "0.5 m/s", "m/s"),
    "m/s2": _Kind("acceleration", "0.4 g", "g"),
    "kg": _Kind("mass", "220 t", "t"),
    "N": _Kind("force", "1500 kN", "kN"),
    "N*m": _Kind("moment", "250 kN*m", "kN*m"),
    "N/m": _Kind("force per length", "120 kN/m", "kN/m"),
    "Pa": _Kind("stress", "25 MPa", "MPa"),
    "J": _Kind("energy", "50 kJ", "kJ"),
    "B": _Kind("memory", "4 GB", "GB"),
    "MiB": _Kind("memory", "32 GB", "MiB"),
}
_BOUNDS = {  # pydantic's name: the keyword, and the words
    "gt": ("exclusiveMinimum", ">"),
    "ge": ("minimum", "≥"),
    "lt": ("exclusiveMaximum", "<"),
    "le": ("maximum", "≤"),
}
# Both are loose, so that an editor marks nothing that quakesweep reads.
_WITH_A_UNIT = r"^[^A-Za-z]*\d.*[^\d\s.,]"
_PURE = r"^[^A-Za-z]*([eE][^A-Za-z]+)?$"


def quantity(unit: str, constraints: Iterable[Any]) -> Json:
    """JSON Schema cannot compare quantities, so their range is only in words."""
    kind, bounds = _KINDS[unit], _bounds(constraints)
    title = _titled(kind.name, {key: written(value, unit) if value else "0" for key, value in bounds.items()})
    what = _like(kind.name, kind.example)
    remedy = f"Write {what}, with its unit"  # editors show it in place of the pattern
    return {"type": "string", "pattern": _WITH_A_UNIT, "title": title, "description": what, "errorMessage": remedy}


def written(value: float, unit: str) -> str:
    shown_in = _KINDS[unit].shown_in
    return f"{_digits(value * units.conversion_factor(unit, shown_in))} {shown_in}"


def number(constraints: Iterable[Any]) -> Json:
    bare = {"pattern": _PURE, "patternErrorMessage": "Write it bare, or in %", "description": "bare, or in %"}
    return {"type": ["number", "string"], **bare, **_bounded("number", constraints)}


def whole_number(constraints: Iterable[Any]) -> Json:
    return {"type": "integer", **_bounded("integer", constraints)}


def text(what: EditorHint) -> Json:
    example = {"description": _like(what.name, what.example)} if what.example else {}
    return {"type": ["string", "number"] if what.may_be_a_number else "string", "title": what.name, **example}


def _bounded(name: str, constraints: Iterable[Any]) -> Json:
    bounds = _bounds(constraints)
    title = _titled(name, {key: _digits(value) for key, value in bounds.items()})
    return {"title": title, **{_BOUNDS[key][0]: value for key, value in bounds.items()}}


def _digits(value: float) -> str:
    return f"{value:.7f}".rstrip("0").rstrip(".")


def _bounds(constraints: Iterable[Any]) -> dict[str, float]:
    """The tightest on each side."""
    given = [(key, bound) for each in constraints for key in _BOUNDS if (bound := getattr(each, key, None)) is not None]
    lower = sorted((each for each in given if each[0] in ("gt", "ge")), key=lambda each: (each[1], each[0] == "gt"))
    upper = sorted((each for each in given if each[0] in ("lt", "le")), key=lambda each: (each[1], each[0] == "le"))
    return dict(lower[-1:] + upper[:1])


def _titled(name: str, bounds: dict[str, str]) -> str:
    if bounds.keys() == {"ge", "le"}:
        return f"{name} from {bounds['ge']} to {bounds['le']}"
    return f"{name} {' and '.join(f'{_BOUNDS[key][1]} {bound}' for key, bound in bounds.items())}".strip()


def _like(name: str, example: str) -> str:
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}, like {example}"
