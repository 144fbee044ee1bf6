"""The Bouc-Wen model. OpenSees equivalent: `BoucWen`, with no degradation.

    q = r k d + (1 - r) Fy z,    dy z' = d' (1 - |z|^n (beta sign(d' z) + gamma))

(Wen 1976, "Method for random vibration of hysteretic systems", J. Eng. Mech. Div. 102). Here beta = gamma = 1/2, so |z|
stays below 1 and unloading has the initial stiffness. Each step is integrated by the backward Euler method, as in
OpenSees.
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
DEFORMATION, Z = range(2)  # state

# The tolerance and the maximum number of iterations. By default OpenSees stops after 20 iterations, and continues with
# a wrong z after a long step.
_OPENSEES_ITERATION = 1e-10, 1000


class BoucWen(YieldingLaw):
    """The Bouc-Wen model (Wen 1976): a smooth loop that tends to the bilinear one, for bearings and yielding dampers.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The yield force Fy, in N. Required.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        exponent: The exponent n, from 1 to 25. A higher value gives a sharper transition at yield. Default: 2.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.BoucWen(stiffness="10 kN/mm", strength="100 kN", hardening=0.1)
        >>> law.characteristic_strength  # (1 - 0.1) x 100 kN
        90000.0
    """

    kind: Literal["bouc_wen"] = "bouc_wen"
    exponent: Annotated[Number, Field(ge=1, le=25)] = 2.0

    def parameters(self) -> tuple[float, ...]:
        return self.post_yield_stiffness, self.characteristic_strength, self.yield_deformation, self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        """Return `BoucWen`, whose arguments are alpha, ko, n, gamma, beta and Ao, then the rates of degradation."""
        # The arguments are scaled so that OpenSees' z also tends to 1. With z in metres, its iteration misses the root
        # when the yield deformation is small.
        scale, rate = self.post_yield_stiffness + self.characteristic_strength, 1 / self.yield_deformation
        no_degradation = 0.0, 0.0, 0.0
        shape = self.exponent, rate / 2, rate / 2, rate
        return "BoucWen", self.post_yield_stiffness / scale, scale, *shape, *no_degradation, *_OPENSEES_ITERATION


@jit_inline
def _integrate_step(parameters: Floats, state: Floats, deformation: float) -> tuple[float, float]:
    """Return z at the end of a step, and its derivative with respect to ductility."""
    increment = (deformation - state[DEFORMATION]) / parameters[YIELD_DEFORMATION]
    trial = state[Z] + increment
    if trial * increment <= 0:  # unloading, which is elastic
        return trial, 1.0
    magnitude, power = power_root(abs(increment), parameters[EXPONENT], abs(trial))
    slope = max(1 - magnitude * power, 0.0) / (1 + abs(increment) * parameters[EXPONENT] * power)
    return magnitude if increment > 0 else -magnitude, slope


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, dt: float) -> tuple[float, float]:
    """Return the force and the tangent stiffness at a trial deformation."""
    z, slope = _integrate_step(parameters, state, deformation)
    hardening, strength = parameters[HARDENING_STIFFNESS], parameters[CHARACTERISTIC_STRENGTH]
    return hardening * deformation + strength * z, hardening + strength * slope / parameters[YIELD_DEFORMATION]


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, dt: float) -> None:
    """Store the state at the end of a step."""
    state[Z], _ = _integrate_step(parameters, state, deformation)
    state[DEFORMATION] = deformation
