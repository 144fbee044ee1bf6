"""The base class of fluid viscous dampers."""

from typing import Annotated

from pydantic import Field

from quakesweep.io.schema import Force, Number, Velocity
from quakesweep.laws.base import Law


class Damper(Law):
    """A dashpot with F = C sign(v) |v|^alpha.

    The unit of C depends on alpha, so the user gives one point of the curve (`force` at `velocity`) instead.
    """

    force: Force
    velocity: Velocity
    exponent: Annotated[Number, Field(ge=0.1, le=1)] = 1.0

    @property
    def coefficient(self) -> float:
        """The damping coefficient C, in N (s/m)^alpha."""
        return float(self.force / self.velocity**self.exponent)

    @property
    def max_stiffness(self) -> float:
        return 0.0
