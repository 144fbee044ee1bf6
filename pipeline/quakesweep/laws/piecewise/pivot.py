"""Pivot loops, with a backbone for each side, as of a brace that buckles. OpenSees has no twin.

Dowell, Seible and Wilson (1998, ACI Struct. J. 95), with no softening of the elastic line. Each side has its pivots
on that line: two primary ones at alpha times its strength, either way, and a pinching one at beta times it. For a
force on that side:

- Beyond the elastic line, the spring unloads towards the opposite primary pivot. It reloads away from it, up to the
  envelope: from the pinching pivot to the furthest point so far, and on along the backbone.
- Short of the elastic line, it loads towards the pinching pivot, and unloads away from the nearer primary pivot.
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
from quakesweep.laws.piecewise.branch import REVERSIBLE
from quakesweep.laws.piecewise.polyline import (
    BackbonePoint,
    Breakpoint,
    backbone,
    check_backbone,
    get_breakpoint,
    slope_between,
)
from quakesweep.laws.piecewise.reloading_path import (
    BACKBONE,
    JOIN,
    MAX_POINTS,
    RELOADING,
    SENSE,
    SIDE,
    SLOPE,
    STIFFNESS,
    UNLOADING,
    block_offset,
    branch,
    parameter_block,
    path_offset,
    set_path,
    yield_point,
)

__all__ = ["Pivot", "PivotSide", "branch", "commit_state"]


class PivotSide(Schema):
    """Tension or compression, in sizes with no signs."""

    strength: Force
    points: tuple[BackbonePoint, ...] = ()
    unloading_pivot: Annotated[Number, Positive]
    pinching_pivot: PositiveFraction = 1.0

    def backbone(self, stiffness: float) -> list[Breakpoint]:
        return backbone(stiffness, self.strength, self.points)

    def parameter_block(self, stiffness: float) -> list[float]:
        pivot_forces = self.unloading_pivot * self.strength, self.pinching_pivot * self.strength
        return parameter_block(*pivot_forces, self.backbone(stiffness))

    def check(self, stiffness: float) -> None:
        """Loading that is stiffer than unloading would create energy."""
        check_backbone(self.backbone(stiffness), stiffness, MAX_POINTS)
        if self.unloading_pivot <= self.pinching_pivot:
            raise FieldError(
                "unloading must be stiffer than reloading, or loops would create energy. "
                f"Raise it above 'pinching_pivot', {self.pinching_pivot:g}",
                "unloading_pivot",
            )
        pivot_force = self.unloading_pivot * self.strength
        pivot = Breakpoint(-pivot_force / stiffness, -pivot_force)
        for number, (start, end) in enumerate(pairwise(self.backbone(stiffness))):
            if slope_between(start, end) >= slope_between(pivot, start):
                raise FieldError(
                    "the curve rises to this point as steeply as it unloads, so loops would create energy. "
                    "Lower the point, or raise 'unloading_pivot'",
                    "points",
                    number,
                )


class Pivot(SpringLaw):
    kind: Literal["pivot"] = "pivot"
    tension: PivotSide
    compression: PivotSide

    @model_validator(mode="after")
    def _check_dissipation(self) -> Self:
        for name, side in self._sides().items():
            with FieldError.under(name):
                side.check(self.stiffness)
        return self

    def parameters(self) -> tuple[float, ...]:
        return (
            self.stiffness,
            *self.tension.parameter_block(self.stiffness),
            *self.compression.parameter_block(self.stiffness),
        )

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
        """The lower of the two sides', which is negative for a brace that buckles."""
        return min(slope_between(*side.backbone(self.stiffness)[:2]) for side in self._sides().values())

    def _sides(self) -> dict[str, PivotSide]:
        return {"tension": self.tension, "compression": self.compression}


@jit_inline
def _peak(parameters: Floats, state: Floats, side: float) -> Breakpoint:
    return get_breakpoint(state, path_offset(side) + JOIN) if state[SIDE] else yield_point(parameters, side)


@jit_inline
def _pinching_force(parameters: Floats, side: float, peak: Breakpoint) -> float:
    strongest = peak.force
    for at in range(block_offset(side) + BACKBONE, block_offset(side) + BACKBONE + 2 * (MAX_POINTS + 1), 2):
        if parameters[at] < peak.deformation:
            strongest = max(strongest, parameters[at + 1])
    return float(parameters[block_offset(side) + RELOADING] * (peak.force / strongest))


@jit_inline
def _knee(parameters: Floats, side: float, peak: Breakpoint, zero: float) -> Breakpoint:
    """Where loading from zero force meets the line from the pinching pivot to the peak."""
    stiffness, primary = parameters[STIFFNESS], parameters[block_offset(side) + UNLOADING]
    pinching = _pinching_force(parameters, side, peak)
    if zero <= 0:
        return Breakpoint(pinching / stiffness, pinching)
    # How far the two ends of that line lie to either side of the line through the primary pivot and `zero`.
    before = zero * (primary + pinching)
    beyond = max(primary * (peak.deformation - peak.force / stiffness) - zero * (primary + peak.force), 0.0)
    left = beyond / (before + beyond)
    return Breakpoint(
        peak.deformation - left * (peak.deformation - pinching / stiffness), peak.force - left * (peak.force - pinching)
    )


@jit_inline
def commit_state(parameters: Floats, state: Floats, deformation: float, force: float) -> None:
    side, stiffness = 1.0 if force > 0 else -1.0, parameters[STIFFNESS]
    here = Breakpoint(side * deformation, side * force)
    peak, other_peak = _peak(parameters, state, side), _peak(parameters, state, -side)
    if here.deformation > peak.deformation:
        peak = here
    elif state[SIDE] == 0:
        return
    offset = here.deformation - here.force / stiffness  # from the elastic line
    primary, pinching = parameters[block_offset(side) + UNLOADING], parameters[block_offset(side) + RELOADING]
    # Only round-off puts a force above the pinching pivot short of the elastic line.
    to_pivot = primary + here.force if offset > 0 else primary - min(here.force, pinching)
    slope = stiffness / (1 + stiffness * abs(offset) / to_pivot)
    zero = here.deformation - here.force / slope
    knee = _knee(parameters, side, peak, zero)
    state[SIDE], state[SLOPE], state[SENSE] = side, slope, REVERSIBLE if offset > 0 else -side
    set_path(state, side, knee if offset > 0 and knee.deformation > here.deformation else here, knee, peak)
    set_path(state, -side, Breakpoint(-zero, 0.0), _knee(parameters, -side, other_peak, -zero), other_peak)
