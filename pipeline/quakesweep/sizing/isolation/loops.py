"""Each bearing as a bilinear loop, fitted at the design displacement."""

import math
from typing import NamedTuple

from quakesweep.errors import FieldError
from quakesweep.sizing.isolation.bearing import RubberBearing
from quakesweep.sizing.isolation.display import cm2, kn, kn_per_m, knm, mm, mpa, munoz, percent, unitless
from quakesweep.sizing.isolation.groups import FlatSlider, LeadRubber, PlainRubber
from quakesweep.sizing.sheet import Sheet


class BilinearLoop(NamedTuple):
    """Of one bearing."""

    characteristic_strength: float
    post_yield_stiffness: float
    yield_displacement: float

    def force(self, moved: float) -> float:
        return (
            self.characteristic_strength * min(moved / self.yield_displacement, 1) + self.post_yield_stiffness * moved
        )

    def energy(self, moved: float) -> float:
        """Dissipated in one cycle."""
        return 4 * self.characteristic_strength * max(moved - self.yield_displacement, 0)


def sliding_loop(slider: FlatSlider) -> BilinearLoop:
    return BilinearLoop(slider.friction * slider.axial_load, 0.0, slider.yield_displacement)


def add_loop(sheet: Sheet, bearing: RubberBearing, moved: float) -> BilinearLoop:
    keys, add = bearing.spec, sheet.add
    effective = bearing.effective_stiffness(moved)
    keff, dd = kn_per_m(effective), mm(moved)
    g, area, hr = mpa(keys.shear_modulus), cm2(bearing.area), mm(bearing.rubber_height)
    add("rubber stiffness", "kr = G A / Hr", kn_per_m(bearing.rubber_stiffness), munoz("4.30"), G=g, A=area, Hr=hr)
    if keys.effective_stiffness:
        add("effective stiffness", "keff, as given", keff)
    elif isinstance(keys, LeadRubber) and keys.adds_lead_stiffness:
        add("effective stiffness", f"keff = {keys.stiffening:g} kr + Q / DD", keff, DD=dd)
    elif isinstance(keys, LeadRubber):
        add("effective stiffness", f"keff = {keys.stiffening:g} kr", keff, munoz("4.31"))
    else:
        add("effective stiffness", "keff = kr", keff)

    loop = (_add_lead_loop if isinstance(keys, LeadRubber) else _add_rubber_loop)(sheet, bearing, moved)
    strength, stiffness, yielding = loop
    add("initial stiffness", "kp + Q / Dy", kn_per_m(stiffness + strength / yielding), munoz("6.10"))
    add("yield force", "Fy = Q + kp Dy", kn(loop.force(yielding)), munoz("6.11"))
    energy = add("energy of a cycle", "WD = 4 Q (DD - Dy)", knm(loop.energy(moved)), munoz("6.8"), DD=dd)
    damping = energy / (math.tau * effective * moved**2)
    add("damping", "WD / (2 pi keff DD^2)", percent(damping), munoz("6.16"), keff=keff, DD=dd)
    early = loop.force(0.2 * moved) / (0.2 * moved)
    formula = "against keff: F(0.2 DD) / (0.2 DD) / 3"
    add("softening", formula, kn_per_m(early / 3), munoz("6.19"), at_most=effective)

    for name, measured in keys.measured_loops.items():
        (back, forth), (pull, push) = measured.displacements, measured.forces
        secant, formula = kn_per_m((push - pull) / (forth - back)), "(Vmax - Vmin) / (Dmax - Dmin)"
        add(f"stiffness of loop {name}", formula, secant, Vmax=kn(push), Vmin=kn(pull), Dmax=mm(forth), Dmin=mm(back))
    return loop


def _add_lead_loop(sheet: Sheet, bearing: RubberBearing, moved: float) -> BilinearLoop:
    keys = bearing.spec
    assert isinstance(keys, LeadRubber)
    sheet.add("lead diameter", f"Di, {'as given' if keys.hole_diameter else 'as sized'}", mm(bearing.hole))
    strength, ratio = bearing.lead_area * keys.lead_yield_stress, keys.initial_stiffness_ratio
    area, tau = cm2(bearing.lead_area), mpa(keys.lead_yield_stress)
    sheet.add("characteristic strength", "Q = Ap tau", kn(strength), munoz("6.12"), Ap=area, tau=tau)
    stiffness = _add_post_yield(sheet, bearing, strength, moved)
    yielding = _require_yielding(strength / ((ratio - 1) * stiffness), moved)
    sheet.add("yield displacement", "Dy = Q / ((r - 1) kp)", mm(yielding), munoz("6.15"), r=unitless(ratio))
    # Lead cannot soften the rubber around it. A loop that says so understates forces, and overstates damping.
    sheet.add("post-yield over rubber stiffness", "kp / kr", unitless(stiffness / bearing.rubber_stiffness), at_least=1)
    return BilinearLoop(strength, stiffness, yielding)


def _add_rubber_loop(sheet: Sheet, bearing: RubberBearing, moved: float) -> BilinearLoop:
    keys = bearing.spec
    assert isinstance(keys, PlainRubber)
    yielding = _require_yielding(keys.yield_displacement or 0.1 * bearing.rubber_height, moved)
    formula, source = ("Dy, as given", "") if keys.yield_displacement else ("Dy = 0.1 Hr", munoz("6.6"))
    sheet.add("yield displacement", formula, mm(yielding), source)
    if keys.damping is None:
        strength = sheet.add("characteristic strength", "Q, as given", kn(keys.characteristic_strength or 0))
    else:
        energy = math.tau * bearing.effective_stiffness(moved) * moved**2 * keys.damping
        strength = energy / (4 * (moved - yielding))
        formula, beta = "Q = 2 pi keff DD^2 beta / (4 (DD - Dy))", percent(keys.damping)
        sheet.add("characteristic strength", formula, kn(strength), munoz("6.7 and 6.8"), DD=mm(moved), beta=beta)
    return BilinearLoop(strength, _add_post_yield(sheet, bearing, strength, moved), yielding)


def _add_post_yield(sheet: Sheet, bearing: RubberBearing, strength: float, moved: float) -> float:
    stiffness = bearing.effective_stiffness(moved) - strength / moved
    if stiffness <= 0:
        raise FieldError(
            "its strength alone exceeds keff DD, which leaves no stiffness after yield. "
            "Give it less lead or damping, or stiffer rubber"
        )
    return sheet.add("post-yield stiffness", "kp = keff - Q / DD", kn_per_m(stiffness), munoz("6.9"), DD=mm(moved))


def _require_yielding(displacement: float, moved: float) -> float:
    if displacement >= moved:
        raise FieldError(
            f"it yields at {1e3 * displacement:.0f} mm, beyond the design displacement of {1e3 * moved:.0f} mm. "
            "Give it less lead, or a smaller 'yield_displacement'"
        )
    return displacement
