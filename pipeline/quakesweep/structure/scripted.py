"""The building file of a user's own OpenSeesPy model."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, StrictInt, Tag, model_validator
from ruamel.yaml.scalarbool import ScalarBoolean

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.python_values import to_unit
from quakesweep.io.schema import EditorHint, FilePath, Length, NotEmpty, Number, Positive, Schema
from quakesweep.structure.base import Building
from quakesweep.structure.damping import Damping


def _to_builtin_types(value: Any) -> Any:
    """Without the types in which the YAML reader keeps how a value was written."""
    if isinstance(value, dict):
        return {_to_builtin_types(key): _to_builtin_types(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_to_builtin_types(each) for each in value]
    if isinstance(value, bool | ScalarBoolean):
        return bool(value)
    for kind in int, float, str:
        if isinstance(value, kind):
            return kind(value)
    if value is not None:
        raise ValueError(f"'{value}' is not a number, text, true, false, a list or a block. Put it in quotes")
    return None


def _unit_validator(unit: str) -> BeforeValidator:
    """Return a validator that gives the SI size of a unit such as 'mm'. From Python it also takes that size."""

    def size(given: object) -> float:
        is_name = isinstance(given, str) and not given[:1].isdigit()
        return units.conversion_factor(str(given), unit) if is_name else to_unit(given, unit)

    return BeforeValidator(size)


ScriptArguments = dict[str, Annotated[Any, BeforeValidator(_to_builtin_types)]]
BaseCondition = Literal["fixed", "isolated"]
_Penalty = Annotated[Number, Positive]
_text_or_block = Discriminator(lambda value: "<word>" if isinstance(value, str) else "<more>")
_ConstraintHandler = Annotated[
    Annotated[Literal["Transformation", "Plain"], Tag("<word>")]
    | Annotated[tuple[Literal["Penalty"], _Penalty, _Penalty], Tag("<more>")],
    _text_or_block,
]


class Units(Schema):
    """The size of each in SI. Time is in seconds."""

    length: Annotated[float, _unit_validator("m"), EditorHint("unit", "mm", False)]
    force: Annotated[float, _unit_validator("N"), EditorHint("unit", "kN", False)]

    @property
    def mass(self) -> float:
        return self.force / self.length


class ScriptSolver(Schema):
    """In OpenSees' words, and the script's units."""

    constraints: _ConstraintHandler | None = None
    system: Literal["BandGeneral", "BandSPD", "ProfileSPD", "SparseGeneral", "UmfPack", "FullGeneral"] = "BandGeneral"
    test: Literal["NormDispIncr", "NormUnbalance", "EnergyIncr"] | None = None
    tolerance: Annotated[Number, Positive] | None = None

    @model_validator(mode="after")
    def _check_test_tolerance(self) -> Self:
        self.require_together("test", "tolerance")
        return self


class ScriptBuilding(Building):
    kind: Literal["opensees"] = "opensees"
    script: FilePath
    function: str | None = None
    arguments: ScriptArguments = Field(default={})
    units: Units
    floors: Annotated[tuple[StrictInt, ...], Field(min_length=2)]  # a node of each, from floor 0 up
    heights: Annotated[tuple[Length, ...], NotEmpty] | None = None
    vertical: Literal["x", "y", "z"] | None = None
    base: BaseCondition = "fixed"
    gravity: Literal["script", "quakesweep", "none"]
    damping: Annotated[Annotated[Literal["script"], Tag("<word>")] | Annotated[Damping, Tag("<more>")], _text_or_block]
    solver: ScriptSolver = ScriptSolver()

    @property
    def isolated(self) -> bool:
        return self.base == "isolated"

    @model_validator(mode="after")
    def _check_floors_and_heights(self) -> Self:
        if len(set(self.floors)) < len(self.floors):
            raise FieldError("a node is repeated. List one for each floor, from the base up", "floors")
        if self.heights and len(self.heights) != len(self.floors) - 1:
            raise FieldError(f"'floors' makes {len(self.floors) - 1} storeys. Give a height for each", "heights")
        return self

    def require_runnable(self) -> None:
        """Once a variant's changes are made."""
        if self.arguments and not self.function:
            raise FieldError("only a function takes arguments. Name one, like 'function: build'", "arguments")
        if self.isolated and self.damping != "script":
            raise FieldError(
                "it would also damp the bearings, which flatters isolation. "
                "Damp the superstructure in the script, and write 'damping: script'",
                "damping",
            )
