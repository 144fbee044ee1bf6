"""A fluid viscous damper in series with a spring (the Maxwell model). OpenSees equivalent: `ViscousDamper`.

    F' = k (d' - w),    w = sign(F) (|F| / C)^(1 / alpha)

where w is the dashpot's velocity (Akcelyan, Lignos and Hikino 2018, Soil Dyn. Earthquake Eng. 109). Each step is
integrated by the trapezoidal rule, which equals Newmark's method applied to a massless joint between the spring and the
dashpot. It is second-order accurate, and creates no energy however stiff the spring is.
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
DEFORMATION, FORCE, DASHPOT_VELOCITY = range(3)  # state


class Maxwell(Damper):
    """A fluid viscous damper in series with a spring (Akcelyan, Lignos and Hikino 2018).

    The dashpot has F = C sign(v) |v|^alpha. The spring represents the flexibility of the brace and of the fluid. The
    damper carries no static load.

    Attributes:
        force: The force at the reference `velocity`, in N. Required.
        velocity: The reference velocity, in m/s. Required.
        exponent: The velocity exponent alpha, from 0.1 to 1. Default: 1.
        stiffness: The stiffness of the spring, in N/m. Required.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.Maxwell(force="400 kN", velocity="0.5 m/s", stiffness="40 kN/mm")
        >>> law.coefficient / law.stiffness  # the relaxation time C / k, in s
        0.02
    """

    kind: Literal["maxwell"] = "maxwell"
    stiffness: Stiffness

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, self.force, self.velocity, 1 / self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        return "ViscousDamper", self.stiffness, self.coefficient, self.exponent


@jit_inline
def _integrate_step(parameters: Floats, state: Floats, deformation: float, dt: float) -> tuple[float, float, float]:
    """Return the force, the tangent stiffness and the dashpot's velocity at the end of a step."""
    if dt == 0:
        return 0.0, 0.0, 0.0
    stiffness, rated_force, exponent = parameters[STIFFNESS], parameters[RATED_FORCE], parameters[INVERSE_EXPONENT]
    # The force that the spring would have if the dashpot's velocity were zero at the end of the step.
    locked = state[FORCE] + stiffness * (deformation - state[DEFORMATION] - dt / 2 * state[DASHPOT_VELOCITY])
    relaxation = stiffness * dt / 2 * parameters[RATED_VELOCITY] / rated_force
    magnitude, power = power_root(relaxation, exponent, abs(locked) / rated_force)
    force_ratio = math.copysign(magnitude, locked)
    slope = stiffness / (1 + relaxation * exponent * power)
    return rated_force * force_ratio, slope, parameters[RATED_VELOCITY] * force_ratio * power


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, dt: float) -> tuple[float, float]:
    """Return the force and the tangent stiffness at a trial deformation."""
    force, slope, _ = _integrate_step(parameters, state, deformation, dt)
    return force, slope


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, dt: float) -> None:
    """Store the state at the end of a step."""
    state[FORCE], _, state[DASHPOT_VELOCITY] = _integrate_step(parameters, state, deformation, dt)
    state[DEFORMATION] = deformation
