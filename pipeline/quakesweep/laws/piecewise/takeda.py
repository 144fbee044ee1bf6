"""Modified Takeda loops, for reinforced concrete. OpenSees has no twin.

Takeda, Sozen and Nielsen (1970, J. Struct. Div. 96) on a bilinear backbone (Otani 1974, SAKE, University of
Illinois), with the two factors of the program Ruaumoko. With dm the furthest deformation on a side:

- Unloading has the slope k (dy/dm)^alpha. Short of zero force, reloading retraces it and resumes the earlier path.
- From zero force, reloading aims at the backbone at dm - beta (dm - dy). It is never stiffer than unloading on that
  side, which would create energy: where it would be, it goes at that slope until it meets the backbone.
- Inner loops follow the same two rules. Unlike Otani's, they do not aim at the turning points of earlier inner loops.
"""

from typing import Literal, Self

from pydantic import model_validator

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Force, Fraction, Moment, ProperFraction, Schema
from quakesweep.laws.base import Hinge, NoOpenSeesEquivalent, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import UNBOUNDED
from quakesweep.laws.piecewise.polyline import Breakpoint, get_breakpoint
from quakesweep.laws.piecewise.reloading_path import (
    BACKBONE,
    EXTRA_STATE,
    JOIN,
    RELOADING,
    SIDE,
    SLOPE,
    STIFFNESS,
    UNLOADING,
    block_offset,
    branch,
    parameter_block,
    path_offset,
    set_path,
    unloading_end,
    yield_point,
)
from quakesweep.laws.piecewise.unloading import MAX_CHECKED_DUCTILITY, require_dissipation

__all__ = ["Takeda", "TakedaHinge", "branch", "commit_state"]

POSITIVE_PEAK, NEGATIVE_PEAK = range(EXTRA_STATE, EXTRA_STATE + 2)  # memory: the furthest sizes

_ROUND_OFF = 1e-9  # in yield deformations: a spring that turns this close to zero force has not passed it


class _TakedaFields(Schema):
    kind: Literal["takeda"] = "takeda"
    hardening: ProperFraction = 0.0
    unloading_degradation: ProperFraction = 0.0
    reloading_stiffening: Fraction = 0.0

    @model_validator(mode="after")
    def _check_dissipation(self) -> Self:
        return self.require_valid()

    def require_valid(self) -> Self:
        """Unloading that passes the origin from one ductility does so from all larger ones."""
        overstrength = 1 + self.hardening * (MAX_CHECKED_DUCTILITY - 1)
        require_dissipation(MAX_CHECKED_DUCTILITY, overstrength, self.unloading_degradation)
        return self


class Takeda(_TakedaFields, SpringLaw):
    strength: Force
    negative_strength: Force | None = None

    def parameters(self) -> tuple[float, ...]:
        return (
            self.stiffness,
            *self._parameter_block(self.strength),
            *self._parameter_block(self.negative_strength or self.strength),
        )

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
        far_end = Breakpoint(UNBOUNDED, strength + self.post_yield_stiffness * UNBOUNDED)
        backbone = Breakpoint(strength / self.stiffness, strength), far_end
        return parameter_block(self.unloading_degradation, self.reloading_stiffening, backbone)


class TakedaHinge(_TakedaFields, Hinge):
    negative_strength: Moment | None = None

    @model_validator(mode="after")
    def _check_strength_keys(self) -> Self:
        self.forbid_both("interaction", "negative_strength")
        return self

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct(Takeda, stiffness, strength).require_valid()


@jit_inline
def _backbone_point(parameters: Floats, side: float, size: float) -> Breakpoint:
    yielding, far_end = yield_point(parameters, side), get_breakpoint(parameters, block_offset(side) + BACKBONE + 2)
    return Breakpoint(
        size, yielding.force + (far_end.force - yielding.force) / far_end.deformation * (size - yielding.deformation)
    )


@jit_inline
def _peak(parameters: Floats, state: Floats, side: float) -> Breakpoint:
    furthest = state[POSITIVE_PEAK if side > 0 else NEGATIVE_PEAK]
    return _backbone_point(parameters, side, max(furthest, yield_point(parameters, side).deformation))


@jit_inline
def _unloading_slope(parameters: Floats, side: float, peak: Breakpoint) -> float:
    softening = (yield_point(parameters, side).deformation / peak.deformation) ** parameters[
        block_offset(side) + UNLOADING
    ]
    return float(min(max(softening * parameters[STIFFNESS], peak.force / peak.deformation), parameters[STIFFNESS]))


@jit_inline
def _reloading_target(parameters: Floats, state: Floats, side: float, zero: float) -> Breakpoint:
    """Where reloading from zero force joins the backbone. Not even round-off may put that short of yield."""
    peak, yielding = _peak(parameters, state, side), yield_point(parameters, side).deformation
    plastic = (1 - parameters[block_offset(side) + RELOADING]) * (peak.deformation - yielding)
    aim = _backbone_point(parameters, side, yielding + plastic)
    slope = _unloading_slope(parameters, side, peak)
    shortfall = aim.force - slope * (aim.deformation - zero)
    if shortfall <= 0:
        return aim
    share = shortfall / (shortfall + max(slope * (peak.deformation - zero) - peak.force, 0.0))
    return _backbone_point(parameters, side, aim.deformation + max(peak.deformation - aim.deformation, 0.0) * share)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    side = 1.0 if deformation > unloading_end(parameters, state, 1.0) else -1.0
    turn = Breakpoint(side * deformation, abs(force))
    margin = _ROUND_OFF * yield_point(parameters, side).deformation if side == -state[SIDE] else 0.0
    if turn.deformation <= unloading_end(parameters, state, side) + margin:
        return
    furthest = POSITIVE_PEAK if side > 0 else NEGATIVE_PEAK
    state[furthest] = max(state[furthest], turn.deformation)
    state[SIDE], state[SLOPE] = side, _unloading_slope(parameters, side, _peak(parameters, state, side))
    zero = turn.force / state[SLOPE] - turn.deformation  # as a size on the other side
    set_path(state, side, turn, turn, get_breakpoint(state, path_offset(side) + JOIN))
    set_path(
        state, -side, Breakpoint(zero, 0.0), Breakpoint(zero, 0.0), _reloading_target(parameters, state, -side, zero)
    )
