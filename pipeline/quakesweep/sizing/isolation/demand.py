"""The layer's displacements in the design earthquake and in the maximum one."""

import math
from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from quakesweep.codes.base import HazardLevel
from quakesweep.codes.isolation import IsolationProvisions
from quakesweep.codes.nch2745 import NCh2745
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Number, Schema, Time
from quakesweep.sizing.isolation.display import mm, munoz, percent, seconds, unitless
from quakesweep.sizing.isolation.spectrum import IsolationSpectrum, code_provisions, site_label, spectral_displacement
from quakesweep.sizing.sheet import Sheet

_DampingRatio = Annotated[Number, Field(ge=0.02, le=0.5)]

SYMBOLS = {"design": ("DD", "DTD"), "maximum": ("DM", "DTM")}
_ROUNDING_MARGIN = 1.01
_MIN_DYNAMIC_RATIOS = {
    "design": 0.9,
    "maximum": 0.8,
}  # the share of the static displacement that a dynamic result must reach


class LevelAssumptions(Schema):
    """What the design assumes at one level, and the displacements that another analysis found."""

    period: Time
    damping: _DampingRatio
    damping_coefficient: Annotated[Number, Field(ge=0.5, le=3.1)] | None = None
    displacement: Length | None = None
    total_displacement: Length | None = None

    @model_validator(mode="after")
    def _check_total_displacement(self) -> Self:
        if self.displacement and self.total_displacement and self.total_displacement < self.displacement:
            raise FieldError("it includes torsion, so it is at least 'displacement'. Check both", "total_displacement")
        return self


class Displacements(NamedTuple):
    centre: float
    total: float  # with torsion


class DisplacementDemand(NamedTuple):
    design: Displacements
    maximum: Displacements
    period: float  # assumed for the design earthquake
    is_nch2745: bool


def _add_damping_coefficient(
    sheet: Sheet, code: IsolationProvisions, level: HazardLevel, assumed: LevelAssumptions
) -> float:
    """Add the damping coefficient B. A given one above the code's fails its check, and the code's is used."""
    name, beta = f"{level} damping coefficient", percent(assumed.damping)
    tabulated = code.damping_coefficient(assumed.damping)
    if given := assumed.damping_coefficient:
        formula = f"against {code.name}'s at this damping: B, as given"
        sheet.add(name, formula, unitless(given), code.damping_source, at_most=_ROUNDING_MARGIN * tabulated, beta=beta)
        if sheet.lines[name].passes:
            return given
        name = f"adopted {name}"
    return sheet.add(name, "B(beta)", unitless(tabulated), code.damping_source, beta=beta)


def add_displacements(
    sheet: Sheet,
    spectrum: IsolationSpectrum,
    level: HazardLevel,
    assumed: LevelAssumptions,
    torsion: float,
    fixed_base: float | None,
) -> Displacements:
    """Add the displacements in one earthquake, at the centre of mass and with torsion."""
    (symbol, total_symbol), code = SYMBOLS[level], code_provisions(spectrum)
    b, period = _add_damping_coefficient(sheet, code, level, assumed), seconds(assumed.period)
    elastic = spectral_displacement(spectrum, level, assumed.period)
    name = f"{level} displacement"
    if isinstance(spectrum, NCh2745):
        static, reduced, twisted = map(munoz, ("4.5", "4.6", "4.7") if level == "design" else ("4.9", "4.10", "4.11"))
        centre = sheet.add(name, f"{symbol} = C / B", mm(elastic / b), static, C=mm(elastic), B=unitless(b))
    else:
        static, reduced, twisted = site_label(spectrum), code.min_dynamic_source, code.torsion_source
        centre = sheet.add(
            name, f"{symbol} = Sd(T) / B", mm(elastic / b), static, Sd=mm(elastic), T=period, B=unitless(b)
        )

    flexible, share, source = centre, _MIN_DYNAMIC_RATIOS[level], code.min_dynamic_source
    if code.maximum_only and level == "design":
        source = f"quakesweep's limit: {code.name} has none"
    if fixed_base:
        flexible = sheet.add(
            f"{name}, flexible superstructure",
            f"{symbol} / sqrt(1 + (Tf / T)^2)",
            mm(centre / math.hypot(1, fixed_base / assumed.period)),
            reduced,
            Tf=seconds(fixed_base),
            T=period,
        )
    moved = flexible if code.reduces_static_total else centre
    if assumed.displacement:
        formula = f"{symbol}, as given"
        centre = sheet.add(f"adopted {name}", formula, mm(assumed.displacement), at_least=share * flexible)
        moved, flexible = max(moved, centre), max(flexible, centre)  # it may raise the total, and never lowers it
    formula, factor = f"{total_symbol} = torsion D", unitless(torsion)
    total = sheet.add(f"total {name}", formula, mm(torsion * moved), twisted, torsion=factor, D=mm(moved))
    floor = sheet.add(
        f"floor on a dynamic {name}",
        f"{share} torsion D",
        mm(share * torsion * flexible),
        source,
        torsion=factor,
        D=mm(flexible),
    )
    if assumed.total_displacement:
        formula = f"{total_symbol}, as given"
        total = sheet.add(f"adopted total {name}", formula, mm(assumed.total_displacement), at_least=floor)
    return Displacements(centre, total)
