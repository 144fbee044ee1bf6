"""Intensity measures (IMs), each proportional to a record's scale factor. Those that are accelerations are in g."""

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
from quakesweep.motions.spectra import COMBINATION_LABELS, combined_spectrum
from quakesweep.motions.target import ElasticSpectrum, Period, PeriodBand
from quakesweep.units import GRAVITY

_DEFAULT_PERIOD_COUNT = 20


class IntensityMeasure(Schema):
    """The base class of the intensity measures."""

    @property
    def units(self) -> str:
        return "g"

    @property
    @abstractmethod
    def label(self) -> str:
        """The name of the measure in tables and figures."""

    @abstractmethod
    def compute(self, *horizontals: Motion) -> float:
        """Return the measure, in `units`, of a record's horizontal components."""


class TimeDomainMeasure(IntensityMeasure):
    """PGA, PGV, PGD or CAV. For a pair of components it is their geometric mean."""

    kind: Literal["pga", "pgv", "pgd", "cav"]

    @property
    def units(self) -> str:
        return {"pga": "g", "pgd": "m"}.get(self.kind, "m/s")

    @property
    def label(self) -> str:
        return self.kind.upper()

    def compute(self, *horizontals: Motion) -> float:
        value = geometric_mean(map(getattr(measures, self.kind), horizontals))
        return value / GRAVITY if self.units == "g" else value


class SpectralMeasure(IntensityMeasure):
    """A measure based on the response spectrum. `combination` says how two horizontal components are combined."""

    combination: Literal["geometric_mean", "srss", "rotd50", "rotd100"] = "geometric_mean"

    @property
    def _symbol(self) -> str:
        """The symbol in the label: 'Sa', preceded by the combination unless that is the geometric mean."""
        return "Sa" if self.combination == "geometric_mean" else f"{COMBINATION_LABELS[self.combination]} Sa"

    def _mean_sa(self, horizontals: Sequence[Motion], periods: Floats, damping: float) -> float:
        """Return the geometric mean of the combined spectrum over the periods, in m/s2."""
        return geometric_mean(combined_spectrum(horizontals, periods, damping, self.combination))


class Sa(SpectralMeasure):
    """The pseudo-spectral acceleration at one period."""

    kind: Literal["sa"] = "sa"
    period: Period
    damping: ProperFraction = 0.05

    @property
    def label(self) -> str:
        return f"{self._symbol}({self.period:g} s, {100 * self.damping:g} %)"

    def compute(self, *horizontals: Motion) -> float:
        return self._mean_sa(horizontals, np.array([self.period]), self.damping) / GRAVITY


class PeriodBandMeasure(SpectralMeasure):
    """A spectral measure over a band of periods, which by default are logarithmically spaced.

    If a study gives no band, it gets one that covers its variants.
    """

    periods: PeriodBand | None = None

    @property
    def _band_label(self) -> str:
        assert self.periods
        return f"{self.periods[0]:g} to {self.periods[1]:g} s"

    @property
    def _sample_periods(self) -> Floats:
        assert self.periods
        return np.geomspace(*self.periods, _DEFAULT_PERIOD_COUNT)


class AverageSa(PeriodBandMeasure):
    """The geometric mean of Sa over a band of periods (Eads, Miranda and Lignos 2015)."""

    kind: Literal["average_sa"] = "average_sa"
    damping: ProperFraction = 0.05
    count: Annotated[StrictInt, Field(ge=2, le=200)] = _DEFAULT_PERIOD_COUNT
    spacing: Literal["logarithmic", "linear"] = "logarithmic"

    @property
    def label(self) -> str:
        is_usual = (self.count, self.spacing) == (_DEFAULT_PERIOD_COUNT, "logarithmic")
        sampling = "" if is_usual else f", {self.count} {self.spacing}"
        return f"average {self._symbol}({self._band_label}{sampling}, {100 * self.damping:g} %)"

    @property
    def _sample_periods(self) -> Floats:
        assert self.periods
        return (np.linspace if self.spacing == "linear" else np.geomspace)(*self.periods, self.count)

    def compute(self, *horizontals: Motion) -> float:
        return self._mean_sa(horizontals, self._sample_periods, self.damping) / GRAVITY


class SpectrumRatio(PeriodBandMeasure):
    """A record's average Sa divided by that of a spectrum. The suite's target gives the default spectrum and band."""

    kind: Literal["spectrum"]
    spectrum: ElasticSpectrum | None = None

    @property
    def units(self) -> str:
        return "1"

    @property
    def label(self) -> str:
        assert self.spectrum
        return f"average {self._symbol}({self._band_label}) over that of {self.spectrum.label}"

    def compute(self, *horizontals: Motion) -> float:
        assert self.spectrum
        target = geometric_mean(self.spectrum.accelerations(self._sample_periods))
        return self._mean_sa(horizontals, self._sample_periods, self.spectrum.damping) / target


class ScaleFactor(IntensityMeasure):
    """The factor by which the records are scaled, after the suite's steps have been applied."""

    kind: Literal["factor"] = "factor"

    @property
    def units(self) -> str:
        return "1"

    @property
    def label(self) -> str:
        return "multiples of the records"

    def compute(self, *horizontals: Motion) -> float:
        return 1.0


class TargetScaleFactor(ScaleFactor):
    """The scale factor that the measure `spectrum` stands for if the suite has been fitted to its target."""

    target: str

    @property
    def label(self) -> str:
        return f"multiples of the suite for {self.target}"


AnyIntensityMeasure = Annotated[
    TimeDomainMeasure | Sa | AverageSa | SpectrumRatio | ScaleFactor, Field(discriminator="kind")
]
