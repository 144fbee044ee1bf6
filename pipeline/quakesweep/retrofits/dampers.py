"""Viscous dampers. Their deformation capacity is their stroke."""

from typing import Annotated

from pydantic import Field, SerializeAsAny

from quakesweep.elements.spring import Capacity
from quakesweep.laws import OrCustom
from quakesweep.laws.smooth.maxwell import Maxwell
from quakesweep.laws.smooth.viscous import Viscous
from quakesweep.retrofits.diagonals import DiagonalRetrofit
from quakesweep.structure.storeys import Bracing

DamperLaw = Annotated[Viscous | Maxwell, Field(discriminator="kind"), OrCustom, SerializeAsAny()]


class Dampers(DiagonalRetrofit):
    device = "damper"

    law: DamperLaw

    def unplaced_device(self) -> Bracing:
        capacity = Capacity.if_given(self.device, self.deformation_capacity)
        return Bracing(self.device, self.law, capacity)
