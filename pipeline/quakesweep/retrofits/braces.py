"""Braces, given by a law and the capacities of a buckling-restrained brace, or by a design that gives both."""

from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep.elements.spring import Capacity
from quakesweep.errors import FieldError
from quakesweep.io.schema import Length, Number, Positive
from quakesweep.laws import AnyLaw
from quakesweep.retrofits.designed_braces import BraceDesign, require_matching_geometry
from quakesweep.retrofits.diagonals import DiagonalRetrofit
from quakesweep.sizing.sheet import Sheet
from quakesweep.structure.building import BuildingModel
from quakesweep.structure.frame import Frame
from quakesweep.structure.storeys import Bracing


class Braces(DiagonalRetrofit):
    """Braces in the bays of frames, between named nodes, or across the storeys of a stick.

    Give either `law` or `design`, and either `storeys` or `between`. Keys that are not given are None, unless another
    default is stated. With no capacity and a law that never fractures, they cannot fail, which is unconservative.

    Attributes:
        law: A law from `quakesweep.laws`. In a frame, it gives the axial force (N) of one brace. In a stick, it gives
            the shear that is added to the storey.
        design: Only in a frame. A mapping that describes a designed brace, in place of `law` and the capacities.
        storeys: The storeys that are braced, counted from 1.
        layout: "diagonal", "x", "chevron" or "two_storey_x". Only in a frame, where `storeys` requires it.
        bays: The bays that are braced, counted from 1. Only in a frame, where `storeys` requires it.
        frames: The names of the plane frames that are braced. All by default.
        between: Pairs of node names, with one brace for each pair, in place of the four keys above.
        deformation_capacity: The deformation at which a brace fails, in tension or compression (m).
        strain_capacity: Only in a frame. The strain at which the core fails, in place of `deformation_capacity`.
        core_length: The length of the core (m), which `strain_capacity` requires. Their product is the capacity.
        cumulative_ductility_capacity: The sum of plastic deformation at failure, over the yield deformation.
        at_capacity: "collapse" (the default) ends the run when a brace reaches a capacity. With "fracture", the brace
            carries nothing from then on, and the run continues.

    Examples:
        >>> from quakesweep import laws, retrofits
        >>> law = laws.Bilinear(stiffness="120 kN/mm", strength="600 kN")
        >>> braces = retrofits.Braces(law=law, storeys=[1, 2], bays=[2], layout="chevron", deformation_capacity="5 cm")
        >>> braces.deformation_capacity, braces.can_fail
        (0.05, True)
    """

    device = "brace"

    law: AnyLaw | None = None
    design: BraceDesign | None = None
    strain_capacity: Annotated[Number, Field(gt=0, lt=1)] | None = None
    core_length: Length | None = None
    cumulative_ductility_capacity: Annotated[Number, Positive] | None = None
    at_capacity: Literal["collapse", "fracture"] = "collapse"  # whether the run ends, or goes on without the brace

    @model_validator(mode="after")
    def _check_capacities(self) -> Self:
        """Require either `law` or `design`, and reject capacities that conflict with it or with each other."""
        self.require_one_of("law", "design")
        for key in ("deformation_capacity", "strain_capacity", "core_length", "cumulative_ductility_capacity"):
            self.forbid_both("design", key)
        self.forbid_both("deformation_capacity", "strain_capacity")
        self.require_together("strain_capacity", "core_length")
        if self.cumulative_ductility_capacity and self.law and self.law.yield_deformation is None:
            raise FieldError("a brace that never yields has no ductility. Remove it", "cumulative_ductility_capacity")
        if self.cumulative_ductility_capacity and self.law and not self.law.dissipates:
            message = f"the '{self.law.kind}' law deforms without damage, but that would count as plastic. Remove it"
            raise FieldError(message, "cumulative_ductility_capacity")
        if self.at_capacity == "fracture" and not (self.design or self._capacity()):
            message = "the braces have no capacity at which to fracture. Give one, or remove this key"
            raise FieldError(message, "at_capacity")
        return self

    def unplaced_device(self) -> Bracing:
        """Return one brace with no location. With `at_capacity: fracture`, its law fractures at its capacity."""
        law, capacity = (self.design.law(), self.design.capacity()) if self.design else (self.law, self._capacity())
        assert law
        if capacity and self.at_capacity == "fracture":
            deformation = min(capacity.deformation, law.fracture_deformation or np.inf)
            law = law.model_copy(update={"fracture_deformation": deformation if deformation < np.inf else None})
            capacity = replace(capacity, fractures=True)
        return Bracing(self.device, law, capacity)

    def sheet(self, building: BuildingModel) -> Sheet | None:
        return self.design.sheet() if self.design else None

    def apply(self, building: BuildingModel) -> BuildingModel:
        """Add the braces. With a `design`, raise FieldError unless its geometry matches that of every brace added."""
        if not self.design:
            return super().apply(building)
        if not isinstance(frame := building.superstructure, Frame):
            raise FieldError("a stick has no bays for such a brace. Use a frame, or give the storey's 'law'", "design")
        braced = super().apply(building)
        with FieldError.under("design"):
            for brace in braced.bracing[len(building.bracing) :]:
                require_matching_geometry(self.design, frame, brace)
        return braced

    def _capacity(self) -> Capacity | None:
        """Return the capacity that the keys give, or None if they give none. A `design` is not considered."""
        deformation = self.deformation_capacity or (self.strain_capacity or 0.0) * (self.core_length or 0.0)
        ductility = self.cumulative_ductility_capacity
        return Capacity(self.device, deformation or np.inf, ductility or np.inf) if deformation or ductility else None
