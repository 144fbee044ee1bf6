"""The deformations that NCh2369:2023 accepts in a response history.

The maximum earthquake (SMP) must meet life safety, and the design earthquake (SDI) half of that. Chilean practice
divides both by the importance factor (Rojo 2023, §V.1).
"""

from typing import Annotated, Any, NamedTuple

from pydantic import Field

from quakesweep.io.schema import Number
from quakesweep.sizing.sheet import Sheet
from quakesweep.sizing.steel import cite_rojo

Importance = Annotated[Number, Field(ge=1, le=2)]  # under 1, it could accept more than the capacity

LEVEL_FACTORS = {"design level": 0.5, "maximum level": 1.0}  # shares of the limit for life safety


class PlasticLimits(NamedTuple):
    """Of a hollow brace, over its deformation at buckling or yield: ASCE 41-17 Table 9-8, in Rojo's Tab. V-1."""

    symbol: str  # of that deformation
    life_safety: int
    collapse: int


STOCKY_LIMITS = PlasticLimits("dc", 6, 7)
SLENDER_LIMITS = PlasticLimits("dc", 7, 9)
TENSION_LIMITS = PlasticLimits("dy", 8, 11)


def add_brace_limits(
    sheet: Sheet, action: str, limits: PlasticLimits, elastic: float, importance: float, plastic: bool
) -> None:
    """Each result is a total deformation. Rojo holds the total to the plastic limits, which is on the safe side."""
    symbol, source = limits.symbol, cite_rojo("Tab. V-1", "ASCE 41-17")
    given: dict[str, Any] = {symbol: (elastic, "mm")}
    for level, share in LEVEL_FACTORS.items():
        multiple = share * limits.life_safety
        formula, limit = f"{multiple:g} {symbol}/I", multiple * elastic / importance
        if plastic:
            formula, limit = f"{symbol} + {formula}", elastic + limit
        sheet.add(
            f"accepted {action}, {level}",
            formula,
            (limit, "mm"),
            source if plastic else cite_rojo("Tab. V-2"),
            **given,
            I=(importance, "1"),
        )
    sheet.add(
        f"{action} capacity",
        f"{symbol} + {limits.collapse} {symbol}",
        ((1 + limits.collapse) * elastic, "mm"),
        f"collapse prevention of {source}",
        **given,
    )
