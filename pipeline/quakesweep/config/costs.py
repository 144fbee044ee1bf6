"""The `costs` block of a study."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.schema import AlsoAccepts, EditorHint, NotEmpty, Number, ProperFraction, Schema, parse_dimensionless

FIXED_COST = "fixed"


def _parse_price(written: Any) -> tuple[float, str]:
    """In money for one SI unit, and that unit."""
    amount, _, per = str(written).partition(" per ")
    size, unit = units.to_si(per if per[:1].isdigit() else f"1 {per}")
    return parse_dimensionless(amount) / size, unit


_Price = Annotated[tuple[float, str], BeforeValidator(_parse_price), EditorHint("price", "1000 per cm2")]
_Prices = Annotated[
    dict[str, _Price],
    BeforeValidator(lambda given: given if isinstance(given, dict) else {FIXED_COST: given}),
    AlsoAccepts(_Price),
]


class Costs(Schema):
    currency: str
    illustrative: bool = False
    retrofits: dict[str, _Prices]  # for each variant: what is fixed, and a price for each parameter
    replacement: Annotated[Number, Field(gt=0)] | None = None
    losses: Annotated[dict[str, Annotated[Number, Field(gt=0, le=20)]], NotEmpty] | None = None  # shares of that
    discount_rate: ProperFraction | None = None

    def retrofit_cost(self, family: str, values: Mapping[str, str | None]) -> float:
        """`values` has those of all the parameters that it has a price for."""
        total = 0.0
        for name, (price, per) in self.retrofits.get(family, {}).items():
            if not (written := "1" if name == FIXED_COST else values[name]):
                raise FieldError(
                    f"it has no one value in '{family}'. Sweep it there, or remove it", "retrofits", family, name
                )
            size, unit = units.to_si(written)
            if unit != per:
                example = f"1000 per {units.split_quantity(written)[1]}" if unit != "1" else "1000"
                raise FieldError(
                    f"it is no price for '{written}'. Write it like '{example}'", "retrofits", family, name
                )
            total += price * size
        return total
