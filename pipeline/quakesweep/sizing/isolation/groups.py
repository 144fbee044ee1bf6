"""The input blocks for groups of equal bearings. Defaults are those of Muñoz 2016, 4.5 and 6.4.1."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, Number, PositiveInt, Schema, Stiffness, Stress, in_unit

Load = Annotated[float, Field(ge=0), in_unit("N")]
_SafetyFactor = Annotated[Number, Field(ge=1)]
_KGF_PER_CM2 = units.si_factor("kgf/cm2")


class BearingLimits(Schema):
    """The allowable stress and strains of rubber bearings, and their safety factors."""

    compressive_stress: Stress = 90 * _KGF_PER_CM2
    shear_strain: Annotated[Number, Field(gt=0, le=3)] = 1.5
    breaking_elongation: Annotated[Number, Field(ge=1, le=10)] = 5.5
    strain_safety: _SafetyFactor = 1.5
    buckling_safety: _SafetyFactor = 2.0

    @property
    def failure_strain(self) -> float:
        """The total shear strain at which the rubber is taken to fail."""
        return 0.85 * self.breaking_elongation

    @property
    def allowed_strain(self) -> float:
        return self.failure_strain / self.strain_safety


class MeasuredLoop(Schema):
    """The two tips of a loop from a test or an analysis, the negative one first."""

    displacements: tuple[Annotated[float, Field(lt=0), in_unit("m")], Length]
    forces: tuple[Annotated[float, Field(lt=0), in_unit("N")], Force]


class LaminatedBearing(Schema):
    """The keys common to all groups of laminated rubber bearings."""

    count: PositiveInt
    compression: Force  # the largest on one bearing, in the maximum earthquake
    tension: Load | None = None
    diameter: Length | None = None  # the bonded diameter
    layers: PositiveInt | None = None
    hole_diameter: Length | None = None
    layer_thickness: Length
    shim_thickness: Length
    plate_thickness: Length
    shim_yield_stress: Stress
    shear_modulus: Stress
    bulk_modulus: Stress = 20_000 * _KGF_PER_CM2
    effective_stiffness: Stiffness | None = None  # at the design displacement; it replaces the computed value
    measured_loops: dict[str, MeasuredLoop] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_rubber(self) -> Self:
        """Accept `effective_stiffness` only for a bearing of known size, and require a plausible shear modulus."""
        if self.effective_stiffness and not (self.diameter and self.layers):
            message = "it belongs to a known bearing. Add 'diameter' and 'layers', or remove it"
            raise FieldError(message, "effective_stiffness")
        if not 0.2e6 <= self.shear_modulus <= 2e6:
            raise FieldError("a bearing's rubber has 0.2 to 2 MPa. Check the value and its unit", "shear_modulus")
        return self


class PlainRubber(LaminatedBearing):
    """A group of low-damping or high-damping rubber bearings, with no lead core."""

    kind: Literal["low_damping_rubber", "high_damping_rubber"]
    damping: Annotated[Number, Field(ge=0, le=0.3)] | None = None  # at the design displacement
    characteristic_strength: Force | None = None
    yield_displacement: Length | None = None

    @model_validator(mode="after")
    def _check_loop_keys(self) -> Self:
        self.require_one_of("damping", "characteristic_strength")
        return self


class LeadRubber(LaminatedBearing):
    """A group of lead-rubber bearings. The lead core fills the hole."""

    kind: Literal["lead_rubber"]
    lead_yield_stress: Stress = 100 * _KGF_PER_CM2
    lead_modulus: Stress = 140_000 * _KGF_PER_CM2
    stiffening: Annotated[Number, Field(ge=1, le=3)] = 1.15  # a factor on the stiffness of the rubber alone
    stiffening_applies_to: Literal["post_yield", "effective"] = "post_yield"  # "effective" in Muñoz' eq. 4.31
    initial_stiffness_ratio: Annotated[Number, Field(gt=1)] = 8.0

    @property
    def adds_lead_stiffness(self) -> bool:
        """Whether the effective stiffness is the post-yield stiffness plus the lead's Q / D."""
        return self.stiffening_applies_to == "post_yield" and not self.effective_stiffness


class FlatSlider(Schema):
    """A group of flat sliding bearings."""

    kind: Literal["flat_slider"]
    count: PositiveInt
    friction: Annotated[Number, Field(ge=0, lt=0.5)]
    axial_load: Force  # the part of the seismic weight on one slider
    yield_displacement: Length = 0.001
    displacement_capacity: Length | None = None


AnyRubber = PlainRubber | LeadRubber
AnyGroup = Annotated[PlainRubber | LeadRubber | FlatSlider, Field(discriminator="kind")]
