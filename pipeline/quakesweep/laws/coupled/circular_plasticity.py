"""Plasticity with a circular yield surface, beside a linear spring. Twin: OpenSees `elastomericBearingPlasticity`.

A step is a radial return (Simo and Hughes 1998, "Computational Inelasticity"). Under a constant axial load W, this
is also a slider with Coulomb friction: Qd = mu W, and the linear spring is W / R, or 0 for a flat one.
"""

import math
from typing import Literal

from quakesweep._numba.jit import kernel
from quakesweep.arrays import Floats
from quakesweep.laws.base import Twin
from quakesweep.laws.coupled.bearing import BearingLaw, Reaction, Return, elastic_z, reaction, settle
from quakesweep.laws.piecewise.bilinear import Bilinear


class CircularPlasticity(BearingLaw):
    kind: Literal["circular_plasticity"] = "circular_plasticity"

    def twin(self) -> Twin:
        return "elastomericBearingPlasticity", *self._twin_springs()

    def along_one_axis(self) -> Bilinear:
        return Bilinear.model_construct(**self.model_dump(exclude={"kind"}))


@kernel
def _return(parameters: Floats, memory: Floats, x: float, y: float) -> Return:
    z_x, z_y = elastic_z(parameters, memory, x, y)
    square = z_x * z_x + z_y * z_y
    if square <= 1:
        return Return(1.0, 0.0, 0.0)
    return Return(1 / math.sqrt(square), -z_x / square, -z_y / square)


@kernel
def react(parameters: Floats, memory: Floats, x: float, y: float) -> Reaction:
    return reaction(parameters, memory, x, y, _return(parameters, memory, x, y))


@kernel
def remember(parameters: Floats, memory: Floats, x: float, y: float) -> None:
    settle(parameters, memory, x, y, _return(parameters, memory, x, y))
