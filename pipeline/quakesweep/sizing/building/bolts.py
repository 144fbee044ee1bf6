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
    """Anchors whose `design` may replace `bolts` and `deformation_capacity`."""

    design: AnchorBolts | None = None

    @model_validator(mode="after")
    def _check_design_keys(self) -> Self:
        self.forbid_both("design", "bolts")
        return self

    def device(self) -> Device | None:
        return _bolt_device(self.design) if self.design else super().device()


class DesignablePlane(PlaneFrame):
    """A plane frame of columns and beams, which runs the full height of a `Frame` and resists only in its own plane.

    Its public name is `PlaneFrame`. Sections and loads take one value for all, or a list with an entry for each storey.
    That entry is one value, or a list across the frame. Beams and loads belong to the storey under them.

    Attributes:
        bays: The width of each bay (m). Required.
        columns: The names of the columns' sections, among the building's `sections`. Required.
        beams: The names of the beams' sections. Required.
        beam_loads: The gravity load per length on the beams (N/m). 0 by default.
        joint_loads: The gravity load on each column line at each floor (N). 0 by default.
        supports: "fixed" (the default) or "pinned".
        anchors: Column bases that can lift off their pedestals. Empty by default. Each is a mapping with the keys
            `pedestal_stiffness` (N/m, required), `columns` (counted from 1, all by default), `bolts` (the law of all
            the bolts of one column) and `deformation_capacity` (m). A `design` of the bolts may replace the last two.
        start: The position [x, y] of the first column line (m). Required with a plan, and not allowed without one.
        direction: The angle at which the bays run, anticlockwise from x (rad). Required with a plan, and not allowed
            without one.

    Examples:
        >>> from quakesweep.buildings import PlaneFrame
        >>> frame = PlaneFrame(bays=["6 m", "4 m"], columns="C50", beams="B60", beam_loads="30 kN/m")
        >>> frame.column_loads(storeys=1)
        [[90000.0, 150000.0, 60000.0]]
    """

    anchors: tuple[DesignableAnchors, ...] = ()


class DesignableSpring(SpringInput):
    """A spring whose `design` of anchor bolts may replace `law` and `deformation_capacity`."""

    law: AnyLaw | None = None  # type: ignore[assignment]
    design: AnchorBolts | None = None

    @model_validator(mode="after")
    def _check_design_keys(self) -> Self:
        self.require_one_of("law", "design")
        self.forbid_both("design", "deformation_capacity")
        return self

    def device(self) -> Device:
        return _bolt_device(self.design) if self.design else super().device()
