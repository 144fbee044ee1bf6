"""The design of ductile anchor bolts by NCh2369:2023."""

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
    """The anchor bolts under one column. They stretch over an exposed length, and a shear key carries the shear."""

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
        """Require the rupture strain to exceed the elastic strain at the expected tensile strength."""
        elastic_strain = self.steel.expected_tensile_strength / self.steel.elastic_modulus
        if self.rupture_strain <= elastic_strain:
            message = f"the bolts would break without stretching. Give more than Rt Fu/E, {100 * elastic_strain:.2g} %"
            raise FieldError(message, "rupture_strain")
        return self

    def sheet(self) -> Sheet:
        sheet = Sheet("ductile anchor bolts, by NCh2369:2023 (allowable strength design)")
        area = self.count * math.pi * self.diameter**2 / 4
        sheet.add("area", "As = n pi d^2/4", (area, "cm2"), n=(self.count, "1"), d=(self.diameter, "mm"))
        fu, source = self.steel.tensile_strength, cite_rojo("Eq. II-7", "AISC 360-16")
        formula, allowable = f"Pa = {_THREAD_FACTOR} Fu As/2", _THREAD_FACTOR * fu * area / 2
        sheet.add("allowable tension", formula, (allowable, "kN"), source, Fu=(fu, "MPa"), As=(area, "cm2"))
        add_demand_ratio(sheet, "tension", self.tension)
        self._add_backbone(sheet, area)
        self._add_limits(sheet)
        self._add_thread_strength(sheet)
        sheet.notes += [
            "Assumed: the bolts share the load equally, harden linearly to Pue, and carry no compression.",
            "NOT CHECKED: shear, the embedment, the chair and the base plate, which must let the bolts yield.",
            "NOT CHECKED: any minimum exposed length that the code requires, and peak strains against these limits.",
        ]
        return sheet

    def law(self) -> Slack:
        """Return the tension-only force-elongation law of the whole group."""
        sheet = self.sheet()
        return Slack.model_construct(
            stiffness=sheet["stiffness"],
            strength=sheet["yield force"],
            hardening=sheet["hardening"],
            fracture_deformation=self.deformation_capacity,
        )

    @property
    def deformation_capacity(self) -> float:
        """The elongation at rupture, in m."""
        return self.rupture_strain * self.exposed_length

    def _add_backbone(self, sheet: Sheet, area: float) -> None:
        """Add the backbone curve of the group, with expected strengths. `area` is the gross area of all the bolts."""
        steel, source, add = self.steel, cite_rojo("§III.3"), sheet.add
        gross, length = (area, "cm2"), (self.exposed_length, "cm")
        modulus = steel.elastic_modulus
        stiffness = modulus * area / self.exposed_length
        add("stiffness", "k = E As/L", (stiffness, "kN/mm"), source, E=(modulus, "MPa"), As=gross, L=length)
        ry, fy = (steel.expected_yield_ratio, "1"), (steel.yield_stress, "MPa")
        force = steel.expected_yield_stress * area
        add("yield force", "Pye = Ry Fy As", (force, "kN"), source, Ry=ry, Fy=fy, As=gross)
        yield_deformation = add_yield_deformation(sheet, source)
        rt, fu = (steel.expected_tensile_ratio, "1"), (steel.tensile_strength, "MPa")
        ultimate = steel.expected_tensile_strength * area
        add("ultimate force", "Pue = Rt Fu As", (ultimate, "kN"), source, Rt=rt, Fu=fu, As=gross)
        capacity = self.deformation_capacity
        add("elongation capacity", "du = eu L", (capacity, "mm"), source, eu=(self.rupture_strain, "%"), L=length)
        hardening = (ultimate - force) / (stiffness * (capacity - yield_deformation))
        add("hardening", "(Pue - Pye)/(k (du - dy))", (hardening, "%"), "assumed")

    def _add_limits(self, sheet: Sheet) -> None:
        """Add the accepted strain and elongation at each earthquake level.

        Rojo accepts a strain of 10 % for bars that break at 20 %. Less ductile bars keep the same factor of 2.
        """
        life_safety = min(_MAX_ACCEPTED_STRAIN, self.rupture_strain / 2)
        source, length = cite_rojo("§V.1.2", "Chilean practice"), self.exposed_length
        eu, importance = (self.rupture_strain, "%"), (self.importance, "1")
        for level, factor in LEVEL_FACTORS.items():
            formula = f"e = {factor:g} min({_MAX_ACCEPTED_STRAIN:g}, eu/2)/I"
            strain = factor * life_safety / self.importance
            sheet.add(f"accepted strain, {level}", formula, (strain, "%"), source, eu=eu, I=importance)
            elongation = (strain * length, "mm")
            sheet.add(f"accepted elongation, {level}", "e L", elongation, e=(strain, "%"), L=(length, "cm"))

    def _add_thread_strength(self, sheet: Sheet) -> None:
        """Add the strength of threads cut into the shank, and a warning if they would break before the shank yields."""
        ultimate = sheet["ultimate force"]
        threads = _THREAD_FACTOR * ultimate
        sheet.add("expected strength of cut threads", f"{_THREAD_FACTOR} Pue", (threads, "kN"), Pue=(ultimate, "kN"))
        when = "BEFORE THE SHANK YIELDS" if threads < sheet["yield force"] else "short of Pue and du"
        sheet.notes.append(
            f"The backbone needs threads as strong as the shank. Cut into this diameter, they would break {when}."
        )
        if threads < sheet["yield force"]:
            sheet.warnings.append(
                "its anchor bolts are taken as ductile, but threads cut into their diameter would break before the "
                "shank yields. Make sure that their ends are upset"
            )
