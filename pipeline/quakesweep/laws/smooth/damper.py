"""What the fluid viscous dampers share."""

from typing import Annotated

from pydantic import Field

from quakesweep.io.schema import Force, Number, Velocity
from quakesweep.laws.base import Law


class Damper(Law):
    """F = C sign(v) |v|^alpha. The unit of C depends on alpha, so a file gives one point of the curve instead."""

    force: Force
    velocity: Velocity
    exponent: Annotated[Number, Field(ge=0.1, le=1)] = 1.0

    @property
    def coefficient(self) -> float:
        return float(self.force / self.velocity**self.exponent)

    @property
    def max_stiffness(self) -> float:
        return 0.0
