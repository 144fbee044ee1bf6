"""What the Ibarra-Medina-Krawinkler laws share: the backbone, unloading, and cyclic deterioration.

An excursion runs from one crossing of zero force to the next. One that dissipates E, after others have dissipated
sum(E), deteriorates each mode by

    beta = (E / (Et - sum(E) - E)) ** c

(Ibarra, Medina and Krawinkler 2005, Earthquake Eng. Struct. Dyn. 34), where Et = Lambda Fy (Lignos and Krawinkler
2011, J. Struct. Eng. 137).

- At zero force, the side ahead loses beta of its yield strength and of its hardening slope. Its post-cap line
  moves inwards, losing beta of its force at zero deformation.
- At each reversal from loading, the unloading stiffness loses beta, with E as far as the excursion has come.
  Unlike the papers' rule, this one stops short of creating energy.
- Once a beta reaches 1 the capacity is exhausted. The spring unloads, and from zero force on it carries nothing.
"""

from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Angle, Force, Length, Moment, Number, ProperFraction, Schema
from quakesweep.laws.base import Hinge, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import REVERSIBLE, UNBOUNDED, Branch, is_past
from quakesweep.laws.piecewise.polyline import Breakpoint

STRENGTH, POST_CAP, RELOADING, UNLOADING = range(4)  # the modes of deterioration; all but the last act at zero force

# Parameters: three numbers, Et for each mode, then a `_Pristine` for each side.
STIFFNESS, HARDENING_STIFFNESS, EXPONENT, ENERGY_CAPACITIES = range(4)
UNDAMAGED = ENERGY_CAPACITIES + 4

# Memory. The spring has loaded from ORIGIN out to TURN on side SIDE (0 until it first yields), and unloads from
# there at SLOPE to ZERO. If it gets there, the excursion will have dissipated ENERGY, and BETAS take effect.
SIDE, ORIGIN, REVERSAL, SLOPE, ZERO_CROSSING, STAGE, ENERGY, EXHAUSTED, BETAS = range(9)
# The damage done: energies from the earlier excursions and from this one, then shares. Pairs are read by `of_side`.
EARLIER_ENERGY, ENERGY_AT_REVERSAL, STIFFNESS_LOST = range(BETAS + 3, BETAS + 6)
STRENGTH_LOST, POST_CAP_LOST, EXTRA_STATE = range(STIFFNESS_LOST + 1, STIFFNESS_LOST + 7, 2)

# Stages: how far the spring has come along its unloading line. At the last, the line runs on past zero force.
PAST_ZERO, AT_REVERSAL, UNLOADED = range(3)

_ROUND_OFF = 1e-6  # a reversal that sheds less of the force than this is noise, and does not count
_HUGE_DUCTILITY = 1e15  # in yield deformations


class _Undamaged(NamedTuple):
    strength: float
    post_cap_intercept: float
    softening: float
    residual: float


class Backbone(NamedTuple):
    """Two lines that fall away from the cap, as far as the residual force."""

    cap: Breakpoint
    hardening: float
    softening: float
    residual: float


class UnloadingLine(NamedTuple):
    side: float
    slope: float
    zero: float  # this and `turn` are sizes on `side`
    reversal: float


class _ImkFields(Schema):
    hardening: ProperFraction = 0.0
    residual_strength: Annotated[Number, Field(gt=0, lt=1)]
    deterioration_exponent: Annotated[Number, Field(ge=1, le=2)] = 1.0


class ImkLaw(_ImkFields, SpringLaw):
    strength: Force
    negative_strength: Force | None = None
    plastic_deformation: Length
    post_cap_deformation: Length
    cyclic_capacity: Length | None = None
    strength_capacity: Length | None = None
    post_cap_capacity: Length | None = None
    unloading_capacity: Length | None = None

    @model_validator(mode="after")
    def _check_post_cap_slope(self) -> Self:
        return self.require_valid("post_cap_deformation")

    def require_valid(self, post_cap_key: str) -> Self:
        least = max(map(self._cap_force, self._strengths)) / self.stiffness
        if self.post_cap_deformation < least:
            raise FieldError(
                "the force would fall more steeply after the cap than it rises before yield. "
                f"Make it over {least / self.post_cap_deformation:.3g} times as large, or model a brittle "
                "failure as fracture",
                post_cap_key,
            )
        return self

    def parameters(self) -> tuple[float, ...]:
        energies = [self.strength * capacity for capacity in self._capacities()]
        sides = [value for strength in self._strengths for value in self._undamaged(strength)]
        return self.stiffness, self.post_yield_stiffness, self.deterioration_exponent, *energies, *sides

    @property
    def yield_deformation(self) -> float:
        return min(self._strengths) / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return self.hardening * self.stiffness

    @property
    def _strengths(self) -> tuple[float, float]:
        return self.strength, self.negative_strength or self.strength

    @property
    def _huge_deformation(self) -> float:
        return _HUGE_DUCTILITY * self.yield_deformation

    def _capacity(self, given: float | None) -> float:
        return given or self.cyclic_capacity or self._huge_deformation

    def _reloading_capacity(self) -> float:
        return self._huge_deformation

    def _capacities(self) -> list[float]:
        """Lambda, for each mode."""
        strength, post_cap = self._capacity(self.strength_capacity), self._capacity(self.post_cap_capacity)
        return [strength, post_cap, self._reloading_capacity(), self._capacity(self.unloading_capacity)]

    def _cap_force(self, strength: float) -> float:
        return strength + self.post_yield_stiffness * self.plastic_deformation

    def _undamaged(self, strength: float) -> _Undamaged:
        softening = self._cap_force(strength) / self.post_cap_deformation
        at_zero_force = strength / self.stiffness + self.plastic_deformation + self.post_cap_deformation
        return _Undamaged(strength, softening * at_zero_force, softening, self.residual_strength * strength)

    def _imk_material(self, name: str, *modes: int) -> OpenSeesMaterial:
        deformations = self.plastic_deformation, self.post_cap_deformation, self._huge_deformation
        backbones = [
            value
            for strength in self._strengths
            for value in (*deformations, strength, self._cap_force(strength) / strength, self.residual_strength)
        ]
        capacities = [self._capacities()[mode] for mode in modes]
        exponents, on_both_sides_alike = [self.deterioration_exponent] * len(modes), (1.0, 1.0)
        return name, self.stiffness, *backbones, *capacities, *exponents, *on_both_sides_alike


