"""The deformations that NCh2369:2023 accepts in a response history.

The maximum earthquake (SMP) must meet life safety, and the design earthquake (SDI) half of that. Chilean practice
divides both by the importance factor (Rojo 2023, §V.1).
"""

from typing import Annotated, Any, NamedTuple

from pydantic import Field

from quakesweep.io.schema import Number
from quakesweep.sizing.sheet import Sheet
from quakesweep.sizing.steel import cite_rojo

Importance = Annotated[Number, Field(ge=1, le=2)]  # below 1, an accepted deformation could exceed the capacity

LEVEL_FACTORS = {"design level": 0.5, "maximum level": 1.0}  # fractions of the limit for life safety


class PlasticLimits(NamedTuple):
    """The plastic deformation limits of a hollow brace, in multiples of its buckling or yield deformation.

    They are from ASCE 41-17 Table 9-8, as given in Rojo's Tab. V-1.
    """

    symbol: str  # the symbol of the buckling or yield deformation
    life_safety: int
    collapse: int


STOCKY_LIMITS = PlasticLimits("dc", 6, 7)
SLENDER_LIMITS = PlasticLimits("dc", 7, 9)
TENSION_LIMITS = PlasticLimits("dy", 8, 11)


def add_brace_limits(
    sheet: Sheet, action: str, limits: PlasticLimits, elastic: float, importance: float, plastic: bool
) -> None:
    """Add the accepted deformation at each earthquake level, and the deformation capacity, all as total deformations.

    `action` is "shortening" or "elongation". `elastic` is the buckling or yield deformation, in m. With `plastic`, the
    limits apply to the plastic part of the deformation. Otherwise they apply to the total, as in Rojo, which is
    conservative.
    """
    symbol, source = limits.symbol, cite_rojo("Tab. V-1", "ASCE 41-17")
    inputs: dict[str, Any] = {symbol: (elastic, "mm")}
    accepted_source = source if plastic else cite_rojo("Tab. V-2")
    for level, factor in LEVEL_FACTORS.items():
        multiple = factor * limits.life_safety
        formula, limit = f"{multiple:g} {symbol}/I", multiple * elastic / importance
        if plastic:
            formula, limit = f"{symbol} + {formula}", elastic + limit
        sheet.add(f"accepted {action}, {level}", formula, (limit, "mm"), accepted_source, **inputs, I=(importance, "1"))
    formula, capacity = f"{symbol} + {limits.collapse} {symbol}", (1 + limits.collapse) * elastic
    sheet.add(f"{action} capacity", formula, (capacity, "mm"), f"collapse prevention of {source}", **inputs)
