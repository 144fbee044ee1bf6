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
from quakesweep.laws.piecewise.polyline import Corner
from quakesweep.laws.piecewise.unloading import DUCTILITY_CHECKED, require_dissipation

# Parameters: four numbers, then a `_Backbone` for each side.
STIFFNESS, PINCH_DEFORMATION, PINCH_FORCE, DEGRADATION, BACKBONES = range(5)

# Memory. The spring sits on an unloading line, from ZERO up to TURN on side SIDE (0 until it first yields).
# It came there along a reloading path that began at ORIGIN. Then follows a `_Peak` for each side.
SIDE, ZERO, TURN, ORIGIN, PEAKS = range(5)

_OUT_OF_REACH = 1e6  # the ductility at the cap of a backbone that never softens


class _Backbone(NamedTuple):
    yielding: Corner
    cap: Corner
    plateau: Corner


class _Peak(NamedTuple):
    size: float
    force: float
    unloading_slope: float


class _Loops(Schema):
    kind: Literal["peak_oriented"] = "peak_oriented"
    hardening: ProperFraction = 0.0
    residual_strength: Annotated[Number, Field(gt=0, lt=1)] | None = None
    pinch_deformation: PositiveFraction = 1.0
    pinch_force: PositiveFraction = 1.0
    unloading_degradation: ProperFraction = 0.0


class PeakOriented(_Loops, SpringLaw):
    strength: Force
    negative_strength: Force | None = None
    plastic_deformation: Length | None = None
    post_cap_deformation: Length | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.require_together("plastic_deformation", "post_cap_deformation", "residual_strength")
        return self.checked()

    def checked(self) -> Self:
        for backbone in self._backbones():
            deformations, forces = np.transpose(backbone)
            furthest = deformations[-1] / deformations[0] if self.residual_strength else DUCTILITY_CHECKED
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
        plastic = self.plastic_deformation or _OUT_OF_REACH * yielding
        cap, cap_force = yielding + plastic, strength + self.post_yield_stiffness * plastic
        if self.residual_strength is None or self.post_cap_deformation is None:
            return _Backbone(Corner(yielding, strength), Corner(cap, cap_force), Corner(2 * cap, cap_force))
        plateau_force = self.residual_strength * strength
        plateau = cap + self.post_cap_deformation * (1 - plateau_force / cap_force)
        return _Backbone(Corner(yielding, strength), Corner(cap, cap_force), Corner(plateau, plateau_force))


class PeakOrientedHinge(_Loops, Hinge):
    negative_strength: Moment | None = None
    plastic_rotation: Angle | None = None
    post_cap_rotation: Angle | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.require_together("plastic_rotation", "post_cap_rotation", "residual_strength")
        self.forbid_both("interaction", "negative_strength")
        return self

    def _scaled(self, stiffness: float, strength: float) -> SpringLaw:
        keys = {"plastic_deformation": self.plastic_rotation, "post_cap_deformation": self.post_cap_rotation}
        return self._as(PeakOriented, stiffness, strength, **keys).checked()


@jit_inline
def _backbone(parameters: Floats, side: float) -> _Backbone:
    row = parameters[BACKBONES + (0 if side > 0 else 6) :]
    return _Backbone(Corner(row[0], row[1]), Corner(row[2], row[3]), Corner(row[4], row[5]))


@jit_inline
def _peak(state: Floats, side: float) -> _Peak:
    at = PEAKS + (0 if side > 0 else 3)
    return _Peak(state[at], state[at + 1], state[at + 2])


@jit_inline
def _set_peak(parameters: Floats, state: Floats, side: float, peak: Corner) -> None:
    slope = parameters[STIFFNESS]
    if parameters[DEGRADATION] > 0:
        slope *= (peak.size / _backbone(parameters, side).yielding.size) ** -parameters[DEGRADATION]
    at = PEAKS + (0 if side > 0 else 3)
    state[at], state[at + 1], state[at + 2] = peak.size, peak.force, max(slope, peak.force / peak.size)


@jit_inline
def _pinch_point(parameters: Floats, peak: _Peak, origin: float) -> Corner:
    force = parameters[PINCH_FORCE] * peak.force
    on_unloading_line = peak.size - (peak.force - force) / peak.unloading_slope
    size = on_unloading_line - (1 - parameters[PINCH_DEFORMATION]) * (on_unloading_line - origin)
    excess = force - peak.unloading_slope * (size - origin)
    if excess <= 0:
        return Corner(size, force)
    # Reloading is never stiffer than unloading: it goes at that slope until it meets the second leg.
    shortfall = max(peak.unloading_slope * (peak.size - origin) - peak.force, 0.0)
    left = shortfall / (excess + shortfall)
    return Corner(peak.size - left * (peak.size - size), peak.force - left * (peak.force - force))


@jit_inline
def _backbone_leg(backbone: _Backbone, size: float, direction: float) -> tuple[Corner, Corner]:
    if not is_past(size, backbone.cap.size, direction):
        return backbone.yielding, backbone.cap
    if not is_past(size, backbone.plateau.size, direction):
        return backbone.cap, backbone.plateau
    return backbone.plateau, Corner(UNBOUNDED, backbone.plateau.force)


@jit_inline
def _loading(
    parameters: Floats, state: Floats, side: float, origin: float, since: float, at: float, direction: float
) -> Branch:
    """The branch of the path from `origin` out to `side`, which the spring joins at `since`."""
    peak = _peak(state, side)
    size, outwards, joined = side * at, side * direction, side * since
    if state[SIDE] == 0 or is_past(size, peak.size, outwards):
        start, end = _backbone_leg(_backbone(parameters, side), size, outwards)
        joined = max(joined, peak.size)
    else:
        pinch = _pinch_point(parameters, peak, side * origin)
        if is_past(size, pinch.size, outwards):
            start, end = pinch, Corner(peak.size, peak.force)
        else:
            start, end = Corner(side * origin, 0.0), pinch
    # A leg only as long as round-off could have any slope.
    slope = min((end.force - start.force) / (end.size - start.size), parameters[STIFFNESS])
    near, far = side * max(start.size, joined), side * end.size
    return Branch(slope, side * (start.force - slope * start.size), min(near, far), max(near, far), side)


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    side, zero = state[SIDE], state[ZERO]
    if side == 0:
        side, slope = 1.0, parameters[STIFFNESS]
        inner, outer = -_backbone(parameters, -1.0).yielding.size, _backbone(parameters, 1.0).yielding.size
    else:
        slope, inner, outer = _peak(state, side).unloading_slope, zero, state[TURN]
    outwards = is_past(side * deformation, side * outer, side * direction)
    if not outwards and is_past(side * deformation, side * inner, side * direction):
        return Branch(slope, -slope * zero, min(inner, outer), max(inner, outer), REVERSIBLE)
    side, origin, since = (side, state[ORIGIN], outer) if outwards else (-side, zero, inner)
    return _loading(parameters, state, side, origin, since, deformation, direction)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    side = state[SIDE]
    if side == 0:
        side = 1.0 if deformation > 0 else -1.0
        if side * deformation <= _backbone(parameters, side).yielding.size:
            return
        _set_peak(parameters, state, -side, _backbone(parameters, -side).yielding)
    elif side * deformation < side * state[ZERO]:
        side, state[ORIGIN] = -side, state[ZERO]
    elif side * deformation <= side * state[TURN]:
        return
    if side * deformation > _peak(state, side).size:
        _set_peak(parameters, state, side, Corner(side * deformation, side * force))
    state[SIDE], state[TURN] = side, deformation
    state[ZERO] = deformation - side * abs(force) / _peak(state, side).unloading_slope
