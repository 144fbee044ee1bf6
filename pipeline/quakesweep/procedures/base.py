"""The interface that every procedure implements."""

from collections.abc import Generator
from typing import Protocol

# Whether a run reached each limit state; None for a run that failed, which gives no information.
Exceedances = tuple[bool, ...] | None

# Yields an intensity, and is sent the exceedances of that run. The same exceedances always give the same sequence.
IntensitySequence = Generator[float, Exceedances, None]


class Procedure(Protocol):
    """A rule that chooses the intensities at which one variant is run under one record."""

    def intensity_sequence(self, limit_states: int) -> IntensitySequence:
        """Return a generator of the intensities to run, given the number of limit states."""

    def expected_runs(self, limit_states: int) -> int:
        """Estimate the number of runs for each record, given the number of limit states."""
