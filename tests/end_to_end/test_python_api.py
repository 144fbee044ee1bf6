"""The Python API: single analyses against closed forms, and studies that are given as mappings."""

import warnings

import numpy as np
import pint
import pytest
import xarray as xr
from ruamel.yaml import YAML

import quakesweep
from quakesweep import InputError, ResultWarning, laws, retrofits
from quakesweep.engines.base import RunFailure
from quakesweep.engines.native.engine import NativeEngine
from quakesweep.records import Accelerogram
from quick import no_figures
from support import ROOT, shaking, stick, write_study

UNITS = pint.UnitRegistry()
MASS, STIFFNESS, STRENGTH, HEIGHT = 1e5, 4e7, 3e5, 3.0
OMEGA = np.sqrt(STIFFNESS / MASS)
ELASTIC = {"kind": "elastic", "stiffness": STIFFNESS}
YIELDING = {"kind": "bilinear", "stiffness": STIFFNESS, "strength": STRENGTH}
STRIPES = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.3 g, 0.6 g]}"
pytestmark = pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")


@pytest.mark.parametrize("engine", ["native", "opensees"])
def test_a_sudden_constant_acceleration_gives_the_closed_form(engine):
    """Chopra, Dynamics of Structures, equation 4.3.5. The record rises over one step, which delays it by half."""
    found = quakesweep.simulate(stick(ELASTIC), np.ones(1001), 0.001, engine=engine, free_vibration=0)
    times, ratio = np.maximum(found.time.values - 0.0005, 0), 0.05
    damped = OMEGA * np.sqrt(1 - ratio**2)
    decay = np.exp(-ratio * OMEGA * times) * (np.cos(damped * times) + ratio * OMEGA / damped * np.sin(damped * times))
    np.testing.assert_allclose(found.displacement.sel(floor=1), (decay - 1) / OMEGA**2, atol=1e-3 / OMEGA**2)
    assert (found.outcome, found.engine.split()[0]) == ("completed", engine)


def test_a_path_a_mapping_and_an_object_give_what_replay_gives(tmp_path):
    study = write_study(tmp_path, STRIPES, ("solver:", "audit: false\nsolver:"), records=1)
    with no_figures():
        quakesweep.run(study, tmp_path / "out", scheduler="serial")
    replayed = quakesweep.replay(tmp_path / "out", variant="braced", run=0)
    content, file = YAML(typ="safe").load(study), tmp_path / "building.yaml"
    steps, ground = content["variants"]["braced"], replayed.scale * quakesweep.read(tmp_path / "out")["motions"]
    samples = ground["acceleration"].values.ravel()
    for building in file, YAML(typ="safe").load(file), quakesweep.buildings.load(file):
        found = quakesweep.simulate(building, samples, 0.01, retrofits=steps, free_vibration=4)
        xr.testing.assert_allclose(found, replayed, rtol=1e-9, atol=1e-9)


def test_results_are_not_changed_by_later_runs_and_arguments_are_not_changed_at_all():
    building, samples = stick(YIELDING, YIELDING), 4 * shaking(1)
    first = quakesweep.simulate(building, samples, 0.01, free_vibration=1)
    curve = quakesweep.pushover(building, roof_drift=0.01)
    kept = first.copy(deep=True), curve.copy(deep=True)
    second = quakesweep.simulate(building, 0.5 * samples, 0.01, free_vibration=1)
    quakesweep.pushover(building, roof_drift=0.02)
    xr.testing.assert_identical(first, kept[0])
    xr.testing.assert_identical(curve, kept[1])
    assert not any(np.shares_memory(first[name].values, second[name].values) for name in first)
    assert not np.shares_memory(first.ground_acceleration.values, samples)
    assert (building, samples.tolist()) == (stick(YIELDING, YIELDING), (4 * shaking(1)).tolist())


def test_pint_arguments():
    plain = quakesweep.simulate(stick(ELASTIC), shaking(1), 0.01, free_vibration=1)
    given = quakesweep.simulate(stick(ELASTIC), 100 * shaking(1) * UNITS.Gal, 10 * UNITS.ms, free_vibration=1 * UNITS.s)
    xr.testing.assert_allclose(plain, given, atol=1e-6)


