"""One planar frame, as a file describes it: bays, and grids of sections and loads."""

from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import Discriminator, Field, Tag, model_validator

from quakesweep.elements.spring import Capacity, Device
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, NotEmpty, PositiveInts, Schema, Stiffness, in_unit
from quakesweep.laws import AnyLaw
from quakesweep.structure.plan import PlanAngle, PlanPoint

_Value = TypeVar("_Value")
_one_or_each = Discriminator(lambda value: "<each>" if isinstance(value, list | tuple) else "<one>")

OneOrEach: TypeAlias = Annotated[
    Annotated[_Value, Tag("<one>")] | Annotated[tuple[_Value, ...], Tag("<each>")], _one_or_each
]
# One value for all; or an entry for each storey, which is one value or a list across the frame.
Grid: TypeAlias = Annotated[
    Annotated[_Value, Tag("<one>")] | Annotated[tuple[OneOrEach[_Value], ...], Tag("<each>")], _one_or_each
]

PointLoad = Annotated[float, Field(ge=0), in_unit("N")]
LineLoad = Annotated[float, Field(ge=0), in_unit("N/m")]
GridName = Literal["columns", "beams", "beam_loads", "joint_loads"]


class Anchors(Schema):
    """Column bases that can lift off their pedestals, against their bolts. A shear key holds them horizontally."""

    columns: PositiveInts | None = None
    pedestal_stiffness: Stiffness
    bolts: AnyLaw | None = None  # all those of one column
    deformation_capacity: Length | None = None

    @model_validator(mode="after")
    def _check_bolt_capacity(self) -> Self:
        if self.deformation_capacity and not self.bolts:
            raise FieldError("it needs 'bolts' beside it. Add them, or remove it", "deformation_capacity")
        return self

    def device(self) -> Device | None:
        capacity = Capacity.if_given("anchor", self.deformation_capacity)
        return Device(self.bolts, capacity) if self.bolts else None


class PlaneFrame(Schema):
    """Beams and loads belong to the storey under them."""

    bays: Annotated[tuple[Length, ...], NotEmpty]
    columns: Grid[str]
    beams: Grid[str]
    beam_loads: Grid[LineLoad] = 0.0
    joint_loads: Grid[PointLoad] = 0.0
    supports: Literal["fixed", "pinned"] = "fixed"
    anchors: tuple[Anchors, ...] = ()
    start: PlanPoint | None = None  # of the first column line
    direction: PlanAngle | None = None

    def grid(self, name: GridName, storeys: int) -> list[list[Any]]:
        """The grid in full: a row for each storey, with an entry for each bay or column line."""
        across, what = (len(self.bays), "bay") if "beam" in name else (len(self.bays) + 1, "column line")
        rows = expand_to_list(getattr(self, name), storeys, "storey", name)
        return [expand_to_list(row, across, what, name, index) for index, row in enumerate(rows)]

    def column_loads(self, storeys: int) -> list[list[float]]:
        """What each floor puts on each column line: its joint load, and half of the beam on either side."""
        loads = self.grid("joint_loads", storeys)
        for on_columns, on_beams in zip(loads, self.grid("beam_loads", storeys), strict=True):
            for bay, (span, load) in enumerate(zip(self.bays, on_beams, strict=True)):
                on_columns[bay] += load * span / 2
                on_columns[bay + 1] += load * span / 2
        return loads


def expand_to_list(value: Any, size: int, what: str, *keys: str | int) -> list[Any]:
    if not isinstance(value, tuple):
        return [value] * size
    if len(value) != size:
        raise FieldError(f"it has {len(value)} entries. Give {size}, one for each {what}, or one value for all", *keys)
    return list(value)
