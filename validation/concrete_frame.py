"""The concrete frame of Marambio (2021): its modes, its design spectra, and its response to Sylmar.

The braced frame has the beams of the input listing, from which the published results come, unless a target says not.
"""

from functools import cache

import numpy as np
from pydantic import TypeAdapter
from ruamel.yaml import YAML

from quakesweep.analyses.modal import ModalAnalysis
from quakesweep.analyses.response_spectrum import ResponseSpectrum, cqc_correlation
from quakesweep.codes.nch433 import NCh433
from quakesweep.config.building import AnyBuilding
from quakesweep.edp.channels import edp_channels
from quakesweep.engines import get_engine
from quakesweep.retrofits.steps import RetrofitStep
from quakesweep.structure.building import BuildingModel
from quakesweep.study.series import plan_runs
from quakesweep.study.study import load_study
from quakesweep.units import GRAVITY
from validation.checks import SITE
from validation.studies import completed
from validation.targets import ROOT, in_own_units

STUDY, MODEL = ROOT / "configs/concrete-frame.yaml", ROOT / "models/concrete-frame.yaml"
BARE, OWN_BEAMS, BRACED = range(3)  # the study's variants
NAMES = {BARE: "bare", BRACED: "braced"}
SYLMAR = "RSN1086_x"
LISTING = "A separate analysis of Annexes II, III"

# The design models' weights in tonf, and their periods and percentages of mass in each direction.
WEIGHTS = {BARE: 2188, BRACED: 2375}
PRINTED_MODES = {
    (BARE, "x"): ((0.99, 0.39, 0.22, 0.17), (80.35, 13.03, 2.97, 2.67)),
    (BARE, "y"): ((1.03, 0.40, 0.23, 0.18), (80.27, 12.84, 3.16, 2.66)),
    (BRACED, "x"): ((0.37, 0.14, 0.08, 0.06), (81, 12, 5, 2)),
    (BRACED, "y"): ((0.38, 0.14, 0.08, 0.06), (80, 12, 5, 2)),
}
MASS_TOLERANCE = 5  # percentage points
MODE_TABLES, SHEAR_TABLES = {BARE: "Tab. 4.2", BRACED: "Tab. 5.1"}, {BARE: "Tab. 4.3", BRACED: "Tab. 5.2"}

_STIFFER = (
    "The figure is from the thesis' design model, which is softer than the listing that is modelled here. "
    "With gross sections and no rigid ends, this model gives {}."
)
CAUSES = {
    "bare, period 2 in X (s)": _STIFFER.format("0.394 s"),
    "bare, period 3 in X (s)": _STIFFER.format("0.224 s"),
    "bare, period 4 in X (s)": _STIFFER.format("0.174 s"),
    "bare, period in torsion (s)": _STIFFER.format("0.834 s"),
    "bare, drift in X by the code of 1972 (%)": _STIFFER.format("0.259 %") + " Both are by SRSS, not the code's rule.",
    "BRB deformation under Sylmar, storey 1 (cm)": (
        "The thesis gives it with the loops of a brace in storey 1. Here storey 2 drifts most, and its braces deform "
        "2.8 cm. 3.4 cm takes a storey drift of about 1.5 %, above the thesis' own largest, 1.29 %, so its two figures "
        "seem to disagree."
    ),
}

target = in_own_units("concrete frame", CAUSES)


@cache
def study():
    return load_study(STUDY)


def structure_of(variant):
    return study().variants[variant].structure


def read(path):
    return YAML(typ="safe").load(path)


def listed(variant):
    """Return the building file, with the beams of that variant's listing."""
    description = read(MODEL)
    if variant == BRACED:
        for name in "beam-50x70", "beam-40x70":
            description["sections"][name]["elastic_modulus"] = "2534563 tonf/m2"
    return description


def retrofit():
    return read(STUDY)["variants"]["braced"]


def assembled(description, steps=(), directions=(0,)):
    building = BuildingModel(TypeAdapter(AnyBuilding).validate_python(description))
    for step in steps:
        building = RetrofitStep.model_validate(step).retrofit.apply(building)
    return building.assemble(directions)


