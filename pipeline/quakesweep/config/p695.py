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


def _by_variant(value: Any) -> Any:
    """Convert a single value to a mapping that applies it to all variants."""
    return value if isinstance(value, dict) else {ALL_VARIANTS: value}


class P695Block(Schema):
    """The inputs of a FEMA P695 collapse assessment: the design category, quality ratings, ductility and period."""

    category: DesignCategory
    design_requirements: QualityRating
    test_data: QualityRating
    model: QualityRating
    ductility: Annotated[dict[str, _Ductility], BeforeValidator(_by_variant), AlsoAccepts(_Ductility)]
    period: Annotated[dict[str, Time], BeforeValidator(_by_variant), AlsoAccepts(Time)] = Field(default={})
    mce: ElasticSpectrum | None = None  # by default, the spectrum of the seismic design category

    @property
    def mce_spectrum(self) -> Spectrum | None:
        """The spectrum that gives SMT, the intensity of the maximum considered earthquake, or None with no `mce`.

        It is `mce` converted to its code's maximum level and 5 % damping, or `mce` itself if it cannot be converted.
        """
        return self.mce and (self.mce.mce_spectrum or self.mce)

    @property
    def overstates_margins(self) -> bool:
        """Whether `mce` may be weaker than the maximum earthquake at 5 % damping, and cannot be converted to it."""
        if not self.mce or self.mce.mce_spectrum:
            return False
        return self.mce.hazard_level == "design" or self.mce.has_other_damping

    def mce_warnings(self) -> Iterator[str]:
        """Yield a warning if `mce` is not the maximum considered earthquake, or if that cannot be verified."""
        if not (mce := self.mce):
            return
        reason = "collapse margins need the maximum earthquake at 5 % damping"
        if used := mce.mce_spectrum:
            if used.label != mce.label:
                remedy = "Give that spectrum, with 'level: maximum' where the code has this key"
                yield f"{reason}, so they use '{used.label}' in place of '{mce.label}'. {remedy}"
        elif self.overstates_margins:
            remedy = "Give that spectrum with 'kind: table' and 'level: maximum'"
            if isinstance(mce, NCh2745):
                remedy = "Give 'level: maximum', and the standard's 'mm' under 'site'"
            effect = "They are OVERSTATED if that spectrum is weaker, so no variant will pass"
            yield f"{reason}, which cannot be derived from '{mce.label}'. {effect}. {remedy}"
        else:
            risk = "A design spectrum would overstate the collapse margins, typically by 1.5"
            remedy = "Check it, and add 'level: maximum'"
            yield f"the table is taken to be the maximum considered earthquake. {risk}. {remedy}"
