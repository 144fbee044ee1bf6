"""The Pivot model, with a backbone for each side, as for a brace that buckles. OpenSees has no equivalent.

It follows Dowell, Seible and Wilson (1998, ACI Struct. J. 95), with no softening of the elastic line. Each side has
three pivots on that line: two primary pivots at plus and minus alpha times its strength, and a pinching pivot at beta
times its strength. For a force on that side:

- Beyond the elastic line, the spring unloads towards the opposite primary pivot. It reloads away from that pivot, up to
  the envelope, which runs from the pinching pivot to the furthest point so far, and then along the backbone.
- Before it reaches the elastic line, it loads towards the pinching pivot, and unloads away from the nearer primary
  pivot.
- As the backbone loses strength, the pinching pivot moves towards the origin in proportion.
"""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import model_validator

from quakesweep._numba.jit import jit_inline
from quakesweep.arrays import Floats
from quakesweep.errors import FieldError
from quakesweep.io.schema import Force, Number, Positive, PositiveFraction, Schema
from quakesweep.laws.base import NoOpenSeesEquivalent, OpenSeesMaterial, SpringLaw
from quakesweep.laws.piecewise import polyline
from quakesweep.laws.piecewise import reloading_path as paths
from quakesweep.laws.piecewise.branch import REVERSIBLE
from quakesweep.laws.piecewise.polyline import BackbonePoint, Breakpoint, get_breakpoint, slope_between
from quakesweep.laws.piecewise.reloading_path import RELOADING, SIDE, STIFFNESS, UNLOADING, block_offset, branch

__all__ = ["Pivot", "PivotSide", "branch", "commit_state"]


class PivotSide(Schema):
    """The tension or the compression side of a `Pivot` law. All values are positive. See `Pivot` for the keys."""

    strength: Force
    points: tuple[BackbonePoint, ...] = ()
    unloading_pivot: Annotated[Number, Positive]
    pinching_pivot: PositiveFraction = 1.0

    def backbone(self, stiffness: float) -> list[Breakpoint]:
        """Return this side's backbone, for a given elastic stiffness."""
        return polyline.backbone(stiffness, self.strength, self.points)

    def parameter_block(self, stiffness: float) -> list[float]:
        """Return this side's kernel parameters: the forces at its two pivots, then its backbone."""
        pivot_forces = self.unloading_pivot * self.strength, self.pinching_pivot * self.strength
        return paths.parameter_block(*pivot_forces, self.backbone(stiffness))

    def check(self, stiffness: float) -> None:
        """Raise FieldError if the backbone is not valid, or if loading is stiffer than unloading and creates energy."""
        polyline.check_backbone(self.backbone(stiffness), stiffness, paths.MAX_POINTS)
        if self.unloading_pivot <= self.pinching_pivot:
            cause = "unloading must be stiffer than reloading, or loops would create energy"
            raise FieldError(f"{cause}. Raise it above 'pinching_pivot', {self.pinching_pivot:g}", "unloading_pivot")
        pivot_force = self.unloading_pivot * self.strength
        pivot = Breakpoint(-pivot_force / stiffness, -pivot_force)
        for number, (start, end) in enumerate(pairwise(self.backbone(stiffness))):
            if slope_between(start, end) >= slope_between(pivot, start):
                cause = "the curve rises to this point as steeply as it unloads, so loops would create energy"
                raise FieldError(f"{cause}. Lower the point, or raise 'unloading_pivot'", "points", number)


