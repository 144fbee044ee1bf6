"""The parts of a building in which a `design` may give the law and capacity: sections, walls and anchors."""

from quakesweep.elements.beam_column import BendingPlane
from quakesweep.elements.spring import Spring
from quakesweep.sizing.sheet import Calculation
from quakesweep.structure.model import Structure


def designed_parts(structure: Structure) -> dict[str, Calculation]:
    """Return each design in a structure once, under the name of the first part that has it."""
    first_names: dict[Calculation, str] = {}
    parts: list[BendingPlane | Spring] = [*structure.mesh.planes, *structure.mesh.springs]
    for part in parts:
        if isinstance(part.design, Calculation):
            first_names.setdefault(part.design, part.name)
    return {name: design for design, name in first_names.items()}
