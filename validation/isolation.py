"""Elastomeric isolation: Muñoz (2016) by NCh2745, and Chumpitaz (2017) by E.030."""

import quakesweep
from quakesweep.units import label_with_unit, si_factor
from validation.targets import ROOT, Target, corrects

OTHER_MODULUS = (
    "The thesis gives both bearings the Ec of the one without lead, and with that its figure is recovered. "
    "quakesweep takes each one's own shape factor in eq. 4.28."
)
OTHER_FREQUENCY = (
    "Eq. 4.29 takes the rubber as incompressible. quakesweep uses Ec, as Chumpitaz does, and leaves out the lead. "
    "With the lead it would be 10.8 Hz, so this bearing's failure against 10 Hz is on the safe side."
)
OWN_SHAPE = "The thesis takes Ec from the shape factor of the bearing without lead."
INCOMPRESSIBLE = "The thesis takes the rubber as incompressible."
NOT_REACHED = "The thesis assumes a damping of 19 %, and never checks it."
LOW_LOAD = {
    "is_printed": False,
    "erratum": "The thesis prints no result. Its formula is worked for the 434.2 tonf of table A8.2, since the "
    "136.16 tonf of table A7.1 is less than the dead load.",
}

# By device: the line, its unit, the source, the figure, and other fields. The tolerance is 1 % unless it is given.
HUCKE = {
    "layer": [
        ("target stiffness", "tonf/m", "eq. 4.1", 1685),
        ("design damping coefficient", "1", "table 4.1", 1.89),
        ("design displacement", "mm", "eq. 4.5", 218),
        ("design displacement, flexible superstructure", "mm", "eq. 4.6", 207),
        ("total design displacement", "mm", "eq. 4.7", 228),
        ("floor on a dynamic design displacement", "mm", "4.5.2.1", 205),
        ("maximum displacement", "mm", "eq. 4.9", 262),
        ("maximum displacement, flexible superstructure", "mm", "eq. 4.10", 248),
        ("total maximum displacement", "mm", "eq. 4.11", 273),
        ("floor on a dynamic maximum displacement", "mm", "4.5.2.2", 218),
        ("LDR: least rubber height", "mm", "eq. 4.14", 146),
        ("LDR: least area", "cm2", "eq. 4.15", 1890),
        ("LDR: least diameter for the load", "mm", "eq. 4.16", 500),
        ("LDR: area", "cm2", "table 4.5", 2592),
        ("LDR: shape factor", "1", "table 4.5", 15.6),
        ("LRB: shape factor", "1", "table 4.5", 17.8),
        ("LDR: height", "mm", "eq. 4.20", 323),
        ("strength asked of a core", "kgf", "eq. 4.23", 4555),
        ("LRB: least lead area", "cm2", "eq. 4.24", 45.55, corrects(46, "The thesis rounds up 4555 / 100.")),
        ("LRB: lead area", "cm2", "eq. 4.25", 50.3),
        ("LDR: compression modulus", "kgf/cm2", "eq. 4.28", 5542),
        ("LDR: vertical stiffness", "tonf/m", "eq. 4.26", 57923),
        ("LRB: vertical stiffness", "tonf/m", "eq. 4.27", 91650, corrects(81943, OWN_SHAPE)),
        ("LDR: vertical frequency", "Hz", "eq. 4.29", 9.2, corrects(11.6, INCOMPRESSIBLE)),
        ("LRB: vertical frequency", "Hz", "eq. 4.29", 13.2, {"cause": OTHER_FREQUENCY}),
        ("LDR: effective stiffness", "kgf/cm", "eq. 4.30", 627),
        ("LRB: effective stiffness", "kgf/cm", "eq. 4.31", 725),
        ("design stiffness", "tonf/m", "table 4.6", 1693),
        ("LDR: allowed strain", "1", "eq. 4.36", 3.12),
        ("LDR: inertia", "cm4", "eq. 4.42", 555296),
        ("LDR: Euler load", "tonf", "eq. 4.39", 11793),
        ("LDR: buckling load", "tonf", "eq. 4.37", 457),
        ("LRB: buckling load", "tonf", "eq. 4.37", 460, {"cause": OTHER_MODULUS}),
        ("LDR: buckling safety", "1", "4.5.11.2", 2.7),
        ("LRB: buckling safety", "1", "4.5.11.2", 2.7, {"cause": OTHER_MODULUS}),
        ("LDR: tensile strength", "tonf", "4.5.3, which prints only 3 G A", 46.7, {"is_printed": False}),
        ("design damping reached", "%", "table 4.1", 17.2, corrects(19, NOT_REACHED)),
        ("design displacement at that damping", "mm", "eq. 4.5", 230, corrects(218, NOT_REACHED)),
    ],
    "basement": [("support column: moment", "tonf*m", "eq. 5.1", 38)],
    "stability": [
        ("LDR: total strain", "1", "eq. 4.32", 2.16),
        ("LRB: total strain", "1", "eq. 4.32", 1.96, {"cause": OTHER_MODULUS}),
        (
            "LDR: load on the overlap",
            "tonf",
            "eq. 4.43",
            143,
            {
                **corrects(289, "The thesis divides by 6 G instead of 6 S, and uses the overlap of a 50 cm bearing."),
                "cause": "The 143 is for a full disc. quakesweep takes off the hole, which is 1.9 % of the area.",
            },
        ),
    ],
    "time_history": [
        ("LDR: energy of a cycle", "tonf*m", "eq. 6.7", 1.46),
        ("LDR: characteristic strength", "tonf", "eq. 6.8", 1.84),
        ("LDR: post-yield stiffness", "tonf/m", "eq. 6.9", 61.3),
        ("LDR: initial stiffness", "tonf/m", "eq. 6.10", 153.5),
        ("LDR: yield force", "tonf", "eq. 6.11", 3.07),
        ("LRB: characteristic strength", "tonf", "eq. 6.12", 5.03),
        ("LRB: post-yield stiffness", "tonf/m", "eq. 6.13", 57.2),
        ("LRB: initial stiffness", "tonf/m", "eq. 6.14", 457.8),
        ("LRB: yield displacement", "m", "eq. 6.15", 0.013, {"tolerance": 0.0005 / 0.013}),
        ("LRB: yield force", "tonf", "eq. 6.11", 5.74),
        ("LRB: energy of a cycle", "tonf*m", "eq. 6.8", 4.13, corrects(4.2, "Its own inputs give 4.13.")),
        ("LRB: damping", "%", "eq. 6.16", 17.3, corrects(18, "The thesis uses WD = 4.20 instead of 4.13.")),
        ("design damping reached", "%", "table 4.1", 15.8, corrects(19, NOT_REACHED)),
        ("design displacement at that damping", "mm", "eq. 4.5", 241, corrects(218, NOT_REACHED)),
        (
            "a floor on the superstructure's shear",
            "tonf",
            "table 5.3",
            191,
            corrects(108, "The thesis gives the sum of Q, not 1.5 times the sum of the yield forces."),
        ),
    ],
    "recentring": [
        ("LDR: softening", "tonf/m", "eq. 6.19", 33.3),
        ("LRB: softening", "tonf/m", "eq. 6.19", 57.3),
        ("recentring", "tonf", "eq. 6.24", 145),
    ],
}

