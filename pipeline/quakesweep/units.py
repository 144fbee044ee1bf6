"""Conversion of quantities as engineers write them, such as "38.7 cm2" or "93 tonf", to floats."""

import math
import re
from functools import cache
from numbers import Real
from typing import Any

import pint

GRAVITY = 9.80665  # m/s2

# Units are defined here, because pint's defaults read tonf as the US ton-force, g as the gram and gal as the gallon.
_DEFINITIONS = f"""
m = [length]
cm = m / 100
mm = m / 1000
nanometre = m / 1e9
inch = 0.0254 m
ft = 12 inch
s = [time]
ms = s / 1000
Hz = 1 / s
min = 60 s
h = 60 min
kg = [mass]
t = 1000 kg
lbm = 0.45359237 kg
rad = [angle]
mrad = rad / 1000
deg = {math.pi / 180} rad
g = {GRAVITY} m / s ** 2
decig = g / 10
centig = g / 100
gal = cm / s ** 2
N = kg * m / s ** 2
daN = 10 N
kN = 1e3 N
MN = 1e6 N
kgf = kg * g
tonf = t * g
lbf = lbm * g
kip = 1000 lbf
plf = lbf / ft
klf = kip / ft
J = N * m
kJ = 1e3 J
MJ = 1e6 J
Pa = N / m ** 2
kPa = 1e3 Pa
MPa = 1e6 Pa
GPa = 1e9 Pa
psi = lbf / inch ** 2
ksi = 1000 psi
psf = lbf / ft ** 2
ksf = 1000 psf
pcf = lbf / ft ** 3
kcf = 1000 pcf
B = [information]
MB = 1e6 B
GB = 1e9 B
MiB = 2 ** 20 B
GiB = 2 ** 30 B
""".strip().splitlines()

_ALIASES = {
    "m": "meter meters metre metres metro metros mt mts",
    "cm": "cms",
    "inch": "in inches pulg pulgada pulgadas",
    "ft": "foot feet pie pies",
    "s": "sec secs second seconds seg segs segundo segundos",
    "ms": "msec mseg",
    "min": "mins minute minutes minuto minutos",
    "h": "hr hrs hour hours hora horas",
    "kg": "kgs",
    "t": "tonne tonnes tonelada toneladas",
    "rad": "radian radians radianes",
    "deg": "degree degrees grado grados",
    "gal": "gals",
    "tonf": "tf tnf",
    "lbf": "lb lbs",
    "kip": "k kips",
}
_UNIT_NAMES = [definition.split()[0] for definition in _DEFINITIONS]
# Letter case is ignored, since no two of these units differ only by case: no building is measured in millipascals.
_NAME_BY_ALIAS = {alias.lower(): name for name in _UNIT_NAMES for alias in (name, *_ALIASES.get(name, "").split())}
_SUBSTITUTIONS = {
    r"g/10(?!\d)": "decig",
    r"% ?g\b": "centig",
    r"\bnm(?=/s)": "nanometre",  # elsewhere, "nm" is a newton metre
    r"[°º]": "deg",
    r"^(''|[\"\u201d\u2033])$": "inch",
    r"^['\u2019\u2032]$": "ft",
    r"[·\u00d7\u22c5\u2013]": "*",
    r"\b(kg|ton|t|lb)[-_ ]f\b": r"\1f",
    r"(?<=[a-z])\.(?! ?[a-z])": "",  # the point of an abbreviation, like "in."
    r"\b(?!kgs|kips)(k?n|dan|(?:kg|ton|tn|t)f|kg|kip|(?:t|ton)(?=c?m))([cm]?m|ft|in|s)(?![a-z])": r"\1*\2",  # "kNm"
    r"/ ?\((\w+)/(\w+)\)(?![\d^*])": r"/\1*\2",  # "kN/(m/s)"
}
_MASS_TO_FORCE_UNIT = {"kg": "kgf", "t": "tonf", "lbm": "lbf"}

_TYPICAL_UNITS = {"m": "m, cm or mm", "rad": "rad or deg", "kg": "t or kg", "N": "kN or tonf", "Pa": "MPa or kgf/cm2"}
_TYPICAL_UNITS |= {"N/m": "kN/m or tonf/m", "N*m": "kN*m or tonf*m", "m/s2": "g or m/s2"}
_TYPICAL_UNITS |= {"m2": "m2 or cm2", "m4": "m4 or cm4"}
_PINT_UNITS = {"meter": "m", "gram": "kg", "second": "s", "radian": "rad"}
_MAX_MAGNITUDE = 1e30
_SI_UNITS = "s m m2 m3 m4 kg rad m/s m/s2 N N/m N*m N*m/rad N*s/m N*m2 Pa kg/m kg/m2 kg*m2 N/m3".split()  # noqa: SIM905
_DISPLAY_NAMES = {"decig": "g/10", "centig": "%g", "nanometre": "nm/s2"}
_KNOWN_UNITS_TEXT = ", ".join(_DISPLAY_NAMES.get(name, name) for name in _UNIT_NAMES)
_QUANTITY = re.compile(r"([-+]?\.?\d[\d.,]*)([eE][-+]?\d+)?\s*(.*)", re.DOTALL)
_GROUPED_DIGITS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
MAY_BE_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_FEET_AND_INCHES = re.compile(
    r"(?:(?P<feet>\d{1,9}) ?(?:['\u2019\u2032]|ft\.?) ?-? ?)?(?:(?P<inches>\d{1,9}(?:\.\d+)?)[- ]?)??"
    r"(?:(?<![\d.])(?P<above>\d\d?) ?/(?P<below>2|4|8|16|32|64) ?)?(?<=[\d ])(?:''|[\"\u201d\u2033]|in\.?|inch(?:es)?)"
)
_UNIT_TERM = re.compile(r"\s*([*./-]?)\s*([A-Za-z]+)(?:(?:\^|\*\*)?([1-9]))?")
_SUPERSCRIPTS = str.maketrans("²³⁴", "234")


