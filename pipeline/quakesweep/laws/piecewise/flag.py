"""Flag-shaped loops, as of a shape-memory alloy. OpenSees equivalent: `SelfCentering`, with no slip or bearing.

The spring loads along a bilinear backbone. It unloads at its initial stiffness until the force has fallen by
`flag_height` of the strength, and returns to the elastic line parallel to the backbone (Christopoulos, Filiatrault
and Folz 2002, Earthquake Eng. Struct. Dyn. 31). A cycle to ductility mu dissipates 2 beta (1 - r) (mu - 1) Fy dy.
"""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Fraction, ProperFraction, Schema
from quakesweep.laws.base import Hinge, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past, mirror_to
from quakesweep.laws.yielding import YieldingLaw

# Parameters. The upper plateau leaves the elastic line at the local deformation YIELD_DEFORMATION, and the lower
# plateau joins it at RECOVERY.
STIFFNESS, HARDENING_STIFFNESS, YIELD_DEFORMATION, RECOVERY = range(4)

# State. The spring is on a line that crosses the flag on SIDE, between the local deformations INNER and OUTER. SIDE is
# 0 if it is on the elastic line through the origin.
SIDE, INNER, OUTER = range(3)


class _FlagFields(Schema):
    """The keys that `Flag` and `FlagHinge` share."""

    kind: Literal["flag"] = "flag"
    hardening: ProperFraction = 0.0
    flag_height: Fraction


class Flag(_FlagFields, YieldingLaw):
    """Flag-shaped loops, for self-centring devices (Christopoulos, Filiatrault and Folz 2002).

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The force Fy at which the upper plateau starts, in N. Required.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        flag_height: The drop in force across the flag divided by Fy, from 0 to 1. At 0 no energy is dissipated, and at
            1 the lower plateau ends at the origin. Required.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> import quakesweep
        >>> law = quakesweep.laws.Flag(stiffness="40 kN/mm", strength="400 kN", flag_height=0.5)
        >>> loop = quakesweep.hysteresis(law, [0.03, 0.015])  # load to 30 mm, and unload to the lower plateau
        >>> [round(force / 1e3) for force in loop.force.values.tolist()]
        [0, 400, 200]
    """

    def parameters(self) -> tuple[float, ...]:
        recovery = (1 - self.flag_height) * self.yield_deformation
        return self.stiffness, self.post_yield_stiffness, self.yield_deformation, recovery

    def opensees_material(self) -> OpenSeesMaterial:
        return "SelfCentering", self.stiffness, self.post_yield_stiffness, self.strength, self.flag_height


class FlagHinge(_FlagFields, Hinge):
    """A self-centring hinge with the `Flag` law (Christopoulos, Filiatrault and Folz 2002).

    The initial rotational stiffness is the member's EI divided by `length`.

    Attributes:
        length: The hinge length, in m. Required.
        strength: The yield moment, in N m. Give either this or `interaction`.
        interaction: Two or more points of the axial force-moment diagram, each with a `compression` in N and a `moment`
            in N m, in order of increasing compression. The strength is read at the member's gravity load.
        hardening: The post-yield slope of the moment-curvature curve divided by EI, at least 0 and less than 1.
            Default: 0.
        flag_height: The drop in moment across the flag divided by the yield moment, from 0 to 1. Required.
        fracture_rotation: The rotation, of either sign, after which the moment is zero, in rad. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> hinge = laws.FlagHinge(length="0.5 m", strength="200 kN*m", flag_height=0.5)
        >>> hinge.law(rigidity=50e6, compression=0.0).yield_deformation  # My length / EI, in rad
        0.002
    """

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct(Flag, stiffness, strength)


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    stiffness, hardening = parameters[STIFFNESS], parameters[HARDENING_STIFFNESS]
    dy, recovery, k_drop = parameters[YIELD_DEFORMATION], parameters[RECOVERY], stiffness - hardening
    side = 1.0 if is_past(deformation, 0.0, direction) else -1.0
    local, outwards, in_flag = side * deformation, side * direction, side == state[SIDE]
    outer = state[OUTER] if in_flag else dy
    if is_past(local, outer, outwards):
        return mirror_to(side, Branch(hardening, k_drop * dy, outer, UNBOUNDED, 1.0))
    if in_flag and is_past(local, state[INNER], outwards):
        return mirror_to(side, Branch(stiffness, k_drop * (dy - outer), state[INNER], outer, REVERSIBLE))
    if in_flag and is_past(local, recovery, outwards):
        return mirror_to(side, Branch(hardening, k_drop * recovery, recovery, state[INNER], -1.0))
    lower, upper = recovery if state[SIDE] < 0 else dy, recovery if state[SIDE] > 0 else dy
    return Branch(stiffness, 0.0, -lower, upper, REVERSIBLE)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Store the line across the flag that passes through this deformation."""
    side, local = 1.0 if deformation > 0 else -1.0, abs(deformation)
    in_flag, width = side == state[SIDE], parameters[YIELD_DEFORMATION] - parameters[RECOVERY]
    if local > (state[OUTER] if in_flag else parameters[YIELD_DEFORMATION]):
        state[SIDE], state[INNER], state[OUTER] = side, max(local - width, parameters[RECOVERY]), local
    elif not in_flag or local <= parameters[RECOVERY]:
        state[SIDE] = 0.0
    elif local < state[INNER]:
        state[INNER], state[OUTER] = local, local + width
