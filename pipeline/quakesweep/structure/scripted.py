"""The description of a building that is a user's own OpenSeesPy model."""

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
    """Return a value in Python's built-in types, instead of those in which the YAML reader keeps its formatting."""
    if isinstance(value, dict):
        return {_to_builtin_types(key): _to_builtin_types(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_to_builtin_types(item) for item in value]
    if isinstance(value, bool | ScalarBoolean):
        return bool(value)
    for kind in int, float, str:
        if isinstance(value, kind):
            return kind(value)
    if value is not None:
        raise ValueError(f"'{value}' is not a number, text, true, false, a list or a block. Put it in quotes")
    return None


def _unit_validator(unit: str) -> BeforeValidator:
    """Return a validator that converts the name of a unit, such as 'mm', to its size in the SI `unit`.

    The validator also accepts the size itself, as a quantity or, from Python, as a number.
    """

    def size(value: object) -> float:
        is_name = isinstance(value, str) and not value[:1].isdigit()
        return units.conversion_factor(str(value), unit) if is_name else to_unit(value, unit)

    return BeforeValidator(size)


ScriptArguments = dict[str, Annotated[Any, BeforeValidator(_to_builtin_types)]]
BaseCondition = Literal["fixed", "isolated"]
_Penalty = Annotated[Number, Positive]
# Some keys take one word (tag "<word>"), or else a list or a block (tag "<more>"). The tags only label these forms for
# pydantic, and do not appear in files or messages.
_NamedHandler = Annotated[Literal["Transformation", "Plain"], Tag("<word>")]
_PenaltyHandler = Annotated[tuple[Literal["Penalty"], _Penalty, _Penalty], Tag("<more>")]
_text_or_block = Discriminator(lambda value: "<word>" if isinstance(value, str) else "<more>")
_ConstraintHandler = Annotated[_NamedHandler | _PenaltyHandler, _text_or_block]


class Units(Schema):
    """The script's units of length and force, each as its size in SI. Time is in seconds."""

    length: Annotated[float, _unit_validator("m"), EditorHint("unit", "mm", False)]
    force: Annotated[float, _unit_validator("N"), EditorHint("unit", "kN", False)]

    @property
    def mass(self) -> float:
        """The script's unit of mass, in kg."""
        return self.force / self.length


class ScriptSolver(Schema):
    """The solver options for a script's model, with OpenSees' names and in the script's units."""

    constraints: _ConstraintHandler | None = None
    system: Literal["BandGeneral", "BandSPD", "ProfileSPD", "SparseGeneral", "UmfPack", "FullGeneral"] = "BandGeneral"
    test: Literal["NormDispIncr", "NormUnbalance", "EnergyIncr"] | None = None
    tolerance: Annotated[Number, Positive] | None = None

    @model_validator(mode="after")
    def _check_test_tolerance(self) -> Self:
        self.require_together("test", "tolerance")
        return self


class ScriptBuilding(Building):
    """A building that is your own OpenSeesPy script or function, in one, two or three dimensions.

    The script builds the model, and quakesweep adds the ground motion, the time steps and the recorders. The script is
    code that runs with your rights, so use only scripts that you trust. Making this object does not run it.

    Attributes:
        kind: Always "opensees", which is the default.
        script: The path of a Python file, which must stop once the model is built or is under gravity. Required.
        function: The name of a function in the file to call. By default, the file runs as `__main__`.
        arguments: The keyword arguments of that function, passed with no conversion of units. Empty by default.
        units: The script's units, as a mapping with the keys `length` and `force`. Each is a name such as "kN", or the
            unit's size in m or N. Time is in seconds. Required.
        floors: The tag of one node on each floor, from the base up. In 3D, name the master nodes of the diaphragms, or
            nodes in one vertical line. Required.
        heights: The height of each storey (m), which a model in 1D needs. By default, they follow from the nodes.
        vertical: The script's upward axis: "x", "y" or "z". By default, y in 2D and z in 3D.
        base: "fixed" (the default) if the first of `floors` is a support, or "isolated" if it is the slab on bearings.
        gravity: "script" if the script analyses its gravity loads, "quakesweep" if it only defines them, or "none".
            Required.
        damping: "script" if the script damps the model, as an isolated one must. Otherwise a `ModalDamping` or a
            `RayleighDamping`. Required.
        solver: A mapping with any of `constraints`, `system`, and `test` with `tolerance`, in OpenSees' names and the
            script's units. By default the system is BandGeneral, the test is NormDispIncr at 1e-8 m, and the constraint
            handler is Transformation unless constraints are chained.

    Examples:
        >>> from quakesweep.buildings import ScriptBuilding
        >>> units = {"length": "mm", "force": "kN"}
        >>> building = ScriptBuilding(script="a.py", units=units, floors=[1, 11], gravity="script", damping="script")
        >>> building.units.length, building.base
        (0.001, 'fixed')
    """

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
        """Raise FieldError if the keys conflict. Call this after a variant's changes, which may resolve a conflict."""
        if self.arguments and not self.function:
            raise FieldError("only a function takes arguments. Name one, like 'function: build'", "arguments")
        if self.isolated and self.damping != "script":
            cause = "it would also damp the bearings, which is unconservative for isolation"
            raise FieldError(f"{cause}. Damp the superstructure in the script, and write 'damping: script'", "damping")
