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
from quakesweep.laws.piecewise.polyline import Corner

# Memory, in pairs: the size of a side's target, and the last peak there (with no force, if it was on the backbone).
TARGET, PEAK_SIZE, PEAK_FORCE = range(imk.OWN_MEMORY, imk.OWN_MEMORY + 6, 2)


class ImkPeakOriented(imk.ImkLaw):
    kind: Literal["imk_peak_oriented"] = "imk_peak_oriented"
    reloading_capacity: Length | None = None

    def opensees_material(self) -> OpenSeesMaterial:
        return self._twin("IMKPeakOriented", imk.STRENGTH, imk.POST_CAP, imk.RELOADING, imk.UNLOADING)

    def _reloading_capacity(self) -> float:
        return self._capacity(self.reloading_capacity)


class ImkPeakOrientedHinge(imk.ImkHinge):
    kind: Literal["imk_peak_oriented"] = "imk_peak_oriented"
    reloading_capacity: Angle | None = None

    def _scaled(self, stiffness: float, strength: float) -> SpringLaw:
        return self._as_imk(ImkPeakOriented, stiffness, strength)


@jit_inline
def _target_size(parameters: Floats, state: Floats, side: float) -> float:
    size = max(state[imk.of_side(TARGET, side)], imk.yield_size(parameters, side))
    return float(size * (1 + imk.beta_ahead(state, imk.RELOADING, side)))


@jit_inline
def _reloading_path(
    parameters: Floats, state: Floats, backbone: Backbone, side: float, origin: float
) -> tuple[Corner, Corner]:
    """The two points that reloading runs through. The first is the origin, if it goes straight to the target."""
    size = _target_size(parameters, state, side)
    target = Corner(size, imk.force_on(backbone, size))
    peak = Corner(state[imk.of_side(PEAK_SIZE, side)], state[imk.of_side(PEAK_FORCE, side)])
    is_stiffer = peak.force * (target.size - origin) > target.force * (peak.size - origin) > 0
    return peak if is_stiffer and peak.force < target.force else Corner(origin, 0.0), target


@jit_inline
def _inner_end(parameters: Floats, state: Floats, line: UnloadingLine) -> float:
    return -imk.yield_size(parameters, -1.0) if state[SIDE] == 0 else line.zero


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    line = imk.unloading_line(parameters, state)
    side, origin, since = line.side, line.side * state[ORIGIN], line.turn
    if not is_past(side * deformation, line.turn, side * direction):
        inner = _inner_end(parameters, state, line)
        if is_past(side * deformation, inner, side * direction):
            return imk.unloading_branch(state, line, inner, direction)
        side, origin, since = -side, -line.zero, -inner
    size, outwards = side * deformation, side * direction
    backbone = imk.backbone_of(parameters, state, side)
    via, target = _reloading_path(parameters, state, backbone, side, origin)
    if is_past(size, target.size, outwards):
        return imk.loading_branch(imk.leg_of(backbone, size, outwards), side, max(since, target.size))
    start, end = (via, target) if is_past(size, via.size, outwards) else (Corner(origin, 0.0), via)
    # A leg only as long as round-off could have any slope.
    slope = min((end.force - start.force) / (end.size - start.size), parameters[STIFFNESS])
    return imk.loading_branch(Branch(slope, start.force - slope * start.size, start.size, end.size, 1.0), side, since)


@jit_inline
def _set_peak(state: Floats, line: UnloadingLine) -> None:
    state[imk.of_side(PEAK_SIZE, line.side)] = line.turn
    state[imk.of_side(PEAK_FORCE, line.side)] = line.slope * (line.turn - line.zero)


@jit_inline
def _leave_side(parameters: Floats, state: Floats, line: UnloadingLine) -> None:
    side, target = line.side, _target_size(parameters, state, line.side)
    state[imk.of_side(TARGET, side)] = max(target, line.turn)
    _set_peak(state, line)
    if line.turn >= target:
        state[imk.of_side(PEAK_FORCE, side)] = 0.0
    state[imk.of_side(TARGET, -side)] = _target_size(parameters, state, -side)
    imk.end_excursion(state, line)


@jit_inline
def _work_between(start: Corner, end: Corner) -> float:
    return (start.force + end.force) / 2 * (end.size - start.size)


@jit_inline
def _load_to(parameters: Floats, state: Floats, side: float, size: float) -> None:
    backbone, origin = imk.backbone_of(parameters, state, side), Corner(side * state[ORIGIN], 0.0)
    via, target = _reloading_path(parameters, state, backbone, side, origin.size)
    if size >= target.size:
        turn = Corner(size, imk.force_on(backbone, size))
        work = _work_between(origin, via) + _work_between(via, target) + imk.work_along(backbone, target.size, size)
    else:
        start, end = (via, target) if size >= via.size else (origin, via)
        turn = Corner(size, start.force + (end.force - start.force) * (size - start.size) / (end.size - start.size))
        work = _work_between(origin, start) + _work_between(start, turn)
    imk.load_to(parameters, state, side, turn, work)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    line = imk.unloading_line(parameters, state)
    side, size = line.side, line.side * deformation
    if imk.count_reversal(parameters, state, line, size) and line.turn < state[imk.of_side(PEAK_SIZE, side)]:
        _set_peak(state, line)  # once interrupted, reloading goes on straight to the target
    if _inner_end(parameters, state, line) <= size <= line.turn:
        return
    if size < line.zero:
        _leave_side(parameters, state, line)
        if state[EXHAUSTED]:
            return
        side = -side
    _load_to(parameters, state, side, side * deformation)
