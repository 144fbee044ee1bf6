"""A wall: a cantilever on its centre line, tied to every floor, that resists in its own plane."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from quakesweep.elements.axes import vector
from quakesweep.elements.beam_column import Bending, Member
from quakesweep.errors import FieldError
from quakesweep.io.schema import Schema
from quakesweep.laws import AnyHinge
from quakesweep.structure.mesh_builder import SUPPORTS, MeshBuilder
from quakesweep.structure.plan import Heading, PlanPoint, along
from quakesweep.structure.plane import OneOrEach, PointLoad, spread
from quakesweep.structure.section import Section, in_section, require_section


class Wall(Schema):
    sections: OneOrEach[str]  # the depth is the wall's length
    loads: OneOrEach[PointLoad] = 0.0
    base_hinge: AnyHinge | None = None
    centre: PlanPoint | None = None
    direction: Heading | None = None

    def floor_loads(self, storeys: int) -> list[float]:
        return spread(self.loads, storeys, "storey", "loads")

    def check(self, sections: Mapping[str, Section], storeys: int) -> None:
        self.floor_loads(storeys)
        for storey, name in enumerate(spread(self.sections, storeys, "storey", "sections")):
            require_section(sections, name, "sections", storey)

    def draw(self, builder: MeshBuilder, name: str, sections: Mapping[str, Section]) -> None:
        storeys, centre = builder.floors - 1, self.centre or (0.0, 0.0)
        with FieldError.under("walls", name, "centre"):
            nodes = [
                builder.joint(np.array([*centre, level]), floor, f"wall {name} on floor {floor}", f"wall {name}")
                for floor, level in enumerate(builder.levels)
            ]
            builder.hold(nodes[0], SUPPORTS["fixed"])
        loads, names = self.floor_loads(storeys), spread(self.sections, storeys, "storey", "sections")
        for storey, ends in enumerate(pairwise(nodes)):
            section, label = sections[names[storey]], f"wall {name}/storey {storey + 1}"
            height, compression = builder.geometry.axis(*ends)[0], sum(loads[storey:])
            with in_section(names[storey]):
                plane = section.bending(label, height, compression)
            if storey == 0:
                with FieldError.under("walls", name):
                    plane = self.on_base(plane, section, height, compression)
            builder.add_load(ends[1], loads[storey])
            builder.add_member(Member(ends, vector(-along(self.direction or 0.0)), section.axial_rigidity, (plane,)))

    def on_base(self, plane: Bending, section: Section, height: float, compression: float) -> Bending:
        if not self.base_hinge:
            return plane
        with FieldError.under("base_hinge"):
            base = section.hinge_law(self.base_hinge, plane.name, height, compression)
        at_base = section.axial_range(self.base_hinge.interaction, compression)
        return replace(
            plane,
            hinges=(base, plane.hinges[1]),
            rotation_capacities=(None, plane.rotation_capacities[1]),
            axial_range=at_base.within(plane.axial_range) if at_base else plane.axial_range,
        )
