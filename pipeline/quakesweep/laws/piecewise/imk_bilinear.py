"""Bilinear loops that deteriorate. OpenSees equivalent: `IMKBilin`, which departs from the papers beyond the cap.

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

YIELDED_AT = imk.EXTRA_STATE  # state: the local deformation at which this excursion reached the backbone


class ImkBilinear(imk.ImkLaw):
    """The Ibarra-Medina-Krawinkler (IMK) model with bilinear loops, for steel that deteriorates.

    The backbone hardens up to a cap, and then softens to a residual plateau. Strength and stiffness deteriorate with
    the dissipated energy. Each mode of deterioration has the energy capacity Lambda Fy (Ibarra, Medina and Krawinkler
    2005; Lignos and Krawinkler 2011).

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
        deterioration_exponent: The exponent c of the deterioration rule, from 1 to 2. Default: 1.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> backbone = {"plastic_deformation": "3 cm", "post_cap_deformation": "20 cm", "residual_strength": 0.3}
        >>> law = laws.ImkBilinear(stiffness="40 kN/mm", strength="400 kN", cyclic_capacity="2 m", **backbone)
        >>> law.yield_deformation, law.cyclic_capacity * law.strength  # Fy / k in m, and the energy capacity in J
        (0.01, 800000.0)
    """

    kind: Literal["imk_bilinear"] = "imk_bilinear"

    def opensees_material(self) -> OpenSeesMaterial:
        return self._imk_material("IMKBilin", imk.STRENGTH, imk.POST_CAP, imk.UNLOADING)


class ImkBilinearHinge(imk.ImkHinge):
    """A plastic hinge with the `ImkBilinear` law, for steel members (Lignos and Krawinkler 2011).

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
        deterioration_exponent: The exponent c of the deterioration rule, from 1 to 2. Default: 1.
        fracture_rotation: The rotation, of either sign, after which the moment is zero, in rad. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> backbone = {"plastic_rotation": "0.03 rad", "post_cap_rotation": "0.2 rad", "residual_strength": 0.4}
        >>> hinge = laws.ImkBilinearHinge(length="0.5 m", strength="200 kN*m", **backbone)
        >>> law = hinge.law(rigidity=50e6, compression=0.0)
        >>> round(law.yield_deformation + law.plastic_deformation, 6)  # at the cap: My length / EI + 0.03 rad
        0.032
    """

    kind: Literal["imk_bilinear"] = "imk_bilinear"

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        return self._construct_imk(ImkBilinear, stiffness, strength)


@jit_inline
def _next_yield(parameters: Floats, state: Floats, line: UnloadingLine) -> float:
    """Return the local deformation on the opposite side at which the unloading line meets that side's backbone."""
    backbone, origin = imk.damaged_backbone(parameters, state, -line.side), -line.zero
    if backbone.residual == 0:
        return origin
    on_plateau = origin + backbone.residual / line.slope
    if imk.backbone_force(backbone, on_plateau) <= backbone.residual:
        return on_plateau
    cap = backbone.cap
    shortfall = cap.force - line.slope * (cap.deformation - origin)  # how far the line passes below the cap
    relative_slope = line.slope + (backbone.softening if shortfall >= 0 else -backbone.hardening)
    return max(on_plateau, cap.deformation + shortfall / relative_slope)


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    line = imk.unloading_line(parameters, state)
    # `since` is the local deformation on `side` at which the spring reaches the backbone.
    side, since = line.side, line.reversal
    if not is_past(side * deformation, line.reversal, side * direction):
        side, since = -side, _next_yield(parameters, state, line)
        # `inner` is the other end of the unloading branch, as a local deformation on the side of `line`.
        inner = -since if state[STAGE] == PAST_ZERO else line.zero
        if not is_past(side * deformation, -inner, side * direction):
            return imk.unloading_branch(state, line, inner, direction)
        if not is_past(side * deformation, since, side * direction):
            return imk.loading_branch(Branch(line.slope, line.slope * line.zero, -inner, since, 1.0), side, -inner)
    segment = imk.backbone_branch(imk.damaged_backbone(parameters, state, side), side * deformation, side * direction)
    return imk.loading_branch(segment, side, since)


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Store this point as the state, and apply the deterioration of any reversal or zero crossing on the way."""
    line = imk.unloading_line(parameters, state)
    side, local = line.side, line.side * deformation
    imk.register_reversal(parameters, state, line, local)
    if line.zero <= local <= line.reversal:
        return
    if local < line.zero:
        next_yield = _next_yield(parameters, state, line)
        imk.end_excursion(state, line)
        if state[EXHAUSTED]:
            return
        if -local <= next_yield:
            state[STAGE], state[YIELDED_AT] = PAST_ZERO, line.reversal
            return
        side, local, state[YIELDED_AT] = -side, -local, next_yield
    elif state[SIDE] == 0:
        state[YIELDED_AT] = line.reversal
    backbone, yielded_at = imk.damaged_backbone(parameters, state, side), state[YIELDED_AT]
    elastic_work = imk.backbone_force(backbone, yielded_at) * (yielded_at - side * state[ORIGIN]) / 2
    work = elastic_work + imk.backbone_work(backbone, yielded_at, local)
    imk.set_reversal(parameters, state, side, Breakpoint(local, imk.backbone_force(backbone, local)), work)
