"""Buildings in three dimensions, against formulas and against OpenSees."""

import numpy as np
import pytest

from quakesweep.edp.channels import edp_channels
from quakesweep.elements.axes import X, Y, Z
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.structure.linear import modes
from support import assemble, assert_agree, box, history, portal, shaking, shaking_in

G = 9.80665
HINGE = {"hardening": 0.02}
BRB = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "120 kN", "hardening": 0.03}
BOLTS = {"kind": "slack", "stiffness": "400000 kN/m", "strength": "60 kN", "hardening": 0.02}
ANCHORS = [{"pedestal_stiffness": "4e6 kN/m", "bolts": BOLTS}]
CORNERS = [["0 m", "0 m"], ["10 m", "0 m"], ["10 m", "6 m"], ["0 m", "6 m"]]
RIGID = {"depth": "2 m", "width": "30 cm", "elastic_modulus": "25 GPa"}


def walls(**keys):
    """One storey on four cantilever walls, one in the middle of each side."""
    places = {"S": (5, 0, 0), "N": (5, 6, 0), "W": (0, 3, 90), "E": (10, 3, 90)}
    return {
        "kind": "frame",
        "storeys": [{"height": "3 m", "mass": "400 t"}],
        "plan": {"corners": CORNERS, **keys},
        "sections": {"wall": RIGID},
        "walls": {
            name: {"centre": [f"{x} m", f"{y} m"], "direction": f"{heading} deg", "sections": "wall"}
            for name, (x, y, heading) in places.items()
        },
        "damping": {"kind": "modal", "ratio": 0.05},
    }


@pytest.mark.parametrize("p_delta", [False, True])
def test_an_eccentric_storey_has_the_coupled_frequencies_of_the_textbook(p_delta):
    """Chopra, Dynamics of Structures, section 9.5."""
    wall = 1 / (27 / (3 * 25e9 * 0.2) + 3 / (25e9 / 2.4 * 0.5))
    mass, gyration, shift = 4e5, (100 + 36) / 12, 0.6
    twist = wall * ((3 + shift) ** 2 + (3 - shift) ** 2 + 2 * 25)
    stiffness = np.array([[2 * wall, 0, 2 * wall * shift], [0, 2 * wall, 0], [2 * wall * shift, 0, twist]])
    inertia = mass * np.array([1, 1, gyration])
    expected = np.sort(np.linalg.eigvals(stiffness / inertia[:, None]).real) - p_delta * G / 3
    structure = assemble(walls(accidental_eccentricity={"y": "10 %"}) | {"p_delta": p_delta})
    np.testing.assert_allclose(modes(structure).frequencies ** 2, expected, rtol=1e-6)


def test_the_corner_on_the_side_of_the_mass_moves_most(engine):
    structure = assemble(walls(accidental_eccentricity={"y": "10 %"}) | {"p_delta": False})
    demands = run_time_history(engine, structure, np.linspace(0, 1, 2000), 0.01, RunSettings(0.01, 0)).demands
    wall = 1 / (27 / (3 * 25e9 * 0.2) + 3 / (25e9 / 2.4 * 0.5))
    sway, twist = 4e5 / (2 * wall), 4e5 * 0.6 / (wall * 68)
    expected = [sway - 3 * twist] * 2 + [sway + 3 * twist] * 2
    np.testing.assert_allclose(demands["peak_corner_displacement"][X, 1], expected, rtol=2e-3)
    np.testing.assert_allclose(demands["peak_corner_drift"][Y, 0], 5 * twist / 3, rtol=2e-3)


def test_a_symmetric_building_shaken_along_x_is_its_planar_model(engines):
    """Frames across the shaking add nothing if the columns that they share do not shorten unequally."""
    spatial, planar = box(hinge=HINGE), portal(2, ["4 m", "6 m"], hinge=HINGE)
    planar["frames"]["B"] = planar["frames"]["A"]
    spatial, planar = (
        run_time_history(engines["native"], assemble(each), 12 * shaking(1), 0.01, RunSettings(0.005, 2)).demands
        for each in (spatial, planar)
    )
    assert planar["residual_drift"].max() > 1e-4
    for name in ("peak_drift", "residual_drift", "peak_acceleration"):
        np.testing.assert_allclose(spatial[name][X], planar[name], rtol=1e-4)


