"""The response history: the signals that an engine reports at each step."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from quakesweep.arrays import Floats
from quakesweep.structure.matrices import FORCES_PER_PLANE
from quakesweep.structure.model import Mesh, Structure

Detail = Literal["hinges", "members"]  # results that are recorded only on request, because they are large
Details = tuple[Detail, ...]


@dataclass(frozen=True)
class HistoryLayout:
    """The rows of a history. The motions are those of `Structure.masses`.

    Deformations and forces have a row for each direction of each spring, then one for each hinge if hinges are
    recorded.
    """

    ground: range  # accelerations, in `Structure.directions`
    displacement: range  # relative to the ground
    velocity: range
    acceleration: range
    deformation: range
    force: range
    member_forces: range
    reactions: range  # the support reactions of a scripted model, summed in each horizontal direction
    recorded_forces: tuple[int, ...]  # the rows of `Matrices.member_forces` that `member_forces` holds

    @property
    def rows(self) -> int:
        """The total number of rows."""
        return self.reactions.stop


@lru_cache(maxsize=8)
def history_layout(structure: Structure, details: Details = ()) -> HistoryLayout:
    """Return the rows of a structure's history, with the requested details."""
    mesh, masses = structure.mesh, len(structure.masses)
    parts = sum(len(spring.directions) for spring in mesh.springs) + len(mesh.hinges) * ("hinges" in details)
    recorded = tuple(_recorded_forces(mesh, every="members" in details))
    forces, reactions = len(recorded), len(structure.horizontals) * structure.is_scripted
    edges = accumulate((len(structure.directions), masses, masses, masses, parts, parts, forces, reactions), initial=0)
    ground, displacement, velocity, acceleration, *others = (range(*edge) for edge in pairwise(edges))
    deformation, force, members, supports = others
    return HistoryLayout(ground, displacement, velocity, acceleration, deformation, force, members, supports, recorded)


def _recorded_forces(mesh: Mesh, every: bool) -> Iterator[int]:
    """Yield the rows of `Matrices.member_forces` to record: all if `every`, or else those that a capacity needs."""
    planes = ((member, plane) for member in mesh.members for plane in member.planes)
    for index, (member, plane) in enumerate(planes):
        tension = FORCES_PER_PLANE * index
        if every or (plane.axial_range and mesh.carries_axial_force(member)):
            yield tension
        if every or plane.shear_capacity:
            yield from (tension + 1, tension + 2)  # the two end moments, which give the shear


class History(NamedTuple):
    """A chunk of a run, in the first `steps` columns of `signals`. The engine may overwrite it with the next chunk."""

    signals: Floats
    steps: int
    energy_error: float | None = None  # of the run so far

    def select(self, rows: range) -> Floats:
        """Return a view of these rows, over the steps of this chunk."""
        return self.signals[rows.start : rows.stop, : self.steps]
