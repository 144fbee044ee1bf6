"""Peak-oriented loops that deteriorate. Twin: OpenSees `IMKPeakOriented`.

From zero force, reloading aims at the backbone at the furthest deformation on that side. Each excursion moves
that target outwards by the factor 1 + beta. If the last excursion to that side fell short of its target,
reloading goes by way of its peak, where that is stiffer and the peak's force is below the target's (Ibarra, Medina
and Krawinkler 2005, Earthquake Eng. Struct. Dyn. 34, after Mahin and Bertero). The rest is in `imk`.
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

# Memory, in pairs: the size of a side's target, and the last peak there (with no force, if it was on the backbone).
TARGET, PEAK_DEFORMATION, PEAK_FORCE = range(imk.EXTRA_STATE, imk.EXTRA_STATE + 6, 2)


class ImkPeakOriented(imk.ImkLaw):
    kind: Literal["imk_peak_oriented"] = "imk_peak_oriented"
    reloading_capacity: Length | None = None

    def opensees_material(self) -> OpenSeesMaterial:
        return self._imk_material("IMKPeakOriented", imk.STRENGTH, imk.POST_CAP, imk.RELOADING, imk.UNLOADING)

    def _reloading_capacity(self) -> float:
        return self._capacity(self.reloading_capacity)


class ImkPeakOrientedHinge(imk.ImkHinge):
    kind: Literal["imk_peak_oriented"] = "imk_peak_oriented"
    reloading_capacity: Angle | None = None

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct_imk(ImkPeakOriented, stiffness, strength)


@jit_inline
def _reloading_target(parameters: Floats, state: Floats, side: float) -> float:
    size = max(state[imk.side_index(TARGET, side)], imk.yield_deformation(parameters, side))
    return float(size * (1 + imk.pending_beta(state, imk.RELOADING, side)))


@jit_inline
def _reloading_path(
    parameters: Floats, state: Floats, backbone: Backbone, side: float, origin: float
) -> tuple[Breakpoint, Breakpoint]:
    """The two points that reloading runs through. The first is the origin, if it goes straight to the target."""
    size = _reloading_target(parameters, state, side)
    target = Breakpoint(size, imk.backbone_force(backbone, size))
    peak = Breakpoint(state[imk.side_index(PEAK_DEFORMATION, side)], state[imk.side_index(PEAK_FORCE, side)])
    is_stiffer = peak.force * (target.deformation - origin) > target.force * (peak.deformation - origin) > 0
    return peak if is_stiffer and peak.force < target.force else Breakpoint(origin, 0.0), target


@jit_inline
def _unloading_end(parameters: Floats, state: Floats, line: UnloadingLine) -> float:
    return -imk.yield_deformation(parameters, -1.0) if state[SIDE] == 0 else line.zero


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    line = imk.unloading_line(parameters, state)
    side, origin, since = line.side, line.side * state[ORIGIN], line.reversal
    if not is_past(side * deformation, line.reversal, side * direction):
        inner = _unloading_end(parameters, state, line)
        if is_past(side * deformation, inner, side * direction):
            return imk.unloading_branch(state, line, inner, direction)
        side, origin, since = -side, -line.zero, -inner
    size, outwards = side * deformation, side * direction
    backbone = imk.damaged_backbone(parameters, state, side)
    via, target = _reloading_path(parameters, state, backbone, side, origin)
    if is_past(size, target.deformation, outwards):
        return imk.loading_branch(imk.backbone_branch(backbone, size, outwards), side, max(since, target.deformation))
    start, end = (via, target) if is_past(size, via.deformation, outwards) else (Breakpoint(origin, 0.0), via)
    # A leg only as long as round-off could have any slope.
    slope = min((end.force - start.force) / (end.deformation - start.deformation), parameters[STIFFNESS])
    return imk.loading_branch(
        Branch(slope, start.force - slope * start.deformation, start.deformation, end.deformation, 1.0), side, since
    )


@jit_inline
def _set_peak(state: Floats, line: UnloadingLine) -> None:
    state[imk.side_index(PEAK_DEFORMATION, line.side)] = line.reversal
    state[imk.side_index(PEAK_FORCE, line.side)] = line.slope * (line.reversal - line.zero)


@jit_inline
def _cross_zero_force(parameters: Floats, state: Floats, line: UnloadingLine) -> None:
    side, target = line.side, _reloading_target(parameters, state, line.side)
    state[imk.side_index(TARGET, side)] = max(target, line.reversal)
    _set_peak(state, line)
    if line.reversal >= target:
        state[imk.side_index(PEAK_FORCE, side)] = 0.0
    state[imk.side_index(TARGET, -side)] = _reloading_target(parameters, state, -side)
    imk.end_excursion(state, line)


@jit_inline
def _work_between(start: Breakpoint, end: Breakpoint) -> float:
    return (start.force + end.force) / 2 * (end.deformation - start.deformation)


@jit_inline
def _commit_loading(parameters: Floats, state: Floats, side: float, size: float) -> None:
    backbone, origin = imk.damaged_backbone(parameters, state, side), Breakpoint(side * state[ORIGIN], 0.0)
    via, target = _reloading_path(parameters, state, backbone, side, origin.deformation)
    if size >= target.deformation:
        turn = Breakpoint(size, imk.backbone_force(backbone, size))
        work = (
            _work_between(origin, via)
            + _work_between(via, target)
            + imk.backbone_work(backbone, target.deformation, size)
        )
    else:
        start, end = (via, target) if size >= via.deformation else (origin, via)
        turn = Breakpoint(
            size,
            start.force
            + (end.force - start.force) * (size - start.deformation) / (end.deformation - start.deformation),
        )
        work = _work_between(origin, start) + _work_between(start, turn)
    imk.set_reversal(parameters, state, side, turn, work)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    line = imk.unloading_line(parameters, state)
    side, size = line.side, line.side * deformation
    if (
        imk.register_reversal(parameters, state, line, size)
        and line.reversal < state[imk.side_index(PEAK_DEFORMATION, side)]
    ):
        _set_peak(state, line)  # once interrupted, reloading goes on straight to the target
    if _unloading_end(parameters, state, line) <= size <= line.reversal:
        return
    if size < line.zero:
        _cross_zero_force(parameters, state, line)
        if state[EXHAUSTED]:
            return
        side = -side
    _commit_loading(parameters, state, side, side * deformation)
