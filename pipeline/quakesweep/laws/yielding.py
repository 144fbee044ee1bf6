"""The base class of laws that have a yield force and linear hardening."""

from quakesweep.io.schema import Force, ProperFraction
from quakesweep.laws.base import SpringLaw


class YieldingLaw(SpringLaw):
    """A law whose first loading follows, or tends to, the two lines of the `bilinear` law with the same keys."""

    strength: Force
    hardening: ProperFraction = 0.0

    @property
    def yield_deformation(self) -> float:
        return self.strength / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return self.hardening * self.stiffness

    @property
    def characteristic_strength(self) -> float:
        """The force Qd at which the hardening line crosses zero deformation, in N."""
        return (1 - self.hardening) * self.strength
