"""Demands on parts, and the energy balance, against statics and against the histories themselves."""

import numpy as np
import pytest

from quakesweep.edp.channels import edp_channels
from quakesweep.elements.axes import X, Y
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.engines.native import engine as native
from quakesweep.engines.native.event.model import NativeModel
from quakesweep.study.study import load_study
from support import ROOT, assemble, assert_agree, box, history, portal, shaking, shaking_in, stick

ALL = ("hinges", "members")
STOREY = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "300 kN"}
BRB = {"kind": "bilinear", "stiffness": "40000 kN/m", "strength": "120 kN", "hardening": 0.03}


def by_name(structure, demands, name):
    return dict(zip(edp_channels(structure, ALL).parts(name), demands[name].T, strict=True))


def test_a_beam_between_rigid_columns_has_its_fixed_end_forces(engine):
    frame = portal(beam_loads="30 kN/m")
    frame["sections"]["column"] = {"width": "1e6 m", "depth": "50 cm", "elastic_modulus": "25 GPa"}
    structure = assemble(frame)
    demands = run_time_history(engine, structure, np.zeros(2), 0.01, RunSettings(0.01, 0, details=ALL)).demands
    beam, column = "frame A/storey 1/beam 1", "frame A/storey 1/column 1"
    assert by_name(structure, demands, "peak_member_moment")[beam] == pytest.approx(30e3 * 5.5**2 / 12, rel=1e-5)
    assert by_name(structure, demands, "peak_member_shear")[beam] == pytest.approx(30e3 * 5.5 / 2)
    assert by_name(structure, demands, "peak_member_compression")[column] == pytest.approx(30e3 * 3)
    assert by_name(structure, demands, "peak_member_tension")[column] == 0


def test_subsystems_share_the_base_shear_at_every_step(engine):
    braces = {"braces": {"storeys": [1], "frames": ["A", "1"], "bays": [1], "layout": "chevron", "law": BRB}}
    building = box(hinge={"hardening": 0.02}, eccentricity=0.1, turned=20) | {"p_delta": False}
    structure = assemble(building, braces, directions=(X, Y))
    signals, _ = history(engine, structure, 15 * shaking_in((X, Y), 1, 2.0), 0.01, RunSettings(0.01, 0, details=ALL))
    found = edp_channels(structure, ALL)
    assert set(found.labels["subsystem"]) == {"frame A", "frame B", "frame 1", "frame 2", "braces"}

    def total(demand, direction):
        sums = (each.terms for each in found.weighted_sums if each.demand == demand and each.location[0] == direction)
        return sum(weight * signals[row] for terms in sums for row, weight in terms.items())

    for direction in X, Y:
        np.testing.assert_allclose(
            total("peak_subsystem_shear", direction), -total("peak_base_shear", direction), atol=1
        )


def test_a_plastic_device_dissipates_its_strength_times_its_slip(engine):
    structure = assemble(stick(STOREY))
    signals, rows = history(engine, structure, 8 * shaking(1), 0.01, RunSettings(0.001, 1))
    demands = run_time_history(engine, structure, 8 * shaking(1), 0.01, RunSettings(0.001, 1)).demands
    drift, force = signals[rows.displacement[0]], signals[rows.force[0]]
    slip = np.abs(np.diff(drift - force / 4e7)).sum()
    assert slip > 0.1
    assert demands["device_cumulative_ductility"] == pytest.approx(slip / 0.0075)
    assert demands["device_energy"] == pytest.approx(3e5 * slip, rel=1e-3)
    assert demands["peak_device_ductility"] == pytest.approx(np.abs(drift).max() / 0.0075)
    assert (demands["peak_device_elongation"], demands["peak_device_shortening"]) == pytest.approx(
        (drift.max(), -drift.min())
    )


