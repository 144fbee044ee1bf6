"""The base classes of hysteretic laws and plastic hinges. Each law's module adds its compiled functions (kernels)."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Self, TypeVar, cast

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Angle, Length, Moment, Schema, Stiffness, in_unit

ROW_SIZE = 40  # the length of the parameter array, and of the state array, of every law

OpenSeesMaterial = tuple[str | float, ...]  # an OpenSees name, then its arguments


class NoOpenSeesEquivalent(Exception):
    """OpenSees has no material equivalent to this law. The message names the law and the nearest alternative."""


class Law(Schema):
    """The base class of all hysteretic laws: force against deformation or, in a hinge, moment against rotation.

    Tension is positive. Laws are immutable. Their quantities are SI floats, and can be given as such, as pint
    quantities, or as texts like "25 kN/mm". This class is abstract: use one of its subclasses, or derive your own law
    from `quakesweep.extensions.CustomLaw`.

    Attributes:
        kind: The name of the law in a file. Each subclass sets it.
        fracture_deformation: The deformation, of either sign, at which the spring fractures, in m. From then on its
            force is zero. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.Bilinear(stiffness="100 kN/mm", strength="500 kN", fracture_deformation="8 cm")
        >>> isinstance(law, laws.Law), law.kind, law.fracture_deformation
        (True, 'bilinear', 0.08)
    """

    active_side: ClassVar[int] = 0  # 1 if it acts only in tension, -1 if only in compression, and 0 if in both
    dissipates: ClassVar[bool] = True  # whether it dissipates energy in every cycle beyond yield

    kind: str
    fracture_deformation: Length | None = None

    @abstractmethod
    def parameters(self) -> tuple[float, ...]:
        """Return the numbers that the law's kernels read."""

    def parameter_row(self) -> Floats:
        """Return the parameters as an array, padded with zeros to ROW_SIZE."""
        parameters = self.parameters()
        return np.pad(np.array(parameters, dtype=float), (0, ROW_SIZE - len(parameters)))

    @abstractmethod
    def opensees_material(self) -> OpenSeesMaterial:
        """Return the name and arguments of the equivalent OpenSees uniaxial material, without fracture."""

    @property
    @abstractmethod
    def max_stiffness(self) -> float:
        """The largest tangent stiffness under static loads, in N/m."""

    @property
    def initial_stiffness(self) -> float:
        """The stiffness for linear analyses, in N/m: the slope at zero deformation, on the compression side."""
        return self.max_stiffness

    @property
    def yield_deformation(self) -> float | None:
        """The deformation at first yield, in m, or None if the law has none."""
        return None

    @property
    def post_yield_stiffness(self) -> float:
        """The tangent stiffness after yield, in N/m. A law that does not yield keeps its initial stiffness."""
        return self.initial_stiffness


class SpringLaw(Law):
    """A law with an elastic `stiffness` that its tangent never exceeds."""

    stiffness: Stiffness

    @property
    def max_stiffness(self) -> float:
        return self.stiffness


_Spring = TypeVar("_Spring", bound=SpringLaw)


class InteractionPoint(Schema):
    """A point of an axial force-moment interaction diagram."""

    compression: Annotated[float, in_unit("N")]
    moment: Annotated[float, Field(ge=0), in_unit("N*m")]


class Hinge(Schema):
    """A plastic hinge: a section's moment-curvature law, acting over a length at the end of a member."""

    length: Length
    strength: Moment | None = None
    interaction: Annotated[tuple[InteractionPoint, ...], Field(min_length=2)] | None = None
    fracture_rotation: Angle | None = None

    @model_validator(mode="after")
    def _check_strength_given(self) -> Self:
        """Require either `strength` or `interaction`, and that the latter's points are in order of compression."""
        self.require_one_of("strength", "interaction")
        if self.interaction and np.any(np.diff([point.compression for point in self.interaction]) <= 0):
            raise FieldError("the points are out of order. List them by growing compression", "interaction")
        return self

    def law(self, rigidity: float, compression: float) -> SpringLaw:
        """Return the hinge's moment-rotation law in a particular member.

        Args:
            rigidity: The member's flexural rigidity EI, in N m2.
            compression: The member's axial gravity load, in N. It is used only with `interaction`.
        """
        law = self._build_law(rigidity / self.length, self.strength or self._strength_at(compression))
        return law.model_copy(update={"fracture_deformation": self.fracture_rotation})

    @abstractmethod
    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        """Return the moment-rotation law for this rotational stiffness and yield moment."""

    def _construct(self, law: type[_Spring], stiffness: float, strength: float, **keys: object) -> _Spring:
        """Build a law without validating it. Keys that are not given are copied from the hinge, by name."""
        inherited = {name: value for name, value in self if name in law.model_fields}
        return cast(_Spring, law.model_construct(**inherited | keys | {"stiffness": stiffness, "strength": strength}))

    def _strength_at(self, compression: float) -> float:
        """Interpolate the yield moment at an axial load. Raise FieldError if the diagram gives none there."""
        loads, moments = np.transpose([(point.compression, point.moment) for point in self.interaction or ()])
        strength = float(np.interp(compression, loads, moments, left=0, right=0))
        if strength <= 0:
            cause = f"the curve gives no strength at the gravity load of {compression / 1e3:.0f} kN"
            raise FieldError(f"{cause}. Extend the curve, or check the loads", "interaction")
        return strength
