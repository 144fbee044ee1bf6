"""A fluid viscous damper on a rigid support. Twin: OpenSees `Viscous`.

F = C sign(v) |v|^alpha (Symans and Constantinou 1998, "Passive fluid viscous damping systems for seismic energy
dissipation", ISET J. Earthquake Technology 35). The velocity is that of average-acceleration Newmark.
"""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.smooth.damper import Damper

COEFFICIENT, EXPONENT = range(2)  # parameters
DEFORMATION, VELOCITY = range(2)  # memory

MIN_VELOCITY = 1e-8  # m/s, or a micrometre in a whole record. Below it the force is linear, to keep the slope finite


class Viscous(Damper):
    kind: Literal["viscous"] = "viscous"

    def parameters(self) -> tuple[float, ...]:
        return self.coefficient, self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        return "Viscous", self.coefficient, self.exponent


@jit_inline
def _velocity(state: Floats, deformation: float, step: float) -> float:
    return float(2 * (deformation - state[DEFORMATION]) / step - state[VELOCITY])


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, step: float) -> tuple[float, float]:
    if step == 0:
        return 0.0, 0.0
    velocity, exponent = _velocity(state, deformation, step), parameters[EXPONENT]
    secant = parameters[COEFFICIENT] * max(abs(velocity), MIN_VELOCITY) ** (exponent - 1)
    tangent = secant * exponent if abs(velocity) > MIN_VELOCITY else secant
    return secant * velocity, 2 * tangent / step


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, step: float) -> None:
    state[VELOCITY] = _velocity(state, deformation, step) if step else 0.0
    state[DEFORMATION] = deformation