def test_a_threshold_on_one_hinge_ends_a_run_at_the_first_step_past_it(engine):
    structure = assemble(portal(hinge={"hardening": 0.02}))
    limits = tuple(0.003 if name.endswith("column 2/bottom") else np.inf for name in structure.mesh.hinges)
    run = RunSettings(0.005, 0, {"peak_hinge_rotation": limits}, details=("hinges",))
    signals, rows = history(engine, structure, 12 * shaking(1), 0.01, run)
    rotation = np.abs(signals[rows.deformation[np.argmin(limits)]])
    assert rotation[:-1].max() < 0.003 <= rotation[-1]
    assert run_time_history(engine, structure, 12 * shaking(1), 0.01, run).reason == "peak_hinge_rotation"


@pytest.mark.parametrize("kind", ["bilinear", "menegotto_pinto"])
def test_a_brace_that_fractures_carries_nothing_more(engines, kind):
    law = BRB | {"kind": kind, "fracture_deformation": "8 mm"}
    braces = {"braces": {"storeys": [1], "bays": [1], "layout": "chevron", "law": law}}
    structure = assemble(portal(hinge={"hardening": 0.02}), braces)
    assert_agree(engines, structure, 14 * shaking(1), 0.01, rtol=1e-4)
    signals, rows = history(engines["native"], structure, 14 * shaking(1), 0.01, RunSettings(0.005, 0))
    broken = np.argmax(np.abs(signals[rows.deformation[0]]) >= 0.008)
    assert abs(signals[rows.force[0], broken - 1]) > 1e5
    np.testing.assert_allclose(signals[rows.force[0], broken:], 0, atol=1e-2)


def test_engines_agree_on_hinges_that_fracture(engines):
    frame = portal(2, hinge={"hardening": 0.02}, beam_loads="10 kN/m")
    frame["sections"]["beam"]["hinge"] = frame["sections"]["beam"]["hinge"] | {"fracture_rotation": "0.005 rad"}
    response = assert_agree(engines, assemble(frame), 6 * shaking(1), 0.01, rtol=1e-4)
    assert response.demands["peak_hinge_rotation"][:2].min() > 0.005


def energy_error(engine, structure, step):
    return run_time_history(engine, structure, 10 * shaking(2), 0.01, RunSettings(step, 1)).energy_error


def test_an_elastic_run_balances_its_energy_to_round_off(engines):
    assert 0 <= energy_error(engines["native"], assemble(portal(2, beam_loads="30 kN/m")), 0.01) < 1e-10


def test_the_energy_error_of_a_yielding_run_falls_with_the_square_of_the_step(engines):
    structure = assemble(portal(2, hinge={"hardening": 0.02}, beam_loads="30 kN/m"))
    coarse, fine = (energy_error(engines["native"], structure, step) for step in (0.005, 0.0005))
    assert coarse < 0.002
    assert 30 < coarse / fine < 300


def test_a_wrong_flexibility_fails_the_run(monkeypatch):
    class Wrong(NativeModel):
        def dynamic_solver(self, step):
            walk = super().dynamic_solver(step)
            walk.flexibility.loads[0, 3] *= 1.001
            return walk

    monkeypatch.setattr(native, "NativeModel", Wrong)
    response = run_time_history(
        native.NativeEngine(), assemble(stick(STOREY, STOREY)), shaking(2), 0.01, RunSettings(0.005, 0)
    )
    assert (response.outcome, response.demands) == ("not_converged", {})


def test_hinges_stay_in_equilibrium_with_their_members_through_many_corners(engines):
    """Braces that yield and unload again and again bring out any growth of round-off in the flexibility."""
    study = load_study(ROOT / "configs/demo.yaml")
    structure, record = study.variants[1].structure, next(each for each in study.records if "POE270" in each.name)
    signals, rows = history(
        engines["native"], structure, 5.33 * record.samples, record.step, RunSettings(0.005, 0, details=ALL)
    )
    hinged = [hinge is not None for member in structure.mesh.members for hinge in (None, *member.planes[0].hinges)]
    np.testing.assert_allclose(signals[rows.member_forces][hinged], signals[rows.force][-sum(hinged) :], atol=0.01)
