"""Peak-oriented loops on a softening backbone, with pinching. OpenSees equivalent: `Hysteretic`, with no damage.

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

# State. The spring is on an unloading line, from ZERO_CROSSING to REVERSAL on SIDE (0 until it first yields). It
# arrived there along a reloading path that began at zero force, at ORIGIN. These three deformations are signed, not
# local. A `_Peak` for each side follows.
SIDE, ZERO_CROSSING, REVERSAL, ORIGIN, PEAKS = range(5)

_HUGE_DUCTILITY = 1e6  # the ductility at the cap of a backbone that never softens


class _Backbone(NamedTuple):
    """The three breakpoints of one side's backbone, in local coordinates."""

    yield_point: Breakpoint
    cap: Breakpoint
    plateau: Breakpoint


class _Peak(NamedTuple):
    """The furthest point so far on one side, in local coordinates, and the slope of unloading from it."""

    deformation: float
    force: float
    unloading_slope: float


class _PeakOrientedFields(Schema):
    """The keys that `PeakOriented` and `PeakOrientedHinge` share."""

    kind: Literal["peak_oriented"] = "peak_oriented"
    hardening: ProperFraction = 0.0
    residual_strength: Annotated[Number, Field(gt=0, lt=1)] | None = None
    pinch_deformation: PositiveFraction = 1.0
    pinch_force: PositiveFraction = 1.0
    unloading_degradation: ProperFraction = 0.0


class PeakOriented(_PeakOrientedFields, SpringLaw):
    """Peak-oriented loops with optional pinching and softening, for reinforced concrete.

    Reloading aims at the earlier peak (Clough and Johnston 1966), through a pinch point. The backbone can soften from a
    cap to a residual plateau (Ibarra, Medina and Krawinkler 2005). For that, give `plastic_deformation`,
    `post_cap_deformation` and `residual_strength` together.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The yield force Fy, in N. Required.
        negative_strength: The magnitude of the yield force on the negative side, in N. Default: `strength`.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        plastic_deformation: The deformation from yield to the cap, in m. Default: no cap.
        post_cap_deformation: The deformation from the cap to where the softening line would reach zero force, in m.
            Default: no cap.
        residual_strength: The force on the plateau divided by the yield force, between 0 and 1. Default: no cap.
        pinch_force: The force at the pinch point divided by that of the peak, above 0 and up to 1. Default: 1.
        pinch_deformation: The position of the pinch point, as a fraction of the distance from the zero crossing to
            where unloading from the peak would pass the pinch force. Default: 1.
        unloading_degradation: The exponent beta, at least 0 and less than 1. Unloading has the slope k mu^-beta, where
            mu is the largest ductility on that side. Default: 0.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.PeakOriented(stiffness="40 kN/mm", strength="400 kN", negative_strength="200 kN")
        >>> law.yield_deformation  # on the weaker side: 200 / 40 mm
        0.005
    """

    strength: Force
    negative_strength: Force | None = None
    plastic_deformation: Length | None = None
    post_cap_deformation: Length | None = None

    @model_validator(mode="after")
    def _check_softening_keys(self) -> Self:
        self.require_together("plastic_deformation", "post_cap_deformation", "residual_strength")
        return self.require_valid()

    def require_valid(self) -> Self:
        """Return the law, or raise FieldError if unloading from its backbone would create energy."""
        for backbone in self._backbones():
            deformations, forces = np.transpose(backbone)
            furthest = deformations[-1] / deformations[0] if self.residual_strength else MAX_CHECKED_DUCTILITY
            ductility = np.geomspace(1, furthest, 200)[1:]
            overstrength = np.interp(ductility * deformations[0], deformations, forces) / forces[0]
            require_dissipation(ductility, overstrength, self.unloading_degradation)
        return self

    def parameters(self) -> tuple[float, ...]:
        points = [value for backbone in self._backbones() for point in backbone for value in point]
        return self.stiffness, self.pinch_deformation, self.pinch_force, self.unloading_degradation, *points

    def opensees_material(self) -> OpenSeesMaterial:
        """Return `Hysteretic`, which takes each side's three points as (force, deformation), with their signs."""
        points: list[float] = []
        for sign, backbone in zip((1, -1), self._backbones(), strict=True):
            points += [sign * value for deformation, force in backbone for value in (force, deformation)]
        no_damage = 0.0, 0.0
        pinch = self.pinch_deformation, self.pinch_force
        return "Hysteretic", *points, *pinch, *no_damage, self.unloading_degradation

    @property
    def yield_deformation(self) -> float:
        return min(self.strength, self.negative_strength or self.strength) / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return self.hardening * self.stiffness

    def _backbones(self) -> list[_Backbone]:
        return [self._backbone(self.strength), self._backbone(self.negative_strength or self.strength)]

    def _backbone(self, strength: float) -> _Backbone:
        """Return the backbone of a side that has this yield force."""
        dy = strength / self.stiffness
        plastic = self.plastic_deformation or _HUGE_DUCTILITY * dy
        cap, cap_force = dy + plastic, strength + self.post_yield_stiffness * plastic
        if self.residual_strength is None or self.post_cap_deformation is None:
            return _Backbone(Breakpoint(dy, strength), Breakpoint(cap, cap_force), Breakpoint(2 * cap, cap_force))
        plateau_force = self.residual_strength * strength
        plateau = cap + self.post_cap_deformation * (1 - plateau_force / cap_force)
        return _Backbone(Breakpoint(dy, strength), Breakpoint(cap, cap_force), Breakpoint(plateau, plateau_force))


