"""A welded box brace as a member: slenderness, allowable strength, and the forces that it can put on its frame."""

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
    section: BoxSection
    steel: StructuralSteel
    length: Length  # between the centres of joints
    effective_length_factor: Annotated[Number, Field(ge=0.25, le=2)]
    tension: Force | None = None  # from the combinations for allowable strength
    compression: Force | None = None

    def slenderness(self, length: float) -> float:
        return self.effective_length_factor * length / self.section.min_radius

    def add_checks(self, sheet: Sheet) -> None:
        box, steel, add = self.section, self.steel, sheet.add
        area, yield_stress = (box.area, "cm2"), (steel.yield_stress, "MPa")
        modulus, thickness = (steel.elastic_modulus, "MPa"), (box.thickness, "mm")
        add("area", "A = 2 t (H + B - 2 t)", area, H=(box.depth, "mm"), B=(box.width, "mm"), t=thickness)
        add("least radius of gyration", "r = sqrt(I/A)", (box.min_radius, "cm"), I=(box.min_inertia, "cm4"), A=area)
        source = cite_rojo("§II.4.2", "NCh2369:2023")
        limit = add(
            "slenderness limit",
            "1.5 pi sqrt(E/Fy)",
            (1.5 * math.pi * steel.sqrt_e_over_fy, "1"),
            source,
            E=modulus,
            Fy=yield_stress,
        )
        slenderness = add(
            "slenderness",
            "K L/r",
            (self.slenderness(self.length), "1"),
            at_most=limit,
            K=(self.effective_length_factor, "1"),
            L=(self.length, "cm"),
            r=(box.min_radius, "cm"),
        )
        limit = add(
            "wall slenderness limit",
            "0.76 sqrt(E/(Ry Fy))",
            (0.76 * math.sqrt(steel.elastic_modulus / steel.expected_yield_stress), "1"),
            source,
            E=modulus,
            Ry=(steel.expected_yield_ratio, "1"),
            Fy=yield_stress,
        )
        add(
            "wall slenderness",
            "b/t",
            (box.max_flat_width / box.thickness, "1"),
            at_most=limit,
            b=(box.max_flat_width, "mm"),
            t=thickness,
        )
        elastic = add(
            "elastic buckling stress", "Fe = pi^2 E/(K L/r)^2", (steel.euler_stress(slenderness), "MPa"), E=modulus
        )
        add_allowable_compression(sheet, steel, box.area, elastic)
        add_demand_ratio(sheet, "compression", self.compression)
        add(
            "allowable tension",
            f"Pa = Fy A/{SAFETY_FACTOR}",
            (steel.yield_stress * box.area / SAFETY_FACTOR, "kN"),
            cite_rojo("Fig. II-15"),
            Fy=yield_stress,
            A=area,
        )
        add_demand_ratio(sheet, "tension", self.tension)

    def add_expected_forces(self, sheet: Sheet) -> None:
        """For capacity design, and so over 1.5: at the level of allowable strengths, unlike the backbone's."""
        steel, area, source = self.steel, self.section.area, cite_rojo("§II.4.3")
        expected = sheet.add(
            "expected yield stress",
            "Fye = Ry Fy",
            (steel.expected_yield_stress, "MPa"),
            source,
            Ry=(steel.expected_yield_ratio, "1"),
            Fy=(steel.yield_stress, "MPa"),
        )
        sheet.add(
            "expected tension (ASD)",
            "Te = Fye A/1.5",
            (expected * area / 1.5, "kN"),
            source,
            Fye=(expected, "MPa"),
            A=(area, "cm2"),
        )
        elastic = steel.euler_stress(self.slenderness(self.length))
        critical = add_critical_stress(sheet, "expected critical stress", "Fye", expected, elastic)
        # Rojo has no cap. Without it a short brace would carry more than its squash load, and relieve its strut.
        compression = sheet.add(
            "expected compression (ASD)",
            "Ce = min(1.14 Fcre, Fye) A/1.5",
            (min(1.14 * critical, expected) * area / 1.5, "kN"),
            f"{source}, capped at yield",
            Fcre=(critical, "MPa"),
            Fye=(expected, "MPa"),
            A=(area, "cm2"),
        )
        sheet.add(
            "compression after buckling (ASD)",
            "Cr = 0.3 Ce",
            (0.3 * compression, "kN"),
            cite_rojo("Tab. II-12"),
            Ce=(compression, "kN"),
        )
