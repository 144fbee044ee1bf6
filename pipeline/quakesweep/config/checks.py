"""The `checks` block of a study."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep.codes.code_spectrum import Reduction
from quakesweep.codes.nch433 import C_MAX
from quakesweep.config.limit_states import LimitState
from quakesweep.errors import FieldError
from quakesweep.io.schema import Intensity, NotEmpty, PositiveFraction, Schema


class Nch433Check(Schema):
    """A check of the response spectrum analysis named by `analysis` against NCh433."""

    kind: Literal["nch433"]
    analysis: str
    r0: Reduction | None = None  # by default, that of the spectrum
    r: Reduction | None = None
    c_max_factor: PositiveFraction | None = None

    @model_validator(mode="after")
    def _check_upper_bound(self) -> Self:
        """Check that `r` or `c_max_factor` gives a maximum base shear Qmax above the minimum, Qmin."""
        self.require_one_of("r", "c_max_factor")
        if self.r and self.r not in C_MAX:
            known = ", ".join(f"{r:g}" for r in C_MAX)
            message = f"NCh433 tabulates Cmax only for an R of {known}. Give 'c_max_factor' in its place"
            raise FieldError(message, "r")
        if self.upper_factor <= 1 / 6:  # the minimum seismic coefficient is S A0 / (6 g)
            raise FieldError("it puts Qmax under Qmin. Give Cmax over S A0 / g, like 0.35", "c_max_factor")
        return self

    @property
    def upper_factor(self) -> float:
        """The maximum seismic coefficient Cmax, as a multiple of S A0 / g."""
        return self.c_max_factor or C_MAX[self.r or 0]

    @property
    def demands(self) -> list[str]:
        """The demands that the runs must record for this check."""
        return []


class HazardLevel(Schema):
    """The intensity of one stripe, and the limits on the demands at that intensity."""

    stripe: Intensity
    limits: LimitState


class AcceptanceCheck(Schema):
    """A check of the demands against the user's own limits, at one or more hazard levels."""

    kind: Literal["acceptance"]
    levels: Annotated[dict[str, HazardLevel], NotEmpty]

    @property
    def demands(self) -> list[str]:
        return [name for level in self.levels.values() for name in level.limits.thresholds]


class Nch3411Check(Schema):
    """A check against NCh3411 of a building with dampers or braces, from the runs of one stripe."""

    kind: Literal["nch3411"]
    stripe: Intensity
    devices: Literal["dampers", "braces"] = "dampers"

    @property
    def demands(self) -> list[str]:
        return ["peak_subsystem_shear"]


AnyCheck = Annotated[Nch433Check | AcceptanceCheck | Nch3411Check, Field(discriminator="kind")]
