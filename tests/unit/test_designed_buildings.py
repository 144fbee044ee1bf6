"""Sections, walls and anchors whose laws and capacities come from a design procedure."""

import json
import math

import numpy as np
import pytest
import xarray as xr

import quakesweep
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.errors import InputError
from quakesweep.sizing.concrete_section import ConcreteSection
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from quick import no_figures
from support import assemble, assert_agree, portal, shaking, write_study

SECTION = {
    "kind": "concrete_section",
    "width": "40 cm",
    "depth": "50 cm",
    "concrete": {"compressive_strength": "25 MPa", "elastic_modulus": "25 GPa"},
    "steel": {"yield_stress": "400 MPa", "elastic_modulus": "200 GPa"},
    "bars": {"inset": "5 cm", "top": {"count": 4, "diameter": "20 mm"}},
    "hoops": {"legs": 2, "diameter": "10 mm", "spacing": "20 cm", "yield_stress": "400 MPa"},
    "nominal_strains": {"concrete": 0.003, "steel": 0.015},
    "ultimate_strains": {"concrete": 0.004, "steel": 0.05},
    "shear": {"strength_factor": 0.75, "count_concrete": False},
}
HOOPS = 0.75 * 2 * math.pi * 0.005**2 * 400e6 * 0.45 / 0.2  # φ Av fy d / s
LOPSIDED = SECTION | {"bars": SECTION["bars"] | {"bottom": {"count": 2, "diameter": "20 mm"}}}
WALL = {"kind": "rocking_wall", "length": "4 m", "thickness": "25 cm", "cantilever_height": "3 m"}
WALL |= {"compression": "500 kN", "elastic_modulus": "10 GPa", "connection_factor": 0.7}
WALL |= {"service_strain": 0.002, "ultimate_strain": 0.004}
WALL["bars"] = {"count": 1, "diameter": "40 mm", "unbonded_length": "6 m", "elastic_modulus": "200 GPa"}
WALL["bars"] |= {"yield_stress": "900 MPa", "prestress": 0.5}
BOLTS = {"kind": "anchor_bolts", "count": 4, "diameter": "20 mm", "exposed_length": "30 cm"}
BOLTS |= {"rupture_strain": "20 %", "importance": 1}
BOLTS["steel"] = {"elastic_modulus": "200 GPa", "yield_stress": "250 MPa", "tensile_strength": "400 MPa"}
BOLTS["steel"] |= {"expected_yield_ratio": 1.5, "expected_tensile_ratio": 1.2}


def frame(design=SECTION, loads=("200 kN", "900 kN"), **keys):
    building = portal(joint_loads=[list(loads)]) | {"p_delta": False}
    building["sections"]["column"] = {"design": design, **keys}
    return building


def walled(design=WALL, **keys):
    return portal() | {
        "frames": {},
        "p_delta": False,
        "sections": {"panel": {"depth": "4 m", "width": "25 cm", "elastic_modulus": "10 GPa"}},
        "walls": {"W": {"sections": "panel", "loads": "500 kN", "design": design, **keys}},
    }


def anchored(**keys):
    return portal(anchors=[{"pedestal_stiffness": "1e7 kN/m", "design": BOLTS, **keys}])


def study(folder, building, **keys):
    path = write_study(folder, records=2)
    (folder / "building.yaml").write_text(json.dumps(building, indent=1))
    content = {
        "building": "building.yaml",
        "motions": {"suite": "suite.csv"},
        "intensity": {"kind": "pga"},
        "procedure": {"kind": "ida", "tolerance": 0.01, "max_intensity": "30 g"},
        "limit_states": {"collapse": {"peak_drift": 0.2}},
        "solver": {"free_vibration": "0 s"},
        "audit": False,
    }
    path.write_text(json.dumps(content | keys, indent=1))
    return path


def results(path):
    with no_figures():
        quakesweep.run(path, path.parent / "out", scheduler="serial")
    return xr.open_datatree(path.parent / "out" / "results.zarr")


