"""The input blocks of a rectangular reinforced-concrete section and its jacket, and their division into fibres."""

import math
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Number, PositiveInt, Schema, Stress
from quakesweep.sizing.fibres import Fibres

_STRIPS = 200


class Concrete(Schema):
    """Concrete with Popovics' stress-strain curve and no tensile strength."""

    compressive_strength: Stress
    elastic_modulus: Stress
    peak_strain: Annotated[Number, Field(gt=0, le=0.01)] = 0.002

    @model_validator(mode="after")
    def _check_modulus(self) -> Self:
        """Require the initial modulus to exceed the secant modulus at the peak, as Popovics' curve needs."""
        if self.elastic_modulus < 1.05 * self.compressive_strength / self.peak_strain:
            cause = "it must exceed compressive_strength / peak_strain by 5 % or more"
            raise FieldError(f"{cause}. Check it, or raise 'peak_strain'", "elastic_modulus")
        return self

    def stress(self, strain: Floats) -> Floats:
        power = self.elastic_modulus / (self.elastic_modulus - self.compressive_strength / self.peak_strain)
        ratio = np.maximum(strain, 0) / self.peak_strain
        return np.asarray(self.compressive_strength * ratio * power / (power - 1 + ratio**power))


class RebarSteel(Schema):
    """Reinforcing steel with a bilinear stress-strain curve."""

    yield_stress: Stress
    elastic_modulus: Stress
    hardening: Annotated[Number, Field(ge=0, le=0.05)] = 0.0

    @property
    def yield_strain(self) -> float:
        return self.yield_stress / self.elastic_modulus

    def stress(self, strain: Floats) -> Floats:
        elastic = np.clip(strain, -self.yield_strain, self.yield_strain)
        return self.elastic_modulus * (elastic + self.hardening * (strain - elastic))


class BarRow(Schema):
    """A row of equal bars."""

    count: Annotated[PositiveInt, Field(le=200)]
    diameter: Length

    @property
    def area(self) -> float:
        return self.count * math.pi * self.diameter**2 / 4


class Bars(Schema):
    """The longitudinal bars of a rectangle."""

    inset: Length  # from a face to the bars' centres
    top: BarRow
    bottom: BarRow | None = None  # the same as `top` by default
    each_side: BarRow | None = None  # evenly spaced between the top and bottom rows, without the corner bars

    @property
    def faces(self) -> tuple[BarRow, BarRow]:
        """The top row and the bottom row."""
        return self.top, self.bottom or self.top

    @property
    def max_diameter(self) -> float:
        return max(row.diameter for row in (*self.faces, self.each_side) if row)


class Hoops(Schema):
    """The transverse reinforcement of a rectangle."""

    legs: PositiveInt  # the number of legs parallel to the depth
    diameter: Length
    spacing: Length
    yield_stress: Stress

    @model_validator(mode="after")
    def _check_spacing(self) -> Self:
        if self.spacing <= self.diameter:
            raise FieldError("the hoops overlap. Check it against their diameter", "spacing")
        return self

    @property
    def area(self) -> float:
        """The area Av of all the legs of one hoop, in m2."""
        return self.legs * math.pi * self.diameter**2 / 4


class ReinforcedConcrete(Schema):
    """The materials and reinforcement of a section or a jacket."""

    concrete: Concrete
    steel: RebarSteel
    bars: Bars
    hoops: Hoops | None = None


class Jacket(ReinforcedConcrete):
    """A reinforced-concrete jacket around an existing section."""

    thickness: Length  # on all four faces

    @model_validator(mode="after")
    def _check_bars_fit(self) -> Self:
        if self.bars.inset + self.bars.max_diameter / 2 > self.thickness:
            raise FieldError("the bars reach into the old section. Reduce it, or thicken the jacket", "bars", "inset")
        return self


class RcRectangle(NamedTuple):
    """A section or its jacket, with its outer size."""

    materials: ReinforcedConcrete
    width: float
    depth: float

    @property
    def effective_depth(self) -> float:
        return self.depth - self.materials.bars.inset

    def check_bars(self) -> None:
        """Raise FieldError if the bars lie outside the rectangle or overlap."""
        bars = self.materials.bars
        if not bars.max_diameter / 2 < bars.inset < min(self.width, self.depth) / 2:
            message = "it must be between a bar's radius and half the section's narrower side. Check it"
            raise FieldError(message, "bars", "inset")
        # Whether the bars fit across the width, and down the depth.
        across = all((row.count - 1) * row.diameter <= self.width - 2 * bars.inset for row in bars.faces)
        down = (bars.each_side.count + 1 if bars.each_side else 1) * bars.max_diameter <= self.depth - 2 * bars.inset
        if not (across and down):
            raise FieldError("the bars overlap. Check their number and diameter, and the section's size", "bars")

    def strips(self) -> tuple[Floats, Floats]:
        """Return the heights above the centre, and the areas, of horizontal strips that cover the whole rectangle."""
        heights = (np.arange(_STRIPS) + 0.5) / _STRIPS * self.depth - self.depth / 2
        return heights, np.full(_STRIPS, self.width * self.depth / _STRIPS)

    def bar_layers(self) -> tuple[Floats, Floats]:
        """Return the height above the centre, and the area, of each layer of bars."""
        bars, (top, bottom) = self.materials.bars, self.materials.bars.faces
        side = bars.each_side
        areas = np.array([top.area, *([2 * side.area / side.count] * side.count if side else []), bottom.area])
        return np.linspace(1, -1, len(areas)) * (self.depth / 2 - bars.inset), areas

    def fibres(self, around: "RcRectangle | None" = None) -> tuple[Fibres, Fibres]:
        """Return the concrete fibres and the steel fibres.

        The bars are subtracted from the concrete. So is `around`, which is the section that a jacket surrounds.
        """
        heights, areas = self.strips()
        for hole_heights, hole_areas in (self.bar_layers(), *([around.strips()] if around else [])):
            heights, areas = np.append(heights, hole_heights), np.append(areas, -hole_areas)
        return Fibres(self.materials.concrete, heights, areas), Fibres(self.materials.steel, *self.bar_layers())