def test_turning_the_building_and_the_ground_together_changes_nothing(engines):
    cos, sin, ground = np.cos(np.pi / 6), np.sin(np.pi / 6), 12 * shaking_in((X, Y), 2)
    run = RunSettings(0.005, 0, details=("hinges",))
    square, turned = (
        run_time_history(
            engines["native"], assemble(box(hinge=HINGE, turned=angle), directions=(X, Y)), motion, 0.01, run
        )
        for angle, motion in ((0, ground), (30, np.array([[cos, -sin], [sin, cos]]) @ ground))
    )
    assert square.demands["peak_hinge_ductility"].max() > 3
    np.testing.assert_allclose(turned.demands["peak_hinge_rotation"], square.demands["peak_hinge_rotation"], atol=1e-7)


@pytest.mark.slow
@pytest.mark.parametrize("turned", [0, 30])
def test_engines_agree_on_an_eccentric_braced_building(engines, turned):
    hinge = {"kind": "peak_oriented", "hardening": 0.03, "negative_strength": "220 kN*m"}
    braces = {"braces": {"storeys": [1, 2], "frames": ["A", "2"], "bays": [1], "layout": "chevron", "law": BRB}}
    building = box(hinge=hinge, eccentricity=0.05, turned=turned, beam_loads="15 kN/m")
    response = assert_agree(
        engines, assemble(building, braces, directions=(X, Y)), 16 * shaking_in((X, Y), 3), 0.01, 2e-3
    )
    assert response.demands["peak_hinge_ductility"].max() > 3