def test_each_row_goes_to_its_direction():
    path, rows = ROOT / "models/office-3d.yaml", np.array([shaking(1, 1.0), 0.5 * shaking(2, 1.0)])
    found = quakesweep.simulate(path, rows, 0.01, time_step=0.01, free_vibration=0)
    np.testing.assert_allclose(found.ground_acceleration.sel(component=["x", "y"])[:, 1:], rows)
    swapped = quakesweep.simulate(path, rows[::-1], 0.01, time_step=0.01, free_vibration=0, directions=["y", "x"])
    xr.testing.assert_identical(found, swapped)


def test_a_script_is_simulated_in_opensees():
    found = quakesweep.simulate(ROOT / "models/fibre-frame/building.yaml", shaking(1, 0.5), 0.01, free_vibration=0)
    assert found.engine.startswith("opensees")
    assert abs(found.drift).max() > 0


def test_a_collapse_is_returned_with_a_warning_and_a_failure_is_raised(monkeypatch):
    braces = retrofits.Braces(storeys=[1], law=laws.Bilinear(stiffness=1e7, strength=1e4), deformation_capacity=0.004)
    with pytest.warns(ResultWarning, match="stops early, as collapsed: brace_deformation"):
        found = quakesweep.simulate(stick(YIELDING), 4 * shaking(1), 0.01, retrofits=[braces])
    assert (found.outcome, found.time[-1] < 6) == ("collapsed", True)

    def failing(*arguments, usual=NativeEngine.time_history):
        histories = usual(*arguments)
        yield next(histories)
        yield next(histories)
        raise RunFailure.no_equilibrium()

    monkeypatch.setattr(NativeEngine, "time_history", failing)
    with pytest.raises(quakesweep.EngineError, match="not_converged"):
        quakesweep.simulate(stick(YIELDING), shaking(1), 0.01)


@pytest.mark.filterwarnings("ignore:The time history stops early")
def test_a_run_that_leaves_the_range_of_the_model_says_so():
    law = laws.Elastic(stiffness=1e9)
    braces = retrofits.Braces(storeys=[1, 2, 3], bays=[1], layout="diagonal", law=law)
    with pytest.warns(ResultWarning, match="peak_axial_utilisation reaches"):
        quakesweep.simulate(
            ROOT / "models/rc-frame.yaml", 15 * shaking(1, 2.0), 0.01, retrofits=[braces], time_step=0.002
        )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"acceleration": np.ones((2, 9))},
            "simulate: acceleration: it has 2 rows, and the building is shaken along x",
        ),
        ({"acceleration": np.ones((9, 1))}, r"simulate: acceleration: its shape is \(9, 1\)"),
        ({"acceleration": [0, np.nan]}, "simulate: acceleration: it has a value that is not finite"),
        ({"acceleration": np.ones(9) * UNITS.m}, "simulate: acceleration: 'm' is the wrong kind of unit"),
        ({"dt": 0}, "simulate: dt: it is out of range"),
        ({"time_step": -1}, "simulate: time_step: it is out of range"),
        ({"free_vibration": -1}, "simulate: free_vibration: it is out of range"),
        ({"dt": 0.2, "time_step": 0.2}, "simulate: time_step: "),
        ({"directions": ["y"]}, "the building is planar"),
        ({"directions": ["x", "x"]}, "directions: list x, y or both"),
        ({"retrofits": [{"braces": {"storeys": [2], "law": ELASTIC}}]}, r"retrofits\[1\].braces.storeys: there is no"),
        ({"retrofits": [{"brace": {}}]}, "Did you mean 'braces'"),
        ({"retrofits": [object()]}, r"simulate: retrofits\[1\]: .*cannot stand here"),
        ({"building": stick(ELASTIC, mass="100 m")}, r"^building: storeys\[1\].mass: 'm' is the wrong kind of unit"),
        ({"building": stick(ELASTIC, mass=100 * UNITS.m)}, r"^building: storeys\[1\].mass: 'm' is the wrong kind"),
        ({"building": stick({"kind": "elastic", "stiffness": 40.0})}, "Check .* the units of masses and stiffnesses"),
        ({"building": "nowhere.yaml"}, "nowhere.yaml"),
    ],
)
def test_bad_input_names_the_argument_and_the_place(changes, message):
    with pytest.raises(InputError, match=message) as caught:
        quakesweep.simulate(**{"building": stick(ELASTIC), "acceleration": np.ones(9), "dt": 0.01} | changes)
    assert all(problem.line is None for problem in caught.value.problems)


