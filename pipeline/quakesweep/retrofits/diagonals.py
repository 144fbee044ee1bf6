"""The placement of braces and dampers: in the bays of frames, between named nodes, or across a stick's storeys."""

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
    """The base class of `Braces` and `Dampers`.

    In a frame, the law gives the axial force of one device. In a stick, it gives the shear added to the storey.
    """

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
        """Return the law and capacity of one device, as a `Bracing` that has no location yet."""

    @property
    def can_fail(self) -> bool:
        device = self.unplaced_device()
        return bool(device.capacity or device.law.fracture_deformation)

    def apply(self, building: BuildingModel) -> BuildingModel:
        """Return the building with a device at each chosen location, in a frame or in a stick."""
        superstructure, device = building.superstructure, self.unplaced_device()
        if self.storeys:
            superstructure.require_storeys(self.storeys)
        if isinstance(superstructure, Frame):
            added = list(self._frame_bracing(superstructure, device))
        else:
            # A core's strain does not follow from a storey's displacement without the brace's angle.
            self._check_keys("stick", required=(), forbidden=(*_BAY_KEYS, "between", "strain_capacity"))
            added = [replace(device, storey=storey) for storey in self.storeys or ()]
        return replace(building, bracing=(*building.bracing, *added))

    def _frame_bracing(self, frame: Frame, device: Bracing) -> Iterator[Bracing]:
        """Yield a copy of the device for each pair of nodes, or for each chosen bay in each chosen storey."""
        for index, names in enumerate(self.between or ()):
            require_nodes(frame.nodes, names, "between", index)
            yield replace(device, between=names)
        if self.storeys:
            self._check_keys("frame", required=("layout", "bays"), forbidden=())
            for bay in self._bays(frame):
                yield from (replace(device, storey=storey, bay=bay) for storey in self.storeys)

    def _bays(self, frame: Frame) -> Iterator[BayLocation]:
        """Yield each chosen bay of each chosen frame. Raise FieldError if a frame lacks one."""
        assert self.layout
        for name in dict.fromkeys(frame.select_frames(self.frames)):
            bays = len(frame.frames[name].bays)
            for number in self.bays or ():
                if number > bays:
                    raise FieldError(f"frame {name} has no bay {number}. Its bays are 1 to {bays}", "bays")
                yield BayLocation(name, number, self.layout)
