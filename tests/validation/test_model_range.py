"""Axial force against a section's limits, and uplift of bearings: against statics and OpenSees."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quakesweep.analyses.pushover import Pushover
from quakesweep.edp.channels import edp_channels
from quakesweep.elements.axes import X, Y, Z
from quakesweep.elements.axial_range import AxialRange
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.laws.base import InteractionPoint
from support import assemble, assert_agree, between, box, portal, shaking, shaking_in, stick

G = 9.80665
DIAGRAM = [(-400, 0), (0, 100), (500, 200), (1500, 0)]  # kN and kN m
RUN = RunSettings(0.005, 0)
BRACE = {"kind": "bilinear", "stiffness": "1e5 kN/m", "strength": "500 kN"}
BRACED = {"braces": {"storeys": [1], "layout": "diagonal", "bays": [1], "law": BRACE}}


def written(diagram):
    return [{"compression": f"{force} kN", "moment": f"{moment} kN*m"} for force, moment in diagram]


def limits(diagram, gravity, *capacities):
    points = [InteractionPoint(**each) for each in written(diagram)]
    found = AxialRange.from_diagram(points, 1e3 * gravity, *(each and 1e3 * each for each in capacities))
    return found.min_force / 1e3, found.max_force / 1e3


def with_diagram(building, diagram=DIAGRAM):
    for name in building["sections"].keys() - {"beam"}:
        hinge = {"kind": "bilinear", "length": "25 cm", "hardening": 0.02, "interaction": written(diagram)}
        building["sections"][name]["hinge"] = hinge
    return building


def utilisations(structure, response, name="peak_axial_utilisation"):
    return dict(zip(edp_channels(structure).parts(name), response[name], strict=True))


@pytest.mark.parametrize(
    ("diagram", "gravity", "capacities", "expected"),
    [
        (DIAGRAM, 250, (), (-100, 1125)),  # the hinge has 150, and the diagram gives 75 at these forces
        (DIAGRAM, 500, (), (0, 1000)),
        (DIAGRAM, 250, (50, 900), (-50, 900)),
        (DIAGRAM[1:3], 250, (), (0, 500)),  # nothing is known beyond its ends
        (DIAGRAM[1:3], 250, (400, 1500), (-100, 1125)),
        (DIAGRAM[1:3], 0, (), (-5, 500)),
        ([], 250, (400, None), (-400, np.inf)),
    ],
)
def test_the_range_ends_at_a_capacity_at_the_end_of_the_diagram_or_at_half_strength(
    diagram, gravity, capacities, expected
):
    assert limits(diagram, gravity, *capacities) == pytest.approx(expected)


@given(st.lists(between(1, 300), min_size=2, max_size=6), between(0.05, 0.95))
def test_within_the_range_any_diagram_keeps_half_of_the_strength(moments, place):
    forces = np.linspace(-300, 1500, len(moments))
    gravity = place * 1500
    least, greatest = limits(list(zip(forces, moments, strict=True)), gravity)
    inside = np.linspace(min(least + 0.01 * greatest, gravity), greatest, 200)
    assert forces[0] <= least < gravity <= greatest <= forces[-1]
    assert np.interp(inside, forces, moments).min() >= 0.5 * np.interp(gravity, forces, moments) - 1e-9


def test_a_yielded_brace_loads_the_columns_as_statics_says(engine):
    """With pinned bases and a beam that barely bends, one column takes the whole vertical force of the brace."""
    building = portal(supports="pinned", joint_loads="100 kN") | {"p_delta": False}
    building["sections"]["column"] |= {"tension_capacity": "80 kN", "compression_capacity": "250 kN"}
    building["sections"]["beam"] |= {"inertia": "1e-8 m4"}
    structure, lift = assemble(building, BRACED), 500 * 3 / np.hypot(3, 6)
    for direction, expected in ("x", (100 + lift) / 250), ("-x", lift / (100 + 80)):
        found = Pushover(kind="pushover", roof_drift=0.01, direction=direction).run(structure, engine, RUN)
        used = utilisations(structure, {name: each.values for name, each in found.variables.items()})
        assert used["frame A/storey 1/column 2"] == pytest.approx(expected, rel=1e-3)
        assert used["frame A/storey 1/column 1"] == pytest.approx(100 / 250, rel=1e-3)
        assert np.isnan(used["frame A/storey 1/beam 1"])
        assert any("axial utilisation" in note and "column 2" in note for note in found.notes)


@pytest.mark.parametrize(("diagram", "least"), [(DIAGRAM, -100), (DIAGRAM[1:], 0)])
def test_the_utilisation_needs_no_details_and_follows_the_member_forces(engine, diagram, least):
    braces = {"braces": BRACED["braces"] | {"law": BRACE | {"strength": "900 kN"}}}
    structure = assemble(with_diagram(portal(joint_loads="250 kN"), diagram), braces)
    plain = run_time_history(engine, structure, 45 * shaking(1), 0.01, RUN).demands
    full = run_time_history(
        engine, structure, 45 * shaking(1), 0.01, RunSettings(0.005, 0, details=("members",))
    ).demands
    pulled, pushed = (full[f"peak_member_{name}"][2] / 1e3 for name in ("tension", "compression"))
    assert pulled > 100
    assert "peak_member_tension" not in plain
    assert plain["peak_axial_utilisation"][2] == pytest.approx(max((250 + pulled) / (250 - least), pushed / 1125))


def test_a_shear_capacity_is_followed_without_details(engine):
    building = portal(beam_loads="20 kN/m")
    building["sections"]["beam"]["shear_capacity"] = "110 kN"
    demands = run_time_history(engine, assemble(building), np.zeros(3), 0.01, RUN).demands
    np.testing.assert_allclose(demands["peak_shear_utilisation"], [20 * 5.5 / 2 / 110, np.nan, np.nan], rtol=1e-6)


def test_a_column_of_two_oblique_frames_is_checked_for_its_whole_load(engine):
    building = box(1, joint_loads="100 kN")
    building["frames"]["2"] |= {"direction": "120 deg", "bays": ["5 m"]}
    for name in "column", "turned":
        building["sections"][name]["compression_capacity"] = "1000 kN"
    structure = assemble(building, directions=(X, Y))
    used = utilisations(structure, run_time_history(engine, structure, np.zeros((2, 3)), 0.01, RUN).demands)
    for name in "frame A/storey 1/column 1", "frame A/storey 1/column 3", "frame 2/storey 1/column 1":
        assert used[name] == pytest.approx(0.2, rel=0.01)


def test_a_wall_takes_the_range_of_its_base_hinge():
    hinge = {"kind": "bilinear", "length": "25 cm", "interaction": written(DIAGRAM)}
    building = portal(2) | {"walls": {"west": {"sections": "column", "loads": "125 kN", "base_hinge": hinge}}}
    ranges = {plane.name: plane.axial_range for plane in assemble(building).mesh.planes}
    assert (ranges["wall west/storey 1"].min_force, ranges["wall west/storey 2"]) == (pytest.approx(-100e3), None)


def isolated(**keys):
    return {"isolation": {"slab_mass": "40 t", "period": "3 s", "strength_ratio": 0.05} | keys}


def test_overturning_unloads_a_bearing_as_statics_says(engine):
    """Two bearings stand 6 m apart, under 80 t. The push acts on the roof alone, 3 m up."""
    structure = assemble(portal(), isolated())
    found = Pushover(kind="pushover", roof_displacement="40 cm", pattern=[1]).run(structure, engine, RUN).variables
    shear, (slab, roof) = found["base_shear"].values[-1], found["displacement"].values[-1, 0]
    moment = shear * 3 + 40e3 * G * (roof - slab) + 80e3 * G * slab / 2
    assert found["peak_uplift_utilisation"].values == pytest.approx([moment / 6 / (40e3 * G)])


def test_a_slider_is_checked_against_its_own_axial_load(engines):
    """The two rows of bearings are 10 m apart, and the push acts on the roof alone, 3 m up."""
    building, loads = box(1), {"0 m": 100, "10 m": 292}
    groups = [
        {"kind": "friction_pendulum", "at": [[x, "0 m"], [x, "6 m"]], "axial_load": f"{load} kN"}
        | {"friction": 0.06, "radius": "2 m"}
        for x, load in loads.items()
    ]
    structure = assemble(building, {"isolation": {"slab_mass": "40 t", "bearings": groups}}, directions=(X, Y))
    push = Pushover(kind="pushover", roof_displacement="30 cm", pattern=[1])
    found = push.run(structure, engines["native"], RUN).variables
    shear, (slab, roof) = found["base_shear"].values[-1], found["displacement"].values[-1, 0]
    moment = shear * 3 + 40e3 * G * (roof - slab) + 80e3 * G * slab / 2
    assert found["peak_uplift_utilisation"].values[:2] == pytest.approx([moment / 10 / 2 / 100e3] * 2, rel=1e-3)


def test_a_falling_ground_unloads_every_bearing_alike(engines):
    structure = assemble(box(1, joint_loads="20 kN"), isolated(), directions=(X, Y, Z))
    ground = np.zeros((3, 400))
    ground[2] = -0.3 * G * np.sin(np.linspace(0, np.pi, 400))
    demands = run_time_history(engines["native"], structure, ground, 0.01, RUN).demands
    np.testing.assert_allclose(demands["peak_uplift_utilisation"], 0.3, rtol=2e-3)


def test_a_stick_has_no_width_to_overturn():
    structure = assemble(stick({"kind": "elastic", "stiffness": "4e4 kN/m"}), isolated())
    assert "peak_uplift_utilisation" not in edp_channels(structure).demands


def test_engines_agree_on_the_utilisations_of_a_building_in_space(engines):
    structure = assemble(with_diagram(box(2, joint_loads="50 kN")), isolated(), directions=(X, Y))
    demands = assert_agree(engines, structure, 6 * shaking_in((X, Y), 1, seconds=2), 0.01, rtol=1e-4).demands
    assert np.nanmax(demands["peak_axial_utilisation"]) > 0.1
    assert np.nanmax(demands["peak_uplift_utilisation"]) > 0.1
