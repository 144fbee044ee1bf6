"""A section's moment against curvature under one axial load, and the two lines that stand for it."""

from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from quakesweep.errors import FieldError
from quakesweep.io.schema import Number, Schema
from quakesweep.sizing.fibres import FibreSection, InteractionCurve, SectionState, StrainLimit
from quakesweep.sizing.sheet import Sheet

_CURVE_POINTS = 30  # of a curve
_MIN_STRENGTH_RATIO = 0.8  # a level line stands for no greater loss


class LimitStrains(Schema):
    """A state is reached at the first of the two."""

    concrete: Annotated[Number, Field(gt=0, le=0.03)]
    steel: Annotated[Number, Field(gt=0, le=0.2)]

    @property
    def limit(self) -> StrainLimit:
        return StrainLimit(self.concrete, self.steel)


class BilinearCurve(NamedTuple):
    """Through first yield up to the nominal moment, then on to the ultimate state."""

    first_yield: SectionState
    nominal: SectionState
    ultimate: SectionState

    @property
    def rigidity(self) -> float:
        return self.first_yield.moment / self.first_yield.curvature

    @property
    def yield_curvature(self) -> float:
        return self.nominal.moment / self.rigidity

    @property
    def plastic_curvature(self) -> float:
        return self.ultimate.curvature - self.yield_curvature

    @property
    def hardening(self) -> float:
        # The slope from first yield, if applied from the nominal moment, would end above the section's strength.
        return max(self.ultimate.moment - self.nominal.moment, 0) / self.plastic_curvature / self.rigidity


def fit_bilinear(
    section: FibreSection, compression: float, limits: tuple[StrainLimit, StrainLimit, StrainLimit]
) -> BilinearCurve:
    envelopes = [InteractionCurve(section, limit) for limit in limits]
    if not all(envelope.can_carry(compression) for envelope in envelopes):
        least, greatest = max(each.min_load for each in envelopes), min(each.max_load for each in envelopes)
        raise FieldError(
            f"the section reaches its strains only under loads from {least / 1e3:.0f} to {greatest / 1e3:.0f} kN. "
            "Check the load, or lower the ultimate strain of the concrete",
            "compression",
        )
    lines = BilinearCurve(*(envelope.state_at_load(compression) for envelope in envelopes))
    if min(state.moment for state in lines) <= 0 or lines.plastic_curvature <= 0:
        raise FieldError("under this load the section fails before it forms a hinge. Check the load", "compression")
    if (kept := lines.ultimate.moment / lines.nominal.moment) < _MIN_STRENGTH_RATIO:
        raise FieldError(
            f"at these strains the section keeps {100 * kept:.0f} % of its nominal moment, and a level hinge "
            f"needs {100 * _MIN_STRENGTH_RATIO:.0f} %. Lower them",
            "ultimate_strains",
        )
    return lines


def moment_curvature(section: FibreSection, compression: float, end: StrainLimit) -> list[SectionState]:
    """Up to `end`, less any points whose strains the axial load alone exceeds."""
    shares = np.linspace(0, 1, _CURVE_POINTS + 1)[1:] ** 2
    envelopes = (InteractionCurve(section, StrainLimit(share * end.concrete, share * end.steel)) for share in shares)
    return [envelope.state_at_load(compression) for envelope in envelopes if envelope.can_carry(compression)]


# fmt: off
def add_flexure(sheet: Sheet, lines: BilinearCurve, length: float, prefix: str) -> None:
    for name, symbol, state in zip(("first yield", "nominal", "ultimate"), ("Mfy", "Mn", "Mu"), lines, strict=True):
        sheet.add(
            f"{prefix}{name} moment", f"{symbol} = Σ f A y over the fibres", (state.moment, "kN*m"),
            φ=(state.curvature, "rad/m"), εc=(state.concrete_strain, "1"), εs=(state.steel_strain, "1"),
            c=(state.concrete_strain / state.curvature, "cm"),
        )
    first, nominal, ultimate = lines
    sheet.add(
        f"{prefix}yield curvature", "φy = φfy Mn / Mfy", (lines.yield_curvature, "rad/m"), "Marambio (2021), Eq. 6.1",
        φfy=(first.curvature, "rad/m"), Mn=(nominal.moment, "kN*m"), Mfy=(first.moment, "kN*m"),
    )
    sheet.add(f"{prefix}flexural rigidity", "EI = Mn / φy", (lines.rigidity, "kN*m2"), "Marambio (2021), Eq. 6.3")
    sheet.add(
        f"{prefix}hardening", "max(Mu - Mn, 0) / (EI (φu - φy))", (lines.hardening, "%"),
        Mu=(ultimate.moment, "kN*m"), φu=(ultimate.curvature, "rad/m"),
    )
    sheet.add(f"{prefix}plastic rotation", "(φu - φy) Lp", (lines.plastic_curvature * length, "rad"), Lp=(length, "cm"))
    if (loss := 1 - ultimate.moment / nominal.moment) > 0.005:
        sheet.notes.append(f"The {prefix}ultimate moment is {100 * loss:.1f} % under Mn, but the hinge stays level.")
# fmt: on
