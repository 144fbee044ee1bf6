"""What every code gives: a spectrum, and perhaps a rule for suites of records."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.io.schema import ProperFraction, Schema

Combination = Literal["component", "geometric_mean", "srss", "rotd50", "rotd100"]
Level = Literal["design", "maximum"]

REFERENCE_DAMPING = 0.05
RECALLED = "recalled, not checked"  # printed beside a provision for which no source was available


@dataclass(frozen=True)
class SuiteRule:
    """Over a band of periods, the mean of the records' spectra must nowhere fall below `factor` times the target."""

    source: str  # the code, its edition and its clause
    combination: Combination  # of a recording's horizontal components; "component" takes each alone
    factor: float
    band: tuple[float, float] | None  # in multiples of the building's period
    min_recordings: int
    matched_factor: float | None = None  # in place of `factor`, for spectrally matched records
    factor_on_average: float | None = None  # what the same ratio must reach on average over the band
    covers_ground_acceleration: bool = False  # the mean PGA must also reach the target's value at 0 s
    modal_mass: float | None = None  # the band must include the modes that together hold this share of the mass
    level: Level | None = None  # the earthquake that the target must be, if the rule is for only one
    isolated: bool = False  # whether the rule is for isolated buildings
    when_isolated: str | None = None  # the name of the rule that replaces this one for an isolated building


class Spectrum(Schema):
    damping: ProperFraction = REFERENCE_DAMPING

    @property
    @abstractmethod
    def label(self) -> str: ...

    @abstractmethod
    def accelerations(self, periods: Floats) -> Floats:
        """Pseudo-accelerations, in m/s2."""

    @property
    def periods(self) -> Floats:
        """Enough of them to draw it."""
        return np.append(0, np.geomspace(0.01, 6, 300))

    @property
    def rule(self) -> SuiteRule | None:
        """The code's own."""
        return None

    @property
    def reduced(self) -> bool:
        """Whether it is for design forces, and so no target for records."""
        return False

    @property
    def damped(self) -> bool:
        """Whether it is for a damping ratio other than 5 %."""
        return not math.isclose(self.damping, REFERENCE_DAMPING)

    @property
    def earthquake(self) -> Level | None:
        """The earthquake that it represents, if that is known."""
        return getattr(self, "level", None)

    @property
    def maximum(self) -> Self | None:
        """The 5 % spectrum of the maximum earthquake at the same site, if that is known."""
        return self if self.earthquake == "maximum" and not self.damped else None

    def notes(self, main_period: float) -> Iterator[str]:
        """Where a modal analysis with it could mislead, given the period of the mode with most mass."""
        yield from ()

    def loaded(self, folder: Path) -> Self:
        return self
