"""Bilinear loops with kinematic hardening. OpenSees equivalent: `Steel01`.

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
LOWER, UPPER = range(2)  # state: the ends of the elastic range. They are equal until a yielded state is committed


class Bilinear(YieldingLaw):
    """Bilinear loops with kinematic hardening (Caughey 1960), for steel and for bearings.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The yield force Fy, in N. Required.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> import quakesweep
        >>> law = quakesweep.laws.Bilinear(stiffness="100 kN/mm", strength="500 kN", hardening=0.02)
        >>> law.yield_deformation
        0.005
        >>> round(float(quakesweep.hysteresis(law, [0.02]).force[-1]))  # 500 kN, plus 2 kN/mm over 15 mm
        530000
    """

    kind: Literal["bilinear"] = "bilinear"

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, self.post_yield_stiffness, self.yield_deformation

    def opensees_material(self) -> OpenSeesMaterial:
        return "Steel01", self.strength, self.stiffness, self.hardening


class BilinearHinge(Hinge):
    """A plastic hinge with the `Bilinear` law: kinematic hardening (Caughey 1960).

    The initial rotational stiffness is the member's EI divided by `length`.

    Attributes:
        length: The hinge length, in m. Required.
        strength: The yield moment, in N m. Give either this or `interaction`.
        interaction: Two or more points of the axial force-moment diagram, each with a `compression` in N and a `moment`
            in N m, in order of increasing compression. The strength is read at the member's gravity load.
        hardening: The post-yield slope of the moment-curvature curve divided by EI, at least 0 and less than 1.
            Default: 0.
        fracture_rotation: The rotation, of either sign, after which the moment is zero, in rad. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> hinge = laws.BilinearHinge(length="0.5 m", strength="200 kN*m")
        >>> law = hinge.law(rigidity=50e6, compression=0.0)
        >>> law.stiffness, law.yield_deformation  # EI / length in N m/rad, and the yield rotation in rad
        (100000000.0, 0.002)
    """

    kind: Literal["bilinear"] = "bilinear"
    hardening: ProperFraction = 0.0

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct(Bilinear, stiffness, strength)


@jit_inline
def _elastic_range(parameters: Floats, state: Floats) -> tuple[float, float]:
    """Return the lower and upper deformations of the current elastic range."""
    if state[LOWER] == state[UPPER]:
        return -parameters[YIELD_DEFORMATION], parameters[YIELD_DEFORMATION]
    return state[LOWER], state[UPPER]


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    lower, upper = _elastic_range(parameters, state)
    hardening = parameters[HARDENING_STIFFNESS]
    stiffness_drop = parameters[STIFFNESS] - hardening
    if is_past(deformation, upper, direction):
        return Branch(hardening, stiffness_drop * parameters[YIELD_DEFORMATION], upper, UNBOUNDED, 1.0)
    if not is_past(deformation, lower, direction):
        return Branch(hardening, -stiffness_drop * parameters[YIELD_DEFORMATION], -UNBOUNDED, lower, -1.0)
    return Branch(parameters[STIFFNESS], -stiffness_drop * (lower + upper) / 2, lower, upper, REVERSIBLE)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Shift the elastic range, if needed, so that it includes this deformation."""
    lower, upper = _elastic_range(parameters, state)
    width = 2 * parameters[YIELD_DEFORMATION]
    if deformation > upper:
        state[LOWER], state[UPPER] = deformation - width, deformation
    elif deformation < lower:
        state[LOWER], state[UPPER] = deformation, deformation + width
