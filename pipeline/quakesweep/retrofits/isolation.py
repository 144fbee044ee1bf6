"""Base isolation, given by its bearings, by a design, by a target period and strength, or by the layer's own law."""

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
from quakesweep.retrofits import bearings
from quakesweep.retrofits.base import Retrofit
from quakesweep.retrofits.bearings import AnyBearings, Bearings, Bound, PropertyBounds, Slider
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
_Groups = Mapping[tuple[str | int, ...], Bearings]  # each group, by the keys that lead to its points in the file


class IsolationDamper(Schema):
    """A viscous damper in an isolation layer, between the ground and the slab.

    Attributes:
        law: A `Viscous` or `Maxwell` law, or a custom one, for the damper's force (N). Required.
        at: The damper's position [x, y] (m). Required under a building with a plan, and not allowed without one.
        direction: The angle of its axis, anticlockwise from x (rad). Required with a plan, and not allowed without one.
        deformation_capacity: The stroke from the middle position (m). By default there is no limit.

    Examples:
        >>> from quakesweep import laws, retrofits
        >>> law = laws.Viscous(force="400 kN", velocity="25 cm/s", exponent=0.3)
        >>> retrofits.IsolationDamper(law=law, at=["6 m", "0 m"], direction="90 deg").at
        (6.0, 0.0)
    """

    law: DamperLaw
    at: PlanPoint | None = None
    direction: PlanAngle | None = None
    deformation_capacity: Length | None = None

    def isolator(self, name: str, plan: Plan | None) -> Isolator:
        """Return the damper as a part of the layer. Raise FieldError if its placement does not suit the plan."""
        # Both keys are required with a plan, and neither is allowed without one.
        if any((value is None) == bool(plan) for value in (self.at, self.direction)):
            raise FieldError("a damper has 'at' and 'direction' under a building with a 'plan', and neither otherwise")
        if plan and self.at:
            plan.require_inside(self.at, "at")
        capacity = Capacity.from_deformation("damper", self.deformation_capacity)
        direction = as_vector(direction_vector(self.direction or 0.0))
        return Isolator(name, "isolation dampers", self.law, capacity, self.at or (0.0, 0.0), (direction,))


