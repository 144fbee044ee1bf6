"""An isolation layer that a design procedure sizes, and its checks against the building that it carries."""

import math
from collections.abc import Mapping
from typing import Self

import numpy as np
from pydantic import PrivateAttr

from quakesweep.arrays import Floats
from quakesweep.elements.axes import Point
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force
from quakesweep.laws.base import Law
from quakesweep.retrofits.bearings import Bearings, PropertyFactors, bearing_law
from quakesweep.sizing.isolation.groups import FlatSlider
from quakesweep.sizing.isolation.layer import ElastomericIsolation
from quakesweep.sizing.isolation.loops import BilinearLoop
from quakesweep.sizing.isolation.spectrum import code_provisions
from quakesweep.sizing.sheet import MATCH_TOLERANCE, Sheet
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.linear import modes
from quakesweep.structure.plan import Plan
from quakesweep.units import GRAVITY

BearingPositions = Mapping[str, tuple[Point, ...]]  # by group

_PERIOD_TOLERANCE = 0.1
_ACCIDENTAL_ECCENTRICITY = 0.05  # of the longer side of the plan, in E.031 and ASCE 7-16


class DesignedBearings(Bearings):
    """A group of designed bearings. Whatever their kind, they have the bilinear loop of their calculation sheet."""

    bounded_properties = "strength", "stiffness"

    loop: BilinearLoop

    def law(self, factors: PropertyFactors) -> Law:
        strength, stiffness, yield_displacement = self.loop
        return bearing_law(factors.strength * strength, factors.stiffness * stiffness, yield_displacement)


