"""A nonlinear elastic spring, as at the base of a rocking wall. OpenSees equivalent: `ElasticMultiLinear`.

It loads and unloads along one curve, which is the same on both sides and horizontal beyond its last point. So it
dissipates no energy. Post-tensioned joints that open and close behave in this way (Priestley and Tao 1993, PCI J. 38).
"""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Angle, Force, Moment, NotEmpty, Schema
from quakesweep.laws.base import ROW_SIZE, Hinge, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise import polyline
from quakesweep.laws.piecewise.branch import REVERSIBLE, Branch, is_past, mirror_to
from quakesweep.laws.piecewise.polyline import BackbonePoint, Breakpoint

STIFFNESS, BACKBONE = range(2)  # parameters
MAX_POINTS = (ROW_SIZE - BACKBONE) // 2 - 2  # besides the first breakpoint and the far end


class MultilinearElastic(SpringLaw):
    """A nonlinear elastic spring that dissipates no energy, for rocking walls (Priestley and Tao 1993).

    It loads and unloads along one curve, which is the same on both sides. Beyond the last point the force is constant.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        strength: The force at the first breakpoint, where the initial line ends, in N. Required.
        points: From 1 to 17 further breakpoints, in order, each with a `deformation` in m (measured from the origin)
            and a `force` in N. No segment may be steeper than k. Required.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> points = [{"deformation": "30 mm", "force": "500 kN"}]
        >>> law = laws.MultilinearElastic(stiffness="40 kN/mm", strength="400 kN", points=points)
        >>> round(law.post_yield_stiffness)  # (500 - 400) kN / (30 - 10) mm
        5000000
    """

    dissipates = False

    kind: Literal["multilinear_elastic"] = "multilinear_elastic"
    strength: Force
    points: Annotated[tuple[BackbonePoint, ...], NotEmpty]

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        return self.require_valid()

    def require_valid(self) -> Self:
        """Return the law, or raise FieldError if its points do not form a valid backbone."""
        polyline.check_backbone(self._backbone(), self.stiffness, MAX_POINTS)
        return self

    def parameters(self) -> tuple[float, ...]:
        return self.stiffness, *polyline.flatten(self._backbone())

    def opensees_material(self) -> OpenSeesMaterial:
        """Return `ElasticMultiLinear`, with the points of both sides and a horizontal last segment."""
        *points, last, _ = self._backbone()
        points += [last, Breakpoint(2 * last.deformation, last.force)]  # OpenSees extends the last segment
        mirrored = [Breakpoint(-deformation, -force) for deformation, force in reversed(points)]
        deformations, forces = zip(*mirrored, *points, strict=True)
        no_damping = 0.0
        return "ElasticMultiLinear", no_damping, "-strain", *deformations, "-stress", *forces

    @property
    def yield_deformation(self) -> float:
        return self.strength / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        return polyline.slope_between(*self._backbone()[:2])

    def _backbone(self) -> list[Breakpoint]:
        return polyline.backbone(self.stiffness, self.strength, self.points)


class HingePoint(Schema):
    """A breakpoint of a hinge's moment-rotation curve."""

    rotation: Angle  # measured from the first breakpoint
    moment: Moment


class MultilinearElasticHinge(Hinge):
    """A hinge with the `MultilinearElastic` law, for the base of a rocking wall (Priestley and Tao 1993).

    The initial rotational stiffness is the member's EI divided by `length`.

    Attributes:
        length: The hinge length, in m. Required.
        strength: The moment at the first breakpoint, in N m. Required.
        interaction: Not allowed, because the `points` are valid for only one axial load.
        points: From 1 to 17 further breakpoints, in order, each with a `rotation` in rad (measured from the first
            breakpoint) and a `moment` in N m. Required.
        fracture_rotation: The rotation, of either sign, after which the moment is zero, in rad. Default: no fracture.

    Examples:
        >>> from quakesweep import laws
        >>> points = [{"rotation": "0.01 rad", "moment": "250 kN*m"}]
        >>> hinge = laws.MultilinearElasticHinge(length="0.5 m", strength="200 kN*m", points=points)
        >>> round(hinge.law(rigidity=50e6, compression=0.0).post_yield_stiffness)  # (250 - 200) kN m / 0.01 rad
        5000000
    """

    kind: Literal["multilinear_elastic"] = "multilinear_elastic"
    points: Annotated[tuple[HingePoint, ...], NotEmpty]

    @model_validator(mode="after")
    def _forbid_interaction(self) -> Self:
        if self.interaction:
            message = "the moments of 'points' hold for one axial load. Give 'strength' at that load"
            raise FieldError(message, "interaction")
        return self

    def _build_law(self, stiffness: float, strength: float) -> SpringLaw:
        """Return the law, with each point's rotation measured from the origin instead of from the first breakpoint."""
        points = tuple(
            BackbonePoint.model_construct(deformation=strength / stiffness + point.rotation, force=point.moment)
            for point in self.points
        )
        return self._construct(MultilinearElastic, stiffness, strength, points=points).require_valid()


@jit_inline
def branch(parameters: Floats, state: Floats, deformation: float, direction: float) -> Branch:
    """Return the linear branch that the spring follows from `deformation`, moving in `direction` (+1 or -1)."""
    side, elastic_limit = 1.0 if deformation > 0 else -1.0, parameters[BACKBONE]
    local, outwards = side * deformation, side * direction
    if not is_past(local, elastic_limit, outwards):
        return Branch(parameters[STIFFNESS], 0.0, -elastic_limit, elastic_limit, REVERSIBLE)
    start, end = polyline.find_segment(parameters, BACKBONE, local, outwards)
    slope = (end.force - start.force) / (end.deformation - start.deformation)
    intercept = start.force - slope * start.deformation
    return mirror_to(side, Branch(slope, intercept, start.deformation, end.deformation, REVERSIBLE))


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Do nothing, because an elastic spring has no state."""
