"""An elastic Timoshenko beam-column with rigid end zones and concentrated plastic hinges."""

from dataclasses import dataclass, field

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Vector
from quakesweep.elements.axial_range import AxialRange
from quakesweep.laws.base import SpringLaw

# The share of its stiffness that is left to a pin, or to a member across its only plane. With none at all, a joint
# could spin.
MIN_STIFFNESS_RATIO = 1e-8


@dataclass(frozen=True)
class BendingPlane:
    """How a member bends in one plane. The rigidities include the elastic part of the hinges."""

    name: str
    flexural_rigidity: float
    shear_rigidity: float
    hinges: tuple[SpringLaw | None, SpringLaw | None] = None, None
    pinned: tuple[bool, bool] = False, False
    shear_capacity: float | None = None
    rotation_capacities: tuple[float | None, float | None] = None, None  # plastic, of each hinge
    axial_range: AxialRange | None = None
    design: object = field(default=None, compare=False, repr=False)  # that gave these values, for its sheet


@dataclass(frozen=True)
class Member:
    """An elastic Timoshenko beam or column. At each end it has a rigid zone, then perhaps hinges.

    `top` points from the axis to the face that a positive moment compresses, in the first plane. In the second
    plane, that is top x axis.
    """

    nodes: tuple[int, int]
    top: Vector
    axial_rigidity: float
    planes: tuple[BendingPlane, ...]
    torsional_rigidity: float = 0.0
    rigid_zones: tuple[float, float] = 0.0, 0.0
    load: float = 0.0  # on a level member: downward, per length, from node to node

    @property
    def both_planes(self) -> tuple[BendingPlane, BendingPlane]:
        first = self.planes[0]
        slight = BendingPlane("", MIN_STIFFNESS_RATIO * first.flexural_rigidity, first.shear_rigidity)
        return first, self.planes[1] if len(self.planes) > 1 else slight

    @property
    def effective_torsional_rigidity(self) -> float:
        return self.torsional_rigidity or MIN_STIFFNESS_RATIO * self.planes[0].flexural_rigidity


def pin_flexibility(plane: BendingPlane, length: float) -> float:
    return length / (MIN_STIFFNESS_RATIO * plane.flexural_rigidity)


def span_flexibility(plane: BendingPlane, length: float) -> Floats:
    """End rotations under unit sagging end moments, for what is left of a member without its hinges.

    A hinge's elastic flexibility is taken out of the span, so that the member is exact until it yields
    (Giberson 1969, J. Struct. Div. 95; Scott and Fenves 2006, J. Struct. Eng. 132).
    """
    bending = length / (6 * plane.flexural_rigidity) * np.array([[2, 1], [1, 2]])
    shear = np.array([[1, -1], [-1, 1]]) / (plane.shear_rigidity * length)
    hinges = np.diag([1 / hinge.stiffness if hinge else 0.0 for hinge in plane.hinges])
    return np.asarray(bending + shear - hinges + np.diag(plane.pinned) * pin_flexibility(plane, length))