class Isolation(Retrofit):
    """Base isolation: a layer of bearings under a rigid slab, which becomes floor 0.

    Give the layer in one of four ways: `bearings`, `design`, `period` with `strength_ratio`, or `law`. Keys that are
    not given are None, unless another default is stated. The slab neither rises nor rocks, the axial loads on the
    bearings are constant, and the layer loses no stiffness to P-Delta.

    Attributes:
        slab_mass: The mass of floor 0 (kg), spread evenly over the plan. Required.
        bearings: A list of groups, each a `Rubber`, a `LowDampingRubber` or a `Slider`.
        design: A mapping that describes a designed layer, which has its own displacement capacities.
        at: For a `design` under a building with a plan: the points [x, y] (m) of each group, by the group's name.
        law: Only with no plan. The shear (N) of the whole layer against its displacement (m), from `quakesweep.laws`.
        period: For a bilinear layer, the period of the rigid building on the post-yield stiffness (s). With a plan, an
            equal bearing is placed under each column and wall.
        strength_ratio: With `period`, the force at zero displacement over the weight.
        hardening: With `period`, the post-yield stiffness over the initial stiffness. 0.1 by default.
        displacement_capacity: The displacement in any direction at which a bearing fails (m). Not allowed with a
            `design`.
        height: The height of the bearings (m). It does not change the response.
        bounds: Property modification factors, as a mapping with the keys `lower` and `upper`. Each holds factors on
            `strength` and on the post-yield `stiffness`, which are 1 by default. In a study, they add a variant for
            each bound. They are not allowed with a `law`, and do not affect the dampers or the moat.
        moat: A `Moat`, the wall around the slab.
        dampers: A list of `IsolationDamper`. Empty by default.

    Examples:
        >>> from quakesweep.retrofits import Isolation
        >>> layer = Isolation(slab_mass="120 t", period="2.5 s", strength_ratio="8 %", displacement_capacity="40 cm")
        >>> layer.strength_ratio, layer.displacement_capacity
        (0.08, 0.4)
    """

    slab_mass: Mass
    bearings: Annotated[tuple[AnyBearings, ...], NotEmpty] | None = None
    design: IsolationDesign | None = None
    at: dict[str, tuple[PlanPoint, ...]] | None = None  # the positions of the bearings in each of the design's groups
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
        """Require exactly one of `bearings`, `design`, `law` and `period`, and only the keys that go with it."""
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
            message = "a fractured layer would leave the building free and undamaged. Give it a 'displacement_capacity'"
            raise FieldError(message, "law", "fracture_deformation")
        return self

    @model_validator(mode="after")
    def _check_bounds_apply(self) -> Self:
        """Reject property bounds that affect no bearing. A group's own bounds replace those of the layer."""
        for index, group in enumerate(self.bearings or ()):
            if group.bounds:
                with FieldError.under("bearings", index):
                    group.bounds.require_effect([group])
        if self.bounds and self.bearings:
            self.bounds.require_effect([group for group in self.bearings if not group.bounds])
        return self

    @property
    def can_fail(self) -> bool:
        """Whether every bearing has a displacement capacity, or a moat limits the slab. Dampers are not considered."""
        all_limited = self.bearings and all(group.displacement_capacity for group in self.bearings)
        return bool(self.design or self.displacement_capacity or all_limited or self.moat)

    @property
    def has_sliders(self) -> bool:
        groups = self.design.bearings.values() if self.design else self.bearings or ()
        return any(isinstance(group, Slider | FlatSlider) for group in groups)

    @property
    def has_bounds(self) -> bool:
        return bool(self.bounds or any(group.bounds for group in self.bearings or ()))

    def at_bound(self, bound: Bound | None) -> Self:
        """Return a copy whose bearings have their lower-bound or upper-bound properties, or nominal ones for None."""
        bounded = self.model_copy()
        bounded._bound = bound
        return bounded

    def apply(self, building: BuildingModel) -> BuildingModel:
        """Return the building on an isolation layer that holds the bearings, the dampers and the moat."""
        if building.isolation:
            raise FieldError("the variant is already isolated. Keep one isolation layer")
        plan = building.superstructure.floor_plan
        if self.design:
            isolators = list(self._designed_isolators(building, plan))
        elif self.bearings:
            isolators = list(self._listed_isolators(building, plan))
        else:
            isolators = list(self._layer_isolators(building, plan))
        for index, damper in enumerate(self.dampers):
            with FieldError.under("dampers", index):
                isolators.append(damper.isolator(f"isolation/damper {index + 1}", plan))
        isolators += self.moat.isolators(plan) if self.moat else ()
        return replace(building, isolation=IsolationLayer(self.slab_mass, tuple(isolators)))

    def sheet(self, building: BuildingModel) -> Sheet | None:
        """Return the sheet of the `design`, if any. With a plan, it also checks the torsion of the bearings' layout."""
        if not self.design:
            return None
        design = self.design.for_building(building, self.slab_mass)
        sheet = design.sheet()
        if self.at and (plan := building.superstructure.floor_plan):
            design.add_torsion(sheet, self.at, centre_of_mass(building, plan, self.slab_mass))
        return sheet

    def _designed_isolators(self, building: BuildingModel, plan: Plan | None) -> Iterator[Isolator]:
        """Return the bearings that the `design` gives for this building."""
        assert self.design
        if plan and not self.at:
            raise FieldError("the building has a 'plan'. Beside 'design', add 'at', with each group's points by name")
        with FieldError.under("design"):
            groups = self.design.for_building(building, self.slab_mass).bearing_groups(self.at)
        varied = self.bounds and self.bounds.lower.strength != self.bounds.upper.strength
        if varied and not any(group.loop.characteristic_strength for group in groups.values()):
            raise FieldError("none of the design's bearings has a strength to vary. Remove it", "bounds")
        return self._place_isolators({("at", name): group for name, group in groups.items()}, plan)

    def _listed_isolators(self, building: BuildingModel, plan: Plan | None) -> Iterator[Isolator]:
        """Return the bearings of the groups in `bearings`."""
        self._check_axial_loads(building)
        for index, group in enumerate(self.bearings or ()):
            if plan and not group.at:
                raise FieldError("the building has a 'plan'. Place each bearing with 'at'", "bearings", index, "count")
        groups: _Groups = {("bearings", index, "at"): group for index, group in enumerate(self.bearings or ())}
        return self._place_isolators(groups, plan)

    def _place_isolators(self, groups: _Groups, plan: Plan | None) -> Iterator[Isolator]:
        """Yield every bearing of every group. Raise FieldError if one is outside the plan, or two share a point."""
        number, taken = 0, set[Point]()
        for keys, group in groups.items():
            law = group.law(bearings.bound_factors(group.bounds or self.bounds, self._bound))
            for index, point in enumerate(group.at or [(0.0, 0.0)] * group.number):
                if plan:
                    plan.require_inside(point, *keys, index)
                    if point in taken:
                        raise FieldError("there is a bearing here already. List each once", *keys, index)
                    taken.add(point)
                number += 1
                name = f"{group.kind}/bearing {number}"
                bearing = self._make_bearing(name, law, point if plan else None, group.displacement_capacity)
                yield replace(bearing, gravity_load=group.axial_load) if plan and isinstance(group, Slider) else bearing

    def _check_axial_loads(self, building: BuildingModel) -> None:
        """Raise FieldError if the sliders carry more than the weight, or less if they are the only bearings.

        The friction force and a pendulum's stiffness follow from these loads, so a wrong sum gives a wrong period.
        """
        sliders = [group for group in self.bearings or () if isinstance(group, Slider)]
        carried = sum(group.axial_load * group.number for group in sliders)
        weight = (building.superstructure.mass + self.slab_mass) * GRAVITY
        # `full_load` exceeds the weight if the loads listed on a floor's parts are more than that floor weighs.
        full_load = sum(building.superstructure.floor_loads()) + self.slab_mass * GRAVITY
        only_sliders = len(sliders) == len(self.bearings or ())
        if carried > (1 + _LOAD_TOLERANCE) * full_load or (only_sliders and carried < (1 - _LOAD_TOLERANCE) * weight):
            weighs = f"the building with its slab weighs {weight / 1e3:.0f} kN"
            remedy = "Give each 'axial_load' for one bearing, so that they add up"
            raise FieldError(f"the sliders carry {carried / 1e3:.0f} kN, and {weighs}. {remedy}", "bearings")

    def _layer_isolators(self, building: BuildingModel, plan: Plan | None) -> Iterator[Isolator]:
        """Yield the bearings of a layer that is given by a `law` or a `period`.

        A planar building gets a single bearing, which represents the whole layer. A building with a plan gets an equal
        bearing under each support.
        """
        mass = building.superstructure.mass + self.slab_mass
        if not plan:
            # The bearing has no position in plan, and no capacity other than the layer's.
            yield self._make_bearing("bearing 1", self.law or self._law_for_mass(mass), None, None)
        elif self.law:
            raise FieldError("one law cannot act in two directions. Give 'bearings', or 'period'", "law")
        else:
            supports = building.support_points()
            if len(supports) < 3:
                message = "the building has too few supports to put a bearing under each. Give 'bearings'"
                raise FieldError(message, "period")
            law = self._law_for_mass(mass / len(supports))
            yield from (self._make_bearing(f"bearing {n}", law, point, None) for n, point in enumerate(supports, 1))

    def _law_for_mass(self, mass: float) -> Law:
        """Return the bilinear law that gives this mass (kg) the target period and strength ratio.

        Kd = m (2 pi / T)^2 and Dy = Qd / (K1 - Kd): Naeim and Kelly 1999, Design of Seismic Isolated Structures,
        chapter 5.
        """
        assert self.period is not None
        assert self.strength_ratio is not None
        stiffness, strength = mass * (2 * math.pi / self.period) ** 2, self.strength_ratio * mass * GRAVITY
        yield_displacement = strength / stiffness / (1 / (self.hardening or _LEAD_RUBBER_HARDENING) - 1)
        factors = bearings.bound_factors(self.bounds, self._bound)
        return bearings.bearing_law(factors.strength * strength, factors.stiffness * stiffness, yield_displacement)

    def _make_bearing(self, name: str, law: Law, at: Point | None, capacity: float | None) -> Isolator:
        """Return one bearing. With a position `at` in plan it acts along x and y, and with None along x only.

        `capacity` is its displacement capacity (m). With None, it takes the layer's `displacement_capacity`.
        """
        limit = capacity or self.displacement_capacity
        isolator = Isolator(f"isolation/{name}", "bearings", law, Capacity.from_deformation("isolator", limit))
        if at:
            return replace(isolator, at=at, directions=(UNIT_AXES[X], UNIT_AXES[Y]))
        return replace(isolator, law=law.uniaxial_law()) if isinstance(law, BearingLaw) else isolator
