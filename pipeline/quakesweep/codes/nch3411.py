"""NCh3411, Chile's code for buildings with passive dampers. Sections and tables are those of Rubio (2020)."""

from typing import ClassVar, Literal

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.codes.base import HazardLevel, SuiteRule
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, InputValues, descending_branch
from quakesweep.codes.nch433 import Soil, Zone
from quakesweep.codes.newmark_hall import TA, TE, Site

RULE = SuiteRule("NCh3411", "srss", 1.17, (0.2, 1.5), min_recordings=3)  # section 8.2

_ZONES: dict[int, InputValues] = {3: {"z": 1.25}}  # section 8.1
# Table 8.1.
_SOILS: dict[str, InputValues] = {"D": {"tb": "0.375 s", "sa": "1470 cm/s2", "sv": "159 cm/s", "sd": "40 cm"}}
_LEVEL_FACTORS = {"design": 1.0, "maximum": 1.2}  # section 8.1


class NCh3411(CodeSpectrum):
    """The spectrum of NCh3411."""

    max_period: ClassVar = TE

    kind: Literal["nch3411"]
    zone: Zone
    soil: Soil
    site: Site = FROM_TABLES
    level: HazardLevel = "design"

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        return {**_ZONES.get(keys["zone"], {}), **_SOILS.get(keys["soil"], {})}

    @property
    def title(self) -> str:
        return f"NCh3411 {self.level}, zone {self.zone}, soil {self.soil}"

    @property
    def rule(self) -> SuiteRule:
        return RULE

    def ordinates(self, periods: Floats) -> Floats:
        """Return the Newmark-Hall spectrum.

        The rising branch is taken as straight on logarithmic axes, so it lies above the straight line of NCh2745.
        """
        site = self.site
        # The position along the rising branch: 0 at TA, and 1 at Tb.
        fraction = np.log(np.clip(periods, TA, site.tb) / TA) / np.log(site.tb / TA)
        base = site.a * (site.sa / site.a) ** fraction * descending_branch(periods, *site.corner_periods)
        return np.asarray(base * site.z * _LEVEL_FACTORS[self.level])
