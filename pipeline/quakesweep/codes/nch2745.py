"""NCh2745:2013, Chile's code for isolated buildings."""

from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from quakesweep.arrays import Floats
from quakesweep.codes import newmark_hall
from quakesweep.codes.base import HazardLevel, SuiteRule
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, Factor, InputValues, Reduction, descending_branch
from quakesweep.codes.isolation import IsolationProvisions
from quakesweep.codes.nch433 import Zone
from quakesweep.errors import FieldError

# None means that the rule has no built-in band of periods.
RULE = SuiteRule(
    "NCh2745:2013, 8.4 (check its factor in the standard)", "srss", 1.17, None, min_recordings=3, isolated=True
)

_ZONES: dict[int, InputValues] = {1: {"z": 0.75}, 2: {"z": 1.0}, 3: {"z": 1.25, "mm": 1.2}}
_SOILS: dict[str, InputValues] = {
    "I": {"a": "0.40 g", "tb": "0.11 s", "sa": "1085 cm/s2", "sv": "50 cm/s", "sd": "20 cm"},
    "II": {"a": "0.41 g", "tb": "0.20 s", "sa": "1100 cm/s2", "sv": "94 cm/s", "sd": "30 cm"},
    "III": {"a": "0.45 g", "tb": "0.375 s", "sa": "1212 cm/s2", "sv": "131 cm/s", "sd": "33 cm"},
}
_DAMPING_TABLE = {0.02: 0.65, 0.05: 1.0, 0.10: 1.37, 0.15: 1.67, 0.20: 1.94, 0.25: 2.17, 0.30: 2.38, 0.50: 3.02}

ISOLATION = IsolationProvisions(
    name="NCh2745",
    damping_table=_DAMPING_TABLE,
    damping_source="NCh2745",
    min_torsion=1.1,
    torsion_source="NCh2745 in Muñoz 2016, eq. 4.7",
    min_dynamic_source="NCh2745 in Muñoz 2016, 4.5.2",
    recentring_source="NCh2745 in Muñoz 2016, 6.4.2.2",
    activation_source="NCh2745 in Muñoz 2016, 5.2",
    reduces_static_total=True,
)


class Site(newmark_hall.Site):
    """The Newmark-Hall site parameters, and the factor MM."""

    mm: Factor | None = None  # the ratio of the maximum earthquake to the design earthquake


class NCh2745(CodeSpectrum):
    """The spectrum of NCh2745."""

    damping_range: ClassVar = (min(_DAMPING_TABLE), max(_DAMPING_TABLE))
    max_period: ClassVar = newmark_hall.TE

    kind: Literal["nch2745"]
    zone: Zone
    soil: Literal["I", "II", "III"]
    site: Site = FROM_TABLES
    level: HazardLevel = "design"
    r: Reduction | None = None

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        return {**_ZONES[keys["zone"]], **_SOILS[keys["soil"]]}

    @model_validator(mode="after")
    def _check_level(self) -> Self:
        if self.level == "maximum" and self.site.mm is None:
            message = "a checked MM is built in only for zone 3. Take it from the standard, and give 'mm' under 'site'"
            raise FieldError(message, "level")
        return self

    @property
    def title(self) -> str:
        return f"NCh2745 {self.level}, zone {self.zone}, soil {self.soil}"

    @property
    def rule(self) -> SuiteRule:
        return RULE

    @property
    def mce_spectrum(self) -> Self | None:
        return super().mce_spectrum if self.site.mm else None

    def ordinates(self, periods: Floats) -> Floats:
        """Return the spectrum of section 8.4, as in Muñoz (2016), section 4.3.1.

        Table 4.2 of Muñoz misprints the unit of alpha_A A as cm/s instead of cm/s2.
        """
        site = self.site
        rising = np.interp(periods, (newmark_hall.TA, site.tb), (site.a, site.sa))
        base = rising * descending_branch(periods, *site.corner_periods)
        level_factor = site.mm if site.mm and self.level == "maximum" else 1.0
        return np.asarray(base * site.z * level_factor / ISOLATION.damping_coefficient(self.damping) / (self.r or 1))
