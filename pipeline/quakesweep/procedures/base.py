"""What every procedure provides."""

from collections.abc import Generator
from typing import Protocol

# Whether a run reached each limit state; None for a run that failed, and so tells nothing.
Exceedances = tuple[bool, ...] | None

# Yields an intensity, and is sent what the run there reached. The same answers give the same course.
IntensitySequence = Generator[float, Exceedances, None]


class Procedure(Protocol):
    def intensity_sequence(self, limit_states: int) -> IntensitySequence: ...

    def expected_runs(self, limit_states: int) -> int: ...
