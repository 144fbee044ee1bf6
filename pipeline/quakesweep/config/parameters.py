"""Parameters, which are named numbers of a building or its retrofits, and the substitution of values for them."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from quakesweep import units
from quakesweep.edp.definitions import DEMANDS
from quakesweep.errors import FieldError
from quakesweep.io.addresses import KeyPath, copy_without_aliases, find_key_paths, parse_address, value_at
from quakesweep.io.python_values import as_file_value
from quakesweep.io.schema import AlsoAccepts, EditorHint, Schema, TextOrList

ParameterValues = Mapping[str, str]  # the value of each parameter, as text with its unit
MAX_PARAMETERS = 100

_RESERVED_NAMES = re.compile(
    r"(variant|baseline|family|sample|record|run|limit_state|direction|storey|floor|corner|device|hinge|member|name"
    r"|subsystem|parameter|estimate|fractile|intensity|scale|outcome|collapse(_criterion)?|reached|energy_error|capacity"
    r"|survived|censored|median(_ratio)?|dispersion|fit|largest_\w+|goodness_of_fit|probability|simultaneous|finding"
    r"|share_better|records_needed|annual_(rate|loss)|(below_|above_)?hazard|outside_runs|cost|benefit_cost_ratio|fixed"
    r"|payback|demolition|(record|model)_dispersion|model_share|explained|effect|target|quantity|unit|searched"
    r"|(held_out_)?ratio|on_front|winner|(finding|held_out)_is_marginal|device_utilisation|capacity_cause"
    r"|governing_(cause|share))(_lower|_upper|_if_failures_\w+)?"
)


def _validate_address(address: str) -> str:
    parse_address(address)
    return address


def _validate_quantity(written: Any) -> str:
    """Check that a value is a number or a quantity, and return it as text, in the unit in which it was written."""
    units.to_si(written)
    return str(written)


Quantity = Annotated[str, BeforeValidator(_validate_quantity), EditorHint("number or quantity", "2.5 s")]
_Address = Annotated[str, AfterValidator(_validate_address), EditorHint("address", "isolation.period", False)]
_Addresses = Annotated[tuple[_Address, ...], TextOrList, AlsoAccepts(_Address)]


class Parameter(Schema):
    """The addresses of the numbers that a parameter replaces (`sets`) or multiplies (`scales`)."""

    shorthand_key = "sets"

    sets: _Addresses = ()
    scales: _Addresses = ()

    @model_validator(mode="after")
    def _check_sets_or_scales(self) -> Self:
        if bool(self.sets) == bool(self.scales):
            raise FieldError("it needs either 'sets' or 'scales'. Give one, like {sets: isolation.period}")
        return self


def require_valid_name(name: str) -> None:
    """Raise FieldError if a parameter's name cannot be used for a coordinate of the results."""
    if not re.fullmatch(r"[^\W\d_]\w{0,39}", name):
        raise FieldError("it cannot name a coordinate. Use up to 40 letters, digits and '_', a letter first")
    if name in DEMANDS or _RESERVED_NAMES.fullmatch(name):
        raise FieldError(f"the results use this name for something else. Choose another, like 'device_{name}'")


def require_same_dimension(values: Mapping[Any, str]) -> None:
    """Raise FieldError, at the key of the value, if a value has another dimension than the first.

    The values of a parameter become one coordinate of the results, which has one unit.
    """
    first = next(iter(values.values()))
    for key, value in values.items():
        if units.to_si(value)[1] != units.to_si(first)[1]:
            raise FieldError(f"'{value}' and '{first}' do not measure the same thing. Check their units", key)


class ParameterisedInput:
    """A copy of the content of a building file and of one variant's steps, in which parameters can be set.

    An address starts with `building`, or with the name of a step such as `isolation`.
    """

    def __init__(self, parameters: Mapping[str, Parameter], building: Any, steps: Any) -> None:
        self._parameters = parameters
        self.building, self.steps = copy_without_aliases(building), copy_without_aliases(steps or [])
        self._roots: dict[str, Any] = {"building": self.building}
        for step in self.steps:
            for key, block in step.items():
                self._roots.setdefault(key, []).append(block)

    def key_paths(self, name: str, address: str | None = None) -> list[KeyPath]:
        """Return the key paths of the numbers that a parameter, or one of its addresses, selects."""
        addresses = (address,) if address else self._parameters[name].sets or self._parameters[name].scales
        matches = (path for each in addresses for path in find_key_paths(self._roots, parse_address(each)))
        # A variant's own script arguments override those of the building file.
        overridden = {("building", "arguments", key) for step in self._roots.get("arguments", ()) for key in step}
        paths = [path for path in dict.fromkeys(matches) if path[:3] not in overridden]
        for path in paths:
            try:
                units.split_quantity(value_at(self._roots, path))
            except units.UnitError:
                message = f"'{path[-1]}' holds no number. Give the address of one, like 'braces.law.strength'"
                raise FieldError(message, "parameters", name) from None
        return paths

    def default_value(self, name: str) -> str | None:
        """Return the value of a parameter when nothing varies it, or None if it has no single value in these files."""
        written = [str(value_at(self._roots, path)) for path in self.key_paths(name)]
        if self._parameters[name].scales:
            return "1" if written else None
        return written[0] if len(set(map(units.to_si, written))) == 1 else None

    def set_values(self, values: ParameterValues) -> None:
        """Write the values into the content. Parameters that set a number are applied before those that scale one."""
        # The parameter that has set each number, to detect two that set the same one.
        setters: dict[KeyPath, str] = {}
        for name in sorted(values, key=lambda name: bool(self._parameters[name].scales)):
            for path in self.key_paths(name):
                if self._parameters[name].scales:
                    number, unit = units.split_quantity(value_at(self._roots, path))
                    value = f"{number * _scale_factor(name, values[name]):.12g} {unit}".strip()
                elif setters.setdefault(path, name) != name:
                    message = f"'{setters[path]}' sets the same number. Let one of them scale it"
                    raise FieldError(message, "parameters", name)
                else:
                    value = values[name]
                was_float = isinstance(value_at(self._roots, path), float)
                value_at(self._roots, path[:-1])[path[-1]] = as_file_value(_to_yaml_value(value, was_float))


def _scale_factor(name: str, written: str) -> float:
    """Return the value of a parameter that scales. Raise FieldError if it has a unit."""
    factor, unit = units.to_si(written)
    if unit != "1":
        message = f"it scales, and is given '{written}'. Give it pure numbers, or use 'sets'"
        raise FieldError(message, "parameters", name)
    return factor


def _to_yaml_value(written: str, as_float: bool) -> str | int | float:
    """Convert a value to the type that YAML would give it, because counts must stay whole and scripts need numbers.

    A quantity stays as text, and a percentage becomes a fraction. With `as_float`, a whole number becomes a float.
    """
    number, unit = units.split_quantity(written)
    if unit:
        return written if unit != "%" else number / 100
    return int(number) if re.fullmatch(r"[-+]?\d+", written) and not as_float else number