class UnitError(ValueError):
    """A quantity that cannot be read, or that has the wrong dimension."""


def convert(quantity: object, unit: str) -> float:
    """Return the magnitude in `unit` of a quantity like '25 cm'. Raise UnitError if its unit is missing or wrong."""
    number, written_unit = split_quantity(quantity)
    if not written_unit:
        raise UnitError(missing_unit_message(quantity, unit))
    value = number * conversion_factor(written_unit, unit)
    if abs(value) > _MAX_MAGNITUDE:
        raise UnitError(f"'{quantity}' is absurdly large. Check its exponent")
    return value


def missing_unit_message(number: object, unit: str) -> str:
    """Return the error message for a number that needs a unit of the same dimension as `unit`."""
    return f"{number} has no unit. Write it with the one that you mean, like {_TYPICAL_UNITS.get(unit, unit)}"


def _split_pint(quantity: Any) -> tuple[float, str]:
    """Return the magnitude in SI and the SI unit of a pint quantity.

    The quantity belongs to the user's own pint registry, so its base units are matched to ours by name.
    """
    root = quantity.to_root_units()
    powers = dict(root.unit_items())
    if powers.keys() <= _PINT_UNITS.keys() and isinstance(root.magnitude, Real) and math.isfinite(root.magnitude):
        terms = (_parse_unit(_PINT_UNITS[name]) ** power for name, power in powers.items())
        wanted = math.prod(terms, start=_registry().Unit(""))
        for unit in (*_SI_UNITS, "Hz") if powers else [""]:
            if not powers or _parse_unit(unit).dimensionality == wanted.dimensionality:
                # pint's base unit of mass is the gram, and not the kilogram.
                return float(f"{root.magnitude / 1000 ** powers.get('gram', 0):.15g}"), unit
    raise UnitError(f"'{quantity}' is not one finite quantity of a kind that is used here. Check it and its unit")


def split_quantity(quantity: object) -> tuple[float, str]:
    """Return the number and the unit of a quantity. A bare number has an empty unit.

    A length in feet and inches is returned in inches, and a value per mille in percent.
    """
    if hasattr(quantity, "to_root_units"):
        return _split_pint(quantity)
    text = str(quantity).strip()
    if (length := _FEET_AND_INCHES.fullmatch(text)) and (length["feet"] or length["above"]):
        feet, inches, numerator, denominator = (float(part or 0) for part in length.groups())
        if (inches >= 12 and length["feet"]) or numerator >= (denominator or 1):
            raise UnitError(f"'{quantity}' has a part that is too large. Write it in decimals, like '12.5 ft'")
        return 12 * feet + inches + numerator / (denominator or 1), "in"
    match = _QUANTITY.fullmatch(text)
    if not match or not math.isfinite(number := float(normalise_digits(match[1], quantity) + (match[2] or ""))):
        raise UnitError(f"'{quantity}' does not start with a finite number. Write the number, then its unit")
    if re.match(r"[,.']?\d", match[3]):
        raise UnitError(f"'{quantity}' has a gap in its number. Write one number, with no thousands separator")
    if re.match(r"[x*·\u00d7] ?10", match[3]):
        raise UnitError(f"'{quantity}' has a power of ten. Write that like 2.1e6")
    return (number / 10, "%") if match[3] == "‰" else (number, match[3])


def ambiguity_message(digits: str) -> str:
    """Return the end of the error message for a number like 1,500. It suggests writing either 1.5 or 1500."""
    decimal = digits.replace(",", ".")
    decimal = f"{float(decimal):g}" if decimal.endswith("0") else f"{decimal}0"
    return f"may mark decimals or thousands. Write {decimal} or {re.sub('[.,]', '', digits)}"


def normalise_digits(digits: str, quantity: object) -> str:
    """Rewrite a number to use a decimal point and no thousands separator. `quantity` is only quoted in errors.

    1,500 raises UnitError. 1.500 is returned unchanged, because only the rest of its file shows whether it is
    ambiguous.
    """
    if MAY_BE_THOUSANDS.fullmatch(digits):
        if "," in digits:
            raise UnitError(f"'{quantity}' is ambiguous: its comma {ambiguity_message(digits)}")
    elif grouped := _GROUPED_DIGITS.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if digits.count(".") + digits.count(",") > 1 or digits.endswith(","):
        raise UnitError(f"'{quantity}' is not one number. Use one decimal mark, and no thousands separator")
    return digits.replace(",", ".")