class ImkHinge(_ImkFields, Hinge):
    negative_strength: Moment | None = None
    plastic_rotation: Angle
    post_cap_rotation: Angle
    cyclic_capacity: Angle | None = None
    strength_capacity: Angle | None = None
    post_cap_capacity: Angle | None = None
    unloading_capacity: Angle | None = None

    @model_validator(mode="after")
    def _check_strength_keys(self) -> Self:
        self.forbid_both("interaction", "negative_strength")
        return self

    def _construct_imk(self, law: type[ImkLaw], stiffness: float, strength: float) -> ImkLaw:
        keys = {"plastic_deformation": self.plastic_rotation, "post_cap_deformation": self.post_cap_rotation}
        return self._construct(law, stiffness, strength, **keys).require_valid("post_cap_rotation")


@jit_inline
def side_index(pair: int, side: float) -> int:
    return pair if side > 0 else pair + 1


@jit_inline
def _undamaged(parameters: Floats, side: float) -> _Undamaged:
    at = UNDAMAGED + (0 if side > 0 else 4)
    return _Undamaged(parameters[at], parameters[at + 1], parameters[at + 2], parameters[at + 3])


@jit_inline
def yield_deformation(parameters: Floats, side: float) -> float:
    return float(_undamaged(parameters, side).strength / parameters[STIFFNESS])


@jit_inline
def pending_beta(state: Floats, mode: int, side: float) -> float:
    """What a side is yet to lose, on the way there."""
    return 0.0 if side == state[SIDE] else float(state[BETAS + mode])


@jit_inline
def _total_loss(lost: float, beta: float) -> float:
    return lost + beta * (1 - lost)


@jit_inline
def damaged_backbone(parameters: Floats, state: Floats, side: float) -> Backbone:
    """As the spring will find it, when it next loads to this side."""
    if state[EXHAUSTED] and side != state[SIDE]:
        return Backbone(Breakpoint(0.0, 0.0), 0.0, 0.0, 0.0)
    pristine = _undamaged(parameters, side)
    strength_left = 1 - _total_loss(state[side_index(STRENGTH_LOST, side)], pending_beta(state, STRENGTH, side))
    post_cap_left = 1 - _total_loss(state[side_index(POST_CAP_LOST, side)], pending_beta(state, POST_CAP, side))
    hardening = strength_left * parameters[HARDENING_STIFFNESS]
    intercept = strength_left * pristine.strength * (1 - hardening / parameters[STIFFNESS])
    size = (post_cap_left * pristine.post_cap_intercept - intercept) / (hardening + pristine.softening)
    cap = Breakpoint(size, max(intercept + hardening * size, pristine.residual))
    return Backbone(cap, hardening, pristine.softening, pristine.residual)


@jit_inline
def backbone_force(backbone: Backbone, size: float) -> float:
    beyond = size - backbone.cap.deformation
    drop = max(backbone.softening * beyond, -backbone.hardening * beyond)
    return max(backbone.residual, backbone.cap.force - drop)


@jit_inline
def backbone_branch(backbone: Backbone, size: float, outwards: float) -> Branch:
    """On either hand of the cap come a flank, and then the residual plateau."""
    cap = backbone.cap
    away, fall = (1.0, backbone.softening) if is_past(size, cap.deformation, outwards) else (-1.0, backbone.hardening)
    foot = cap.deformation + away * (cap.force - backbone.residual) / fall if fall > 0 else away * UNBOUNDED
    if is_past(away * size, away * foot, away * outwards):
        slope, intercept, near, far = 0.0, backbone.residual, foot, away * UNBOUNDED
    else:
        slope, intercept, near, far = -away * fall, cap.force + away * fall * cap.deformation, cap.deformation, foot
    return Branch(slope, intercept, min(near, far), max(near, far), 1.0)


