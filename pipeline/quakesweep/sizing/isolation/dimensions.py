"""Sizing of the bearing dimensions that the input does not give."""

import math

from quakesweep.errors import FieldError
from quakesweep.sizing.isolation.bearing import RubberBearing, lead_stiffness
from quakesweep.sizing.isolation.checks import bearing_sheet
from quakesweep.sizing.isolation.demand import DisplacementDemand
from quakesweep.sizing.isolation.groups import AnyRubber, BearingLimits

_DIAMETERS = [centimetres / 100 for centimetres in range(20, 201)]
_CORE_STEP = 0.005  # m


def lead_diameter(strength: float, yield_stress: float) -> float:
    """Return the diameter of a lead core that yields at `strength`, in m, rounded up to a multiple of 5 mm."""
    return _CORE_STEP * math.ceil(math.sqrt(4 * strength / (math.pi * yield_stress)) / _CORE_STEP)


def make_bearing(spec: AnyRubber, hole: float, diameter: float, layers: int) -> RubberBearing:
    """Return a bearing with these dimensions. Raise FieldError if its hole is half the diameter or more."""
    if hole >= diameter / 2:
        raise FieldError(f"a hole of {1e3 * hole:.0f} mm takes half the diameter or more. Check both, and their units")
    return RubberBearing(spec, diameter, hole, layers)


def size_bearing(
    spec: AnyRubber, hole: float, stiffness: float, demand: DisplacementDemand, limits: BearingLimits
) -> RubberBearing:
    """Return a bearing whose effective stiffness at the design displacement is close to `stiffness`, in N/m.

    If either the diameter or the number of layers is missing, it follows from the stiffness. If both are, the result is
    the narrowest bearing that passes every check.

    `hole` is the diameter of the central hole or lead core, in m.
    """
    displacement = demand.design.centre
    lead = lead_stiffness(spec, hole, displacement)
    if lead >= stiffness:
        raise FieldError("its lead alone is too stiff for the period. Give it less lead, or shorten the period")

    def with_diameter(diameter: float) -> RubberBearing:
        """Return the bearing of this diameter, with the given layers or those that come closest to the stiffness."""
        one_layer = make_bearing(spec, hole, diameter, 1).effective_stiffness(displacement) - lead
        return RubberBearing(spec, diameter, hole, spec.layers or max(round(one_layer / (stiffness - lead)), 1))

    if spec.diameter:
        return with_diameter(spec.diameter)
    candidates = [with_diameter(diameter) for diameter in _DIAMETERS if diameter > 2 * hole]
    if spec.layers and candidates:
        return min(candidates, key=lambda bearing: abs(bearing.effective_stiffness(displacement) - stiffness))
    failures = ["diameter"]
    for bearing in candidates:
        failures = bearing_sheet(bearing, demand, limits).failures
        if not failures:
            return bearing
    raise FieldError(
        f"no bearing up to 2 m across has {stiffness / 1e3:.0f} kN/m and passes; the widest fails on "
        f"{', '.join(failures)}. Change the layer thickness, the rubber, the period or the number of bearings"
        + f". Its lead alone gives {100 * lead / stiffness:.0f} % of that stiffness, so try less"
        * (lead > stiffness / 2)
    )
