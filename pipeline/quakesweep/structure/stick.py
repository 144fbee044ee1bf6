"""A shear building, with one mass and one spring for each storey."""

from collections.abc import Sequence
from typing import Literal

from quakesweep.elements.axes import UNIT_AXES, X
from quakesweep.elements.spring import Spring
from quakesweep.laws import AnyLaw
from quakesweep.structure.mesh_builder import MeshBuilder
from quakesweep.structure.storeys import Bracing, Storey, Superstructure


class StickStorey(Storey):
    """One storey of a `Stick`, with the mass of the floor above it.

    Attributes:
        height: The height of the storey (m). Required.
        mass: The mass of the floor above (kg). Required.
        law: The storey's shear (N) against its interstorey displacement (m), from `quakesweep.laws`. Required.

    Examples:
        >>> from quakesweep import buildings, laws
        >>> law = laws.Bilinear(stiffness="90 kN/mm", strength="900 kN")
        >>> buildings.StickStorey(height="3 m", mass="150 t", law=law).law.strength
        900000.0
    """

    law: AnyLaw


class Stick(Superstructure[StickStorey]):
    """A planar shear building, with one mass and one nonlinear spring for each storey.

    Attributes:
        kind: Always "stick", which is the default.
        storeys: A `StickStorey` for each storey, from the ground up. Required.
        damping: A `ModalDamping` or a `RayleighDamping`. Required.
        p_delta: Whether gravity lowers the lateral stiffness. True by default.

    Examples:
        >>> from quakesweep import buildings, laws
        >>> storey = buildings.StickStorey(height="3 m", mass="150 t", law=laws.Elastic(stiffness="90 kN/mm"))
        >>> stick = buildings.Stick(storeys=[storey] * 2, damping=buildings.ModalDamping(ratio=0.05))
        >>> stick.levels, stick.mass
        ([0.0, 3.0, 6.0], 300000.0)
    """

    kind: Literal["stick"] = "stick"

    def add_to_mesh(self, builder: MeshBuilder, bracing: Sequence[Bracing]) -> None:
        """Add a spring for each storey and for each device, between the master nodes of the floors."""
        for number, storey in enumerate(self.storeys, 1):
            builder.springs.append(Spring(f"storey {number}/columns", "columns", number - 1, number, storey.law))
        for brace in bracing:
            name = builder.unique_name(f"storey {brace.storey}/{brace.device}")
            builder.springs.append(brace.spring(name, (brace.storey - 1, brace.storey), UNIT_AXES[X]))
