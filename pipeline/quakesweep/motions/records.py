"""Records: the sets of components that are applied to a building together, in one direction or in several."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.motions import motion
from quakesweep.motions.motion import Direction, Motion, group_by_recording, horizontal_pair, horizontals


@dataclass(frozen=True, eq=False)
class Record:
    """The components of ground motion that one time-history analysis applies together."""

    name: str
    components: tuple[Motion, ...]  # one for each direction, the vertical last

    @property
    def horizontals(self) -> list[Motion]:
        return horizontals(self.components)

    @property
    def samples(self) -> Floats:
        """The accelerations in m/s2, with shape (components, samples)."""
        return motion.stack_samples(self.components)

    @property
    def step(self) -> float:
        return self.components[0].step

    @property
    def recording(self) -> str:
        return self.components[0].recording

    @property
    def readers(self) -> list[str]:
        """The name and version of each user-defined format that its components were read in."""
        return sorted({component.reader for component in self.components} - {""})

    @property
    def source(self) -> str:
        return ", ".join(dict.fromkeys(component.source for component in self.components))


def build_records(motions: Sequence[Motion], directions: Sequence[Direction], both_ways: bool) -> Iterator[Record]:
    """Yield the records for an analysis in the given directions.

    With one horizontal direction, each horizontal component is a record. With two, each recording is a record, and
    `both_ways` adds a second one with x and y swapped. With "z", each record also has its recording's vertical.
    """
    recordings = group_by_recording(motions)
    vertical = {name: _vertical_component(name, each) if "z" in directions else () for name, each in recordings.items()}
    if not {"x", "y"} <= set(directions):
        yield from (_build_record(each.name, each, *vertical[each.recording]) for each in horizontals(motions))
        return
    for name, components in recordings.items():
        first, second = horizontal_pair(components)
        yield _build_record(name, first, second, *vertical[name])
        if both_ways:
            yield _build_record(f"{name} swapped", second, first, *vertical[name])


def _vertical_component(recording: str, components: Sequence[Motion]) -> tuple[Motion]:
    """Return a recording's vertical component as a tuple of one. Raise FieldError unless it has exactly one."""
    verticals = [component for component in components if component.direction == "z"]
    if len(verticals) != 1:
        raise FieldError(
            f"recording '{recording}' has {len(verticals)} vertical components. "
            "Give it one: a file with 'direction: z' and the same 'recording'"
        )
    return (verticals[0],)


def _build_record(name: str, *components: Motion) -> Record:
    motion.require_same_step(components)
    return Record(name, components)
