"""Anchors and single springs whose law and capacity are those of designed bolts."""

from typing import Self

from pydantic import model_validator

from quakesweep.elements.spring import Capacity, Device
from quakesweep.laws import AnyLaw
from quakesweep.sizing.anchor_bolts import AnchorBolts
from quakesweep.structure.general import SpringBlock
from quakesweep.structure.plane import Anchors, Plane


def _device(bolts: AnchorBolts) -> Device:
    return Device(bolts.law(), Capacity("anchor", bolts.deformation_capacity), bolts)


class DesignableAnchors(Anchors):
    design: AnchorBolts | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self.forbid_both("design", "bolts")
        return self

    def device(self) -> Device | None:
        return _device(self.design) if self.design else super().device()


class DesignablePlane(Plane):
    anchors: tuple[DesignableAnchors, ...] = ()


class DesignableSpring(SpringBlock):
    law: AnyLaw | None = None  # type: ignore[assignment]
    design: AnchorBolts | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self.require_one_of("law", "design")
        self.forbid_both("design", "deformation_capacity")
        return self

    def device(self) -> Device:
        return _device(self.design) if self.design else super().device()
