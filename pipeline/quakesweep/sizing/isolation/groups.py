"""The keys of each group of equal bearings. Defaults are those of Muñoz 2016, 4.5 and 6.4.1."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quakesweep import units
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, Number, PositiveInt, Schema, Stiffness, Stress, in_unit

Load = Annotated[float, Field(ge=0), in_unit("N")]
_SafetyFactor = Annotated[Number, Field(ge=1)]
_KGF_PER_CM2 = units.si_factor("kgf/cm2")


class BearingLimits(Schema):
    compressive_stress: Stress = 90 * _KGF_PER_CM2
    shear_strain: Annotated[Number, Field(gt=0, le=3)] = 1.5
    breaking_elongation: Annotated[Number, Field(ge=1, le=10)] = 5.5
    strain_safety: _SafetyFactor = 1.5
    buckling_safety: _SafetyFactor = 2.0

    @property
    def failure_strain(self) -> float:
        return 0.85 * self.breaking_elongation

    @property
    def allowed_strain(self) -> float:
        return self.failure_strain / self.strain_safety


class MeasuredLoop(Schema):
    """The two tips of a loop from a test or an analysis, the negative one first."""

    displacements: tuple[Annotated[float, Field(lt=0), in_unit("m")], Length]
    forces: tuple[Annotated[float, Field(lt=0), in_unit("N")], Force]


class LaminatedBearing(Schema):
    count: PositiveInt
    compression: Force  # the largest on one bearing, in the maximum earthquake
    tension: Load | None = None
    diameter: Length | None = None  # bonded
    layers: PositiveInt | None = None
    hole_diameter: Length | None = None
    layer_thickness: Length
    shim_thickness: Length
    plate_thickness: Length
    shim_yield_stress: Stress
    shear_modulus: Stress
    bulk_modulus: Stress = 20_000 * _KGF_PER_CM2
    effective_stiffness: Stiffness | None = None  # at the design displacement, in place of the geometry's
    measured_loops: dict[str, MeasuredLoop] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_rubber(self) -> Self:
        if self.effective_stiffness and not self.has_dimensions:
            raise FieldError(
                "it belongs to a known bearing. Add 'diameter' and 'layers', or remove it", "effective_stiffness"
            )
        if not 0.2e6 <= self.shear_modulus <= 2e6:
            raise FieldError("a bearing's rubber has 0.2 to 2 MPa. Check the value and its unit", "shear_modulus")
        return self

    @property
    def has_dimensions(self) -> bool:
        return bool(self.diameter and self.layers)


class PlainRubber(LaminatedBearing):
    kind: Literal["low_damping_rubber", "high_damping_rubber"]
    damping: Annotated[Number, Field(ge=0, le=0.3)] | None = None  # at the design displacement
    characteristic_strength: Force | None = None
    yield_displacement: Length | None = None

    @model_validator(mode="after")
    def _check_loop_keys(self) -> Self:
        self.require_one_of("damping", "characteristic_strength")
        return self


class LeadRubber(LaminatedBearing):
    """The lead fills the hole."""

    kind: Literal["lead_rubber"]
    lead_yield_stress: Stress = 100 * _KGF_PER_CM2
    lead_modulus: Stress = 140_000 * _KGF_PER_CM2
    stiffening: Annotated[Number, Field(ge=1, le=3)] = 1.15  # over the stiffness of the rubber alone
    stiffening_applies_to: Literal["post_yield", "effective"] = "post_yield"  # Muñoz' eq. 4.31 has the second
    initial_stiffness_ratio: Annotated[Number, Field(gt=1)] = 8.0

    @property
    def adds_lead_stiffness(self) -> bool:
        """Whether the effective stiffness is the post-yield one plus the lead's share."""
        return self.stiffening_applies_to == "post_yield" and not self.effective_stiffness


class FlatSlider(Schema):
    kind: Literal["flat_slider"]
    count: PositiveInt
    friction: Annotated[Number, Field(ge=0, lt=0.5)]
    axial_load: Force  # its part of the seismic weight
    yield_displacement: Length = 0.001
    displacement_capacity: Length | None = None


AnyRubber = PlainRubber | LeadRubber
AnyGroup = Annotated[PlainRubber | LeadRubber | FlatSlider, Field(discriminator="kind")]
