"""Bearings in plan, the moat wall and dampers, against formulas and against OpenSees."""

import numpy as np
import pytest

from quakesweep.analyses.pushover import Pushover
from quakesweep.edp.channels import edp_channels
from quakesweep.elements.axes import X, Y
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.engines.native.engine import NativeEngine
from quakesweep.structure.linear import modes
from support import assemble, assert_agree, box, history, portal, shaking, shaking_in, stick

G = 9.80665
CORNERS = [["0 m", "0 m"], ["10 m", "0 m"], ["10 m", "6 m"], ["0 m", "6 m"]]
RUBBER = {"characteristic_strength": "15 kN", "post_yield_stiffness": "200 kN/m", "yield_displacement": "1 cm"}
BEARINGS = {
    "lead_rubber": RUBBER,
    "high_damping_rubber": RUBBER,
    "low_damping_rubber": {"stiffness": "200 kN/m"},
    "flat_slider": {"friction": 0.06, "axial_load": "20 tonf"},
    "friction_pendulum": {"friction": 0.06, "axial_load": "20 tonf", "radius": "2 m"},
}
STIFF = stick({"kind": "elastic", "stiffness": "4e6 kN/m"}, mass="40 t")
MOAT = {"gap": "4 cm", "stiffness": "20000 kN/m", "strength": "300 kN", "hardening": 0.05}


def on(kind, at=CORNERS, **keys):
    return {"isolation": {"slab_mass": "40 t", "bearings": [{"kind": kind, "at": at, **BEARINGS[kind]}], **keys}}


@pytest.mark.slow
@pytest.mark.parametrize("kind", BEARINGS)
def test_engines_agree_on_each_kind_of_bearing_and_its_moat(engines, kind):
    structure = assemble(box(1, eccentricity=0.08), on(kind, moat=MOAT), directions=(X, Y))
    response = assert_agree(engines, structure, 9 * shaking_in((X, Y), 1), 0.01, rtol=1e-4)
    walls = ["moat" in name for name in edp_channels(structure).labels["device"]]
    assert response.demands["peak_device_force"][walls].max() > 1e5


@pytest.mark.parametrize("kind", BEARINGS)
def test_engines_agree_on_the_same_bearings_under_a_planar_building(engines, kind):
    assert_agree(engines, assemble(portal(), on(kind, moat=MOAT)), 9 * shaking(1), 0.01, rtol=1e-4)


@pytest.mark.slow
def test_engines_agree_on_mixed_bearings_with_dampers(engines):
    layer = on("lead_rubber", CORNERS[:3])
    layer["isolation"]["bearings"] += [
        {"kind": "flat_slider", "at": CORNERS[3:], "friction": 0, "axial_load": "9 tonf"}
    ]
    law = {"kind": "viscous", "force": "40 kN", "velocity": "0.5 m/s", "exponent": 0.6}
    layer["isolation"]["dampers"] = [{"at": ["2 m", "0 m"], "direction": "30 deg", "law": law}]
    structure = assemble(box(1, {"hardening": 0.02}), layer, directions=(X, Y))
    assert_agree(engines, structure, 9 * shaking_in((X, Y), 2), 0.01, rtol=1e-4)


def test_a_slider_gives_its_friction_in_whatever_direction_it_slides(engine):
    structure = assemble(box(1), on("flat_slider"), directions=(X, Y))
    demands = run_time_history(engine, structure, 5 * shaking_in((X, Y), 3), 0.01, RunSettings(0.005, 0)).demands
    np.testing.assert_allclose(demands["peak_device_force"], 0.06 * 20e3 * G, rtol=1e-6)
    slid = demands["device_cumulative_ductility"] * 0.001
    np.testing.assert_allclose(demands["device_energy"], 0.06 * 20e3 * G * slid, rtol=0.02)


def test_a_pendulum_has_the_period_of_its_radius():
    layer = on("friction_pendulum")
    layer["isolation"]["bearings"][0]["friction"] = 0
    assert modes(assemble(STIFF, layer)).periods[0] == pytest.approx(2 * np.pi * np.sqrt(2 / G), rel=1e-4)


def test_a_layer_by_period_puts_a_bearing_under_each_column():
    structure = assemble(box(), {"isolation": {"slab_mass": "40 t", "period": "3 s", "strength_ratio": 0.05}})
    bearings = structure.mesh.springs
    assert len(bearings) == 6
    assert sum(each.law.post_yield_stiffness for each in bearings) == pytest.approx(120e3 * (2 * np.pi / 3) ** 2)
    assert sum(each.law.characteristic_strength for each in bearings) == pytest.approx(0.05 * 120e3 * G)


def test_no_damping_crosses_the_bearings_in_sway_or_in_twist():
    structure = assemble(box(eccentricity=0.1), on("lead_rubber"))
    damping, floors = np.array(structure.damping), structure.mesh.nodes[:3]
    twist = np.ravel([(-floor.position[1], floor.position[0], 1) for floor in floors])
    for rigid in structure.influence(X), structure.influence(Y), twist:
        np.testing.assert_allclose(damping @ rigid, 0, atol=1e-9 * damping.max())


