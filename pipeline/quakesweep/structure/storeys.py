"""What every kind of building has: storeys, damping and P-Delta."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Annotated, Generic, Literal, NamedTuple, TypeVar

from quakesweep.elements.axes import Point
from quakesweep.elements.spring import Capacity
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
    """A floor's mass, and how it is spread in plan."""

    mass: float
    centre: Point = 0.0, 0.0
    radius_of_gyration: float = 0.0


BraceLayout = Literal["diagonal", "x", "chevron", "two_storey_x"]


@dataclass(frozen=True)
class BayLocation:
    """Where braces stand in a storey of a frame, and how they are laid out."""

    frame: str
    number: int
    layout: BraceLayout


@dataclass(frozen=True)
class Bracing:
    """In a bay, its braces, each with this law. Between two named nodes, one. In a stick, a storey's added shear."""

    device: str  # what each is called
    law: Law
    capacity: Capacity | None
    storey: int = 0
    bay: BayLocation | None = None
    between: tuple[str, str] | None = None

    @property
    def subsystem(self) -> str:
        return f"{self.device}s"


_Storey = TypeVar("_Storey", bound=Storey)


class Superstructure(Building, Generic[_Storey]):
    storeys: Annotated[tuple[_Storey, ...], NotEmpty]
    damping: Damping
    p_delta: bool = True

    @abstractmethod
    def add_to_mesh(self, builder: MeshBuilder, bracing: Sequence[Bracing]) -> None:
        """Add the nodes, members and springs from floor 0 up."""

    @property
    def floor_plan(self) -> Plan | None:
        """None for a planar building."""
        return None

    @property
    def levels(self) -> list[float]:
        return list(accumulate((storey.height for storey in self.storeys), initial=0.0))

    @property
    def mass(self) -> float:
        return sum(storey.mass for storey in self.storeys)

    def slabs(self) -> list[Slab]:
        """From floor 1 up."""
        return [Slab(storey.mass) for storey in self.storeys]

    def floor_loads(self) -> list[float]:
        """The gravity load that each floor from 1 up adds to P-Delta."""
        return [storey.mass * GRAVITY for storey in self.storeys]

    def require_storeys(self, numbers: Sequence[int]) -> None:
        require_storey_numbers(numbers, len(self.storeys))


def require_storey_numbers(numbers: Sequence[int], count: int) -> None:
    if max(numbers) > count:
        raise FieldError(f"there is no storey {max(numbers)}. The building's storeys are 1 to {count}", "storeys")
