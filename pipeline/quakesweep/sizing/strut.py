"""The design of the horizontal strut between stacked X-braced panels, by NCh2369:2023."""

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
    """A strut that must stay elastic while one diagonal yields in tension and the other has buckled."""

    kind: Literal["strut"] = "strut"
    brace: BucklingBrace  # the stronger of the braces above and below
    length: Length  # the width of the bay
    panel_height: Length
    section: ISection
    steel: StructuralSteel

    @model_validator(mode="after")
    def _check_brace_length(self) -> Self:
        """Raise FieldError unless the brace is about as long as the panel's diagonal.

        A storey's height given in place of a panel's would otherwise lower the force without any warning.
        """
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
        """Add the brace's expected forces, and add and return the compression that they put on the strut, in N."""
        self.brace.add_expected_forces(sheet)
        tension, residual = sheet["expected tension (ASD)"], sheet["compression after buckling (ASD)"]
        width, height = self.length, self.panel_height
        angle = math.atan2(width, height)
        sheet.add("angle from the vertical", "a = atan(L/h)", (angle, "deg"), L=(width, "cm"), h=(height, "cm"))
        force = 2 * (tension - residual) * math.sin(angle)
        formula, source = "N = 2 (Te - Cr) sin a", f"inferred from {cite_rojo('Tab. II-13')}"
        te, cr = (tension, "kN"), (residual, "kN")
        return sheet.add("strut force", formula, (force, "kN"), source, Te=te, Cr=cr, a=(angle, "deg"))

    def _add_local_buckling(self, sheet: Sheet) -> None:
        """Add the slenderness checks of the web and flanges.

        The column curve is valid only if no plate buckles first.
        """
        section, scale, source = self.section, self.steel.sqrt_e_over_fy, "AISC 360, Table B4.1a"
        modulus, yield_stress = (self.steel.elastic_modulus, "MPa"), (self.steel.yield_stress, "MPa")
        limit = 1.49 * scale
        sheet.add("web slenderness limit", "1.49 sqrt(E/Fy)", (limit, "1"), source, E=modulus, Fy=yield_stress)
        hw, tw = section.web_depth, section.web_thickness
        web = sheet.add("web slenderness", "hw/tw", (hw / tw, "1"), at_most=limit, hw=(hw, "mm"), tw=(tw, "mm"))
        restraint = min(max(4 / math.sqrt(web), 0.35), 0.76)
        sheet.add("restraint of the flanges", "kc = 4/sqrt(hw/tw), kept from 0.35 to 0.76", (restraint, "1"), source)
        limit = 0.64 * math.sqrt(restraint) * scale
        sheet.add("flange slenderness limit", "0.64 sqrt(kc E/Fy)", (limit, "1"), source)
        bf, tf = section.width, section.flange_thickness
        sheet.add("flange slenderness", "bf/(2 tf)", (bf / (2 * tf), "1"), at_most=limit, bf=(bf, "mm"), tf=(tf, "mm"))

    def _add_elastic_buckling(self, sheet: Sheet) -> float:
        """Add the flexural and torsional buckling stresses, and return the lower one, in Pa."""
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
        warping, torsion = section.warping_constant, section.torsion_constant
        torsional = (euler * warping + shear_modulus * torsion) / (inertia_x + inertia_y)
        cw, g, j = (warping, "cm6"), (shear_modulus, "MPa"), (torsion, "cm4")
        sheet.add("torsional buckling stress", "(pi^2 E Cw/L^2 + G J)/(Ix + Iy)", (torsional, "MPa"), Cw=cw, G=g, J=j)
        return sheet.add("elastic buckling stress", "Fe = the lower of the two", (min(flexural, torsional), "MPa"))
