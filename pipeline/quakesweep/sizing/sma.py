"""A shape-memory-alloy brace with the stiffness and strength of a BRB, and flag-shaped loops (Rubio 2020, 5.2.1.4)."""

import math
from typing import Literal, Self

from pydantic import model_validator

from quakesweep.elements.spring import Capacity
from quakesweep.errors import FieldError
from quakesweep.io.schema import Fraction, Length, ProperFraction, Schema, Stress
from quakesweep.laws.piecewise.flag import Flag
from quakesweep.sizing.brb import Brb
from quakesweep.sizing.brb_parts import AtLeastOne, Strain
from quakesweep.sizing.sheet import Calculation, Sheet


class Alloy(Schema):
    """The properties of a superelastic shape-memory alloy (SMA)."""

    elastic_modulus: Stress
    transformation_stress: Stress  # where the upper plateau starts
    recoverable_strain: Strain

    @model_validator(mode="after")
    def _check_strain(self) -> Self:
        if self.recoverable_strain <= self.transformation_stress / self.elastic_modulus:
            raise FieldError("the alloy is still elastic at this strain. Check its three values", "recoverable_strain")
        return self


class SmaBrace(Calculation):
    """A self-centring brace with the stiffness and strength of the buckling-restrained brace (BRB) in `equal_to`."""

    kind: Literal["sma_brace"] = "sma_brace"
    equal_to: Brb
    hardening: ProperFraction
    flag_height: Fraction
    overstrength: AtLeastOne = 1.0
    alloy: Alloy | None = None
    deformation_capacity: Length | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.forbid_both("alloy", "deformation_capacity")
        return self

    @property
    def rise(self) -> float:
        return self.equal_to.rise

    @property
    def run(self) -> float:
        return self.equal_to.run

    def law(self) -> Flag:
        """Return the flag-shaped law of axial force against elongation."""
        brb = self.equal_to.law()
        return Flag.model_construct(
            stiffness=brb.stiffness, strength=brb.strength, hardening=self.hardening, flag_height=self.flag_height
        )

    def capacity(self) -> Capacity:
        return Capacity("brace", self.sheet()["deformation capacity"])

    def warning_notes(self) -> list[str]:
        """Return the warnings that any sheet based on this brace must repeat."""
        if self.overstrength > 1:
            return []
        return ["WARNING: the alloy's forces have no 'overstrength', though they vary with the batch and temperature."]

    def sheet(self) -> Sheet:
        sheet, brb = Sheet("shape-memory-alloy brace, as stiff and strong as a BRB"), self.equal_to.sheet()
        stiffness = sheet.add("stiffness", "K", (brb["stiffness"], "kN/mm"), "the BRB's")
        strength = sheet.add("strength of the law", "Py", (brb["strength of the law"], "kN"), "the BRB's")
        if "demand ratio" in brb.lines:
            sheet.add("demand ratio", "Pu / (phi Pysc)", (brb["demand ratio"], "1"), "the BRB's", at_most=1)
        else:
            sheet.notes.append("Not checked: strength, as the BRB has no 'demand'.")
        sheet.add("activation deformation", "dy = Py / K", (strength / stiffness, "mm"))
        sheet.add("stroke", "d", (brb["stroke"], "mm"), "the BRB's", at_most=self.deformation_capacity)
        self._add_loop(sheet)
        self._add_forces(sheet, brb)
        self._add_capacity(sheet)
        sheet.notes += ["Not checked: buckling, anchorages, connections, fatigue.", *self.warning_notes()]
        return sheet

    def _add_loop(self, sheet: Sheet) -> None:
        """Add the ductility, the force and the equivalent viscous damping at the design stroke."""
        ductility = sheet.add("ductility", "mu = d / dy", (sheet["stroke"] / sheet["activation deformation"], "1"))
        excess = max(ductility - 1, 0)  # the ductility beyond activation
        ratio = min(ductility, 1) + self.hardening * excess  # the force over Py
        formula = "F = Py (1 + r (mu - 1))" if excess else "F = K d"
        sheet.add("force at the stroke", formula, (ratio * sheet["strength of the law"], "kN"), r=(self.hardening, "1"))
        damping = self.flag_height * (1 - self.hardening) * excess / (math.pi * ductility * ratio)
        formula = "h (1 - r) max(mu - 1, 0) Py / (pi mu F)"
        sheet.add("damping at the stroke", formula, (damping, "%"), h=(self.flag_height, "1"))

    def _add_forces(self, sheet: Sheet, brb: Sheet) -> None:
        """Add the adjusted strengths for the design of the frame, and compare the tension with that of the BRB."""
        force = self.overstrength * sheet["force at the stroke"]
        sheet.add("adjusted tension", "Tmax = Ro F", (force, "kN"), Ro=(self.overstrength, "1"))
        sheet.add("adjusted compression", "Cmax = Tmax", (force, "kN"))
        tension = brb["adjusted tension"]
        if sheet.add("tension over the BRB's", "Tmax / Tbrb", (force / tension, "1"), Tbrb=(tension, "kN")) > 1:
            sheet.notes.append("It pulls harder than the BRB: design the frame and the connections again.")

    def _add_capacity(self, sheet: Sheet) -> None:
        """Add the deformation capacity: from the alloy, as given, or else equal to the design stroke."""
        if self.alloy:
            self._add_alloy(sheet, self.alloy)
        elif self.deformation_capacity:
            sheet.add("deformation capacity", "du", (self.deformation_capacity, "mm"), "given")
        else:
            sheet.add("deformation capacity", "du = d", (sheet["stroke"], "mm"))
            sheet.notes.append(
                "Not checked: that any device reaches the stroke. Add 'alloy' or 'deformation_capacity'."
            )
            sheet.warnings.append(
                "its SMA brace is taken to survive whatever stroke it is designed for. "
                "Give 'alloy' or 'deformation_capacity'"
            )

    def _add_alloy(self, sheet: Sheet, alloy: Alloy) -> None:
        """Add the area and length of alloy that give the brace's strength and stiffness, and check its strain."""
        stress, strain = alloy.transformation_stress, alloy.recoverable_strain
        area = sheet["strength of the law"] / stress
        sheet.add("alloy area", "A = Py / Fa", (area, "cm2"), Fa=(stress, "MPa"))
        length = alloy.elastic_modulus * area / sheet["stiffness"]
        modulus = (alloy.elastic_modulus, "MPa")
        sheet.add("alloy length", "L = Ea A / K", (length, "m"), at_most=self.equal_to.length, Ea=modulus)
        sheet.add("alloy strain", "d / L", (sheet["stroke"] / length, "%"), at_most=strain)
        sheet.add("deformation capacity", "du = er L", (strain * length, "mm"), er=(strain, "%"))
        sheet.notes.append(
            "The rest of the brace is taken as rigid. If it is not, the alloy is shorter and strains more."
        )
