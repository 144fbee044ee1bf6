"""The `p695` block of a study."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from quakesweep.codes.base import Spectrum
from quakesweep.codes.nch2745 import NCh2745
from quakesweep.io.schema import Also, Number, Schema, Time
from quakesweep.motions.target import ElasticSpectrum
from quakesweep.statistics.margins import Category, Rating

EVERY = "*"
_Ductility = Annotated[Number, Field(ge=1)]


def _by_variant(given: Any) -> Any:
    return given if isinstance(given, dict) else {EVERY: given}


class P695(Schema):
    category: Category
    design_requirements: Rating
    test_data: Rating
    model: Rating
    ductility: Annotated[dict[str, _Ductility], BeforeValidator(_by_variant), Also(_Ductility)]
    period: Annotated[dict[str, Time], BeforeValidator(_by_variant), Also(Time)] = Field(default={})
    mce: ElasticSpectrum | None = None  # by default, the category's

    @property
    def mce_spectrum(self) -> Spectrum | None:
        """The spectrum from which SMT is read: `mce` at its code's maximum level and 5 % damping, where known."""
        return self.mce and (self.mce.maximum or self.mce)

    @property
    def overstates_margins(self) -> bool:
        """Whether `mce` may be weaker than the maximum earthquake at 5 % damping, and cannot be converted to it."""
        return bool(self.mce and not self.mce.maximum and (self.mce.earthquake == "design" or self.mce.damped))

    def mce_warnings(self) -> Iterator[str]:
        """Say where `mce` is not the maximum considered earthquake, or cannot be known to be."""
        if not (given := self.mce):
            return
        if used := given.maximum:
            if used.label != given.label:
                yield (
                    f"collapse margins need the maximum earthquake at 5 % damping, so they use '{used.label}' in place "
                    f"of '{given.label}'. Give that spectrum, with 'level: maximum' where the code has this key"
                )
        elif self.overstates_margins:
            remedy = "Give that spectrum with 'kind: table' and 'level: maximum'"
            if isinstance(given, NCh2745):
                remedy = "Give 'level: maximum', and the standard's 'mm' under 'site'"
            yield (
                f"collapse margins need the maximum earthquake at 5 % damping, which cannot be derived from "
                f"'{given.label}'. They are OVERSTATED if that spectrum is weaker, so no variant will pass. {remedy}"
            )
        else:
            yield (
                "the table is taken to be the maximum considered earthquake. A design spectrum would overstate the "
                "collapse margins, typically by 1.5. Check it, and add 'level: maximum'"
            )