def described_in_space(variant):
    """Return an elastic 3D model of the whole building, made from the listing's members.

    ASSUMED: bays of 8, 5 and 8 m along y, with the beams of x, and the same cores in the outer bays of the end frames.
    """
    half = listed(variant)
    for section in half["sections"].values():
        del section["hinge"]
    members = {key: half["frames"]["A"][key] for key in ("columns", "beams")}
    along_x = {"direction": "0 deg", "bays": ["6 m"] * 4, **members}
    along_y = {"direction": "90 deg", "bays": ["8 m", "5 m", "8 m"], **members}
    frames = {name: along_x | {"start": ["0 m", f"{y} m"]} for name, y in zip("ABCD", (0, 8, 13, 21), strict=True)}
    frames |= {f"Y{line + 1}": along_y | {"start": [f"{6 * line} m", "0 m"]} for line in range(5)}
    plan = {"corners": [["0 m", "0 m"], ["24 m", "0 m"], ["24 m", "21 m"], ["0 m", "21 m"]]}
    storeys = [each | {"mass": _times(2, each["mass"])} for each in half["storeys"]]
    steps = list(_retrofit_in_space()) if variant == BRACED else []
    return half | {"plan": plan, "storeys": storeys, "frames": frames}, steps


def _retrofit_in_space():
    for step in retrofit():
        if jackets := step.get("jackets"):
            del jackets["section"]["hinge"]
            yield {"jackets": jackets | {"added_mass": _times(2, jackets["added_mass"])}}
        else:
            braces, law = step["braces"], step["braces"]["law"]
            longer = law | {"stiffness": _times(461 / 532, law["stiffness"])}  # the lengths of Tab. 5.3 and 5.4
            yield {"braces": braces | {"frames": ["A", "D"]}}
            yield {"braces": braces | {"frames": ["Y1", "Y5"], "bays": [1, 3], "law": longer}}


def _times(factor, quantity):
    number, unit = quantity.split()
    return f"{factor * float(number)} {unit}"


@cache
def in_space(variant):
    return assembled(*described_in_space(variant), directions=(0, 1))


def found_by(analysis, structure):
    findings = analysis.run(structure, get_engine("native"), study().variants[BARE].settings)
    return {name: each.values for name, each in findings.variables.items()}


def modes_of(structure):
    return found_by(ModalAnalysis(kind="modal"), structure)


def reduced(period):
    return NCh433.model_validate(SITE | {"r0": 11, "t_star": f"{period} s"})


def largest_shear(weight):
    """Return the maximum base shear of Eq. 4.5 and 4.6, for R = 7."""
    site = NCh433.model_validate(SITE).site
    return 0.35 * site.s * site.a0 / GRAVITY * weight


def spectrum_on(variant, direction, spectrum, **keys):
    structure = structure_of(variant) if direction == "x" else in_space(variant)
    keys |= {"kind": "response_spectrum", "spectrum": spectrum, "direction": direction}
    return found_by(ResponseSpectrum.model_validate(keys), structure), structure.total_mass * GRAVITY


@cache
def design_drift(variant, direction):
    """Return the NCh433 drift in percent, with the model's own R*, or at the maximum base shear if that is less."""
    (found, weight), axis = spectrum_on(variant, direction, SITE), "xy".index(direction)
    r_star = reduced(found["period"][found["mass_ratio"][:, axis].argmax()]).r_star
    factor = max(r_star, found["peak_storey_shear"][axis, 0] / largest_shear(weight))
    return 100 * found["peak_drift"][axis].max() / factor


def demands_under(variant, record, structure=None):
    """Return the demands under an unscaled record, with the study's solver. A structure may replace the variant's."""
    chain = next(each for each in plan_runs(study()) if each.variant == variant)
    return completed(chain.run(structure or structure_of(variant), record, 1.0))


def built_in(name):
    return next(each for each in study().records if each.name == name)


@cache
def under_sylmar(variant):
    return demands_under(variant, built_in(SYLMAR))


def roof_drift(demands):
    """Return the roof drift ratio, in percent."""
    return 100 * demands["peak_displacement"][-1] / sum(structure_of(BARE).heights)


def _listings():
    """Compare the modes with those of a separate analysis of the thesis' input listings. The thesis prints none."""
    for variant, periods, mass in (BARE, (0.875, 0.313, 0.172), 83.8), (BRACED, (0.397, 0.143, 0.083), 82.7):
        found, name = modes_of(structure_of(variant)), f"{NAMES[variant]} listing"
        for mode, period in enumerate(periods):
            yield target(f"{name}, period {mode + 1} (s)", LISTING, "model", period, found["period"][mode], 0.02)
        yield target(f"{name}, mass of mode 1 (%)", LISTING, "model", mass, 100 * found["mass_ratio"][0, 0], 1 / mass)
    bare, braced = (listed(variant) | {"rigid_joints": 0} for variant in (BARE, BRACED))
    for name, period, structure in (
        ("bare listing with no rigid ends", 1.050, assembled(bare)),
        ("braced listing with no rigid ends", 0.426, assembled(braced, retrofit())),
        ("braced listing with the beams' own modulus", 0.432, structure_of(OWN_BEAMS)),
    ):
        yield target(f"{name}, period 1 (s)", LISTING, "model", period, modes_of(structure)["period"][0], 0.02)


