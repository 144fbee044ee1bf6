"""An elastic Timoshenko beam-column with rigid end zones and concentrated plastic hinges."""

from dataclasses import dataclass, field

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Vector
from quakesweep.elements.axial_range import AxialRange
from quakesweep.laws.base import SpringLaw

# The fraction of a member's stiffness that is kept at a pin, or out of the plane of a planar member. With no stiffness
# at all, a joint could rotate freely.
MIN_STIFFNESS_RATIO = 1e-8


@dataclass(frozen=True)
class BendingPlane:
    """The properties of a member for bending in one plane. The rigidities include the elastic part of the hinges."""

    name: str
    flexural_rigidity: float
    shear_rigidity: float
    hinges: tuple[SpringLaw | None, SpringLaw | None] = None, None
    pinned: tuple[bool, bool] = False, False
    shear_capacity: float | None = None
    rotation_capacities: tuple[float | None, float | None] = None, None  # the plastic rotation capacity of each hinge
    axial_range: AxialRange | None = None
    design: object = field(default=None, compare=False, repr=False)  # the source of these values, for the design sheet


@dataclass(frozen=True)
class Member:
    """An elastic Timoshenko beam or column. Each end has a rigid zone, followed by optional hinges.

    `top` points from the axis to the face that a positive moment compresses, in the first plane. In the second plane,
    that direction is the cross product top x axis.
    """

    nodes: tuple[int, int]
    top: Vector
    axial_rigidity: float
    planes: tuple[BendingPlane, ...]
    torsional_rigidity: float = 0.0
    rigid_zones: tuple[float, float] = 0.0, 0.0
    load: float = 0.0  # a uniform downward load on a horizontal member, from node to node, in N/m

    @property
    def both_planes(self) -> tuple[BendingPlane, BendingPlane]:
        """The two bending planes. A planar member gets a second one with negligible flexural rigidity."""
        first = self.planes[0]
        negligible = BendingPlane("", MIN_STIFFNESS_RATIO * first.flexural_rigidity, first.shear_rigidity)
        return first, self.planes[1] if len(self.planes) > 1 else negligible

    @property
    def effective_torsional_rigidity(self) -> float:
        """The torsional rigidity, or a negligible one if none was given."""
        return self.torsional_rigidity or MIN_STIFFNESS_RATIO * self.planes[0].flexural_rigidity


def pin_flexibility(plane: BendingPlane, length: float) -> float:
    """Return the very large rotational flexibility that represents a pinned end, in rad/(N m)."""
    return length / (MIN_STIFFNESS_RATIO * plane.flexural_rigidity)


def span_flexibility(plane: BendingPlane, length: float) -> Floats:
    """Return the 2 x 2 matrix of end rotations under unit sagging end moments, for a member without its hinges.

    A hinge's elastic flexibility is subtracted from the span's, so that the member is exact until it yields (Giberson
    1969, J. Struct. Div. 95; Scott and Fenves 2006, J. Struct. Eng. 132).
    """
    bending = length / (6 * plane.flexural_rigidity) * np.array([[2, 1], [1, 2]])
    shear = np.array([[1, -1], [-1, 1]]) / (plane.shear_rigidity * length)
    hinges = np.diag([1 / hinge.stiffness if hinge else 0.0 for hinge in plane.hinges])
    return np.asarray(bending + shear - hinges + np.diag(plane.pinned) * pin_flexibility(plane, length))
