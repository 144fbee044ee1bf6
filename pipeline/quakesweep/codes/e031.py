"""E.031 of 2019, Peru's code for isolated buildings. It defines only the maximum earthquake."""

from typing import ClassVar, Literal, get_args

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.codes.base import UNVERIFIED, HazardLevel, SuiteRule
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, InputValues, descending_branch
from quakesweep.codes.e030 import MAXIMUM_OVER_DESIGN, Site, Soil, Zone, site_values
from quakesweep.codes.isolation import IsolationProvisions

RULE = SuiteRule(f"E.031 ({UNVERIFIED})", "srss", 1.0, (0.75, 1.25), min_recordings=7, level="maximum", isolated=True)

ISOLATION = IsolationProvisions(
    name="E.031",
    damping_table={0.02: 0.8, 0.05: 1.0, 0.10: 1.2, 0.20: 1.5, 0.30: 1.7, 0.40: 1.9},
    damping_source="E.031, table 5",
    min_torsion=1.15,
    torsion_source="E.031, eq. 8",
    min_dynamic_source=f"E.031 ({UNVERIFIED})",
    recentring_source=f"E.031, 9.4 ({UNVERIFIED})",
    activation_source="E.031, 21.3",
    maximum_only=True,
)

# Article 17 allows the static procedure only on these soils, by zone. It does not mention S0, which is taken as S1.
STATIC_PROCEDURE_SOILS = {1: get_args(Soil), 2: get_args(Soil), 3: ("S0", "S1", "S2"), 4: ("S0", "S1")}


class E031(CodeSpectrum):
    """The maximum-earthquake spectrum of E.031, on the sites of E.030."""

    damping_range: ClassVar = (0.02, 0.5)
    level: ClassVar[HazardLevel] = "maximum"

    kind: Literal["e031"]
    zone: Zone
    soil: Soil
    site: Site = FROM_TABLES

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        return site_values(keys["zone"], keys["soil"])

    @property
    def title(self) -> str:
        return f"E.031 maximum, zone {self.zone}, soil {self.soil}"

    @property
    def rule(self) -> SuiteRule:
        return RULE

    def ordinates(self, periods: Floats) -> Floats:
        """Return SaM = 1.5 Z C S (article 14.4) over BM. Below 0.2 TP, C = 1 + 7.5 T / TP."""
        site = self.site
        rising = np.interp(periods, (0, 0.2 * site.tp), (1.0, 2.5))
        amplification = rising * descending_branch(periods, site.tp, site.tl)
        elastic = MAXIMUM_OVER_DESIGN * site.z * amplification * site.s
        return np.asarray(elastic / ISOLATION.damping_coefficient(self.damping))
