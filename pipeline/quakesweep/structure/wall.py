"""A wall, modelled as a cantilever on its centre line that moves with every floor and resists in its own plane."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from quakesweep.elements.axes import as_vector
from quakesweep.elements.beam_column import BendingPlane, Member
from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.laws import AnyHinge
from quakesweep.structure.mesh_builder import SUPPORT_DOFS, MeshBuilder
from quakesweep.structure.plan import PlanAngle, PlanPoint, direction_vector
from quakesweep.structure.plane_frame import OneOrEach, PointLoad, expand_to_list
from quakesweep.structure.section import Section, Sections, require_section, section_error_context


class Wall(Schema):
    """A wall without a `design` key. `sizing.building.wall.DesignableWall` documents its keys."""

    sections: OneOrEach[str]  # the depth is the wall's length
    loads: OneOrEach[PointLoad] = 0.0
    base_hinge: AnyHinge | None = None
    centre: PlanPoint | None = None
    direction: PlanAngle | None = None

    def floor_loads(self, storeys: int) -> list[float]:
        """Return the gravity load (N) on the wall at each floor, from floor 1 up."""
        return expand_to_list(self.loads, storeys, "storey", "loads")

    def check(self, sections: Sections, storeys: int) -> None:
        """Raise FieldError if a list has the wrong length, or a section does not exist."""
        self.floor_loads(storeys)
        for storey, name in enumerate(expand_to_list(self.sections, storeys, "storey", "sections")):
            require_section(sections, name, "sections", storey)

    def add_to_mesh(self, builder: MeshBuilder, name: str, sections: Sections) -> None:
        """Add the wall as one member in each storey, on a fixed support."""
        storeys, centre = builder.floors - 1, self.centre or (0.0, 0.0)
        with FieldError.under("walls", name, "centre"):
            nodes = [
                builder.joint(np.array([*centre, level]), floor, f"wall {name} on floor {floor}", f"wall {name}")
                for floor, level in enumerate(builder.levels)
            ]
            builder.restrain(nodes[0], SUPPORT_DOFS["fixed"])
        loads, names = self.floor_loads(storeys), expand_to_list(self.sections, storeys, "storey", "sections")
        for storey, ends in enumerate(pairwise(nodes)):
            section, label = sections[names[storey]], f"wall {name}/storey {storey + 1}"
            height, compression = builder.geometry.axis(*ends)[0], sum(loads[storey:])
            with section_error_context(names[storey]):
                plane = section.bending(label, height, compression)
            if storey == 0:
                with FieldError.under("walls", name):
                    plane = self.with_base_hinge(plane, section, height, compression)
            builder.add_load(ends[1], loads[storey])
            top = as_vector(-direction_vector(self.direction or 0.0))
            builder.add_member(Member(ends, top, section.axial_rigidity, (plane,)))

    def with_base_hinge(self, plane: BendingPlane, section: Section, height: float, compression: float) -> BendingPlane:
        """Return the bending plane of the lowest storey, with the wall's base hinge (if any) at its bottom end."""
        if not self.base_hinge:
            return plane
        with FieldError.under("base_hinge"):
            base = section.hinge_law(self.base_hinge, plane.name, height, compression)
        at_base = section.axial_range(self.base_hinge.interaction, compression)
        limits = at_base.intersect(plane.axial_range) if at_base else plane.axial_range
        capacities = None, plane.rotation_capacities[1]
        return replace(plane, hinges=(base, plane.hinges[1]), rotation_capacities=capacities, axial_range=limits)
