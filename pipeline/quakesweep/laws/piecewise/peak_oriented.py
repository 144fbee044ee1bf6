"""Peak-oriented loops on a softening backbone, with pinching. Twin: OpenSees `Hysteretic`, with no damage.

- The backbone runs through the yield point, the cap and the start of the residual plateau (Ibarra, Medina and
  Krawinkler 2005, Earthquake Eng. Struct. Dyn. 34).
- Unloading has the slope k mu^-beta, where mu is the largest ductility on that side (Takeda, Sozen and
  Nielsen 1970, J. Struct. Div. 96).
- From zero force, reloading aims at the earlier peak of the other side (Clough and Johnston 1966), by way of
  a pinch point. That point has `pinch_force` of the peak's force. It lies `pinch_deformation` of the way from
  the zero crossing to where unloading from the peak would pass that force.
"""

from typing import Annotated, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Angle, Force, Length, Moment, Number, PositiveFraction, ProperFraction, Schema
from quakesweep.laws.base import Hinge, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past
from quakesweep.laws.piecewise.polyline import Breakpoint
from quakesweep.laws.piecewise.unloading import MAX_CHECKED_DUCTILITY, require_dissipation

# Parameters: four numbers, then a `_Backbone` for each side.
STIFFNESS, PINCH_DEFORMATION, PINCH_FORCE, DEGRADATION, BACKBONES = range(5)

# Memory. The spring sits on an unloading line, from ZERO up to TURN on side SIDE (0 until it first yields).
# It came there along a reloading path that began at ORIGIN. Then follows a `_Peak` for each side.
SIDE, ZERO_CROSSING, REVERSAL, ORIGIN, PEAKS = range(5)

_HUGE_DUCTILITY = 1e6  # the ductility at the cap of a backbone that never softens


class _Backbone(NamedTuple):
    yield_point: Breakpoint
    cap: Breakpoint
    plateau: Breakpoint


class _Peak(NamedTuple):
    deformation: float
    force: float
    unloading_slope: float


class _PeakOrientedFields(Schema):
    kind: Literal["peak_oriented"] = "peak_oriented"
    hardening: ProperFraction = 0.0
    residual_strength: Annotated[Number, Field(gt=0, lt=1)] | None = None
    pinch_deformation: PositiveFraction = 1.0
    pinch_force: PositiveFraction = 1.0
    unloading_degradation: ProperFraction = 0.0


class PeakOriented(_PeakOrientedFields, SpringLaw):
    strength: Force
    negative_strength: Force | None = None
    plastic_deformation: Length | None = None
    post_cap_deformation: Length | None = None

    @model_validator(mode="after")
    def _check_softening_keys(self) -> Self:
        self.require_together("plastic_deformation", "post_cap_deformation", "residual_strength")
        return self.require_valid()

    def require_valid(self) -> Self:
        for backbone in self._backbones():
            deformations, forces = np.transpose(backbone)
            furthest = deformations[-1] / deformations[0] if self.residual_strength else MAX_CHECKED_DUCTILITY
            ductility = np.geomspace(1, furthest, 200)[1:]
            overstrength = np.interp(ductility * deformations[0], deformations, forces) / forces[0]
            require_dissipation(ductility, overstrength, self.unloading_degradation)
        return self

    def parameters(self) -> tuple[float, ...]:
        corners = [value for backbone in self._backbones() for point in backbone for value in point]
        return self.stiffness, self.pinch_deformation, self.pinch_force, self.unloading_degradation, *corners

    def opensees_material(self) -> OpenSeesMaterial:
        corners = [
            sign * value
            for sign, backbone in zip((1, -1), self._backbones(), strict=True)
            for deformation, force in backbone
            for value in (force, deformation)
        ]
        no_damage = 0.0, 0.0
        pinch = self.pinch_deformation, self.pinch_force
        return "Hysteretic", *corners, *pinch, *no_damage, self.unloading_degradation

    @property
    def yield_deformation(self) -> float:
        return min(self.strength, self.negative_strength or self.strength) / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return self.hardening * self.stiffness

    def _backbones(self) -> list[_Backbone]:
        return [self._backbone(self.strength), self._backbone(self.negative_strength or self.strength)]

    def _backbone(self, strength: float) -> _Backbone:
        yielding = strength / self.stiffness
        plastic = self.plastic_deformation or _HUGE_DUCTILITY * yielding
        cap, cap_force = yielding + plastic, strength + self.post_yield_stiffness * plastic
        if self.residual_strength is None or self.post_cap_deformation is None:
            return _Backbone(Breakpoint(yielding, strength), Breakpoint(cap, cap_force), Breakpoint(2 * cap, cap_force))
        plateau_force = self.residual_strength * strength
        plateau = cap + self.post_cap_deformation * (1 - plateau_force / cap_force)
        return _Backbone(Breakpoint(yielding, strength), Breakpoint(cap, cap_force), Breakpoint(plateau, plateau_force))


class PeakOrientedHinge(_PeakOrientedFields, Hinge):
    negative_strength: Moment | None = None
    plastic_rotation: Angle | None = None
    post_cap_rotation: Angle | None = None

    @model_validator(mode="after")
    def _check_softening_keys(self) -> Self:
        self.require_together("plastic_rotation", "post_cap_rotation", "residual_strength")
        self.forbid_both("interaction", "negative_strength")
        return self

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        keys = {"plastic_deformation": self.plastic_rotation, "post_cap_deformation": self.post_cap_rotation}
        return self._construct(PeakOriented, stiffness, strength, **keys).require_valid()


