"""The one-way shear strength of a reinforced rectangle of normal-weight concrete, by ACI 318-19 in SI units."""

import math
from collections.abc import Sequence
from typing import Annotated, Self

from pydantic import Field, StrictBool, model_validator

from quakesweep.io.schema import Force, Length, Number, PositiveFraction, Schema, in_unit
from quakesweep.sizing.reinforced_concrete import RcRectangle
from quakesweep.sizing.sheet import Sheet

_MPA = 1e6
_MAX_SQRT_FC, _MAX_HOOP_STRESS = 8.3 * _MPA, 420 * _MPA
_SOURCE = "ACI 318-19, 22.5"


class ShearCheck(Schema):
    """The input for the shear check of a section."""

    strength_factor: PositiveFraction
    count_concrete: StrictBool  # whether to count Vc, which is lost in a hinge that cycles under low compression
    min_compression: Annotated[float, in_unit("N")] | None = None
    clear_length: Length | None = None
    overstrength: Annotated[Number, Field(ge=1, le=2)] | None = None
    demand: Force | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.require_together("clear_length", "overstrength")
        return self


# fmt: off
def add_shear_capacity(sheet: Sheet, shear: ShearCheck, rectangles: Sequence[RcRectangle], compression: float) -> float:
    """Add and return the design shear strength, in N. `rectangles` holds the section, and then any jacket."""
    outer = rectangles[-1]
    # The weaker concrete is used for both the section and its jacket.
    fc = min(part.materials.concrete.compressive_strength for part in rectangles)
    sqrt_fc = min(math.sqrt(fc * _MPA), _MAX_SQRT_FC)
    web_area = outer.width * outer.effective_depth
    names = ("hoop", "jacket hoop")
    shears = [_add_hoop_shear(sheet, part, name) for part, name in zip(rectangles, names, strict=False)]
    vs = min(sum(shears), 0.66 * sqrt_fc * web_area)
    sheet.add(
        "shear of all hoops", "Vs = min(sum of the above, 0.66 √fc b d)", (vs, "kN"), _SOURCE,
        fc=(fc, "MPa"), b=(outer.width, "cm"), d=(outer.effective_depth, "cm"),
    )
    sheet.notes.append("In shear, √fc is in MPa and at most 8.3. With a jacket, fc is the weaker concrete's.")
    vc = 0.0
    if shear.count_concrete:
        load = compression if shear.min_compression is None else shear.min_compression
        min_vs = max(0.062 * sqrt_fc, 0.35 * _MPA) * web_area
        sheet.add("shear of the least hoops", "max(0.062 √fc, 0.35 MPa) b d", (min_vs, "kN"), "ACI 318-19, Av,min")
        vc = _add_concrete_shear(sheet, outer, fc, load, has_min_hoops=vs >= min_vs)
    return sheet.add(
        "shear capacity", "φ (Vc + Vs)", (shear.strength_factor * (vc + vs), "kN"), _SOURCE,
        φ=(shear.strength_factor, "1"), Vc=(vc, "kN"), Vs=(vs, "kN"),
    )


def _add_hoop_shear(sheet: Sheet, rectangle: RcRectangle, name: str) -> float:
    """Add and return the shear strength of one rectangle's hoops, in N.

    A crack crosses a set of hoops only over the effective depth of their own rectangle.
    """
    hoops, depth = rectangle.materials.hoops, rectangle.effective_depth
    if hoops is None:
        return 0.0
    sheet.add(f"{name} spacing", "s / d", (hoops.spacing / depth, "1"), "Marambio (2021), §3.6.1", at_most=0.5)
    if hoops.spacing >= depth:
        return sheet.add(f"{name} shear", "a crack at 45° passes between hoops, so Vs", (0, "kN"))
    stress = min(hoops.yield_stress, _MAX_HOOP_STRESS)
    return sheet.add(
        f"{name} shear", "Av min(fy, 420 MPa) d / s", (hoops.area * stress * depth / hoops.spacing, "kN"), _SOURCE,
        Av=(hoops.area, "cm2"), fy=(hoops.yield_stress, "MPa"), d=(depth, "cm"), s=(hoops.spacing, "cm"),
    )


def _add_concrete_shear(sheet: Sheet, outer: RcRectangle, fc: float, load: float, *, has_min_hoops: bool) -> float:
    """Add and return the concrete's shear strength Vc, in N, given its fc and the axial compression `load`."""
    sqrt_fc, depth = min(math.sqrt(fc * _MPA), _MAX_SQRT_FC), outer.effective_depth
    web, gross = outer.width * depth, outer.width * outer.depth
    if has_min_hoops:
        factor = sheet.add("concrete shear factor", "with the least hoops or more, k", (0.17, "1"), _SOURCE)
    else:
        size_factor = min(math.sqrt(2 / (1 + depth / 0.25)), 1)  # the size effect factor, with d in m
        ratio = min(row.area for row in outer.materials.bars.faces) / web
        factor = sheet.add(
            "concrete shear factor", "with fewer hoops, k = 0.66 λs (As / (b d))^(1/3)",
            (0.66 * size_factor * ratio ** (1 / 3), "1"), _SOURCE, λs=(size_factor, "1"), As=(ratio * web, "cm2"),
        )
    stress = min(max(factor * sqrt_fc + min(load / (6 * gross), 0.05 * fc), 0), 0.42 * sqrt_fc)
    return sheet.add(
        "concrete shear", "Vc = (k √fc + min(N / (6 Ag), 0.05 fc)) b d, from 0 to 0.42 √fc b d",
        (stress * web, "kN"), _SOURCE, fc=(fc, "MPa"), N=(load, "kN"), Ag=(gross, "cm2"),
    )
# fmt: on
