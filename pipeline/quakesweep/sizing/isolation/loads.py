"""The wind shear on an isolation layer, and the P-Delta moments on the members above and below it."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Length, NotEmpty, Number, Positive, PositiveFraction, Schema, Velocity
from quakesweep.sizing.isolation.display import kn, knm, mm, munoz, unitless
from quakesweep.sizing.isolation.groups import Load
from quakesweep.sizing.sheet import Sheet
from quakesweep.units import GRAVITY

_Factor = Annotated[Number, Field(ge=0)]
_PRESSURE_FACTOR = 0.005 * GRAVITY * 3.6**2  # E.020's 0.005 is for kgf/m2 and km/h
_REFERENCE_HEIGHT = 10.0  # m
_HEIGHT_EXPONENT = 2 * 0.22  # the pressure grows with height to this power


class Wind(Schema):
    """The wind load: either a base shear, or the speed and dimensions from which E.020 computes it."""

    force: Force | None = None
    speed: Velocity | None = None  # the speed up to a height of 10 m
    width: Length | None = None
    height: Length | None = None
    shape_factor: Annotated[Number, Positive] = 1.4  # 0.8 to windward and 0.6 to leeward

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.require_one_of("force", "speed")
        self.require_together("speed", "width", "height")
        return self

    def add_shear(self, sheet: Sheet) -> float:
        """Add and return the wind's base shear, in N."""
        if not (self.speed and self.width and self.height):
            return sheet.add("wind shear", "as given", kn(self.force or 0))
        # Integrate the pressure above the reference height, as an equivalent height at the reference pressure.
        power = 1 + _HEIGHT_EXPONENT
        above = _REFERENCE_HEIGHT * (max(self.height / _REFERENCE_HEIGHT, 1) ** power - 1) / power
        loaded_area = self.width * (min(self.height, _REFERENCE_HEIGHT) + above)
        return sheet.add(
            "wind shear",
            "0.005 C V^2 max(z / 10 m, 1)^0.44 (kgf/m2, V in km/h), summed over the face",
            kn(_PRESSURE_FACTOR * self.shape_factor * self.speed**2 * loaded_area),
            "E.020 in Chumpitaz 2017, annex 4",
            C=unitless(self.shape_factor),
            V=(self.speed, "m/s"),
            width=(self.width, "m"),
            height=(self.height, "m"),
        )


class SupportLoads(Schema):
    """The compression on one support: either factored, or as its dead, live and seismic parts.

    `seismic` is the magnitude of the axial load in the design earthquake.
    """

    factored: Force | None = None
    dead: Force | None = None
    live: Load | None = None
    seismic: Load | None = None

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        self.require_one_of("factored", "dead")
        self.require_together("dead", "live", "seismic")
        return self


class LoadCombination(Schema):
    """The load factors for the compression on a support."""

    dead: _Factor
    live: _Factor
    vertical: _Factor  # the vertical earthquake, as a fraction of the dead load


class PDeltaMoments(Schema):
    """The input for the P-Delta moments at the supports."""

    share: PositiveFraction  # the fraction of P DTD that acts on the member that is checked
    combination: LoadCombination | None = None
    supports: Annotated[dict[str, SupportLoads], NotEmpty]

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if not self.combination and any(support.dead for support in self.supports.values()):
            raise FieldError("loads that are not factored need a 'combination'. Add it")
        return self

    def add_moments(self, sheet: Sheet, displacement: float) -> None:
        """Add each support's factored compression, and its P-Delta moment at the total design displacement, in m."""
        for name, support in self.supports.items():
            factors, name, source = self.combination, f"support {name}", munoz("5.1")
            dead, live, seismic = support.dead or 0, support.live or 0, support.seismic or 0
            if support.factored or not factors:
                load = sheet.add(f"{name}: axial load", "Pu, as given", kn(support.factored or 0))
            else:
                source = "Chumpitaz 2017, annex 8"
                formula = f"Pu = {factors.dead:g} D + {factors.live:g} L + Eh + {factors.vertical:g} D"
                load = (factors.dead + factors.vertical) * dead + factors.live * live + seismic
                sheet.add(f"{name}: axial load", formula, kn(load), source, D=kn(dead), L=kn(live), Eh=kn(seismic))
            arm = self.share * displacement
            sheet.add(f"{name}: moment", f"{self.share:g} Pu DTD", knm(load * arm), source, DTD=mm(displacement))
            if seismic:
                formula = f"{self.share:g} (Pu - 2 Eh) DTD"
                sheet.add(f"{name}: moment, other sense", formula, knm((load - 2 * seismic) * arm), source)
