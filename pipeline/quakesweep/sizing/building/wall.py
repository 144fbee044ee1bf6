"""A wall whose `design` may give it a rocking base."""

import math
from dataclasses import replace
from typing import Self

from pydantic import model_validator

from quakesweep.elements.beam_column import BendingPlane
from quakesweep.errors import FieldError
from quakesweep.sizing.rocking_wall import RockingWall
from quakesweep.sizing.sheet import MATCH_TOLERANCE
from quakesweep.structure.mesh_builder import MeshBuilder
from quakesweep.structure.section import Section, Sections
from quakesweep.structure.wall import Wall

_HINGE_LENGTH_RATIO = 0.02  # of the storey's height: so short that the base is nearly rigid until it opens


class DesignableWall(Wall):
    """A wall: a cantilever on its centre line, which moves with every floor and resists only in its own plane.

    Its public name is `Wall`.

    Attributes:
        sections: The name of one section, or of one for each storey. A section's `depth` is the wall's length, and its
            own `hinge` is placed at both ends of each storey. Required.
        loads: The gravity load at each floor (N): one value, or one for each floor. 0 by default.
        base_hinge: A hinge from `quakesweep.laws`, at the base only. None by default.
        centre: The position [x, y] of the centre line (m). Required with a plan, and not allowed without one.
        direction: The angle of the wall's plane, anticlockwise from x (rad). Required with a plan, and not allowed
            without one.
        design: A mapping that describes a rocking base, in place of `base_hinge`. None by default.

    Examples:
        >>> from quakesweep.buildings import Wall
        >>> Wall(sections="W400", loads="250 kN").floor_loads(storeys=2)
        [250000.0, 250000.0]
    """

    design: RockingWall | None = None

    @model_validator(mode="after")
    def _check_design_keys(self) -> Self:
        self.forbid_both("design", "base_hinge")
        return self

    def add_to_mesh(self, builder: MeshBuilder, name: str, sections: Sections) -> None:
        """Add the wall, after checking that the design's `cantilever_height` does not exceed the wall's height."""
        height = builder.levels[-1]
        # Too great a height would underestimate the demand on the wall's toe.
        if self.design and self.design.cantilever_height > (1 + MATCH_TOLERANCE) * height:
            message = f"the wall is only {height:.4g} m high. Give the height of the lateral loads' resultant"
            raise FieldError(message, "walls", name, "design", "cantilever_height")
        super().add_to_mesh(builder, name, sections)

    def with_base_hinge(self, plane: BendingPlane, section: Section, height: float, compression: float) -> BendingPlane:
        """Return the lowest storey's bending plane, with the rocking joint of the `design` as its base hinge.

        Raise FieldError if the design's dimensions, modulus or compression differ from those of the wall. With no
        `design`, the wall's `base_hinge` is used.
        """
        if not (design := self.design):
            return super().with_base_hinge(plane, section, height, compression)
        for key, actual, source, unit in (
            ("length", section.depth, "its lowest section's depth is", "m"),
            ("thickness", section.width or design.thickness, "its lowest section's width is", "m"),
            ("elastic_modulus", section.elastic_modulus, "its lowest section's is", "Pa"),
            ("compression", compression, "its 'loads' add up to", "N"),
        ):
            if not math.isclose(stated := getattr(design, key), actual, rel_tol=MATCH_TOLERANCE):
                message = f"it is {stated:.6g} {unit}, and in the wall {source} {actual:.6g} {unit}. Make them agree"
                raise FieldError(message, "design", key)
        with FieldError.under("design"):
            base = section.hinge_law(design.hinge(_HINGE_LENGTH_RATIO * height), plane.name, height, compression)
        capacities = design.ultimate().rotation, plane.rotation_capacities[1]
        return replace(plane, hinges=(base, plane.hinges[1]), rotation_capacities=capacities, design=design)
