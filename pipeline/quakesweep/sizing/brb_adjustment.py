"""Adjusted strengths: the largest forces that a buckling-restrained brace can put on its frame."""

from typing import Self

from pydantic import model_validator

from quakesweep.codes.base import UNVERIFIED
from quakesweep.io.schema import GivenKeysSchema, ProperFraction
from quakesweep.sizing.brb_parts import AtLeastOne, Core
from quakesweep.sizing.sheet import Sheet

RESISTANCE_FACTOR = 0.9  # AISC 341-16, as in Rubio 2020, Eq. 4.39


class StrengthAdjustment(GivenKeysSchema):
    """The strain-hardening factor `omega` and the compression factor `beta` of a buckling-restrained brace.

    They are either given, from tests at the core's strain, or estimated from the steel's `hardening`.
    """

    omega: AtLeastOne | None = None
    beta: AtLeastOne | None = None
    hardening: ProperFraction | None = None
    redundancy: AtLeastOne | None = None
    importance: AtLeastOne | None = None
    max_beta: AtLeastOne = 1.3  # AISC 341, as in Marambio 2021, section 5.3.3

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.require_one_of("omega", "hardening")
        self.require_together("omega", "beta")
        self.forbid_both("omega", "redundancy")
        self.forbid_both("omega", "importance")
        return self

    def add_strengths(self, sheet: Sheet, core: Core, amplification: float) -> None:
        """Add omega, beta, and the adjusted strengths in tension and compression. `amplification` is Cd."""
        if self.omega and self.beta:
            omega = sheet.add("hardening factor", "omega", (self.omega, "1"), "given")
            beta = sheet.add("compression factor", "beta", (self.beta, "1"), "given", at_most=self.max_beta)
            sheet.notes.append(f"omega and beta must come from tests to a core strain of {sheet['core strain']:.2%}.")
        else:
            omega, beta = self._add_estimates(sheet, core, amplification)
        if "max_beta" not in self.model_fields_set and "compression factor" in sheet.failures:
            sheet.notes.append(
                f"The limit of {self.max_beta:g} on beta is that of Marambio (2021), and of AISC 341-10. AISC 341-16 "
                f"allows 1.5 ({UNVERIFIED}). To use that, give 'max_beta'."
            )
        stress, ratio = core.upper_yield_stress, core.expected_yield_ratio
        formula = f"Pymax = Ry Fy Asc = {ratio:g} Pysc" if ratio else "Pymax = Fymax Asc"
        upper = sheet.add("upper yield strength", formula, (stress * sheet["core area"], "kN"), Fymax=(stress, "MPa"))
        tension = sheet.add("adjusted tension", "Tmax = omega Pymax", (omega * upper, "kN"), "Rubio 2020, Eq. 4.45")
        sheet.add("adjusted compression", "Cmax = beta Tmax", (beta * tension, "kN"), "Rubio 2020, Eq. 4.44")

    def _add_estimates(self, sheet: Sheet, core: Core, amplification: float) -> tuple[float, float]:
        """Add and return the estimates of omega and beta."""
        assert self.hardening is not None
        redundancy, importance = self.redundancy or 1.0, self.importance or 1.0
        ductility = sheet.add(
            "design ductility",
            "mu = phi Cd / (rho Ie)",
            (RESISTANCE_FACTOR * amplification / (redundancy * importance), "1"),
            phi=(RESISTANCE_FACTOR, "1"),
            Cd=(amplification, "1"),
            rho=(redundancy, "1"),
            Ie=(importance, "1"),
        )
        omega = 1 + self.hardening * (4 * ductility - 1)
        formula, source = "omega = 1 + b (4 mu - 1)", "Marambio 2021, Eq. 5.12"
        sheet.add("hardening factor", formula, (omega, "1"), source, at_least=1, b=(self.hardening, "1"))
        beta = 1 + 10 * ductility * core.yield_stress / core.elastic_modulus
        formula, source = "beta = 1 + 10 mu Fy / E", "Marambio 2021, Eq. 5.13"
        fy, modulus = (core.yield_stress, "MPa"), (core.elastic_modulus, "MPa")
        # Beta is checked against its limit, and not capped: a cap would underestimate the forces on the frame.
        sheet.add("compression factor", formula, (beta, "1"), source, at_most=self.max_beta, Fy=fy, E=modulus)
        return omega, beta

    def warning_notes(self, sheet: Sheet) -> list[str]:
        """Return a warning if omega and beta are estimated but the drift governs the core's strain, as it usually does.

        The estimates do not depend on the drift.
        """
        if self.omega or sheet["core strain"] <= sheet["core strain from yielding"]:
            return []
        return [
            "WARNING: omega and beta are estimated from Cd, but the drift strains the core further, "
            f"to {sheet['core strain']:.2%}. Tmax and Cmax may be too low. Give tested values at that strain."
        ]