def test_a_record_in_the_wrong_unit_gets_a_warning():
    with pytest.warns(quakesweep.InputWarning, match="the peak of the acceleration, 30.6 g, is implausible"):
        quakesweep.simulate(stick(ELASTIC), 300 * shaking(1), 0.01, free_vibration=0)


def test_modes_of_a_uniform_shear_building():
    """Its frequencies are 2 sqrt(k / m) sin((2 j - 1) pi / (4 n + 2))."""
    found = quakesweep.modal_analysis(stick(*[ELASTIC] * 4))
    frequencies = 2 * OMEGA * np.sin((2 * np.arange(1, 5) - 1) * np.pi / 18)
    np.testing.assert_allclose(found.period, 2 * np.pi / frequencies)
    assert (found.mode.values.tolist(), float(found.mass_ratio.sum())) == ([1, 2, 3, 4], pytest.approx(1))
    braces = retrofits.Braces(storeys=[1, 2, 3, 4], law=laws.Elastic(stiffness=3 * STIFFNESS))
    np.testing.assert_allclose(
        quakesweep.modal_analysis(stick(*[ELASTIC] * 4), retrofits=[braces]).period, found.period / 2
    )


@pytest.mark.parametrize("engine", ["native", "opensees"])
def test_a_pushover_with_p_delta_gives_the_closed_form(engine):
    found = quakesweep.pushover(stick(YIELDING, p_delta=True), roof_displacement=0.06, steps=20, engine=engine)
    roof = np.linspace(0, 0.06, 21)
    expected = np.minimum(STIFFNESS * roof, STRENGTH) - MASS * 9.80665 * roof / HEIGHT
    np.testing.assert_allclose(found.roof_displacement, roof, atol=1e-9)
    np.testing.assert_allclose(found.base_shear, expected, atol=1)
    assert found.outcome == "completed"


def test_a_pushover_says_when_it_stops_early_and_needs_a_target():
    braces = {"braces": {"storeys": [1], "law": ELASTIC, "deformation_capacity": 0.02}}
    with pytest.warns(ResultWarning, match="stops early, as collapsed"):
        assert quakesweep.pushover(stick(YIELDING), roof_drift=0.02, retrofits=[braces]).roof_displacement[-1] < 0.021
    with pytest.raises(InputError, match=r"^pushover: it needs either 'roof_drift' or 'roof_displacement'"):
        quakesweep.pushover(stick(YIELDING))


def test_an_elastoplastic_loop_has_the_area_of_its_parallelogram():
    loop = quakesweep.hysteresis(YIELDING, [0.03, -0.03, 0.03], steps=240)
    area = 4 * STRENGTH * (0.03 - STRENGTH / STIFFNESS)
    assert float(loop.work[-1] - loop.work[240]) == pytest.approx(area)
    assert (float(loop.force.min()), float(loop.force.max())) == pytest.approx((-STRENGTH, STRENGTH))


