"""The cross-section of a beam or column."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Annotated, Self

from pydantic import Field, model_validator

from quakesweep.elements.axial_range import AxialRange
from quakesweep.elements.beam_column import BendingPlane
from quakesweep.errors import FieldError
from quakesweep.io.document import suggest
from quakesweep.io.schema import Area, Force, GivenKeysSchema, Inertia, Length, Number, Stress
from quakesweep.laws import AnyHinge
from quakesweep.laws.base import Hinge, InteractionPoint, SpringLaw

_RECTANGLE_SHEAR_FACTOR = 1.2
# Hinges any longer would hold more flexibility than the whole member has, in double curvature.
MAX_HINGE_LENGTH_RATIO = 1 / 6


class Section(GivenKeysSchema):
    """A rectangle, whose properties can each be overridden. With no width, give all three."""

    depth: Length
    width: Length | None = None
    area: Area | None = None
    inertia: Inertia | None = None
    shear_area: Area | None = None
    torsion_constant: Inertia | None = None
    elastic_modulus: Stress
    poisson_ratio: Annotated[Number, Field(ge=0, le=0.5)] = 0.2
    shear_modulus: Stress | None = None
    shear_capacity: Force | None = None
    tension_capacity: Force | None = None
    compression_capacity: Force | None = None
    hinge: AnyHinge | None = None

    @model_validator(mode="after")
    def _check_section_properties(self) -> Self:
        if not self.width and not (self.area and self.inertia and self.shear_area):
            raise FieldError("its shape is not known. Add 'width', or all of 'area', 'inertia' and 'shear_area'")
        if self.shear_modulus and "poisson_ratio" in self.model_fields_set:
            raise FieldError("it cannot be given together with 'poisson_ratio'. Keep one of the two", "shear_modulus")
        if (self.shear_modulus or 0.0) > self.elastic_modulus / 2:
            raise FieldError("it is more than half the elastic modulus. Check both", "shear_modulus")
        return self

    @property
    def axial_rigidity(self) -> float:
        return self.elastic_modulus * self._area

    @property
    def flexural_rigidity(self) -> float:
        return self.elastic_modulus * (self.inertia or self._rectangle_area * self.depth**2 / 12)

    @property
    def shear_rigidity(self) -> float:
        return self._shear_modulus * (self.shear_area or self._area / _RECTANGLE_SHEAR_FACTOR)

    @property
    def torsional_rigidity(self) -> float:
        """A solid rectangle's is that of Roark's Formulas for Stress and Strain, table 10.1. Zero if unknown."""
        short, long = sorted((self.width or 0.0, self.depth))
        solid = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
        return self._shear_modulus * (self.torsion_constant or (0.0 if self.area else solid))

    @property
    def rotated(self) -> "Section | None":
        """The section about its other axis, where that follows from this one: a plain, elastic rectangle."""
        if not self.width or self.inertia or self.shear_area or self.hinge or self.shear_capacity:
            return None
        return self.model_copy(update={"width": self.depth, "depth": self.width})

    @property
    def needs_axial_load(self) -> bool:
        return bool(self.hinge and self.hinge.interaction)

    def bending(self, name: str, clear_length: float, compression: float) -> BendingPlane:
        """A member of this section, with a hinge at each end if it has one."""
        with FieldError.under("hinge"):
            law = self.hinge_law(self.hinge, name, clear_length, compression) if self.hinge else None
        return BendingPlane(
            name,
            self.flexural_rigidity,
            self.shear_rigidity,
            (law, law),
            shear_capacity=self.shear_capacity,
            axial_range=self.axial_range(self.hinge.interaction if self.hinge else None, compression),
        )

    def axial_range(self, diagram: Sequence[InteractionPoint] | None, compression: float) -> AxialRange | None:
        return AxialRange.from_diagram(diagram, compression, self.tension_capacity, self.compression_capacity)

    def hinge_law(self, hinge: Hinge, member: str, clear_length: float, compression: float) -> SpringLaw:
        if hinge.length >= MAX_HINGE_LENGTH_RATIO * clear_length:
            raise FieldError(
                f"the hinge is too long for {member}, which is {clear_length:.3g} m clear. "
                f"Keep it under a sixth of that, {MAX_HINGE_LENGTH_RATIO * clear_length:.3g} m",
                "length",
            )
        return hinge.law(self.flexural_rigidity, compression)

    @property
    def _shear_modulus(self) -> float:
        return self.shear_modulus or self.elastic_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def _area(self) -> float:
        return self.area or self._rectangle_area

    @property
    def _rectangle_area(self) -> float:
        return (self.width or 0.0) * self.depth


def require_section(sections: Mapping[str, Section], name: str, *keys: str | int) -> None:
    if name not in sections:
        raise FieldError(f"there is no section '{name}'. {suggest(name, sections)}", *keys)


@contextmanager
def section_error_context(name: str) -> Iterator[None]:
    """A jacket's section is in another file than the building's, so the message names it too."""
    try:
        yield
    except FieldError as field_error:
        raise FieldError(f"in section '{name}', {field_error}", "sections", name, *field_error.keys) from None
