"""The common part of the Ibarra-Medina-Krawinkler (IMK) laws: the backbone, unloading and cyclic deterioration.

An excursion runs from one crossing of zero force to the next. One that dissipates E, after the earlier ones have
dissipated sum(E), deteriorates each mode by

    beta = (E / (Et - sum(E) - E)) ** c

(Ibarra, Medina and Krawinkler 2005, Earthquake Eng. Struct. Dyn. 34), where Et = Lambda Fy (Lignos and Krawinkler 2011,
J. Struct. Eng. 137).

- At zero force, the side ahead loses the fraction beta of its yield strength and of its hardening slope. Its post-cap
  line moves inwards, losing the fraction beta of its force at zero deformation.
- At each reversal from loading, the unloading stiffness loses the fraction beta, where E is the energy of the excursion
  so far. Unlike the papers' rule, this loss is limited so that it never creates energy.
- Once any beta reaches 1, the capacity is exhausted. The spring unloads, and after zero force it carries no force.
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

# Parameters: three numbers, Et for each mode, then an `_Undamaged` for each side.
STIFFNESS, HARDENING_STIFFNESS, EXPONENT, ENERGY_CAPACITIES = range(4)
UNDAMAGED = ENERGY_CAPACITIES + 4

# The indices of the state:
# - SIDE: the side of the last reversal, +1 or -1. It is 0 until the spring first yields.
# - ORIGIN: the deformation at zero force where this excursion began. It is signed, not local.
# - REVERSAL, SLOPE, ZERO_CROSSING: the unloading line, which runs between these two local deformations on SIDE.
# - ENERGY: the energy that this excursion will have dissipated if it unloads to zero force.
# - BETAS: the three betas that take effect there. EXHAUSTED is 1 if any beta has reached 1.
# - EARLIER_ENERGY: the energy dissipated by the earlier excursions.
# - ENERGY_AT_REVERSAL: the value of ENERGY when the spring last began to unload in this excursion.
# - STIFFNESS_LOST, STRENGTH_LOST, POST_CAP_LOST: the fractions lost so far. The last two are pairs, with one value for
#   each side (see `side_index`).
# - EXTRA_STATE: the first index that is free for a law's own state.
SIDE, ORIGIN, REVERSAL, SLOPE, ZERO_CROSSING, STAGE, ENERGY, EXHAUSTED, BETAS = range(9)
EARLIER_ENERGY, ENERGY_AT_REVERSAL, STIFFNESS_LOST = range(BETAS + 3, BETAS + 6)
STRENGTH_LOST, POST_CAP_LOST, EXTRA_STATE = range(STIFFNESS_LOST + 1, STIFFNESS_LOST + 7, 2)

# The values of STAGE, which tell how far the spring has moved along its unloading line. At AT_REVERSAL it has not begun
# to unload, and at UNLOADED it has. At PAST_ZERO, the line continues beyond zero force.
PAST_ZERO, AT_REVERSAL, UNLOADED = range(3)

_ROUND_OFF = 1e-6  # a reversal that unloads less than this fraction of the force is noise, and is ignored
_HUGE_DUCTILITY = 1e15  # in yield deformations


class _Undamaged(NamedTuple):
    """One side's backbone before any deterioration. `softening` is the magnitude of the post-cap slope."""

    strength: float
    post_cap_intercept: float
    softening: float
    residual: float


class Backbone(NamedTuple):
    """One side's current backbone: a hardening and a softening line that meet at the cap, above a residual force."""

    cap: Breakpoint
    hardening: float
    softening: float
    residual: float


class UnloadingLine(NamedTuple):
    """The line along which the spring unloads from its last reversal to zero force."""

    side: float
    slope: float
    zero: float  # this and `reversal` are local deformations on `side`
    reversal: float


class _ImkFields(Schema):
    """The keys that the IMK laws and hinges share."""

    hardening: ProperFraction = 0.0
    residual_strength: Annotated[Number, Field(gt=0, lt=1)]
    deterioration_exponent: Annotated[Number, Field(ge=1, le=2)] = 1.0


