"""The findings of Rubio (2020), and that the timber studies describe one building."""

import pytest
from ruamel.yaml import YAML
from validation.studies import blocks_of, study
from validation.targets import ROOT
from validation.timber_hybrid import TONF
from validation.timber_hybrid_records import SYLMAR, demands_in, roof_drift

pytestmark = pytest.mark.slow


def read(name):
    return YAML(typ="safe").load(ROOT / name)


@pytest.fixture(scope="module")
def sylmar():
    """The demands with BRBs, and with SMA braces."""
    found = demands_in(study("timber-hybrid-x", "BRB", "SMA", analyses=None), SYLMAR)
    return found["BRB"][0], found["SMA"][0]


def test_the_roof_drifts_are_those_of_table_7_2(sylmar):
    assert [roof_drift(each) for each in sylmar] == pytest.approx([0.53, 0.63], rel=0.2)


def test_only_sma_braces_bring_the_building_back(sylmar):
    brb, sma = sylmar
    assert abs(sma["residual_displacement"]).max() < 1e-3 < abs(brb["residual_displacement"][-1])
    assert sma["residual_drift"].max() < brb["residual_drift"].max() / 10


def test_brbs_leave_the_roof_as_far_off_as_the_manual_says(sylmar):
    """It is a known miss: the thesis' largest under any record is 1.61 cm."""
    assert abs(sylmar[0]["residual_displacement"][-1]) == pytest.approx(0.018, abs=0.0005)


def test_sma_braces_cost_acceleration_drift_and_shear(sylmar):
    """The thesis has 2.8 g against 1.8 g, and 46 tonf against 41 in a wall that carries 77."""
    brb, sma = sylmar
    assert sma["peak_acceleration"][-1] > 1.3 * brb["peak_acceleration"][-1]
    assert roof_drift(sma) > roof_drift(brb)
    shears = [each["peak_member_shear"]["wall M-B3/storey 1"] / TONF for each in sylmar]
    assert shears[0] < shears[1] < 77


@pytest.mark.parametrize("way", "xy")
def test_the_plane_models_have_the_parts_of_the_plan_and_the_designed_walls(way):
    plane, plan = (read(f"models/timber-hybrid-{name}.yaml") for name in (way, "plan"))
    direction, designed = {"x": "0 deg", "y": "90 deg"}[way], read("configs/devices/timber-walls.yaml")["devices"]
    assert plane["storeys"] == plan["storeys"]
    for block in "frames", "walls":
        assert list(plane[block]) == [name for name, part in plan[block].items() if part["direction"] == direction]
    for name, frame in plane["frames"].items():
        assert frame.items() <= plan["frames"][name].items()
    for name, section in plane["sections"].items():
        assert plan["sections"][name].items() <= section.items()
    for name, wall in plane["walls"].items():
        assert wall["sections"] == plan["walls"][name]["sections"]
        assert wall["design"].items() <= designed[f"wall of {wall['design']['length']}"].items()


def test_the_studies_have_the_same_braces():
    def each_step(name, variant, key):
        return [step["braces"][key] for step in blocks_of(f"timber-hybrid-{name}")["variants"][variant]]

    for variant in "BRB", "SMA":
        assert each_step("x", variant, "law") == each_step("y", variant, "law") == each_step("nch3411", variant, "law")
    designed = read("configs/devices/timber-braces.yaml")["devices"]
    expected = [designed[f"storeys {group}"] | {"run": "320 cm"} for group in ("1-4", "5-8", "9-12")]
    assert each_step("ida", "BRB", "design") == expected
