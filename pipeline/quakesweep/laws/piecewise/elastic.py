"""A linear spring. Twin: OpenSees `Elastic`."""

from typing import Literal

from quakesweep._numba.jit import kernel
from quakesweep.arrays import Floats
from quakesweep.laws.base import SpringLaw, Twin
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch

STIFFNESS = 0


class Elastic(SpringLaw):
    dissipates = False

    kind: Literal["elastic"] = "elastic"

    def parameters(self) -> tuple[float, ...]:
        return (self.stiffness,)

    def twin(self) -> Twin:
        return "Elastic", self.stiffness


@kernel
def branch(parameters: Floats, memory: Floats, deformation: float, direction: float) -> Branch:
    return Branch(parameters[STIFFNESS], 0.0, -UNBOUNDED, UNBOUNDED, REVERSIBLE)


@kernel
def remember(parameters: Floats, memory: Floats, deformation: float, force: float) -> None:
    """An elastic spring has no memory."""
