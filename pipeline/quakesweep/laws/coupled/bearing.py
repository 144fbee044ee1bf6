"""The common part of the coupled laws: a linear spring in parallel with a hysteretic force Qd z, with |z| <= 1."""

from abc import abstractmethod
from typing import NamedTuple

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import Law, OpenSeesMaterial
from quakesweep.laws.yielding import YieldingLaw

HARDENING_STIFFNESS, CHARACTERISTIC_STRENGTH, YIELD_DEFORMATION = range(3)  # parameters
X, Y, Z_X, Z_Y = range(4)  # state

Reaction = tuple[float, float, float, float, float, float]  # force_x, force_y, kxx, kxy, kyx, kyy


class BearingLaw(YieldingLaw):
    """The base class of laws that couple the two horizontal directions of a bearing."""

    def parameters(self) -> tuple[float, ...]:
        return self.post_yield_stiffness, self.characteristic_strength, self.yield_deformation

    @abstractmethod
    def opensees_material(self) -> OpenSeesMaterial:
        """Return the name of the equivalent OpenSees element, and its arguments between the nodes and '-P'."""

    @abstractmethod
    def uniaxial_law(self) -> Law:
        """Return the equivalent law for a bearing that moves along one line."""

    def _opensees_arguments(self) -> tuple[float, ...]:
        """Return the first arguments of OpenSees' elastomeric bearing elements."""
        no_stiffening = 0.0, 2.0  # a factor and an exponent
        return self.stiffness, self.characteristic_strength, self.hardening, *no_stiffening


class ReturnMapping(NamedTuple):
    """The factor `scale` that takes the elastic trial z to the final z.

    The slopes are the derivatives of log(scale) with respect to the ductilities along x and y.
    """

    scale: float
    slope_x: float
    slope_y: float


@jit_inline
def trial_z(parameters: Floats, state: Floats, x: float, y: float) -> tuple[float, float]:
    """Return the hysteretic variable z that the bearing would have if the step to (x, y) were elastic."""
    yield_deformation = parameters[YIELD_DEFORMATION]
    return state[Z_X] + (x - state[X]) / yield_deformation, state[Z_Y] + (y - state[Y]) / yield_deformation


@jit_inline
def reaction(parameters: Floats, state: Floats, x: float, y: float, mapping: ReturnMapping) -> Reaction:
    """Return the forces and the tangent stiffness matrix at (x, y), for a given return mapping."""
    z_x, z_y = trial_z(parameters, state, x, y)
    hardening, strength = parameters[HARDENING_STIFFNESS], mapping.scale * parameters[CHARACTERISTIC_STRENGTH]
    stiffness = strength / parameters[YIELD_DEFORMATION]
    kxx, kxy = hardening + stiffness * (1 + z_x * mapping.slope_x), stiffness * z_x * mapping.slope_y
    kyx, kyy = stiffness * z_y * mapping.slope_x, hardening + stiffness * (1 + z_y * mapping.slope_y)
    return hardening * x + strength * z_x, hardening * y + strength * z_y, kxx, kxy, kyx, kyy


@jit_inline
def store_state(parameters: Floats, state: Floats, x: float, y: float, mapping: ReturnMapping) -> None:
    """Store the displacement and the final z as the bearing's state."""
    z_x, z_y = trial_z(parameters, state, x, y)
    state[X], state[Y], state[Z_X], state[Z_Y] = x, y, mapping.scale * z_x, mapping.scale * z_y
