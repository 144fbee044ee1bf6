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

SYMBOLS = {"design": ("DD", "DTD"), "maximum": ("DM", "DTM")}  # at the centre of mass, and with torsion
_ROUNDING_MARGIN = 1.01  # a given damping coefficient may exceed the code's by this ratio
# The fraction of the static displacement that the result of a dynamic analysis must reach.
_MIN_DYNAMIC_RATIOS = {"design": 0.9, "maximum": 0.8}


class LevelAssumptions(Schema):
    """The effective period and damping assumed at one earthquake level, and any displacements from another analysis."""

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
    """The displacements of the layer at one earthquake level, in m."""

    centre: float  # at the centre of mass
    total: float  # with torsion


class DisplacementDemand(NamedTuple):
    """The displacements for which the bearings are designed."""

    design: Displacements
    maximum: Displacements
    period: float  # the effective period assumed for the design earthquake
    is_nch2745: bool


def _add_damping_coefficient(
    sheet: Sheet, code: IsolationProvisions, level: HazardLevel, assumed: LevelAssumptions
) -> float:
    """Add the damping coefficient B. A given one above the code's fails its check, and the code's is used."""
    name, beta = f"{level} damping coefficient", percent(assumed.damping)
    tabulated = code.damping_coefficient(assumed.damping)
    if specified := assumed.damping_coefficient:
        formula = f"against {code.name}'s at this damping: B, as given"
        sheet.add(
            name, formula, unitless(specified), code.damping_source, at_most=_ROUNDING_MARGIN * tabulated, beta=beta
        )
        if sheet.lines[name].passes:
            return specified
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
    """Add and return the displacements at one earthquake level, at the centre of mass and with torsion.

    `torsion` is the ratio of the second to the first. `fixed_base` is the superstructure's fixed-base period, in s.
    """
    (symbol, total_symbol), code = SYMBOLS[level], code_provisions(spectrum)
    b, period = _add_damping_coefficient(sheet, code, level, assumed), seconds(assumed.period)
    sd = spectral_displacement(spectrum, level, assumed.period)
    name = f"{level} displacement"
    # `static_ref`, `flex_ref` and `total_ref` cite the static, flexible-superstructure and total displacements.
    if isinstance(spectrum, NCh2745):
        equations = ("4.5", "4.6", "4.7") if level == "design" else ("4.9", "4.10", "4.11")
        static_ref, flex_ref, total_ref = map(munoz, equations)
        centre = sheet.add(name, f"{symbol} = C / B", mm(sd / b), static_ref, C=mm(sd), B=unitless(b))
    else:
        static_ref, flex_ref, total_ref = site_label(spectrum), code.min_dynamic_source, code.torsion_source
        formula = f"{symbol} = Sd(T) / B"
        centre = sheet.add(name, formula, mm(sd / b), static_ref, Sd=mm(sd), T=period, B=unitless(b))

    flexible, min_ratio, source = centre, _MIN_DYNAMIC_RATIOS[level], code.min_dynamic_source
    if code.maximum_only and level == "design":
        source = f"quakesweep's limit: {code.name} has none"
    if fixed_base:
        flexible = centre / math.hypot(1, fixed_base / assumed.period)
        formula = f"{symbol} / sqrt(1 + (Tf / T)^2)"
        sheet.add(f"{name}, flexible superstructure", formula, mm(flexible), flex_ref, Tf=seconds(fixed_base), T=period)
    # `governing` is the basis of the static total displacement, and `flexible` that of the lower limits on the results
    # of a dynamic analysis.
    governing = flexible if code.reduces_static_total else centre
    if assumed.displacement:
        formula = f"{symbol}, as given"
        centre = sheet.add(f"adopted {name}", formula, mm(assumed.displacement), at_least=min_ratio * flexible)
        # A given displacement may raise the total displacement, but never lowers it.
        governing, flexible = max(governing, centre), max(flexible, centre)
    formula, factor = f"{total_symbol} = torsion D", unitless(torsion)
    total = sheet.add(f"total {name}", formula, mm(torsion * governing), total_ref, torsion=factor, D=mm(governing))
    formula, minimum = f"{min_ratio} torsion D", min_ratio * torsion * flexible
    sheet.add(f"floor on a dynamic {name}", formula, mm(minimum), source, torsion=factor, D=mm(flexible))
    if assumed.total_displacement:
        formula = f"{total_symbol}, as given"
        total = sheet.add(f"adopted total {name}", formula, mm(assumed.total_displacement), at_least=minimum)
    return Displacements(centre, total)
