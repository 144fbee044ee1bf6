"""A fluid viscous damper in series with a spring. Twin: OpenSees `ViscousDamper`.

    F' = k (d' - w),    w = sign(F) (|F| / C)^(1 / alpha)

where w is the dashpot's velocity (Akcelyan, Lignos and Hikino 2018, Soil Dyn. Earthquake Eng. 109). A step is one
of the trapezoidal rule, which is what Newmark's method does to a massless joint between spring and dashpot. It is
of second order, and creates no energy however stiff the spring.
"""

import math
from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Stiffness
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.smooth.damper import Damper
from quakesweep.laws.smooth.power_root import power_root

STIFFNESS, RATED_FORCE, RATED_VELOCITY, INVERSE_EXPONENT = range(4)  # parameters
DEFORMATION, FORCE, DASHPOT_VELOCITY = range(3)  # memory


class Maxwell(Damper):
    kind: Literal["maxwell"] = "maxwell"
    stiffness: Stiffness

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, self.force, self.velocity, 1 / self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        return "ViscousDamper", self.stiffness, self.coefficient, self.exponent


@jit_inline
def _integrate_step(parameters: Floats, state: Floats, deformation: float, step: float) -> tuple[float, float, float]:
    """The force, its slope and the dashpot's velocity."""
    if step == 0:
        return 0.0, 0.0, 0.0
    stiffness, rated_force, exponent = parameters[STIFFNESS], parameters[RATED_FORCE], parameters[INVERSE_EXPONENT]
    # The force if the dashpot were at rest by the end of the step.
    locked = state[FORCE] + stiffness * (deformation - state[DEFORMATION] - step / 2 * state[DASHPOT_VELOCITY])
    relaxation = stiffness * step / 2 * parameters[RATED_VELOCITY] / rated_force
    size, power = power_root(relaxation, exponent, abs(locked) / rated_force)
    level = math.copysign(size, locked)
    slope = stiffness / (1 + relaxation * exponent * power)
    return rated_force * level, slope, parameters[RATED_VELOCITY] * level * power


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, step: float) -> tuple[float, float]:
    force, slope, _ = _integrate_step(parameters, state, deformation, step)
    return force, slope


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, step: float) -> None:
    state[FORCE], _, state[DASHPOT_VELOCITY] = _integrate_step(parameters, state, deformation, step)
    state[DEFORMATION] = deformation
