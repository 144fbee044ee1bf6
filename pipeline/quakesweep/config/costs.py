"""The `costs` block of a study."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.schema import AlsoAccepts, EditorHint, NotEmpty, Number, ProperFraction, Schema, parse_dimensionless

FIXED_COST = "fixed"


def _parse_price(written: Any) -> tuple[float, str]:
    """Read a price such as '1000 per cm2'. Return the price of one SI unit, and that unit ("1" if it has none)."""
    amount, _, per_quantity = str(written).partition(" per ")
    size, unit = units.to_si(per_quantity if per_quantity[:1].isdigit() else f"1 {per_quantity}")
    return parse_dimensionless(amount) / size, unit


_Price = Annotated[tuple[float, str], BeforeValidator(_parse_price), EditorHint("price", "1000 per cm2")]
_FixedIfAlone = BeforeValidator(lambda value: value if isinstance(value, dict) else {FIXED_COST: value})
_Prices = Annotated[dict[str, _Price], _FixedIfAlone, AlsoAccepts(_Price)]


class Costs(Schema):
    """The prices of the retrofits, and the replacement cost and loss ratios from which annual losses are computed."""

    currency: str
    illustrative: bool = False
    retrofits: dict[str, _Prices]  # for each variant: a fixed cost, and a unit price for each parameter
    replacement: Annotated[Number, Field(gt=0)] | None = None  # `losses` are ratios to this cost
    losses: Annotated[dict[str, Annotated[Number, Field(gt=0, le=20)]], NotEmpty] | None = None
    discount_rate: ProperFraction | None = None

    def retrofit_cost(self, family: str, values: Mapping[str, str | None]) -> float:
        """Return the cost of one design of a variant. `values` must have every parameter that has a price."""
        total = 0.0
        for name, (price, price_unit) in self.retrofits.get(family, {}).items():
            if not (written := "1" if name == FIXED_COST else values[name]):
                message = f"it has no single value in '{family}'. Sweep it there, or remove it"
                raise FieldError(message, "retrofits", family, name)
            size, unit = units.to_si(written)
            if unit != price_unit:
                example = f"1000 per {units.split_quantity(written)[1]}" if unit != "1" else "1000"
                message = f"the unit of this price does not match '{written}'. Write it like '{example}'"
                raise FieldError(message, "retrofits", family, name)
            total += price * size
        return total
