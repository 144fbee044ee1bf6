"""The bilinear hysteresis loop of each bearing, fitted at the design displacement DD."""

import math
from typing import NamedTuple

from quakesweep.errors import FieldError
from quakesweep.sizing.isolation.bearing import RubberBearing
from quakesweep.sizing.isolation.display import cm2, kn, kn_per_m, knm, mm, mpa, munoz, percent, unitless
from quakesweep.sizing.isolation.groups import FlatSlider, LeadRubber, PlainRubber
from quakesweep.sizing.sheet import Sheet


class BilinearLoop(NamedTuple):
    """The bilinear hysteresis loop of one bearing, in SI units."""

    characteristic_strength: float
    post_yield_stiffness: float
    yield_displacement: float

    def force(self, displacement: float) -> float:
        """Return the force on the backbone curve at a positive displacement."""
        hysteretic = self.characteristic_strength * min(displacement / self.yield_displacement, 1)
        return hysteretic + self.post_yield_stiffness * displacement

    def energy(self, displacement: float) -> float:
        """Return the energy dissipated in one full cycle with this amplitude."""
        return 4 * self.characteristic_strength * max(displacement - self.yield_displacement, 0)


def sliding_loop(slider: FlatSlider) -> BilinearLoop:
    """Return the loop of a flat slider, which has friction and no post-yield stiffness."""
    return BilinearLoop(slider.friction * slider.axial_load, 0.0, slider.yield_displacement)


def add_loop(sheet: Sheet, bearing: RubberBearing, displacement: float) -> BilinearLoop:
    """Add and return a rubber bearing's loop at the design displacement. Also add any measured loops' stiffness."""
    spec, add = bearing.spec, sheet.add
    effective = bearing.effective_stiffness(displacement)
    keff, dd = kn_per_m(effective), mm(displacement)
    g, area, hr = mpa(spec.shear_modulus), cm2(bearing.area), mm(bearing.rubber_height)
    add("rubber stiffness", "kr = G A / Hr", kn_per_m(bearing.rubber_stiffness), munoz("4.30"), G=g, A=area, Hr=hr)
    if spec.effective_stiffness:
        add("effective stiffness", "keff, as given", keff)
    elif isinstance(spec, LeadRubber) and spec.adds_lead_stiffness:
        add("effective stiffness", f"keff = {spec.stiffening:g} kr + Q / DD", keff, DD=dd)
    elif isinstance(spec, LeadRubber):
        add("effective stiffness", f"keff = {spec.stiffening:g} kr", keff, munoz("4.31"))
    else:
        add("effective stiffness", "keff = kr", keff)

    loop = (_add_lead_loop if isinstance(spec, LeadRubber) else _add_rubber_loop)(sheet, bearing, displacement)
    strength, stiffness, dy = loop
    add("initial stiffness", "kp + Q / Dy", kn_per_m(stiffness + strength / dy), munoz("6.10"))
    add("yield force", "Fy = Q + kp Dy", kn(loop.force(dy)), munoz("6.11"))
    energy = add("energy of a cycle", "WD = 4 Q (DD - Dy)", knm(loop.energy(displacement)), munoz("6.8"), DD=dd)
    damping = energy / (math.tau * effective * displacement**2)
    add("damping", "WD / (2 pi keff DD^2)", percent(damping), munoz("6.16"), keff=keff, DD=dd)
    early_secant = loop.force(0.2 * displacement) / (0.2 * displacement)
    formula = "against keff: F(0.2 DD) / (0.2 DD) / 3"
    add("softening", formula, kn_per_m(early_secant / 3), munoz("6.19"), at_most=effective)

    for name, measured in spec.measured_loops.items():
        (dmin, dmax), (vmin, vmax) = measured.displacements, measured.forces
        secant, formula = kn_per_m((vmax - vmin) / (dmax - dmin)), "(Vmax - Vmin) / (Dmax - Dmin)"
        add(f"stiffness of loop {name}", formula, secant, Vmax=kn(vmax), Vmin=kn(vmin), Dmax=mm(dmax), Dmin=mm(dmin))
    return loop