def to_si(quantity: object) -> tuple[float, str]:
    """Return the magnitude of any quantity in SI, and its SI unit. The unit of a dimensionless number is "1".

    The magnitude is rounded to 12 digits, so that '55 cm' gives exactly the 0.55 that a user would search for.
    """
    number, unit = split_quantity(quantity)
    if unit in ("", "%"):
        return float(f"{number / 100 if unit else number:.12g}"), "1"
    for si in _SI_UNITS:
        if _parse_unit(si).dimensionality == _parse_unit(unit).dimensionality:
            return float(f"{convert(quantity, si):.12g}"), si
    raise UnitError(f"'{unit}' measures nothing in a building. Check it")


def conversion_factor(written_unit: str, unit: str) -> float:
    """Return the factor that converts a magnitude in `written_unit` to `unit`."""
    if written_unit == "%":
        raise UnitError(f"'%' is the wrong kind of unit here. Use one like '{unit}'")
    try:
        return float((1.0 * _parse_unit(written_unit)).to(_parse_unit(unit)).magnitude)
    except pint.DimensionalityError:
        hint = _wrong_unit_hint(written_unit, unit)
        raise UnitError(f"'{written_unit}' is the wrong kind of unit here{hint}") from None


def _wrong_unit_hint(written_unit: str, unit: str) -> str:
    """Return the end of the message for a unit of the wrong dimension. It points out a mix-up of mass and weight.

    A weight is never converted to a mass, because 'tonf' may be short for tonf*s2/m, which is 9.8 times as much.
    """
    expected, terms = _parse_unit(unit).dimensionality, _unit_terms(written_unit)
    as_weight = "".join(f"{sign}{_MASS_TO_FORCE_UNIT.get(name, name)}{power}" for sign, name, power in terms)[1:]
    if _parse_unit(as_weight).dimensionality == expected:
        return f": it has a mass where a force belongs. Write '{as_weight}'"
    if "[mass]" in expected and _parse_unit(f"{as_weight}/g").dimensionality == expected:
        return f": it is a weight, and a mass is asked. Write '{as_weight}/g' for the mass of that weight"
    return f". Use one like '{unit}'"


def si_factor(unit: str) -> float:
    """Return the factor that converts a magnitude in this unit to SI."""
    return {"1": 1.0, "%": 0.01}.get(unit) or float((1.0 * _parse_unit(unit)).to_base_units().magnitude)


def format_quantity(value: float, unit: str) -> str:
    """Write a value to three significant digits with its unit. The unit "1" of a dimensionless number is left out."""
    return f"{value:.3g}" if unit == "1" else f"{value:.3g} {unit}"


def label_with_unit(name: str, unit: str) -> str:
    """Return a label such as 'period (s)'. The unit "1" of a dimensionless number is left out."""
    return name if unit == "1" else f"{name} ({unit})"


@cache
def _registry() -> "pint.UnitRegistry[float]":
    """Return a pint registry that has only the units of `_DEFINITIONS`, and none of pint's own."""
    registry: pint.UnitRegistry[float] = pint.UnitRegistry(None)
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


@cache
def _parse_unit(written_unit: str) -> pint.Unit:
    unit = _registry().Unit("")
    for sign, name, power in _unit_terms(written_unit):
        unit *= _registry().Unit(name) ** (int(power or 1) * (-1 if sign == "/" else 1))
    return unit


def _unit_terms(written_unit: str) -> list[tuple[str, str, str]]:
    """Split a unit into terms. Each term is '*' or '/', the name of a defined unit, and its power or ""."""
    text = written_unit.translate(_SUPERSCRIPTS).strip()
    for pattern, replacement in _SUBSTITUTIONS.items():
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    if not text[:1].isalpha() or _UNIT_TERM.sub("", text):
        raise UnitError(f"'{written_unit}' is not a unit. Write units like 'kN/m', 'cm2' or 'tonf*m'")
    terms = _UNIT_TERM.findall(text)
    return [("/" if sign == "/" else "*", _canonical_name(word), power) for sign, word, power in terms]


def _canonical_name(word: str) -> str:
    """Return the defined name for one spelling of a unit. Raise UnitError if it is unknown or ambiguous."""
    if word.lower() in ("ton", "tons", "tn"):
        raise UnitError(f"'{word}' is ambiguous. Write 't' for the tonne, or 'tonf' for the tonne-force")
    if word == "mN":
        raise UnitError("'mN' is ambiguous. Write 'MN' for the meganewton, or 'N*m' for a moment")
    if word == "Mg":  # 'mg' is not accepted, because some use it for a thousandth of g
        return "t"
    if word.lower() not in _NAME_BY_ALIAS:
        raise UnitError(f"'{word}' is not a known unit. Use these: {_KNOWN_UNITS_TEXT}")
    return _NAME_BY_ALIAS[word.lower()]
