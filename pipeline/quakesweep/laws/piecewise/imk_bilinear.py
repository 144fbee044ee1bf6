"""Bilinear loops that deteriorate. Twin: OpenSees `IMKBilin`, which departs from the papers beyond the cap.

The spring is elastic between two backbones, whose hardening lines run on past zero deformation as in kinematic
hardening (Lignos and Krawinkler 2011, J. Struct. Eng. 137). The backbones and their deterioration are in `imk`.
"""

from typing import Literal

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.laws.base import OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise import imk
from quakesweep.laws.piecewise.branch import Branch, is_past
from quakesweep.laws.piecewise.imk import EXHAUSTED, ORIGIN, PAST_ZERO, SIDE, STAGE, UnloadingLine
from quakesweep.laws.piecewise.polyline import Breakpoint

YIELDED_AT = imk.EXTRA_STATE  # memory: the size at which this excursion met the backbone


class ImkBilinear(imk.ImkLaw):
    kind: Literal["imk_bilinear"] = "imk_bilinear"

    def opensees_material(self) -> OpenSeesMaterial:
        return self._imk_material("IMKBilin", imk.STRENGTH, imk.POST_CAP, imk.UNLOADING)


class ImkBilinearHinge(imk.ImkHinge):
    kind: Literal["imk_bilinear"] = "imk_bilinear"

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct_imk(ImkBilinear, stiffness, strength)


@jit_inline
def _next_yield(parameters: Floats, state: Floats, line: UnloadingLine) -> float:
    """The size on the other side at which the unloading line first meets that side's backbone."""
    backbone, origin = imk.damaged_backbone(parameters, state, -line.side), -line.zero
    if backbone.residual == 0:
        return origin
    on_plateau = origin + backbone.residual / line.slope
    if imk.backbone_force(backbone, on_plateau) <= backbone.residual:
        return on_plateau
    cap = backbone.cap
    shortfall = cap.force - line.slope * (cap.deformation - origin)
    on_flank = cap.deformation + shortfall / (
        line.slope + (backbone.softening if shortfall >= 0 else -backbone.hardening)
    )
    return max(on_plateau, on_flank)


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    line = imk.unloading_line(parameters, state)
    side, since = line.side, line.reversal
    if not is_past(side * deformation, line.reversal, side * direction):
        side, since = -side, _next_yield(parameters, state, line)
        inner = -since if state[STAGE] == PAST_ZERO else line.zero
        if not is_past(side * deformation, -inner, side * direction):
            return imk.unloading_branch(state, line, inner, direction)
        if not is_past(side * deformation, since, side * direction):
            return imk.loading_branch(Branch(line.slope, line.slope * line.zero, -inner, since, 1.0), side, -inner)
    leg = imk.backbone_branch(imk.damaged_backbone(parameters, state, side), side * deformation, side * direction)
    return imk.loading_branch(leg, side, since)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    line = imk.unloading_line(parameters, state)
    side, size = line.side, line.side * deformation
    imk.register_reversal(parameters, state, line, size)
    if line.zero <= size <= line.reversal:
        return
    if size < line.zero:
        ahead = _next_yield(parameters, state, line)
        imk.end_excursion(state, line)
        if state[EXHAUSTED]:
            return
        if -size <= ahead:
            state[STAGE], state[YIELDED_AT] = PAST_ZERO, line.reversal
            return
        side, size, state[YIELDED_AT] = -side, -size, ahead
    elif state[SIDE] == 0:
        state[YIELDED_AT] = line.reversal
    backbone, yielded_at = imk.damaged_backbone(parameters, state, side), state[YIELDED_AT]
    elastic_work = imk.backbone_force(backbone, yielded_at) * (yielded_at - side * state[ORIGIN]) / 2
    work = elastic_work + imk.backbone_work(backbone, yielded_at, size)
    imk.set_reversal(parameters, state, side, Breakpoint(size, imk.backbone_force(backbone, size)), work)
