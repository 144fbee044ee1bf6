"""The JSON Schemas of single values. The `title` of each says in a few words what the value is, and its range."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from quakesweep import units
from quakesweep.io.schema import EditorHint

Json = dict[str, Any]


class _Kind(NamedTuple):
    """A kind of physical quantity, as editors and the manual describe it."""

    name: str
    example: str
    shown_in: str  # the unit in which bounds and defaults are shown


_KINDS = {  # by the unit in which a quantity is stored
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
_BOUNDS = {  # by pydantic's name: the JSON Schema keyword, and the symbol for titles
    "gt": ("exclusiveMinimum", ">"),
    "ge": ("minimum", "≥"),
    "lt": ("exclusiveMaximum", "<"),
    "le": ("maximum", "≤"),
}
# Both patterns are permissive, so that an editor never marks a value that quakesweep accepts.
_WITH_A_UNIT = r"^[^A-Za-z]*\d.*[^\d\s.,]"
_PURE = r"^[^A-Za-z]*([eE][^A-Za-z]+)?$"


def quantity(unit: str, constraints: Iterable[Any]) -> Json:
    """Return the schema of a quantity. JSON Schema cannot compare quantities, so only the title has the range."""
    kind, bounds = _KINDS[unit], _bounds(constraints)
    title = _title(kind.name, {key: written(value, unit) if value else "0" for key, value in bounds.items()})
    phrase = _describe(kind.name, kind.example)
    remedy = f"Write {phrase}, with its unit"  # editors show it in place of the pattern
    return {"type": "string", "pattern": _WITH_A_UNIT, "title": title, "description": phrase, "errorMessage": remedy}


def written(value: float, unit: str) -> str:
    """Write a value that is stored in `unit`, converted to the unit in which it is shown."""
    shown_in = _KINDS[unit].shown_in
    return f"{_digits(value * units.conversion_factor(unit, shown_in))} {shown_in}"


def number(constraints: Iterable[Any]) -> Json:
    """Return the schema of a dimensionless number, which may be written as a percentage."""
    bare = {"pattern": _PURE, "patternErrorMessage": "Write it bare, or in %", "description": "bare, or in %"}
    return {"type": ["number", "string"], **bare, **_bounded("number", constraints)}


def whole_number(constraints: Iterable[Any]) -> Json:
    return {"type": "integer", **_bounded("integer", constraints)}


def text(hint: EditorHint) -> Json:
    """Return the schema of a value that is written as text, with the name and the example of its hint."""
    example = {"description": _describe(hint.name, hint.example)} if hint.example else {}
    return {"type": ["string", "number"] if hint.may_be_a_number else "string", "title": hint.name, **example}


def _bounded(name: str, constraints: Iterable[Any]) -> Json:
    """Return the title and the range keywords of a number."""
    bounds = _bounds(constraints)
    title = _title(name, {key: _digits(value) for key, value in bounds.items()})
    return {"title": title, **{_BOUNDS[key][0]: value for key, value in bounds.items()}}


def _digits(value: float) -> str:
    """Write a number with up to seven decimals, and with no exponent or trailing zeros."""
    return f"{value:.7f}".rstrip("0").rstrip(".")


def _bounds(constraints: Iterable[Any]) -> dict[str, float]:
    """Return the tightest lower bound and the tightest upper bound, by pydantic's name for each."""
    pairs = [(key, bound) for each in constraints for key in _BOUNDS if (bound := getattr(each, key, None)) is not None]
    lower = sorted((pair for pair in pairs if pair[0] in ("gt", "ge")), key=lambda pair: (pair[1], pair[0] == "gt"))
    upper = sorted((pair for pair in pairs if pair[0] in ("lt", "le")), key=lambda pair: (pair[1], pair[0] == "le"))
    return dict(lower[-1:] + upper[:1])


def _title(name: str, bounds: dict[str, str]) -> str:
    """Return a title such as 'number from 0 to 1' or 'length > 0'."""
    if bounds.keys() == {"ge", "le"}:
        return f"{name} from {bounds['ge']} to {bounds['le']}"
    return f"{name} {' and '.join(f'{_BOUNDS[key][1]} {bound}' for key, bound in bounds.items())}".strip()


def _describe(name: str, example: str) -> str:
    """Return a description such as 'a length, like 3.5 m'."""
    return f"{'an' if name[0] in 'aeiou' else 'a'} {name}, like {example}"