class ImkLaw(_ImkFields, SpringLaw):
    """The base class of the IMK laws. `ImkBilinear` describes its keys."""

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
        """Return the law, or raise FieldError for `post_cap_key` if softening is steeper than the elastic line."""
        minimum = max(map(self._cap_force, self._strengths)) / self.stiffness
        if self.post_cap_deformation < minimum:
            cause = "the force would fall more steeply after the cap than it rises before yield"
            remedy = f"Make it over {minimum / self.post_cap_deformation:.3g} times as large"
            raise FieldError(f"{cause}. {remedy}, or model a brittle failure as fracture", post_cap_key)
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
        """A deformation so large that, as a capacity, it means no deterioration."""
        return _HUGE_DUCTILITY * self.yield_deformation

    def _capacity(self, own: float | None) -> float:
        """Return a mode's Lambda: its own if it is given, or else `cyclic_capacity`, or else a huge one."""
        return own or self.cyclic_capacity or self._huge_deformation

    def _reloading_capacity(self) -> float:
        """Return Lambda for the reloading target. By default it is huge, so that this mode does not deteriorate."""
        return self._huge_deformation

    def _capacities(self) -> list[float]:
        """Return Lambda for each mode of deterioration, in the order STRENGTH, POST_CAP, RELOADING, UNLOADING."""
        strength, post_cap = self._capacity(self.strength_capacity), self._capacity(self.post_cap_capacity)
        return [strength, post_cap, self._reloading_capacity(), self._capacity(self.unloading_capacity)]

    def _cap_force(self, strength: float) -> float:
        return strength + self.post_yield_stiffness * self.plastic_deformation

    def _undamaged(self, strength: float) -> _Undamaged:
        """Return the undamaged backbone of a side that has this yield force."""
        softening = self._cap_force(strength) / self.post_cap_deformation
        at_zero_force = strength / self.stiffness + self.plastic_deformation + self.post_cap_deformation
        return _Undamaged(strength, softening * at_zero_force, softening, self.residual_strength * strength)

    def _imk_material(self, name: str, *modes: int) -> OpenSeesMaterial:
        """Return the name and arguments of an OpenSees IMK material that has these modes of deterioration."""
        deformations = self.plastic_deformation, self.post_cap_deformation, self._huge_deformation
        backbones: list[float] = []
        for strength in self._strengths:
            backbones += [*deformations, strength, self._cap_force(strength) / strength, self.residual_strength]
        capacities = [self._capacities()[mode] for mode in modes]
        exponents, symmetric_rates = [self.deterioration_exponent] * len(modes), (1.0, 1.0)
        return name, self.stiffness, *backbones, *capacities, *exponents, *symmetric_rates


class ImkHinge(_ImkFields, Hinge):
    """The base class of the IMK hinges. `ImkBilinearHinge` describes its keys."""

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
        """Build and check the law, with the hinge's rotations as its deformations."""
        keys = {"plastic_deformation": self.plastic_rotation, "post_cap_deformation": self.post_cap_rotation}
        return self._construct(law, stiffness, strength, **keys).require_valid("post_cap_rotation")


@jit_inline
def side_index(pair: int, side: float) -> int:
    """Return the index of a side's value in a pair that starts at the index `pair`. The positive side is first."""
    return pair if side > 0 else pair + 1


@jit_inline
def _undamaged(parameters: Floats, side: float) -> _Undamaged:
    """Read a side's undamaged backbone from the parameters."""
    offset = UNDAMAGED + (0 if side > 0 else 4)  # an `_Undamaged` has 4 numbers
    return _Undamaged(parameters[offset], parameters[offset + 1], parameters[offset + 2], parameters[offset + 3])


@jit_inline
def yield_deformation(parameters: Floats, side: float) -> float:
    """Return a side's yield deformation before any deterioration."""
    return float(_undamaged(parameters, side).strength / parameters[STIFFNESS])


@jit_inline
def pending_beta(state: Floats, mode: int, side: float) -> float:
    """Return the beta of a `mode` of deterioration that will apply to `side` at the next crossing of zero force.

    It is 0 for the side that the spring is on, because a crossing deteriorates only the side ahead.
    """
    return 0.0 if side == state[SIDE] else float(state[BETAS + mode])


@jit_inline
def _total_loss(lost: float, beta: float) -> float:
    """Return the total fraction lost, after a further loss of `beta` times what remains."""
    return lost + beta * (1 - lost)


