"""Structural steel, and the stress at which it buckles.

The steel procedures follow NCh2369:2023, AISC 360-16 and ASCE 41-17 as Rojo (2023) applies them, and cite that report:
"Evaluación de los requisitos de la sección de análisis especiales de NCh2369:2023 en un edificio de minería no
metálica", Pontificia Universidad Católica de Chile.
"""

import math
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Number, Schema, Stress
from quakesweep.sizing.sheet import Sheet

SAFETY_FACTOR = 1.67  # on yield and on buckling, in allowable strength design

_Overstrength = Annotated[Number, Field(ge=1, le=2)]
# In Pa. Wide enough for any structural steel, and narrow enough to catch kgf written for tonf, or a lost zero.
_PLAUSIBLE_RANGES = {"elastic_modulus": (150e9, 250e9), "yield_stress": (100e6, 1000e6)}


def cite_rojo(location: str, code: str = "") -> str:
    """Return a citation of a section, table or equation of Rojo (2023), and of the code that it quotes, if any."""
    return f"{code}, in Rojo 2023, {location}" if code else f"Rojo 2023, {location}"


class StructuralSteel(Schema):
    """The specified properties of a structural steel, and the ratios of its expected strengths to them."""

    elastic_modulus: Stress
    yield_stress: Stress
    tensile_strength: Stress
    expected_yield_ratio: _Overstrength  # Ry
    expected_tensile_ratio: _Overstrength  # Rt

    @model_validator(mode="after")
    def _check_properties(self) -> Self:
        """Reject values that no structural steel has, and an expected tensile strength below the expected yield."""
        ranges = {**_PLAUSIBLE_RANGES, "tensile_strength": (self.yield_stress, 3 * self.yield_stress)}
        for key, (low, high) in ranges.items():
            if not low <= getattr(self, key) <= high:
                raise FieldError(
                    f"{getattr(self, key) / 1e6:g} MPa does not fit this steel, which would have from {low / 1e6:g} "
                    f"to {high / 1e6:g} MPa. Check the value and its unit",
                    key,
                )
        if self.expected_tensile_strength < self.expected_yield_stress:
            message = "the steel would break before it yields, since Rt Fu is under Ry Fy. Check both ratios"
            raise FieldError(message, "expected_tensile_ratio")
        return self

    @property
    def expected_yield_stress(self) -> float:
        return self.expected_yield_ratio * self.yield_stress

    @property
    def expected_tensile_strength(self) -> float:
        return self.expected_tensile_ratio * self.tensile_strength

    @property
    def sqrt_e_over_fy(self) -> float:
        """The square root of E/Fy. Slenderness limits are multiples of it."""
        return math.sqrt(self.elastic_modulus / self.yield_stress)

    def euler_stress(self, slenderness: float) -> float:
        """Return the elastic buckling stress Fe, in Pa, for a slenderness ratio K L/r."""
        return math.pi**2 * self.elastic_modulus / slenderness**2


def add_critical_stress(sheet: Sheet, name: str, symbol: str, yield_stress: float, elastic_stress: float) -> float:
    """Add and return the critical stress of the AISC column curve, with the yield stress shown as `symbol`.

    Rojo misprints the elastic branch as 0.877 Fye.
    """
    ratio = yield_stress / elastic_stress
    if ratio <= 2.25:
        formula, stress = f"0.658^({symbol}/Fe) {symbol}", 0.658**ratio * yield_stress
    else:
        formula, stress = "0.877 Fe", 0.877 * elastic_stress
    inputs: dict[str, Any] = {symbol: (yield_stress, "MPa"), "Fe": (elastic_stress, "MPa")}
    return sheet.add(name, formula, (stress, "MPa"), cite_rojo("§III.4", "AISC 360-16"), **inputs)


def add_yield_deformation(sheet: Sheet, source: str) -> float:
    """Add and return the yield deformation, in m, from the sheet's yield force and stiffness."""
    force, stiffness = sheet["yield force"], sheet["stiffness"]
    return sheet.add(
        "yield deformation", "dy = Pye/k", (force / stiffness, "mm"), source, Pye=(force, "kN"), k=(stiffness, "kN/mm")
    )


def add_demand_ratio(sheet: Sheet, action: str, demand: float | None) -> None:
    """Add the ratio of `demand` to the sheet's allowable force in `action`, which is "tension" or "compression".

    If there is no demand, add a note that the strength is not checked.
    """
    if demand is None:
        sheet.notes.append(f"NOT CHECKED: strength in {action}, since no '{action}' is given.")
        return
    allowable = sheet[f"allowable {action}"]
    ratio = demand / allowable
    sheet.add(f"demand ratio in {action}", "P/Pa", (ratio, "1"), at_most=1, P=(demand, "kN"), Pa=(allowable, "kN"))


def add_allowable_compression(sheet: Sheet, steel: StructuralSteel, area: float, elastic_stress: float) -> None:
    """Add the critical stress and the allowable compression, given the area and the elastic buckling stress."""
    critical = add_critical_stress(sheet, "critical stress", "Fy", steel.yield_stress, elastic_stress)
    formula, source = f"Pa = Fcr A/{SAFETY_FACTOR}", cite_rojo("Tab. II-10")
    allowable = critical * area / SAFETY_FACTOR
    sheet.add("allowable compression", formula, (allowable, "kN"), source, Fcr=(critical, "MPa"), A=(area, "cm2"))
