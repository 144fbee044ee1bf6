"""The mechanics of one circular laminated bearing."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from quakesweep.sizing.isolation.groups import AnyRubber, LeadRubber


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def lead_stiffness(spec: AnyRubber, hole: float, displacement: float) -> float:
    """Return Q / D, the effective stiffness that a yielded lead core of diameter `hole` adds, in N/m.

    It is zero if there is no lead, or if the bearing's effective stiffness already includes it.
    """
    if isinstance(spec, LeadRubber) and spec.adds_lead_stiffness:
        return circle_area(hole) * spec.lead_yield_stress / displacement
    return 0.0


@dataclass(frozen=True)
class RubberBearing:
    """A circular laminated rubber bearing with known dimensions. All values are in SI units."""

    spec: AnyRubber
    diameter: float
    hole: float  # the diameter of the central hole or lead core, or zero
    layers: int

    @property
    def area(self) -> float:
        """The bonded area of the rubber, without the hole."""
        return circle_area(self.diameter) - circle_area(self.hole)

    @property
    def lead_area(self) -> float:
        return circle_area(self.hole) if isinstance(self.spec, LeadRubber) else 0.0

    @property
    def inertia(self) -> float:
        """The second moment of area of the bonded rubber, about a diameter."""
        return math.pi * (self.diameter**4 - self.hole**4) / 64

    @property
    def rubber_height(self) -> float:
        """The total thickness Hr of the rubber layers, without the steel shims."""
        return self.layers * self.spec.layer_thickness

    @property
    def height(self) -> float:
        """The height between the end plates."""
        return self.rubber_height + (self.layers - 1) * self.spec.shim_thickness

    @property
    def shape_factor(self) -> float:
        """The loaded area of one layer over the area that is free to bulge. Lead prevents bulging into the hole."""
        free_edge = math.pi * (self.diameter + (0 if self.lead_area else self.hole))
        return self.area / (free_edge * self.spec.layer_thickness)

    @property
    def compression_modulus(self) -> float:
        """The compression modulus Ec, which allows for the compressibility of the rubber."""
        return 1 / (1 / (6 * self.spec.shear_modulus * self.shape_factor**2) + 4 / (3 * self.spec.bulk_modulus))

    @property
    def vertical_stiffness(self) -> float:
        """The vertical stiffness: Ec A / Hr of the rubber, plus the axial stiffness of any lead core."""
        lead = self.spec.lead_modulus * self.lead_area / self.height if isinstance(self.spec, LeadRubber) else 0
        return self.compression_modulus * self.area / self.rubber_height + lead

    @property
    def rubber_stiffness(self) -> float:
        """The horizontal stiffness of the rubber alone, G A / Hr."""
        return self.spec.shear_modulus * self.area / self.rubber_height

    def effective_stiffness(self, displacement: float) -> float:
        """Return the horizontal secant stiffness at a displacement, or the `effective_stiffness` that was given."""
        stiffening = self.spec.stiffening if isinstance(self.spec, LeadRubber) else 1
        lead = lead_stiffness(self.spec, self.hole, displacement)
        return self.spec.effective_stiffness or stiffening * self.rubber_stiffness + lead

    @property
    def compression_strain(self) -> float:
        """The shear strain that the compression causes."""
        return 6 * self.shape_factor * self.spec.compression / (self.vertical_stiffness * self.rubber_height)

    @property
    def shear_rigidity(self) -> float:
        """The shear rigidity PS = G As h / Hr for buckling, in N. The area As includes any lead core."""
        return self.spec.shear_modulus * (self.area + self.lead_area) * self.height / self.rubber_height

    @property
    def euler_load(self) -> float:
        """The buckling load PE in bending alone. The bearing's flexural rigidity is Ec I / 3."""
        return math.pi**2 * self.compression_modulus * self.inertia / (3 * self.height**2)

    @property
    def buckling_load(self) -> float:
        """The critical load with no lateral displacement, allowing for shear flexibility."""
        return self.shear_rigidity / 2 * (math.sqrt(1 + 4 * self.euler_load / self.shear_rigidity) - 1)

    def overlap_ratio(self, displacement: float) -> float:
        """Return the fraction of the top face that overlaps the bottom face at a lateral displacement."""
        angle = 2 * math.acos(min(displacement / self.diameter, 1))
        return (angle - math.sin(angle)) / math.pi

    def overlap_load(self, displacement: float, strain: float) -> float:
        """Return the compression on the overlap area that brings the total shear strain to `strain`."""
        margin = max(strain - displacement / self.rubber_height, 0)  # the shear strain left for compression to cause
        return (
            self.compression_modulus * self.area * self.overlap_ratio(displacement) * margin / (6 * self.shape_factor)
        )

    def failure_displacements(self, strain: float) -> dict[str, float]:
        """Return the lateral displacement at failure by each cause, under the largest compression.

        `strain` is the total shear strain at failure. A displacement is zero if the compression alone causes failure.
        """
        return {
            "strain": max(strain - self.compression_strain, 0) * self.rubber_height,
            "buckling": self._max_displacement(lambda d: self.buckling_load * self.overlap_ratio(d)),
            "overlap": self._max_displacement(lambda d: self.overlap_load(d, strain)),
        }

    def _max_displacement(self, strength: Callable[[float], float]) -> float:
        """Return the lateral displacement at which the bearing can no longer carry its compression.

        `strength` gives the vertical strength, in N, at a lateral displacement.
        """
        if strength(0) <= self.spec.compression:
            return 0.0
        return float(brentq(lambda d: strength(d) - self.spec.compression, 0, self.diameter))