def test_each_column_is_designed_for_its_own_load():
    beam, light, heavy = assemble(frame()).mesh.planes
    for column, load in (light, "200 kN"), (heavy, "900 kN"):
        sheet, (law, _) = ConcreteSection.model_validate(SECTION | {"compression": load}).sheet(), column.hinges
        assert law.strength == pytest.approx(sheet["nominal moment"])
        assert law.stiffness == pytest.approx(column.flexural_rigidity / 0.25)
        assert column.shear_capacity == pytest.approx(HOOPS)
    assert heavy.hinges[0].strength > 1.3 * light.hinges[0].strength
    assert heavy.rotation_capacities[0] < light.rotation_capacities[0]
    assert light.flexural_rigidity < 0.5 * beam.flexural_rigidity  # cracked, against the same rectangle whole


def test_a_beam_is_weaker_where_it_has_fewer_bars_in_tension():
    building = portal()
    building["sections"]["beam"] = {"design": LOPSIDED, "hinge": {"kind": "takeda"}}
    law = assemble(building).mesh.planes[0].hinges[0]
    lever_arm = 0.42  # near d - a/2
    expected = [count * math.pi * 0.01**2 * 400e6 * lever_arm for count in (2, 4)]
    assert [law.strength, law.negative_strength] == pytest.approx(expected, rel=0.06)


def test_a_jacket_may_be_designed():
    jacket = {key: SECTION[key] for key in ("concrete", "steel", "bars", "hoops")} | {"thickness": "10 cm"}
    step = {"jackets": {"storeys": [1], "section": {"design": SECTION | {"jacket": jacket}}}}
    column = assemble(frame(), step).mesh.members[-1]
    assert column.axial_rigidity == pytest.approx(25e9 * 0.6 * 0.7)
    assert column.planes[0].shear_capacity == pytest.approx(HOOPS * (1 + 0.65 / 0.45))


@pytest.mark.parametrize("building", [frame(), walled(), anchored()])
def test_the_engines_agree(engines, building):
    assert_agree(engines, assemble(building), 9 * shaking(1, 3.0), 0.01, rtol=1e-3, time_step=0.002)


def test_utilisation_is_demand_over_capacity(engines):
    building = frame()
    building["sections"]["beam"]["shear_capacity"] = "300 kN"
    building["frames"]["A"]["beam_loads"] = "20 kN/m"
    structure, run = assemble(building), RunSettings(0.005, 0.0, details=("hinges", "members"))
    demands = run_time_history(engines["native"], structure, 12 * shaking(1), 0.01, run).demands
    assert demands["peak_shear_utilisation"] == pytest.approx(demands["peak_member_shear"] / [300e3, HOOPS, HOOPS])
    capacities = np.repeat([each.rotation_capacities[0] for each in structure.mesh.planes[1:]], 2)
    assert demands["peak_hinge_plastic_rotation"].max() > 1e-3
    assert demands["peak_hinge_utilisation"] == pytest.approx(demands["peak_hinge_plastic_rotation"] / capacities)


@pytest.mark.filterwarnings("ignore::quakesweep.errors.InputWarning")
def test_columns_fail_in_shear_in_an_ida(tmp_path):
    states = {"collapse": {"peak_shear_utilisation": 1}}
    runs = results(study(tmp_path, frame(loads=["500 kN"] * 2), limit_states=states))["runs"]
    survived = runs["peak_base_shear"].where(runs["peak_shear_utilisation"].max("member") < 1).max("run")
    np.testing.assert_allclose(survived, 2 * HOOPS, rtol=0.03)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::quakesweep.errors.InputWarning")
def test_a_wall_fails_at_the_rotation_and_moment_on_its_sheet(tmp_path):
    solver = {"time_step": "0.001 s", "free_vibration": "0 s"}
    path = study(tmp_path, walled(), limit_states={"collapse": {"peak_hinge_utilisation": 1}}, solver=solver)
    ((name, sheet),) = quakesweep.design(path).items()
    assert name == "as-built: wall W/storey 1"
    runs = results(path)["runs"].to_dataset().isel(hinge=0)
    failed = runs.where(runs["peak_hinge_utilisation"] >= 1).min("run")
    np.testing.assert_allclose(failed["peak_hinge_plastic_rotation"], sheet["ultimate rotation"], rtol=0.05)
    np.testing.assert_allclose(failed["peak_hinge_moment"], sheet["ultimate moment"], rtol=0.02)