LOOPS = {
    ("AS1", "SD", "A3.1"): (89.58, 97.94, 95.24),
    ("AS2", "SD", "A3.2"): (103.84, 110.62, 109.85),
    ("AS1", "SMP", "A6.1"): (80.46, 82.72, 88.99),
    ("AS2", "SMP", "A6.2"): (93.07, 93.95, 103.62),
}
# The largest axial load of table A8.2, and the two moments of table A8.3.
SUPPORTS = {
    "K1 K5 K21 K25": (205.3, 26.0, 11.8),
    "K2 K22": (276.9, 35.0, 23.4),
    "K3 K23": (284.9, 36.0, 22.7),
    "K4 K24": (293.2, 37.1, 21.4),
    "K6 K16": (253.2, 32.0, 26.4),
    "K7 K9 K17 K19": (434.2, 54.9, 54.6),
    "K8 K18": (422.8, 53.5, 53.2),
    "K10 K20": (253.8, 32.1, 26.4),
    "K11 K15": (249.9, 31.6, 27.1),
    "K12 K14": (422.0, 53.4, 53.3),
    "K13": (408.9, 51.7, None),
}


def lima():
    yield "wind shear", "tonf", "annex 4", 21, {"tolerance": 0.5 / 21}
    for name, lateral, vertical, frequency, printed in (
        ("AS1", 83.66, 168920.96, 16.0, 25.94),
        ("AS2", 105.91, 230157.89, 16.6, 29.30),
    ):
        yield f"{name}: effective stiffness", "tonf/m", "table A7.2", lateral, {"tolerance": 0.005}
        yield f"{name}: vertical stiffness", "tonf/m", "table A7.2", vertical, {"tolerance": 0.05}
        erratum = corrects(printed, "Eq. A7.11 does not give the printed value.")
        yield f"{name}: vertical frequency", "Hz", "table A7.2", frequency, {**erratum, "tolerance": 0.005}
    yield "AS1: compressive stress", "kgf/cm2", "eq. A7.1", 86, {**LOW_LOAD, "tolerance": 0.5 / 86}
    yield "AS1: total strain", "1", "eq. A7.14", 3.10, {**LOW_LOAD, "tolerance": 0.005}
    yield "AS1: buckling safety", "1", "eq. A7.25", 2.57, {**LOW_LOAD, "tolerance": 0.005}
    for (name, level, table), figures in LOOPS.items():
        for year, figure in zip((1966, 1970, 1974), figures, strict=True):
            yield f"{name}: stiffness of loop {level} {year}", "tonf/m", f"table {table}", figure, {"tolerance": 0.001}
    for name, (load, moment, other) in SUPPORTS.items():
        yield f"support {name}: axial load", "tonf", "table A8.2", load, {"tolerance": 0.005}
        yield f"support {name}: moment", "tonf*m", "table A8.3", moment, {"tolerance": 0.005}
        if other:
            yield f"support {name}: moment, other sense", "tonf*m", "table A8.3", other, {"tolerance": 0.005}


def targets():
    for case, devices in (("Hucke", HUCKE), ("Lima", {"layer": lima()})):
        sheets = quakesweep.design(ROOT / f"configs/devices/{case.lower()}-isolation.yaml")
        for device, rows in devices.items():
            for line, unit, source, published, *others in rows:
                name = line if device == "layer" else f"{line}, {device.replace('_', '-')} values"
                computed, fields = sheets[device][line] / si_factor(unit), {"tolerance": 0.01, **dict(*others)}
                yield Target(case, label_with_unit(name, unit), source, "formula", published, computed, **fields)
        if case == "Hucke":
            yield from first_pass(sheets["layer"])


def first_pass(sheet):
    """The thesis chooses its rubber from an equal share of the stiffness, for the smallest bearing."""
    each = sheet["target stiffness"] / (sheet["LDR: count"] + sheet["LRB: count"])
    modulus = each * sheet["LDR: least rubber height"] / sheet["LDR: least area"] / si_factor("kgf/cm2")
    yield Target("Hucke", "shear modulus, first pass (kgf/cm2)", "eq. 4.19", "formula", 5.4, modulus, 0.01)
