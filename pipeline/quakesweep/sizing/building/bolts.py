"""Anchors and single springs whose law and capacity are those of designed bolts."""

from typing import Self

from pydantic import model_validator

from quakesweep.elements.spring import Capacity, Device
from quakesweep.laws import AnyLaw
from quakesweep.sizing.anchor_bolts import AnchorBolts
from quakesweep.structure.custom_parts import SpringInput
from quakesweep.structure.plane_frame import Anchors, PlaneFrame


def _bolt_device(bolts: AnchorBolts) -> Device:
    return Device(bolts.law(), Capacity("anchor", bolts.deformation_capacity), bolts)


class DesignableAnchors(Anchors):
    design: AnchorBolts | None = None

    @model_validator(mode="after")
    def _check_design_keys(self) -> Self:
        self.forbid_both("design", "bolts")
        return self

    def device(self) -> Device | None:
        return _bolt_device(self.design) if self.design else super().device()


class DesignablePlane(PlaneFrame):
    anchors: tuple[DesignableAnchors, ...] = ()


class DesignableSpring(SpringInput):
    law: AnyLaw | None = None  # type: ignore[assignment]
    design: AnchorBolts | None = None

    @model_validator(mode="after")
    def _check_design_keys(self) -> Self:
        self.require_one_of("law", "design")
        self.forbid_both("design", "deformation_capacity")
        return self

    def device(self) -> Device:
        return _bolt_device(self.design) if self.design else super().device()