def test_engines_agree_on_frames_that_meet_askew(engines):
    building = box(1, HINGE, joint_loads="50 kN")
    askew = {
        "start": ["0 m", "6 m"],
        "direction": f"{-np.degrees(np.arctan(1.5))} deg",
        "bays": [f"{np.hypot(4, 6)} m"],
    }
    building["frames"]["C"] = building["frames"]["A"] | askew
    assert_agree(engines, assemble(building, directions=(X, Y)), 25 * shaking_in((X, Y), 4), 0.01, 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("directions", [(X,), (X, Z), (X, Y, Z)])
def test_engines_agree_on_columns_that_lift_off(engines, directions):
    keys = {"supports": "pinned", "anchors": ANCHORS, "joint_loads": "40 kN"}
    building = box(**keys) if Y in directions else portal(2, **keys)
    braces = {"braces": {"storeys": [1, 2], "bays": [1], "layout": "diagonal", "law": BRB | {"strength": "900 kN"}}}
    structure = assemble(building, braces, directions=directions)
    response = assert_agree(engines, structure, 7 * shaking_in(directions, 5, 2.0), 0.01, 1e-3, time_step=0.002)
    bolts = ["anchor" in name for name in edp_channels(structure).labels["device"]]
    assert response.demands["peak_device_ductility"][bolts].max() > 5


@pytest.mark.parametrize(("share", "lifts"), [(0.97, False), (1.03, True)])
def test_a_column_lifts_when_overturning_passes_its_gravity_load(engine, share, lifts):
    frame = portal(supports="pinned", anchors=ANCHORS, joint_loads="50 kN") | {"p_delta": False}
    at_lift_off = 50e3 * 6 / (40e3 * 3)
    push = np.linspace(0, share * at_lift_off, 3000)
    demands = run_time_history(engine, assemble(frame), push, 0.01, RunSettings(0.01, 0)).demands
    assert (demands["peak_device_elongation"].max() > 0) == lifts


def test_vertical_shaking_adds_to_gravity_in_the_columns(engine):
    structure = assemble(portal(joint_loads="100 kN"), directions=(X, Z))
    ground = np.outer([0, 1], np.linspace(0, G / 2, 500))
    demands = run_time_history(engine, structure, ground, 0.01, RunSettings(0.01, 0, details=("members",))).demands
    assert demands["peak_member_compression"].max() == pytest.approx(150e3, rel=1e-3)
    np.testing.assert_allclose(demands["peak_vertical_acceleration"], G / 2, rtol=1e-3)


def table(**member):
    """Four cantilever columns under one floor, by nodes and members."""
    nodes, members = {}, {}
    for index, corner in enumerate(CORNERS):
        nodes |= {
            f"foot{index}": {"at": [*corner, "0 m"], "support": "fixed"},
            f"head{index}": {"at": [*corner, "3 m"]},
        }
        members[f"c{index}"] = {"nodes": [f"foot{index}", f"head{index}"], "section": "column", **member}
    building = box(1) | {"nodes": nodes, "members": members, "p_delta": False}
    del building["frames"]
    return building


@pytest.mark.parametrize("roll", [0, 90])
def test_single_members_bend_both_ways_and_twist(roll):
    strong, weak = (1 / (9 / (25e9 * inertia) + 3 / (25e9 / 2.4 * 0.2 / 1.2)) for inertia in (0.05 / 12, 0.032 / 12))
    along_x, along_y = (weak, strong) if roll else (strong, weak)
    torsion = 25e9 / 2.4 * 0.1717 * 0.5 * 0.4**3 / 3  # Timoshenko and Goodier, for sides of 1.25 to 1
    expected = 4 * np.array([along_x, along_y, (9 * along_x + 25 * along_y + torsion) / (136 / 12)]) / 40e3
    found = modes(assemble(table(roll=f"{roll} deg"))).frequencies ** 2
    np.testing.assert_allclose(found, np.sort(expected), rtol=5e-4)  # Roark's constant is 0.3 % lower


def test_engines_agree_on_the_general_form(engines):
    """A gable with a mass of its own, hinges of two lengths, a pinned tie with a load, and a spring."""
    building = table(across="weak", roll="20 deg") | {"p_delta": True}
    hinged = box(hinge={"kind": "peak_oriented", "hardening": 0.05, "negative_strength": "90 kN*m"})["sections"]
    weak = hinged["column"] | {"depth": "40 cm", "width": "50 cm"}
    weak["hinge"] = weak["hinge"] | {"length": "15 cm", "strength": "70 kN*m"}
    building["sections"] |= {"column": hinged["column"], "weak": weak}
    building["nodes"]["apex"] = {"at": ["4 m", "2 m", "5 m"], "mass": "5 t", "load": "49 kN"}
    building["members"] |= {f"r{i}": {"nodes": [f"head{i}", "apex"], "section": "beam"} for i in range(3)}
    building["members"]["tie"] = {"nodes": ["head2", "head3"], "section": "beam", "pinned": ["end"], "load": "9 kN/m"}
    building["springs"] = {"s": {"nodes": ["foot0", "head3"], "law": BRB}}
    braces = {"braces": {"between": [["foot0", "head1"]], "law": BRB}}
    structure = assemble(building, braces, directions=(X, Y, Z))
    response = assert_agree(engines, structure, 9 * shaking_in((X, Y, Z), 6), 0.01, 2e-3)
    assert response.demands["peak_hinge_ductility"].max() > 3


def test_a_frame_by_nodes_and_members_is_the_frame_by_bays(engines):
    grid = portal(hinge=HINGE, beam_loads="20 kN/m") | {"rigid_joints": 0}
    places = {"a": (0, 0), "b": (6, 0), "c": (0, 3), "d": (6, 3)}
    single = {key: value for key, value in grid.items() if key != "frames"} | {
        "nodes": {n: {"at": [f"{x} m", f"{z} m"], "support": None if z else "fixed"} for n, (x, z) in places.items()},
        "members": {
            "left": {"nodes": ["a", "c"], "section": "column"},
            "right": {"nodes": ["b", "d"], "section": "column"},
            "beam": {"nodes": ["c", "d"], "section": "beam", "load": "20 kN/m"},
        },
    }
    found = [
        history(engines["native"], assemble(b), 9 * shaking(1), 0.01, RunSettings(0.005, 0))[0] for b in (grid, single)
    ]
    np.testing.assert_allclose(*found, atol=1e-8)


def test_a_rocking_wall_follows_its_base_curve_and_recentres(engine):
    points = [{"rotation": "0.002 rad", "moment": "3000 kN*m"}, {"rotation": "0.03 rad", "moment": "4400 kN*m"}]
    base = {"kind": "multilinear_elastic", "length": "20 cm", "strength": "2000 kN*m", "points": points}
    building = walls() | {"plan": None, "walls": {"W": {"sections": "wall", "base_hinge": base}}, "p_delta": False}
    push = 3700e3 / 3 / 4e5 * np.sin(np.linspace(0, np.pi, 6000)) ** 2
    demands = run_time_history(
        engine, assemble(building), push, 0.01, RunSettings(0.01, 5, details=("hinges",))
    ).demands
    assert demands["peak_hinge_rotation"] == pytest.approx(0.016 + 2e6 * 0.2 / 5e9, rel=0.01)
    assert demands["residual_drift"] < 1e-7
