"""The braces, struts and anchor bolts of Rojo (2023)."""

from decimal import Decimal

import quakesweep
from quakesweep import units
from validation.targets import ROOT, Target, corrects

BRACES, STRUTS, ANCHORS = ("A1", "A2", "A3", "A4"), ("V1", "V2", "V3", "V4"), ("anchors X", "anchors Y")
SECTIONS = ("A2", "A1", "A3")  # the backbones are printed by section, and A4 has that of A2

# By table and devices: a line of the sheet, its unit, and a figure for each device, to the digits printed.
TABLES = {
    ("Tab. II-10", BRACES): [
        ("slenderness", "1", "78.38 74.16 51.84 75.57"),
        ("elastic buckling stress", "tonf/cm2", "3.28 3.66 7.49 3.52"),
        ("critical stress", "tonf/cm2", "1.83 1.89 2.20 1.87"),
        ("allowable compression", "tonf", "32.27 21.55 59.74 21.31"),
        ("demand ratio in compression", "1", "0.90 0.32 0.79 0.55"),
    ],
    ("§II.4.2", ("A1",)): [("slenderness limit", "1", "133.8"), ("wall slenderness limit", "1", "18.9")],
    ("Tab. II-11", BRACES): [("wall slenderness", "1", "10.50 18.00 16.75 18.00")],
    ("Tab. II-12", BRACES): [
        ("expected tension (ASD)", "tonf", "64.46 41.66 99.55 41.66"),
        ("expected critical stress", "tonf/cm2", "2.18 2.27 2.74 2.23"),
        ("expected compression (ASD)", "tonf", "48.60 32.71 94.40 32.1"),
        ("compression after buckling (ASD)", "tonf", "14.58 9.81 28.32 9.63"),
    ],
    ("Tab. II-13", STRUTS): [
        ("strut force", "tonf", "73.31 47.51 106.30 47.72"),
        ("allowable compression", "tonf", "75.71 52.66 115.03 51.28"),
        ("demand ratio in compression", "1", "0.97 0.90 0.92 0.93"),
    ],
    ("Tab. II-16", ANCHORS): [
        ("allowable tension", "tonf", "31.0 139.5"),
        ("demand ratio in tension", "1", "1.03 0.93"),
    ],
    ("Tab. III-1", ANCHORS): [
        ("yield force", "tonf", "76.9 346.0"),
        ("ultimate force", "tonf", "99.2 446.3"),
        ("yield deformation", "cm", "0.05 0.06"),
        ("elongation capacity", "cm", "5.00 6.10"),
    ],
    ("Tab. III-2", SECTIONS): [
        ("yield force", "tonf", "62.5 96.8 149.4"),
        ("ultimate force", "tonf", "93.0 144.1 222.4"),
        ("buckling force", "tonf", "50.6 77.5 136.0"),
        ("residual force", "tonf", "25.3 38.8 68.0"),
        ("yield deformation", "cm", "0.69 0.69 0.69"),
        ("buckling deformation", "cm", "0.56 0.55 0.63"),
        ("residual deformation", "cm", "1.12 1.11 1.26"),
    ],
    ("Tab. V-2", SECTIONS): [
        ("accepted shortening, design level", "cm", "1.40 1.38 1.58"),
        ("accepted shortening, maximum level", "cm", "2.80 2.75 3.15"),
        ("accepted elongation, design level", "cm", "2.30 2.30 2.30"),
        ("accepted elongation, maximum level", "cm", "4.60 4.60 4.60"),
    ],
    ("Tab. V-3", ANCHORS): [
        ("accepted strain, design level", "%", "4.2 4.2"),
        ("accepted strain, maximum level", "%", "8.3 8.3"),
    ],
}

_MODULUS = "The report takes E as 2100 tonf/cm2, not the declared 2040."
_WRONG_STRESS = "The printed value follows from the wrong critical stress."
ERRATA = {
    ("A1", "slenderness limit"): corrects(135.8, _MODULUS),
    ("A1", "wall slenderness limit"): corrects(19.2, _MODULUS),
    ("A4", "expected critical stress"): corrects(2.02, "The slenderness of 75.57 does not give the printed value."),
    ("A4", "expected compression (ASD)"): corrects(29.20, _WRONG_STRESS),
    ("A4", "compression after buckling (ASD)"): corrects(8.76, _WRONG_STRESS),
}
_UNEXPLAINED = (
    "The cause is not known. The report prints no formula for the force. The one that fits its other three struts "
    "gives 49.8 tonf with the printed forces of brace A4, and 48.5 with the corrected ones."
)
CAUSES = {("V4", "strut force"): _UNEXPLAINED, ("V4", "demand ratio in compression"): _UNEXPLAINED}
# The strut's formula and the braces' clear length are not printed, and were inferred from these lines.
FITTED = {("Tab. II-13", "strut force"), ("Tab. III-2", "yield deformation")}


def tolerance(printed):
    """Return 1 %, or the rounding error of the last digit if that is more."""
    return max(0.01, 0.5 * 10 ** Decimal(printed).as_tuple().exponent / float(printed))


def targets():
    sheets = quakesweep.design(ROOT / "configs/devices/industrial-frame.yaml")
    for (source, devices), rows in TABLES.items():
        for line, unit, figures in rows:
            for device, printed in zip(devices, figures.split(), strict=True):
                yield Target(
                    "industrial frame",
                    units.label_with_unit(f"{device}: {line}", unit),
                    source,
                    "calibrated" if (source, line) in FITTED else "formula",
                    float(printed),
                    sheets[device][line] / units.si_factor(unit),
                    tolerance(printed),
                    cause=CAUSES.get((device, line), ""),
                    **ERRATA.get((device, line), {}),
                )
