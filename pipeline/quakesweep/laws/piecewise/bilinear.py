"""Bilinear loops with kinematic hardening. Twin: OpenSees `Steel01`.

The elastic range keeps its width and slides along the line q = r k d (Caughey 1960, "Sinusoidal excitation of
a system with bilinear hysteresis", J. Appl. Mech. 27).
"""

from typing import Literal

from quakesweep._numba.jit import kernel
from quakesweep.arrays import Floats
from quakesweep.io.schema import ProperFraction
from quakesweep.laws.base import Hinge, SpringLaw, Twin
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past
from quakesweep.laws.yielding import YieldingLaw

STIFFNESS, HARDENING_STIFFNESS, YIELD_DEFORMATION = range(3)  # parameters
LOWER, UPPER = range(2)  # memory: the ends of the elastic range, equal until the spring is first remembered


class Bilinear(YieldingLaw):
    kind: Literal["bilinear"] = "bilinear"

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, self.post_yield_stiffness, self.yield_deformation

    def twin(self) -> Twin:
        return "Steel01", self.strength, self.stiffness, self.hardening


class BilinearHinge(Hinge):
    kind: Literal["bilinear"] = "bilinear"
    hardening: ProperFraction = 0.0

    def _scaled(self, stiffness: float, strength: float) -> SpringLaw:
        return self._as(Bilinear, stiffness, strength)


@kernel
def _elastic_range(parameters: Floats, memory: Floats) -> tuple[float, float]:
    if memory[LOWER] == memory[UPPER]:
        return -parameters[YIELD_DEFORMATION], parameters[YIELD_DEFORMATION]
    return memory[LOWER], memory[UPPER]


@kernel
def branch(parameters: Floats, memory: Floats, deformation: float, direction: float) -> Branch:
    lower, upper = _elastic_range(parameters, memory)
    hardening = parameters[HARDENING_STIFFNESS]
    lost = parameters[STIFFNESS] - hardening
    if is_past(deformation, upper, direction):
        return Branch(hardening, lost * parameters[YIELD_DEFORMATION], upper, UNBOUNDED, 1.0)
    if not is_past(deformation, lower, direction):
        return Branch(hardening, -lost * parameters[YIELD_DEFORMATION], -UNBOUNDED, lower, -1.0)
    return Branch(parameters[STIFFNESS], -lost * (lower + upper) / 2, lower, upper, REVERSIBLE)


@kernel
def remember(parameters: Floats, memory: Floats, deformation: float, force: float) -> None:
    lower, upper = _elastic_range(parameters, memory)
    width = 2 * parameters[YIELD_DEFORMATION]
    if deformation > upper:
        memory[LOWER], memory[UPPER] = deformation - width, deformation
    elif deformation < lower:
        memory[LOWER], memory[UPPER] = deformation, deformation + width
