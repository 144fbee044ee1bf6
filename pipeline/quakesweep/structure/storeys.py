"""The parts that sticks and frames have in common: storeys, damping, P-Delta and added bracing."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Annotated, Generic, Literal, NamedTuple, TypeVar

from quakesweep.elements.axes import Point, Vector
from quakesweep.elements.spring import Capacity, Spring
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Mass, NotEmpty, Schema
from quakesweep.laws.base import Law
from quakesweep.structure.base import Building
from quakesweep.structure.damping import Damping
from quakesweep.structure.mesh_builder import MeshBuilder
from quakesweep.structure.plan import Plan
from quakesweep.units import GRAVITY


class Storey(Schema):
    """A storey, with the mass of the floor above it."""

    height: Length
    mass: Mass


class Slab(NamedTuple):
    """A floor's mass (kg), and its distribution in plan (m)."""

    mass: float
    centre: Point = 0.0, 0.0
    radius_of_gyration: float = 0.0


BraceLayout = Literal["diagonal", "x", "chevron", "two_storey_x"]


@dataclass(frozen=True)
class BayLocation:
    """A bay of a frame, counted from 1, and the layout of the braces in it."""

    frame: str
    number: int
    layout: BraceLayout


@dataclass(frozen=True)
class Bracing:
    """Braces or dampers at one location.

    In a bay, each diagonal of the layout has this law. Between two named nodes there is one device. In a stick, the law
    is the shear that is added to the storey.
    """

    device: str  # "brace" or "damper", for the names of its springs
    law: Law
    capacity: Capacity | None
    storey: int = 0
    bay: BayLocation | None = None
    between: tuple[str, str] | None = None

    @property
    def subsystem(self) -> str:
        return f"{self.device}s"

    def spring(self, name: str, ends: tuple[int, int], direction: Vector) -> Spring:
        """Return one device as a spring between two nodes."""
        return Spring(name, self.subsystem, *ends, self.law, (direction,), self.capacity)


_Storey = TypeVar("_Storey", bound=Storey)


class Superstructure(Building, Generic[_Storey]):
    """The base class of the buildings that quakesweep models itself, from floor 0 up."""

    storeys: Annotated[tuple[_Storey, ...], NotEmpty]
    damping: Damping
    p_delta: bool = True

    @abstractmethod
    def add_to_mesh(self, builder: MeshBuilder, bracing: Sequence[Bracing]) -> None:
        """Add the nodes, members and springs from floor 0 up."""

    @property
    def floor_plan(self) -> Plan | None:
        """The outline of the floors, or None for a planar building."""
        return None

    @property
    def levels(self) -> list[float]:
        """The height (m) of each floor above floor 0, starting with floor 0 itself."""
        return list(accumulate((storey.height for storey in self.storeys), initial=0.0))

    @property
    def mass(self) -> float:
        """The total mass (kg), without any isolation slab."""
        return sum(storey.mass for storey in self.storeys)

    def slabs(self) -> list[Slab]:
        """Return the slab of each floor, from floor 1 up."""
        return [Slab(storey.mass) for storey in self.storeys]

    def floor_loads(self) -> list[float]:
        """Return the gravity load (N) that each floor from 1 up adds to P-Delta."""
        return [storey.mass * GRAVITY for storey in self.storeys]

    def require_storeys(self, numbers: Sequence[int]) -> None:
        """Raise FieldError if the building lacks one of these storeys."""
        require_storey_numbers(numbers, len(self.storeys))


def require_storey_numbers(numbers: Sequence[int], count: int) -> None:
    """Raise FieldError if a storey number is above the building's count of storeys."""
    if max(numbers) > count:
        raise FieldError(f"there is no storey {max(numbers)}. The building's storeys are 1 to {count}", "storeys")