class Pivot(SpringLaw):
    """The Pivot model (Dowell, Seible and Wilson 1998), with a backbone for each side, for braces that buckle.

    Unloading and reloading aim at pivot points on the elastic line. OpenSees has no equivalent, so it needs the native
    engine. `tension` and `compression` each have these keys, whose values are all positive:

    - `strength`: The force at the end of the elastic line, in N. Required.
    - `points`: Up to 6 further breakpoints, each with a `deformation` in m (measured from the origin) and a `force` in
      N. Beyond the last one the force is constant. Default: none.
    - `unloading_pivot`: alpha. Unloading from this side aims at the elastic line at alpha times `strength`, on the
      opposite side. It must exceed `pinching_pivot`. Required.
    - `pinching_pivot`: beta, up to 1. Reloading towards this side aims at the elastic line at beta times `strength`,
      and then at the furthest point so far. Default: 1.

    Attributes:
        stiffness: The initial stiffness k, in N/m. Required.
        tension: The backbone and the pivots in tension. Required.
        compression: The backbone and the pivots in compression. Required.
        fracture_deformation: The deformation at which it fractures, in m. Default: no fracture. See `Law`.

    Examples:
        >>> from quakesweep import laws
        >>> tension = {"strength": "400 kN", "unloading_pivot": 100}
        >>> buckled = {"deformation": "25 mm", "force": "100 kN"}
        >>> compression = {"strength": "200 kN", "points": [buckled], "unloading_pivot": 10}
        >>> law = laws.Pivot(stiffness="40 kN/mm", tension=tension, compression=compression)
        >>> round(law.post_yield_stiffness)  # after buckling: (100 - 200) kN / (25 - 5) mm
        -5000000
    """

    kind: Literal["pivot"] = "pivot"
    tension: PivotSide
    compression: PivotSide

    @model_validator(mode="after")
    def _check_dissipation(self) -> Self:
        """Check the backbone and the pivots of each side, and report an error under that side's key."""
        for name, side in self._sides().items():
            with FieldError.under(name):
                side.check(self.stiffness)
        return self

    def parameters(self) -> tuple[float, ...]:
        sides = [value for side in self._sides().values() for value in side.parameter_block(self.stiffness)]
        return self.stiffness, *sides

    def opensees_material(self) -> OpenSeesMaterial:
        raise NoOpenSeesEquivalent(
            "OpenSees has no material that follows the law 'pivot'. The nearest is 'peak_oriented', with "
            "'negative_strength' for compression and 'pinch_force' for the pinching pivots. "
            "Its backbone softens on both sides or on neither"
        )

    @property
    def yield_deformation(self) -> float:
        return min(self.tension.strength, self.compression.strength) / self.stiffness

    @property
    def post_yield_stiffness(self) -> float:
        """The lower of the two sides' post-yield stiffnesses, in N/m. It is negative for a brace that buckles."""
        return min(slope_between(*side.backbone(self.stiffness)[:2]) for side in self._sides().values())

    def _sides(self) -> dict[str, PivotSide]:
        return {"tension": self.tension, "compression": self.compression}


@jit_inline
def _peak(parameters: Floats, state: Floats, side: float) -> Breakpoint:
    """Return the furthest point so far on a side, or its yield point before the first yield."""
    join = paths.path_offset(side) + paths.JOIN
    return get_breakpoint(state, join) if state[SIDE] else paths.yield_point(parameters, side)


@jit_inline
def _pinching_force(parameters: Floats, side: float, peak: Breakpoint) -> float:
    """Return the force at a side's pinching pivot, reduced in proportion to the strength lost up to `peak`."""
    strongest = peak.force
    first = block_offset(side) + paths.BACKBONE
    for index in range(first, first + 2 * (paths.MAX_POINTS + 1), 2):
        if parameters[index] < peak.deformation:
            strongest = max(strongest, parameters[index + 1])
    return float(parameters[block_offset(side) + RELOADING] * (peak.force / strongest))


@jit_inline
def _knee(parameters: Floats, side: float, peak: Breakpoint, zero: float) -> Breakpoint:
    """Return the point where loading from zero force meets the line from the pinching pivot to the peak.

    `zero` is the local deformation at which that loading starts.
    """
    stiffness, primary = parameters[STIFFNESS], parameters[block_offset(side) + UNLOADING]
    pinching = _pinching_force(parameters, side, peak)
    if zero <= 0:
        return Breakpoint(pinching / stiffness, pinching)
    # `before` and `beyond` are proportional to the distances of that line's two ends from the line through the primary
    # pivot and `zero`.
    before = zero * (primary + pinching)
    beyond = max(primary * (peak.deformation - peak.force / stiffness) - zero * (primary + peak.force), 0.0)
    fraction = beyond / (before + beyond)
    deformation = peak.deformation - fraction * (peak.deformation - pinching / stiffness)
    return Breakpoint(deformation, peak.force - fraction * (peak.force - pinching))


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    """Store the unloading line through this point, and the reloading path towards each side."""
    side, stiffness = 1.0 if force > 0 else -1.0, parameters[STIFFNESS]
    point = Breakpoint(side * deformation, side * force)
    peak, other_peak = _peak(parameters, state, side), _peak(parameters, state, -side)
    if point.deformation > peak.deformation:
        peak = point
    elif state[SIDE] == 0:
        return
    offset = point.deformation - point.force / stiffness  # from the elastic line
    # The forces at the two pivots.
    primary, pinching = parameters[block_offset(side) + UNLOADING], parameters[block_offset(side) + RELOADING]
    # On the near side of the elastic line, only round-off can put the force above the pinching pivot.
    to_pivot = primary + point.force if offset > 0 else primary - min(point.force, pinching)
    slope = stiffness / (1 + stiffness * abs(offset) / to_pivot)
    zero = point.deformation - point.force / slope
    knee = _knee(parameters, side, peak, zero)
    state[SIDE], state[paths.SLOPE], state[paths.SENSE] = side, slope, REVERSIBLE if offset > 0 else -side
    paths.set_path(state, side, knee if offset > 0 and knee.deformation > point.deformation else point, knee, peak)
    paths.set_path(state, -side, Breakpoint(-zero, 0.0), _knee(parameters, -side, other_peak, -zero), other_peak)
