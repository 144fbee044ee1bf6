"""A linear spring. Twin: OpenSees `Elastic`."""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch

STIFFNESS = 0


class Elastic(SpringLaw):
    dissipates = False

    kind: Literal["elastic"] = "elastic"

    def parameters(self) -> tuple[float, ...]:
        return (self.stiffness,)

    def opensees_material(self) -> OpenSeesMaterial:
        return "Elastic", self.stiffness


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    return Branch(parameters[STIFFNESS], 0.0, -UNBOUNDED, UNBOUNDED, REVERSIBLE)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """An elastic spring has no memory."""
