"""An input deck: a list of OpenSees commands, in two dimensions or three. In two, OpenSees' y is our z."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.elements.axes import ROT_Y, UNIT_AXES, Vector, X, Z
from quakesweep.engines.opensees.process import Command
from quakesweep.laws.base import Law, OpenSeesMaterial


class OutputTerm(NamedTuple):
    """One number that a recorder writes, times a factor."""

    kind: str
    response: Command
    width: int  # of what the recorder writes for one tag
    tag: int
    component: int = 0
    factor: float = 1.0


class RecorderOutput(NamedTuple):
    """A row of a history: the sum of its sources and a constant."""

    terms: tuple[OutputTerm, ...]
    constant: float = 0.0


class Deck:
    def __init__(self, is_3d: bool, first_tag: int) -> None:
        self.is_3d = is_3d
        self.dofs = tuple(range(6)) if is_3d else (X, Z, ROT_Y)
        self.commands: list[Command] = [("model", "basic", "-ndm", 2 + is_3d, "-ndf", len(self.dofs))]
        self._tags = count(first_tag)
        self._materials: dict[OpenSeesMaterial, int] = {}

    def add(self, *command: object) -> None:
        self.commands.append(command)

    def tag(self) -> int:
        return next(self._tags)

    def dof(self, dof: int) -> int:
        return self.dofs.index(dof) + 1

    def coordinates(self, vector: Floats | Vector) -> list[float]:
        return [float(vector[axis]) for axis in self.dofs if axis <= Z]

    def dof_values(self, values: Sequence[float]) -> list[float]:
        """From all six. In the plane, OpenSees turns anticlockwise, which is about -y."""
        return [float(values[each] * (-1 if each == ROT_Y and not self.is_3d else 1)) for each in self.dofs]

    def node(self, tag: int, position: Vector, free: Sequence[int]) -> None:
        self.add("node", tag, *self.coordinates(position))
        if any(held := [int(dof not in free) for dof in self.dofs]):
            self.add("fix", tag, *held)

    def material(self, twin: OpenSeesMaterial) -> int:
        if twin not in self._materials:
            self._materials[twin] = self.tag()
            self.add("uniaxialMaterial", twin[0], self._materials[twin], *twin[1:])
        return self._materials[twin]

    def elastic(self, stiffness: float, viscosity: float = 0.0) -> int:
        return self.material(("Elastic", stiffness, viscosity))

    def law(self, law: Law) -> int:
        whole, limit = self.material(law.opensees_material()), law.fracture_deformation
        if not limit:
            return whole
        # Alone, a broken MinMax goes on reporting the deformation at which it broke.
        return self.material(("Parallel", self.material(("MinMax", whole, "-min", -limit, "-max", limit))))

    def link(self, start: int, end: int, material: int, dof: int) -> None:
        self.add("element", "zeroLength", self.tag(), start, end, "-mat", material, "-dir", self.dof(dof))

    def spring(self, start: int, end: int, material: int, direction: Vector) -> int:
        if self.is_3d:
            along, across = direction, np.cross(direction, UNIT_AXES[int(np.argmin(np.abs(direction)))]).tolist()
        else:
            along, across = (direction[X], direction[Z], 0.0), [-direction[Z], direction[X], 0.0]
        tag = self.tag()
        self.add("element", "zeroLength", tag, start, end, "-mat", material, "-dir", 1, "-orient", *along, *across)
        return tag
