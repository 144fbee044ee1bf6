"""The strut between stacked X panels, which stays elastic while one diagonal yields and the other has buckled."""

import math
from typing import Literal, Self

from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Length
from quakesweep.sizing.buckling_brace import BucklingBrace
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.sizing.steel import StructuralSteel, add_allowable_compression, add_demand_ratio, cite_rojo
from quakesweep.sizing.steel_sections import ISection

_POISSON = 0.3


class Strut(Calculation):
    kind: Literal["strut"] = "strut"
    brace: BucklingBrace  # the stronger of those above and below
    length: Length  # the width of the bay
    panel_height: Length
    section: ISection
    steel: StructuralSteel

    @model_validator(mode="after")
    def _check_brace_length(self) -> Self:
        """A storey's height in place of a panel's would lower the force unnoticed."""
        if not 0.8 <= self.brace.length / self._diagonal <= 1.05:
            raise FieldError(
                f"the panel's diagonal is {self._diagonal:.3g} m, but its brace is {self.brace.length:.3g} m long. "
                "Give the height and the width of one X, and the brace's whole length",
                "panel_height",
            )
        return self

    @property
    def _diagonal(self) -> float:
        return math.hypot(self.length, self.panel_height)

    def sheet(self) -> Sheet:
        sheet = Sheet("strut between X panels, by NCh2369:2023 (allowable strength design)")
        force = self._add_force(sheet)
        self._add_local_buckling(sheet)
        add_allowable_compression(sheet, self.steel, self.section.area, self._add_elastic_buckling(sheet))
        add_demand_ratio(sheet, "compression", force)
        sheet.notes += [
            "The lines above the angle are the brace's.",
            "Assumed: pinned ends that cannot twist, and no restraint between them.",
            "N is twice the unbalance at a joint between equal panels, and more than the pull of one yielding brace.",
            "NOT CHECKED: bending under its own weight or a floor, forces collected for other bays, joints, the brace.",
        ]
        return sheet

    def _add_force(self, sheet: Sheet) -> float:
        self.brace.add_expected_forces(sheet)
        pull, push = sheet["expected tension (ASD)"], sheet["compression after buckling (ASD)"]
        angle = sheet.add(
            "angle from the vertical",
            "a = atan(L/h)",
            (math.atan2(self.length, self.panel_height), "deg"),
            L=(self.length, "cm"),
            h=(self.panel_height, "cm"),
        )
        return sheet.add(
            "strut force",
            "N = 2 (Te - Cr) sin a",
            (2 * (pull - push) * math.sin(angle), "kN"),
            f"inferred from {cite_rojo('Tab. II-13')}",
            Te=(pull, "kN"),
            Cr=(push, "kN"),
            a=(angle, "deg"),
        )

    def _add_local_buckling(self, sheet: Sheet) -> None:
        """The column curve holds only if no plate buckles first."""
        section, scale, source = self.section, self.steel.sqrt_e_over_fy, "AISC 360, Table B4.1a"
        modulus, yield_stress = (self.steel.elastic_modulus, "MPa"), (self.steel.yield_stress, "MPa")
        limit = sheet.add(
            "web slenderness limit", "1.49 sqrt(E/Fy)", (1.49 * scale, "1"), source, E=modulus, Fy=yield_stress
        )
        web = sheet.add(
            "web slenderness",
            "hw/tw",
            (section.web_depth / section.web_thickness, "1"),
            at_most=limit,
            hw=(section.web_depth, "mm"),
            tw=(section.web_thickness, "mm"),
        )
        restraint = sheet.add(
            "restraint of the flanges",
            "kc = 4/sqrt(hw/tw), kept from 0.35 to 0.76",
            (min(max(4 / math.sqrt(web), 0.35), 0.76), "1"),
            source,
        )
        limit = sheet.add(
            "flange slenderness limit", "0.64 sqrt(kc E/Fy)", (0.64 * math.sqrt(restraint) * scale, "1"), source
        )
        sheet.add(
            "flange slenderness",
            "bf/(2 tf)",
            (section.width / (2 * section.flange_thickness), "1"),
            at_most=limit,
            bf=(section.width, "mm"),
            tf=(section.flange_thickness, "mm"),
        )

    def _add_elastic_buckling(self, sheet: Sheet) -> float:
        section, modulus = self.section, self.steel.elastic_modulus
        inertia_x, inertia_y, euler = section.inertia_x, section.inertia_y, modulus * (math.pi / self.length) ** 2
        area = sheet.add("area", "A = 2 bf tf + hw tw", (section.area, "cm2"))
        flexural = sheet.add(
            "flexural buckling stress",
            "pi^2 E min(Ix, Iy)/(A L^2)",
            (euler * min(inertia_x, inertia_y) / area, "MPa"),
            E=(modulus, "MPa"),
            Ix=(inertia_x, "cm4"),
            Iy=(inertia_y, "cm4"),
            A=(area, "cm2"),
            L=(self.length, "cm"),
        )
        shear_modulus = modulus / (2 * (1 + _POISSON))
        torsional = sheet.add(
            "torsional buckling stress",
            "(pi^2 E Cw/L^2 + G J)/(Ix + Iy)",
            (
                (euler * section.warping_constant + shear_modulus * section.torsion_constant) / (inertia_x + inertia_y),
                "MPa",
            ),
            Cw=(section.warping_constant, "cm6"),
            G=(shear_modulus, "MPa"),
            J=(section.torsion_constant, "cm4"),
        )
        return sheet.add("elastic buckling stress", "Fe = the lower of the two", (min(flexural, torsional), "MPa"))
