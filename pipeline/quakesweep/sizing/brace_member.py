"""The member checks of a welded box brace: slenderness, allowable strength, and expected forces on its frame."""

import math
from typing import Annotated

from pydantic import Field

from quakesweep.io.schema import Force, Length, Number, Schema
from quakesweep.sizing.sheet import Sheet
from quakesweep.sizing.steel import (
    SAFETY_FACTOR,
    StructuralSteel,
    add_allowable_compression,
    add_critical_stress,
    add_demand_ratio,
    cite_rojo,
)
from quakesweep.sizing.steel_sections import BoxSection


class BraceMember(Schema):
    """A welded box brace, checked by allowable strength design (ASD)."""

    section: BoxSection
    steel: StructuralSteel
    length: Length  # between the centres of joints
    effective_length_factor: Annotated[Number, Field(ge=0.25, le=2)]
    tension: Force | None = None  # from the combinations for allowable strength
    compression: Force | None = None

    def slenderness(self, length: float) -> float:
        """Return the slenderness ratio K L/r for a length in m, about the weak axis."""
        return self.effective_length_factor * length / self.section.min_radius

    def add_checks(self, sheet: Sheet) -> None:
        """Add the checks of member and wall slenderness, and of strength in compression and in tension."""
        box, steel, add = self.section, self.steel, sheet.add
        area, yield_stress = (box.area, "cm2"), (steel.yield_stress, "MPa")
        modulus, thickness = (steel.elastic_modulus, "MPa"), (box.thickness, "mm")
        add("area", "A = 2 t (H + B - 2 t)", area, H=(box.depth, "mm"), B=(box.width, "mm"), t=thickness)
        add("least radius of gyration", "r = sqrt(I/A)", (box.min_radius, "cm"), I=(box.min_inertia, "cm4"), A=area)
        source = cite_rojo("§II.4.2", "NCh2369:2023")
        limit = 1.5 * math.pi * steel.sqrt_e_over_fy
        add("slenderness limit", "1.5 pi sqrt(E/Fy)", (limit, "1"), source, E=modulus, Fy=yield_stress)
        k, length, radius = (self.effective_length_factor, "1"), (self.length, "cm"), (box.min_radius, "cm")
        slenderness = self.slenderness(self.length)
        add("slenderness", "K L/r", (slenderness, "1"), at_most=limit, K=k, L=length, r=radius)
        limit = 0.76 * math.sqrt(steel.elastic_modulus / steel.expected_yield_stress)
        ry = (steel.expected_yield_ratio, "1")
        add("wall slenderness limit", "0.76 sqrt(E/(Ry Fy))", (limit, "1"), source, E=modulus, Ry=ry, Fy=yield_stress)
        width = box.max_flat_width
        add("wall slenderness", "b/t", (width / box.thickness, "1"), at_most=limit, b=(width, "mm"), t=thickness)
        euler_stress = steel.euler_stress(slenderness)
        add("elastic buckling stress", "Fe = pi^2 E/(K L/r)^2", (euler_stress, "MPa"), E=modulus)
        add_allowable_compression(sheet, steel, box.area, euler_stress)
        add_demand_ratio(sheet, "compression", self.compression)
        formula, allowable = f"Pa = Fy A/{SAFETY_FACTOR}", steel.yield_stress * box.area / SAFETY_FACTOR
        add("allowable tension", formula, (allowable, "kN"), cite_rojo("Fig. II-15"), Fy=yield_stress, A=area)
        add_demand_ratio(sheet, "tension", self.tension)

    def add_expected_forces(self, sheet: Sheet) -> None:
        """Add the expected tension, compression and post-buckling forces, for capacity design.

        They are divided by 1.5 to be comparable with allowable strengths. The forces of the backbone curve are not.
        """
        steel, area, source = self.steel, self.section.area, cite_rojo("§II.4.3")
        expected = steel.expected_yield_stress
        fye, gross = (expected, "MPa"), (area, "cm2")
        ry, fy = (steel.expected_yield_ratio, "1"), (steel.yield_stress, "MPa")
        sheet.add("expected yield stress", "Fye = Ry Fy", fye, source, Ry=ry, Fy=fy)
        sheet.add("expected tension (ASD)", "Te = Fye A/1.5", (expected * area / 1.5, "kN"), source, Fye=fye, A=gross)
        euler_stress = steel.euler_stress(self.slenderness(self.length))
        critical = add_critical_stress(sheet, "expected critical stress", "Fye", expected, euler_stress)
        # Rojo has no cap at yield. Without one, a short brace would exceed its squash load and lower the strut's force.
        compression = min(1.14 * critical, expected) * area / 1.5
        formula, source, ce = "Ce = min(1.14 Fcre, Fye) A/1.5", f"{source}, capped at yield", (compression, "kN")
        sheet.add("expected compression (ASD)", formula, ce, source, Fcre=(critical, "MPa"), Fye=fye, A=gross)
        residual = (0.3 * compression, "kN")
        sheet.add("compression after buckling (ASD)", "Cr = 0.3 Ce", residual, cite_rojo("Tab. II-12"), Ce=ce)