@jit_inline
def backbone_work(backbone: Backbone, start: float, end: float) -> float:
    work = 0.0
    while start < end:
        leg = backbone_branch(backbone, start, 1.0)
        stop = min(leg.upper, end)
        work += (leg.intercept + leg.slope * (start + stop) / 2) * (stop - start)
        start = stop
    return work


@jit_inline
def loading_branch(leg: Branch, side: float, since: float) -> Branch:
    """A leg in sizes on `side`, which the spring joins no sooner than `since`, in deformations."""
    near, far = side * max(leg.lower, since), side * leg.upper
    return Branch(leg.slope, side * leg.intercept, min(near, far), max(near, far), side)


@jit_inline
def unloading_line(parameters: Floats, state: Floats) -> UnloadingLine:
    if state[SIDE] == 0:
        return UnloadingLine(1.0, parameters[STIFFNESS], 0.0, yield_deformation(parameters, 1.0))
    return UnloadingLine(state[SIDE], state[SLOPE], state[ZERO_CROSSING], state[REVERSAL])


@jit_inline
def unloading_branch(state: Floats, line: UnloadingLine, inner: float, direction: float) -> Branch:
    # One-way at first, or the spring could unload and come back to the turn without the law being told.
    sense = direction if state[STAGE] == AT_REVERSAL else REVERSIBLE
    near, far = line.side * inner, line.side * line.reversal
    return Branch(line.slope, -line.side * line.slope * line.zero, min(near, far), max(near, far), sense)


@jit_inline
def register_reversal(parameters: Floats, state: Floats, line: UnloadingLine, size: float) -> bool:
    """If the spring has just turned back along its unloading line, let that damage it. True if so."""
    turned = bool(state[STAGE] == AT_REVERSAL) and line.reversal - size > _ROUND_OFF * (line.reversal - line.zero)
    if turned:
        state[STIFFNESS_LOST] = max(state[STIFFNESS_LOST], 1 - state[SLOPE] / parameters[STIFFNESS])
        state[STAGE], state[ENERGY_AT_REVERSAL] = UNLOADED, state[ENERGY]
    return turned


@jit_inline
def end_excursion(state: Floats, line: UnloadingLine) -> None:
    """Cross zero force. An exhausted spring is left on a level line with no ends."""
    strength, post_cap = side_index(STRENGTH_LOST, -line.side), side_index(POST_CAP_LOST, -line.side)
    state[strength] = _total_loss(state[strength], state[BETAS + STRENGTH])
    state[post_cap] = _total_loss(state[post_cap], state[BETAS + POST_CAP])
    state[EARLIER_ENERGY] += state[ENERGY]
    state[ORIGIN], state[ENERGY], state[ENERGY_AT_REVERSAL] = line.side * line.zero, 0.0, 0.0
    for mode in range(UNLOADING):
        state[BETAS + mode] = 0.0
    if state[EXHAUSTED]:
        state[SLOPE], state[ZERO_CROSSING], state[REVERSAL] = 0.0, -UNBOUNDED, UNBOUNDED


@jit_inline
def _beta(parameters: Floats, state: Floats, mode: int, energy: float) -> float:
    left = parameters[ENERGY_CAPACITIES + mode] - state[EARLIER_ENERGY] - energy
    if energy >= left:
        return 1.0
    return float(energy / left if parameters[EXPONENT] == 1 else (energy / left) ** parameters[EXPONENT])


@jit_inline
def _min_slope(state: Floats, turn: Breakpoint, origin: float, work: float) -> float:
    """Softer unloading would pass the excursion's origin, or give back energy that has been dissipated."""
    returnable = work - state[ENERGY_AT_REVERSAL]
    return max(
        turn.force / (turn.deformation - origin), turn.force**2 / (2 * returnable) if returnable > 0 else UNBOUNDED
    )


@jit_inline
def _dissipated_energy(work: float, turn: Breakpoint, slope: float) -> float:
    return max(work - turn.force**2 / (2 * slope), 0.0)


@jit_inline
def set_reversal(parameters: Floats, state: Floats, side: float, turn: Breakpoint, work: float) -> None:
    """Work out what unloading from here would bring. The excursion has taken `work` so far."""
    least = min(_min_slope(state, turn, side * state[ORIGIN], work), parameters[STIFFNESS])
    stiffness = parameters[STIFFNESS] * (1 - state[STIFFNESS_LOST])
    worst = _beta(parameters, state, UNLOADING, _dissipated_energy(work, turn, max(stiffness, least)))
    slope = max(stiffness * (1 - worst), least)
    energy = _dissipated_energy(work, turn, slope)
    for mode in range(UNLOADING):
        state[BETAS + mode] = _beta(parameters, state, mode, energy)
        worst = max(worst, state[BETAS + mode])
    state[SIDE], state[REVERSAL], state[STAGE] = side, turn.deformation, AT_REVERSAL
    state[SLOPE], state[ZERO_CROSSING] = slope, turn.deformation - turn.force / slope
    state[ENERGY], state[EXHAUSTED] = energy, worst >= 1
