"""Menegotto-Pinto loops, for buckling-restrained braces. Twin: OpenSees `Steel02`.

From each reversal, a curve rounds the corner between the elastic line and the hardening line ahead. With x and y
the shares of the way to that corner, in deformation and in force,

    y = b x + (1 - b) x / (1 + x^R)^(1/R),    R = R0 (1 - cR1 xi / (cR2 + xi))

where xi is the ductility between the corner and the furthest point yet on that side (Menegotto and Pinto 1973,
IABSE Symposium, Lisbon). Isotropic hardening moves the hardening line outwards at each reversal (Filippou, Popov
and Bertero 1983, report UCB/EERC-83/19). The size of that shift is not the report's but the twin's, measured by
running it: a mu^0.8 of the strength, where mu is half the range of ductility so far, and at least 1.
"""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Number, Positive, ProperFraction
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.yielding import YieldingLaw

# Parameters. The kernels work on the force that is left without the hardening spring, over the characteristic
# strength, against ductility. There the elastic slope is 1 and the hardening lines are level.
HARDENING_STIFFNESS, CHARACTERISTIC_STRENGTH, YIELD_DEFORMATION = range(3)
SHARPNESS, SHARPNESS_LOSS, HALF_LOSS_DUCTILITY, ISOTROPIC, NEGATIVE_ISOTROPIC = range(3, 8)

# Memory: the last point, the extremes of ductility, then a `_Curve`.
DUCTILITY, FORCE_RATIO, MAX_DUCTILITY, MIN_DUCTILITY, SENSE, START, START_RATIO, SPAN, CURVE_SHARPNESS = range(9)

_ISOTROPIC_EXPONENT = 0.8


class _Curve(NamedTuple):
    sense: float  # +1 or -1; 0 until the spring first moves
    start: float
    start_ratio: float
    span: float  # from the start to the corner
    sharpness: float


class MenegottoPinto(YieldingLaw):
    kind: Literal["menegotto_pinto"] = "menegotto_pinto"
    sharpness: Annotated[Number, Field(ge=1, le=100)] = 20.0  # R0
    sharpness_loss: ProperFraction = 0.925  # cR1
    half_loss_ductility: Annotated[Number, Positive] = 0.15  # cR2
    isotropic_hardening: ProperFraction = 0.0
    negative_isotropic_hardening: ProperFraction | None = None

    def parameters(self) -> tuple[float, ...]:
        lines = self.post_yield_stiffness, self.characteristic_strength, self.yield_deformation
        return *lines, *self._transition, self.isotropic_hardening, self._negative_isotropic

    def opensees_material(self) -> OpenSeesMaterial:
        isotropic = self._negative_isotropic, 1.0, self.isotropic_hardening, 1.0
        return "Steel02", self.strength, self.stiffness, self.hardening, *self._transition, *isotropic

    @property
    def _transition(self) -> tuple[float, float, float]:
        return self.sharpness, self.sharpness_loss, self.half_loss_ductility

    @property
    def _negative_isotropic(self) -> float:
        given = self.negative_isotropic_hardening
        return self.isotropic_hardening if given is None else given


@jit_inline
def _select_curve(parameters: Floats, state: Floats, ductility: float) -> _Curve:
    start, level = state[DUCTILITY], state[FORCE_RATIO]
    sense = 1.0 if ductility > start else -1.0
    if state[SENSE] == 0:
        return _Curve(sense, 0.0, 0.0, 1.0, parameters[SHARPNESS])
    if state[SENSE] == sense or ductility == start:
        return _Curve(state[SENSE], state[START], state[START_RATIO], state[SPAN], state[CURVE_SHARPNESS])
    highest, lowest = max(state[MAX_DUCTILITY], 1.0), min(state[MIN_DUCTILITY], -1.0)
    shift = parameters[ISOTROPIC if sense > 0 else NEGATIVE_ISOTROPIC] * ((highest - lowest) / 2) ** _ISOTROPIC_EXPONENT
    reach = max(1 + shift - sense * level, 0.0)
    excursion = abs((highest if sense > 0 else lowest) - start - sense * reach)
    loss = parameters[SHARPNESS_LOSS] * excursion / (parameters[HALF_LOSS_DUCTILITY] + excursion)
    return _Curve(sense, start, level, reach, parameters[SHARPNESS] * (1 - loss))


@jit_inline
def _evaluate_curve(curve: _Curve, ductility: float) -> tuple[float, float]:
    """The level and its slope. Only ratios under 1 are raised to the power, so that nothing overflows."""
    travel = abs(ductility - curve.start)
    if travel == 0:
        return curve.start_ratio, 1.0
    less, more = min(travel, curve.span), max(travel, curve.span)
    power = (less / more) ** curve.sharpness
    rise = less * (1 + power) ** (-1 / curve.sharpness)
    slope = rise / travel * (1.0 if travel < curve.span else power) / (1 + power)
    return curve.start_ratio + curve.sense * rise, slope


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, step: float) -> tuple[float, float]:
    ductility = deformation / parameters[YIELD_DEFORMATION]
    level, slope = _evaluate_curve(_select_curve(parameters, state, ductility), ductility)
    hardening, strength = parameters[HARDENING_STIFFNESS], parameters[CHARACTERISTIC_STRENGTH]
    return hardening * deformation + strength * level, hardening + strength * slope / parameters[YIELD_DEFORMATION]


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, step: float) -> None:
    ductility = deformation / parameters[YIELD_DEFORMATION]
    if ductility == state[DUCTILITY]:
        return
    curve = _select_curve(parameters, state, ductility)
    state[SENSE], state[START], state[START_RATIO], state[SPAN], state[CURVE_SHARPNESS] = curve
    state[DUCTILITY], state[FORCE_RATIO] = ductility, _evaluate_curve(curve, ductility)[0]
    state[MAX_DUCTILITY], state[MIN_DUCTILITY] = (
        max(state[MAX_DUCTILITY], ductility),
        min(state[MIN_DUCTILITY], ductility),
    )