def test_bolts_have_the_law_and_capacity_of_a_hand_calculation():
    nodes = {"foot": {"at": ["0 m", "0 m"], "frame": "A"}, "head": {"at": ["6 m", "3 m"], "frame": "A"}}
    tied = portal() | {"nodes": nodes, "springs": {"tie": {"nodes": ["foot", "head"], "design": BOLTS}}}
    for building in anchored(), tied:
        bolts, area = assemble(building).mesh.springs[-1], 4 * math.pi * 0.01**2
        assert (bolts.law.stiffness, bolts.law.strength) == pytest.approx((200e9 * area / 0.3, 1.5 * 250e6 * area))
        assert bolts.capacity.deformation == pytest.approx(0.06)


def test_unused_capacities_and_failed_checks_get_warnings(tmp_path):
    weak = SECTION | {"shear": SECTION["shear"] | {"demand": "500 kN"}}
    said = " ".join(each.message for each in study_warnings(load_study(study(tmp_path, frame(weak)))))
    assert "2 designs in the building fail checks, among them that of frame A/storey 1/column 1: 'shear demand'" in said
    assert "'peak_shear_utilisation: 1'" in said
    assert "'peak_hinge_utilisation: 1'" in said


@pytest.mark.parametrize(("section", "expected"), [(portal()["sections"]["column"], 2), ({"design": SECTION}, 0)])
def test_a_jacket_that_drops_the_capacities_gets_warnings(tmp_path, section, expected):
    variants = {"bare": [], "jacketed": [{"jackets": {"storeys": [1], "section": section}}]}
    states = {"collapse": {"peak_shear_utilisation": 1, "peak_hinge_utilisation": 1}}
    found = study_warnings(load_study(study(tmp_path, frame(), variants=variants, limit_states=states)))
    assert sum("in some variants only" in each.message for each in found) == expected


@pytest.mark.parametrize(("ratio", "expected"), [(1.5, 1), (1.3, 0)])
def test_threads_that_would_break_first_get_a_warning(tmp_path, ratio, expected):
    """They carry 0.75 of 1.2 times 400 MPa, which is 1.44 times the yield stress."""
    building = anchored(design=BOLTS | {"steel": BOLTS["steel"] | {"expected_yield_ratio": ratio}})
    assert sum("threads" in each.message for each in study_warnings(load_study(study(tmp_path, building)))) == expected


@pytest.mark.parametrize(
    ("building", "message"),
    [
        (frame(depth="50 cm"), "column.depth: 'design' gives it"),
        (frame(SECTION | {"compression": "1 kN"}), "design.compression: each member is designed"),
        (frame(SECTION | {"widht": "1 m"}), "column.design.widht: this key is not known"),
        (frame(hinge={"kind": "takeda", "strength": "1 kN*m"}), "hinge.strength: 'design' gives it"),
        (frame(hinge={"kind": "flag"}), "does not recentre"),
        (frame(SECTION | {"hinge_length": "60 cm"}), "design.hinge_length: .*too long for frame A"),
        (frame(LOPSIDED, hinge={"kind": "bilinear"}), "this kind has one strength"),
        (frame(loads=["9000 kN"] * 2), "under the 9000 kN of frame A/storey 1/column 1"),
        (frame(SECTION | {"shear": SECTION["shear"] | {"min_compression": "300 kN"}}), "more than that load"),
        (walled(loads="400 kN"), "design.compression: it is 500000 N, and in the wall its 'loads' add up to 400000"),
        (walled(WALL | {"length": "5 m"}), "design.length: it is 5 m"),
        (walled(WALL | {"cantilever_height": "24 m"}), "design.cantilever_height: the wall is only 3 m high"),
        (walled(WALL | {"elastic_modulus": "20 GPa"}), "design.elastic_modulus: it is 2e"),
        (anchored(bolts={"kind": "elastic", "stiffness": "1 kN/m"}), "together with 'design'"),
    ],
)
def test_errors_are_named(tmp_path, building, message):
    with pytest.raises(InputError, match=message):
        load_study(study(tmp_path, building))
