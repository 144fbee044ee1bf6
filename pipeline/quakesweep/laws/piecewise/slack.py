"""An anchor bolt or a tie rod. Twin: OpenSees `ElasticPPGap`, with damage.

The spring pulls once its slack is taken up, and never pushes. Plastic stretch adds to the slack, so it dissipates
only when stretched further than ever before. The program Ruaumoko has the idea as "bi-linear with slackness".
"""

from typing import Annotated, Literal

from pydantic import Field

from quakesweep.io.schema import Force, ProperFraction, in_unit
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.one_sided import branch, commit_state

__all__ = ["Slack", "branch", "commit_state"]


class Slack(SpringLaw):
    active_side = 1
    dissipates = False

    kind: Literal["slack"] = "slack"
    strength: Force
    hardening: ProperFraction = 0.0
    slack: Annotated[float, Field(ge=0), in_unit("m")] = 0.0

    def parameters(self) -> tuple[float, ...]:
        return 1.0, self.stiffness, self.hardening, self.slack, self.yield_deformation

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
