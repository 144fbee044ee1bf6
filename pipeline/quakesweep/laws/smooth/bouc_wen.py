"""Bouc-Wen loops. Twin: OpenSees `BoucWen`, with no degradation.

    q = r k d + (1 - r) Fy z,    dy z' = d' (1 - |z|^n (beta sign(d' z) + gamma))

(Wen 1976, "Method for random vibration of hysteretic systems", J. Eng. Mech. Div. 102). Here beta = gamma = 1/2,
so |z| stays under 1 and unloading has the initial stiffness. A step is one of backward Euler, as in the twin.
"""

from typing import Annotated, Literal

from pydantic import Field

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Number
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.smooth.power_root import power_root
from quakesweep.laws.yielding import YieldingLaw

HARDENING_STIFFNESS, CHARACTERISTIC_STRENGTH, YIELD_DEFORMATION, EXPONENT = range(4)  # parameters
DEFORMATION, Z = range(2)  # memory

# A tolerance and a limit. By default the twin stops after 20 iterations, and goes on with a wrong z after a long step.
_OPENSEES_ITERATION = 1e-10, 1000


class BoucWen(YieldingLaw):
    kind: Literal["bouc_wen"] = "bouc_wen"
    exponent: Annotated[Number, Field(ge=1, le=25)] = 2.0

    def parameters(self) -> tuple[float, ...]:
        return self.post_yield_stiffness, self.characteristic_strength, self.yield_deformation, self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        # Scaled so that the twin's z also tends to 1. With z in metres, it misses the root at small yield deformations.
        scale, rate = self.post_yield_stiffness + self.characteristic_strength, 1 / self.yield_deformation
        no_degradation = 0.0, 0.0, 0.0
        shape = self.exponent, rate / 2, rate / 2, rate
        return "BoucWen", self.post_yield_stiffness / scale, scale, *shape, *no_degradation, *_OPENSEES_ITERATION


@jit_inline
def _integrate_step(parameters: Floats, state: Floats, deformation: float) -> tuple[float, float]:
    """z, and its slope against ductility."""
    travel = (deformation - state[DEFORMATION]) / parameters[YIELD_DEFORMATION]
    elastic = state[Z] + travel
    if elastic * travel <= 0:
        return elastic, 1.0
    size, power = power_root(abs(travel), parameters[EXPONENT], abs(elastic))
    slope = max(1 - size * power, 0.0) / (1 + abs(travel) * parameters[EXPONENT] * power)
    return size if travel > 0 else -size, slope


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, step: float) -> tuple[float, float]:
    z, slope = _integrate_step(parameters, state, deformation)
    hardening, strength = parameters[HARDENING_STIFFNESS], parameters[CHARACTERISTIC_STRENGTH]
    return hardening * deformation + strength * z, hardening + strength * slope / parameters[YIELD_DEFORMATION]


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, step: float) -> None:
    state[Z], _ = _integrate_step(parameters, state, deformation)
    state[DEFORMATION] = deformation
