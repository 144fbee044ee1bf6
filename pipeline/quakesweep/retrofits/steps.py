"""Retrofits take a building and return another. `Step` is their registry."""

from typing import Self

from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import FilePath, Schema
from quakesweep.retrofits.base import Retrofit
from quakesweep.retrofits.braces import Braces
from quakesweep.retrofits.dampers import Dampers
from quakesweep.retrofits.isolation import Isolation
from quakesweep.retrofits.jackets import Jackets
from quakesweep.structure.scripted import BaseCondition, ScriptArguments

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

    @model_validator(mode="after")
    def _check_single_retrofit(self) -> Self:
        if len({name in _SCRIPT_KEYS or name for name, value in self if value is not None}) != 1:
            names = ", ".join(name for name in type(self).model_fields if name not in _SCRIPT_KEYS)
            raise FieldError(
                f"an entry holds exactly one retrofit ({names}), or changes to a script ({', '.join(_SCRIPT_KEYS)}). "
                "Start each with its own '- '"
            )
        return self

    @property
    def changes_script(self) -> bool:
        return self.name in _SCRIPT_KEYS

    @property
    def name(self) -> str:
        return next(name for name, retrofit in self if retrofit is not None)

    @property
    def retrofit(self) -> Retrofit:
        retrofit: Retrofit = getattr(self, self.name)
        return retrofit

    @property
    def order(self) -> int:
        return list(type(self).model_fields).index(self.name)
