"""Flag-shaped loops, as of a shape-memory alloy. Twin: OpenSees `SelfCentering`, with no slip or bearing.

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

# Parameters. The upper plateau leaves the elastic line at the size YIELDING, and the lower one joins it at RECOVERY.
STIFFNESS, HARDENING_STIFFNESS, YIELD_DEFORMATION, RECOVERY = range(4)

# Memory. The spring sits on a line across the flag of SIDE, between the sizes INNER and OUTER. SIDE is 0 if it is on
# the elastic line.
SIDE, INNER, OUTER = range(3)


class _FlagFields(Schema):
    kind: Literal["flag"] = "flag"
    hardening: ProperFraction = 0.0
    flag_height: Fraction


class Flag(_FlagFields, YieldingLaw):
    def parameters(self) -> tuple[float, ...]:
        recovery = (1 - self.flag_height) * self.yield_deformation
        return self.stiffness, self.post_yield_stiffness, self.yield_deformation, recovery

    def opensees_material(self) -> OpenSeesMaterial:
        return "SelfCentering", self.stiffness, self.post_yield_stiffness, self.strength, self.flag_height


class FlagHinge(_FlagFields, Hinge):
    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct(Flag, stiffness, strength)


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    stiffness, hardening = parameters[STIFFNESS], parameters[HARDENING_STIFFNESS]
    yielding, recovery, lost = parameters[YIELD_DEFORMATION], parameters[RECOVERY], stiffness - hardening
    side = 1.0 if is_past(deformation, 0.0, direction) else -1.0
    size, outwards, in_flag = side * deformation, side * direction, side == state[SIDE]
    outer = state[OUTER] if in_flag else yielding
    if is_past(size, outer, outwards):
        return mirror_to(side, Branch(hardening, lost * yielding, outer, UNBOUNDED, 1.0))
    if in_flag and is_past(size, state[INNER], outwards):
        return mirror_to(side, Branch(stiffness, lost * (yielding - outer), state[INNER], outer, REVERSIBLE))
    if in_flag and is_past(size, recovery, outwards):
        return mirror_to(side, Branch(hardening, lost * recovery, recovery, state[INNER], -1.0))
    lower, upper = recovery if state[SIDE] < 0 else yielding, recovery if state[SIDE] > 0 else yielding
    return Branch(stiffness, 0.0, -lower, upper, REVERSIBLE)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    side, size = 1.0 if deformation > 0 else -1.0, abs(deformation)
    in_flag, width = side == state[SIDE], parameters[YIELD_DEFORMATION] - parameters[RECOVERY]
    if size > (state[OUTER] if in_flag else parameters[YIELD_DEFORMATION]):
        state[SIDE], state[INNER], state[OUTER] = side, max(size - width, parameters[RECOVERY]), size
    elif not in_flag or size <= parameters[RECOVERY]:
        state[SIDE] = 0.0
    elif size < state[INNER]:
        state[INNER], state[OUTER] = size, size + width
