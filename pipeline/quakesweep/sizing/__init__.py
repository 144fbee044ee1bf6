"""Design procedures for devices and members, one in each module. `AnyCalculation` is the union of them all."""

from typing import Annotated

from pydantic import Field

from quakesweep.sizing.anchor_bolts import AnchorBolts
from quakesweep.sizing.braced_bay import BracedBay
from quakesweep.sizing.brb import Brb
from quakesweep.sizing.buckling_brace import BucklingBrace
from quakesweep.sizing.concrete_section import ConcreteSection
from quakesweep.sizing.isolation.layer import ElastomericIsolation
from quakesweep.sizing.rocking_wall import RockingWall
from quakesweep.sizing.sma import SmaBrace
from quakesweep.sizing.strut import Strut

AnyCalculation = Annotated[
    AnchorBolts
    | BracedBay
    | Brb
    | BucklingBrace
    | ElastomericIsolation
    | ConcreteSection
    | RockingWall
    | SmaBrace
    | Strut,
    Field(discriminator="kind"),
]
