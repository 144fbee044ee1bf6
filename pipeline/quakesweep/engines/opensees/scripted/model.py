"""A script's model as the rest of quakesweep sees it: floors that move, and nothing inside them."""

from collections.abc import Mapping
from dataclasses import dataclass

from quakesweep.engines.opensees.deck import Reading
from quakesweep.engines.opensees.process import Command
from quakesweep.engines.opensees.scripted.damping import ModalPlan
from quakesweep.engines.opensees.scripted.snapshot import Snapshot
from quakesweep.structure.model import Structure

Doubt = tuple[str, tuple[str, ...]]  # a message, and the keys of the building file that it is about


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScriptModel(Structure):
    """Its `masses` only name the floors' freedoms that are recorded, and have no size."""

    snapshot: Snapshot
    dofs: tuple[int, ...]  # the script's, along x and perhaps y
    constraints: Command
    modal_damping: ModalPlan | None  # with none, the script's own damping is left as it is
    readings: Mapping[str, tuple[Reading, ...]]  # for each range of a `Layout` that is recorded
    grounded_masses: tuple[float, ...]  # kg on the supports, along x and perhaps y
    elements: int
    periods: tuple[float, ...] = ()  # under gravity
    doubts: tuple[Doubt, ...] = ()

    @property
    def horizontals(self) -> tuple[int, ...]:
        return tuple(range(len(self.dofs)))

    @property
    def opaque(self) -> bool:
        return True

    def __repr__(self) -> str:
        """A store's `scripts` hash this, so it must not change."""
        return f"ScriptModel({self.snapshot.fingerprint}, {self.directions})"
