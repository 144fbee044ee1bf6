"""Intensity measures, each in proportion to a record's scale. Those like an acceleration are in g."""

from abc import abstractmethod
from collections.abc import Sequence
from statistics import geometric_mean
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, StrictInt

from quakesweep.arrays import Floats
from quakesweep.io.schema import ProperFraction, Schema
from quakesweep.motions import measures
from quakesweep.motions.motion import Motion
from quakesweep.motions.spectra import NAMES, combined
from quakesweep.motions.target import Band, ElasticSpectrum, Period
from quakesweep.units import GRAVITY

_PERIODS_IN_A_BAND = 20


class Measure(Schema):
    @property
    def units(self) -> str:
        return "g"

    @property
    @abstractmethod
    def label(self) -> str: ...

    @abstractmethod
    def of(self, *horizontals: Motion) -> float: ...


class InTime(Measure):
    """For a pair, the geometric mean."""

    kind: Literal["pga", "pgv", "pgd", "cav"]

    @property
    def units(self) -> str:
        return {"pga": "g", "pgd": "m"}.get(self.kind, "m/s")

    @property
    def label(self) -> str:
        return self.kind.upper()

    def of(self, *horizontals: Motion) -> float:
        size = geometric_mean(map(getattr(measures, self.kind), horizontals))
        return size / GRAVITY if self.units == "g" else size


class Spectral(Measure):
    combination: Literal["geometric_mean", "srss", "rotd50", "rotd100"] = "geometric_mean"

    @property
    def _symbol(self) -> str:
        return "Sa" if self.combination == "geometric_mean" else f"{NAMES[self.combination]} Sa"

    def _mean(self, horizontals: Sequence[Motion], periods: Floats, damping: float) -> float:
        return geometric_mean(combined(horizontals, periods, damping, self.combination))


class Sa(Spectral):
    kind: Literal["sa"] = "sa"
    period: Period
    damping: ProperFraction = 0.05

    @property
    def label(self) -> str:
        return f"{self._symbol}({self.period:g} s, {100 * self.damping:g} %)"

    def of(self, *horizontals: Motion) -> float:
        return self._mean(horizontals, np.array([self.period]), self.damping) / GRAVITY


class OverABand(Spectral):
    """At periods even in their logarithm. A study that gives no band gets one that covers its variants."""

    periods: Band | None = None

    @property
    def _band(self) -> str:
        assert self.periods
        return f"{self.periods[0]:g} to {self.periods[1]:g} s"

    @property
    def _spread(self) -> Floats:
        assert self.periods
        return np.geomspace(*self.periods, _PERIODS_IN_A_BAND)


class AverageSa(OverABand):
    """The geometric mean of Sa (Eads, Miranda and Lignos 2015)."""

    kind: Literal["average_sa"] = "average_sa"
    damping: ProperFraction = 0.05
    count: Annotated[StrictInt, Field(ge=2, le=200)] = _PERIODS_IN_A_BAND
    spacing: Literal["logarithmic", "linear"] = "logarithmic"

    @property
    def label(self) -> str:
        is_usual = (self.count, self.spacing) == (_PERIODS_IN_A_BAND, "logarithmic")
        sampling = "" if is_usual else f", {self.count} {self.spacing}"
        return f"average {self._symbol}({self._band}{sampling}, {100 * self.damping:g} %)"

    @property
    def _spread(self) -> Floats:
        assert self.periods
        return (np.linspace if self.spacing == "linear" else np.geomspace)(*self.periods, self.count)

    def of(self, *horizontals: Motion) -> float:
        return self._mean(horizontals, self._spread, self.damping) / GRAVITY


class ShareOfSpectrum(OverABand):
    """Average Sa, over that of a spectrum. By default the spectrum and the band are those of the suite's target."""

    kind: Literal["spectrum"]
    spectrum: ElasticSpectrum | None = None

    @property
    def units(self) -> str:
        return "1"

    @property
    def label(self) -> str:
        assert self.spectrum
        return f"average {self._symbol}({self._band}) over that of {self.spectrum.label}"

    def of(self, *horizontals: Motion) -> float:
        assert self.spectrum
        target = geometric_mean(self.spectrum.accelerations(self._spread))
        return self._mean(horizontals, self._spread, self.spectrum.damping) / target


class Factor(Measure):
    """A multiple of the suite as its steps left it."""

    kind: Literal["factor"] = "factor"

    @property
    def units(self) -> str:
        return "1"

    @property
    def label(self) -> str:
        return "multiples of the records"

    def of(self, *horizontals: Motion) -> float:
        return 1.0


class FactorOnTarget(Factor):
    """What `spectrum` means for a suite that has been brought to its target."""

    target: str

    @property
    def label(self) -> str:
        return f"multiples of the suite for {self.target}"


AnyMeasure = Annotated[InTime | Sa | AverageSa | ShareOfSpectrum | Factor, Field(discriminator="kind")]
