"""The modified Takeda model, for reinforced concrete. OpenSees has no equivalent.

It follows Takeda, Sozen and Nielsen (1970, J. Struct. Div. 96) on a bilinear backbone (Otani 1974, SAKE, University of
Illinois), with the two factors of the program Ruaumoko. With dm the furthest deformation on a side:

- Unloading has the slope k (dy/dm)^alpha. Before zero force, reloading retraces it and resumes the earlier path.
- From zero force, reloading aims at the backbone at dm - beta (dm - dy). Reloading that is stiffer than unloading on
  that side would create energy, so in that case it follows the unloading slope until it meets the backbone.
- Inner loops follow the same two rules. Unlike Otani's, they do not aim at the reversal points of earlier inner loops.
"""

from typing import Literal, Self

from pydantic import model_validator

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Force, Fraction, Moment, ProperFraction, Schema
from quakesweep.laws.base import Hinge, NoOpenSeesEquivalent, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise import reloading_path as paths
from quakesweep.laws.piecewise.branch import UNBOUNDED
from quakesweep.laws.piecewise.polyline import Breakpoint, get_breakpoint
from quakesweep.laws.piecewise.reloading_path import SIDE, SLOPE, STIFFNESS, block_offset, branch, yield_point
from quakesweep.laws.piecewise.unloading import MAX_CHECKED_DUCTILITY, require_dissipation

__all__ = ["Takeda", "TakedaHinge", "branch", "commit_state"]

# State: the furthest local deformation on each side.
POSITIVE_PEAK, NEGATIVE_PEAK = range(paths.EXTRA_STATE, paths.EXTRA_STATE + 2)

_ROUND_OFF = 1e-9  # in yield deformations: a spring that reverses this close to zero force has not passed it


class _TakedaFields(Schema):
    """The keys that `Takeda` and `TakedaHinge` share."""

    kind: Literal["takeda"] = "takeda"
    hardening: ProperFraction = 0.0
    unloading_degradation: ProperFraction = 0.0
    reloading_stiffening: Fraction = 0.0

    @model_validator(mode="after")
    def _check_dissipation(self) -> Self:
        return self.require_valid()

    def require_valid(self) -> Self:
        """Return this object, or raise FieldError if unloading would create energy.

        Only the largest ductility is checked: if unloading passes the origin from one ductility, it does so from all
        larger ones.
        """
        overstrength = 1 + self.hardening * (MAX_CHECKED_DUCTILITY - 1)
        require_dissipation(MAX_CHECKED_DUCTILITY, overstrength, self.unloading_degradation)
        return self


class Takeda(_TakedaFields, SpringLaw):
    """The modified Takeda model, for reinforced concrete (Takeda, Sozen and Nielsen 1970; Otani 1974).

    Below, dy is the yield deformation and dm is the furthest deformation so far on a side. OpenSees has no equivalent,
    so this law needs the native engine.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The yield force Fy, in N. Required.
        negative_strength: The magnitude of the yield force on the negative side, in N. Default: `strength`.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        unloading_degradation: alpha, at least 0 and less than 1. Unloading has the slope k (dy/dm)^alpha. Default: 0.
        reloading_stiffening: beta, from 0 to 1. Reloading aims at the backbone at dm - beta (dm - dy). Default: 0.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> law = laws.Takeda(stiffness="40 kN/mm", strength="400 kN", hardening=0.05, unloading_degradation=0.3)
        >>> law.yield_deformation, law.post_yield_stiffness  # 400 / 40 mm, and 0.05 x 40 kN/mm
        (0.01, 2000000.0)
    """

    strength: Force
    negative_strength: Force | None = None

    def parameters(self) -> tuple[float, ...]:
        negative = self.negative_strength or self.strength
        return self.stiffness, *self._parameter_block(self.strength), *self._parameter_block(negative)

    def opensees_material(self) -> OpenSeesMaterial:
        raise NoOpenSeesEquivalent(
            "OpenSees has no material that follows the law 'takeda'. The nearest is 'peak_oriented': keep the "
            "strengths, 'hardening' and 'unloading_degradation', and drop 'reloading_stiffening'. "
            "The two are the same where that is 0"
        )

    @property
    def yield_deformation(self) -> float:
        return min(self.strength, self.negative_strength or self.strength) / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return self.hardening * self.stiffness

    def _parameter_block(self, strength: float) -> list[float]:
        """Return the kernel parameters of a side that has this yield force."""
        far_end = Breakpoint(UNBOUNDED, strength + self.post_yield_stiffness * UNBOUNDED)
        backbone = Breakpoint(strength / self.stiffness, strength), far_end
        return paths.parameter_block(self.unloading_degradation, self.reloading_stiffening, backbone)


