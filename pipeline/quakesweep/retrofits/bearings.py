"""Bearings, each kind reduced to a strength at zero displacement beside a linear spring.

Naeim and Kelly 1999, Design of Seismic Isolated Structures, chapters 4 and 5. Axial loads are constant.
"""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, NotEmpty, Number, PositiveInt, Schema, Stiffness
from quakesweep.laws.base import Law
from quakesweep.laws.coupled.biaxial_bouc_wen import BiaxialBoucWen
from quakesweep.laws.coupled.circular_plasticity import CircularPlasticity
from quakesweep.laws.piecewise.elastic import Elastic
from quakesweep.structure.plan import PlanPoint

Bound = Literal["lower", "upper"]
_Factor = Annotated[Number, Field(gt=0.1, lt=10)]


class PropertyFactors(Schema):
    """On the strength at zero displacement or the friction, and on a rubber's stiffness after yield."""

    strength: _Factor = 1.0
    stiffness: _Factor = 1.0


class PropertyBounds(Schema):
    lower: PropertyFactors
    upper: PropertyFactors

    @model_validator(mode="after")
    def _check_encloses_nominal(self) -> Self:
        for name, lower in self.lower:
            if not lower <= 1 <= getattr(self.upper, name):
                raise FieldError(f"the factors on {name} must lie on either side of 1. Check which bound is which")
        return self

    def require_effect(self, groups: Sequence["Bearings"]) -> None:
        """A factor that changes nothing would pass the nominal result off as a bound."""
        for name, lower in self.lower:
            if lower != getattr(self.upper, name) and not any(name in group.bounded_properties for group in groups):
                raise FieldError(
                    f"none of the bearings that take these bounds has a {name} to vary. Remove it", "bounds"
                )


def bound_factors(bounds: PropertyBounds | None, bound: Bound | None) -> PropertyFactors:
    return getattr(bounds, bound) if bounds and bound else PropertyFactors()


def bearing_law(strength: float, stiffness: float, yielding: float, smooth: bool = False) -> Law:
    initial = stiffness + strength / yielding
    if not strength:
        return Elastic.model_construct(stiffness=stiffness)
    kind = BiaxialBoucWen if smooth else CircularPlasticity
    return kind.model_construct(stiffness=initial, strength=initial * yielding, hardening=stiffness / initial)


class Bearings(Schema):
    """Equal bearings. The properties are those of one."""

    bounded_properties: ClassVar[tuple[str, ...]]  # the factors that act on them

    kind: str
    at: Annotated[tuple[PlanPoint, ...], NotEmpty] | None = None
    count: PositiveInt | None = None  # under a planar building
    displacement_capacity: Length | None = None
    bounds: PropertyBounds | None = None

    @model_validator(mode="after")
    def _check_at_or_count(self) -> Self:
        self.require_one_of("at", "count")
        return self

    @property
    def number(self) -> int:
        return self.count or len(self.at or ())

    @abstractmethod
    def law(self, factors: PropertyFactors) -> Law: ...


class Rubber(Bearings):
    bounded_properties = "strength", "stiffness"

    kind: Literal["lead_rubber", "high_damping_rubber"]
    characteristic_strength: Force
    post_yield_stiffness: Stiffness
    yield_displacement: Length
    loops: Literal["bilinear", "bouc_wen"] | None = None

    def law(self, factors: PropertyFactors) -> Law:
        smooth = self.loops == "bouc_wen" if self.loops else self.kind == "high_damping_rubber"
        strength = factors.strength * self.characteristic_strength
        return bearing_law(strength, factors.stiffness * self.post_yield_stiffness, self.yield_displacement, smooth)


class LowDampingRubber(Bearings):
    bounded_properties = ("stiffness",)

    kind: Literal["low_damping_rubber"] = "low_damping_rubber"
    stiffness: Stiffness

    def law(self, factors: PropertyFactors) -> Law:
        return Elastic.model_construct(stiffness=factors.stiffness * self.stiffness)


class Slider(Bearings):
    bounded_properties = ("strength",)

    kind: Literal["flat_slider", "friction_pendulum"]
    friction: Annotated[Number, Field(ge=0, lt=0.5)]
    axial_load: Force
    radius: Length | None = None  # effective
    yield_displacement: Length = 0.001

    @model_validator(mode="after")
    def _check_radius(self) -> Self:
        if self.kind == "friction_pendulum" and not self.radius:
            raise FieldError("'radius' is missing. Add it")
        if self.kind == "flat_slider" and self.radius:
            raise FieldError("a flat slider has none. Remove it, or use friction_pendulum", "radius")
        return self

    def law(self, factors: PropertyFactors) -> Law:
        restoring = self.axial_load / self.radius if self.radius else 0.0
        return bearing_law(factors.strength * self.friction * self.axial_load, restoring, self.yield_displacement)


AnyBearings = Annotated[Rubber | LowDampingRubber | Slider, Field(discriminator="kind")]
