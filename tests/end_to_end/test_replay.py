"""Replays, from output folders whose studies' files are gone."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import quakesweep
from quakesweep.api import replay as replays
from quakesweep.cli import app
from quakesweep.engines.native.engine import NativeEngine
from quick import no_figures
from support import BUILDING, box, shaking, write_study

pytestmark = pytest.mark.filterwarnings("error::quakesweep.AuditWarning")

STRIPES = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.6 g, 8 g, 0.3 g]}"
NO_AUDIT = "solver:", "audit: false\nsolver:"
IN_SPACE = """\
building: building.yaml
variants:
  isolated/$A$:
    - isolation: {slab_mass: 40 t, period: 2.5 s, strength_ratio: 0.08, displacement_capacity: 60 cm}
motions:
  files:
    - {path: motion 0.txt, units: m/s2, dt: 0.01 s, recording: pair}
    - {path: motion 1.txt, units: m/s2, dt: 0.01 s, recording: pair}
intensity: {kind: pga}
procedure: {kind: stripes, levels: [0.8 g]}
limit_states: {collapse: {peak_drift: 0.06}}
details: [hinges, members]
solver: {free_vibration: 4 s}
audit: false
"""


def orphaned(study, factory):
    with no_figures():
        quakesweep.run(study, study.parent / "out", scheduler="serial")
    out = shutil.move(study.parent / "out", factory.mktemp("moved"))
    shutil.rmtree(study.parent)
    return Path(out)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return orphaned(write_study(tmp_path_factory.mktemp("inputs"), STRIPES, NO_AUDIT, records=2), tmp_path_factory)


@pytest.fixture
def no_replay_figures(monkeypatch):
    monkeypatch.setattr(replays, "replay_figures", lambda histories: {})


def stored(out, replay):
    return xr.open_zarr(out / "results.zarr", "runs").sel(variant=replay.variant, record=replay.record, run=replay.run)


@pytest.mark.slow
def test_the_command_saves_histories_whose_peaks_are_the_stored_ones(out):
    shown = CliRunner().invoke(app, ["replay", str(out), "--variant", "braced", "--record", "motion 1"])
    assert shown.exit_code == 0
    assert "It reproduces the stored peaks" in shown.stdout
    folder = Path(shown.stdout.splitlines()[-1].partition(": ")[2])
    assert folder.parent == out / "replays"
    assert {path.name for path in folder.glob("*.png")} == {"histories.png", "loops.png", "base_shear.png"}
    replay = xr.open_zarr(folder / "histories.zarr").load()
    assert (replay.run, replay.outcome) == (0, "completed")
    assert all({"units", "long_name"} <= variable.attrs.keys() for variable in replay.variables.values())
    for name in "drift", "displacement", "acceleration", "base_shear", "device_force", "device_deformation":
        xr.testing.assert_allclose(
            *(x.reset_coords(drop=True) for x in (abs(replay[name]).max("time"), stored(out, replay)[f"peak_{name}"])),
            rtol=1e-9,
        )
    np.testing.assert_allclose(replay.ground_acceleration[1:1200:2], replay.scale * shaking(1), atol=1e-12)
    assert float(replay.time[-1]) == pytest.approx(10, abs=0.011)


@pytest.mark.usefixtures("no_replay_figures")
def test_base_shear_is_the_force_in_the_first_storey_less_p_delta(out):
    replay = quakesweep.replay(out)
    p_delta = 200e3 * 9.80665 * replay.drift.sel(storey=1).values
    np.testing.assert_allclose(replay.base_shear, replay.device_force[0] - p_delta, atol=1e-3)
    np.testing.assert_allclose(3 * replay.drift.sel(storey=1), replay.device_deformation[0], atol=1e-12)


@pytest.mark.usefixtures("no_replay_figures")
def test_the_nearest_intensity_on_either_engine_and_a_collapse(out):
    native, opensees = (quakesweep.replay(out, intensity="3 m/s2", engine=each) for each in (None, "opensees"))
    assert (native.run, opensees.engine.split()[0]) == (2, "opensees")
    assert native.folder != opensees.folder
    np.testing.assert_allclose(native.drift, opensees.drift, atol=1e-7)
    fallen = quakesweep.replay(out, intensity=6)
    assert (fallen.outcome, fallen.reason) == ("collapsed", "peak_drift")
    assert abs(fallen.drift[:, -2]).max() < 0.06 <= abs(fallen.drift[:, -1]).max()


@pytest.mark.usefixtures("no_replay_figures")
def test_a_replay_that_is_not_the_stored_run_warns(out, monkeypatch):
    shake = NativeEngine.time_history
    monkeypatch.setattr(
        NativeEngine, "time_history", lambda self, it, ground, *rest: shake(self, it, 1.001 * ground, *rest)
    )
    with pytest.warns(quakesweep.AuditWarning, match="not the stored run: .* differs"):
        assert quakesweep.replay(out).mismatch


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--variant", "bracd"], "Did you mean 'braced'? Use one of: as-built, braced"),
        (["--record", "MOTION"], "more than one record. Use one of: motion 0, motion 1"),
        (["--record", "x"], "Use one of: motion 0, motion 1"),
        (["--run", "-1"], "Use one of: 0 (0.6 g), 1 (8 g), 2 (0.3 g)"),
        (["--run", "0", "--intensity", "1"], "Give one of the two"),
        (["--intensity", "1 m"], "wrong kind of unit"),
    ],
)
def test_a_wrong_choice_lists_the_right_ones(out, options, words):
    shown = CliRunner().invoke(app, ["replay", str(out), *options])
    assert shown.exit_code == 2
    assert words in shown.stderr


def test_a_folder_without_results_is_bad_input(tmp_path):
    with pytest.raises(quakesweep.InputError, match="holds no results"):
        quakesweep.replay(tmp_path)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")
def test_an_isolated_frame_in_space(tmp_path_factory):
    study = write_study(tmp_path_factory.mktemp("space"), (BUILDING, json.dumps(box(hinge={"hardening": 0.02}))))
    study.write_text(IN_SPACE)
    out = orphaned(study, tmp_path_factory)
    replay = quakesweep.replay(out)
    peaks = stored(out, replay)
    assert Path(replay.folder).parent == out / "replays"
    for name in "corner_drift", "hinge_rotation", "hinge_moment", "subsystem_shear":
        np.testing.assert_allclose(abs(replay[name]).max("time"), peaks[f"peak_{name}"], rtol=1e-9, atol=1e-9)
    for name in "member_moment", "member_shear":
        np.testing.assert_allclose(abs(replay[name]).max(["end", "time"]), peaks[f"peak_{name}"], rtol=1e-9)
    in_plan = np.sqrt((replay.device_deformation**2).sum("axis")).max("time")
    np.testing.assert_allclose(in_plan, peaks.peak_device_deformation, rtol=1e-9)
    hinge = replay.hinge.values[0]
    at_its_end = replay.member_moment.sel(member=hinge.rpartition("/")[0], end="start")
    np.testing.assert_allclose(at_its_end, replay.hinge_moment.sel(hinge=hinge), atol=1e-2)
