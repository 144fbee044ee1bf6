"""NCh433.Of72, to which Chile's buildings were designed until 1993. Equations are those of Marambio (2021)."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.codes.code_spectrum import FROM_TABLES, CodeSpectrum, Factor, Importance, InputValues
from quakesweep.io.schema import Schema, Time
from quakesweep.units import GRAVITY

_SOIL_PERIODS = {"rock": "0.2 s", "firm": "0.3 s", "soft": "0.9 s"}  # table 3.5


class Site(Schema):
    """The soil period T0."""

    t0: Time


class NCh433Of72(CodeSpectrum):
    """The design spectrum of NCh433.Of72."""

    kind: Literal["nch433_1972"]
    soil: Literal["rock", "firm", "soft"]
    site: Site = FROM_TABLES
    importance: Importance = 1.0  # K1
    k2: Factor = 1.0

    @classmethod
    def tabulated_site(cls, keys: InputValues) -> InputValues:
        return {"t0": _SOIL_PERIODS[keys["soil"]]}

    @property
    def title(self) -> str:
        return f"NCh433 of 1972, {self.soil} soil"

    @property
    def is_reduced(self) -> bool:
        """Always true: the coefficient 0.1 g gives design forces, and the code has no elastic spectrum."""
        return True

    def ordinates(self, periods: Floats) -> Floats:
        """Return the spectrum of eq. 3.1."""
        ratio = np.maximum(periods / self.site.t0, 1)
        return np.asarray(0.1 * GRAVITY * self.importance * self.k2 * 2 * ratio / (1 + ratio**2))

    def notes(self, main_period: float) -> Iterator[str]:
        yield from super().notes(main_period)
        yield "NCh433 of 1972 averages the modes' absolute sum and their SRSS, which gives more than is shown here."
