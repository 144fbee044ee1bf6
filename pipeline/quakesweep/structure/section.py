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
# Longer hinges would be more flexible than the whole member in double curvature.
MAX_HINGE_LENGTH_RATIO = 1 / 6


class Section(GivenKeysSchema):
    """A cross-section without a `design` key. `sizing.building.section.DesignableSection` documents its keys."""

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
        """Require a `width` or all the properties that it would give, and a consistent shear modulus."""
        if not self.width and not (self.area and self.inertia and self.shear_area):
            raise FieldError("its shape is not known. Add 'width', or all of 'area', 'inertia' and 'shear_area'")
        if self.shear_modulus and "poisson_ratio" in self.model_fields_set:
            raise FieldError("it cannot be given together with 'poisson_ratio'. Keep one of the two", "shear_modulus")
        if (self.shear_modulus or 0.0) > self.elastic_modulus / 2:
            raise FieldError("it is more than half the elastic modulus. Check both", "shear_modulus")
        return self

    @property
    def axial_rigidity(self) -> float:
        """The axial rigidity E A (N)."""
        return self.elastic_modulus * self._area

    @property
    def flexural_rigidity(self) -> float:
        """The flexural rigidity E I (N m2)."""
        return self.elastic_modulus * (self.inertia or self._rectangle_area * self.depth**2 / 12)

    @property
    def shear_rigidity(self) -> float:
        """The shear rigidity G As (N)."""
        return self._shear_modulus * (self.shear_area or self._area / _RECTANGLE_SHEAR_FACTOR)

    @property
    def torsional_rigidity(self) -> float:
        """The torsional rigidity G J (N m2), or zero if J is unknown.

        For a solid rectangle, J is from Roark's Formulas for Stress and Strain, table 10.1.
        """
        short, long = sorted((self.width or 0.0, self.depth))
        solid = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
        return self._shear_modulus * (self.torsion_constant or (0.0 if self.area else solid))

    @property
    def rotated(self) -> "Section | None":
        """The section about its other axis, or None unless this one is a plain, elastic rectangle."""
        if not self.width or self.inertia or self.shear_area or self.hinge or self.shear_capacity:
            return None
        return self.model_copy(update={"width": self.depth, "depth": self.width})

    @property
    def needs_axial_load(self) -> bool:
        """Whether the strength of the hinge depends on the member's axial load."""
        return bool(self.hinge and self.hinge.interaction)

    def bending(self, name: str, clear_length: float, compression: float) -> BendingPlane:
        """Return the bending properties of a member with this section, with the section's hinge (if any) at each end.

        `clear_length` (m) is between the faces of the joints, and `compression` (N) is the axial load under gravity.
        """
        with FieldError.under("hinge"):
            law = self.hinge_law(self.hinge, name, clear_length, compression) if self.hinge else None
        limits = self.axial_range(self.hinge.interaction if self.hinge else None, compression)
        rigidities = self.flexural_rigidity, self.shear_rigidity
        return BendingPlane(name, *rigidities, (law, law), shear_capacity=self.shear_capacity, axial_range=limits)

    def axial_range(self, diagram: Sequence[InteractionPoint] | None, compression: float) -> AxialRange | None:
        """Return the range of axial force in which the model is valid, from a P-M diagram and the axial capacities.

        `compression` (N) is the axial load under gravity.
        """
        return AxialRange.from_diagram(diagram, compression, self.tension_capacity, self.compression_capacity)

    def hinge_law(self, hinge: Hinge, member: str, clear_length: float, compression: float) -> SpringLaw:
        """Return the moment-rotation law of a hinge in a member. Raise FieldError if the hinge is too long for it."""
        limit = MAX_HINGE_LENGTH_RATIO * clear_length
        if hinge.length >= limit:
            cause = f"the hinge is too long for {member}, which is {clear_length:.3g} m clear"
            raise FieldError(f"{cause}. Keep it under a sixth of that, {limit:.3g} m", "length")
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


Sections = Mapping[str, Section]  # by name


def require_section(sections: Sections, name: str, *keys: str | int) -> None:
    """Raise FieldError, under these keys, if there is no section of this name."""
    if name not in sections:
        raise FieldError(f"there is no section '{name}'. {suggest(name, sections)}", *keys)


@contextmanager
def section_error_context(name: str) -> Iterator[None]:
    """Put a section's keys before those of a FieldError raised inside, and its name in the message.

    The name is needed because a jacket's section is not in the building's file.
    """
    try:
        yield
    except FieldError as error:
        raise FieldError(f"in section '{name}', {error}", "sections", name, *error.keys) from None
