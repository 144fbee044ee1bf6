"""The mechanics of one circular laminated bearing."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from quakesweep.sizing.isolation.groups import AnyRubber, LeadRubber


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def lead_stiffness(keys: AnyRubber, hole: float, moved: float) -> float:
    """Q / D: what a core that has yielded adds to the effective stiffness."""
    return (
        circle_area(hole) * keys.lead_yield_stress / moved
        if isinstance(keys, LeadRubber) and keys.adds_lead_stiffness
        else 0.0
    )


@dataclass(frozen=True)
class RubberBearing:
    spec: AnyRubber
    diameter: float
    hole: float
    layers: int

    @property
    def area(self) -> float:
        return circle_area(self.diameter) - circle_area(self.hole)

    @property
    def lead_area(self) -> float:
        return circle_area(self.hole) if isinstance(self.spec, LeadRubber) else 0.0

    @property
    def inertia(self) -> float:
        return math.pi * (self.diameter**4 - self.hole**4) / 64

    @property
    def rubber_height(self) -> float:
        return self.layers * self.spec.layer_thickness

    @property
    def height(self) -> float:
        """Between the end plates."""
        return self.rubber_height + (self.layers - 1) * self.spec.shim_thickness

    @property
    def shape_factor(self) -> float:
        """Lead keeps the rubber from bulging into the hole."""
        free_edge = math.pi * (self.diameter + (0 if self.lead_area else self.hole))
        return self.area / (free_edge * self.spec.layer_thickness)

    @property
    def compression_modulus(self) -> float:
        return 1 / (1 / (6 * self.spec.shear_modulus * self.shape_factor**2) + 4 / (3 * self.spec.bulk_modulus))

    @property
    def vertical_stiffness(self) -> float:
        lead = self.spec.lead_modulus * self.lead_area / self.height if isinstance(self.spec, LeadRubber) else 0
        return self.compression_modulus * self.area / self.rubber_height + lead

    @property
    def rubber_stiffness(self) -> float:
        return self.spec.shear_modulus * self.area / self.rubber_height

    def effective_stiffness(self, moved: float) -> float:
        stiffening = self.spec.stiffening if isinstance(self.spec, LeadRubber) else 1
        of_lead = lead_stiffness(self.spec, self.hole, moved)
        return self.spec.effective_stiffness or stiffening * self.rubber_stiffness + of_lead

    @property
    def compression_strain(self) -> float:
        """The shear strain that the compression causes."""
        return 6 * self.shape_factor * self.spec.compression / (self.vertical_stiffness * self.rubber_height)

    @property
    def shear_rigidity(self) -> float:
        return self.spec.shear_modulus * (self.area + self.lead_area) * self.height / self.rubber_height

    @property
    def euler_load(self) -> float:
        return math.pi**2 * self.compression_modulus * self.inertia / (3 * self.height**2)

    @property
    def buckling_load(self) -> float:
        return self.shear_rigidity / 2 * (math.sqrt(1 + 4 * self.euler_load / self.shear_rigidity) - 1)

    def overlap_ratio(self, displacement: float) -> float:
        """The share of the top face that still stands over the bottom one."""
        angle = 2 * math.acos(min(displacement / self.diameter, 1))
        return (angle - math.sin(angle)) / math.pi

    def overlap_load(self, displacement: float, strain: float) -> float:
        """That which, carried by the overlap's rubber alone, brings the total shear strain to `strain`."""
        left = max(strain - displacement / self.rubber_height, 0)
        return self.compression_modulus * self.area * self.overlap_ratio(displacement) * left / (6 * self.shape_factor)

    def failure_displacements(self, strain: float) -> dict[str, float]:
        """By cause, under the largest compression. Zero if it fails at rest."""
        return {
            "strain": max(strain - self.compression_strain, 0) * self.rubber_height,
            "buckling": self._max_displacement(lambda moved: self.buckling_load * self.overlap_ratio(moved)),
            "overlap": self._max_displacement(lambda moved: self.overlap_load(moved, strain)),
        }

    def _max_displacement(self, strength: Callable[[float], float]) -> float:
        if strength(0) <= self.spec.compression:
            return 0.0
        return float(brentq(lambda moved: strength(moved) - self.spec.compression, 0, self.diameter))
