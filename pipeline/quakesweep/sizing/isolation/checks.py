"""A laminated bearing's lines on the sheet: geometry, stiffness, stability and capacity."""

import math

from quakesweep.sizing.isolation.bearing import RubberBearing
from quakesweep.sizing.isolation.demand import DisplacementDemand
from quakesweep.sizing.isolation.display import (
    chumpitaz,
    cm2,
    cm4,
    hertz,
    kn,
    kn_per_m,
    knm,
    mm,
    mpa,
    munoz,
    seconds,
    unitless,
)
from quakesweep.sizing.isolation.groups import BearingLimits, LeadRubber
from quakesweep.sizing.sheet import Sheet


def bearing_sheet(bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> Sheet:
    sheet = Sheet("")
    _add_geometry(sheet, bearing, demand, limits)
    _add_vertical_checks(sheet, bearing, demand, limits)
    _add_stability(sheet, bearing, demand, limits)
    _add_capacity(sheet, bearing, demand, limits)
    return sheet


def _add_geometry(sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> None:
    keys, add = bearing.spec, sheet.add
    de, di, tr, n = mm(bearing.diameter), mm(bearing.hole), mm(keys.layer_thickness), unitless(bearing.layers)
    area, allowed = keys.compression / limits.compressive_stress, mpa(limits.compressive_stress)
    add("least area", "Amin = P / sigma", cm2(area), munoz("4.15"), P=kn(keys.compression), sigma=allowed)
    least = math.sqrt(4 * area / math.pi + bearing.hole**2)
    add("least diameter for the load", "sqrt(4 Amin / pi + Di^2)", mm(least), munoz("4.16"), Di=di)
    if demand.is_nch2745:
        moved, symbol, source = demand.design.centre, "DD", munoz("4.14")
    else:
        moved, symbol, source = demand.maximum.total, "DTM", chumpitaz("A7.3")
        least = max(least, add("least diameter for the travel", "1.5 DTM", mm(1.5 * moved), chumpitaz("A7.2")))
    add("diameter", f"De, {'as given' if keys.diameter else 'as sized'}", de, at_least=least)
    gamma = limits.shear_strain
    least = add("least rubber height", f"{symbol} / gamma", mm(moved / gamma), source, gamma=unitless(gamma))
    add("layers", f"n, {'as given' if keys.layers else 'as sized'}", n)
    add("rubber height", "Hr = n tr", mm(bearing.rubber_height), munoz("4.21"), at_least=least, n=n, tr=tr)
    add("inner height", "h = Hr + (n - 1) ts", mm(bearing.height), chumpitaz("A7.5"), ts=mm(keys.shim_thickness))
    add(
        "width over rubber height",
        "De / Hr",
        unitless(bearing.diameter / bearing.rubber_height),
        "quakesweep's limit",
        at_least=1,
    )
    plate = keys.plate_thickness
    add("height", "H = h + 2 tp", mm(bearing.height + 2 * plate), chumpitaz("A7.6"), tp=mm(plate))
    add("area", "A = pi (De^2 - Di^2) / 4", cm2(bearing.area), De=de, Di=di)
    formula, source = ("(De^2 - Di^2) / (4 De tr)", "4.17") if bearing.lead_area else ("(De - Di) / (4 tr)", "4.18")
    add(
        "shape factor",
        f"S = {formula}",
        unitless(bearing.shape_factor),
        munoz(source),
        at_least=10,
        De=de,
        Di=di,
        tr=tr,
    )


def _add_vertical_checks(
    sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits
) -> None:
    keys, add = bearing.spec, sheet.add
    g, ec, area = mpa(keys.shear_modulus), mpa(bearing.compression_modulus), cm2(bearing.area)
    formula = "Ec = 1 / (1 / (6 G S^2) + 4 / (3 K))"
    add(
        "compression modulus",
        formula,
        ec,
        munoz("4.28"),
        G=g,
        S=unitless(bearing.shape_factor),
        K=mpa(keys.bulk_modulus),
    )
    formula, source, given = "kv = Ec A / Hr", munoz("4.26"), {"Ec": ec, "A": area, "Hr": mm(bearing.rubber_height)}
    if isinstance(keys, LeadRubber):
        formula, source = f"{formula} + Ep Ap / h", munoz("4.27")
        given |= {"Ep": mpa(keys.lead_modulus), "Ap": cm2(bearing.lead_area), "h": mm(bearing.height)}
    stiffness = kn_per_m(bearing.vertical_stiffness)
    add("vertical stiffness", formula, stiffness, source, at_least=None, at_most=None, **given)
    # Muñoz' eq. 4.29, sqrt(6) S / T, takes the rubber as incompressible, and overstates this.
    frequency = hertz(math.sqrt(bearing.compression_modulus / keys.shear_modulus) / demand.period)
    period = seconds(demand.period)
    add("vertical frequency", "sqrt(Ec / G) / T", frequency, chumpitaz("A7.11"), at_least=10, Ec=ec, G=g, T=period)

    stress, allowed = keys.compression / bearing.area, limits.compressive_stress
    add("compressive stress", "P / A", mpa(stress), chumpitaz("A7.1"), at_most=allowed, P=kn(keys.compression), A=area)
    add(
        "shim stress",
        "against 0.75 fy: 1.5 (tr / ts) max(P / A, sigma)",
        mpa(1.5 * keys.layer_thickness / keys.shim_thickness * max(stress, allowed)),
        chumpitaz("A7.12"),
        at_most=0.75 * keys.shim_yield_stress,
        tr=mm(keys.layer_thickness),
        ts=mm(keys.shim_thickness),
        sigma=mpa(allowed),
        fy=mpa(keys.shim_yield_stress),
    )
    strength = add(
        "tensile strength", "3 G A", kn(3 * keys.shear_modulus * bearing.area), "Muñoz 2016, 4.5.3", G=g, A=area
    )
    if keys.tension is None:
        sheet.notes.append("no 'tension' is given, so it is not checked.")
    else:
        add("tension", "as given", kn(keys.tension), at_most=strength)


def _add_stability(sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> None:
    add, load, moved, allowed = sheet.add, bearing.spec.compression, demand.maximum.total, limits.allowed_strain
    p, dtm, hr, s = kn(load), mm(moved), mm(bearing.rubber_height), unitless(bearing.shape_factor)
    ec, h = mpa(bearing.compression_modulus), mm(bearing.height)
    eb, fs = unitless(limits.breaking_elongation), unitless(limits.strain_safety)
    add("allowed strain", "ga = 0.85 eb / FS", unitless(allowed), munoz("4.36"), eb=eb, FS=fs)
    shear = add("strain from shear", "gs = DTM / Hr", unitless(moved / hr[0]), chumpitaz("A7.15"), DTM=dtm, Hr=hr)
    squeeze, kv = unitless(bearing.compression_strain), kn_per_m(bearing.vertical_stiffness)
    add("strain from compression", "gc = 6 S P / (kv Hr)", squeeze, munoz("4.34"), S=s, P=p, kv=kv, Hr=hr)
    add("total strain", "gs + gc", unitless(shear + bearing.compression_strain), munoz("4.32"), at_most=allowed)

    inertia, whole = cm4(bearing.inertia), cm2(bearing.area + bearing.lead_area)
    add("inertia", "I = pi (De^4 - Di^4) / 64", inertia, munoz("4.42"))
    add("Euler load", "PE = pi^2 Ec I / (3 h^2)", kn(bearing.euler_load), munoz("4.39"), Ec=ec, I=inertia, h=h)
    add("shear rigidity", "PS = G As h / Hr", kn(bearing.shear_rigidity), munoz("4.38"), As=whole, h=h, Hr=hr)
    critical = add("buckling load", "Pcr = PS (sqrt(1 + 4 PE / PS) - 1) / 2", kn(bearing.buckling_load), munoz("4.37"))
    add(
        "buckling safety",
        "Pcr / P",
        unitless(critical / load),
        chumpitaz("A7.25"),
        at_least=limits.buckling_safety,
        P=p,
    )

    formula = "t = 2 acos(DTM / De); Ar = A (t - sin t) / pi"
    add("overlap area", formula, cm2(bearing.area * bearing.overlap_ratio(moved)), DTM=dtm, De=mm(bearing.diameter))
    strength, source = kn(bearing.overlap_load(moved, allowed)), munoz("4.43, with 6 S for its 6 G")
    add("load on the overlap", "Pv = Ec Ar (ga - gs) / (6 S)", strength, source, at_least=load, Ec=ec, S=s)
    dtd = demand.design.total
    add("second-order moment", "top and bottom together: P DTD", knm(load * dtd), munoz("5.1"), P=p, DTD=mm(dtd))


def _add_capacity(sheet: Sheet, bearing: RubberBearing, demand: DisplacementDemand, limits: BearingLimits) -> None:
    formulas = {
        "strain": "where D / Hr + gc reaches 0.85 eb: D",
        "buckling": "where Pcr Ar(D) / A falls to P: D",
        "overlap": "where Ec Ar(D) (0.85 eb - D / Hr) / (6 S) falls to P: D",
    }
    failures = bearing.failure_displacements(limits.failure_strain)
    for cause, moved in failures.items():
        sheet.add(f"failure by {cause}", formulas[cause], mm(moved))
    first = min(failures, key=failures.__getitem__)
    sheet.add("displacement capacity", f"the least, by {first}", mm(failures[first]), at_least=demand.maximum.total)
