"""A nonlinear spring between two nodes: a brace, damper, bearing, anchor or storey spring."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from quakesweep.elements.axes import UNIT_AXES, Vector, X
from quakesweep.laws.base import Law


@dataclass(frozen=True)
class Capacity:
    """The deformation and the cumulative ductility at which a device fails.

    The cumulative ductility is the sum of plastic deformation, divided by the yield deformation.
    """

    device: str  # the kind of device, such as "brace". It starts the name of the collapse criterion
    deformation: float = np.inf
    cumulative_ductility: float = np.inf
    fractures: bool = False  # if true, the failed device carries no force and the run continues; otherwise it ends

    @classmethod
    def from_deformation(cls, device: str, deformation: float | None) -> "Capacity | None":
        """Return a deformation capacity, or None if no deformation is given."""
        return cls(device, deformation) if deformation else None


@dataclass(frozen=True)
class Spring:
    """A law that acts on the motion of `end` relative to `start`, along a unit vector. A coupled law has two."""

    name: str
    subsystem: str
    start: int
    end: int
    law: Law
    directions: tuple[Vector, ...] = (UNIT_AXES[X],)
    capacity: Capacity | None = None
    design: object = field(default=None, compare=False, repr=False)  # the source of these values, for the design sheet
    gravity_load: float | None = None  # on a bearing, where it is given

    @property
    def max_cumulative_plastic(self) -> float:
        """The cumulative plastic deformation at which the spring fractures, or infinity if it has no such limit."""
        if self.capacity and self.capacity.fractures and self.law.yield_deformation:
            return self.capacity.cumulative_ductility * self.law.yield_deformation
        return np.inf


class Device(NamedTuple):
    """A law and a capacity that have not yet been placed between two nodes."""

    law: Law
    capacity: Capacity | None
    design: object = None

    def spring(self, name: str, subsystem: str, ends: tuple[int, int], direction: Vector) -> Spring:
        """Return the spring that places this device between two nodes, acting along a unit vector."""
        return Spring(name, subsystem, *ends, self.law, (direction,), self.capacity, self.design)
