"""The P-Delta effect, as a negative stiffness between two nodes."""

from typing import NamedTuple


class Softening(NamedTuple):
    """The stiffness that gravity takes from one freedom between two nodes."""

    start: int
    end: int
    freedom: int
    stiffness: float
