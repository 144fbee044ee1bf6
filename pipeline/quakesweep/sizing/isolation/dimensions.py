"""The dimensions that a file leaves out."""

import math

from quakesweep.errors import FieldError
from quakesweep.sizing.isolation.bearing import RubberBearing, lead_stiffness
from quakesweep.sizing.isolation.checks import bearing_sheet
from quakesweep.sizing.isolation.demand import DisplacementDemand
from quakesweep.sizing.isolation.groups import AnyRubber, BearingLimits

_DIAMETERS = [centimetres / 100 for centimetres in range(20, 201)]
_CORE_STEP = 0.005


def lead_diameter(strength: float, yield_stress: float) -> float:
    return _CORE_STEP * math.ceil(math.sqrt(4 * strength / (math.pi * yield_stress)) / _CORE_STEP)


def make_bearing(keys: AnyRubber, hole: float, diameter: float, layers: int) -> RubberBearing:
    if hole >= diameter / 2:
        raise FieldError(f"a hole of {1e3 * hole:.0f} mm takes half the diameter or more. Check both, and their units")
    return RubberBearing(keys, diameter, hole, layers)


def size_bearing(
    keys: AnyRubber, hole: float, stiffness: float, demand: DisplacementDemand, limits: BearingLimits
) -> RubberBearing:
    """One missing dimension follows from the stiffness. With two, the narrowest bearing that passes is taken."""
    moved = demand.design.centre
    of_lead = lead_stiffness(keys, hole, moved)
    if of_lead >= stiffness:
        raise FieldError("its lead alone is too stiff for the period. Give it less lead, or shorten the period")

    def of_diameter(diameter: float) -> RubberBearing:
        one_layer = make_bearing(keys, hole, diameter, 1).effective_stiffness(moved) - of_lead
        return RubberBearing(keys, diameter, hole, keys.layers or max(round(one_layer / (stiffness - of_lead)), 1))

    if keys.diameter:
        return of_diameter(keys.diameter)
    candidates = [of_diameter(diameter) for diameter in _DIAMETERS if diameter > 2 * hole]
    if keys.layers and candidates:
        return min(candidates, key=lambda each: abs(each.effective_stiffness(moved) - stiffness))
    failures = ["diameter"]
    for each in candidates:
        failed = bearing_sheet(each, demand, limits).failures
        if not failed:
            return each
        failures = failed
    raise FieldError(
        f"no bearing up to 2 m across has {stiffness / 1e3:.0f} kN/m and passes; the widest fails on "
        f"{', '.join(failures)}. Change the layer thickness, the rubber, the period or the number of bearings"
        + f". Its lead alone gives {100 * of_lead / stiffness:.0f} % of that stiffness, so try less"
        * (of_lead > stiffness / 2)
    )