@pytest.mark.filterwarnings("error::quakesweep.ResultWarning")
def test_a_linear_dashpot_dissipates_pi_c_omega_amplitude_squared_and_needs_dt():
    dashpot, path = laws.Viscous(force=2e5, velocity=1.0, exponent=1), 0.05 * np.sin(np.linspace(0, 2 * np.pi, 2001))
    loop = quakesweep.hysteresis(dashpot, path, dt=1 / 2000)
    assert float(loop.work[-1]) == pytest.approx(np.pi * 2e5 * 2 * np.pi * 0.05**2, rel=1e-3)
    np.testing.assert_allclose(loop.force, 2e5 * 0.1 * np.pi * np.cos(np.linspace(0, 2 * np.pi, 2001)), atol=10)
    with pytest.raises(InputError, match="dt: the force of 'viscous' depends on velocity"):
        quakesweep.hysteresis(dashpot, path)


def test_a_loop_shows_fracture_and_warns_of_large_increments():
    loop = quakesweep.hysteresis(laws.Elastic(stiffness=1e6, fracture_deformation=0.025), [0.01, 0.02, 0.03, 0.01])
    assert loop.force.values.tolist() == pytest.approx([0, 1e4, 2e4, 0, 0])
    smooth = laws.BoucWen(stiffness=STIFFNESS, strength=STRENGTH)
    with pytest.warns(ResultWarning, match="Raise `steps`"):
        quakesweep.hysteresis(smooth, [0.03, -0.03])
    with warnings.catch_warnings(action="error"):
        quakesweep.hysteresis(smooth, [0.03, -0.03], steps=400)


def test_a_mapping_of_objects_is_the_same_study_as_its_files(tmp_path):
    """It finds all its runs in the journal of the files' study. Its store replays without the objects."""
    path = write_study(tmp_path, STRIPES, ("solver:", "audit: false\nsolver:"), records=2)
    content = YAML(typ="safe").load(path)
    records = [quakesweep.records.load(tmp_path / f"motion {seed}.txt", units="m/s2", dt=0.01)[0] for seed in (0, 1)]
    study = content | {
        "building": quakesweep.buildings.load(tmp_path / "building.yaml"),
        "variants": {"as-built": [], "braced": [retrofits.Braces(**content["variants"]["braced"][0]["braces"])]},
        "motions": {"files": records},
        "procedure": {"kind": "stripes", "levels": np.array([0.3, 0.6]) * UNITS.standard_gravity},
        "solver": {"time_step": 0.005, "free_vibration": 4},
    }
    assert quakesweep.check(study).periods == quakesweep.check(path).periods
    with no_figures():
        from_files = quakesweep.run(path, tmp_path / "out", scheduler="serial")
        journal = (tmp_path / "out/journal.log").read_bytes()
        from_objects = quakesweep.run(study, tmp_path / "out", scheduler="serial")
    assert (tmp_path / "out/journal.log").read_bytes() == journal
    xr.testing.assert_allclose(from_objects["runs"].peak_drift, from_files["runs"].peak_drift)
    assert not quakesweep.replay(tmp_path / "out", variant="braced").mismatch


@pytest.mark.slow
def test_a_script_in_a_mapping_is_replayed_with_that_mapping(tmp_path):
    study = {
        "building": quakesweep.buildings.load(ROOT / "models/fibre-frame/building.yaml"),
        "motions": {"files": [Accelerogram(acceleration=shaking(1, 1.0), dt=0.01)]},
        "intensity": {"kind": "pga"},
        "procedure": {"kind": "stripes", "levels": ["0.1 g"]},
        "limit_states": {"collapse": {"peak_drift": 0.05}},
        "solver": {"free_vibration": 0},
        "audit": False,
    }
    with no_figures():
        quakesweep.run(study, tmp_path, scheduler="serial")
    assert quakesweep.replay(tmp_path, study=study).mismatch == ""


def test_all_errors_of_a_mapping_come_together():
    study = {
        "building": stick(ELASTIC),
        "motions": {"files": [Accelerogram(acceleration=shaking(1), dt=0.01)] * 2},
        "procedure": {"kind": "stripes", "levels": [0.3]},
        "limit_states": {"collapse": {"peak_drfit": 0.05}},
    }
    with pytest.raises(InputError) as caught:
        quakesweep.check(study)
    for part in "study: procedure.levels[1]: 0.3 has no unit", "Did you mean 'peak_drift'", "2 records are called":
        assert part in str(caught.value)
