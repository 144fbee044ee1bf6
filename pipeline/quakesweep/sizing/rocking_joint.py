"""The base of a post-tensioned wall as it opens, by the modified monolithic beam analogy.

Rubio (2020), Eq. 4.29 to 4.38. The toe and the bars are elastic, so the neutral axis is the root of a quadratic.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from scipy.optimize import brentq

MAX_ROTATION = 0.1  # rad; the geometry is that of small rotations


class JointState(NamedTuple):
    rotation: float
    neutral_axis: float  # from the toe
    toe_strain: float
    bar_forces: tuple[float, ...]
    moment: float


@dataclass(frozen=True)
class RockingJoint:
    length: float
    thickness: float
    modulus: float
    cantilever_height: float
    gravity: float
    positions: tuple[float, ...]  # of the bars, from the toe; symmetric about the centre
    bar_prestress: float  # a force
    bar_stiffness: float

    @property
    def clamping_force(self) -> float:
        return len(self.positions) * self.bar_prestress + self.gravity

    @property
    def decompression_moment(self) -> float:
        return self.clamping_force * self.length / 6

    @property
    def decompression_curvature(self) -> float:
        # Eq. 4.35 prints the connection's moment. Only this one puts the whole base in contact at no rotation.
        return self.decompression_moment / (self.modulus * self.thickness * self.length**3 / 12)

    def state_at(self, rotation: float) -> JointState:
        curvature = 3 * rotation / self.cantilever_height + self.decompression_curvature
        stretch = self.bar_stiffness * rotation
        # The toe's force, a c^2, balances the bars and gravity, pull - b c.
        a, b = self.modulus * self.thickness * curvature / 2, stretch * len(self.positions)
        pull = self.clamping_force + stretch * sum(self.positions)
        axis = 2 * pull / (b + math.sqrt(b**2 + 4 * a * pull))
        forces = tuple(self.bar_prestress + stretch * (position - axis) for position in self.positions)
        of_bars = sum(force * (position - axis / 3) for force, position in zip(forces, self.positions, strict=True))
        return JointState(
            rotation, axis, axis * curvature, forces, of_bars + self.gravity * (self.length / 2 - axis / 3)
        )

    def state_at_limit(self, utilisation: Callable[[JointState], float]) -> JointState:
        """Where a ratio that starts under 1 reaches it, or else the largest rotation."""
        if utilisation(widest := self.state_at(MAX_ROTATION)) <= 1:
            return widest
        return self.state_at(brentq(lambda rotation: utilisation(self.state_at(rotation)) - 1, 0, MAX_ROTATION))
