"""A nonlinear spring that dissipates nothing, as at the base of a rocking wall. Twin: OpenSees `ElasticMultiLinear`.

It loads and unloads along one curve, the same either way, which is level beyond its last point. Post-tensioned
joints that open and close behave so (Priestley and Tao 1993, PCI J. 38).
"""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Angle, Force, Moment, NotEmpty, Schema
from quakesweep.laws.base import ROW_SIZE, Hinge, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise.branch import REVERSIBLE, Branch, is_past, mirror_to
from quakesweep.laws.piecewise.polyline import (
    BackbonePoint,
    Breakpoint,
    backbone,
    check_backbone,
    find_segment,
    flatten,
    slope_between,
)

STIFFNESS, BACKBONE = range(2)  # parameters
MAX_POINTS = (ROW_SIZE - BACKBONE) // 2 - 2  # besides the first corner and the far end


class MultilinearElastic(SpringLaw):
    dissipates = False

    kind: Literal["multilinear_elastic"] = "multilinear_elastic"
    strength: Force
    points: Annotated[tuple[BackbonePoint, ...], NotEmpty]

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        return self.require_valid()

    def require_valid(self) -> Self:
        check_backbone(self._backbone(), self.stiffness, MAX_POINTS)
        return self

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, *flatten(self._backbone())

    def opensees_material(self) -> OpenSeesMaterial:
        *corners, last, _ = self._backbone()
        corners += [last, Breakpoint(2 * last.deformation, last.force)]  # OpenSees extends the last leg
        mirrored = [Breakpoint(-size, -force) for size, force in reversed(corners)]
        deformations, forces = zip(*mirrored, *corners, strict=True)
        no_damping = 0.0
        return "ElasticMultiLinear", no_damping, "-strain", *deformations, "-stress", *forces

    @property
    def yield_deformation(self) -> float:
        return self.strength / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return slope_between(*self._backbone()[:2])

    def _backbone(self) -> list[Breakpoint]:
        return backbone(self.stiffness, self.strength, self.points)


class HingePoint(Schema):
    rotation: Angle  # beyond the first corner
    moment: Moment


class MultilinearElasticHinge(Hinge):
    kind: Literal["multilinear_elastic"] = "multilinear_elastic"
    points: Annotated[tuple[HingePoint, ...], NotEmpty]

    @model_validator(mode="after")
    def _forbid_interaction(self) -> Self:
        if self.interaction:
            raise FieldError(
                "the moments of 'points' hold for one axial load. Give 'strength' at that load", "interaction"
            )
        return self

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        points = tuple(
            BackbonePoint.model_construct(deformation=strength / stiffness + point.rotation, force=point.moment)
            for point in self.points
        )
        return self._construct(MultilinearElastic, stiffness, strength, points=points).require_valid()


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    side, first_corner = 1.0 if deformation > 0 else -1.0, parameters[BACKBONE]
    size, outwards = side * deformation, side * direction
    if not is_past(size, first_corner, outwards):
        return Branch(parameters[STIFFNESS], 0.0, -first_corner, first_corner, REVERSIBLE)
    start, end = find_segment(parameters, BACKBONE, size, outwards)
    slope = (end.force - start.force) / (end.deformation - start.deformation)
    return mirror_to(
        side, Branch(slope, start.force - slope * start.deformation, start.deformation, end.deformation, REVERSIBLE)
    )


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """An elastic spring has no memory."""
