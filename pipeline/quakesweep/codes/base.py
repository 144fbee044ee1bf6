"""The base class of spectra, and the form of a code's rule for suites of records."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.io.schema import ProperFraction, Schema

ComponentCombination = Literal["component", "geometric_mean", "srss", "rotd50", "rotd100"]
HazardLevel = Literal["design", "maximum"]

REFERENCE_DAMPING = 0.05
UNVERIFIED = "recalled, not checked"  # printed beside a provision for which no source was available


@dataclass(frozen=True)
class SuiteRule:
    """A code's rule for a suite of records.

    Over a band of periods, the mean of the records' spectra must nowhere fall below `factor` times the target.
    """

    source: str  # the code, its edition and its clause
    combination: ComponentCombination  # how horizontal components are combined; "component" takes each alone
    factor: float
    band: tuple[float, float] | None  # in multiples of the building's period
    min_recordings: int
    matched_factor: float | None = None  # in place of `factor`, for spectrally matched records
    factor_on_average: float | None = None  # what the same ratio must reach on average over the band
    checks_pga: bool = False  # the mean PGA must also reach the target's value at 0 s
    modal_mass: float | None = None  # the band must include the modes that together hold this share of the mass
    level: HazardLevel | None = None  # the earthquake that the target must be, if the rule is for only one
    isolated: bool = False  # whether the rule is for isolated buildings
    isolated_rule: str | None = None  # the name of the rule that replaces this one for an isolated building


class Spectrum(Schema):
    """The base class of response spectra."""

    damping: ProperFraction = REFERENCE_DAMPING

    @property
    @abstractmethod
    def label(self) -> str:
        """A short description of the spectrum, for figures and messages."""

    @abstractmethod
    def accelerations(self, periods: Floats) -> Floats:
        """Return the pseudo-accelerations, in m/s2, at periods in s."""

    @property
    def periods(self) -> Floats:
        """Enough periods to plot the spectrum, in s."""
        return np.append(0, np.geomspace(0.01, 6, 300))

    @property
    def rule(self) -> SuiteRule | None:
        """The rule of the spectrum's code for a suite of records, if it has one."""
        return None

    @property
    def is_reduced(self) -> bool:
        """Whether the spectrum is for design forces: divided by a response modification factor, such as R or q.

        Such a spectrum cannot be a target for records. A reduction for damping does not count.
        """
        return False

    @property
    def has_other_damping(self) -> bool:
        """Whether it is for a damping ratio other than 5 %."""
        return not math.isclose(self.damping, REFERENCE_DAMPING)

    @property
    def hazard_level(self) -> HazardLevel | None:
        """The earthquake level that the spectrum represents, design or maximum, or None if it is not known."""
        return getattr(self, "level", None)

    @property
    def mce_spectrum(self) -> Self | None:
        """The 5 % spectrum of the maximum considered earthquake (MCE) at the same site, or None if it is not known."""
        return self if self.hazard_level == "maximum" and not self.has_other_damping else None

    def notes(self, main_period: float) -> Iterator[str]:
        """Yield warnings for a response spectrum analysis, given the period of the mode with most mass."""
        yield from ()

    def load_files(self, folder: Path) -> Self:
        """Return the spectrum with the contents of any file that it names. Paths are relative to `folder`."""
        return self
