"""One plane frame as a file describes it: its bays, and its grids of sections and loads."""

from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import Discriminator, Field, Tag, model_validator

from quakesweep.elements.spring import Capacity, Device
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, NotEmpty, PositiveInts, Schema, Stiffness, in_unit
from quakesweep.laws import AnyLaw
from quakesweep.structure.plan import PlanAngle, PlanPoint

_Value = TypeVar("_Value")
# A value is given once for all (tag "<one>"), or as a list with an entry for each (tag "<each>"). The tags only label
# these two forms for pydantic, and do not appear in files or messages.
_one_or_each = Discriminator(lambda value: "<each>" if isinstance(value, list | tuple) else "<one>")

OneOrEach: TypeAlias = Annotated[
    Annotated[_Value, Tag("<one>")] | Annotated[tuple[_Value, ...], Tag("<each>")], _one_or_each
]
# A grid is one value for the whole frame, or an entry for each storey. An entry is one value, or a list across it.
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
    bolts: AnyLaw | None = None  # the law of all the bolts of one column together
    deformation_capacity: Length | None = None

    @model_validator(mode="after")
    def _check_bolt_capacity(self) -> Self:
        if self.deformation_capacity and not self.bolts:
            raise FieldError("it needs 'bolts' beside it. Add them, or remove it", "deformation_capacity")
        return self

    def device(self) -> Device | None:
        """Return the bolts of one column as a device, or None if there are no bolts."""
        capacity = Capacity.from_deformation("anchor", self.deformation_capacity)
        return Device(self.bolts, capacity) if self.bolts else None


class PlaneFrame(Schema):
    """A plane frame without `design` keys. `sizing.building.bolts.DesignablePlane` documents its keys."""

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
        """Return a grid in full: a row for each storey, with an entry for each bay or column line."""
        width, noun = (len(self.bays), "bay") if "beam" in name else (len(self.bays) + 1, "column line")
        rows = expand_to_list(getattr(self, name), storeys, "storey", name)
        return [expand_to_list(row, width, noun, name, index) for index, row in enumerate(rows)]

    def column_loads(self, storeys: int) -> list[list[float]]:
        """Return the load (N) of each floor on each column line: its joint load, and half of each adjacent beam's."""
        loads = self.grid("joint_loads", storeys)
        for on_columns, on_beams in zip(loads, self.grid("beam_loads", storeys), strict=True):
            for bay, (span, load) in enumerate(zip(self.bays, on_beams, strict=True)):
                on_columns[bay] += load * span / 2
                on_columns[bay + 1] += load * span / 2
        return loads


def expand_to_list(value: Any, size: int, noun: str, *keys: str | int) -> list[Any]:
    """Return a list of `size` entries, from one value or from a tuple of that size.

    Raise FieldError, under these keys, if a tuple has another size. `noun` names what each entry is for.
    """
    if not isinstance(value, tuple):
        return [value] * size
    if len(value) != size:
        raise FieldError(f"it has {len(value)} entries. Give {size}, one for each {noun}, or one value for all", *keys)
    return list(value)
