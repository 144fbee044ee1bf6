"""A fluid viscous damper on a rigid support. OpenSees equivalent: `Viscous`.

F = C sign(v) |v|^alpha (Symans and Constantinou 1998, "Passive fluid viscous damping systems for seismic energy
dissipation", ISET J. Earthquake Technology 35). The velocity is that of average-acceleration Newmark.
"""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.smooth.damper import Damper

COEFFICIENT, EXPONENT = range(2)  # parameters
DEFORMATION, VELOCITY = range(2)  # state

# Below this velocity, in m/s, the force is linear, which keeps the slope finite. Over a whole record, this velocity
# moves a damper by about a micrometre.
MIN_VELOCITY = 1e-8


class Viscous(Damper):
    """A fluid viscous damper on a rigid support, with F = C sign(v) |v|^alpha (Symans and Constantinou 1998).

    One point of that curve defines C. The damper carries no static load.

    Attributes:
        force: The force at the reference `velocity`, in N. Required.
        velocity: The reference velocity, in m/s. Required.
        exponent: The velocity exponent alpha, from 0.1 to 1. Default: 1.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> laws.Viscous(force="400 kN", velocity="0.25 m/s", exponent=0.5).coefficient  # 400 kN / 0.25^0.5
        800000.0
    """

    kind: Literal["viscous"] = "viscous"

    def parameters(self) -> tuple[float, ...]:
        return self.coefficient, self.exponent

    def opensees_material(self) -> OpenSeesMaterial:
        return "Viscous", self.coefficient, self.exponent


@jit_inline
def _velocity(state: Floats, deformation: float, dt: float) -> float:
    """Return the velocity at the end of a step, by Newmark's average-acceleration method."""
    return float(2 * (deformation - state[DEFORMATION]) / dt - state[VELOCITY])


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, dt: float) -> tuple[float, float]:
    """Return the force and the tangent stiffness at a trial deformation."""
    if dt == 0:
        return 0.0, 0.0
    velocity, exponent = _velocity(state, deformation, dt), parameters[EXPONENT]
    secant = parameters[COEFFICIENT] * max(abs(velocity), MIN_VELOCITY) ** (exponent - 1)
    tangent = secant * exponent if abs(velocity) > MIN_VELOCITY else secant
    return secant * velocity, 2 * tangent / dt


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, dt: float) -> None:
    """Store the state at the end of a step."""
    state[VELOCITY] = _velocity(state, deformation, dt) if dt else 0.0
    state[DEFORMATION] = deformation
