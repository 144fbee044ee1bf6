"""The `p695` block of a study."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from quakesweep.codes.base import Spectrum
from quakesweep.codes.nch2745 import NCh2745
from quakesweep.io.schema import AlsoAccepts, Number, Schema, Time
from quakesweep.motions.target import ElasticSpectrum
from quakesweep.statistics.collapse_margin import DesignCategory, QualityRating

ALL_VARIANTS = "*"
_Ductility = Annotated[Number, Field(ge=1)]


def _by_variant(given: Any) -> Any:
    return given if isinstance(given, dict) else {ALL_VARIANTS: given}


class P695Block(Schema):
    category: DesignCategory
    design_requirements: QualityRating
    test_data: QualityRating
    model: QualityRating
    ductility: Annotated[dict[str, _Ductility], BeforeValidator(_by_variant), AlsoAccepts(_Ductility)]
    period: Annotated[dict[str, Time], BeforeValidator(_by_variant), AlsoAccepts(Time)] = Field(default={})
    mce: ElasticSpectrum | None = None  # by default, the category's

    @property
    def mce_spectrum(self) -> Spectrum | None:
        """The spectrum from which SMT is read: `mce` at its code's maximum level and 5 % damping, where known."""
        return self.mce and (self.mce.mce_spectrum or self.mce)

    @property
    def overstates_margins(self) -> bool:
        """Whether `mce` may be weaker than the maximum earthquake at 5 % damping, and cannot be converted to it."""
        return bool(
            self.mce and not self.mce.mce_spectrum and (self.mce.hazard_level == "design" or self.mce.has_other_damping)
        )

    def mce_warnings(self) -> Iterator[str]:
        """Say where `mce` is not the maximum considered earthquake, or cannot be known to be."""
        if not (given := self.mce):
            return
        if used := given.mce_spectrum:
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
