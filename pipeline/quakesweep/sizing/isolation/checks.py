"""The checks of one laminated bearing: geometry, vertical stiffness, stability and displacement capacity."""

import math

from quakesweep.sizing.isolation.bearing import RubberBearing
from quakesweep.sizing.isolation.demand import DisplacementDemand
from quakesweep.sizing.isolation.display import chumpitaz, cm2, cm4, kn, kn_per_m, knm, mm, mpa, munoz, unitless
from quakesweep.sizing.isolation.groups import BearingLimits, LeadRubber
from quakesweep.sizing.sheet import Sheet


def bearing_sheet(bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> Sheet:
    """Return an untitled sheet with the checks of one bearing."""
    sheet = Sheet("")
    _add_geometry(sheet, bearing, demand, limits)
    _add_vertical_checks(sheet, bearing, demand, limits)
    _add_stability(sheet, bearing, demand, limits)
    _add_capacity(sheet, bearing, demand, limits)
    return sheet


def _add_geometry(sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> None:
    """Add the dimensions and the shape factor, with their lower limits."""
    spec, add = bearing.spec, sheet.add
    de, di, tr, n = mm(bearing.diameter), mm(bearing.hole), mm(spec.layer_thickness), unitless(bearing.layers)
    area, allowed = spec.compression / limits.compressive_stress, mpa(limits.compressive_stress)
    add("least area", "Amin = P / sigma", cm2(area), munoz("4.15"), P=kn(spec.compression), sigma=allowed)
    minimum = math.sqrt(4 * area / math.pi + bearing.hole**2)
    add("least diameter for the load", "sqrt(4 Amin / pi + Di^2)", mm(minimum), munoz("4.16"), Di=di)
    if demand.is_nch2745:
        displacement, symbol, source = demand.design.centre, "DD", munoz("4.14")
    else:
        displacement, symbol, source = demand.maximum.total, "DTM", chumpitaz("A7.3")
        for_travel = add("least diameter for the travel", "1.5 DTM", mm(1.5 * displacement), chumpitaz("A7.2"))
        minimum = max(minimum, for_travel)
    add("diameter", f"De, {'as given' if spec.diameter else 'as sized'}", de, at_least=minimum)
    gamma = limits.shear_strain
    minimum = add("least rubber height", f"{symbol} / gamma", mm(displacement / gamma), source, gamma=unitless(gamma))
    add("layers", f"n, {'as given' if spec.layers else 'as sized'}", n)
    add("rubber height", "Hr = n tr", mm(bearing.rubber_height), munoz("4.21"), at_least=minimum, n=n, tr=tr)
    add("inner height", "h = Hr + (n - 1) ts", mm(bearing.height), chumpitaz("A7.5"), ts=mm(spec.shim_thickness))
    aspect = unitless(bearing.diameter / bearing.rubber_height)
    add("width over rubber height", "De / Hr", aspect, "quakesweep's limit", at_least=1)
    plate = spec.plate_thickness
    add("height", "H = h + 2 tp", mm(bearing.height + 2 * plate), chumpitaz("A7.6"), tp=mm(plate))
    add("area", "A = pi (De^2 - Di^2) / 4", cm2(bearing.area), De=de, Di=di)
    formula, source = ("(De^2 - Di^2) / (4 De tr)", "4.17") if bearing.lead_area else ("(De - Di) / (4 tr)", "4.18")
    shape = unitless(bearing.shape_factor)
    add("shape factor", f"S = {formula}", shape, munoz(source), at_least=10, De=de, Di=di, tr=tr)


def _add_vertical_checks(
    sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits
) -> None:
    """Add the vertical stiffness and frequency, and the checks of compression, shim stress and tension."""
    spec, add = bearing.spec, sheet.add
    g, ec, area = mpa(spec.shear_modulus), mpa(bearing.compression_modulus), cm2(bearing.area)
    s, bulk = unitless(bearing.shape_factor), mpa(spec.bulk_modulus)
    add("compression modulus", "Ec = 1 / (1 / (6 G S^2) + 4 / (3 K))", ec, munoz("4.28"), G=g, S=s, K=bulk)
    formula, source, inputs = "kv = Ec A / Hr", munoz("4.26"), {"Ec": ec, "A": area, "Hr": mm(bearing.rubber_height)}
    if isinstance(spec, LeadRubber):
        formula, source = f"{formula} + Ep Ap / h", munoz("4.27")
        inputs |= {"Ep": mpa(spec.lead_modulus), "Ap": cm2(bearing.lead_area), "h": mm(bearing.height)}
    stiffness = kn_per_m(bearing.vertical_stiffness)
    # The line has no limits. They are named so that a type checker does not match them with `inputs`.
    add("vertical stiffness", formula, stiffness, source, at_least=None, at_most=None, **inputs)
    # Muñoz' eq. 4.29, sqrt(6) S / T, takes the rubber as incompressible, and overestimates the frequency.
    frequency = (math.sqrt(bearing.compression_modulus / spec.shear_modulus) / demand.period, "Hz")
    period = (demand.period, "s")
    add("vertical frequency", "sqrt(Ec / G) / T", frequency, chumpitaz("A7.11"), at_least=10, Ec=ec, G=g, T=period)

    stress, allowed = spec.compression / bearing.area, limits.compressive_stress
    add("compressive stress", "P / A", mpa(stress), chumpitaz("A7.1"), at_most=allowed, P=kn(spec.compression), A=area)
    add(
        "shim stress",
        "against 0.75 fy: 1.5 (tr / ts) max(P / A, sigma)",
        mpa(1.5 * spec.layer_thickness / spec.shim_thickness * max(stress, allowed)),
        chumpitaz("A7.12"),
        at_most=0.75 * spec.shim_yield_stress,
        tr=mm(spec.layer_thickness),
        ts=mm(spec.shim_thickness),
        sigma=mpa(allowed),
        fy=mpa(spec.shim_yield_stress),
    )
    strength = 3 * spec.shear_modulus * bearing.area
    add("tensile strength", "3 G A", kn(strength), "Muñoz 2016, 4.5.3", G=g, A=area)
    if spec.tension is None:
        sheet.notes.append("no 'tension' is given, so it is not checked.")
    else:
        add("tension", "as given", kn(spec.tension), at_most=strength)


def _add_stability(sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> None:
    """Add the checks of total shear strain, buckling and the overlap area, and the P-Delta moment."""
    add, load = sheet.add, bearing.spec.compression
    total, allowed = demand.maximum.total, limits.allowed_strain
    p, dtm, hr, s = kn(load), mm(total), mm(bearing.rubber_height), unitless(bearing.shape_factor)
    ec, h = mpa(bearing.compression_modulus), mm(bearing.height)
    eb, fs = unitless(limits.breaking_elongation), unitless(limits.strain_safety)
    add("allowed strain", "ga = 0.85 eb / FS", unitless(allowed), munoz("4.36"), eb=eb, FS=fs)
    shear = add("strain from shear", "gs = DTM / Hr", unitless(total / hr[0]), chumpitaz("A7.15"), DTM=dtm, Hr=hr)
    gc, kv = unitless(bearing.compression_strain), kn_per_m(bearing.vertical_stiffness)
    add("strain from compression", "gc = 6 S P / (kv Hr)", gc, munoz("4.34"), S=s, P=p, kv=kv, Hr=hr)
    add("total strain", "gs + gc", unitless(shear + bearing.compression_strain), munoz("4.32"), at_most=allowed)

    inertia, gross = cm4(bearing.inertia), cm2(bearing.area + bearing.lead_area)
    add("inertia", "I = pi (De^4 - Di^4) / 64", inertia, munoz("4.42"))
    add("Euler load", "PE = pi^2 Ec I / (3 h^2)", kn(bearing.euler_load), munoz("4.39"), Ec=ec, I=inertia, h=h)
    add("shear rigidity", "PS = G As h / Hr", kn(bearing.shear_rigidity), munoz("4.38"), As=gross, h=h, Hr=hr)
    critical = add("buckling load", "Pcr = PS (sqrt(1 + 4 PE / PS) - 1) / 2", kn(bearing.buckling_load), munoz("4.37"))
    safety = unitless(critical / load)
    add("buckling safety", "Pcr / P", safety, chumpitaz("A7.25"), at_least=limits.buckling_safety, P=p)

    formula = "t = 2 acos(DTM / De); Ar = A (t - sin t) / pi"
    add("overlap area", formula, cm2(bearing.area * bearing.overlap_ratio(total)), DTM=dtm, De=mm(bearing.diameter))
    strength, source = kn(bearing.overlap_load(total, allowed)), munoz("4.43, with 6 S for its 6 G")
    add("load on the overlap", "Pv = Ec Ar (ga - gs) / (6 S)", strength, source, at_least=load, Ec=ec, S=s)
    dtd = demand.design.total
    add("second-order moment", "top and bottom together: P DTD", knm(load * dtd), munoz("5.1"), P=p, DTD=mm(dtd))


def _add_capacity(sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> None:
    """Add the displacement at failure by each cause, and check the lowest against DTM."""
    formulas = {
        "strain": "where D / Hr + gc reaches 0.85 eb: D",
        "buckling": "where Pcr Ar(D) / A falls to P: D",
        "overlap": "where Ec Ar(D) (0.85 eb - D / Hr) / (6 S) falls to P: D",
    }
    failures = bearing.failure_displacements(limits.failure_strain)
    for cause, displacement in failures.items():
        sheet.add(f"failure by {cause}", formulas[cause], mm(displacement))
    first = min(failures, key=failures.__getitem__)
    sheet.add("displacement capacity", f"the least, by {first}", mm(failures[first]), at_least=demand.maximum.total)
