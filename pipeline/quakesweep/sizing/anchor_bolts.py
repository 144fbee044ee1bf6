"""The ductile anchor bolts under one column: they stretch over an exposed length, and a shear key takes the shear."""

import math
from typing import Annotated, Literal, Self

from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, Positive, PositiveInt, ProperFraction
from quakesweep.laws.piecewise.slack import Slack
from quakesweep.sizing.acceptance_criteria import LEVEL_FACTORS, Importance
from quakesweep.sizing.sheet import Calculation, Sheet
from quakesweep.sizing.steel import StructuralSteel, add_demand_ratio, add_yield_deformation, cite_rojo

_THREAD_FACTOR = 0.75  # the strength of a threaded part, over that of the gross area
_MAX_ACCEPTED_STRAIN = 0.1


class AnchorBolts(Calculation):
    kind: Literal["anchor_bolts"] = "anchor_bolts"
    count: PositiveInt
    diameter: Length
    exposed_length: Length
    steel: StructuralSteel
    rupture_strain: Annotated[ProperFraction, Positive]
    importance: Importance
    tension: Force | None = None  # on the whole group, from the combinations for allowable strength

    @model_validator(mode="after")
    def _check_ductility(self) -> Self:
        elastic = self.steel.expected_tensile_strength / self.steel.elastic_modulus
        if self.rupture_strain <= elastic:
            raise FieldError(
                f"the bolts would break without stretching. Give more than Rt Fu/E, {100 * elastic:.2g} %",
                "rupture_strain",
            )
        return self

    def sheet(self) -> Sheet:
        sheet = Sheet("ductile anchor bolts, by NCh2369:2023 (allowable strength design)")
        strength = self.steel.tensile_strength
        area = sheet.add(
            "area",
            "As = n pi d^2/4",
            (self.count * math.pi * self.diameter**2 / 4, "cm2"),
            n=(self.count, "1"),
            d=(self.diameter, "mm"),
        )
        sheet.add(
            "allowable tension",
            f"Pa = {_THREAD_FACTOR} Fu As/2",
            (_THREAD_FACTOR * strength * area / 2, "kN"),
            cite_rojo("Eq. II-7", "AISC 360-16"),
            Fu=(strength, "MPa"),
            As=(area, "cm2"),
        )
        add_demand_ratio(sheet, "tension", self.tension)
        self._add_backbone(sheet, area)
        self._add_limits(sheet)
        self._add_thread_strength(sheet)
        sheet.notes += [
            "Assumed: the bolts share the load equally, harden in a straight line to Pue, and never push.",
            "NOT CHECKED: shear, the embedment, the chair and the base plate, which must let the bolts yield.",
            "NOT CHECKED: any least exposed length that the code asks for, and peak strains against these limits.",
        ]
        return sheet

    def law(self) -> Slack:
        sheet = self.sheet()
        return Slack.model_construct(
            stiffness=sheet["stiffness"],
            strength=sheet["yield force"],
            hardening=sheet["hardening"],
            fracture_deformation=self.deformation_capacity,
        )

    @property
    def deformation_capacity(self) -> float:
        return self.rupture_strain * self.exposed_length

    def _add_backbone(self, sheet: Sheet, area: float) -> None:
        steel, source, add = self.steel, cite_rojo("§III.3"), sheet.add
        gross, length = (area, "cm2"), (self.exposed_length, "cm")
        stiffness = add(
            "stiffness",
            "k = E As/L",
            (steel.elastic_modulus * area / self.exposed_length, "kN/mm"),
            source,
            E=(steel.elastic_modulus, "MPa"),
            As=gross,
            L=length,
        )
        force = add(
            "yield force",
            "Pye = Ry Fy As",
            (steel.expected_yield_stress * area, "kN"),
            source,
            Ry=(steel.expected_yield_ratio, "1"),
            Fy=(steel.yield_stress, "MPa"),
            As=gross,
        )
        size = add_yield_deformation(sheet, source)
        ultimate = add(
            "ultimate force",
            "Pue = Rt Fu As",
            (steel.expected_tensile_strength * area, "kN"),
            source,
            Rt=(steel.expected_tensile_ratio, "1"),
            Fu=(steel.tensile_strength, "MPa"),
            As=gross,
        )
        capacity = add(
            "elongation capacity",
            "du = eu L",
            (self.deformation_capacity, "mm"),
            source,
            eu=(self.rupture_strain, "%"),
            L=length,
        )
        add(
            "hardening",
            "(Pue - Pye)/(k (du - dy))",
            ((ultimate - force) / (stiffness * (capacity - size)), "%"),
            "assumed",
        )

    def _add_limits(self, sheet: Sheet) -> None:
        """Rojo accepts 10 % of bars that break at 20 %. Less ductile ones keep that margin."""
        life_safety = min(_MAX_ACCEPTED_STRAIN, self.rupture_strain / 2)
        for level, share in LEVEL_FACTORS.items():
            strain = sheet.add(
                f"accepted strain, {level}",
                f"e = {share:g} min({_MAX_ACCEPTED_STRAIN:g}, eu/2)/I",
                (share * life_safety / self.importance, "%"),
                cite_rojo("§V.1.2", "Chilean practice"),
                eu=(self.rupture_strain, "%"),
                I=(self.importance, "1"),
            )
            sheet.add(
                f"accepted elongation, {level}",
                "e L",
                (strain * self.exposed_length, "mm"),
                e=(strain, "%"),
                L=(self.exposed_length, "cm"),
            )

    def _add_thread_strength(self, sheet: Sheet) -> None:
        ultimate = sheet["ultimate force"]
        threads = sheet.add(
            "expected strength of cut threads",
            f"{_THREAD_FACTOR} Pue",
            (_THREAD_FACTOR * ultimate, "kN"),
            Pue=(ultimate, "kN"),
        )
        when = "BEFORE THE SHANK YIELDS" if threads < sheet["yield force"] else "short of Pue and du"
        sheet.notes.append(
            f"The backbone needs threads as strong as the shank. Cut into this diameter, they would break {when}."
        )
        if threads < sheet["yield force"]:
            sheet.warnings.append(
                "its anchor bolts are taken as ductile, but threads cut into their diameter would break before the "
                "shank yields. Make sure that their ends are upset"
            )
