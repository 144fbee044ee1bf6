"""What every hysteresis law provides, apart from its kernels."""

from abc import abstractmethod
from typing import Annotated, ClassVar, Self, TypeVar, cast

import numpy as np
from pydantic import Field, model_validator

from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Angle, Length, Moment, Schema, Stiffness, in_unit

ROW_SIZE = 40  # room for the parameters, or the memory, of any law

OpenSeesMaterial = tuple[str | float, ...]  # an OpenSees name, then its arguments


class NoOpenSeesEquivalent(Exception):
    """OpenSees has no material that follows this law. The message names the law, and the nearest that it has."""


class Law(Schema):
    """Force against deformation. Inside a hinge, moment against rotation."""

    active_side: ClassVar[int] = 0  # 1 if it only pulls, -1 if it only pushes
    dissipates: ClassVar[bool] = True  # in every cycle past yield

    kind: str
    fracture_deformation: Length | None = None  # either way; from there on the force is zero

    @abstractmethod
    def parameters(self) -> tuple[float, ...]:
        """What the law's kernels read."""

    def parameter_row(self) -> Floats:
        parameters = self.parameters()
        return np.pad(np.array(parameters, dtype=float), (0, ROW_SIZE - len(parameters)))

    @abstractmethod
    def opensees_material(self) -> OpenSeesMaterial:
        """The name and arguments of the OpenSees uniaxial material that follows the same law, short of fracture."""

    @property
    @abstractmethod
    def max_stiffness(self) -> float:
        """Under static loads."""

    @property
    def initial_stiffness(self) -> float:
        """What a linear analysis takes: the slope at zero deformation, on the side of compression."""
        return self.max_stiffness

    @property
    def yield_deformation(self) -> float | None:
        return None

    @property
    def post_yield_stiffness(self) -> float:
        return self.initial_stiffness


class SpringLaw(Law):
    """A law that starts from a stiffness, and is never steeper."""

    stiffness: Stiffness

    @property
    def max_stiffness(self) -> float:
        return self.stiffness


_Spring = TypeVar("_Spring", bound=SpringLaw)


class InteractionPoint(Schema):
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
        self.require_one_of("strength", "interaction")
        if self.interaction and np.any(np.diff([point.compression for point in self.interaction]) <= 0):
            raise FieldError("the points are out of order. List them by growing compression", "interaction")
        return self

    def law(self, rigidity: float, compression: float) -> SpringLaw:
        """Moment against rotation, in a member of flexural rigidity EI under this gravity load."""
        law = self._build_law(rigidity / self.length, self.strength or self._strength_at(compression))
        return law.model_copy(update={"fracture_deformation": self.fracture_rotation})

    @abstractmethod
    def _build_law(self, stiffness: float, strength: float) -> SpringLaw: ...

    def _construct(self, law: type[_Spring], stiffness: float, strength: float, **keys: object) -> _Spring:
        """A law with these keys, and with the hinge's own for all others that have the same name. It is unchecked."""
        own = {name: value for name, value in self if name in law.model_fields}
        return cast(_Spring, law.model_construct(**own | keys | {"stiffness": stiffness, "strength": strength}))

    def _strength_at(self, compression: float) -> float:
        loads, moments = np.transpose([(point.compression, point.moment) for point in self.interaction or ()])
        strength = float(np.interp(compression, loads, moments, left=0, right=0))
        if strength <= 0:
            raise FieldError(
                f"the curve gives no strength at the gravity load of {compression / 1e3:.0f} kN. "
                "Extend the curve, or check the loads",
                "interaction",
            )
        return strength
