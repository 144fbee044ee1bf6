"""A wall: a cantilever on its centre line, tied to every floor, that resists in its own plane."""

from collections.abc import Mapping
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
from quakesweep.structure.section import Section, require_section, section_error_context


class Wall(Schema):
    sections: OneOrEach[str]  # the depth is the wall's length
    loads: OneOrEach[PointLoad] = 0.0
    base_hinge: AnyHinge | None = None
    centre: PlanPoint | None = None
    direction: PlanAngle | None = None

    def floor_loads(self, storeys: int) -> list[float]:
        return expand_to_list(self.loads, storeys, "storey", "loads")

    def check(self, sections: Mapping[str, Section], storeys: int) -> None:
        self.floor_loads(storeys)
        for storey, name in enumerate(expand_to_list(self.sections, storeys, "storey", "sections")):
            require_section(sections, name, "sections", storey)

    def add_to_mesh(self, builder: MeshBuilder, name: str, sections: Mapping[str, Section]) -> None:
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
            builder.add_member(
                Member(ends, as_vector(-direction_vector(self.direction or 0.0)), section.axial_rigidity, (plane,))
            )

    def with_base_hinge(self, plane: BendingPlane, section: Section, height: float, compression: float) -> BendingPlane:
        if not self.base_hinge:
            return plane
        with FieldError.under("base_hinge"):
            base = section.hinge_law(self.base_hinge, plane.name, height, compression)
        at_base = section.axial_range(self.base_hinge.interaction, compression)
        return replace(
            plane,
            hinges=(base, plane.hinges[1]),
            rotation_capacities=(None, plane.rotation_capacities[1]),
            axial_range=at_base.intersect(plane.axial_range) if at_base else plane.axial_range,
        )
