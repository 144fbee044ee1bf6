"""Plasticity with a circular yield surface, in parallel with a linear spring.

The OpenSees equivalent is `elastomericBearingPlasticity`. Each step uses radial return (Simo and Hughes 1998,
"Computational Inelasticity"). Under a constant axial load W, this also models a slider with Coulomb friction:
Qd = mu W, and the linear spring's stiffness is W / R, or 0 for a flat slider.
"""

import math
from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.coupled.bearing import BearingLaw, Reaction, ReturnMapping, reaction, store_state, trial_z
from quakesweep.laws.piecewise.bilinear import Bilinear


class CircularPlasticity(BearingLaw):
    """A bilinear bearing with the same yield force in every horizontal direction."""

    kind: Literal["circular_plasticity"] = "circular_plasticity"

    def opensees_material(self) -> OpenSeesMaterial:
        return "elastomericBearingPlasticity", *self._opensees_arguments()

    def uniaxial_law(self) -> Bilinear:
        return Bilinear.model_construct(**self.model_dump(exclude={"kind"}))


@jit_inline
def _return_mapping(parameters: Floats, state: Floats, x: float, y: float) -> ReturnMapping:
    """Return the scale that brings the trial z back to the unit circle, or 1 if it is inside."""
    z_x, z_y = trial_z(parameters, state, x, y)
    square = z_x * z_x + z_y * z_y
    if square <= 1:
        return ReturnMapping(1.0, 0.0, 0.0)
    return ReturnMapping(1 / math.sqrt(square), -z_x / square, -z_y / square)


@jit_inline
def react(parameters: Floats, state: Floats, x: float, y: float) -> Reaction:
    """Return the forces and the tangent stiffnesses at a trial displacement."""
    return reaction(parameters, state, x, y, _return_mapping(parameters, state, x, y))


@jit_inline
def commit_state(parameters: Floats, state: Floats, x: float, y: float) -> None:
    """Store the state at the end of a step."""
    store_state(parameters, state, x, y, _return_mapping(parameters, state, x, y))
