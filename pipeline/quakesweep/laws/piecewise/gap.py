"""Contact, as on a pedestal or against a moat wall. Twin: OpenSees `ElasticPPGap`, with damage.

The spring pushes once its deformation is below -`gap`, and never pulls. With a `strength` it crushes, and the gap
grows by as much. Short of that it is the linear spring model of pounding, which dissipates nothing (reviewed by
Muthukumar and DesRoches 2006, Earthquake Eng. Struct. Dyn. 35).
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, ProperFraction, in_unit
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import UNBOUNDED
from quakesweep.laws.piecewise.one_sided import branch, commit_state

__all__ = ["Gap", "branch", "commit_state"]

_HUGE_DEFORMATION = 1e6  # metres: where the twin of a gap with no strength crushes


class Gap(SpringLaw):
    active_side = -1
    dissipates = False

    kind: Literal["gap"] = "gap"
    gap: Annotated[float, Field(ge=0), in_unit("m")] = 0.0
    strength: Force | None = None
    hardening: ProperFraction = 0.0

    @model_validator(mode="after")
    def _check_hardening(self) -> Self:
        if self.hardening and self.strength is None:
            raise FieldError("it needs 'strength' beside it. Add that", "hardening")
        return self

    def parameters(self) -> tuple[float, ...]:
        return -1.0, self.stiffness, self.hardening, self.gap, self.yield_deformation or UNBOUNDED

    def opensees_material(self) -> OpenSeesMaterial:
        strength = self.strength or _HUGE_DEFORMATION * self.stiffness
        return "ElasticPPGap", self.stiffness, -strength, -self.gap, self.hardening, "damage"

    @property
    def initial_stiffness(self) -> float:
        return 0.0 if self.gap else self.stiffness

    @property
    def yield_deformation(self) -> float | None:
        return self.gap + self.strength / self.stiffness if self.strength else None

    @property
    def post_yield_stiffness(self) -> float:
        return self.hardening * self.stiffness if self.strength else self.initial_stiffness