def _design_modes():
    for variant, twisting in (BARE, 0.87), (BRACED, 0.27):
        name, table = NAMES[variant], MODE_TABLES[variant]
        planar, spatial = modes_of(structure_of(variant)), modes_of(in_space(variant))
        along_y = spatial["mass_ratio"][:, 1].argmax()
        compared = [("x", mode, planar["period"][mode], planar["mass_ratio"][mode, 0]) for mode in range(4)]
        compared += [("y", 0, spatial["period"][along_y], spatial["mass_ratio"][along_y, 1])]
        for direction, mode, computed, share in compared:
            period, mass = (each[mode] for each in PRINTED_MODES[variant, direction])
            which = f"{mode + 1} in {direction.upper()}"
            yield target(f"{name}, period {which} (s)", table, "model", period, computed, 0.15)
            if mass > MASS_TOLERANCE:  # A result of zero would meet the target of a smaller modal mass.
                tolerance = MASS_TOLERANCE / mass
                yield target(f"{name}, mass of mode {which} (%)", table, "model", mass, 100 * share, tolerance)
        computed = spatial["period"][spatial["twisting_mass_ratio"].argmax()]
        yield target(f"{name}, period in torsion (s)", table, "model", twisting, computed, 0.15)


def _design_shears():
    """Compute the shears from the printed modes, not a model. The braced frame's is Qmax, a target of checks.py."""
    for variant, direction, factor, shear in (
        (BARE, "x", 7, 258),
        (BARE, "y", 7.11, 240),
        (BRACED, "x", 6.54, 399),
        (BRACED, "y", 6.58, 399),
    ):
        periods, masses = map(np.array, PRINTED_MODES[variant, direction])
        modal = WEIGHTS[variant] * masses / 100 * NCh433.model_validate(SITE).accelerations(periods) / GRAVITY
        elastic = np.sqrt(modal @ cqc_correlation(2 * np.pi / periods, 0.05) @ modal)
        design = min(elastic / reduced(periods[0]).r_star, largest_shear(WEIGHTS[variant]))
        symbol, tolerance = ("R*", 0.005) if variant == BARE else ("R**", 0.03)
        name, table, way = NAMES[variant], SHEAR_TABLES[variant], direction.upper()
        yield target(f"{name}, {symbol} in {way}", table, "formula", factor, elastic / design, tolerance)
        if variant == BARE:
            quantity = f"{name}, design shear in {way} from the printed modes (tonf)"
            yield target(quantity, table, "formula", shear, design, 0.03)


def _design_drifts():
    for variant, source, drifts in (BARE, "§4.3.2", (0.38, 0.382)), (BRACED, "§5.2.2", (0.088, 0.09)):
        for direction, drift in zip("xy", drifts, strict=True):
            quantity = f"{NAMES[variant]}, design drift in {direction.upper()} (%)"
            yield target(quantity, source, "model", drift, design_drift(variant, direction), 0.25)
    for axis, (direction, drift) in enumerate((("x", 0.24), ("y", 0.26))):
        found, _ = spectrum_on(BARE, direction, {"kind": "nch433_1972", "soil": "soft"}, combination="srss")
        quantity = f"bare, drift in {direction.upper()} by the code of 1972 (%)"
        yield target(quantity, "§3.3", "model", drift, 100 * found["peak_drift"][axis].max(), 0.25)


def _sylmar():
    bare, braced = under_sylmar(BARE), under_sylmar(BRACED)
    strokes = 100 * braced["peak_device_deformation"]
    lowest = ["/storey 1/" in name for name in edp_channels(structure_of(BRACED), ()).labels["device"]]
    for quantity, source, published, computed, tolerance in (
        ("bare, roof drift under Sylmar (%)", "Tab. 6.5", 1.70, roof_drift(bare), 0.20),
        ("bare, drifts over 2.5 % under Sylmar (1 if so)", "§6.5.2.4", 1, bare["peak_drift"].max() > 0.025, 0),
        ("braced, roof drift under Sylmar (%)", "Tab. 7.3", 0.85, roof_drift(braced), 0.20),
        ("braced, storey drift under Sylmar (%)", "§7.5.1.3", 1.29, 100 * braced["peak_drift"].max(), 0.25),
        ("BRB deformation under Sylmar, storey 1 (cm)", "§7.5.2.1", 3.4, strokes[lowest].max(), 0.25),
    ):
        yield target(quantity, source, "record", published, computed, tolerance)


def targets():
    yield from (each._replace(is_printed=False) for each in _listings())
    for group in _design_modes, _design_shears, _design_drifts, _sylmar:
        yield from group()
