"""Every record at the same given levels."""

from dataclasses import dataclass

from quakesweep.procedures.base import IntensitySequence


@dataclass(frozen=True)
class Stripes:
    levels: tuple[float, ...]

    def intensity_sequence(self, limit_states: int) -> IntensitySequence:
        for level in self.levels:  # noqa: UP028 - a tuple cannot be sent the answers
            yield level

    def expected_runs(self, limit_states: int) -> int:
        return len(self.levels)
