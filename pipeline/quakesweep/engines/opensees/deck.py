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

    kind: str  # "Node" or "Element"
    response: Command
    width: int  # how many numbers the recorder writes for one tag
    tag: int
    component: int = 0
    factor: float = 1.0

    @classmethod
    def of_node(cls, tag: int, dof: int, response: str, factor: float = 1.0) -> "OutputTerm":
        """Return the term for a response such as "disp" at a node. `dof` counts from 1."""
        return cls("Node", ("-dof", dof, response), 1, tag, factor=factor)


class RecorderOutput(NamedTuple):
    """A row of a history: the sum of some terms and a constant."""

    terms: tuple[OutputTerm, ...]
    constant: float = 0.0


class Deck:
    """Collects the commands that build a model. New tags count up from `first_tag`."""

    def __init__(self, is_3d: bool, first_tag: int) -> None:
        self.is_3d = is_3d
        self.dofs = tuple(range(6)) if is_3d else (X, Z, ROT_Y)
        self.commands: list[Command] = [("model", "basic", "-ndm", 2 + is_3d, "-ndf", len(self.dofs))]
        self._tags = count(first_tag)
        self._materials: dict[OpenSeesMaterial, int] = {}

    def add(self, *command: object) -> None:
        self.commands.append(command)

    def tag(self) -> int:
        """Return a tag that has not been used."""
        return next(self._tags)

    def dof(self, dof: int) -> int:
        """Return OpenSees' number, counted from 1, for one of our six DOFs."""
        return self.dofs.index(dof) + 1

    def coordinates(self, vector: Floats | Vector) -> list[float]:
        """Return the components of a vector along the model's two or three axes."""
        return [float(vector[axis]) for axis in self.dofs if axis <= Z]

    def dof_values(self, values: Sequence[float]) -> list[float]:
        """Return the values on the model's DOFs, given those on all six.

        In two dimensions, OpenSees takes anticlockwise rotations as positive, which is about our -y.
        """
        return [float(values[dof] * (-1 if dof == ROT_Y and not self.is_3d else 1)) for dof in self.dofs]

    def node(self, tag: int, position: Vector, free: Sequence[int]) -> None:
        """Add a node, restrained in every DOF that is not `free`."""
        self.add("node", tag, *self.coordinates(position))
        if any(restrained := [int(dof not in free) for dof in self.dofs]):
            self.add("fix", tag, *restrained)

    def material(self, material: OpenSeesMaterial) -> int:
        """Return the tag of a uniaxial material, adding it on first use."""
        if material not in self._materials:
            self._materials[material] = self.tag()
            self.add("uniaxialMaterial", material[0], self._materials[material], *material[1:])
        return self._materials[material]

    def elastic(self, stiffness: float, viscosity: float = 0.0) -> int:
        """Return the tag of a linear material, with an optional dashpot in parallel."""
        return self.material(("Elastic", stiffness, viscosity))

    def law(self, law: Law) -> int:
        """Return the tag of the material that is equivalent to a law, including its fracture."""
        intact, limit = self.material(law.opensees_material()), law.fracture_deformation
        if not limit:
            return intact
        # Alone, a broken MinMax goes on reporting the deformation at which it broke.
        return self.material(("Parallel", self.material(("MinMax", intact, "-min", -limit, "-max", limit))))

    def link(self, start: int, end: int, material: int, dof: int) -> None:
        """Add a `zeroLength` element on one global DOF.

        `start` and `end` are the tags of its nodes, and `material` is a tag too. `dof` is one of our six DOFs.
        """
        self.add("element", "zeroLength", self.tag(), start, end, "-mat", material, "-dir", self.dof(dof))

    def spring(self, start: int, end: int, material: int, direction: Vector) -> int:
        """Add a `zeroLength` element along a unit vector, and return its tag.

        `start` and `end` are the tags of its nodes, and `material` is a tag too.
        """
        if self.is_3d:
            along, across = direction, np.cross(direction, UNIT_AXES[int(np.argmin(np.abs(direction)))]).tolist()
        else:
            along, across = (direction[X], direction[Z], 0.0), [-direction[Z], direction[X], 0.0]
        tag = self.tag()
        self.add("element", "zeroLength", tag, start, end, "-mat", material, "-dir", 1, "-orient", *along, *across)
        return tag
