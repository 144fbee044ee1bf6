"""The `optimise` block of a study."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, StrictInt, Tag, model_validator

from quakesweep.config.parameters import Quantity, require_alike
from quakesweep.config.procedure import Patterns
from quakesweep.config.sweeps import Span
from quakesweep.errors import FieldError
from quakesweep.io.schema import Intensity, NotEmpty, Number, Positive, Schema

_MAX_STEPS = 1_000_000
_STEPS = 100  # of a range that gives none
_Chance = Annotated[Number, Field(gt=0, lt=1)]


class Range(Span):
    bare = "between"

    step: Quantity | None = None

    @model_validator(mode="after")
    def _step_fits(self) -> Self:
        if self.step:
            require_alike({"between": self.between[0], "step": self.step})
            if not 0 < self.size_of(self.step) <= 1.000001 * (self.ends[1] - self.ends[0]):
                raise FieldError("it is out of range. Give a step above 0, and no longer than the range", "step")
            if self.size_of(self.step) * _MAX_STEPS < self.ends[1] - self.ends[0]:
                raise FieldError(f"it makes over {_MAX_STEPS:,} steps. Give a longer one", "step")
        return self

    @property
    def steps(self) -> int:
        return int((self.ends[1] - self.ends[0]) / self._stride + 1e-6)

    def at(self, step: int) -> str:
        return self.written(self.ends[0] + step * self._stride)

    @property
    def _stride(self) -> float:
        return self.size_of(self.step) if self.step else (self.ends[1] - self.ends[0]) / _STEPS


class Target(Schema):
    """The most that a state's probability or rate may be, or the least that its median may."""

    probability: _Chance | None = None
    annual_rate: Annotated[Number, Positive] | None = None
    median: Intensity | None = None

    @model_validator(mode="after")
    def _is_one(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise FieldError("it needs one of 'probability', 'annual_rate' and 'median'. Give exactly one")
        return self

    @property
    def quantity(self) -> str:
        return next(iter(self.model_dump(exclude_none=True)))


def _share_or_names(written: Any) -> str:
    return "<names>" if isinstance(written, list | tuple) else "<share>"


_HeldOut = Annotated[
    Annotated[_Chance, Tag("<share>")] | Annotated[Patterns, Tag("<names>")], Discriminator(_share_or_names)
]


class Optimise(Schema):
    ranges: Annotated[dict[str, Annotated[dict[str, Range], NotEmpty]], NotEmpty]  # by variant, then parameter
    targets: Annotated[dict[str, Target], NotEmpty]  # by limit state
    designs: Annotated[StrictInt, Field(ge=8, le=1000)] = 32  # tried of each variant
    held_out: _HeldOut = 1 / 3  # of the recordings, to check the winners on
    seed: Annotated[StrictInt, Field(ge=0)] = 0
