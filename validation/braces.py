"""The BRBs of Marambio (2021) and Rubio (2020), and the forces on Rubio's frame."""

from decimal import Decimal

import quakesweep
from quakesweep.units import si_factor
from validation.targets import ROOT, Target, corrects

# A line of the sheet, its unit, its table, and its value for each group of storeys, with the digits that are printed.
CONCRETE = [
    ("design strength", "tonf", "Tab. 5.5", "96 80 32"),
    ("demand ratio", "1", "Tab. 5.5", "0.91 0.71 0.56"),
    ("yield strength", "tonf", "Tab. 5.8", "107 89 36"),
    ("casing buckling load", "tonf", "Tab. 5.6", "621 621 317"),
    ("adjusted tension", "tonf", "Tab. 5.8", "143 119 48"),
    ("adjusted compression", "tonf", "Tab. 5.8", "152 127 51"),
    ("casing over yield", "1", "Tab. 5.6", "5.8 - -"),
    ("hardening factor", "1", "Eq. 5.12", "1.34 - -"),
    ("compression factor", "1", "Eq. 5.13", "1.06 - -"),
]
CONCRETE_BY_DIRECTION = [
    ("core length", "cm", "Tab. 5.3, 5.4", "207 239"),
    ("yield deformation", "cm", "Tab. 5.7", "0.253 0.293"),
    ("stroke from yielding", "cm", "Tab. 5.7", "2.53 2.92"),
    ("core strain from yielding", "%", "Tab. 5.7", "1.22 1.22"),
    ("stroke from drift", "cm", "Tab. 5.7", "4.56 5.27"),
    ("core strain from drift", "%", "Tab. 5.7", "2.20 2.20"),
]
TIMBER = [
    ("design strength", "tonf", "Tab. 4.21", "140 110 39"),
    ("demand ratio", "1", "Tab. 4.21", "0.95 0.95 0.95"),
    ("yield strength", "tonf", "Tab. 4.22", "155 122 43"),
    ("casing buckling load", "tonf", "Tab. 4.22", "1209 689 345"),
    ("casing over yield", "1", "Tab. 4.22", "7.8 5.6 8.0"),
    ("yield deformation", "cm", "Tab. 4.23", "0.163 0.184 0.228"),
    ("core strain from yielding", "%", "Tab. 4.23", "1.18 1.18 1.18"),
    ("stroke from drift", "cm", "Tab. 4.23", "4.34 - -"),
    ("core strain from drift", "%", "Tab. 4.23", "3.15 2.79 2.24"),
    ("upper yield strength", "tonf", "Tab. 4.24", "188 148.1 52"),
    ("adjusted tension", "tonf", "Tab. 4.24", "280 219 75"),
    ("adjusted compression", "tonf", "Tab. 4.24", "347 263 87"),
    ("strength of the law", "tonf", "Tab. 5.2", "171 135.3 47"),
]
TIMBER_BAY = [
    ("floor 2: beam tension", "tonf", "Tab. 4.25", "49"),
    ("floor 4: beam tension", "tonf", "Tab. 4.25", "40"),
    ("floor 6: beam tension", "tonf", "Tab. 4.25", "32"),
    ("floor 8: beam tension", "tonf", "Tab. 4.25", "20"),
    ("floor 10: beam tension", "tonf", "Tab. 4.25", "9"),
    ("floor 12: beam tension", "tonf", "Tab. 4.25", "4.3"),
    ("storey 1: column compression", "tonf", "Tab. 4.26", "2229"),
    ("storey 1: column tension", "tonf", "Tab. 4.26", "1000"),
]

_MISPLACED = "Tab. 4.25 puts the braces' forces on the odd floors, and counts the roof's again."
_NOT_GIVEN = "Eq. 5.4 does not give the printed value."
_ROUNDED = "The table rounds it to whole centimetres."
ERRATA = {  # by table and corrected value
    ("Tab. 5.6", "621"): corrects(3337, _NOT_GIVEN),
    ("Tab. 5.6", "317"): corrects(1394, _NOT_GIVEN),
    ("Tab. 5.6", "5.8"): corrects(31.2, "The printed value follows from the wrong buckling load."),
    ("Tab. 5.7", "4.56"): corrects(5, _ROUNDED),
    ("Tab. 5.7", "5.27"): corrects(5, _ROUNDED),
    ("Tab. 4.24", "148.1"): corrects(146, "The adjusted strengths in the same row follow from 148 tonf."),
    ("Tab. 5.2", "135.3"): corrects(133, "The printed value is not the area times the mean yield stress."),
    ("Tab. 4.25", "4.3"): corrects(59, "The printed value is only the first term of Eq. 4.52."),
    ("Tab. 4.26", "2229"): corrects(2521, f"{_MISPLACED} Eq. 4.56 gives 2074, and gravity 155."),
    ("Tab. 4.26", "1000"): corrects(1253, f"{_MISPLACED} The target is that of Eq. 4.57."),
}
CAUSES = {
    ("Tab. 4.26", "1000"): (
        "Eq. 4.57 takes the beams' shear, 560 tonf, off the braces' 1560. In sway that shear lifts the column "
        "that the braces lift, so quakesweep adds it. Without gravity, the thesis' two columns would differ by "
        "1074 tonf, where only the 46 tonf of the lowest braces can balance them."
    ),
}


def _tolerance(printed):
    """Return 1 %, or one unit in the last digit."""
    return max(0.01, 10.0 ** Decimal(printed).as_tuple().exponent / float(printed))


def _targets(case, sheets, devices, rows):
    for line, unit, source, values in rows:
        for device, value in zip(devices, values.split(), strict=True):
            if value != "-":
                quantity = f"BRB {device}, {line}" + ("" if unit == "1" else f" ({unit})")
                numbers = float(value), sheets[device][line] / si_factor(unit), _tolerance(value)
                notes = {**ERRATA.get((source, value), {}), "cause": CAUSES.get((source, value), "")}
                yield Target(case, quantity, source, "formula", *numbers, **notes)


def targets():
    concrete = quakesweep.design(ROOT / "configs/devices/concrete-frame-braces.yaml")
    yield from _targets("concrete frame", concrete, ("storeys 1-2", "storeys 3-4", "storey 5"), CONCRETE)
    yield from _targets("concrete frame", concrete, ("storeys 1-2", "storeys 1-2 in Y"), CONCRETE_BY_DIRECTION)
    timber = quakesweep.design(ROOT / "configs/devices/timber-braces.yaml")
    yield from _targets("timber hybrid", timber, ("storeys 1-4", "storeys 5-8", "storeys 9-12"), TIMBER)
    yield from _targets("timber hybrid", timber, ("bay",), TIMBER_BAY)
