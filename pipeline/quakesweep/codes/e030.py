"""E.030 of 2016 and 2018, Peru's code for buildings, with the maximum earthquake of E.031."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from quakesweep.arrays import Floats
from quakesweep.codes import code_spectrum
from quakesweep.codes.base import HazardLevel, SuiteRule
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, Factor, Importance, InputValues, Reduction
from quakesweep.errors import FieldError
from quakesweep.io.schema import Acceleration, Schema, Time

RULE = SuiteRule("E.030 of 2018, article 30", "srss", 1.0, (0.2, 1.5), min_recordings=3, isolated_rule="e031")
MAXIMUM_OVER_DESIGN = 1.5  # E.031, article 14.4

Zone = Literal[1, 2, 3, 4]
Soil = Literal["S0", "S1", "S2", "S3"]

_ZONES = {1: "0.10 g", 2: "0.25 g", 3: "0.35 g", 4: "0.45 g"}
_SOIL_FACTORS = {
    1: {"S0": 0.8, "S1": 1.0, "S2": 1.60, "S3": 2.0},
    2: {"S0": 0.8, "S1": 1.0, "S2": 1.20, "S3": 1.4},
    3: {"S0": 0.8, "S1": 1.0, "S2": 1.15, "S3": 1.2},
    4: {"S0": 0.8, "S1": 1.0, "S2": 1.05, "S3": 1.1},
}
_CORNER_PERIODS = {
    "S0": {"tp": "0.3 s", "tl": "3.0 s"},
    "S1": {"tp": "0.4 s", "tl": "2.5 s"},
    "S2": {"tp": "0.6 s", "tl": "2.0 s"},
    "S3": {"tp": "1.0 s", "tl": "1.6 s"},
}
_LEVEL_FACTORS = {"design": 1.0, "maximum": MAXIMUM_OVER_DESIGN}


def site_values(zone: Zone, soil: Soil) -> InputValues:
    """Return the tabulated Z, S, TP and TL, as a user would write them."""
    return {"z": _ZONES[zone], "s": _SOIL_FACTORS[zone][soil], **_CORNER_PERIODS[soil]}


class Site(Schema):
    """The zone factor Z, the soil factor S, and the corner periods TP and TL."""

    z: Acceleration
    s: Factor
    tp: Time
    tl: Time

    @model_validator(mode="after")
    def _check_corner_periods(self) -> Self:
        code_spectrum.require_increasing(TP=self.tp, TL=self.tl)
        return self


class E030(CodeSpectrum):
    """The spectrum of E.030."""

    kind: Literal["e030"]
    zone: Zone
    soil: Soil
    site: Site = FROM_TABLES
    level: HazardLevel = "design"
    importance: Importance = 1.0  # U
    r: Reduction | None = None

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        return site_values(keys["zone"], keys["soil"])

    @model_validator(mode="after")
    def _check_use_factor(self) -> Self:
        if self.level == "maximum" and self.importance != 1:
            raise FieldError("the maximum earthquake of E.031 has U = 1. Remove the key", "importance")
        return self

    @property
    def title(self) -> str:
        return f"E.030 {self.level}, zone {self.zone}, soil {self.soil}"

    @property
    def rule(self) -> SuiteRule | None:
        """The rule of article 30, which is only for the design earthquake. E.031 has the rule for the maximum one."""
        return RULE if self.level == "design" else None

    @property
    def mce_spectrum(self) -> Self:
        return self.model_copy(update={"level": "maximum", "importance": 1.0})

    def ordinates(self, periods: Floats) -> Floats:
        """Return Z U C S / R (article 29.2.1), in which C is 2.5 from 0 s to TP.

        Suites are scaled to this spectrum (30.1.3). The rising branch of 30.1.4 is only for simulating records.
        """
        site = self.site
        amplification = 2.5 * code_spectrum.descending_branch(periods, site.tp, site.tl)
        design = site.z * self.importance * amplification * site.s
        return np.asarray(design * _LEVEL_FACTORS[self.level] / (self.r or 1))
