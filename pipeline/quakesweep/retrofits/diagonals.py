"""Where braces and dampers go: in the bays of frames, between named nodes, or across a stick's storeys."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, NotEmpty, Ordinals
from quakesweep.retrofits.base import Retrofit
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.frame import Frame
from quakesweep.structure.general import require_nodes
from quakesweep.structure.storeys import Bay, Bracing, Layout

_IN_BAYS = ("layout", "frames", "bays")


class Diagonals(Retrofit):
    """In a frame, the law is one device's axial force. In a stick, it is the storey's added shear."""

    device: ClassVar[str]

    storeys: Ordinals | None = None
    layout: Layout | None = None
    frames: Annotated[tuple[str, ...], NotEmpty] | None = None
    bays: Ordinals | None = None
    between: Annotated[tuple[tuple[str, str], ...], NotEmpty] | None = None
    deformation_capacity: Length | None = None

    @model_validator(mode="after")
    def _is_placed_one_way(self) -> Self:
        self.require_one_of("storeys", "between")
        for key in _IN_BAYS:
            self.forbid_both("between", key)
        return self

    @abstractmethod
    def one(self) -> Bracing:
        """A device, not yet placed."""

    @property
    def can_fail(self) -> bool:
        each = self.one()
        return bool(each.capacity or each.law.fracture_deformation)

    def apply(self, building: BuildingModel) -> BuildingModel:
        superstructure, each = building.superstructure, self.one()
        if self.storeys:
            superstructure.require_storeys(self.storeys)
        if isinstance(superstructure, Frame):
            added = list(self._in_frame(superstructure, each))
        else:
            # A core's strain does not follow from a storey's displacement without the brace's angle.
            self._expect("stick", needed=(), refused=(*_IN_BAYS, "between", "strain_capacity"))
            added = [replace(each, storey=storey) for storey in self.storeys or ()]
        return replace(building, bracing=(*building.bracing, *added))

    def _in_frame(self, frame: Frame, each: Bracing) -> Iterator[Bracing]:
        for index, names in enumerate(self.between or ()):
            require_nodes(frame.nodes, names, "between", index)
            yield replace(each, between=names)
        if self.storeys:
            self._expect("frame", needed=("layout", "bays"), refused=())
            for bay in self._bays(frame):
                yield from (replace(each, storey=storey, bay=bay) for storey in self.storeys)

    def _bays(self, frame: Frame) -> Iterator[Bay]:
        assert self.layout
        for name in dict.fromkeys(frame.chosen_frames(self.frames)):
            bays = len(frame.frames[name].bays)
            for number in self.bays or ():
                if number > bays:
                    raise FieldError(f"frame {name} has no bay {number}. Its bays are 1 to {bays}", "bays")
                yield Bay(name, number, self.layout)
