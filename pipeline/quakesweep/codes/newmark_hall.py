"""The Newmark-Hall spectrum of NCh2745 and NCh3411: constant acceleration, then velocity, then displacement."""

import math
from typing import Self

from pydantic import model_validator

from quakesweep.codes.code_spectrum import Factor, require_increasing
from quakesweep.io.schema import Acceleration, Length, Schema, Time, Velocity

TA = 0.03  # s; up to this period, the spectrum equals the peak ground acceleration
TE = 10.0  # s; the end of the constant-displacement branch


class Site(Schema):
    """The parameters of a Newmark-Hall spectrum."""

    z: Factor  # the zone factor, which multiplies a, sa, sv and sd
    a: Acceleration  # the peak ground acceleration
    tb: Time  # the period at which the plateau starts
    sa: Acceleration  # alpha_A A
    sv: Velocity  # alpha_V V
    sd: Length  # alpha_D D

    @model_validator(mode="after")
    def _check_corner_periods(self) -> Self:
        require_increasing(Ta=TA, Tb=self.tb, Tc=self.corner_periods[0], Td=self.corner_periods[1], Te=TE)
        return self

    @property
    def corner_periods(self) -> tuple[float, float]:
        """The periods Tc and Td, at which the branches meet.

        They are computed, because the rounded values in the standards would leave small steps in the spectrum.
        """
        return math.tau * self.sv / self.sa, math.tau * self.sd / self.sv
