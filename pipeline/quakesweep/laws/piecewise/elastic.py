"""A linear spring. OpenSees equivalent: `Elastic`."""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch

STIFFNESS = 0


class Elastic(SpringLaw):
    """A linear elastic spring, F = k d (Hooke's law).

    Attributes:
        stiffness: The stiffness k, in N/m. Required.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> laws.Elastic(stiffness="25 kN/mm").initial_stiffness
        25000000.0
    """

    dissipates = False

    kind: Literal["elastic"] = "elastic"

    def parameters(self) -> tuple[float, ...]:
        return (self.stiffness,)

    def opensees_material(self) -> OpenSeesMaterial:
        return "Elastic", self.stiffness


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the law's only branch."""
    return Branch(parameters[STIFFNESS], 0.0, -UNBOUNDED, UNBOUNDED, REVERSIBLE)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Do nothing, because an elastic spring has no state."""
