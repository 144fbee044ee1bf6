"""The P-Delta effect, as a negative stiffness between two nodes."""

from typing import NamedTuple


class GeometricStiffness(NamedTuple):
    """The stiffness that gravity loads remove from one degree of freedom between two nodes."""

    start: int
    end: int
    dof: int
    stiffness: float
