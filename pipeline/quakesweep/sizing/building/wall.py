"""A wall that rocks on the base that its design gives."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Self

from pydantic import model_validator

from quakesweep.elements.beam_column import BendingPlane
from quakesweep.errors import FieldError
from quakesweep.sizing.rocking_wall import RockingWall
from quakesweep.sizing.sheet import MATCH_TOLERANCE
from quakesweep.structure.mesh_builder import MeshBuilder
from quakesweep.structure.section import Section
from quakesweep.structure.wall import Wall

_HINGE_LENGTH_RATIO = 0.02  # of the storey: so short that the base is all but rigid until it opens


class DesignableWall(Wall):
    design: RockingWall | None = None

    @model_validator(mode="after")
    def _check_design_keys(self) -> Self:
        self.forbid_both("design", "base_hinge")
        return self

    def add_to_mesh(self, builder: MeshBuilder, name: str, sections: Mapping[str, Section]) -> None:
        height = builder.levels[-1]
        if self.design and self.design.cantilever_height > (1 + MATCH_TOLERANCE) * height:  # it would spare the toe
            message = f"the wall is only {height:.4g} m high. Give the height of the lateral loads' resultant"
            raise FieldError(message, "walls", name, "design", "cantilever_height")
        super().add_to_mesh(builder, name, sections)

    def with_base_hinge(self, plane: BendingPlane, section: Section, height: float, compression: float) -> BendingPlane:
        if not (design := self.design):
            return super().with_base_hinge(plane, section, height, compression)
        for key, actual, what, unit in (
            ("length", section.depth, "its lowest section's depth is", "m"),
            ("thickness", section.width or design.thickness, "its lowest section's width is", "m"),
            ("elastic_modulus", section.elastic_modulus, "its lowest section's is", "Pa"),
            ("compression", compression, "its 'loads' add up to", "N"),
        ):
            if not math.isclose(given := getattr(design, key), actual, rel_tol=MATCH_TOLERANCE):
                message = f"it is {given:.6g} {unit}, and in the wall {what} {actual:.6g} {unit}. Make them agree"
                raise FieldError(message, "design", key)
        with FieldError.under("design"):
            base = section.hinge_law(design.hinge(_HINGE_LENGTH_RATIO * height), plane.name, height, compression)
        capacities = design.ultimate().rotation, plane.rotation_capacities[1]
        return replace(plane, hinges=(base, plane.hinges[1]), rotation_capacities=capacities, design=design)
