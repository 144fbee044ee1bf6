"""Braces: a law with the capacities of a buckling-restrained one, or a design that gives both."""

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
    device = "brace"

    law: AnyLaw | None = None
    design: BraceDesign | None = None
    strain_capacity: Annotated[Number, Field(gt=0, lt=1)] | None = None
    core_length: Length | None = None
    cumulative_ductility_capacity: Annotated[Number, Positive] | None = None
    at_capacity: Literal["collapse", "fracture"] = "collapse"  # whether the run ends, or goes on without the brace

    @model_validator(mode="after")
    def _check_capacities(self) -> Self:
        self.require_one_of("law", "design")
        for key in ("deformation_capacity", "strain_capacity", "core_length", "cumulative_ductility_capacity"):
            self.forbid_both("design", key)
        self.forbid_both("deformation_capacity", "strain_capacity")
        self.require_together("strain_capacity", "core_length")
        if self.cumulative_ductility_capacity and self.law and self.law.yield_deformation is None:
            raise FieldError("a brace that never yields has no ductility. Remove it", "cumulative_ductility_capacity")
        if self.cumulative_ductility_capacity and self.law and not self.law.dissipates:
            message = f"the '{self.law.kind}' law travels without damage, which would count as plastic. Remove it"
            raise FieldError(message, "cumulative_ductility_capacity")
        if self.at_capacity == "fracture" and not (self.design or self._capacity()):
            raise FieldError(
                "the braces have no capacity at which to fracture. Give one, or remove this key", "at_capacity"
            )
        return self

    def unplaced_device(self) -> Bracing:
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
        if not self.design:
            return super().apply(building)
        if not isinstance(frame := building.superstructure, Frame):
            raise FieldError(
                "a stick has no bays to hold such a brace. Use a frame, or give the storey's 'law'", "design"
            )
        braced = super().apply(building)
        with FieldError.under("design"):
            for each in braced.bracing[len(building.bracing) :]:
                require_matching_geometry(self.design, frame, each)
        return braced

    def _capacity(self) -> Capacity | None:
        deformation = self.deformation_capacity or (self.strain_capacity or 0.0) * (self.core_length or 0.0)
        ductility = self.cumulative_ductility_capacity
        return Capacity(self.device, deformation or np.inf, ductility or np.inf) if deformation or ductility else None
