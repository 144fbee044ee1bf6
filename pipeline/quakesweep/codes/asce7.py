"""The two-period spectrum and the suite rules of ASCE/SEI 7-10 and 7-16. Clause numbers are those of 2016."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from quakesweep.arrays import Floats
from quakesweep.codes.base import UNVERIFIED, HazardLevel, SuiteRule
from quakesweep.codes.code_spectrum import CodeSpectrum, Importance, Reduction, descending_branch, require_increasing
from quakesweep.codes.isolation import IsolationProvisions
from quakesweep.errors import FieldError
from quakesweep.io.schema import Acceleration, Time
from quakesweep.units import GRAVITY

# A rule starts with its source, how components are combined, the factor on the target, and the band of periods.
RULE_2010 = SuiteRule(
    "ASCE 7-10, chapter 16", "srss", 1.0, (0.2, 1.5), min_recordings=3, isolated_rule="asce7-10-isolated"
)
RULE_2016 = SuiteRule(
    "ASCE 7-16, 16.2",
    "rotd100",
    0.9,
    (0.2, 2.0),
    min_recordings=11,
    matched_factor=1.1,
    factor_on_average=1.0,
    modal_mass=0.9,
    level="maximum",
    isolated_rule="asce7-16-isolated",
)
ISOLATED_RULE_2010 = SuiteRule(
    f"ASCE 7-10, chapter 17 ({UNVERIFIED})", "srss", 1.0, (0.5, 1.25), min_recordings=3, isolated=True
)
ISOLATED_RULE_2016 = SuiteRule(
    f"ASCE 7-16, chapter 17 ({UNVERIFIED})", "srss", 1.0, (0.75, 1.25), min_recordings=7, level="maximum", isolated=True
)


def _isolation_provisions(name: str, min_torsion: float, maximum_only: bool) -> IsolationProvisions:
    """Return the provisions of chapter 17 for one edition. The arguments are what differs between the editions."""
    source = f"{name}, chapter 17 ({UNVERIFIED})"
    return IsolationProvisions(
        name=name,
        damping_table={0.02: 0.8, 0.05: 1.0, 0.10: 1.2, 0.20: 1.5, 0.30: 1.7, 0.40: 1.9, 0.50: 2.0},
        damping_source="ASCE 7, table 17.5-1",
        min_torsion=min_torsion,
        torsion_source=source,
        min_dynamic_source=source,
        recentring_source=source,
        activation_source=source,
        maximum_only=maximum_only,
    )


ISOLATION = {
    2010: _isolation_provisions("ASCE 7-10", min_torsion=1.1, maximum_only=False),
    2016: _isolation_provisions("ASCE 7-16", min_torsion=1.15, maximum_only=True),
}

_LEVEL_FACTORS = {"design": 1.0, "maximum": 1.5}  # section 11.4.5


class ASCE7(CodeSpectrum):
    """The spectrum of ASCE 7, defined by SDS, SD1 and the long-period transition period TL."""

    kind: Literal["asce7"]
    sds: Acceleration
    sd1: Acceleration
    tl: Time
    edition: Literal[2010, 2016] = 2016
    level: HazardLevel = "design"
    importance: Importance = 1.0
    r: Reduction | None = None

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        """Require TS to be below TL, and accept an importance factor only together with R."""
        require_increasing(TS=self.ts, TL=self.tl)
        if self.importance != 1 and self.r is None:
            raise FieldError("Ie acts only on design forces, as R/Ie. Add 'r', or remove this key", "importance")
        return self

    @property
    def ts(self) -> float:
        """The period TS at which the plateau ends, in s."""
        return self.sd1 / self.sds

    def one_second_acceleration(self, level: HazardLevel) -> float:
        """Return the spectral acceleration at 1 s, in m/s2: SD1 for the design level, and SM1 for the maximum one."""
        return self.sd1 * _LEVEL_FACTORS[level]

    @property
    def title(self) -> str:
        sds, sd1 = self.sds / GRAVITY, self.sd1 / GRAVITY
        return f"ASCE 7-{self.edition % 100} {self.level}, SDS {sds:.3g} g, SD1 {sd1:.3g} g"

    @property
    def rule(self) -> SuiteRule | None:
        """The edition's suite rule.

        The rule of 2016 applies only to the maximum earthquake: a suite that met it at the design level would be too
        weak.
        """
        if self.edition == 2010:
            return RULE_2010
        return RULE_2016 if self.level == "maximum" else None

    def ordinates(self, periods: Floats) -> Floats:
        """Return the spectrum of eqs. 11.4-5 to 11.4-7, divided by R/Ie (section 12.9.1.2)."""
        shape = np.interp(periods, (0, 0.2 * self.ts), (0.4, 1.0)) * descending_branch(periods, self.ts, self.tl)
        return np.asarray(self.sds * shape * _LEVEL_FACTORS[self.level] * self.importance / (self.r or 1))
