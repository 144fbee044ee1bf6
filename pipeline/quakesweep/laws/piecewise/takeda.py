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
from quakesweep.laws.piecewise.polyline import Corner, corner_at
from quakesweep.laws.piecewise.routed import (
    BACKBONE,
    JOIN,
    OWN_MEMORY,
    RELOADING,
    SIDE,
    SLOPE,
    STIFFNESS,
    UNLOADING,
    block,
    block_of,
    branch,
    line_end,
    route_of,
    set_route,
    yield_point,
)
from quakesweep.laws.piecewise.unloading import DUCTILITY_CHECKED, require_dissipation

__all__ = ["Takeda", "TakedaHinge", "branch", "commit_state"]

POSITIVE_PEAK, NEGATIVE_PEAK = range(OWN_MEMORY, OWN_MEMORY + 2)  # memory: the furthest sizes

_ROUND_OFF = 1e-9  # in yield deformations: a spring that turns this close to zero force has not passed it


class _Loops(Schema):
    kind: Literal["takeda"] = "takeda"
    hardening: ProperFraction = 0.0
    unloading_degradation: ProperFraction = 0.0
    reloading_stiffening: Fraction = 0.0

    @model_validator(mode="after")
    def _creates_no_energy(self) -> Self:
        return self.checked()

    def checked(self) -> Self:
        """Unloading that passes the origin from one ductility does so from all larger ones."""
        overstrength = 1 + self.hardening * (DUCTILITY_CHECKED - 1)
        require_dissipation(DUCTILITY_CHECKED, overstrength, self.unloading_degradation)
        return self


class Takeda(_Loops, SpringLaw):
    strength: Force
    negative_strength: Force | None = None

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, *self._block(self.strength), *self._block(self.negative_strength or self.strength)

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

    def _block(self, strength: float) -> list[float]:
        far_end = Corner(UNBOUNDED, strength + self.post_yield_stiffness * UNBOUNDED)
        backbone = Corner(strength / self.stiffness, strength), far_end
        return block(self.unloading_degradation, self.reloading_stiffening, backbone)


class TakedaHinge(_Loops, Hinge):
    negative_strength: Moment | None = None

    @model_validator(mode="after")
    def _has_one_source_of_strength(self) -> Self:
        self.forbid_both("interaction", "negative_strength")
        return self

    def _scaled(self, stiffness: float, strength: float) -> SpringLaw:
        return self._as(Takeda, stiffness, strength).checked()


@jit_inline
def _on_backbone(parameters: Floats, side: float, size: float) -> Corner:
    yielding, far_end = yield_point(parameters, side), corner_at(parameters, block_of(side) + BACKBONE + 2)
    return Corner(size, yielding.force + (far_end.force - yielding.force) / far_end.size * (size - yielding.size))


@jit_inline
def _peak(parameters: Floats, state: Floats, side: float) -> Corner:
    furthest = state[POSITIVE_PEAK if side > 0 else NEGATIVE_PEAK]
    return _on_backbone(parameters, side, max(furthest, yield_point(parameters, side).size))


@jit_inline
def _unloading_slope(parameters: Floats, side: float, peak: Corner) -> float:
    softening = (yield_point(parameters, side).size / peak.size) ** parameters[block_of(side) + UNLOADING]
    return float(min(max(softening * parameters[STIFFNESS], peak.force / peak.size), parameters[STIFFNESS]))


@jit_inline
def _target(parameters: Floats, state: Floats, side: float, zero: float) -> Corner:
    """Where reloading from zero force joins the backbone. Not even round-off may put that short of yield."""
    peak, yielding = _peak(parameters, state, side), yield_point(parameters, side).size
    plastic = (1 - parameters[block_of(side) + RELOADING]) * (peak.size - yielding)
    aim = _on_backbone(parameters, side, yielding + plastic)
    slope = _unloading_slope(parameters, side, peak)
    shortfall = aim.force - slope * (aim.size - zero)
    if shortfall <= 0:
        return aim
    share = shortfall / (shortfall + max(slope * (peak.size - zero) - peak.force, 0.0))
    return _on_backbone(parameters, side, aim.size + max(peak.size - aim.size, 0.0) * share)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    side = 1.0 if deformation > line_end(parameters, state, 1.0) else -1.0
    turn = Corner(side * deformation, abs(force))
    margin = _ROUND_OFF * yield_point(parameters, side).size if side == -state[SIDE] else 0.0
    if turn.size <= line_end(parameters, state, side) + margin:
        return
    furthest = POSITIVE_PEAK if side > 0 else NEGATIVE_PEAK
    state[furthest] = max(state[furthest], turn.size)
    state[SIDE], state[SLOPE] = side, _unloading_slope(parameters, side, _peak(parameters, state, side))
    zero = turn.force / state[SLOPE] - turn.size  # as a size on the other side
    set_route(state, side, turn, turn, corner_at(state, route_of(side) + JOIN))
    set_route(state, -side, Corner(zero, 0.0), Corner(zero, 0.0), _target(parameters, state, -side, zero))
