"""Bilinear loops with kinematic hardening. Twin: OpenSees `Steel01`.

The elastic range keeps its width and slides along the line q = r k d (Caughey 1960, "Sinusoidal excitation of
a system with bilinear hysteresis", J. Appl. Mech. 27).
"""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import ProperFraction
from quakesweep.laws.base import Hinge, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past
from quakesweep.laws.yielding import YieldingLaw

STIFFNESS, HARDENING_STIFFNESS, YIELD_DEFORMATION = range(3)  # parameters
LOWER, UPPER = range(2)  # memory: the ends of the elastic range, equal until the spring is first remembered


class Bilinear(YieldingLaw):
    kind: Literal["bilinear"] = "bilinear"

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, self.post_yield_stiffness, self.yield_deformation

    def opensees_material(self) -> OpenSeesMaterial:
        return "Steel01", self.strength, self.stiffness, self.hardening


class BilinearHinge(Hinge):
    kind: Literal["bilinear"] = "bilinear"
    hardening: ProperFraction = 0.0

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct(Bilinear, stiffness, strength)


@jit_inline
def _elastic_range(parameters: Floats, state: Floats) -> tuple[float, float]:
    if state[LOWER] == state[UPPER]:
        return -parameters[YIELD_DEFORMATION], parameters[YIELD_DEFORMATION]
    return state[LOWER], state[UPPER]


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    lower, upper = _elastic_range(parameters, state)
    hardening = parameters[HARDENING_STIFFNESS]
    lost = parameters[STIFFNESS] - hardening
    if is_past(deformation, upper, direction):
        return Branch(hardening, lost * parameters[YIELD_DEFORMATION], upper, UNBOUNDED, 1.0)
    if not is_past(deformation, lower, direction):
        return Branch(hardening, -lost * parameters[YIELD_DEFORMATION], -UNBOUNDED, lower, -1.0)
    return Branch(parameters[STIFFNESS], -lost * (lower + upper) / 2, lower, upper, REVERSIBLE)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    lower, upper = _elastic_range(parameters, state)
    width = 2 * parameters[YIELD_DEFORMATION]
    if deformation > upper:
        state[LOWER], state[UPPER] = deformation - width, deformation
    elif deformation < lower:
        state[LOWER], state[UPPER] = deformation, deformation + width