class TakedaHinge(_TakedaFields, Hinge):
    """A plastic hinge with the `Takeda` law, for concrete members (Takeda, Sozen and Nielsen 1970; Otani 1974).

    The initial rotational stiffness is the member's EI divided by `length`. It needs the native engine.

    Attributes:
        length: The hinge length, in m. Required.
        strength: The yield moment, in N m. Give either this or `interaction`.
        interaction: Two or more points of the axial force-moment diagram, each with a `compression` in N and a `moment`
            in N m, in order of increasing compression. The strength is read at the member's gravity load.
        negative_strength: The magnitude of the negative (hogging) yield moment, in N m. It cannot be combined with
            `interaction`. Default: `strength`.
        hardening: The post-yield slope of the moment-curvature curve divided by EI, at least 0 and less than 1.
            Default: 0.
        unloading_degradation: The unloading factor alpha, at least 0 and less than 1. See `Takeda`. Default: 0.
        reloading_stiffening: The reloading factor beta, from 0 to 1. See `Takeda`. Default: 0.
        fracture_rotation: The rotation, of either sign, after which the moment is zero, in rad. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> hinge = laws.TakedaHinge(length="0.5 m", strength="200 kN*m", negative_strength="300 kN*m")
        >>> hinge.law(rigidity=50e6, compression=0.0).yield_deformation  # on the weaker side: My length / EI, in rad
        0.002
    """

    negative_strength: Moment | None = None

    @model_validator(mode="after")
    def _check_strength_keys(self) -> Self:
        self.forbid_both("interaction", "negative_strength")
        return self

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct(Takeda, stiffness, strength).require_valid()


@jit_inline
def _backbone_point(parameters: Floats, side: float, local: float) -> Breakpoint:
    """Return the point of a side's hardening line at a local deformation."""
    yielding = yield_point(parameters, side)
    far_end = get_breakpoint(parameters, block_offset(side) + paths.BACKBONE + 2)
    slope = (far_end.force - yielding.force) / far_end.deformation
    return Breakpoint(local, yielding.force + slope * (local - yielding.deformation))


@jit_inline
def _peak(parameters: Floats, state: Floats, side: float) -> Breakpoint:
    """Return the furthest point so far on a side's backbone, or its yield point if that side has not yielded."""
    furthest = state[POSITIVE_PEAK if side > 0 else NEGATIVE_PEAK]
    return _backbone_point(parameters, side, max(furthest, yield_point(parameters, side).deformation))


@jit_inline
def _unloading_slope(parameters: Floats, side: float, peak: Breakpoint) -> float:
    """Return the slope k (dy/dm)^alpha of unloading from `peak`, limited to between the secant slope and k."""
    exponent = parameters[block_offset(side) + paths.UNLOADING]
    softening = (yield_point(parameters, side).deformation / peak.deformation) ** exponent
    return float(min(max(softening * parameters[STIFFNESS], peak.force / peak.deformation), parameters[STIFFNESS]))


@jit_inline
def _reloading_target(parameters: Floats, state: Floats, side: float, zero: float) -> Breakpoint:
    """Return the point where reloading from zero force joins the backbone.

    `zero` is the local deformation at which reloading starts. The arithmetic is arranged so that even round-off cannot
    put the result before the yield point.
    """
    peak, dy = _peak(parameters, state, side), yield_point(parameters, side).deformation
    plastic = (1 - parameters[block_offset(side) + paths.RELOADING]) * (peak.deformation - dy)
    target = _backbone_point(parameters, side, dy + plastic)
    slope = _unloading_slope(parameters, side, peak)
    shortfall = target.force - slope * (target.deformation - zero)
    if shortfall <= 0:
        return target
    # Aiming at the target would be stiffer than unloading, so follow the unloading slope up to the backbone.
    fraction = shortfall / (shortfall + max(slope * (peak.deformation - zero) - peak.force, 0.0))
    to_peak = max(peak.deformation - target.deformation, 0.0)
    return _backbone_point(parameters, side, target.deformation + to_peak * fraction)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Store the unloading line from this point and both reloading paths, if the spring has left its previous line."""
    side = 1.0 if deformation > paths.unloading_end(parameters, state, 1.0) else -1.0
    reversal = Breakpoint(side * deformation, abs(force))
    margin = _ROUND_OFF * yield_point(parameters, side).deformation if side == -state[SIDE] else 0.0
    if reversal.deformation <= paths.unloading_end(parameters, state, side) + margin:
        return
    furthest = POSITIVE_PEAK if side > 0 else NEGATIVE_PEAK
    state[furthest] = max(state[furthest], reversal.deformation)
    state[SIDE], state[SLOPE] = side, _unloading_slope(parameters, side, _peak(parameters, state, side))
    zero = reversal.force / state[SLOPE] - reversal.deformation  # as a local deformation on the opposite side
    # Both reloading paths are straight, so each has its knee at its start.
    paths.set_path(state, side, reversal, reversal, get_breakpoint(state, paths.path_offset(side) + paths.JOIN))
    crossing = Breakpoint(zero, 0.0)
    paths.set_path(state, -side, crossing, crossing, _reloading_target(parameters, state, -side, zero))