class PeakOrientedHinge(_PeakOrientedFields, Hinge):
    """A plastic hinge with the `PeakOriented` law (Clough and Johnston 1966; Ibarra, Medina and Krawinkler 2005).

    The initial rotational stiffness is the member's EI divided by `length`. For softening, give `plastic_rotation`,
    `post_cap_rotation` and `residual_strength` together.

    Attributes:
        length: The hinge length, in m. Required.
        strength: The yield moment, in N m. Give either this or `interaction`.
        interaction: Two or more points of the axial force-moment diagram, each with a `compression` in N and a `moment`
            in N m, in order of increasing compression. The strength is read at the member's gravity load.
        negative_strength: The magnitude of the negative (hogging) yield moment, in N m. It cannot be combined with
            `interaction`. Default: `strength`.
        hardening: The post-yield slope of the moment-curvature curve divided by EI, at least 0 and less than 1.
            Default: 0.
        plastic_rotation: The rotation from yield to the cap, in rad. Default: no cap.
        post_cap_rotation: The rotation from the cap to where the softening line would reach zero moment, in rad.
            Default: no cap.
        residual_strength: The moment on the plateau divided by the yield moment, between 0 and 1. Default: no cap.
        pinch_force: The moment at the pinch point divided by that of the peak, above 0 and up to 1. Default: 1.
        pinch_deformation: The position of the pinch point, as a fraction. See `PeakOriented`. Default: 1.
        unloading_degradation: The exponent beta of the unloading slope k mu^-beta. See `PeakOriented`. Default: 0.
        fracture_rotation: The rotation, of either sign, after which the moment is zero, in rad. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> diagram = [{"compression": "0 kN", "moment": "200 kN*m"}, {"compression": "1000 kN", "moment": "300 kN*m"}]
        >>> hinge = laws.PeakOrientedHinge(length="0.5 m", interaction=diagram)
        >>> round(hinge.law(rigidity=50e6, compression=500e3).strength)  # halfway between 200 and 300 kN m
        250000
    """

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
    """Read a side's backbone from the parameters."""
    row = parameters[BACKBONES + (0 if side > 0 else 6) :]  # a `_Backbone` has 6 numbers
    return _Backbone(Breakpoint(row[0], row[1]), Breakpoint(row[2], row[3]), Breakpoint(row[4], row[5]))


@jit_inline
def _peak(state: Floats, side: float) -> _Peak:
    """Read a side's peak from the state."""
    offset = PEAKS + (0 if side > 0 else 3)  # a `_Peak` has 3 numbers
    return _Peak(state[offset], state[offset + 1], state[offset + 2])


