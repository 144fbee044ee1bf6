"""A reinforced-concrete hinge, from a rectangular section, its jacket and its axial load."""

from itertools import chain
from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, in_unit
from quakesweep.laws.base import InteractionPoint
from quakesweep.sizing.concrete_shear import ShearCheck, add_shear_capacity
from quakesweep.sizing.fibres import FibreSection, InteractionCurve, SectionState, StrainLimit
from quakesweep.sizing.moment_curvature import BilinearCurve, LimitStrains, add_flexure, fit_bilinear, moment_curvature
from quakesweep.sizing.reinforced_concrete import Jacket, RcRectangle, ReinforcedConcrete
from quakesweep.sizing.sheet import Calculation, Sheet

_INTERACTION_STEPS = 8, 16  # steps of the interaction curve in tension and in compression


class HingeValues(NamedTuple):
    """Named as a hinge's keys. `rigidity` is the EI that the member must have for `hardening` to hold."""

    length: float
    strength: float
    negative_strength: float
    hardening: float
    plastic_rotation: float
    rigidity: float


class ConcreteSection(ReinforcedConcrete, Calculation):
    kind: Literal["concrete_section"] = "concrete_section"
    width: Length
    depth: Length  # in the plane of bending
    jacket: Jacket | None = None
    compression: Annotated[float, in_unit("N")]
    nominal_strains: LimitStrains
    ultimate_strains: LimitStrains
    hinge_length: Length | None = None
    shear: ShearCheck | None = None

    @model_validator(mode="after")
    def _check_section(self) -> Self:
        for casting, keys in zip(self.rectangles, ((), ("jacket",)), strict=False):
            with FieldError.under(*keys):
                casting.check_bars()
        first, nominal, ultimate = self._strain_limits
        if np.any(np.less(nominal, first)):
            raise FieldError(
                f"they come before first yield, at {first.concrete:.3g} in the concrete or {first.steel:.3g} in the "
                "steel. Raise them",
                "nominal_strains",
            )
        if np.any(np.less(ultimate, nominal)):
            raise FieldError("they come before 'nominal_strains'. Raise them", "ultimate_strains")
        if self.shear and not (self.shear.count_concrete or any(each.materials.hoops for each in self.rectangles)):
            raise FieldError("nothing is left to carry shear. Give 'hoops', or count the concrete", "shear")
        if self.shear and self.shear.min_compression is not None and self.shear.min_compression > self.compression:
            raise FieldError("it exceeds 'compression'. Check both; tension is negative", "shear", "min_compression")
        return self

    @property
    def rectangles(self) -> list[RcRectangle]:
        """The section, then its jacket."""
        core = RcRectangle(self, self.width, self.depth)
        if self.jacket is None:
            return [core]
        return [
            core,
            RcRectangle(self.jacket, *(size + 2 * self.jacket.thickness for size in (self.width, self.depth))),
        ]

    @property
    def modulus(self) -> float:
        """Of the concretes, weighted by their areas."""
        areas = np.diff([0, *(each.width * each.depth for each in self.rectangles)])
        return float(np.average([each.materials.concrete.elastic_modulus for each in self.rectangles], weights=areas))

    def fibre_sections(self) -> list[FibreSection]:
        """Sagging, then hogging if the bars make it differ."""
        castings = self.rectangles
        parts = chain.from_iterable(
            each.fibres(inner) for each, inner in zip(castings, [None, *castings], strict=False)
        )
        section = FibreSection(tuple(parts), castings[-1].depth, castings[-1].materials.bars.inset)
        symmetric = all(top == bottom for top, bottom in (each.materials.bars.faces for each in castings))
        return [section] if symmetric else [section, section.flipped()]

    def moment_curvatures(self) -> list[list[SectionState]]:
        """Moment against curvature, for each sense."""
        return [moment_curvature(each, self.compression, self.ultimate_strains.limit) for each in self.fibre_sections()]

    def bilinear_curves(self) -> list[BilinearCurve]:
        return [fit_bilinear(each, self.compression, self._strain_limits) for each in self.fibre_sections()]

    def hinge(self) -> HingeValues:
        """A hinge has one hardening and one plastic rotation, so it takes the lesser of the two senses'."""
        senses = self.bilinear_curves()
        rigidity = sum(each.rigidity for each in senses) / len(senses)
        return HingeValues(
            length=self._hinge_length,
            strength=senses[0].nominal.moment,
            negative_strength=senses[-1].nominal.moment,
            hardening=min(each.hardening * each.rigidity for each in senses) / rigidity,
            plastic_rotation=min(each.plastic_curvature for each in senses) * self._hinge_length,
            rigidity=rigidity,
        )

    def interaction(self) -> tuple[InteractionPoint, ...]:
        """The nominal moment of the weaker sense, by growing compression."""
        envelopes = [InteractionCurve(each, self.nominal_strains.limit) for each in self.fibre_sections()]
        least, greatest = max(each.min_load for each in envelopes), min(each.max_load for each in envelopes)
        loads = np.append(
            np.linspace(least, 0, _INTERACTION_STEPS[0], endpoint=False),
            np.linspace(0, greatest, _INTERACTION_STEPS[1] + 1),
        )
        moments = [0.0, *(min(each.state_at_load(load).moment for each in envelopes) for load in loads[1:])]
        return tuple(
            InteractionPoint.model_construct(compression=float(load), moment=max(moment, 0.0))
            for load, moment in zip(loads, moments, strict=True)
        )

    def shear_capacity(self) -> float | None:
        """With its strength factor. None without a `shear` block."""
        return add_shear_capacity(Sheet(""), self.shear, self.rectangles, self.compression) if self.shear else None

    def sheet(self) -> Sheet:
        sheet = Sheet("reinforced-concrete section" + (" with a jacket" if self.jacket else ""))
        self._add_section(sheet)
        peaks = []
        for lines, curve, prefix in zip(
            self.bilinear_curves(), self.moment_curvatures(), ("", "hogging "), strict=False
        ):
            add_flexure(sheet, lines, self._hinge_length, prefix)
            peak = max(state.moment for state in (*curve, *lines))
            peaks.append(sheet.add(f"{prefix}peak moment", "the greatest M up to φu", (peak, "kN*m")))
        for number, point in enumerate(self.interaction(), 1):
            formula = f"Mn under N = {point.compression / 1e3:.0f} kN: M"
            sheet.add(f"interaction point {number}", formula, (point.moment, "kN*m"))
        if self.shear:
            self._add_shear(sheet, self.shear, peaks)
        sheet.notes += [
            "Compression is positive. εc shortens the face, εs stretches the furthest bar, and c is the neutral axis.",
            "Moments are nominal, with no strength factor. The concrete is unconfined, and carries no tension.",
            *(["The jacket is monolithic, and shares the axial load from the start."] if self.jacket else []),
            f"Not checked: {'' if self.shear else 'shear, '}detailing, splices, bar buckling, joints, slenderness.",
        ]
        return sheet

    @property
    def _hinge_length(self) -> float:
        return self.hinge_length or self.rectangles[-1].depth / 2

    @property
    def _strain_limits(self) -> tuple[StrainLimit, StrainLimit, StrainLimit]:
        outer = self.rectangles[-1].materials
        first_yield = StrainLimit(outer.concrete.peak_strain, outer.steel.yield_strain)
        return first_yield, self.nominal_strains.limit, self.ultimate_strains.limit

    # fmt: off
    def _add_section(self, sheet: Sheet) -> None:
        inner, crushing = 0.0, 0.0
        for each, prefix in zip(self.rectangles, ("", "jacket "), strict=False):
            concrete, steel, area = each.materials.concrete, each.materials.steel, each.width * each.depth - inner
            sheet.add(
                f"{prefix}gross area", "Ag = b h" + (" less the old section" if inner else ""), (area, "cm2"),
                b=(each.width, "cm"), h=(each.depth, "cm"), fc=(concrete.compressive_strength, "MPa"),
                Ec=(concrete.elastic_modulus, "MPa"), ε0=(concrete.peak_strain, "1"),
            )
            sheet.add(
                f"{prefix}bar area", "As = Σ π db² / 4", (each.bar_layers()[1].sum(), "cm2"),
                d=(each.effective_depth, "cm"), fy=(steel.yield_stress, "MPa"), Es=(steel.elastic_modulus, "GPa"),
                hardening=(steel.hardening, "%"),
            )
            inner, crushing = inner + area, crushing + area * concrete.compressive_strength
        sheet.add("axial load ratio", "N / Σ fc Ag", (self.compression / crushing, "1"), N=(self.compression, "kN"))

    def _add_shear(self, sheet: Sheet, shear: ShearCheck, peaks: list[float]) -> None:
        capacity = add_shear_capacity(sheet, shear, self.rectangles, self.compression)
        if shear.demand:
            sheet.add("shear demand", "Vu, as given", (shear.demand, "kN"), at_most=capacity)
        if shear.clear_length is None or shear.overstrength is None:
            sheet.notes.append("Without a 'clear_length', the shear of hinges at both ends is not checked.")
            return
        sheet.add(
            "shear at hinging", "Ω (M1 + M2) / L, with the peak moments",
            (shear.overstrength * (peaks[0] + peaks[-1]) / shear.clear_length, "kN"), at_most=capacity,
            Ω=(shear.overstrength, "1"), M1=(peaks[0], "kN*m"), M2=(peaks[-1], "kN*m"), L=(shear.clear_length, "m"),
        )
        sheet.notes.append("The shear at hinging is that of this axial load, and leaves out loads along the member.")
    # fmt: on
