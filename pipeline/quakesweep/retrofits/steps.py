"""The steps of a variant: the schema of one step, and the expansion of users' retrofits into built-in ones."""

from collections.abc import Sequence
from functools import cache
from typing import Any, Self, TypeVar

from pydantic import ModelWrapValidatorHandler, ValidationError, create_model, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.document import explain_errors
from quakesweep.io.schema import FilePath, Schema
from quakesweep.registry import extensions_of
from quakesweep.retrofits.base import Retrofit
from quakesweep.retrofits.braces import Braces
from quakesweep.retrofits.custom import CustomRetrofit
from quakesweep.retrofits.dampers import Dampers
from quakesweep.retrofits.isolation import Isolation
from quakesweep.retrofits.jackets import Jackets
from quakesweep.structure.base import Building
from quakesweep.structure.scripted import BaseCondition, ScriptArguments

_Building = TypeVar("_Building", bound=Building)
_SCRIPT_KEYS = "arguments", "function", "script", "base"


class RetrofitStep(Schema):
    """One entry of a variant. Steps apply in the order of these fields: isolation is sized for the final mass."""

    jackets: Jackets | None = None
    braces: Braces | None = None
    dampers: Dampers | None = None
    isolation: Isolation | None = None
    arguments: ScriptArguments | None = None
    function: str | None = None
    script: FilePath | None = None
    base: BaseCondition | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _allow_extensions(cls, entry: Any, validate: ModelWrapValidatorHandler[Self]) -> Any:
        """Validate an entry that has an unknown key with a schema that also has the user's own retrofits."""
        if cls is RetrofitStep and isinstance(entry, dict) and entry.keys() - cls.model_fields.keys():
            return _step_class(*extensions_of(CustomRetrofit).values()).model_validate(entry)
        return validate(entry)

    @model_validator(mode="after")
    def _check_single_retrofit(self) -> Self:
        """Require exactly one retrofit in the entry. The keys that change a script together count as one."""
        if len({name in _SCRIPT_KEYS or name for name, value in self if value is not None}) != 1:
            names = ", ".join(name for name in type(self).model_fields if name not in _SCRIPT_KEYS)
            raise FieldError(
                f"an entry holds exactly one retrofit ({names}), or changes to a script ({', '.join(_SCRIPT_KEYS)}). "
                "Start each with its own '- '"
            )
        return self

    @property
    def changes_script(self) -> bool:
        """Whether the step changes a user's OpenSeesPy model, rather than adding a retrofit."""
        return self.name in _SCRIPT_KEYS

    @property
    def custom(self) -> CustomRetrofit | None:
        """The user's own retrofit, if this step is one."""
        return None if self.name in RetrofitStep.model_fields else getattr(self, self.name)

    @property
    def name(self) -> str:
        """The key that the step gives, such as "braces". Of several keys for a script, it is the first."""
        return next(name for name, retrofit in self if retrofit is not None)

    @property
    def retrofit(self) -> Retrofit:
        retrofit: Retrofit = getattr(self, self.name)
        return retrofit

    @property
    def order(self) -> int:
        """The rank of the step in the order of application, which is that of the fields."""
        return list(type(self).model_fields).index(self.name)


@cache
def _step_class(*extensions: type[CustomRetrofit]) -> type[RetrofitStep]:
    """Return the schema of a step that also has a key for each of these retrofits."""
    fields: dict[str, Any] = {extension.name: (extension | None, None) for extension in extensions}
    return create_model("RetrofitStep", __base__=RetrofitStep, **fields)


def expand_steps(
    building: _Building, steps: Sequence[RetrofitStep]
) -> tuple[_Building, list[tuple[int, RetrofitStep]]]:
    """Replace each of the user's own retrofits by the built-in steps that it adds, and let it modify the building.

    Returns the modified building, and the built-in steps in their order of application. Each comes with the index in
    `steps` of the step that produced it.
    """
    expanded: list[tuple[int, RetrofitStep]] = []
    for index, step in enumerate(steps):
        if not (custom := step.custom):
            expanded.append((index, step))
            continue
        try:
            # Validate it again, because `model_copy` does not.
            building = type(building).model_validate(custom.modify(building).model_dump(warnings=False))
            devices = [{type(device).__name__.lower(): device} for device in custom.devices(building)]
            expanded += [(index, RetrofitStep.model_validate(device)) for device in devices]
        except ValidationError as error:
            causes = (f"{'.'.join(map(str, keys))}: {message}".lstrip(": ") for message, keys in explain_errors(error))
            raise FieldError(f"it makes a part that is not valid. {'; '.join(causes)}", index, step.name) from error
        except ValueError as error:
            raise FieldError(str(error), index, step.name) from error
    return building, sorted(expanded, key=lambda entry: entry[1].order)
