"""A nonlinear spring between two nodes: a brace, damper, bearing, anchor or storey spring."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from quakesweep.elements.axes import UNIT_AXES, Vector, X
from quakesweep.laws.base import Law


@dataclass(frozen=True)
class Capacity:
    """The deformation, and the sum of plastic deformation over the yield deformation, at which a device fails."""

    device: str
    deformation: float = np.inf
    cumulative_ductility: float = np.inf
    fractures: bool = False  # if so the device then carries nothing and the run goes on; otherwise the run ends

    @classmethod
    def if_given(cls, device: str, deformation: float | None) -> "Capacity | None":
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
    design: object = field(default=None, compare=False, repr=False)
    gravity_load: float | None = None  # on a bearing, where it is given

    @property
    def max_cumulative_plastic(self) -> float:
        """The sum of plastic deformation at which the spring fractures. It is infinite if it never does so."""
        if self.capacity and self.capacity.fractures and self.law.yield_deformation:
            return self.capacity.cumulative_ductility * self.law.yield_deformation
        return np.inf


class Device(NamedTuple):
    """A spring that has no place yet."""

    law: Law
    capacity: Capacity | None
    design: object = None

    def spring(self, name: str, subsystem: str, ends: tuple[int, int], direction: Vector) -> Spring:
        return Spring(name, subsystem, *ends, self.law, (direction,), self.capacity, self.design)
