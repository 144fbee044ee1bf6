"""A shear building: one mass and one spring a storey."""

from collections.abc import Sequence
from typing import Literal

from quakesweep.elements.spring import Spring
from quakesweep.laws import AnyLaw
from quakesweep.structure.mesh_builder import MeshBuilder
from quakesweep.structure.storeys import Bracing, Storey, Superstructure


class StickStorey(Storey):
    law: AnyLaw


class Stick(Superstructure[StickStorey]):
    kind: Literal["stick"] = "stick"

    def add_to_mesh(self, builder: MeshBuilder, bracing: Sequence[Bracing]) -> None:
        for number, storey in enumerate(self.storeys, 1):
            builder.springs.append(Spring(f"storey {number}/columns", "columns", number - 1, number, storey.law))
        for each in bracing:
            name = builder.unique_name(f"storey {each.storey}/{each.device}")
            ends = each.storey - 1, each.storey
            builder.springs.append(Spring(name, each.subsystem, *ends, each.law, capacity=each.capacity))
