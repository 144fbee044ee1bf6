"""Isolation bearings. Each kind is reduced to a characteristic strength in parallel with a linear spring.

The characteristic strength is the force at zero displacement. See Naeim and Kelly 1999, Design of Seismic Isolated
Structures, chapters 4 and 5. Axial loads are constant.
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
    """Property modification factors on characteristic strength or friction, and on rubber's post-yield stiffness."""

    strength: _Factor = 1.0
    stiffness: _Factor = 1.0


class PropertyBounds(Schema):
    """The property modification factors for lower-bound and upper-bound analyses."""

    lower: PropertyFactors
    upper: PropertyFactors

    @model_validator(mode="after")
    def _check_encloses_nominal(self) -> Self:
        """Require each lower factor to be at most 1, and each upper factor at least 1."""
        for name, lower in self.lower:
            if not lower <= 1 <= getattr(self.upper, name):
                raise FieldError(f"the factors on {name} must lie on either side of 1. Check which bound is which")
        return self

    def require_effect(self, groups: Sequence["Bearings"]) -> None:
        """Raise FieldError if a factor affects none of these bearings.

        The nominal result would otherwise be reported as if it were a bound.
        """
        for name, lower in self.lower:
            if lower != getattr(self.upper, name) and not any(name in group.bounded_properties for group in groups):
                message = f"none of the bearings that take these bounds has a {name} to vary. Remove it"
                raise FieldError(message, "bounds")


def bound_factors(bounds: PropertyBounds | None, bound: Bound | None) -> PropertyFactors:
    """Return the factors at a bound. They are 1 for the nominal case, or if there are no bounds."""
    return getattr(bounds, bound) if bounds and bound else PropertyFactors()


def bearing_law(strength: float, stiffness: float, yield_displacement: float, smooth: bool = False) -> Law:
    """Return the law of a bearing from its characteristic strength (N) and its post-yield stiffness (N/m).

    The loops are bilinear, or Bouc-Wen if `smooth`. With no strength, the law is elastic.
    """
    initial = stiffness + strength / yield_displacement
    if not strength:
        return Elastic.model_construct(stiffness=stiffness)
    kind = BiaxialBoucWen if smooth else CircularPlasticity
    return kind.model_construct(stiffness=initial, strength=initial * yield_displacement, hardening=stiffness / initial)


class Bearings(Schema):
    """The base class of a group of equal bearings. The properties are those of one bearing."""

    bounded_properties: ClassVar[tuple[str, ...]]  # the fields of `PropertyFactors` that affect this kind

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
        """The number of bearings in the group."""
        return self.count or len(self.at or ())

    @abstractmethod
    def law(self, factors: PropertyFactors) -> Law:
        """Return the law of one bearing, with its properties multiplied by these factors."""


class Rubber(Bearings):
    """A group of equal lead-rubber or high-damping rubber bearings. The properties are those of one bearing.

    Attributes:
        kind: "lead_rubber" or "high_damping_rubber". Required.
        characteristic_strength: The force at zero displacement (N). Required.
        post_yield_stiffness: The stiffness after yield (N/m). Required.
        yield_displacement: The displacement at yield (m). Required.
        loops: "bilinear" or "bouc_wen". By default, the first for lead rubber and the second for high damping.
        at: The position [x, y] of each bearing (m). Give either this or `count`.
        count: The number of bearings, only under a building with no plan.
        displacement_capacity: The displacement at which a bearing fails (m). By default, that of the `Isolation`.
        bounds: Property modification factors, written as in `Isolation`. By default, those of the `Isolation`.

    Examples:
        >>> from quakesweep.retrofits import Rubber
        >>> bearings = Rubber(
        ...     kind="lead_rubber",
        ...     count=12,
        ...     characteristic_strength="80 kN",
        ...     post_yield_stiffness="0.9 kN/mm",
        ...     yield_displacement="10 mm",
        ... )
        >>> bearings.characteristic_strength
        80000.0
    """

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
    """A group of equal low-damping rubber bearings, which are linear. The properties are those of one bearing.

    Attributes:
        kind: Always "low_damping_rubber", which is the default.
        stiffness: The horizontal stiffness (N/m). Required.
        at: The position [x, y] of each bearing (m). Give either this or `count`.
        count: The number of bearings, only under a building with no plan.
        displacement_capacity: The displacement at which a bearing fails (m). By default, that of the `Isolation`.
        bounds: Property modification factors, written as in `Isolation`. Only `stiffness` has an effect. By default,
            those of the `Isolation`.

    Examples:
        >>> from quakesweep.retrofits import LowDampingRubber
        >>> LowDampingRubber(at=[[0, 0], [6, 0]], stiffness="800 kN/m").number
        2
    """

    bounded_properties = ("stiffness",)

    kind: Literal["low_damping_rubber"] = "low_damping_rubber"
    stiffness: Stiffness

    def law(self, factors: PropertyFactors) -> Law:
        return Elastic.model_construct(stiffness=factors.stiffness * self.stiffness)


class Slider(Bearings):
    """A group of equal flat sliders or friction pendulums. The properties are those of one bearing.

    The axial load and the friction are constant: neither overturning nor speed changes them.

    Attributes:
        kind: "flat_slider" or "friction_pendulum". Required.
        friction: The coefficient of friction, from 0 to below 0.5. Required.
        axial_load: The gravity load on one bearing (N). Required.
        radius: The effective radius (m). Required for a friction pendulum, and not allowed for a flat slider.
        yield_displacement: The displacement at which sliding starts (m). 0.001 by default.
        at: The position [x, y] of each bearing (m). Give either this or `count`.
        count: The number of bearings, only under a building with no plan.
        displacement_capacity: The displacement at which a bearing fails (m). By default, that of the `Isolation`.
        bounds: Property modification factors, written as in `Isolation`. Only `strength` has an effect, on the
            friction. By default, those of the `Isolation`.

    Examples:
        >>> from quakesweep.retrofits import Slider
        >>> Slider(kind="friction_pendulum", count=8, friction="6 %", axial_load="900 kN", radius="2.2 m").friction
        0.06
    """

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
        restoring = self.axial_load / self.radius if self.radius else 0.0  # a pendulum's stiffness, W / R
        return bearing_law(factors.strength * self.friction * self.axial_load, restoring, self.yield_displacement)


AnyBearings = Annotated[Rubber | LowDampingRubber | Slider, Field(discriminator="kind")]
