"""An anchor bolt or a tie rod. OpenSees equivalent: `ElasticPPGap`, with damage.

The spring acts in tension once its slack is taken up, and never in compression. Plastic elongation adds to the slack,
so it dissipates energy only when it is stretched further than before. The program Ruaumoko calls this idea "bi-linear
with slackness".
"""

from typing import Annotated, Literal

from pydantic import Field

from quakesweep.io.schema import Force, ProperFraction, in_unit
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.one_sided import branch, commit_state

__all__ = ["Slack", "branch", "commit_state"]


class Slack(SpringLaw):
    """A tension-only bilinear spring, for anchor bolts and tie rods (Ruaumoko's "bi-linear with slackness").

    Plastic elongation adds to the slack. Elastic periods and damping do not include its stiffness.

    Attributes:
        stiffness: The stiffness k once the slack is taken up, in N/m. Required.
        strength: The yield force Fy, in N. Required.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        slack: The initial elongation at which it starts to carry force, in m. Default: 0.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.Slack(stiffness="40 kN/mm", strength="400 kN", slack="2 mm")
        >>> round(law.yield_deformation, 6)  # 2 mm + 400 / 40 mm
        0.012
    """

    active_side = 1
    dissipates = False

    kind: Literal["slack"] = "slack"
    strength: Force
    hardening: ProperFraction = 0.0
    slack: Annotated[float, Field(ge=0), in_unit("m")] = 0.0

    def parameters(self) -> tuple[float, ...]:
        return 1.0, self.stiffness, self.hardening, self.slack, self.yield_deformation  # the side 1 is tension

    def opensees_material(self) -> OpenSeesMaterial:
        return "ElasticPPGap", self.stiffness, self.strength, self.slack, self.hardening, "damage"

    @property
    def initial_stiffness(self) -> float:
        return 0.0

    @property
    def yield_deformation(self) -> float:
        return self.slack + self.strength / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return self.hardening * self.stiffness
