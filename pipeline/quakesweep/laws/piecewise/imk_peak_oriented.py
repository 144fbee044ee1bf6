"""Peak-oriented loops that deteriorate. OpenSees equivalent: `IMKPeakOriented`.

From zero force, reloading aims at the backbone at the furthest deformation on that side. Each excursion moves that
target outwards by the factor 1 + beta. If the last excursion to that side did not reach its target, reloading passes
through that excursion's peak, provided that this path is stiffer and the peak's force is below the target's (Ibarra,
Medina and Krawinkler 2005, Earthquake Eng. Struct. Dyn. 34, after Mahin and Bertero). The backbones and their
deterioration are in `imk`.
"""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.io.schema import Angle, Length
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise import imk
from quakesweep.laws.piecewise.branch import Branch, is_past
from quakesweep.laws.piecewise.imk import EXHAUSTED, ORIGIN, SIDE, STIFFNESS, Backbone, UnloadingLine
from quakesweep.laws.piecewise.polyline import Breakpoint

# State, with a value for each side: the local deformation of the reloading target, and the last peak. The peak's force
# is stored as 0 if it was on the backbone.
TARGET, PEAK_DEFORMATION, PEAK_FORCE = range(imk.EXTRA_STATE, imk.EXTRA_STATE + 6, 2)


class ImkPeakOriented(imk.ImkLaw):
    """The Ibarra-Medina-Krawinkler (IMK) model with peak-oriented loops, for concrete that deteriorates.

    The backbone hardens up to a cap, and then softens to a residual plateau. Reloading aims at the furthest earlier
    deformation. Each mode of deterioration has the energy capacity Lambda Fy (Ibarra, Medina and Krawinkler 2005;
    Lignos and Krawinkler 2011).

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The yield force Fy, in N. Required.
        negative_strength: The magnitude of the yield force on the negative side, in N. Default: `strength`.
        hardening: The post-yield stiffness divided by k, at least 0 and less than 1. Default: 0.
        plastic_deformation: The deformation from yield to the cap, in m. Required.
        post_cap_deformation: The deformation from the cap to where the softening line would reach zero force, in m.
            Softening may not be steeper than k. Required.
        residual_strength: The force on the plateau divided by the yield force, between 0 and 1. Required.
        cyclic_capacity: Lambda for every mode that has no value of its own, in m. Default: no deterioration.
        strength_capacity: Lambda for the yield force and the hardening slope, in m. Default: `cyclic_capacity`.
        post_cap_capacity: Lambda for the softening line, in m. Default: `cyclic_capacity`.
        unloading_capacity: Lambda for the unloading stiffness, in m. Default: `cyclic_capacity`.
        reloading_capacity: Lambda for the reloading target, which moves outwards, in m. Default: `cyclic_capacity`.
        deterioration_exponent: The exponent c of the deterioration rule, from 1 to 2. Default: 1.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> backbone = {"plastic_deformation": "3 cm", "post_cap_deformation": "20 cm", "residual_strength": 0.3}
        >>> law = laws.ImkPeakOriented(stiffness="40 kN/mm", strength="400 kN", hardening=0.02, **backbone)
        >>> round(law.strength + law.post_yield_stiffness * law.plastic_deformation)  # the cap: 400 + 0.8 x 30 kN
        424000
    """

    kind: Literal["imk_peak_oriented"] = "imk_peak_oriented"
    reloading_capacity: Length | None = None

    def opensees_material(self) -> OpenSeesMaterial:
        return self._imk_material("IMKPeakOriented", imk.STRENGTH, imk.POST_CAP, imk.RELOADING, imk.UNLOADING)

    def _reloading_capacity(self) -> float:
        return self._capacity(self.reloading_capacity)


