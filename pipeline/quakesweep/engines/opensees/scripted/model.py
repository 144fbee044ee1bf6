"""A script's model as the rest of quakesweep sees it: the motion of its floors, without members or devices."""

from collections.abc import Mapping
from dataclasses import dataclass

from quakesweep.engines.opensees.deck import RecorderOutput
from quakesweep.engines.opensees.process import Command
from quakesweep.engines.opensees.scripted.damping import ModalDampingSetup
from quakesweep.engines.opensees.scripted.snapshot import ScriptSnapshot
from quakesweep.structure.model import Structure

ScriptWarning = tuple[str, tuple[str, ...]]  # a message, and the keys of the building file that it is about


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ScriptModel(Structure):
    """A structure that a script builds. Its `masses` are zero, and only name the floors' DOFs that are recorded."""

    snapshot: ScriptSnapshot
    dofs: tuple[int, ...]  # the script's DOFs along x, and along y in 3D
    constraints: Command
    modal_damping: ModalDampingSetup | None  # with none, the script's own damping is left as it is
    outputs: Mapping[str, tuple[RecorderOutput, ...]]  # for each range of a `HistoryLayout` that is recorded
    support_masses: tuple[float, ...]  # kg on the supports, for each of `dofs`
    elements: int
    periods: tuple[float, ...] = ()  # under gravity
    warnings: tuple[ScriptWarning, ...] = ()

    @property
    def horizontals(self) -> tuple[int, ...]:
        return tuple(range(len(self.dofs)))

    @property
    def is_scripted(self) -> bool:
        return True

    def __repr__(self) -> str:
        """Return the text that is hashed into a store's `scripts`. It must therefore not change."""
        return f"ScriptModel({self.snapshot.fingerprint}, {self.directions})"