@jit_inline
def damaged_backbone(parameters: Floats, state: Floats, side: float) -> Backbone:
    """Return a side's backbone as it will be when the spring next loads towards that side."""
    if state[EXHAUSTED] and side != state[SIDE]:
        return Backbone(Breakpoint(0.0, 0.0), 0.0, 0.0, 0.0)
    undamaged = _undamaged(parameters, side)
    strength_left = 1 - _total_loss(state[side_index(STRENGTH_LOST, side)], pending_beta(state, STRENGTH, side))
    post_cap_left = 1 - _total_loss(state[side_index(POST_CAP_LOST, side)], pending_beta(state, POST_CAP, side))
    hardening = strength_left * parameters[HARDENING_STIFFNESS]
    intercept = strength_left * undamaged.strength * (1 - hardening / parameters[STIFFNESS])
    at_cap = (post_cap_left * undamaged.post_cap_intercept - intercept) / (hardening + undamaged.softening)
    cap = Breakpoint(at_cap, max(intercept + hardening * at_cap, undamaged.residual))
    return Backbone(cap, hardening, undamaged.softening, undamaged.residual)


@jit_inline
def backbone_force(backbone: Backbone, local: float) -> float:
    """Return the force on a backbone at a local deformation."""
    beyond = local - backbone.cap.deformation
    drop = max(backbone.softening * beyond, -backbone.hardening * beyond)
    return max(backbone.residual, backbone.cap.force - drop)


@jit_inline
def backbone_branch(backbone: Backbone, local: float, outwards: float) -> Branch:
    """Return the backbone's branch at a local deformation, in local coordinates.

    On each side of the cap there is a sloping line, followed by the residual plateau.
    """
    cap = backbone.cap
    past_cap = is_past(local, cap.deformation, outwards)
    # `away` is the direction from the cap towards the spring, and `plateau` is where the residual plateau begins.
    away, gradient = (1.0, backbone.softening) if past_cap else (-1.0, backbone.hardening)
    plateau = cap.deformation + away * (cap.force - backbone.residual) / gradient if gradient > 0 else away * UNBOUNDED
    if is_past(away * local, away * plateau, away * outwards):
        slope, intercept, near, far = 0.0, backbone.residual, plateau, away * UNBOUNDED
    else:
        slope, intercept = -away * gradient, cap.force + away * gradient * cap.deformation
        near, far = cap.deformation, plateau
    return Branch(slope, intercept, min(near, far), max(near, far), 1.0)


@jit_inline
def backbone_work(backbone: Backbone, start: float, end: float) -> float:
    """Return the area under a backbone between two local deformations."""
    work = 0.0
    while start < end:
        segment = backbone_branch(backbone, start, 1.0)
        stop = min(segment.upper, end)
        work += (segment.intercept + segment.slope * (start + stop) / 2) * (stop - start)
        start = stop
    return work


@jit_inline
def loading_branch(segment: Branch, side: float, since: float) -> Branch:
    """Convert a segment in local coordinates to a branch that holds only while the spring moves towards `side`.

    The part of the segment before the local deformation `since` is left out.
    """
    near, far = side * max(segment.lower, since), side * segment.upper
    return Branch(segment.slope, side * segment.intercept, min(near, far), max(near, far), side)


@jit_inline
def unloading_line(parameters: Floats, state: Floats) -> UnloadingLine:
    """Return the current unloading line or, before the first yield, the elastic line."""
    if state[SIDE] == 0:
        return UnloadingLine(1.0, parameters[STIFFNESS], 0.0, yield_deformation(parameters, 1.0))
    return UnloadingLine(state[SIDE], state[SLOPE], state[ZERO_CROSSING], state[REVERSAL])


@jit_inline
def unloading_branch(state: Floats, line: UnloadingLine, inner: float, direction: float) -> Branch:
    """Return the branch of the unloading line, from its end at the local deformation `inner` to the reversal."""
    # The branch is one-way at first. Otherwise the spring could unload and return to the reversal point with no call to
    # `commit_state`.
    sense = direction if state[STAGE] == AT_REVERSAL else REVERSIBLE
    near, far = line.side * inner, line.side * line.reversal
    return Branch(line.slope, -line.side * line.slope * line.zero, min(near, far), max(near, far), sense)


