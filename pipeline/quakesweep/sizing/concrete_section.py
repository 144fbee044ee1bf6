"""The plastic hinge of a rectangular reinforced-concrete section, with an optional jacket, under an axial load."""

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

_TENSION_STEPS, _COMPRESSION_STEPS = 8, 16  # steps of the interaction diagram


class HingeValues(NamedTuple):
    """The properties of a plastic hinge, in SI units, named as a hinge's input keys.

    `rigidity` is the EI that the member must have for `hardening` to be correct.
    """

    length: float
    strength: float
    negative_strength: float
    hardening: float
    plastic_rotation: float
    rigidity: float


class ConcreteSection(ReinforcedConcrete, Calculation):
    """A rectangular reinforced-concrete section, analysed by fibres under a constant axial `compression`."""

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
        """Check that the bars fit, that the strain limits increase, and that the `shear` block is consistent."""
        for rectangle, keys in zip(self.rectangles, ((), ("jacket",)), strict=False):
            with FieldError.under(*keys):
                rectangle.check_bars()
        first_yield, nominal, ultimate = self._strain_limits
        if np.any(np.less(nominal, first_yield)):
            raise FieldError(
                f"they come before first yield, at {first_yield.concrete:.3g} in the concrete or "
                f"{first_yield.steel:.3g} in the steel. Raise them",
                "nominal_strains",
            )
        if np.any(np.less(ultimate, nominal)):
            raise FieldError("they come before 'nominal_strains'. Raise them", "ultimate_strains")
        if self.shear and not (self.shear.count_concrete or any(part.materials.hoops for part in self.rectangles)):
            raise FieldError("nothing is left to carry shear. Give 'hoops', or count the concrete", "shear")
        if self.shear and self.shear.min_compression is not None and self.shear.min_compression > self.compression:
            raise FieldError("it exceeds 'compression'. Check both; tension is negative", "shear", "min_compression")
        return self

    @property
    def rectangles(self) -> list[RcRectangle]:
        """The original section, followed by its jacket if it has one."""
        core = RcRectangle(self, self.width, self.depth)
        if self.jacket is None:
            return [core]
        added = 2 * self.jacket.thickness
        return [core, RcRectangle(self.jacket, self.width + added, self.depth + added)]

    @property
    def modulus(self) -> float:
        """The mean elastic modulus of the section's and the jacket's concrete, weighted by area, in Pa."""
        areas = np.diff([0, *(part.width * part.depth for part in self.rectangles)])
        return float(np.average([part.materials.concrete.elastic_modulus for part in self.rectangles], weights=areas))

    def fibre_sections(self) -> list[FibreSection]:
        """Return the fibre section for sagging, followed by that for hogging if the bars are not symmetric.

        Sagging is positive bending, which compresses the top face. Hogging is negative bending.
        """
        rectangles = self.rectangles
        cores = [None, *rectangles[:-1]]
        fibres = chain.from_iterable(part.fibres(core) for part, core in zip(rectangles, cores, strict=True))
        section = FibreSection(tuple(fibres), rectangles[-1].depth, rectangles[-1].materials.bars.inset)
        symmetric = all(top == bottom for top, bottom in (part.materials.bars.faces for part in rectangles))
        return [section] if symmetric else [section, section.flipped()]

    def moment_curvatures(self) -> list[list[SectionState]]:
        """Return the moment-curvature curve of each of `fibre_sections`."""
        return [moment_curvature(each, self.compression, self.ultimate_strains.limit) for each in self.fibre_sections()]

    def bilinear_curves(self) -> list[BilinearCurve]:
        """Return the bilinear idealisation of each moment-curvature curve."""
        return [fit_bilinear(each, self.compression, self._strain_limits) for each in self.fibre_sections()]

    def hinge(self) -> HingeValues:
        """Return the properties of the plastic hinge.

        A hinge has only one hardening ratio and one plastic rotation, so each is the lower of sagging and hogging.
        """
        curves = self.bilinear_curves()
        rigidity = sum(curve.rigidity for curve in curves) / len(curves)
        return HingeValues(
            length=self._hinge_length,
            strength=curves[0].nominal.moment,
            negative_strength=curves[-1].nominal.moment,
            hardening=min(curve.hardening * curve.rigidity for curve in curves) / rigidity,
            plastic_rotation=min(curve.plastic_curvature for curve in curves) * self._hinge_length,
            rigidity=rigidity,
        )

    def interaction(self) -> tuple[InteractionPoint, ...]:
        """Return the axial force-moment interaction diagram, in order of increasing compression.

        Each moment is the lower of the nominal moments in sagging and hogging.
        """
        curves = [InteractionCurve(section, self.nominal_strains.limit) for section in self.fibre_sections()]
        min_load, max_load = max(curve.min_load for curve in curves), min(curve.max_load for curve in curves)
        in_tension = np.linspace(min_load, 0, _TENSION_STEPS, endpoint=False)
        loads = np.append(in_tension, np.linspace(0, max_load, _COMPRESSION_STEPS + 1))
        # The first load is pure tension.
        moments = [0.0, *(min(curve.state_at_load(load).moment for curve in curves) for load in loads[1:])]
        return tuple(
            InteractionPoint.model_construct(compression=float(load), moment=max(moment, 0.0))
            for load, moment in zip(loads, moments, strict=True)
        )

    def shear_capacity(self) -> float | None:
        """Return the design shear strength, in N, with its strength factor, or None if there is no `shear` block."""
        return add_shear_capacity(Sheet(""), self.shear, self.rectangles, self.compression) if self.shear else None

    def sheet(self) -> Sheet:
        sheet = Sheet("reinforced-concrete section" + (" with a jacket" if self.jacket else ""))
        self._add_section(sheet)
        peaks = []
        prefixes = ("", "hogging ")
        for bilinear, curve, prefix in zip(self.bilinear_curves(), self.moment_curvatures(), prefixes, strict=False):
            add_flexure(sheet, bilinear, self._hinge_length, prefix)
            peak = max(state.moment for state in (*curve, *bilinear))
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
        """The length of the plastic hinge, in m: as given, or half the outer depth."""
        return self.hinge_length or self.rectangles[-1].depth / 2

    @property
    def _strain_limits(self) -> tuple[StrainLimit, StrainLimit, StrainLimit]:
        """The strains that define first yield, the nominal moment and the ultimate state."""
        outer = self.rectangles[-1].materials
        first_yield = StrainLimit(outer.concrete.peak_strain, outer.steel.yield_strain)
        return first_yield, self.nominal_strains.limit, self.ultimate_strains.limit

    # fmt: off
    def _add_section(self, sheet: Sheet) -> None:
        """Add the areas of concrete and bars, and the axial load ratio."""
        inner_area, sum_fc_ag = 0.0, 0.0
        for part, prefix in zip(self.rectangles, ("", "jacket "), strict=False):
            concrete, steel, area = part.materials.concrete, part.materials.steel, part.width * part.depth - inner_area
            sheet.add(
                f"{prefix}gross area", "Ag = b h" + (" less the old section" if inner_area else ""), (area, "cm2"),
                b=(part.width, "cm"), h=(part.depth, "cm"), fc=(concrete.compressive_strength, "MPa"),
                Ec=(concrete.elastic_modulus, "MPa"), ε0=(concrete.peak_strain, "1"),
            )
            sheet.add(
                f"{prefix}bar area", "As = Σ π db² / 4", (part.bar_layers()[1].sum(), "cm2"),
                d=(part.effective_depth, "cm"), fy=(steel.yield_stress, "MPa"), Es=(steel.elastic_modulus, "GPa"),
                hardening=(steel.hardening, "%"),
            )
            inner_area, sum_fc_ag = inner_area + area, sum_fc_ag + area * concrete.compressive_strength
        sheet.add("axial load ratio", "N / Σ fc Ag", (self.compression / sum_fc_ag, "1"), N=(self.compression, "kN"))

    def _add_shear(self, sheet: Sheet, shear: ShearCheck, peaks: list[float]) -> None:
        """Add the shear strength and its checks. `peaks` holds the peak moments in sagging and hogging."""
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
