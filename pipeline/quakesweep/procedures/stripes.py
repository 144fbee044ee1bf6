"""Multiple-stripe analysis."""

from dataclasses import dataclass

from quakesweep.procedures.base import IntensitySequence


@dataclass(frozen=True)
class Stripes:
    """A procedure that runs every record at the same intensity levels."""

    levels: tuple[float, ...]

    def intensity_sequence(self, limit_states: int) -> IntensitySequence:
        for level in self.levels:  # noqa: UP028 - `yield from` would send the exceedances to a tuple, which fails
            yield level

    def expected_runs(self, limit_states: int) -> int:
        return len(self.levels)
