"""NCh433.Of96 mod. 2009 with Decreto Supremo 61 (2011): Chile's code for buildings."""

import math
from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from quakesweep.arrays import Floats
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, Factor, Importance, InputValues, Reduction
from quakesweep.io.schema import Acceleration, Schema, Time

Zone = Literal[1, 2, 3]
Soil = Literal["A", "B", "C", "D", "E"]

GROUND_ACCELERATIONS = {1: "0.2 g", 2: "0.3 g", 3: "0.4 g"}  # table 6.2
_SOILS: dict[str, InputValues] = {  # table 6.3
    "A": {"s": 0.90, "t0": "0.15 s", "p": 2.0},
    "B": {"s": 1.00, "t0": "0.30 s", "p": 1.5},
    "C": {"s": 1.05, "t0": "0.40 s", "p": 1.6},
    "D": {"s": 1.20, "t0": "0.75 s", "p": 1.0},
    "E": {"s": 1.30, "t0": "1.20 s", "p": 1.0},
}
C_MAX = {2.0: 0.90, 3.0: 0.60, 4.0: 0.55, 5.5: 0.40, 6.0: 0.35, 7.0: 0.35}  # table 6.4: Cmax over S A0 / g, by R
_PERIOD_TOLERANCE = 0.05  # a relative error in t_star up to this gives a smaller relative error in R*


class Site(Schema):
    """The effective ground acceleration A0, and the soil parameters S, T0 and p."""

    a0: Acceleration
    s: Factor
    t0: Time
    p: Factor

    @property
    def alpha_constants(self) -> tuple[float, float]:
        """The factor in the numerator of alpha, and the exponent in its denominator."""
        return 4.5, 3.0

    def elastic_spectrum(self, periods: Floats) -> Floats:
        """Return S A0 alpha, in m/s2, with alpha from eq. 6-9.

        Marambio (2021, eq. 4.1) omits S, although the shears in that thesis include it.
        """
        ratio, (factor, exponent) = periods / self.t0, self.alpha_constants
        return np.asarray(self.s * self.a0 * (1 + factor * ratio**self.p) / (1 + ratio**exponent))


class NCh433(CodeSpectrum):
    """The spectrum of NCh433. It is reduced by R* if `r0` and `t_star` are given."""

    kind: Literal["nch433"]
    zone: Zone
    soil: Soil
    site: Site = FROM_TABLES
    importance: Importance = 1.0
    r0: Reduction | None = None
    t_star: Time | None = None  # the period of the mode with most mass in the direction of analysis

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        return {"a0": GROUND_ACCELERATIONS[keys["zone"]], **_SOILS[keys["soil"]]}

    @model_validator(mode="after")
    def _check_reduction_keys(self) -> Self:
        self.require_together("r0", "t_star")
        return self

    @property
    def title(self) -> str:
        return f"NCh433, zone {self.zone}, soil {self.soil}"

    @property
    def r_star(self) -> float:
        """The reduction factor R* of eq. 6-10, or 1 for the elastic spectrum."""
        return 1 + self.t_star / (0.1 * self.site.t0 + self.t_star / self.r0) if self.r0 and self.t_star else 1.0

    def ordinates(self, periods: Floats) -> Floats:
        """Return the spectrum of eq. 6-8."""
        return self.site.elastic_spectrum(periods) * self.importance / self.r_star

    def notes(self, main_period: float) -> Iterator[str]:
        yield from super().notes(main_period)
        yield from t_star_notes(self.t_star, main_period)


def t_star_notes(t_star: float | None, main_period: float) -> Iterator[str]:
    """Warn if R* was computed for a period other than that of the mode with most mass."""
    if t_star and not math.isclose(t_star, main_period, rel_tol=_PERIOD_TOLERANCE):
        yield (
            f"R* is wrong here: it is for a t_star of {t_star:g} s, and the mode with most mass has "
            f"{main_period:.3g} s. Add an analysis with that t_star."
        )