class ImkPeakOrientedHinge(imk.ImkHinge):
    """A plastic hinge with the `ImkPeakOriented` law, for concrete members (Ibarra, Medina and Krawinkler 2005).

    The initial rotational stiffness is the member's EI divided by `length`. Each mode of deterioration has an energy
    capacity of Lambda times the yield moment.

    Attributes:
        length: The hinge length, in m. Required.
        strength: The yield moment, in N m. Give either this or `interaction`.
        interaction: Two or more points of the axial force-moment diagram, each with a `compression` in N and a `moment`
            in N m, in order of increasing compression. The strength is read at the member's gravity load.
        negative_strength: The magnitude of the negative (hogging) yield moment, in N m. It cannot be combined with
            `interaction`. Default: `strength`.
        hardening: The post-yield slope of the moment-curvature curve divided by EI, at least 0 and less than 1.
            Default: 0.
        plastic_rotation: The rotation from yield to the cap, in rad. Required.
        post_cap_rotation: The rotation from the cap to where the softening line would reach zero, in rad. Required.
        residual_strength: The moment on the plateau divided by the yield moment, between 0 and 1. Required.
        cyclic_capacity: Lambda for every mode that has no value of its own, in rad. Default: no deterioration.
        strength_capacity: Lambda for the yield moment and the hardening slope, in rad. Default: `cyclic_capacity`.
        post_cap_capacity: Lambda for the softening line, in rad. Default: `cyclic_capacity`.
        unloading_capacity: Lambda for the unloading stiffness, in rad. Default: `cyclic_capacity`.
        reloading_capacity: Lambda for the reloading target, in rad. Default: `cyclic_capacity`.
        deterioration_exponent: The exponent c of the deterioration rule, from 1 to 2. Default: 1.
        fracture_rotation: The rotation, of either sign, after which the moment is zero, in rad. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> backbone = {"plastic_rotation": "0.02 rad", "post_cap_rotation": "0.1 rad", "residual_strength": 0.2}
        >>> hinge = laws.ImkPeakOrientedHinge(length="0.5 m", strength="200 kN*m", **backbone)
        >>> hinge.law(rigidity=50e6, compression=0.0).yield_deformation  # My length / EI, in rad
        0.002
    """

    kind: Literal["imk_peak_oriented"] = "imk_peak_oriented"
    reloading_capacity: Angle | None = None

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct_imk(ImkPeakOriented, stiffness, strength)


@jit_inline
def _reloading_target(parameters: Floats, state: Floats, side: float) -> float:
    """Return the local deformation at which reloading towards a side aims, including any pending deterioration."""
    local = max(state[imk.side_index(TARGET, side)], imk.yield_deformation(parameters, side))
    return float(local * (1 + imk.pending_beta(state, imk.RELOADING, side)))


@jit_inline
def _reloading_path(
    parameters: Floats, state: Floats, backbone: Backbone, side: float, origin: float
) -> tuple[Breakpoint, Breakpoint]:
    """Return the two points that reloading aims at in turn: an intermediate point, then the target on the backbone.

    Reloading starts from zero force at the local deformation `origin`. The intermediate point is the last peak on that
    side, or the starting point if the path is straight.
    """
    local = _reloading_target(parameters, state, side)
    target = Breakpoint(local, imk.backbone_force(backbone, local))
    peak = Breakpoint(state[imk.side_index(PEAK_DEFORMATION, side)], state[imk.side_index(PEAK_FORCE, side)])
    is_stiffer = peak.force * (target.deformation - origin) > target.force * (peak.deformation - origin) > 0
    return peak if is_stiffer and peak.force < target.force else Breakpoint(origin, 0.0), target


