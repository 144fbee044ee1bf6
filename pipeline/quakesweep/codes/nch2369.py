"""NCh2369 of 2023 and 2025, Chile's code for industrial structures.

Equations and tables numbered II and IV are those of Rojo (2023), who applies the edition of 2023.
"""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from quakesweep.arrays import Floats
from quakesweep.codes import nch433
from quakesweep.codes.base import HazardLevel, SuiteRule
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, Factor, Importance, InputValues, Reduction
from quakesweep.codes.nch433 import GROUND_ACCELERATIONS, Soil, Zone, t_star_notes
from quakesweep.errors import FieldError
from quakesweep.io.schema import Time

RULE = SuiteRule("NCh2369:2023, special analyses", "srss", 1.17, (0.2, 1.5), min_recordings=3)

_SOILS: dict[int, dict[str, InputValues]] = {
    2023: {  # table 5, in which p is not that of NCh433. Soil E needs a site spectrum.
        "A": {"s": 0.90, "t0": "0.15 s", "p": 1.85},
        "B": {"s": 1.00, "t0": "0.30 s", "p": 1.60},
        "C": {"s": 1.05, "t0": "0.40 s", "p": 1.50},
        "D": {"s": 1.20, "t0": "0.75 s", "p": 1.00},
    },
    2025: {  # table 6
        "A": {"s": 0.90, "r": 4.5, "t0": "0.15 s", "p": 1.85, "q": 3.0, "t1": "0.15 s"},
        "B": {"s": 1.00, "r": 4.5, "t0": "0.30 s", "p": 1.60, "q": 3.0, "t1": "0.27 s"},
        "C": {"s": 1.05, "r": 4.5, "t0": "0.40 s", "p": 1.50, "q": 3.0, "t1": "0.35 s"},
        "D": {"s": 1.00, "r": 3.5, "t0": "0.60 s", "p": 1.00, "q": 2.5, "t1": "0.41 s"},
        "E": {"s": 1.00, "r": 3.0, "t0": "1.20 s", "p": 1.00, "q": 2.7, "t1": "0.79 s"},
    },
}
_REFERENCE_OVER_A0 = 1.4
_LEVEL_FACTORS = {"design": 1.0, "maximum": 1.4}  # for 2023: the ratio of the scale factors in table IV-2


class Site(nch433.Site):
    """The site parameters of NCh433, with the constants of alpha and the period T1 that the edition of 2025 adds."""

    r: Factor = 4.5
    q: Factor = 3.0
    t1: Time | None = None  # only for R* of 2025

    @property
    def alpha_constants(self) -> tuple[float, float]:
        return self.r, self.q


class NCh2369(CodeSpectrum):
    """The spectrum of NCh2369."""

    damping_range: ClassVar = (0.02, 0.05)

    kind: Literal["nch2369"]
    edition: Literal[2023, 2025] = 2023
    zone: Zone
    soil: Soil
    site: Site = FROM_TABLES
    level: HazardLevel = "design"
    importance: Importance = 1.0
    r: Reduction | None = None
    t_star: Time | None = None  # the period of the mode with most mass in the direction of analysis

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        soils = _SOILS[keys.get("edition", 2025)]  # an invalid edition has its own error, and 2025 has every soil
        return {"a0": GROUND_ACCELERATIONS[keys["zone"]], **soils.get(keys["soil"], {})}

    @model_validator(mode="after")
    def _check_edition(self) -> Self:
        """Reject keys that the chosen edition does not support. In 2025, any R other than 1 needs `t_star`."""
        if self.edition == 2023:
            if self.t_star or self.site.t1:
                keys = ("t_star",) if self.t_star else ("site", "t1")
                raise FieldError("only the edition of 2025 uses it. Add 'edition: 2025', or remove this key", *keys)
            return self
        if self.level == "maximum":
            message = "the maximum earthquake of NCh2369:2025 is not built in. Give its spectrum with 'kind: table'"
            raise FieldError(message, "level")
        if self.r != 1:
            self.require_together("r", "t_star")
        return self

    @property
    def title(self) -> str:
        edition = ":2025" if self.edition == 2025 else ""
        return f"NCh2369{edition} {self.level}, zone {self.zone}, soil {self.soil}"

    @property
    def rule(self) -> SuiteRule | None:
        """The suite rule of 2023. The edition of 2025 has None, because its own rule is not built in."""
        return RULE if self.edition == 2023 else None

    @property
    def mce_spectrum(self) -> Self | None:
        return super().mce_spectrum if self.edition == 2023 else None

    @property
    def reduction(self) -> float:
        """The divisor for design forces: R / 0.7 in 2023 (eq. II-2), and R* in 2025 (eq. 1b)."""
        if not self.r:
            return 1.0
        if self.edition == 2023:
            return self.r / 0.7
        if self.r == 1:
            return 1.0
        assert self.t_star
        assert self.site.t1
        return 1.5 + (self.r - 1.5) * min(self.t_star / (0.16 * self.r * self.site.t1), 1)

    @property
    def _factor(self) -> float:
        """The product of the importance and damping factors."""
        return float(self.importance * (0.05 / self.damping) ** 0.4)

    def ordinates(self, periods: Floats) -> Floats:
        """Return the spectrum of eqs. II-1 and II-2, or of eqs. 1a and 3 of 2025.

        Rojo prints eq. II-2 with a power of 0.4 that contradicts the base shears in the same work.
        """
        reference = _REFERENCE_OVER_A0 * self.site.elastic_spectrum(periods)
        return reference * _LEVEL_FACTORS[self.level] * self._factor / self.reduction

    def notes(self, main_period: float) -> Iterator[str]:
        """Also warn if `t_star` is not `main_period` (edition of 2025), or where the 2024 draft is stricter (2023)."""
        yield from super().notes(main_period)
        if self.edition == 2025:
            yield from t_star_notes(self.t_star, main_period)
            return
        if self.soil == "D" and self.r != 1:
            yield "On soil D, the 2024 draft of NCh2369 requires a site spectrum, except for R = 1 and light sheds."
        if self.r and main_period < self.site.t0:
            plateau = 2.75 * self.site.s * self.site.a0 * self._factor / (self.r + 1)
            if (ratio := plateau / self.ordinates(np.array([main_period]))[0]) > 1:
                yield (
                    "The 2024 draft of NCh2369 has a plateau at short periods, which is not applied. At the period "
                    f"of the mode with most mass, it is {ratio:.2f} times this spectrum."
                )
