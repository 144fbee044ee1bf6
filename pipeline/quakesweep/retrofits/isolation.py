"""Base isolation: bearings one by one, a design, a layer with a target period and strength, or the layer's own law."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, PrivateAttr, model_validator

from quakesweep.elements.axes import UNIT_AXES, Point, X, Y, as_vector
from quakesweep.elements.spring import Capacity
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Mass, NotEmpty, Number, Schema, Time
from quakesweep.laws import AnyLaw
from quakesweep.laws.base import Law
from quakesweep.laws.coupled.bearing import BearingLaw
from quakesweep.retrofits.base import Retrofit
from quakesweep.retrofits.bearings import (
    AnyBearings,
    Bearings,
    Bound,
    PropertyBounds,
    Slider,
    bearing_law,
    bound_factors,
)
from quakesweep.retrofits.dampers import DamperLaw
from quakesweep.retrofits.designed_isolation import IsolationDesign, centre_of_mass
from quakesweep.retrofits.moat import Moat
from quakesweep.sizing.isolation.groups import FlatSlider
from quakesweep.sizing.sheet import Sheet
from quakesweep.structure.building import BuildingModel, IsolationLayer, Isolator
from quakesweep.structure.plan import Plan, PlanAngle, PlanPoint, direction_vector
from quakesweep.units import GRAVITY

_LEAD_RUBBER_HARDENING = 0.1
_LOAD_TOLERANCE = 0.1  # between the sliders' axial loads and the weight
_Ratio = Annotated[Number, Field(gt=0, lt=1)]


class IsolationDamper(Schema):
    law: DamperLaw
    at: PlanPoint | None = None
    direction: PlanAngle | None = None
    deformation_capacity: Length | None = None

    def isolator(self, name: str, plan: Plan | None) -> Isolator:
        if any((value is None) == bool(plan) for value in (self.at, self.direction)):
            raise FieldError("a damper has 'at' and 'direction' under a building with a 'plan', and neither otherwise")
        if plan and self.at:
            plan.require_inside(self.at, "at")
        capacity = Capacity.if_given("damper", self.deformation_capacity)
        direction = as_vector(direction_vector(self.direction or 0.0))
        return Isolator(name, "isolation dampers", self.law, capacity, self.at or (0.0, 0.0), (direction,))


class Isolation(Retrofit):
    slab_mass: Mass
    bearings: Annotated[tuple[AnyBearings, ...], NotEmpty] | None = None
    design: IsolationDesign | None = None
    at: dict[str, tuple[PlanPoint, ...]] | None = None  # the places of each of the design's groups
    law: AnyLaw | None = None
    period: Time | None = None  # of the rigid building on the post-yield stiffness
    strength_ratio: _Ratio | None = None  # the force at zero displacement, over the weight
    hardening: _Ratio | None = None
    displacement_capacity: Length | None = None
    height: Length | None = None  # of the bearings; it does not change their shear (see IsolationLayer)
    bounds: PropertyBounds | None = None
    moat: Moat | None = None
    dampers: tuple[IsolationDamper, ...] = ()

    _bound: Bound | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _check_key_combination(self) -> Self:
        if not (self.bearings or self.design or self.law or self.period):
            raise FieldError("it needs 'bearings', 'period' or 'law', or a 'design'. Add one")
        for key in ("bearings", "law", "period", "displacement_capacity"):
            self.forbid_both("design", key)
        if self.at is not None:
            if not self.design:
                raise FieldError("it places the bearings of a 'design'. Remove it", "at")
            with FieldError.under("at"):
                self.design.require_positions(self.at)
        for first, second in ("bearings", "law"), ("bearings", "period"), ("law", "period"), ("law", "bounds"):
            self.forbid_both(first, second)
        self.require_together("period", "strength_ratio")
        if self.hardening and not self.period:
            raise FieldError("it needs 'period' beside it. Remove it", "hardening")
        return self

    @model_validator(mode="after")
    def _check_no_fracture(self) -> Self:
        if self.law and self.law.fracture_deformation:
            message = "on a broken layer the building would float unharmed. Give the layer a 'displacement_capacity'"
            raise FieldError(message, "law", "fracture_deformation")
        return self

    @model_validator(mode="after")
    def _check_bounds_apply(self) -> Self:
        for index, group in enumerate(self.bearings or ()):
            if group.bounds:
                with FieldError.under("bearings", index):
                    group.bounds.require_effect([group])
        if self.bounds and self.bearings:
            self.bounds.require_effect([group for group in self.bearings if not group.bounds])
        return self

    @property
    def can_fail(self) -> bool:
        of_each = self.bearings and all(group.displacement_capacity for group in self.bearings)
        return bool(self.design or self.displacement_capacity or of_each or self.moat)

    @property
    def has_sliders(self) -> bool:
        groups = self.design.bearings.values() if self.design else self.bearings or ()
        return any(isinstance(group, Slider | FlatSlider) for group in groups)

    @property
    def has_bounds(self) -> bool:
        return bool(self.bounds or any(group.bounds for group in self.bearings or ()))

    def at_bound(self, bound: Bound | None) -> Self:
        bounded = self.model_copy()
        bounded._bound = bound
        return bounded

    def apply(self, building: BuildingModel) -> BuildingModel:
        if building.isolation:
            raise FieldError("the variant is already isolated. Keep one isolation layer")
        plan = building.superstructure.floor_plan
        bearings = (
            self._designed_isolators
            if self.design
            else self._listed_isolators
            if self.bearings
            else self._layer_isolators
        )
        isolators = list(bearings(building, plan))
        for index, damper in enumerate(self.dampers):
            with FieldError.under("dampers", index):
                isolators.append(damper.isolator(f"isolation/damper {index + 1}", plan))
        isolators += self.moat.isolators(plan) if self.moat else ()
        return replace(building, isolation=IsolationLayer(self.slab_mass, tuple(isolators)))

    def sheet(self, building: BuildingModel) -> Sheet | None:
        if not self.design:
            return None
        design = self.design.for_building(building, self.slab_mass)
        sheet = design.sheet()
        if self.at and (plan := building.superstructure.floor_plan):
            design.add_torsion(sheet, self.at, centre_of_mass(building, plan, self.slab_mass))
        return sheet

    def _designed_isolators(self, building: BuildingModel, plan: Plan | None) -> Iterator[Isolator]:
        assert self.design
        if plan and not self.at:
            raise FieldError(
                "the building has a 'plan'. Beside 'design', add 'at', with each group's points by its name"
            )
        with FieldError.under("design"):
            groups = self.design.for_building(building, self.slab_mass).bearing_groups(self.at)
        varied = self.bounds and self.bounds.lower.strength != self.bounds.upper.strength
        if varied and not any(group.loop.characteristic_strength for group in groups.values()):
            raise FieldError("none of the design's bearings has a strength to vary. Remove it", "bounds")
        return self._place_isolators({("at", name): group for name, group in groups.items()}, plan)

    def _listed_isolators(self, building: BuildingModel, plan: Plan | None) -> Iterator[Isolator]:
        self._check_axial_loads(building)
        for index, group in enumerate(self.bearings or ()):
            if plan and not group.at:
                raise FieldError("the building has a 'plan'. Place each bearing with 'at'", "bearings", index, "count")
        return self._place_isolators(
            {("bearings", index, "at"): group for index, group in enumerate(self.bearings or ())}, plan
        )

    def _place_isolators(
        self, groups: Mapping[tuple[str | int, ...], Bearings], plan: Plan | None
    ) -> Iterator[Isolator]:
        """Each group is under the keys that lead to its points."""
        numbered, taken = 0, set[Point]()
        for keys, group in groups.items():
            law = group.law(bound_factors(group.bounds or self.bounds, self._bound))
            for place, at in enumerate(group.at or [(0.0, 0.0)] * group.number):
                if plan:
                    plan.require_inside(at, *keys, place)
                    if at in taken:
                        raise FieldError("there is a bearing here already. List each once", *keys, place)
                    taken.add(at)
                numbered += 1
                name = f"{group.kind}/bearing {numbered}"
                bearing = self._make_bearing(name, law, at if plan else None, group.displacement_capacity)
                yield replace(bearing, gravity_load=group.axial_load) if plan and isinstance(group, Slider) else bearing

    def _check_axial_loads(self, building: BuildingModel) -> None:
        """Friction and a pendulum's stiffness follow from these loads, so a wrong sum is a wrong period."""
        sliders = [group for group in self.bearings or () if isinstance(group, Slider)]
        carried = sum(group.axial_load * group.number for group in sliders)
        lightest = (building.superstructure.mass + self.slab_mass) * GRAVITY
        heaviest = sum(building.superstructure.floor_loads()) + self.slab_mass * GRAVITY
        alone = len(sliders) == len(self.bearings or ())
        if carried > (1 + _LOAD_TOLERANCE) * heaviest or (alone and carried < (1 - _LOAD_TOLERANCE) * lightest):
            raise FieldError(
                f"the sliders carry {carried / 1e3:.0f} kN, and the building with its slab weighs "
                f"{lightest / 1e3:.0f} kN. Give each 'axial_load' for one bearing, so that they add up",
                "bearings",
            )

    def _layer_isolators(self, building: BuildingModel, plan: Plan | None) -> Iterator[Isolator]:
        mass = building.superstructure.mass + self.slab_mass
        if not plan:
            yield self._make_bearing("bearing 1", self.law or self._law_for_mass(mass), None, None)
        elif self.law:
            raise FieldError("one law cannot act in two directions. Give 'bearings', or 'period'", "law")
        else:
            supports = building.support_points()
            if len(supports) < 3:
                raise FieldError(
                    "the building has too few supports to put a bearing under each. Give 'bearings'", "period"
                )
            law = self._law_for_mass(mass / len(supports))
            yield from (self._make_bearing(f"bearing {n}", law, at, None) for n, at in enumerate(supports, 1))

    def _law_for_mass(self, mass: float) -> Law:
        """Kd = m (2 pi / T)^2 and Dy = Qd / (K1 - Kd): Naeim and Kelly 1999, Design of Seismic Isolated
        Structures, chapter 5."""
        assert self.period is not None
        assert self.strength_ratio is not None
        stiffness, strength = mass * (2 * math.pi / self.period) ** 2, self.strength_ratio * mass * GRAVITY
        yielding = strength / stiffness / (1 / (self.hardening or _LEAD_RUBBER_HARDENING) - 1)
        bound = bound_factors(self.bounds, self._bound)
        return bearing_law(bound.strength * strength, bound.stiffness * stiffness, yielding)

    def _make_bearing(self, name: str, law: Law, at: Point | None, capacity: float | None) -> Isolator:
        """With no place in plan, it acts along x alone."""
        limit = capacity or self.displacement_capacity
        isolator = Isolator(f"isolation/{name}", "bearings", law, Capacity.if_given("isolator", limit))
        if at:
            return replace(isolator, at=at, directions=(UNIT_AXES[X], UNIT_AXES[Y]))
        return replace(isolator, law=law.uniaxial_law()) if isinstance(law, BearingLaw) else isolator
