"""The design of an isolation layer, from the spectrum to the displacement at which each bearing fails."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep.codes.nch2745 import NCh2745
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, NotEmpty, Number, Time
from quakesweep.sizing.isolation import spectrum as spectra
from quakesweep.sizing.isolation.bearing import RubberBearing, circle_area
from quakesweep.sizing.isolation.checks import bearing_sheet
from quakesweep.sizing.isolation.demand import DisplacementDemand, LevelAssumptions, add_displacements
from quakesweep.sizing.isolation.dimensions import lead_diameter, make_bearing, size_bearing
from quakesweep.sizing.isolation.display import cm2, kn, kn_per_m, mm, mpa, munoz, percent, seconds, unitless
from quakesweep.sizing.isolation.groups import AnyGroup, AnyRubber, BearingLimits, FlatSlider, LeadRubber
from quakesweep.sizing.isolation.loads import PDeltaMoments, Wind
from quakesweep.sizing.isolation.loops import add_loop, sliding_loop
from quakesweep.sizing.isolation.spectrum import IsolationSpectrum, code_provisions
from quakesweep.sizing.isolation.system import BearingGroup, IsolationSystem
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.units import GRAVITY


class ElastomericIsolation(Calculation):
    """An isolation layer of rubber bearings and optional flat sliders, designed by the static procedure of a code."""

    kind: Literal["elastomeric_isolation"]
    spectrum: IsolationSpectrum
    weight: Force  # the seismic weight of everything that the layer carries
    design: LevelAssumptions
    maximum: LevelAssumptions | None = None
    torsion: Annotated[Number, Field(ge=1.1, le=2)]
    fixed_base_period: Time | None = None
    bearings: Annotated[dict[str, AnyGroup], NotEmpty]
    lead_strength: Annotated[Number, Field(gt=0, le=0.2)] | None = None  # the cores' total, over the weight
    limits: BearingLimits = Field(default_factory=BearingLimits)
    wind: Wind | None = None
    second_order: PDeltaMoments | None = None

    @model_validator(mode="after")
    def _check_layer(self) -> Self:
        """Require an elastic spectrum, bearings that can be designed, and a period above any `fixed_base_period`."""
        with FieldError.under("spectrum"):
            spectra.require_elastic(self.spectrum)
        if not self._rubber_bearings:
            raise FieldError("flat sliders alone never recentre. Add rubber bearings", "bearings")
        self.require_loaded_rubber()
        if self.lead_strength and not self._lead_bearings:
            raise FieldError("no bearing has lead. Remove the key", "lead_strength")
        if not self.lead_strength and not all(spec.hole_diameter for spec in self._lead_bearings):
            message = "a lead core has no size. Give its 'hole_diameter', or the layer's 'lead_strength'"
            raise FieldError(message, "bearings")
        if self.fixed_base_period and self.fixed_base_period >= self.design.period:
            raise FieldError("it must be shorter than the isolated period. Check both", "fixed_base_period")
        return self

    def require_loaded_rubber(self) -> None:
        """Raise FieldError if the sliders carry the whole weight, which leaves none for the rubber bearings."""
        if sum(spec.count * spec.axial_load for spec in self._sliders) >= self.weight:
            message = "the sliders carry all of 'weight', or more. Give the 'axial_load' of one slider"
            raise FieldError(message, "bearings")

    def sheet(self) -> Sheet:
        return self._run_design()[0]

    def groups(self) -> dict[str, BearingGroup]:
        """Return the properties of each group of bearings, for an analysis.

        The bearings need not pass their checks; `sheet().failures` lists those that fail.
        """
        groups = self._run_design()[1]
        for name, group in groups.items():
            if group.displacement_capacity == 0:
                raise FieldError("it fails under its compression alone. Give it a larger diameter", "bearings", name)
        return groups

    @property
    def adopted_torsion(self) -> float:
        """The given torsion factor, raised to the code's minimum if it is lower."""
        return max(self.torsion, code_provisions(self.spectrum).min_torsion)

    @property
    def _sliders(self) -> list[FlatSlider]:
        return [spec for spec in self.bearings.values() if isinstance(spec, FlatSlider)]

    @property
    def _rubber_bearings(self) -> dict[str, AnyRubber]:
        return {name: spec for name, spec in self.bearings.items() if not isinstance(spec, FlatSlider)}

    @property
    def _lead_bearings(self) -> list[LeadRubber]:
        return [spec for spec in self.bearings.values() if isinstance(spec, LeadRubber)]

    def _run_design(self) -> tuple[Sheet, dict[str, BearingGroup]]:
        """Carry out the design, and return its sheet and the properties of each group of bearings."""
        sheet = Sheet(f"elastomeric isolation, {spectra.site_label(self.spectrum)}")
        maximum = self.maximum or self.design.model_copy(update={"displacement": None, "total_displacement": None})
        torsion = self.adopted_torsion
        demand = DisplacementDemand(
            add_displacements(sheet, self.spectrum, "design", self.design, torsion, self.fixed_base_period),
            add_displacements(sheet, self.spectrum, "maximum", maximum, torsion, self.fixed_base_period),
            self.design.period,
            isinstance(self.spectrum, NCh2745),
        )
        if demand.maximum.total < demand.design.total:
            raise FieldError("its total displacement is below the design earthquake's. Check both levels", "maximum")
        bearings, groups = self._size_bearings(sheet, demand), {}
        for name, spec in self.bearings.items():
            with FieldError.under("bearings", name):
                # `part` is the group's own sheet, whose lines are copied below with the group's name.
                if isinstance(spec, FlatSlider):
                    part, loop, capacity = _slider_sheet(spec, demand), sliding_loop(spec), spec.displacement_capacity
                else:
                    part = bearing_sheet(bearings[name], demand, self.limits)
                    loop, capacity = add_loop(part, bearings[name], demand.design.centre), part["displacement capacity"]
            groups[name] = BearingGroup(spec.kind, spec.count, loop, capacity)
            sheet.add(f"{name}: count", spec.kind.replace("_", " "), unitless(spec.count))
            sheet.lines |= {f"{name}: {key}": line._replace(name=f"{name}: {key}") for key, line in part.lines.items()}
            sheet.notes += [f"{name}: {note}" for note in part.notes]

        system = IsolationSystem(tuple(groups.values()), self.weight)
        system.add_effective_properties(sheet, self.spectrum, "design", self.design, demand.design.centre)
        system.add_effective_properties(sheet, self.spectrum, "maximum", maximum, demand.maximum.centre)
        wind_shear = self.wind.add_shear(sheet) if self.wind else None
        system.add_strengths(sheet, code_provisions(self.spectrum), demand, wind_shear)
        if self.second_order:
            self.second_order.add_moments(sheet, demand.design.total)
        sheet.notes += self._notes()
        sheet.notes += spectra.code_notes(self.spectrum, maximum.period, maximum.damping, self.fixed_base_period)
        return sheet, groups

    def _size_bearings(self, sheet: Sheet, demand: DisplacementDemand) -> dict[str, RubberBearing]:
        """Return the bearing of each rubber group, with any missing dimensions sized for the design period.

        The sliders and the bearings with given dimensions provide part of the target stiffness. The others share the
        rest equally.
        """
        w, period, dd = kn(self.weight), self.design.period, demand.design.centre
        remaining = self.weight / GRAVITY * (math.tau / period) ** 2
        sheet.add("target stiffness", "4 pi^2 W / (g T^2)", kn_per_m(remaining), munoz("4.1"), W=w, T=seconds(period))
        remaining -= sum(slider.count * sliding_loop(slider).force(dd) / dd for slider in self._sliders)
        holes, bearings = self._hole_diameters(sheet), {}
        for name, spec in self._rubber_bearings.items():
            if spec.diameter and spec.layers:
                with FieldError.under("bearings", name):
                    bearings[name] = make_bearing(spec, holes[name], spec.diameter, spec.layers)
                remaining -= spec.count * bearings[name].effective_stiffness(dd)
        unsized = {name: spec for name, spec in self._rubber_bearings.items() if name not in bearings}
        if not unsized:
            return bearings
        if remaining <= 0:
            message = "the given bearings and sliders are already too stiff for it. Shorten it"
            raise FieldError(message, "design", "period")
        number = sum(spec.count for spec in unsized.values())
        formula = "the stiffness that the given bearings and sliders leave, k / N"
        target = remaining / number
        sheet.add("stiffness to size for", formula, kn_per_m(target), k=kn_per_m(remaining), N=unitless(number))
        for name, spec in unsized.items():
            with FieldError.under("bearings", name):
                bearings[name] = size_bearing(spec, holes[name], target, demand, self.limits)
        return bearings

    def _hole_diameters(self, sheet: Sheet) -> dict[str, float]:
        """Return the diameter of each rubber group's hole or lead core, in m, or 0 if it has neither.

        A lead core with no `hole_diameter` is sized for `lead_strength`. The checks of the cores are added to the
        sheet.
        """
        holes = {name: spec.hole_diameter or 0.0 for name, spec in self._rubber_bearings.items()}
        if self.lead_strength:
            number, share = sum(spec.count for spec in self._lead_bearings), percent(self.lead_strength)
            strength, source = self.lead_strength * self.weight / number, munoz("4.22 and 4.23")
            sheet.add("strength asked of a core", "share W / N", kn(strength), source, share=share, N=unitless(number))
            for name, spec in self._rubber_bearings.items():
                if isinstance(spec, LeadRubber):
                    holes[name] = spec.hole_diameter or lead_diameter(strength, spec.lead_yield_stress)
                    tau, area = spec.lead_yield_stress, cm2(circle_area(holes[name]))
                    min_area = strength / tau
                    sheet.add(f"{name}: least lead area", "Q / tau", cm2(min_area), munoz("4.24"), tau=mpa(tau))
                    sheet.add(f"{name}: lead area", "Ap = pi Di^2 / 4", area, at_least=min_area, Di=mm(holes[name]))
        return holes

    def _notes(self) -> Iterator[str]:
        """Yield the notes of the sheet: what was assumed or adjusted, and what is not checked."""
        code = code_provisions(self.spectrum)
        if self.torsion < self.adopted_torsion:
            yield f"'torsion' is raised to {code.min_torsion:g}, the least that {code.name} allows."
        if not self.maximum:
            yield "The maximum earthquake takes the design earthquake's period and damping."
        if self.fixed_base_period and code.reduces_static_total:
            yield "The reduction for a flexible superstructure presumes a dynamic analysis, whose results may govern."
        elif self.fixed_base_period:
            yield "The reduction for a flexible superstructure lowers only the minimum allowed dynamic displacements."
        if self._sliders:
            yield "The vertical frequency ignores the sliders' vertical stiffness. Their pressure is not checked."
        if not self.wind:
            yield "No 'wind' is given, so it is not checked."
        yield "The displacement capacity has no safety factor, and takes the largest compression as constant."
        yield "Properties are nominal. Not checked: their bounds, roll-out (bearings are bolted), anchors and members."


def _slider_sheet(slider: FlatSlider, demand: DisplacementDemand) -> Sheet:
    """Return an untitled sheet with the friction force of one slider, and the check of its displacement capacity."""
    sheet, strength = Sheet(""), kn(sliding_loop(slider).characteristic_strength)
    sheet.add("characteristic strength", "Q = mu P", strength, mu=unitless(slider.friction), P=kn(slider.axial_load))
    if slider.displacement_capacity:
        sheet.add("displacement capacity", "as given", mm(slider.displacement_capacity), at_least=demand.maximum.total)
    else:
        sheet.notes.append("no 'displacement_capacity' is given, so its travel is not checked.")
    return sheet
