"""The base class of every block of a study or building file, and the types of its values."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

import pydantic
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictInt, model_serializer, model_validator

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.choices import normalise_choices
from quakesweep.io.python_values import to_unit


@dataclass(frozen=True)
class UnknownKey:
    """A placeholder for the value of an unknown key, so that the error message can list the known keys."""

    known: tuple[str, ...]


@dataclass(frozen=True)
class AlsoAccepts:
    """An annotation for the JSON Schema: a shorthand type that the validator accepts besides the declared type."""

    annotation: Any


@dataclass(frozen=True)
class EditorHint:
    """An annotation for the JSON Schema: the name and an example of a value whose type does not describe it."""

    name: str
    example: str
    may_be_a_number: bool = True


@dataclass(frozen=True)
class UnitConverter:
    """A validator that converts a quantity to a float in `unit`."""

    unit: str

    def __call__(self, quantity: object) -> float:
        return to_unit(quantity, self.unit)


class Schema(BaseModel):
    """The base class of a block of keys. It is immutable, rejects unknown keys, and ignores the case of choices."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True)

    shorthand_key: ClassVar[str | None] = None  # the key whose value may be written alone, in place of the block

    @model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, block: Any) -> Any:
        """Expand a shorthand, normalise the choices, and replace the value of each unknown key with an UnknownKey."""
        if cls.shorthand_key and isinstance(block, str | int | float | list):
            block = {cls.shorthand_key: block}
        if not isinstance(block, dict):
            return block
        if "kind" not in block and (field := cls.model_fields.get("kind")) and not field.is_required():
            block = {"kind": field.default, **block}  # so that it is dumped even when unset keys are left out
        block, unknown = normalise_choices(cls, block), UnknownKey(tuple(cls.model_fields))
        return {str(key): value if key in unknown.known else unknown for key, value in block.items()}

    def require_together(self, *keys: str) -> None:
        """Raise FieldError if only some of these keys are given."""
        present = [key for key in keys if getattr(self, key) is not None]
        missing = [key for key in keys if key not in present]
        if present and missing:
            raise FieldError(f"it needs {' and '.join(map(repr, missing))} beside it. Add that", present[0])

    def require_one_of(self, first: str, second: str) -> None:
        """Raise FieldError unless exactly one of the two keys is given."""
        self.forbid_both(first, second)
        if getattr(self, first) is None and getattr(self, second) is None:
            raise FieldError(f"it needs either '{first}' or '{second}'. Add one")

    def forbid_both(self, first: str, second: str) -> None:
        """Raise FieldError if both keys are given."""
        if getattr(self, first) is not None and getattr(self, second) is not None:
            raise FieldError(f"it cannot be given together with '{first}'. Keep one of the two", second)


class GivenKeysSchema(Schema):
    """A block whose meaning depends on which keys were given. It dumps only those, so that it reads back equal."""

    @model_serializer(mode="wrap")
    def _dump_given_keys(self, dump: pydantic.SerializerFunctionWrapHandler) -> dict[str, Any]:
        return self.keys_to_dump({key: value for key, value in dump(self).items() if key in self.model_fields_set})

    def keys_to_dump(self, given: dict[str, Any]) -> dict[str, Any]:
        """Return the part of `given` to dump. A subclass overrides this to drop keys that its validators filled in."""
        return given


def in_unit(unit: str) -> BeforeValidator:
    """Return the validator of a field that is written with a unit and stored as a float in `unit`."""
    return BeforeValidator(UnitConverter(unit))


def parse_dimensionless(value: object) -> float:
    """Read a number that has no unit, or a percentage: '5 %' gives 0.05."""
    number, unit = units.split_quantity(value)
    if unit not in ("", "%"):
        raise ValueError(f"'{value}' has a unit, but this is a pure number. Write it bare, or in %")
    return number / 100 if unit else number


def _require_unique(numbers: tuple[int, ...]) -> tuple[int, ...]:
    if isinstance(numbers, list | tuple) and any(numbers.count(number) > 1 for number in numbers):
        raise ValueError("an entry is repeated. List each one once")
    return numbers


Positive = Field(gt=0)
NotEmpty = Field(min_length=1)
TextOrList = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)  # one text is a list of one

Number = Annotated[float, BeforeValidator(parse_dimensionless)]
Fraction = Annotated[Number, Field(ge=0, le=1)]
ProperFraction = Annotated[Number, Field(ge=0, lt=1)]
PositiveFraction = Annotated[Number, Field(gt=0, le=1)]
PositiveInt = Annotated[StrictInt, Field(ge=1, le=1_000_000)]
PositiveInts = Annotated[tuple[PositiveInt, ...], NotEmpty, BeforeValidator(_require_unique)]

FilePath = Annotated[str, EditorHint("path", "../folder/file")]
Intensity = Annotated[str, EditorHint("intensity", "0.5 g")]  # parsed later, in the unit of the study's measure

Length = Annotated[float, Positive, in_unit("m")]
Area = Annotated[float, Positive, in_unit("m2")]
Inertia = Annotated[float, Positive, in_unit("m4")]
Angle = Annotated[float, Positive, in_unit("rad")]
Time = Annotated[float, Positive, in_unit("s")]
Acceleration = Annotated[float, Positive, in_unit("m/s2")]
Mass = Annotated[float, Positive, in_unit("kg")]
Force = Annotated[float, Positive, in_unit("N")]
Moment = Annotated[float, Positive, in_unit("N*m")]
Stiffness = Annotated[float, Positive, in_unit("N/m")]
Stress = Annotated[float, Positive, in_unit("Pa")]
Velocity = Annotated[float, Positive, in_unit("m/s")]
