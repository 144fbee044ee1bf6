"""The input blocks of a buckling-restrained brace: its core, its casing, and the shape of its hysteresis loops."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Area, Inertia, Length, Number, ProperFraction, Schema, Stress
from quakesweep.laws.piecewise.bilinear import Bilinear
from quakesweep.laws.smooth.ramberg_osgood import RambergOsgood
from quakesweep.sizing.sheet import Sheet

AtLeastOne = Annotated[Number, Field(ge=1)]
_LengthRatio = Annotated[Number, Field(gt=0, lt=1)]
Strain = Annotated[Number, Field(gt=0, lt=1)]

# In Pa. The ranges include aluminium and low-yield steel, but catch MPa written for kgf/cm2, and the reverse.
_PLAUSIBLE_RANGES = {"elastic_modulus": (50e9, 250e9), "yield_stress": (60e6, 1000e6)}


class Core(Schema):
    """The yielding core of a buckling-restrained brace."""

    elastic_modulus: Stress
    yield_stress: Stress  # the specified minimum
    max_yield_stress: Stress | None = None
    expected_yield_ratio: AtLeastOne | None = None
    area: Area | None = None
    area_step: Area | None = None
    length: Length | None = None  # the length of the part that yields
    length_ratio: _LengthRatio | None = None  # that length over the length between work points

    @model_validator(mode="after")
    def _check_core(self) -> Self:
        self.require_one_of("max_yield_stress", "expected_yield_ratio")
        self.require_one_of("length", "length_ratio")
        self.forbid_both("area", "area_step")
        for key, (low, high) in _PLAUSIBLE_RANGES.items():
            if not low <= getattr(self, key) <= high:
                raise FieldError(f"a core has {low / 1e6:g} to {high / 1e6:g} MPa. Check the value and its unit", key)
        if self.upper_yield_stress < self.yield_stress:
            raise FieldError("it is below 'yield_stress', which is the least. Check both", "max_yield_stress")
        return self

    @property
    def upper_yield_stress(self) -> float:
        """The upper-bound yield stress, in Pa, for which the frame is designed."""
        return self.max_yield_stress or (self.expected_yield_ratio or 1) * self.yield_stress

    @property
    def expected_stress(self) -> float:
        """The expected yield stress, in Pa: Ry Fy, or the mean of the minimum and maximum if a maximum is given."""
        return (self.yield_stress + self.max_yield_stress) / 2 if self.max_yield_stress else self.upper_yield_stress


class Casing(Schema):
    """A square steel tube, or any steel section of known inertia."""

    width: Length | None = None
    thickness: Length | None = None
    inertia: Inertia | None = None

    @model_validator(mode="after")
    def _check_tube(self) -> Self:
        self.require_one_of("width", "inertia")
        self.require_together("width", "thickness")
        if self.width and self.thickness and 2 * self.thickness >= self.width:
            raise FieldError("the walls leave no room for a core. Make them thinner than half the width", "thickness")
        return self

    def add_inertia(self, sheet: Sheet) -> float:
        """Add and return the casing's moment of inertia, in m4."""
        if self.inertia:
            return sheet.add("casing inertia", "I", (self.inertia, "cm4"), "given")
        assert self.width
        assert self.thickness
        inertia = (self.width**4 - (self.width - 2 * self.thickness) ** 4) / 12
        sheet.notes.append("The casing has sharp corners. A formed tube has less inertia: give that as 'inertia'.")
        formula = "I = (b^4 - (b - 2 t)^4) / 12"
        return sheet.add("casing inertia", formula, (inertia, "cm4"), b=(self.width, "mm"), t=(self.thickness, "mm"))


class BrbHysteresis(Schema):
    """The shape of the loops: bilinear if `hardening` is given, and Ramberg-Osgood if `exponent` is given."""

    hardening: ProperFraction | None = None
    exponent: Annotated[Number, Field(ge=2, le=100)] | None = None
    yield_stress: Stress | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.require_one_of("hardening", "exponent")
        return self

    def law(self, stiffness: float, strength: float) -> Bilinear | RambergOsgood:
        """Return the law for a brace with this axial stiffness (N/m) and yield strength (N)."""
        if self.exponent:
            return RambergOsgood.model_construct(stiffness=stiffness, strength=strength, exponent=self.exponent)
        return Bilinear.model_construct(stiffness=stiffness, strength=strength, hardening=self.hardening or 0.0)
