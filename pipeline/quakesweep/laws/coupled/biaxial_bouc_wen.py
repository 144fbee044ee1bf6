"""Bouc-Wen loops in two directions, with exponent 2. Twin: OpenSees `elastomericBearingBoucWen`.

    dy z' = d' - z (beta |z . d'| + gamma z . d'),    beta = gamma = 1/2

This is the model of Park, Wen and Ang (1986, Earthquake Eng. Struct. Dyn. 14) that Nagarajaiah, Reinhorn and
Constantinou (1991, J. Struct. Eng. 117) use for bearings, with one change. They have |z_x x'| + |z_y y'| for
|z . d'|, which makes a round bearing's force depend on the choice of axes (Harvey and Gavin 2014, Earthquake Eng.
Struct. Dyn. 43). The twin makes the same change. A step is one of backward Euler, in closed form.
"""

import math
from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.coupled.bearing import (
    Z_X,
    Z_Y,
    BearingLaw,
    Reaction,
    ReturnMapping,
    reaction,
    store_state,
    trial_z,
)
from quakesweep.laws.smooth.bouc_wen import BoucWen

_EXPONENT = 2.0


class BiaxialBoucWen(BearingLaw):
    kind: Literal["biaxial_bouc_wen"] = "biaxial_bouc_wen"

    def opensees_material(self) -> OpenSeesMaterial:
        beta = gamma = 0.5
        return "elastomericBearingBoucWen", *self._opensees_arguments(), _EXPONENT, beta, gamma

    def uniaxial_law(self) -> BoucWen:
        return BoucWen.model_construct(**self.model_dump(exclude={"kind"}), exponent=_EXPONENT)


@jit_inline
def _return_mapping(parameters: Floats, state: Floats, x: float, y: float) -> ReturnMapping:
    """The share s solves s + p s^2 = 1, where p is the product of the elastic z and the step's travel."""
    z_x, z_y = trial_z(parameters, state, x, y)
    travel_x, travel_y = z_x - state[Z_X], z_y - state[Z_Y]
    outwards = z_x * travel_x + z_y * travel_y
    if outwards <= 0:
        return ReturnMapping(1.0, 0.0, 0.0)
    root = math.sqrt(1 + 4 * outwards)
    share = 2 / (1 + root)
    return ReturnMapping(share, -share / root * (z_x + travel_x), -share / root * (z_y + travel_y))


@jit_inline
def react(parameters: Floats, state: Floats, x: float, y: float) -> Reaction:
    return reaction(parameters, state, x, y, _return_mapping(parameters, state, x, y))


@jit_inline
def commit_state(parameters: Floats, state: Floats, x: float, y: float) -> None:
    store_state(parameters, state, x, y, _return_mapping(parameters, state, x, y))
