"""The steps that prepare a suite. Each takes motions and returns new ones, and `SuiteStep` lists them all."""

from typing import Any, Self

from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.motions.steps.base import SuiteAction
from quakesweep.motions.steps.chain import ChainShocks
from quakesweep.motions.steps.match import Match
from quakesweep.motions.steps.rotate import Rotate
from quakesweep.motions.steps.scale import AnyScale
from quakesweep.motions.steps.select import Select
from quakesweep.motions.steps.signals import Baseline, Filter, Pad, Resample, Trim


class SuiteStep(Schema):
    """One entry of `motions.steps`. Exactly one of its keys is given."""

    baseline: Baseline | None = None
    filter: Filter | None = None
    trim: Trim | None = None
    resample: Resample | None = None
    pad: Pad | None = None
    rotate: Rotate | None = None
    chain: ChainShocks | None = None
    select: Select | None = None
    scale: AnyScale | None = None
    match: Match | None = None

    @model_validator(mode="before")
    @classmethod
    def _expand_shorthand(cls, entry: Any) -> Any:
        """Accept a step's name alone, or with no keys, as that step with its defaults."""
        entry = {entry: None} if isinstance(entry, str) else entry
        if not isinstance(entry, dict):
            return entry
        return {name: {} if keys is None else keys for name, keys in entry.items()}

    @model_validator(mode="after")
    def _check_single_step(self) -> Self:
        if sum(action is not None for _, action in self) != 1:
            names = ", ".join(type(self).model_fields)
            raise FieldError(f"an entry holds exactly one step ({names}). Start each with its own '- '")
        return self

    @property
    def name(self) -> str:
        """The one key that is given, such as 'filter'."""
        return next(name for name, action in self if action is not None)

    @property
    def action(self) -> SuiteAction:
        """The step under that one key, with its settings."""
        action: SuiteAction = getattr(self, self.name)
        return action
