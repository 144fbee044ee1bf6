"""The design of a conventional steel brace: its member checks, backbone curve, law and accepted deformations."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep.elements.spring import Capacity
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Number, PositiveFraction, ProperFraction, Schema
from quakesweep.laws.piecewise.pivot import Pivot, PivotSide
from quakesweep.laws.piecewise.polyline import BackbonePoint
from quakesweep.sizing import acceptance_criteria as criteria
from quakesweep.sizing.brace_member import BraceMember
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.sizing.steel import add_critical_stress, add_yield_deformation, cite_rojo

_STOCKY_RESIDUAL = 0.5  # the residual strength of a stocky brace, as a fraction of its buckling force
_SOFTENING_SEGMENTS = 4  # straight segments of the backbone between buckling and the residual strength


class PivotParameters(Schema):
    """The parameters of the pivot hysteretic model, in tension or in compression."""

    unloading_pivot: Annotated[Number, Field(gt=1)]
    pinching_pivot: PositiveFraction

    def pivot_side(self, strength: float, points: list[tuple[float, float]]) -> PivotSide:
        """Return one side of the pivot law, given its strength and the (deformation, force) points that follow it."""
        backbone = tuple(BackbonePoint.model_construct(deformation=d, force=f) for d, f in points)
        return PivotSide.model_construct(strength=strength, points=backbone, **dict(self))


class BucklingBrace(BraceMember, Calculation):
    """A welded box brace that buckles in compression and yields in tension."""

    kind: Literal["buckling_brace"] = "buckling_brace"
    clear_length: Length  # between the gussets, which are taken as rigid
    importance: criteria.Importance
    limits_apply_to: Literal["total", "plastic"] = "total"
    residual_strength: Annotated[ProperFraction, Field(ge=0.1)] | None = None
    hardening: ProperFraction | None = None
    tension_loops: PivotParameters = PivotParameters.model_construct(unloading_pivot=100.0, pinching_pivot=0.1)
    compression_loops: PivotParameters = PivotParameters.model_construct(unloading_pivot=10.0, pinching_pivot=1.0)

    @model_validator(mode="after")
    def _check_backbone(self) -> Self:
        """Check `clear_length`, and require `residual_strength` unless the brace is stocky."""
        if not self.length / 2 <= self.clear_length <= self.length:
            message = "it is the part of 'length' between the gussets. Give from half of that to all of it"
            raise FieldError(message, "clear_length")
        slenderness, stocky_limit = self.slenderness(self.clear_length), 2.1 * self.steel.sqrt_e_over_fy
        if self.residual_strength is None and slenderness > stocky_limit:
            raise FieldError(
                f"the strength left after buckling is built in only up to a K L/r of {stocky_limit:.1f}, and the clear "
                f"length gives {slenderness:.1f}. Add 'residual_strength', from ASCE 41 or from tests"
            )
        return self

    def sheet(self) -> Sheet:
        sheet = Sheet("buckling brace, by NCh2369:2023 (allowable strength design)")
        self.add_checks(sheet)
        self.add_expected_forces(sheet)
        self._add_elastic_branch(sheet)
        self._add_buckling(sheet)
        slender = sheet["clear slenderness"] >= sheet["slender from"]
        plastic = self.limits_apply_to == "plastic"
        limits = criteria.SLENDER_LIMITS if slender else criteria.STOCKY_LIMITS
        criteria.add_brace_limits(sheet, "shortening", limits, sheet["buckling deformation"], self.importance, plastic)
        limits = criteria.TENSION_LIMITS
        criteria.add_brace_limits(sheet, "elongation", limits, sheet["yield deformation"], self.importance, plastic)
        self._add_fracture(sheet)
        sheet.notes += [
            "Acceptance deformations are those of hollow sections. Non-slender braces take the lower, stocky ones.",
            "Assumed: compression halves with each further dc, down to Pr; tension hardens in a straight line.",
            "NOT CHECKED: gussets, welds, the net section, fatigue, and peak deformations against these limits.",
        ]
        return sheet

    def law(self) -> Pivot:
        """Return the pivot law of axial force against elongation.

        After buckling, the force halves with each further buckling deformation, down to the residual strength.
        """
        sheet = self.sheet()
        strength, buckling = sheet["buckling force"], sheet["buckling deformation"]
        fracture = sheet["elongation capacity"]
        shortenings = np.linspace(buckling, sheet["residual deformation"], _SOFTENING_SEGMENTS + 1)[1:].tolist()
        softening = [(shortening, strength * 0.5 ** (shortening / buckling - 1)) for shortening in shortenings]
        return Pivot.model_construct(
            stiffness=sheet["stiffness"],
            tension=self.tension_loops.pivot_side(sheet["yield force"], [(fracture, sheet["force at fracture"])]),
            compression=self.compression_loops.pivot_side(strength, softening),
            fracture_deformation=fracture,
        )

    @property
    def deformation_capacity(self) -> float:
        """The lower of the capacities in shortening and in elongation, in m. It applies in both directions."""
        sheet = self.sheet()
        return min(sheet["shortening capacity"], sheet["elongation capacity"])

    def capacity(self) -> Capacity:
        return Capacity("brace", self.deformation_capacity)

    def _add_elastic_branch(self, sheet: Sheet) -> None:
        """Add the axial stiffness, and the expected yield and ultimate forces in tension."""
        steel, area, source = self.steel, self.section.area, cite_rojo("§III.4")
        modulus, gross, length = (steel.elastic_modulus, "MPa"), (area, "cm2"), (self.clear_length, "cm")
        stiffness = steel.elastic_modulus * area / self.clear_length
        sheet.add("stiffness", "k = E A/Lc", (stiffness, "kN/mm"), source, E=modulus, A=gross, Lc=length)
        stress = steel.expected_yield_stress
        sheet.add("yield force", "Pye = Fye A", (stress * area, "kN"), source, Fye=(stress, "MPa"), A=gross)
        add_yield_deformation(sheet, source)
        rt, fu = (steel.expected_tensile_ratio, "1"), (steel.tensile_strength, "MPa")
        ultimate = steel.expected_tensile_strength * area
        sheet.add("ultimate force", "Pue = Rt Fu A", (ultimate, "kN"), source, Rt=rt, Fu=fu, A=gross)

    def _add_buckling(self, sheet: Sheet) -> None:
        """Add the compression side of the backbone curve: buckling over the clear length, and the residual force."""
        steel, area, source, add = self.steel, self.section.area, cite_rojo("§III.4"), sheet.add
        slenderness = self.slenderness(self.clear_length)
        k, length = (self.effective_length_factor, "1"), (self.clear_length, "cm")
        add("clear slenderness", "K Lc/r", (slenderness, "1"), K=k, Lc=length, r=(self.section.min_radius, "cm"))
        for name, multiple in ("stocky up to", 2.1), ("slender from", 4.2):
            limit = multiple * steel.sqrt_e_over_fy
            add(name, f"{multiple} sqrt(E/Fy)", (limit, "1"), cite_rojo("§V.1.1", "ASCE 41-17"))
        euler_stress = steel.euler_stress(slenderness)
        add("elastic buckling stress, clear length", "Fe = pi^2 E/(K Lc/r)^2", (euler_stress, "MPa"))
        expected = steel.expected_yield_stress
        critical = add_critical_stress(sheet, "expected critical stress, clear length", "Fye", expected, euler_stress)
        force = critical * area
        add("buckling force", "Pne = Fcre A", (force, "kN"), source, Fcre=(critical, "MPa"), A=(area, "cm2"))
        stiffness = sheet["stiffness"]
        buckling = force / stiffness
        add("buckling deformation", "dc = Pne/k", (buckling, "mm"), source, Pne=(force, "kN"), k=(stiffness, "kN/mm"))
        ratio = self.residual_strength or _STOCKY_RESIDUAL
        origin = "c as given" if self.residual_strength else cite_rojo("§III.4", "ASCE 41-17")
        add("residual force", "Pr = c Pne", (ratio * force, "kN"), origin, c=(ratio, "1"), Pne=(force, "kN"))
        residual = buckling * (1 - math.log2(ratio))
        add("residual deformation", "dc (1 - log2 c)", (residual, "mm"), "assumed", dc=(buckling, "mm"), c=(ratio, "1"))

    def _add_fracture(self, sheet: Sheet) -> None:
        """Add the tension at fracture. Unless `hardening` is given, the brace hardens to its ultimate force there."""
        force, ultimate, ductility = sheet["yield force"], sheet["ultimate force"], criteria.TENSION_LIMITS.collapse
        hardening = (ultimate / force - 1) / ductility if self.hardening is None else self.hardening
        sheet.add(
            "force at fracture",
            f"min(Pue, Pye (1 + {ductility} h))",
            (min(ultimate, force * (1 + ductility * hardening)), "kN"),
            "h assumed, to reach Pue" if self.hardening is None else "h as given",
            Pue=(ultimate, "kN"),
            Pye=(force, "kN"),
            h=(hardening, "%"),
        )
