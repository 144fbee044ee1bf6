"""The Menegotto-Pinto model, for buckling-restrained braces. OpenSees equivalent: `Steel02`.

From each reversal, a transition curve joins the elastic line to the hardening line ahead. Let x and y be the
deformation and the force since the reversal, divided by their values at the intersection of those two lines. Then

    y = b x + (1 - b) x / (1 + x^R)^(1/R),    R = R0 (1 - cR1 xi / (cR2 + xi))

where xi is the ductility between the intersection and the furthest point so far on that side (Menegotto and Pinto 1973,
IABSE Symposium, Lisbon). Isotropic hardening moves the hardening line outwards at each reversal (Filippou, Popov and
Bertero 1983, report UCB/EERC-83/19). The size of that shift is not the report's but that of `Steel02`, measured by
running it: a mu^0.8 times the strength, where mu is half the range of ductility so far, and at least 1.
"""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Number, Positive, ProperFraction
from quakesweep.laws.base import OpenSeesMaterial
from quakesweep.laws.yielding import YieldingLaw

# Parameters. The kernels work with the force ratio against ductility. The force ratio is the force without the
# hardening spring, divided by the characteristic strength. Its elastic slope is 1 and its hardening lines are
# horizontal.
HARDENING_STIFFNESS, CHARACTERISTIC_STRENGTH, YIELD_DEFORMATION = range(3)
SHARPNESS, SHARPNESS_LOSS, HALF_LOSS_DUCTILITY, ISOTROPIC, NEGATIVE_ISOTROPIC = range(3, 8)

# State: the last point, the extremes of ductility, then a `_Curve`.
DUCTILITY, FORCE_RATIO, MAX_DUCTILITY, MIN_DUCTILITY, SENSE, START, START_RATIO, SPAN, CURVE_SHARPNESS = range(9)

_ISOTROPIC_EXPONENT = 0.8


class _Curve(NamedTuple):
    """The transition curve from one reversal, as force ratio against ductility."""

    sense: float  # +1 or -1; 0 until the spring first moves
    start: float  # the ductility at the reversal
    start_ratio: float  # the force ratio there
    span: float  # the ductility from the start to the intersection of the elastic and hardening lines
    sharpness: float


class MenegottoPinto(YieldingLaw):
    """Smooth steel loops with the Bauschinger effect, for buckling-restrained braces.

    The model is that of Menegotto and Pinto (1973), with isotropic hardening after Filippou, Popov and Bertero (1983),
    as in OpenSees' `Steel02`.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The yield force Fy, in N. Required.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        sharpness: R0, the sharpness of the first transition from elastic to plastic, from 1 to 100. Default: 20.
        sharpness_loss: cR1, the fraction of R0 that a long plastic excursion removes. Default: 0.925.
        half_loss_ductility: cR2, the plastic excursion, in yield deformations, that causes half of that loss.
            Default: 0.15.
        isotropic_hardening: The factor a. After a reversal the strength is (1 + a mu^0.8) Fy, where mu is half the
            range of ductility so far, and at least 1. Default: 0.
        negative_isotropic_hardening: The same factor for negative forces. Default: `isotropic_hardening`.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.MenegottoPinto(stiffness="40 kN/mm", strength="400 kN", hardening=0.02)
        >>> law.yield_deformation, law.post_yield_stiffness  # 400 / 40 mm, and 0.02 x 40 kN/mm
        (0.01, 800000.0)
    """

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
        isotropic = self._negative_isotropic, 1.0, self.isotropic_hardening, 1.0  # Steel02's a1 to a4
        return "Steel02", self.strength, self.stiffness, self.hardening, *self._transition, *isotropic

    @property
    def _transition(self) -> tuple[float, float, float]:
        return self.sharpness, self.sharpness_loss, self.half_loss_ductility

    @property
    def _negative_isotropic(self) -> float:
        negative = self.negative_isotropic_hardening
        return self.isotropic_hardening if negative is None else negative


@jit_inline
def _select_curve(parameters: Floats, state: Floats, ductility: float) -> _Curve:
    """Return the curve that leads to `ductility`: the current curve, or a new one if the motion reverses."""
    start, ratio = state[DUCTILITY], state[FORCE_RATIO]
    sense = 1.0 if ductility > start else -1.0
    if state[SENSE] == 0:
        return _Curve(sense, 0.0, 0.0, 1.0, parameters[SHARPNESS])
    if state[SENSE] == sense or ductility == start:
        return _Curve(state[SENSE], state[START], state[START_RATIO], state[SPAN], state[CURVE_SHARPNESS])
    highest, lowest = max(state[MAX_DUCTILITY], 1.0), min(state[MIN_DUCTILITY], -1.0)
    shift = parameters[ISOTROPIC if sense > 0 else NEGATIVE_ISOTROPIC] * ((highest - lowest) / 2) ** _ISOTROPIC_EXPONENT
    span = max(1 + shift - sense * ratio, 0.0)
    excursion = abs((highest if sense > 0 else lowest) - start - sense * span)
    loss = parameters[SHARPNESS_LOSS] * excursion / (parameters[HALF_LOSS_DUCTILITY] + excursion)
    return _Curve(sense, start, ratio, span, parameters[SHARPNESS] * (1 - loss))


@jit_inline
def _evaluate_curve(curve: _Curve, ductility: float) -> tuple[float, float]:
    """Return the force ratio and its slope. Only ratios up to 1 are raised to the power R, to avoid overflow."""
    distance = abs(ductility - curve.start)
    if distance == 0:
        return curve.start_ratio, 1.0
    shorter, longer = min(distance, curve.span), max(distance, curve.span)
    power = (shorter / longer) ** curve.sharpness
    rise = shorter * (1 + power) ** (-1 / curve.sharpness)
    slope = rise / distance * (1.0 if distance < curve.span else power) / (1 + power)
    return curve.start_ratio + curve.sense * rise, slope


@jit_inline
def respond(parameters: Floats, state: Floats, deformation: float, dt: float) -> tuple[float, float]:
    """Return the force and the tangent stiffness at a trial deformation."""
    ductility = deformation / parameters[YIELD_DEFORMATION]
    ratio, slope = _evaluate_curve(_select_curve(parameters, state, ductility), ductility)
    hardening, strength = parameters[HARDENING_STIFFNESS], parameters[CHARACTERISTIC_STRENGTH]
    return hardening * deformation + strength * ratio, hardening + strength * slope / parameters[YIELD_DEFORMATION]


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, dt: float) -> None:
    """Store the state at the end of a step."""
    ductility = deformation / parameters[YIELD_DEFORMATION]
    if ductility == state[DUCTILITY]:
        return
    curve = _select_curve(parameters, state, ductility)
    state[SENSE], state[START], state[START_RATIO], state[SPAN], state[CURVE_SHARPNESS] = curve
    state[DUCTILITY], state[FORCE_RATIO] = ductility, _evaluate_curve(curve, ductility)[0]
    state[MAX_DUCTILITY] = max(state[MAX_DUCTILITY], ductility)
    state[MIN_DUCTILITY] = min(state[MIN_DUCTILITY], ductility)
