"""The moment-curvature curve of a section under a constant axial load, and its bilinear idealisation."""

from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from quakesweep.errors import FieldError
from quakesweep.io.schema import Number, Schema
from quakesweep.sizing.fibres import FibreSection, InteractionCurve, SectionState, StrainLimit
from quakesweep.sizing.sheet import Sheet

_CURVE_POINTS = 30
_MIN_STRENGTH_RATIO = 0.8  # the lowest Mu / Mn that a hinge with no softening may represent


class LimitStrains(Schema):
    """The concrete and steel strains that define a state. It is reached when either of them is."""

    concrete: Annotated[Number, Field(gt=0, le=0.03)]
    steel: Annotated[Number, Field(gt=0, le=0.2)]

    @property
    def limit(self) -> StrainLimit:
        return StrainLimit(self.concrete, self.steel)


class BilinearCurve(NamedTuple):
    """A bilinear moment-curvature curve.

    The first line passes through first yield and ends at the nominal moment. The second ends at the ultimate state.
    """

    first_yield: SectionState
    nominal: SectionState
    ultimate: SectionState

    @property
    def rigidity(self) -> float:
        """The secant flexural rigidity EI at first yield, in N m2."""
        return self.first_yield.moment / self.first_yield.curvature

    @property
    def yield_curvature(self) -> float:
        return self.nominal.moment / self.rigidity

    @property
    def plastic_curvature(self) -> float:
        return self.ultimate.curvature - self.yield_curvature

    @property
    def hardening(self) -> float:
        """The slope of the second line as a fraction of `rigidity`. It is never negative."""
        # The slope from first yield, if applied from the nominal moment, would end above the section's strength.
        return max(self.ultimate.moment - self.nominal.moment, 0) / self.plastic_curvature / self.rigidity


def fit_bilinear(
    section: FibreSection, compression: float, limits: tuple[StrainLimit, StrainLimit, StrainLimit]
) -> BilinearCurve:
    """Return the bilinear curve, given the strain limits of first yield, the nominal moment and the ultimate state.

    Raise FieldError if the section cannot carry the load, forms no hinge, or loses too much strength.
    """
    curves = [InteractionCurve(section, limit) for limit in limits]
    if not all(curve.can_carry(compression) for curve in curves):
        low, high = max(each.min_load for each in curves), min(each.max_load for each in curves)
        raise FieldError(
            f"the section reaches its strains only under loads from {low / 1e3:.0f} to {high / 1e3:.0f} kN. "
            "Check the load, or lower the ultimate strain of the concrete",
            "compression",
        )
    bilinear = BilinearCurve(*(curve.state_at_load(compression) for curve in curves))
    if min(state.moment for state in bilinear) <= 0 or bilinear.plastic_curvature <= 0:
        raise FieldError("under this load the section fails before it forms a hinge. Check the load", "compression")
    if (kept := bilinear.ultimate.moment / bilinear.nominal.moment) < _MIN_STRENGTH_RATIO:
        raise FieldError(
            f"at these strains the section keeps {100 * kept:.0f} % of its nominal moment, and a hinge "
            f"with no softening needs {100 * _MIN_STRENGTH_RATIO:.0f} %. Lower them",
            "ultimate_strains",
        )
    return bilinear


def moment_curvature(section: FibreSection, compression: float, end: StrainLimit) -> list[SectionState]:
    """Return states of the section under a constant compression (N), as its strains grow to the limit `end`.

    A state is left out if the axial load alone exceeds its strains.
    """
    ratios = np.linspace(0, 1, _CURVE_POINTS + 1)[1:] ** 2  # squared, for more points at small strains
    curves = (InteractionCurve(section, StrainLimit(ratio * end.concrete, ratio * end.steel)) for ratio in ratios)
    return [curve.state_at_load(compression) for curve in curves if curve.can_carry(compression)]


# fmt: off
def add_flexure(sheet: Sheet, curve: BilinearCurve, length: float, prefix: str) -> None:
    """Add the points of the bilinear curve, and the properties of a hinge of this length. `prefix` starts each name."""
    for name, symbol, state in zip(("first yield", "nominal", "ultimate"), ("Mfy", "Mn", "Mu"), curve, strict=True):
        sheet.add(
            f"{prefix}{name} moment", f"{symbol} = Σ f A y over the fibres", (state.moment, "kN*m"),
            φ=(state.curvature, "rad/m"), εc=(state.concrete_strain, "1"), εs=(state.steel_strain, "1"),
            c=(state.concrete_strain / state.curvature, "cm"),
        )
    first, nominal, ultimate = curve
    sheet.add(
        f"{prefix}yield curvature", "φy = φfy Mn / Mfy", (curve.yield_curvature, "rad/m"), "Marambio (2021), Eq. 6.1",
        φfy=(first.curvature, "rad/m"), Mn=(nominal.moment, "kN*m"), Mfy=(first.moment, "kN*m"),
    )
    sheet.add(f"{prefix}flexural rigidity", "EI = Mn / φy", (curve.rigidity, "kN*m2"), "Marambio (2021), Eq. 6.3")
    sheet.add(
        f"{prefix}hardening", "max(Mu - Mn, 0) / (EI (φu - φy))", (curve.hardening, "%"),
        Mu=(ultimate.moment, "kN*m"), φu=(ultimate.curvature, "rad/m"),
    )
    sheet.add(f"{prefix}plastic rotation", "(φu - φy) Lp", (curve.plastic_curvature * length, "rad"), Lp=(length, "cm"))
    if (loss := 1 - ultimate.moment / nominal.moment) > 0.005:
        sheet.notes.append(f"The {prefix}ultimate moment is {100 * loss:.1f} % under Mn, but the hinge keeps Mn.")
# fmt: on
