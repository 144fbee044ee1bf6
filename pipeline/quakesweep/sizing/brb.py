"""A buckling-restrained brace by AISC 341-16, section F4, as Rubio (2020) and Marambio (2021) apply it."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep.elements.spring import Capacity
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, Number, Positive, Stiffness
from quakesweep.laws.piecewise.bilinear import Bilinear
from quakesweep.laws.smooth.ramberg_osgood import RambergOsgood
from quakesweep.sizing.brb_adjustment import RESISTANCE_FACTOR, StrengthAdjustment
from quakesweep.sizing.brb_parts import AtLeastOne, BrbHysteresis, Casing, Core, Strain
from quakesweep.sizing.sheet import Calculation, Sheet

MIN_DRIFT = 0.02  # Rubio 2020, Eq. 4.50
MIN_BUCKLING_RATIO = 1.5  # Watanabe's criterion, as in Rubio 2020, Eq. 4.42


class Brb(Calculation):
    """A buckling-restrained brace (BRB). If the core's area is not given, it is sized for `demand`."""

    kind: Literal["brb"] = "brb"
    rise: Length  # between work points: the storey's height
    run: Length  # the horizontal distance between work points
    core: Core
    demand: Force | None = None  # factored
    casing: Casing | None = None
    stiffness: Stiffness | None = None
    stiffness_factor: AtLeastOne | None = None
    deflection_amplification: AtLeastOne = 5.0  # ASCE 7, as in Rubio 2020, Eq. 4.49
    design_drift: Annotated[Number, Field(gt=0, lt=0.1)] | None = None
    adjustment: StrengthAdjustment
    loops: BrbHysteresis
    strain_capacity: Strain | None = None
    cumulative_ductility_capacity: Annotated[Number, Positive] | None = None

    @model_validator(mode="after")
    def _check_core_and_stiffness(self) -> Self:
        """Check that the core has an area or can be sized, that it fits, and that the brace's stiffness is possible."""
        self.require_one_of("stiffness", "stiffness_factor")
        if not (self.core.area or self.demand):
            raise FieldError("it has no 'area', and there is no 'demand' to size it for. Add one", "core")
        if self.stiffness and not self.core.area:
            message = "it cannot be known before the core is sized. Give 'stiffness_factor' instead"
            raise FieldError(message, "stiffness")
        if self.core_length >= self.length:
            raise FieldError(f"the whole brace is only {self.length:.3g} m long. Shorten the core", "core", "length")
        max_factor = self.length / self.core_length  # the stiffness factor if all but the core were rigid
        if not 1 <= self._stiffness_factor <= max_factor:
            raise FieldError(
                f"it makes the brace {self._stiffness_factor:.3g} times as stiff as a bar of the core's area, but only "
                f"1 to {max_factor:.3g}, with rigid ends, is possible. Check it and the core's length",
                "stiffness" if self.stiffness else "stiffness_factor",
            )
        return self

    @property
    def length(self) -> float:
        """The length between work points, in m."""
        return math.hypot(self.rise, self.run)

    @property
    def core_length(self) -> float:
        """The length of the yielding part of the core, in m."""
        return self.core.length or (self.core.length_ratio or 0) * self.length

    @property
    def area(self) -> float:
        """The area of the core, in m2: as given, or as needed for `demand` and rounded up to the core's `area_step`."""
        if self.core.area:
            return self.core.area
        needed, step = (self.demand or 0) / (RESISTANCE_FACTOR * self.core.yield_stress), self.core.area_step
        return step * math.ceil(needed / step * (1 - 1e-12)) if step else needed  # round-off must not add a step

    @property
    def _stiffness_factor(self) -> float:
        """The factor KF: the brace's stiffness over that of a bar of the core's area between the work points."""
        return self.stiffness_factor or (self.stiffness or 0) * self.length / (self.core.elastic_modulus * self.area)

    def law(self) -> Bilinear | RambergOsgood:
        """Return the law of axial force against the change of length between work points."""
        sheet = self.sheet()
        return self.loops.law(sheet["stiffness"], sheet["strength of the law"])

    def capacity(self) -> Capacity:
        """Return the deformation and the cumulative ductility at which the brace fails."""
        return Capacity("brace", self.sheet()["deformation capacity"], self.cumulative_ductility_capacity or math.inf)

    def warning_notes(self) -> list[str]:
        """Return the warnings that any sheet based on this brace must repeat."""
        return self.adjustment.warning_notes(self.sheet())

    def sheet(self) -> Sheet:
        sheet = Sheet("buckling-restrained brace, AISC 341-16 (LRFD)")
        self._add_geometry(sheet)
        self._add_strength(sheet)
        self._add_strain(sheet)
        self.adjustment.add_strengths(sheet, self.core, self.deflection_amplification)
        self._add_casing(sheet)
        self._add_law(sheet)
        sheet.notes.append("Not checked: connections, stability of the ends, bulging of the casing, fatigue.")
        sheet.notes += self.adjustment.warning_notes(sheet)
        return sheet

    def _add_geometry(self, sheet: Sheet) -> None:
        sheet.add("length", "Lwp = sqrt(H^2 + W^2)", (self.length, "m"), H=(self.rise, "m"), W=(self.run, "m"))
        sheet.add("angle", "theta = atan(H / W)", (math.atan2(self.rise, self.run), "deg"))
        ratio = self.core.length_ratio
        sheet.add("core length", f"Lsc = {ratio:g} Lwp" if ratio else "Lsc", (self.core_length, "m"))

    def _add_strength(self, sheet: Sheet) -> None:
        """Add the core's area, its yield and design strengths, and their check against `demand`."""
        stress, step = self.core.yield_stress, self.core.area_step
        sized = "Asc = Pu / (phi Fy)" + (f", rounded up to a multiple of {1e4 * step:g} cm2" if step else "")
        area = sheet.add("core area", "Asc" if self.core.area else sized, (self.area, "cm2"))
        nominal = stress * area
        sheet.add("yield strength", "Pysc = Fy Asc", (nominal, "kN"), "Rubio 2020, Eq. 4.41", Fy=(stress, "MPa"))
        source = "Rubio 2020, Eq. 4.39"
        design = RESISTANCE_FACTOR * nominal
        sheet.add("design strength", "phi Pysc", (design, "kN"), source, phi=(RESISTANCE_FACTOR, "1"))
        if self.demand:
            ratio = self.demand / design
            sheet.add("demand ratio", "Pu / (phi Pysc)", (ratio, "1"), source, at_most=1, Pu=(self.demand, "kN"))
        else:
            sheet.notes.append("Not checked: the core's strength, as there is no 'demand'.")

    def _add_strain(self, sheet: Sheet) -> None:
        """Add the stroke, which is the axial deformation that the brace is designed for, and the core's strain.

        The stroke is the larger of two: the amplified yield deformation, and the deformation at twice the design
        drift. That doubled drift is taken as at least `MIN_DRIFT`.
        """
        core, length, amplification = self.core, self.core_length, self.deflection_amplification
        yielding = RESISTANCE_FACTOR * core.yield_stress * length / core.elastic_modulus
        formula, source = "dby = phi Fy Lsc / E", "Rubio 2020, Eq. 4.48"
        sheet.add("yield deformation", formula, (yielding, "mm"), source, E=(core.elastic_modulus, "MPa"))
        source = "Rubio 2020, Eq. 4.49"
        amplified = 2 * amplification * yielding
        sheet.add("stroke from yielding", "d1 = 2 Cd dby", (amplified, "mm"), source, Cd=(amplification, "1"))
        sheet.add("core strain from yielding", "d1 / Lsc", (amplified / length, "%"), source)
        drift = max(MIN_DRIFT, 2 * (self.design_drift or 0))
        if self.design_drift:
            sheet.add("drift", "r = max(2 %, 2 rd)", (drift, "%"), "Rubio 2020, 4.6", rd=(self.design_drift, "%"))
        else:
            sheet.notes.append("With no 'design_drift', Cd dby replaces it, which ignores the frame's flexibility.")
        from_drift, source = drift * self.rise * self.run / self.length, "Rubio 2020, Eq. 4.50"
        sheet.add("stroke from drift", "d2 = r H cos(theta)", (from_drift, "mm"), source, r=(drift, "%"))
        sheet.add("core strain from drift", "d2 / Lsc", (from_drift / length, "%"))
        stroke = sheet.add("stroke", "d = max(d1, d2)", (max(amplified, from_drift), "mm"))
        sheet.add("core strain", "d / Lsc", (stroke / length, "%"), at_most=self.strain_capacity)

    def _add_casing(self, sheet: Sheet) -> None:
        """Add the checks of the casing against global buckling."""
        if not self.casing:
            sheet.notes.append("Not checked: buckling, as there is no 'casing'.")
            return
        euler = math.pi**2 * self.core.elastic_modulus * self.casing.add_inertia(sheet) / self.length**2
        sheet.add("casing buckling load", "Pe = pi^2 E I / Lwp^2", (euler, "kN"), "Rubio 2020, Eq. 4.43")
        margin = euler / sheet["yield strength"]
        sheet.add("casing over yield", "Pe / Pysc", (margin, "1"), "Rubio 2020, Eq. 4.42", at_least=MIN_BUCKLING_RATIO)
        # A hardened core can carry more than 1.5 Pysc.
        sheet.add("casing over compression", "Pe / Cmax", (euler / sheet["adjusted compression"], "1"), at_least=1)

    def _add_law(self, sheet: Sheet) -> None:
        """Add the stiffness, strength and deformation capacity that an analysis uses."""
        factor, stress = self._stiffness_factor, self.loops.yield_stress or self.core.expected_stress
        stiffness = factor * self.core.elastic_modulus * self.area / self.length
        sheet.add("stiffness", "K = KF E Asc / Lwp", (stiffness, "kN/mm"), KF=(factor, "1"))
        sheet.add("strength of the law", "Py = Fye Asc", (stress * self.area, "kN"), Fye=(stress, "MPa"))
        if strain := self.strain_capacity:
            sheet.add("deformation capacity", "du = eu Lsc", (strain * self.core_length, "mm"), eu=(strain, "%"))
        else:
            sheet.add("deformation capacity", "du = d", (sheet["stroke"], "mm"))
            sheet.notes.append("Not checked: the core's strain, as there is no 'strain_capacity'.")
            sheet.warnings.append(
                "its BRB is taken to survive whatever stroke it is designed for, at any strain of the core. "
                "Give a tested 'strain_capacity'"
            )
