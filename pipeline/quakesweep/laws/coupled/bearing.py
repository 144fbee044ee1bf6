"""What the coupled laws share: a linear spring beside a hysteretic one, whose force is Qd z with |z| <= 1."""

from abc import abstractmethod
from typing import NamedTuple

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import Law, OpenSeesMaterial
from quakesweep.laws.yielding import YieldingLaw

HARDENING_STIFFNESS, CHARACTERISTIC_STRENGTH, YIELD_DEFORMATION = range(3)  # parameters
X, Y, Z_X, Z_Y = range(4)  # memory

Reaction = tuple[float, float, float, float, float, float]  # force_x, force_y, kxx, kxy, kyx, kyy


class BearingLaw(YieldingLaw):
    def parameters(self) -> tuple[float, ...]:
        return self.post_yield_stiffness, self.characteristic_strength, self.yield_deformation

    @abstractmethod
    def opensees_material(self) -> OpenSeesMaterial:
        """The name of an OpenSees element, and its arguments between the nodes and '-P'."""

    @abstractmethod
    def uniaxial_law(self) -> Law:
        """The law of a bearing that moves along one line."""

    def _opensees_arguments(self) -> tuple[float, ...]:
        no_stiffening = 0.0, 2.0  # a factor and an exponent
        return self.stiffness, self.characteristic_strength, self.hardening, *no_stiffening


class ReturnMapping(NamedTuple):
    """A step takes z to `share` of its elastic value. The slopes are those of log(share) against ductility."""

    scale: float
    slope_x: float
    slope_y: float


@jit_inline
def trial_z(parameters: Floats, state: Floats, x: float, y: float) -> tuple[float, float]:
    yielding = parameters[YIELD_DEFORMATION]
    return state[Z_X] + (x - state[X]) / yielding, state[Z_Y] + (y - state[Y]) / yielding


@jit_inline
def reaction(parameters: Floats, state: Floats, x: float, y: float, back: ReturnMapping) -> Reaction:
    z_x, z_y = trial_z(parameters, state, x, y)
    hardening, strength = parameters[HARDENING_STIFFNESS], back.scale * parameters[CHARACTERISTIC_STRENGTH]
    stiffness = strength / parameters[YIELD_DEFORMATION]
    return (
        hardening * x + strength * z_x,
        hardening * y + strength * z_y,
        hardening + stiffness * (1 + z_x * back.slope_x),
        stiffness * z_x * back.slope_y,
        stiffness * z_y * back.slope_x,
        hardening + stiffness * (1 + z_y * back.slope_y),
    )


@jit_inline
def store_state(parameters: Floats, state: Floats, x: float, y: float, back: ReturnMapping) -> None:
    z_x, z_y = trial_z(parameters, state, x, y)
    state[X], state[Y], state[Z_X], state[Z_Y] = x, y, back.scale * z_x, back.scale * z_y
