"""Contact, as on a pedestal or against a moat wall. OpenSees equivalent: `ElasticPPGap`, with damage.

The spring acts in compression once its deformation is below -`gap`, and never in tension. With a `strength` it crushes,
and the crushing adds to the gap. Below that force it is the linear spring model of pounding, which dissipates no energy
(reviewed by Muthukumar and DesRoches 2006, Earthquake Eng. Struct. Dyn. 35).
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, ProperFraction, in_unit
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import UNBOUNDED
from quakesweep.laws.piecewise.one_sided import branch, commit_state

__all__ = ["Gap", "branch", "commit_state"]

_HUGE_DEFORMATION = 1e6  # m: the deformation at which OpenSees' material crushes, if no strength is given


class Gap(SpringLaw):
    """A compression-only contact spring, for pedestals and moat walls (Muthukumar and DesRoches 2006).

    Elastic periods and damping include its stiffness only if `gap` is 0.

    Attributes:
        stiffness: The contact stiffness k, in N/m. Required.
        gap: The shortening at which contact begins, in m. Default: 0.
        strength: The crushing force, in N. Crushing adds to the gap. Default: no crushing.
        hardening: The stiffness during crushing divided by k, at least 0 and less than 1. It needs `strength`.
            Default: 0.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.Gap(stiffness="40 kN/mm", gap="20 mm", strength="400 kN")
        >>> law.initial_stiffness, round(law.yield_deformation, 6)  # it crushes at 20 mm + 400 / 40 mm
        (0.0, 0.03)
    """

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
        # The side -1 is compression.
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
