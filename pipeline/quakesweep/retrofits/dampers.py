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
    """Viscous dampers in the bays of frames, between named nodes, or across the storeys of a stick.

    Give either `storeys` or `between`. Keys that are not given are None, unless another default is stated.

    Attributes:
        law: A `Viscous` or `Maxwell` law, or a custom one. In a frame, it gives the axial force (N) of one damper. In a
            stick, it gives the shear that is added to the storey. Required.
        storeys: The storeys that have dampers, counted from 1.
        layout: "diagonal", "x", "chevron" or "two_storey_x". Only in a frame, where `storeys` requires it.
        bays: The bays that have dampers, counted from 1. Only in a frame, where `storeys` requires it.
        frames: The names of the plane frames that have dampers. All by default.
        between: Pairs of node names, with one damper for each pair, in place of the four keys above.
        deformation_capacity: The stroke from the middle position (m). A damper that reaches it ends the run as a
            collapse. Without it the dampers cannot fail, which is unconservative.

    Examples:
        >>> from quakesweep import laws, retrofits
        >>> law = laws.Viscous(force="400 kN", velocity="25 cm/s", exponent=0.3)
        >>> retrofits.Dampers(law=law, storeys=[1, 2], deformation_capacity="80 mm").deformation_capacity
        0.08
    """

    device = "damper"

    law: DamperLaw

    def unplaced_device(self) -> Bracing:
        return Bracing(self.device, self.law, Capacity.from_deformation(self.device, self.deformation_capacity))