def _add_lead_loop(sheet: Sheet, bearing: RubberBearing, displacement: float) -> BilinearLoop:
    """Add and return the loop of a lead-rubber bearing, whose characteristic strength is the core's yield force."""
    spec = bearing.spec
    assert isinstance(spec, LeadRubber)
    sheet.add("lead diameter", f"Di, {'as given' if spec.hole_diameter else 'as sized'}", mm(bearing.hole))
    strength, ratio = bearing.lead_area * spec.lead_yield_stress, spec.initial_stiffness_ratio
    area, tau = cm2(bearing.lead_area), mpa(spec.lead_yield_stress)
    sheet.add("characteristic strength", "Q = Ap tau", kn(strength), munoz("6.12"), Ap=area, tau=tau)
    stiffness = _add_post_yield(sheet, bearing, strength, displacement)
    dy = _require_yielding(strength / ((ratio - 1) * stiffness), displacement)
    sheet.add("yield displacement", "Dy = Q / ((r - 1) kp)", mm(dy), munoz("6.15"), r=unitless(ratio))
    # Lead cannot soften the rubber around it. A loop with kp < kr underestimates forces and overestimates damping.
    sheet.add("post-yield over rubber stiffness", "kp / kr", unitless(stiffness / bearing.rubber_stiffness), at_least=1)
    return BilinearLoop(strength, stiffness, dy)


def _add_rubber_loop(sheet: Sheet, bearing: RubberBearing, displacement: float) -> BilinearLoop:
    """Add and return the loop of a bearing with no lead, from its damping or its given characteristic strength."""
    spec = bearing.spec
    assert isinstance(spec, PlainRubber)
    dy = _require_yielding(spec.yield_displacement or 0.1 * bearing.rubber_height, displacement)
    formula, source = ("Dy, as given", "") if spec.yield_displacement else ("Dy = 0.1 Hr", munoz("6.6"))
    sheet.add("yield displacement", formula, mm(dy), source)
    if spec.damping is None:
        strength = sheet.add("characteristic strength", "Q, as given", kn(spec.characteristic_strength or 0))
    else:
        energy = math.tau * bearing.effective_stiffness(displacement) * displacement**2 * spec.damping
        strength = energy / (4 * (displacement - dy))
        formula = "Q = 2 pi keff DD^2 beta / (4 (DD - Dy))"
        dd, beta = mm(displacement), percent(spec.damping)
        sheet.add("characteristic strength", formula, kn(strength), munoz("6.7 and 6.8"), DD=dd, beta=beta)
    return BilinearLoop(strength, _add_post_yield(sheet, bearing, strength, displacement), dy)


def _add_post_yield(sheet: Sheet, bearing: RubberBearing, strength: float, displacement: float) -> float:
    """Add and return the post-yield stiffness that gives the bearing's effective stiffness at `displacement`.

    `strength` is the characteristic strength Q, in N.
    """
    stiffness = bearing.effective_stiffness(displacement) - strength / displacement
    if stiffness <= 0:
        raise FieldError(
            "its strength alone exceeds keff DD, which leaves no stiffness after yield. "
            "Give it less lead or damping, or stiffer rubber"
        )
    formula = "kp = keff - Q / DD"
    return sheet.add("post-yield stiffness", formula, kn_per_m(stiffness), munoz("6.9"), DD=mm(displacement))


def _require_yielding(dy: float, displacement: float) -> float:
    """Return the yield displacement `dy`. Raise FieldError unless it is below the design displacement."""
    if dy >= displacement:
        raise FieldError(
            f"it yields at {1e3 * dy:.0f} mm, beyond the design displacement of {1e3 * displacement:.0f} mm. "
            "Give it less lead, or a smaller 'yield_displacement'"
        )
    return dy