@jit_inline
def _unloading_end(parameters: Floats, state: Floats, line: UnloadingLine) -> float:
    """Return the local deformation at zero force on the unloading line or, before yield, at negative yield."""
    return -imk.yield_deformation(parameters, -1.0) if state[SIDE] == 0 else line.zero


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    line = imk.unloading_line(parameters, state)
    # The loading path towards `side` has zero force at `origin`, and the spring joins it at `since`. Both are local.
    side, origin, since = line.side, line.side * state[ORIGIN], line.reversal
    if not is_past(side * deformation, line.reversal, side * direction):
        inner = _unloading_end(parameters, state, line)
        if is_past(side * deformation, inner, side * direction):
            return imk.unloading_branch(state, line, inner, direction)
        side, origin, since = -side, -line.zero, -inner
    local, outwards = side * deformation, side * direction
    backbone = imk.damaged_backbone(parameters, state, side)
    via, target = _reloading_path(parameters, state, backbone, side, origin)
    if is_past(local, target.deformation, outwards):
        return imk.loading_branch(imk.backbone_branch(backbone, local, outwards), side, max(since, target.deformation))
    start, end = (via, target) if is_past(local, via.deformation, outwards) else (Breakpoint(origin, 0.0), via)
    # Limit the slope, because round-off can give a very short segment any slope.
    slope = min((end.force - start.force) / (end.deformation - start.deformation), parameters[STIFFNESS])
    intercept = start.force - slope * start.deformation
    return imk.loading_branch(Branch(slope, intercept, start.deformation, end.deformation, 1.0), side, since)


@jit_inline
def _set_peak(state: Floats, line: UnloadingLine) -> None:
    """Store the reversal point of an unloading line as the last peak on its side."""
    state[imk.side_index(PEAK_DEFORMATION, line.side)] = line.reversal
    state[imk.side_index(PEAK_FORCE, line.side)] = line.slope * (line.reversal - line.zero)


@jit_inline
def _cross_zero_force(parameters: Floats, state: Floats, line: UnloadingLine) -> None:
    """End an excursion: store its peak, update both reloading targets, and apply the deterioration."""
    side, target = line.side, _reloading_target(parameters, state, line.side)
    state[imk.side_index(TARGET, side)] = max(target, line.reversal)
    _set_peak(state, line)
    if line.reversal >= target:
        state[imk.side_index(PEAK_FORCE, side)] = 0.0
    state[imk.side_index(TARGET, -side)] = _reloading_target(parameters, state, -side)
    imk.end_excursion(state, line)


@jit_inline
def _work_between(start: Breakpoint, end: Breakpoint) -> float:
    """Return the area under the straight line between two points."""
    return (start.force + end.force) / 2 * (end.deformation - start.deformation)


@jit_inline
def _commit_loading(parameters: Floats, state: Floats, side: float, local: float) -> None:
    """Store a point of the loading path as a possible reversal, with the work done since zero force."""
    backbone, origin = imk.damaged_backbone(parameters, state, side), Breakpoint(side * state[ORIGIN], 0.0)
    via, target = _reloading_path(parameters, state, backbone, side, origin.deformation)
    if local >= target.deformation:
        reversal = Breakpoint(local, imk.backbone_force(backbone, local))
        reloading_work = _work_between(origin, via) + _work_between(via, target)
        work = reloading_work + imk.backbone_work(backbone, target.deformation, local)
    else:
        start, end = (via, target) if local >= via.deformation else (origin, via)
        rise = (end.force - start.force) * (local - start.deformation) / (end.deformation - start.deformation)
        reversal = Breakpoint(local, start.force + rise)
        work = _work_between(origin, start) + _work_between(start, reversal)
    imk.set_reversal(parameters, state, side, reversal, work)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Store this point as the state, and apply the deterioration of any reversal or zero crossing on the way."""
    line = imk.unloading_line(parameters, state)
    side, local = line.side, line.side * deformation
    has_reversed = imk.register_reversal(parameters, state, line, local)
    if has_reversed and line.reversal < state[imk.side_index(PEAK_DEFORMATION, side)]:
        _set_peak(state, line)  # after an interruption, reloading goes straight to the target
    if _unloading_end(parameters, state, line) <= local <= line.reversal:
        return
    if local < line.zero:
        _cross_zero_force(parameters, state, line)
        if state[EXHAUSTED]:
            return
        side = -side
    _commit_loading(parameters, state, side, side * deformation)
