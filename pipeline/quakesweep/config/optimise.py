"""The `optimise` block of a study."""

from typing import Annotated, Self

from pydantic import Discriminator, Field, StrictInt, Tag, model_validator

from quakesweep.config.parameters import Quantity, require_same_dimension
from quakesweep.config.procedure import RecordPatterns
from quakesweep.config.sweeps import ValueRange
from quakesweep.errors import FieldError
from quakesweep.io.schema import Intensity, NotEmpty, Number, Positive, Schema

_MAX_STEPS = 1_000_000
_DEFAULT_STEPS = 100  # for a range that has no `step`
_Probability = Annotated[Number, Field(gt=0, lt=1)]


class SearchRange(ValueRange):
    """The range in which the search varies one parameter, divided into equal steps."""

    shorthand_key = "between"

    step: Quantity | None = None

    @model_validator(mode="after")
    def _check_step(self) -> Self:
        if self.step:
            require_same_dimension({"between": self.between[0], "step": self.step})
            if not 0 < self.magnitude(self.step) <= 1.000001 * (self.bounds[1] - self.bounds[0]):
                raise FieldError("it is out of range. Give a step above 0, and no longer than the range", "step")
            if self.magnitude(self.step) * _MAX_STEPS < self.bounds[1] - self.bounds[0]:
                raise FieldError(f"it makes over {_MAX_STEPS:,} steps. Give a longer one", "step")
        return self

    @property
    def steps(self) -> int:
        """The number of whole steps in the range."""
        return int((self.bounds[1] - self.bounds[0]) / self._step_size + 1e-6)  # 1e-6 allows for round-off

    def value_at(self, step: int) -> str:
        """Return the value, with its unit, that is this number of steps above the lower bound."""
        return self.format_value(self.bounds[0] + step * self._step_size)

    @property
    def _step_size(self) -> float:
        return self.magnitude(self.step) if self.step else (self.bounds[1] - self.bounds[0]) / _DEFAULT_STEPS


class SearchTarget(Schema):
    """The target for one limit state: a maximum probability, a maximum annual rate or a minimum median capacity."""

    probability: _Probability | None = None
    annual_rate: Annotated[Number, Positive] | None = None
    median: Intensity | None = None

    @model_validator(mode="after")
    def _check_single_quantity(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise FieldError("it needs one of 'probability', 'annual_rate' and 'median'. Give exactly one")
        return self

    @property
    def quantity(self) -> str:
        """The name of the one key that is given."""
        return next(iter(self.model_dump(exclude_none=True)))


# `held_out` is a fraction of the recordings, or a list of names. The tags only label these two forms for pydantic.
_ShareOrNames = Discriminator(lambda value: "<names>" if isinstance(value, list | tuple) else "<share>")
_HeldOut = Annotated[Annotated[_Probability, Tag("<share>")] | Annotated[RecordPatterns, Tag("<names>")], _ShareOrNames]


class OptimiseBlock(Schema):
    """The settings of a search for the cheapest design that meets the targets."""

    ranges: Annotated[dict[str, Annotated[dict[str, SearchRange], NotEmpty]], NotEmpty]  # by variant, then parameter
    targets: Annotated[dict[str, SearchTarget], NotEmpty]  # by limit state
    designs: Annotated[StrictInt, Field(ge=8, le=1000)] = 32  # the number of designs to try for each variant
    held_out: _HeldOut = 1 / 3  # the recordings that are kept out of the search, to check the best designs
    seed: Annotated[StrictInt, Field(ge=0)] = 0