class IsolationDesign(ElastomericIsolation):
    """The `design` of an isolation retrofit, which takes its weight and plan from the building."""

    weight: Force = math.inf  # a placeholder, until `for_building` sets it

    _plan: Plan | None = PrivateAttr(None)  # also set by `for_building`

    def for_building(self, building: BuildingModel, slab_mass: float) -> Self:
        """Return the design with the weight and plan of this building.

        Raise FieldError if the weight, bearing loads, height or period that the design states disagree with it.
        """
        weight = (building.superstructure.mass + slab_mass) * GRAVITY
        weight_text = f"the building with its slab weighs {weight / 1e3:.0f} kN"
        if math.isfinite(self.weight) and not math.isclose(self.weight, weight, rel_tol=MATCH_TOLERANCE):
            message = f"it is {self.weight / 1e3:.0f} kN, and {weight_text}. Remove it, to take the building's"
            raise FieldError(message, "weight")
        carried = sum(
            group.count * (group.axial_load if isinstance(group, FlatSlider) else group.compression)
            for group in self.bearings.values()
        )
        if carried < (1 - MATCH_TOLERANCE) * weight:  # too little compression would overstate the capacity
            remedy = "Check each 'count', 'compression' and 'axial_load'"
            raise FieldError(f"their loads add up to {carried / 1e3:.0f} kN, and {weight_text}. {remedy}", "bearings")
        height = building.superstructure.levels[-1]
        if self.wind and self.wind.height and self.wind.height < (1 - MATCH_TOLERANCE) * height:
            raise FieldError(f"the building is {height:.4g} m high. Give at least that", "wind", "height")
        if self.fixed_base_period:
            _require_fixed_base_period(self.fixed_base_period, building)
        fitted = self.model_copy(update={"weight": weight})
        fitted._plan = building.superstructure.floor_plan
        fitted.require_loaded_rubber()
        return fitted

    def bearing_groups(self, at: BearingPositions | None) -> dict[str, DesignedBearings]:
        """Return the designed groups by name, at their positions if those are given."""
        return {
            name: DesignedBearings.model_construct(
                kind=group.kind,
                loop=group.loop,
                count=group.number,
                at=at[name] if at else None,
                displacement_capacity=group.displacement_capacity,
            )
            for name, group in self.groups().items()
        }

    def require_positions(self, at: BearingPositions) -> None:
        """Raise FieldError unless `at` has exactly one point for each bearing of each group."""
        for name in at:
            if name not in self.bearings:
                raise FieldError(f"the design has no such group. Use one of: {', '.join(self.bearings)}", name)
        for name, group in self.bearings.items():
            if (listed := len(at.get(name, ()))) != group.count:
                message = f"'{name}' has {group.count} bearings and {listed} points. Give a point for each"
                raise FieldError(message, name)

    def add_torsion(self, sheet: Sheet, at: BearingPositions, centre_of_mass: Point) -> None:
        """Add to the sheet a check of the adopted torsion factor against the actual layout of the bearings.

        The slab is rigid, rests on the effective stiffnesses, and is loaded at the centre of mass in the worst
        direction.

        The formula has the eccentricity e of the mass, the distance c to the furthest bearing, and the radius of
        gyration r of the stiffnesses, all from the centre of stiffness.
        """
        displacement, groups = sheet["design shear"] / sheet["design stiffness"], self.groups()
        points = np.array([point for name in groups for point in at[name]])
        forces = [group.loop.force(displacement) for group in groups.values() for _ in range(group.number)]
        centre = np.average(points, axis=0, weights=forces)
        arms = np.linalg.norm(points - centre, axis=1)
        eccentricity, radius = math.dist(centre, centre_of_mass), math.sqrt(np.average(arms**2, weights=forces))
        sheet.add(
            "torsion of the layout",
            "against 'torsion': 1 + e c / r^2",
            (1 + eccentricity * arms.max() / radius**2 if radius else math.inf, "1"),
            at_most=self.adopted_torsion,
            e=(eccentricity, "m"),
            c=(float(arms.max()), "m"),
            r=(radius, "m"),
        )
        sheet.notes.append("The layout's torsion has only the accidental eccentricity that the building's plan gives.")
        if self._plan and code_provisions(self.spectrum).maximum_only:
            self._add_code_torsion(sheet, self._plan, points - centre, centre_of_mass - centre, radius)

    def _add_code_torsion(self, sheet: Sheet, plan: Plan, arms: Floats, eccentricity: Floats, radius: float) -> None:
        """Check 'torsion' against eq. 8 of E.031, which ASCE 7-16 shares, along the worse of the two axes.

        Distances are from the centre of stiffness. The code's accidental eccentricity replaces that of the plan.
        """
        sides = np.ptp(plan.corners, axis=0)
        offsets = np.abs(eccentricity - plan.accidental_offset) + _ACCIDENTAL_ECCENTRICITY * sides.max()
        distances = np.abs(arms).max(axis=0)
        axis, squares = np.argmax(offsets * distances), float(sides @ sides)
        period_ratio = max(radius / math.sqrt(squares / 12), 1.0)  # PT: translational over torsional period
        sheet.add(
            "torsion by the code",
            "against 'torsion': 1 + (y / PT^2) 12 e / (b^2 + d^2)",
            (1 + distances[axis] / period_ratio**2 * 12 * offsets[axis] / squares, "1"),
            code_provisions(self.spectrum).torsion_source,
            at_most=self.adopted_torsion,
            y=(float(distances[axis]), "m"),
            PT=(period_ratio, "1"),
            e=(float(offsets[axis]), "m"),
            b=(float(sides.min()), "m"),
            d=(float(sides.max()), "m"),
        )


def centre_of_mass(building: BuildingModel, plan: Plan, slab_mass: float) -> Point:
    """Return the centre of mass in plan of all the floors and the isolation slab, with the accidental eccentricity."""
    slabs = building.superstructure.slabs()
    centres = np.array([plan.centroid + plan.accidental_offset, *(slab.centre for slab in slabs)])
    x, y = np.average(centres, axis=0, weights=[slab_mass, *(slab.mass for slab in slabs)])
    return float(x), float(y)


def _require_fixed_base_period(stated: float, building: BuildingModel) -> None:
    """Raise FieldError unless the stated period is within 10 % of the building's fixed-base period.

    In three dimensions, any of the first three modes may be the one that was meant.
    """
    periods = modes(building.assemble()).periods[: 3 if building.is_3d else 1]
    if not any(math.isclose(stated, period, rel_tol=_PERIOD_TOLERANCE) for period in periods):
        actual = ", ".join(f"{period:.3g} s" for period in periods)
        message = f"it is {stated:.3g} s, and on a fixed base this variant has {actual}. Give that, or remove it"
        raise FieldError(message, "fixed_base_period")
