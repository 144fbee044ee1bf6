"""Retrofits whose laws and capacities come from a design procedure."""

import json
import math

import numpy as np
import pytest
import xarray as xr
from pydantic import ValidationError

import quakesweep
from quakesweep.api.design import design
from quakesweep.errors import FieldError, InputError
from quakesweep.sizing.buckling_brace import BucklingBrace
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from quick import no_figures
from support import assemble, box, portal, stick, write_study

RUBBER = {
    "kind": "lead_rubber",
    "count": 4,
    "compression": "1000 kN",
    "layer_thickness": "6 mm",
    "shim_thickness": "3 mm",
    "plate_thickness": "20 mm",
    "shim_yield_stress": "250 MPa",
    "shear_modulus": "0.4 MPa",
}
LAYER = {
    "kind": "elastomeric_isolation",
    "spectrum": {"kind": "nch2745", "zone": 3, "soil": "II"},
    "design": {"period": "2.5 s", "damping": "12 %"},
    "torsion": 1.1,
    "lead_strength": "5 %",
    "bearings": {"LRB": RUBBER},
}
BRB = {
    "kind": "brb",
    "rise": "3 m",
    "run": "3 m",
    "core": {"elastic_modulus": "200 GPa", "yield_stress": "250 MPa", "expected_yield_ratio": 1.1}
    | {"area": "4 cm2", "length": "2 m"},
    "stiffness_factor": 1.5,
    "adjustment": {"omega": 1.4, "beta": 1.1},
    "loops": {"hardening": "2 %"},
    "strain_capacity": "2.5 %",
}
SMA = {"kind": "sma_brace", "equal_to": BRB, "hardening": 0.05, "flag_height": 0.5, "deformation_capacity": "6 cm"}
BUCKLING = {
    "kind": "buckling_brace",
    "section": {"depth": "100 mm", "width": "100 mm", "thickness": "5 mm"},
    "steel": {"elastic_modulus": "200 GPa", "yield_stress": "250 MPa", "tensile_strength": "400 MPa"}
    | {"expected_yield_ratio": 1.3, "expected_tensile_ratio": 1.2},
    "length": "4.24 m",
    "clear_length": "3.6 m",
    "effective_length_factor": 0.5,
    "importance": 1,
}
STICK = stick({"kind": "elastic", "stiffness": "200000 kN/m"}, mass="200 t")
BOX = box() | {"storeys": [{"height": "3 m", "mass": "100 t"}] * 2}
CORNERS = [["0 m", "0 m"], ["10 m", "0 m"], ["10 m", "6 m"], ["0 m", "6 m"]]


def isolation(changes=None, **keys):
    return {"isolation": {"slab_mass": "100 t", "design": LAYER | (changes or {}), **keys}}


def braces(brace=BRB, **keys):
    return {"braces": {"design": brace, "storeys": [1], "bays": [1], "layout": "chevron", **keys}}


def study(folder, building, *steps, **keys):
    path = write_study(folder, records=2)
    (folder / "building.yaml").write_text(json.dumps(building))
    content = {
        "building": "building.yaml",
        "variants": {"new": steps},
        "motions": {"suite": "suite.csv", "directions": ["x"]},
        "intensity": {"kind": "pga"},
        "procedure": {"kind": "ida", "tolerance": 0.01, "max_intensity": "60 g"},
        "limit_states": {"collapse": {"peak_drift": 0.5}},
        "solver": {"time_step": "0.005 s", "free_vibration": "0 s"},
        "audit": False,
    }
    path.write_text(json.dumps(content | keys, indent=1))
    return path


def springs(structure, subsystem):
    return [spring for spring in structure.mesh.springs if spring.subsystem == subsystem]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::quakesweep.errors.InputWarning")
@pytest.mark.parametrize(
    ("building", "step", "line", "demand"),
    [
        (STICK, isolation(), "LRB: displacement capacity", "peak_isolator_displacement"),
        (portal(), braces(), "deformation capacity", "peak_device_deformation"),
        (portal(), braces(SMA), "deformation capacity", "peak_device_deformation"),
        (portal(), braces(BUCKLING), "shortening capacity", "peak_device_deformation"),
    ],
)
def test_a_device_fails_in_an_ida_at_the_capacity_on_its_sheet(tmp_path, building, step, line, demand):
    path = study(tmp_path, building, step)
    (sheet,) = design(path).values()
    with no_figures():
        quakesweep.run(path, tmp_path / "out", scheduler="serial")
    runs = xr.open_datatree(tmp_path / "out" / "results.zarr")["runs"].to_dataset()
    codes = dict(zip(runs["outcome"].flag_meanings.split(), runs["outcome"].flag_values, strict=True))
    reached = runs[demand].max([dim for dim in runs[demand].dims if dim not in runs["outcome"].dims]) / sheet[line]
    survived, failed = (reached.where(runs["outcome"] == codes[name]) for name in ("completed", "collapsed"))
    assert np.all((survived.max("run") > 0.95) & (survived.max("run") < 1))
    assert np.all((failed.min("run") >= 1) & (failed.min("run") < 1.05))


