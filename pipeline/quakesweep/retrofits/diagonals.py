"""Where braces and dampers go: in the bays of frames, between named nodes, or across a stick's storeys."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, ClassVar, Self

from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, NotEmpty, PositiveInts
from quakesweep.retrofits.base import Retrofit
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.custom_parts import require_nodes
from quakesweep.structure.frame import Frame
from quakesweep.structure.storeys import BayLocation, BraceLayout, Bracing

_BAY_KEYS = ("layout", "frames", "bays")


class DiagonalRetrofit(Retrofit):
    """In a frame, the law is one device's axial force. In a stick, it is the storey's added shear."""

    device: ClassVar[str]

    storeys: PositiveInts | None = None
    layout: BraceLayout | None = None
    frames: Annotated[tuple[str, ...], NotEmpty] | None = None
    bays: PositiveInts | None = None
    between: Annotated[tuple[tuple[str, str], ...], NotEmpty] | None = None
    deformation_capacity: Length | None = None

    @model_validator(mode="after")
    def _check_placement(self) -> Self:
        self.require_one_of("storeys", "between")
        for key in _BAY_KEYS:
            self.forbid_both("between", key)
        return self

    @abstractmethod
    def unplaced_device(self) -> Bracing:
        """A device, not yet placed."""

    @property
    def can_fail(self) -> bool:
        each = self.unplaced_device()
        return bool(each.capacity or each.law.fracture_deformation)

    def apply(self, building: BuildingModel) -> BuildingModel:
        superstructure, each = building.superstructure, self.unplaced_device()
        if self.storeys:
            superstructure.require_storeys(self.storeys)
        if isinstance(superstructure, Frame):
            added = list(self._frame_bracing(superstructure, each))
        else:
            # A core's strain does not follow from a storey's displacement without the brace's angle.
            self._check_keys("stick", required=(), forbidden=(*_BAY_KEYS, "between", "strain_capacity"))
            added = [replace(each, storey=storey) for storey in self.storeys or ()]
        return replace(building, bracing=(*building.bracing, *added))

    def _frame_bracing(self, frame: Frame, each: Bracing) -> Iterator[Bracing]:
        for index, names in enumerate(self.between or ()):
            require_nodes(frame.nodes, names, "between", index)
            yield replace(each, between=names)
        if self.storeys:
            self._check_keys("frame", required=("layout", "bays"), forbidden=())
            for bay in self._bays(frame):
                yield from (replace(each, storey=storey, bay=bay) for storey in self.storeys)

    def _bays(self, frame: Frame) -> Iterator[BayLocation]:
        assert self.layout
        for name in dict.fromkeys(frame.select_frames(self.frames)):
            bays = len(frame.frames[name].bays)
            for number in self.bays or ():
                if number > bays:
                    raise FieldError(f"frame {name} has no bay {number}. Its bays are 1 to {bays}", "bays")
                yield BayLocation(name, number, self.layout)