@jit_inline
def register_reversal(parameters: Floats, state: Floats, line: UnloadingLine, local: float) -> bool:
    """Apply the loss of unloading stiffness if the spring has just started to unload. Return True if it has.

    `local` is the spring's deformation, as a local one on the side of `line`.
    """
    noise = _ROUND_OFF * (line.reversal - line.zero)
    has_reversed = bool(state[STAGE] == AT_REVERSAL) and line.reversal - local > noise
    if has_reversed:
        state[STIFFNESS_LOST] = max(state[STIFFNESS_LOST], 1 - state[SLOPE] / parameters[STIFFNESS])
        state[STAGE], state[ENERGY_AT_REVERSAL] = UNLOADED, state[ENERGY]
    return has_reversed


@jit_inline
def end_excursion(state: Floats, line: UnloadingLine) -> None:
    """Apply the deterioration at a crossing of zero force, and start the next excursion there.

    `line` is the unloading line that reached zero force. If the energy capacity is exhausted, the spring carries no
    force from then on.
    """
    strength, post_cap = side_index(STRENGTH_LOST, -line.side), side_index(POST_CAP_LOST, -line.side)
    state[strength] = _total_loss(state[strength], state[BETAS + STRENGTH])
    state[post_cap] = _total_loss(state[post_cap], state[BETAS + POST_CAP])
    state[EARLIER_ENERGY] += state[ENERGY]
    state[ORIGIN], state[ENERGY], state[ENERGY_AT_REVERSAL] = line.side * line.zero, 0.0, 0.0
    for mode in range(UNLOADING):  # the modes that act at zero force: STRENGTH, POST_CAP and RELOADING
        state[BETAS + mode] = 0.0
    if state[EXHAUSTED]:
        state[SLOPE], state[ZERO_CROSSING], state[REVERSAL] = 0.0, -UNBOUNDED, UNBOUNDED


@jit_inline
def _beta(parameters: Floats, state: Floats, mode: int, energy: float) -> float:
    """Return a mode's deterioration beta, at most 1, for an excursion that dissipates `energy`."""
    remaining = parameters[ENERGY_CAPACITIES + mode] - state[EARLIER_ENERGY] - energy
    if energy >= remaining:
        return 1.0
    return float(energy / remaining if parameters[EXPONENT] == 1 else (energy / remaining) ** parameters[EXPONENT])


@jit_inline
def _min_slope(state: Floats, reversal: Breakpoint, origin: float, work: float) -> float:
    """Return the lowest unloading slope that neither passes the excursion's origin nor recovers dissipated energy.

    `origin` is the local deformation at which the excursion began, and `work` is the work done since then.
    """
    recoverable = work - state[ENERGY_AT_REVERSAL]
    secant = reversal.force / (reversal.deformation - origin)
    return max(secant, reversal.force**2 / (2 * recoverable) if recoverable > 0 else UNBOUNDED)


@jit_inline
def _dissipated_energy(work: float, reversal: Breakpoint, slope: float) -> float:
    """Return the work done, minus the energy that unloading from `reversal` with `slope` recovers."""
    return max(work - reversal.force**2 / (2 * slope), 0.0)


@jit_inline
def set_reversal(parameters: Floats, state: Floats, side: float, reversal: Breakpoint, work: float) -> None:
    """Store the unloading line from `reversal`, and the deterioration that unloading along it would cause.

    `work` is the work done on the spring so far in this excursion.
    """
    min_slope = min(_min_slope(state, reversal, side * state[ORIGIN], work), parameters[STIFFNESS])
    stiffness = parameters[STIFFNESS] * (1 - state[STIFFNESS_LOST])
    max_beta = _beta(parameters, state, UNLOADING, _dissipated_energy(work, reversal, max(stiffness, min_slope)))
    slope = max(stiffness * (1 - max_beta), min_slope)
    energy = _dissipated_energy(work, reversal, slope)
    for mode in range(UNLOADING):  # the modes that act at zero force: STRENGTH, POST_CAP and RELOADING
        state[BETAS + mode] = _beta(parameters, state, mode, energy)
        max_beta = max(max_beta, state[BETAS + mode])
    state[SIDE], state[REVERSAL], state[STAGE] = side, reversal.deformation, AT_REVERSAL
    state[SLOPE], state[ZERO_CROSSING] = slope, reversal.deformation - reversal.force / slope
    state[ENERGY], state[EXHAUSTED] = energy, max_beta >= 1