def test_a_sweep_sizes_each_layer_for_its_own_period_and_weight(tmp_path):
    parameters = {"period": "isolation.design.design.period", "mass": "building.storeys.mass"}
    sweeps = {"new": {"grid": {"period": ["2.2 s", "2.5 s"], "mass": ["200 t", "260 t"]}}}
    path = study(tmp_path, STICK, isolation(), parameters=parameters, sweeps=sweeps)
    variants, sheets = load_study(path).variants, design(path)
    assert len(sheets) == 4
    for variant in variants:
        period, mass = (float(variant.design.values[name].split()[0]) for name in parameters)
        sheet, bearings = sheets[f"{variant.name}[1].isolation"], springs(variant.structure, "bearings")
        moved = sheet["design displacement"]
        force = sum(
            each.law.strength + each.law.post_yield_stiffness * (moved - each.law.yield_deformation)
            for each in bearings
        )
        assert math.tau * math.sqrt(1e3 * (mass + 100) * moved / force) == pytest.approx(period, rel=0.02)
        assert bearings[0].law.post_yield_stiffness > 0.4e6 * sheet["LRB: area"] / sheet["LRB: rubber height"]
        assert {each.capacity.deformation for each in bearings} == {sheet["LRB: displacement capacity"]}


def test_bounds_scale_the_loops_of_the_same_bearings(tmp_path):
    bounds = {"lower": {"strength": 0.8, "stiffness": 0.9}, "upper": {"strength": 1.5, "stiffness": 1.2}}
    variants = load_study(study(tmp_path, STICK, isolation(bounds=bounds))).variants
    sheet = variants[0].sheets[0]
    for variant, (strength, stiffness) in zip(variants, [(1, 1), (0.8, 0.9), (1.5, 1.2)], strict=True):
        law = springs(variant.structure, "bearings")[0].law
        assert law.strength * (1 - law.hardening) == pytest.approx(strength * sheet["LRB: characteristic strength"])
        assert law.post_yield_stiffness == pytest.approx(stiffness * sheet["LRB: post-yield stiffness"])


def test_a_designed_brace_is_the_one_that_a_hand_calculation_gives():
    for spring in springs(assemble(portal(), braces(BRB | {"cumulative_ductility_capacity": 200})), "braces"):
        assert spring.law.stiffness == pytest.approx(1.5 * 200e9 * 4e-4 / math.hypot(3, 3))
        assert spring.law.strength == pytest.approx(1.1 * 250e6 * 4e-4)
        assert (spring.capacity.deformation, spring.capacity.cumulative_ductility) == pytest.approx((0.05, 200))


def test_a_brace_between_nodes_is_held_to_their_distance():
    nodes = {"foot": {"at": ["0 m", "0 m"], "frame": "A"}, "head": {"at": ["6 m", "3 m"], "frame": "A"}}
    building, between, fitting = portal() | {"nodes": nodes}, [["foot", "head"]], BUCKLING | {"length": "6.7 m"}
    (spring,) = springs(assemble(building, {"braces": {"design": fitting, "between": between}}), "braces")
    assert spring.law == BucklingBrace.model_validate(fitting).law()
    with pytest.raises(FieldError, match=r"from foot to head has a length of 6\.708 m"):
        assemble(building, {"braces": {"design": BUCKLING, "between": between}})


def test_failed_checks_are_named_once_for_the_variants_that_share_them(tmp_path):
    sweep = {"new": {"grid": {"area": [f"{area} cm2" for area in range(1, 7)]}}}
    step, parameters = braces(BRB | {"demand": "120 kN"}), {"area": "braces.design.core.area"}
    found = study_warnings(load_study(study(tmp_path, portal(), step, parameters=parameters, sweeps=sweep)))
    (message,) = (each.message for each in found if "checks" in each.message)
    assert message.startswith("variants.new[1].braces.design: in 'new (area 1 cm2)', ")
    assert "and 2 more, it fails these checks: 'demand ratio'." in message  # 5.33 cm2 would do


@pytest.mark.parametrize(("brace", "key"), [(BRB, "strain_capacity"), (SMA, "deformation_capacity")])
def test_a_capacity_that_is_only_the_demand_gets_a_warning(tmp_path, brace, key):
    for keys, expected in (brace, 0), (brace | {key: None}, 1):
        found = study_warnings(load_study(study(tmp_path, portal(), braces(keys))))
        assert sum("whatever stroke" in each.message and key in each.message for each in found) == expected


