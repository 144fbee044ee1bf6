"""What laws with a hardening line share."""

from quakesweep.io.schema import Force, ProperFraction
from quakesweep.laws.base import SpringLaw


class YieldingLaw(SpringLaw):
    """First loading tends to the two lines of the `bilinear` law that has the same keys."""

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
        """Where the hardening line crosses zero deformation."""
        return (1 - self.hardening) * self.strength
