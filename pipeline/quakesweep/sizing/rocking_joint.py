"""The opening of the base of a post-tensioned wall, by the modified monolithic beam analogy.

It follows Rubio (2020), Eq. 4.29 to 4.38. The toe and the bars are elastic, so the depth of the neutral axis is the
root of a quadratic equation.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from scipy.optimize import brentq

MAX_ROTATION = 0.1  # rad; the equations assume small rotations


class JointState(NamedTuple):
    """The state of a rocking joint at one rotation, in SI units."""

    rotation: float
    neutral_axis: float  # from the toe
    toe_strain: float
    bar_forces: tuple[float, ...]
    moment: float


@dataclass(frozen=True)
class RockingJoint:
    """The joint at the base of a post-tensioned wall, in SI units."""

    length: float
    thickness: float
    modulus: float
    cantilever_height: float
    gravity: float
    positions: tuple[float, ...]  # the bars' distances from the toe, symmetric about the centre
    bar_prestress: float  # the force in one bar before the joint opens
    bar_stiffness: float

    @property
    def clamping_force(self) -> float:
        """The compression on the closed joint, from prestress and gravity."""
        return len(self.positions) * self.bar_prestress + self.gravity

    @property
    def decompression_moment(self) -> float:
        """The moment at which the joint starts to open."""
        return self.clamping_force * self.length / 6

    @property
    def decompression_curvature(self) -> float:
        # Eq. 4.35 prints the connection's moment. Only the decompression moment gives full contact at zero rotation.
        return self.decompression_moment / (self.modulus * self.thickness * self.length**3 / 12)

    def state_at(self, rotation: float) -> JointState:
        """Return the state in equilibrium at a rotation in rad."""
        curvature = 3 * rotation / self.cantilever_height + self.decompression_curvature
        force_per_arm = self.bar_stiffness * rotation  # a bar's added force per metre from the neutral axis
        # With the neutral axis at a depth c, the toe's compression is a c^2, and the bars and gravity press down with
        # load - b c. `axis` is the c at which the two are equal.
        a, b = self.modulus * self.thickness * curvature / 2, force_per_arm * len(self.positions)
        load = self.clamping_force + force_per_arm * sum(self.positions)
        axis = 2 * load / (b + math.sqrt(b**2 + 4 * a * load))
        forces = tuple(self.bar_prestress + force_per_arm * (position - axis) for position in self.positions)
        bar_moment = sum(force * (position - axis / 3) for force, position in zip(forces, self.positions, strict=True))
        moment = bar_moment + self.gravity * (self.length / 2 - axis / 3)
        return JointState(rotation, axis, axis * curvature, forces, moment)

    def state_at_limit(self, utilisation: Callable[[JointState], float]) -> JointState:
        """Return the state at which `utilisation` rises to 1, or that at `MAX_ROTATION` if it stays below 1."""
        if utilisation(widest := self.state_at(MAX_ROTATION)) <= 1:
            return widest
        return self.state_at(brentq(lambda rotation: utilisation(self.state_at(rotation)) - 1, 0, MAX_ROTATION))