def test_bearings_stand_at_their_points_and_a_lopsided_layout_fails(tmp_path):
    (variant,) = load_study(study(tmp_path, BOX, isolation(at={"LRB": CORNERS}))).variants
    nodes, bearings = variant.structure.mesh.nodes, springs(variant.structure, "bearings")
    assert [nodes[each.end].position[:2] for each in bearings] == [(0, 0), (10, 0), (10, 6), (0, 6)]
    assert variant.sheets[0]["torsion of the layout"] == pytest.approx(1)
    lopsided = [[x.replace("10", "8"), y] for x, y in CORNERS]  # e = 1 m, and c = r = 5 m
    (sheet,) = design(study(tmp_path, BOX, isolation(at={"LRB": lopsided}))).values()
    assert sheet["torsion of the layout"] == pytest.approx(1.2)
    assert "torsion of the layout" in sheet.failures


@pytest.mark.parametrize("accidental", [0, 0.05])
def test_e031_adds_its_accidental_eccentricity_to_the_layout(tmp_path, accidental):
    """On a 10 m by 6 m plan, e is 0.5 m and y is 5 m. With bearings at the corners only, PT^2 is 3."""
    building = BOX | {"plan": BOX["plan"] | {"accidental_eccentricity": {"x": accidental}}}
    peru = {"spectrum": {"kind": "e031", "zone": 4, "soil": "S1"}}
    (sheet,) = design(study(tmp_path, building, isolation(peru, at={"LRB": CORNERS}))).values()
    assert sheet["torsion by the code"] == pytest.approx(1 + 5 / 3 * 12 * 0.5 / 136)
    assert "torsion by the code" not in sheet.failures
    shifted = [[x, y] for x in ("0 m", "8 m") for y in ("0 m", "6 m")]  # e = 1 m + 0.5 m, and r = 5 m
    (sheet,) = design(study(tmp_path, building, isolation(peru, at={"LRB": shifted}))).values()
    assert sheet["torsion by the code"] == pytest.approx(1 + 4 * 1.5 / 25)
    assert "torsion by the code" in sheet.failures


def test_what_agrees_with_the_building_is_accepted():
    stated = isolation({"weight": "300 tonf", "fixed_base_period": "0.2 s"})
    assert len(springs(assemble(STICK, stated), "bearings")) == 4


SLIDERS = {"kind": "flat_slider", "count": 4, "friction": 0.05, "axial_load": "800 kN"}
LINEAR = RUBBER | {"kind": "low_damping_rubber", "damping": 0}


@pytest.mark.parametrize(
    ("building", "step", "message"),
    [
        (STICK, isolation({"weight": "200 tonf"}), "weighs 2942 kN. Remove it"),
        (STICK, isolation({"bearings": {"LRB": RUBBER | {"compression": "600 kN"}}}), "add up to 2400 kN"),
        (STICK, isolation({"bearings": {"LRB": RUBBER, "sliders": SLIDERS}}), "sliders carry all"),
        (STICK, isolation({"fixed_base_period": "1 s"}), "this variant has 0.199 s"),
        (STICK, isolation({"wind": {"speed": "20 m/s", "width": "9 m", "height": "2 m"}}), "is 3 m high"),
        (STICK, isolation(displacement_capacity="1 m"), "together with 'design'"),
        (
            STICK,
            isolation(
                {"bearings": {"LDR": LINEAR}, "lead_strength": None}, bounds={"lower": {"strength": 0.8}, "upper": {}}
            ),
            "a strength to vary",
        ),
        (BOX, isolation(), "add 'at'"),
        (BOX, isolation(at={"LRB": CORNERS[:3]}), "4 bearings and 3 points"),
        (BOX, isolation(at={"LRB": CORNERS, "LDR": CORNERS}), "no such group"),
        (BOX, isolation(at={"LRB": CORNERS[:2] * 2}), "a bearing here already"),
        (STICK, {"braces": {"design": BRB, "storeys": [1]}}, "a stick has no bays"),
        (portal(), braces(layout="diagonal"), "has a run of 6 m"),
        (portal(), braces(SMA | {"equal_to": BRB | {"rise": "3.5 m"}}), "has a rise of 3 m"),
        (portal(bays=("6 m", "5 m")), braces(bays=[1, 2]), "bay 2 has a run of 2.5 m"),
        (portal(), braces(deformation_capacity="1 m"), "together with 'design'"),
    ],
)
def test_a_design_that_does_not_fit_is_refused(building, step, message):
    with pytest.raises((FieldError, ValidationError), match=message):
        assemble(building, step)


def test_a_study_with_no_design_has_no_sheets(tmp_path):
    with pytest.raises(InputError, match="none has a 'design'"):
        design(write_study(tmp_path, records=1))


def test_a_layer_is_not_softened_by_towers_of_rubber():
    """The lead leaves the rubber little stiffness to give, which only a very tall bearing could."""
    with pytest.raises(FieldError, match=r"width over rubber height.*lead alone gives \d+ % of that stiffness"):
        assemble(STICK, isolation({"lead_strength": "12.5 %"}))