@jit_inline
def _set_peak(parameters: Floats, state: Floats, side: float, peak: Breakpoint) -> None:
    """Store a side's peak and its degraded unloading slope, which is at least the secant slope from the origin."""
    slope = parameters[STIFFNESS]
    if parameters[DEGRADATION] > 0:
        slope *= (peak.deformation / _backbone(parameters, side).yield_point.deformation) ** -parameters[DEGRADATION]
    offset = PEAKS + (0 if side > 0 else 3)
    state[offset], state[offset + 1] = peak.deformation, peak.force
    state[offset + 2] = max(slope, peak.force / peak.deformation)


@jit_inline
def _pinch_point(parameters: Floats, peak: _Peak, origin: float) -> Breakpoint:
    """Return the pinch point of reloading towards `peak`, from zero force at the local deformation `origin`."""
    force = parameters[PINCH_FORCE] * peak.force
    on_unloading_line = peak.deformation - (peak.force - force) / peak.unloading_slope
    local = on_unloading_line - (1 - parameters[PINCH_DEFORMATION]) * (on_unloading_line - origin)
    excess = force - peak.unloading_slope * (local - origin)
    if excess <= 0:
        return Breakpoint(local, force)
    # Reloading is never stiffer than unloading, so it follows the unloading slope until it meets the second segment.
    shortfall = max(peak.unloading_slope * (peak.deformation - origin) - peak.force, 0.0)
    fraction = shortfall / (excess + shortfall)
    deformation = peak.deformation - fraction * (peak.deformation - local)
    return Breakpoint(deformation, peak.force - fraction * (peak.force - force))


@jit_inline
def _backbone_segment(backbone: _Backbone, local: float, direction: float) -> tuple[Breakpoint, Breakpoint]:
    """Return the two ends of the post-yield segment that a spring at the deformation `local` is about to follow."""
    if not is_past(local, backbone.cap.deformation, direction):
        return backbone.yield_point, backbone.cap
    if not is_past(local, backbone.plateau.deformation, direction):
        return backbone.cap, backbone.plateau
    return backbone.plateau, Breakpoint(UNBOUNDED, backbone.plateau.force)


@jit_inline
def _loading_branch(
    parameters: Floats, state: Floats, side: float, origin: float, since: float, deformation: float, direction: float
) -> Branch:
    """Return the branch at `deformation` of the loading path from `origin` towards `side`.

    The path has zero force at the deformation `origin`, and the spring joins it at `since`. Both are signed, not local.
    """
    peak = _peak(state, side)
    local, outwards, joined = side * deformation, side * direction, side * since
    if state[SIDE] == 0 or is_past(local, peak.deformation, outwards):
        start, end = _backbone_segment(_backbone(parameters, side), local, outwards)
        joined = max(joined, peak.deformation)
    else:
        pinch = _pinch_point(parameters, peak, side * origin)
        if is_past(local, pinch.deformation, outwards):
            start, end = pinch, Breakpoint(peak.deformation, peak.force)
        else:
            start, end = Breakpoint(side * origin, 0.0), pinch
    # Limit the slope, because round-off can give a very short segment any slope.
    slope = min((end.force - start.force) / (end.deformation - start.deformation), parameters[STIFFNESS])
    near, far = side * max(start.deformation, joined), side * end.deformation
    return Branch(slope, side * (start.force - slope * start.deformation), min(near, far), max(near, far), side)


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    # The unloading line runs from `inner` (zero force) to `outer` (the reversal). Before yield, it is the elastic
    # range.
    side, zero = state[SIDE], state[ZERO_CROSSING]
    if side == 0:
        side, slope = 1.0, parameters[STIFFNESS]
        inner = -_backbone(parameters, -1.0).yield_point.deformation
        outer = _backbone(parameters, 1.0).yield_point.deformation
    else:
        slope, inner, outer = _peak(state, side).unloading_slope, zero, state[REVERSAL]
    past_outer = is_past(side * deformation, side * outer, side * direction)
    if not past_outer and is_past(side * deformation, side * inner, side * direction):
        return Branch(slope, -slope * zero, min(inner, outer), max(inner, outer), REVERSIBLE)
    side, origin, since = (side, state[ORIGIN], outer) if past_outer else (-side, zero, inner)
    return _loading_branch(parameters, state, side, origin, since, deformation, direction)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Store the unloading line from this point, and any new peak, if the spring has left its previous line."""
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
