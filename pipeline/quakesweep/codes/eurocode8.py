"""The spectra and the suite rule of Eurocode 8 (EN 1998-1:2004), with its recommended values."""

import math
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from quakesweep.arrays import Floats
from quakesweep.codes import code_spectrum
from quakesweep.codes.base import SuiteRule
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, Factor, Importance, InputValues, Reduction
from quakesweep.errors import FieldError
from quakesweep.io.schema import Acceleration, Schema, Time
from quakesweep.units import GRAVITY

RULE = SuiteRule("EN 1998-1:2004, 3.2.3.1", "component", 0.9, (0.2, 2.0), min_recordings=3, checks_pga=True)

_SOILS = {  # (S, TB, TC) by soil and type of spectrum, from tables 3.2 and 3.3
    "A": {1: (1.0, 0.15, 0.4), 2: (1.0, 0.05, 0.25)},
    "B": {1: (1.2, 0.15, 0.5), 2: (1.35, 0.05, 0.25)},
    "C": {1: (1.15, 0.2, 0.6), 2: (1.5, 0.1, 0.25)},
    "D": {1: (1.35, 0.2, 0.8), 2: (1.8, 0.1, 0.3)},
    "E": {1: (1.4, 0.15, 0.5), 2: (1.6, 0.05, 0.25)},
}
_TD = {1: "2.0 s", 2: "1.2 s"}
_LOWER_BOUND = 0.2  # beta, the lower bound factor of the design spectrum


class Site(Schema):
    """The soil factor S, and the corner periods TB, TC and TD."""

    s: Factor
    tb: Time
    tc: Time
    td: Time

    @model_validator(mode="after")
    def _check_corner_periods(self) -> Self:
        code_spectrum.require_increasing(TB=self.tb, TC=self.tc, TD=self.td)
        return self


class Eurocode8(CodeSpectrum):
    """The type 1 or type 2 spectrum of Eurocode 8."""

    damping_range: ClassVar = (0.0, 1.0)
    max_period: ClassVar = 4.0

    kind: Literal["eurocode8"]
    type: Literal[1, 2]
    agr: Acceleration  # the reference peak acceleration, on ground of type A
    soil: Literal["A", "B", "C", "D", "E"]
    site: Site = FROM_TABLES
    importance: Importance = 1.0
    q: Reduction | None = None

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        s, tb, tc = _SOILS[keys["soil"]][keys["type"]]
        return {"s": s, "tb": f"{tb} s", "tc": f"{tc} s", "td": _TD[keys["type"]]}

    @model_validator(mode="after")
    def _check_q_and_damping(self) -> Self:
        if self.q and self.has_other_damping:
            raise FieldError("q already allows for the damping. Remove one of the two", "damping")
        return self

    @property
    def title(self) -> str:
        return f"Eurocode 8 type {self.type}, agR {self.agr / GRAVITY:.3g} g, soil {self.soil}"

    @property
    def rule(self) -> SuiteRule:
        return RULE

    def ordinates(self, periods: Floats) -> Floats:
        """Return the elastic spectrum of 3.2.2.2, or the design spectrum of 3.2.2.5 if `q` is given."""
        site, ag = self.site, self.importance * self.agr
        eta = max(math.sqrt(0.10 / (0.05 + self.damping)), 0.55)  # the damping correction factor
        ramp_ends = (2 / 3, 2.5 / self.q) if self.q else (1.0, 2.5 * eta)  # the amplification at 0 s and at TB
        descending = code_spectrum.descending_branch(periods, site.tc, site.td)
        shape = site.s * np.interp(periods, (0, site.tb), ramp_ends) * descending
        lower_bound = np.where(periods >= site.tc, _LOWER_BOUND, 0.0) if self.q else 0.0
        return np.asarray(ag * np.maximum(shape, lower_bound))