@jit_inline
def _backbone(parameters: Floats, side: float) -> _Backbone:
    row = parameters[BACKBONES + (0 if side > 0 else 6) :]
    return _Backbone(Breakpoint(row[0], row[1]), Breakpoint(row[2], row[3]), Breakpoint(row[4], row[5]))


@jit_inline
def _peak(state: Floats, side: float) -> _Peak:
    at = PEAKS + (0 if side > 0 else 3)
    return _Peak(state[at], state[at + 1], state[at + 2])


@jit_inline
def _set_peak(parameters: Floats, state: Floats, side: float, peak: Breakpoint) -> None:
    slope = parameters[STIFFNESS]
    if parameters[DEGRADATION] > 0:
        slope *= (peak.deformation / _backbone(parameters, side).yield_point.deformation) ** -parameters[DEGRADATION]
    at = PEAKS + (0 if side > 0 else 3)
    state[at], state[at + 1], state[at + 2] = peak.deformation, peak.force, max(slope, peak.force / peak.deformation)


@jit_inline
def _pinch_point(parameters: Floats, peak: _Peak, origin: float) -> Breakpoint:
    force = parameters[PINCH_FORCE] * peak.force
    on_unloading_line = peak.deformation - (peak.force - force) / peak.unloading_slope
    size = on_unloading_line - (1 - parameters[PINCH_DEFORMATION]) * (on_unloading_line - origin)
    excess = force - peak.unloading_slope * (size - origin)
    if excess <= 0:
        return Breakpoint(size, force)
    # Reloading is never stiffer than unloading: it goes at that slope until it meets the second leg.
    shortfall = max(peak.unloading_slope * (peak.deformation - origin) - peak.force, 0.0)
    left = shortfall / (excess + shortfall)
    return Breakpoint(peak.deformation - left * (peak.deformation - size), peak.force - left * (peak.force - force))


@jit_inline
def _backbone_segment(backbone: _Backbone, size: float, direction: float) -> tuple[Breakpoint, Breakpoint]:
    if not is_past(size, backbone.cap.deformation, direction):
        return backbone.yield_point, backbone.cap
    if not is_past(size, backbone.plateau.deformation, direction):
        return backbone.cap, backbone.plateau
    return backbone.plateau, Breakpoint(UNBOUNDED, backbone.plateau.force)


@jit_inline
def _loading_branch(
    parameters: Floats, state: Floats, side: float, origin: float, since: float, at: float, direction: float
) -> Branch:
    """The branch of the path from `origin` out to `side`, which the spring joins at `since`."""
    peak = _peak(state, side)
    size, outwards, joined = side * at, side * direction, side * since
    if state[SIDE] == 0 or is_past(size, peak.deformation, outwards):
        start, end = _backbone_segment(_backbone(parameters, side), size, outwards)
        joined = max(joined, peak.deformation)
    else:
        pinch = _pinch_point(parameters, peak, side * origin)
        if is_past(size, pinch.deformation, outwards):
            start, end = pinch, Breakpoint(peak.deformation, peak.force)
        else:
            start, end = Breakpoint(side * origin, 0.0), pinch
    # A leg only as long as round-off could have any slope.
    slope = min((end.force - start.force) / (end.deformation - start.deformation), parameters[STIFFNESS])
    near, far = side * max(start.deformation, joined), side * end.deformation
    return Branch(slope, side * (start.force - slope * start.deformation), min(near, far), max(near, far), side)


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    side, zero = state[SIDE], state[ZERO_CROSSING]
    if side == 0:
        side, slope = 1.0, parameters[STIFFNESS]
        inner, outer = (
            -_backbone(parameters, -1.0).yield_point.deformation,
            _backbone(parameters, 1.0).yield_point.deformation,
        )
    else:
        slope, inner, outer = _peak(state, side).unloading_slope, zero, state[REVERSAL]
    outwards = is_past(side * deformation, side * outer, side * direction)
    if not outwards and is_past(side * deformation, side * inner, side * direction):
        return Branch(slope, -slope * zero, min(inner, outer), max(inner, outer), REVERSIBLE)
    side, origin, since = (side, state[ORIGIN], outer) if outwards else (-side, zero, inner)
    return _loading_branch(parameters, state, side, origin, since, deformation, direction)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    side = state[SIDE]
    if side == 0:
        side = 1.0 if deformation > 0 else -1.0
        if side * deformation <= _backbone(parameters, side).yield_point.deformation:
            return
        _set_peak(parameters, state, -side, _backbone(parameters, -side).yield_point)
    elif side * deformation < side * state[ZERO_CROSSING]:
        side, state[ORIGIN] = -side, state[ZERO_CROSSING]
    elif side * deformation <= side * state[REVERSAL]:
        return
    if side * deformation > _peak(state, side).deformation:
        _set_peak(parameters, state, side, Breakpoint(side * deformation, side * force))
    state[SIDE], state[REVERSAL] = side, deformation
    state[ZERO_CROSSING] = deformation - side * abs(force) / _peak(state, side).unloading_slope