def test_an_impact_turns_kinetic_energy_into_the_walls_force(engine):
    """A stiff building on soft springs, given a velocity v by a short pulse: F = v sqrt(k m)."""
    layer = {"slab_mass": "40 t", "law": {"kind": "elastic", "stiffness": "1 kN/m"}}
    structure = assemble(STIFF, {"isolation": layer | {"moat": {"gap": "10 cm", "stiffness": "8000 kN/m"}}})
    demands = run_time_history(engine, structure, [0, 50, 0], 0.01, RunSettings(0.002, 1.5)).demands
    np.testing.assert_allclose(demands["peak_device_force"][2:], 0.5 * np.sqrt(8e6 * 80e3), rtol=2e-3)


def test_a_linear_damper_adds_its_ratio_of_critical_damping(engine):
    storey = {"kind": "elastic", "stiffness": "4000 kN/m"}
    tenth_of_critical = {"kind": "viscous", "force": f"{0.2 * np.sqrt(4e6 * 1e5)} N", "velocity": "1 m/s"}
    damped, fitted = (
        history(engine, structure, shaking(1), 0.01, RunSettings(0.005, 1))
        for structure in (
            assemble(stick(storey, damping=0.15)),
            assemble(stick(storey), {"dampers": {"storeys": [1], "law": tenth_of_critical}}),
        )
    )
    np.testing.assert_allclose(fitted[0][fitted[1].displacement], damped[0][damped[1].displacement], atol=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("layout", "law", "rtol"),
    [
        ("diagonal", {"kind": "viscous", "exponent": 0.7}, 1e-4),
        ("chevron", {"kind": "viscous", "exponent": 0.7}, 1e-4),
        ("diagonal", {"kind": "maxwell", "exponent": 0.3, "stiffness": "5e4 kN/m"}, 5e-3),
    ],
)
def test_engines_agree_on_dampers_in_a_frame(engines, layout, law, rtol):
    law = law | {"force": "100 kN", "velocity": "20 cm/s"}
    dampers = {"dampers": {"storeys": [1, 2], "bays": [1], "layout": layout, "law": law}}
    structure = assemble(portal(2, hinge={"hardening": 0.02}, beam_loads="20 kN/m"), dampers)
    assert_agree(engines, structure, 10 * shaking(2, 3.0), 0.01, rtol, time_step=0.002)


@pytest.mark.parametrize("exponent", [0.15, 0.3])
def test_nearly_rigid_dampers_side_by_side_act_as_one(engines, exponent):
    """OpenSees does not converge on these."""

    def drift(*forces):
        law = {"kind": "viscous", "velocity": "20 cm/s", "exponent": exponent}
        dampers = [{"dampers": {"storeys": [1], "law": law | {"force": f"{force} kN"}}} for force in forces]
        structure = assemble(stick(*[{"kind": "elastic", "stiffness": "4e4 kN/m"}] * 2), *dampers)
        return run_time_history(engines["native"], structure, 4 * shaking(1), 0.01, RunSettings(0.005, 10)).demands[
            "peak_drift"
        ]

    np.testing.assert_allclose(drift(100, 200), drift(300), rtol=1e-5)


@pytest.mark.parametrize("height", [0.2, 0.4, 2.0])
def test_a_bearing_of_any_height_keeps_its_stiffness_under_load_as_in_opensees(opensees, height):
    """The OpenSees bearing stands between two slabs, with P-Delta. A pin-ended strut would lose P / h."""
    weight, strength, stiffness, yielding, moved = 20e3 * G, 15e3, 200e3, 0.01, 0.25
    initial = stiffness + strength / yielding
    loop = initial, strength, stiffness / initial, 0.0, 1.0
    setup = [
        ("wipe",),
        ("model", "basic", "-ndm", 2, "-ndf", 3),
        *(("node", 1, 0.0, 0.0), ("node", 2, 0.0, height), ("fix", 1, 1, 1, 1), ("fix", 2, 0, 0, 1)),
        ("uniaxialMaterial", "Elastic", 1, 1e12),
        ("element", "elastomericBearingPlasticity", 1, 1, 2, *loop, "-P", 1, "-Mz", 1),
        *(("timeSeries", "Constant", 1), ("pattern", "Plain", 1, 1), ("load", 2, 0.0, -weight, 0.0)),
        *(("timeSeries", "Linear", 2), ("pattern", "Plain", 2, 2), ("load", 2, 1.0, 0.0, 0.0)),
        *(("system", "BandGeneral"), ("test", "NormDispIncr", 1e-10, 20), ("algorithm", "Newton")),
        *(("integrator", "DisplacementControl", 2, 1, moved / 50), ("analysis", "Static")),
    ]
    *_, status, shear, forces = opensees.call([*setup, ("analyze", 50), ("getTime",), ("eleForce", 1)])
    assert status == 0
    assert forces[2] + forces[5] == pytest.approx(shear * height + weight * moved)  # P-Delta is in the end moments

    structure = assemble(STIFF, on("lead_rubber", height=f"{height} m"))
    assert modes(structure).periods[0] == pytest.approx(2 * np.pi * np.sqrt(20e3 / initial), rel=1e-3)
    analysis = Pushover(kind="pushover", roof_displacement=f"{moved} m")
    curves = analysis.run(structure, NativeEngine(), RunSettings(0.005, 0)).variables
    assert curves["base_shear"].values[-1] == pytest.approx(4 * shear, rel=1e-3)
