"""The biaxial Bouc-Wen model, with exponent 2. OpenSees equivalent: `elastomericBearingBoucWen`.

    dy z' = d' - z (beta |z . d'| + gamma z . d'),    beta = gamma = 1/2

This is the model of Park, Wen and Ang (1986, Earthquake Eng. Struct. Dyn. 14) that Nagarajaiah, Reinhorn and
Constantinou (1991, J. Struct. Eng. 117) use for bearings, with one change. They have |z_x x'| + |z_y y'| in place of
|z . d'|, which makes a round bearing's force depend on the choice of axes (Harvey and Gavin 2014, Earthquake Eng.
Struct. Dyn. 43). OpenSees makes the same change. Each step is integrated by the backward Euler method, in closed form.
"""

import math
from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.coupled import bearing
from quakesweep.laws.coupled.bearing import Z_X, Z_Y, BearingLaw, Reaction, ReturnMapping
from quakesweep.laws.smooth.bouc_wen import BoucWen

_EXPONENT = 2.0


class BiaxialBoucWen(BearingLaw):
    """A bearing that yields smoothly, in any horizontal direction."""

    kind: Literal["biaxial_bouc_wen"] = "biaxial_bouc_wen"

    def opensees_material(self) -> OpenSeesMaterial:
        beta = gamma = 0.5
        return "elastomericBearingBoucWen", *self._opensees_arguments(), _EXPONENT, beta, gamma

    def uniaxial_law(self) -> BoucWen:
        return BoucWen.model_construct(**self.model_dump(exclude={"kind"}), exponent=_EXPONENT)


@jit_inline
def _return_mapping(parameters: Floats, state: Floats, x: float, y: float) -> ReturnMapping:
    """Return the scale s that solves s + p s^2 = 1, where p is the dot product of the trial z and its increment."""
    z_x, z_y = bearing.trial_z(parameters, state, x, y)
    dz_x, dz_y = z_x - state[Z_X], z_y - state[Z_Y]
    product = z_x * dz_x + z_y * dz_y
    if product <= 0:
        return ReturnMapping(1.0, 0.0, 0.0)
    root = math.sqrt(1 + 4 * product)
    scale = 2 / (1 + root)
    return ReturnMapping(scale, -scale / root * (z_x + dz_x), -scale / root * (z_y + dz_y))


@jit_inline
def react(parameters: Floats, state: Floats, x: float, y: float) -> Reaction:
    """Return the forces and the tangent stiffnesses at a trial displacement."""
    return bearing.reaction(parameters, state, x, y, _return_mapping(parameters, state, x, y))


@jit_inline
def commit_state(parameters: Floats, state: Floats, x: float, y: float) -> None:
    """Store the state at the end of a step."""
    bearing.store_state(parameters, state, x, y, _return_mapping(parameters, state, x, y))
