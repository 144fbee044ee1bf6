"""The building file, in which a `design` may give a section's, a wall's or an anchor's law and capacity."""

from collections.abc import Iterator

from quakesweep.sizing.sheet import Calculation
from quakesweep.structure.model import Structure


def designed_parts(structure: Structure) -> dict[str, Calculation]:
    """Each design once, under the name of the first part that has it."""
    first: dict[Calculation, str] = {}
    for name, design in _designs(structure):
        if isinstance(design, Calculation):
            first.setdefault(design, name)
    return {name: design for design, name in first.items()}


def _designs(structure: Structure) -> Iterator[tuple[str, object]]:
    for plane in structure.mesh.planes:
        yield plane.name, plane.design
    for spring in structure.mesh.springs:
        yield spring.name, spring.design
