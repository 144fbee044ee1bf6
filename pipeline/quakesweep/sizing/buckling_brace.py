"""A brace that buckles: its checks as a member, then its backbone, its law and the deformations that it may reach."""

import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep.elements.spring import Capacity
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Number, PositiveFraction, ProperFraction, Schema
from quakesweep.laws.piecewise.pivot import Pivot, PivotSide
from quakesweep.laws.piecewise.polyline import BackbonePoint
from quakesweep.sizing.acceptance_criteria import (
    SLENDER_LIMITS,
    STOCKY_LIMITS,
    TENSION_LIMITS,
    Importance,
    add_brace_limits,
)
from quakesweep.sizing.brace_member import BraceMember
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.sizing.steel import add_critical_stress, add_yield_deformation, cite_rojo

_STOCKY_RESIDUAL = 0.5
_SOFTENING_SEGMENTS = 4


class PivotParameters(Schema):
    unloading_pivot: Annotated[Number, Field(gt=1)]
    pinching_pivot: PositiveFraction

    def pivot_side(self, strength: float, points: list[tuple[float, float]]) -> PivotSide:
        corners = tuple(BackbonePoint.model_construct(deformation=size, force=force) for size, force in points)
        return PivotSide.model_construct(strength=strength, points=corners, **dict(self))


class BucklingBrace(BraceMember, Calculation):
    kind: Literal["buckling_brace"] = "buckling_brace"
    clear_length: Length  # between the gussets, which are taken as rigid
    importance: Importance
    limits_apply_to: Literal["total", "plastic"] = "total"
    residual_strength: Annotated[ProperFraction, Field(ge=0.1)] | None = None
    hardening: ProperFraction | None = None
    tension_loops: PivotParameters = PivotParameters.model_construct(unloading_pivot=100.0, pinching_pivot=0.1)
    compression_loops: PivotParameters = PivotParameters.model_construct(unloading_pivot=10.0, pinching_pivot=1.0)

    @model_validator(mode="after")
    def _check_backbone(self) -> Self:
        if not self.length / 2 <= self.clear_length <= self.length:
            raise FieldError(
                "it is the part of 'length' between the gussets. Give from half of that to all of it", "clear_length"
            )
        slenderness, stocky = self.slenderness(self.clear_length), 2.1 * self.steel.sqrt_e_over_fy
        if self.residual_strength is None and slenderness > stocky:
            raise FieldError(
                f"the strength left after buckling is built in only up to a K L/r of {stocky:.1f}, and the clear "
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
        add_brace_limits(
            sheet,
            "shortening",
            SLENDER_LIMITS if slender else STOCKY_LIMITS,
            sheet["buckling deformation"],
            self.importance,
            plastic,
        )
        add_brace_limits(sheet, "elongation", TENSION_LIMITS, sheet["yield deformation"], self.importance, plastic)
        self._add_fracture(sheet)
        sheet.notes += [
            "Acceptance deformations are those of hollow sections. Short of slender, the lower, stocky ones apply.",
            "Assumed: compression halves with each further dc, down to Pr; tension hardens in a straight line.",
            "NOT CHECKED: gussets, welds, the net section, fatigue, and peak deformations against these limits.",
        ]
        return sheet

    def law(self) -> Pivot:
        sheet = self.sheet()
        strength, buckling, fracture = (
            sheet["buckling force"],
            sheet["buckling deformation"],
            sheet["elongation capacity"],
        )
        sizes = np.linspace(buckling, sheet["residual deformation"], _SOFTENING_SEGMENTS + 1)[1:].tolist()
        return Pivot.model_construct(
            stiffness=sheet["stiffness"],
            tension=self.tension_loops.pivot_side(sheet["yield force"], [(fracture, sheet["force at fracture"])]),
            compression=self.compression_loops.pivot_side(
                strength, [(size, strength * 0.5 ** (size / buckling - 1)) for size in sizes]
            ),
            fracture_deformation=fracture,
        )

    @property
    def deformation_capacity(self) -> float:
        """Either way, and so the lower of the sheet's two."""
        sheet = self.sheet()
        return min(sheet["shortening capacity"], sheet["elongation capacity"])

    def capacity(self) -> Capacity:
        return Capacity("brace", self.deformation_capacity)

    def _add_elastic_branch(self, sheet: Sheet) -> None:
        steel, area, source = self.steel, self.section.area, cite_rojo("§III.4")
        sheet.add(
            "stiffness",
            "k = E A/Lc",
            (steel.elastic_modulus * area / self.clear_length, "kN/mm"),
            source,
            E=(steel.elastic_modulus, "MPa"),
            A=(area, "cm2"),
            Lc=(self.clear_length, "cm"),
        )
        sheet.add(
            "yield force",
            "Pye = Fye A",
            (steel.expected_yield_stress * area, "kN"),
            source,
            Fye=(steel.expected_yield_stress, "MPa"),
            A=(area, "cm2"),
        )
        add_yield_deformation(sheet, source)
        sheet.add(
            "ultimate force",
            "Pue = Rt Fu A",
            (steel.expected_tensile_strength * area, "kN"),
            source,
            Rt=(steel.expected_tensile_ratio, "1"),
            Fu=(steel.tensile_strength, "MPa"),
            A=(area, "cm2"),
        )

    def _add_buckling(self, sheet: Sheet) -> None:
        steel, area, source, add = self.steel, self.section.area, cite_rojo("§III.4"), sheet.add
        slenderness = add(
            "clear slenderness",
            "K Lc/r",
            (self.slenderness(self.clear_length), "1"),
            K=(self.effective_length_factor, "1"),
            Lc=(self.clear_length, "cm"),
            r=(self.section.min_radius, "cm"),
        )
        for name, multiple in ("stocky up to", 2.1), ("slender from", 4.2):
            add(
                name,
                f"{multiple} sqrt(E/Fy)",
                (multiple * steel.sqrt_e_over_fy, "1"),
                cite_rojo("§V.1.1", "ASCE 41-17"),
            )
        elastic = add(
            "elastic buckling stress, clear length", "Fe = pi^2 E/(K Lc/r)^2", (steel.euler_stress(slenderness), "MPa")
        )
        critical = add_critical_stress(
            sheet, "expected critical stress, clear length", "Fye", steel.expected_yield_stress, elastic
        )
        force = add(
            "buckling force", "Pne = Fcre A", (critical * area, "kN"), source, Fcre=(critical, "MPa"), A=(area, "cm2")
        )
        size = add(
            "buckling deformation",
            "dc = Pne/k",
            (force / sheet["stiffness"], "mm"),
            source,
            Pne=(force, "kN"),
            k=(sheet["stiffness"], "kN/mm"),
        )
        share = self.residual_strength or _STOCKY_RESIDUAL
        origin = "c as given" if self.residual_strength else cite_rojo("§III.4", "ASCE 41-17")
        add("residual force", "Pr = c Pne", (share * force, "kN"), origin, c=(share, "1"), Pne=(force, "kN"))
        add(
            "residual deformation",
            "dc (1 - log2 c)",
            (size * (1 - math.log2(share)), "mm"),
            "assumed",
            dc=(size, "mm"),
            c=(share, "1"),
        )

    def _add_fracture(self, sheet: Sheet) -> None:
        force, ultimate, ductility = sheet["yield force"], sheet["ultimate force"], TENSION_LIMITS.collapse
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
