"""Analyses from a study file to the store, the page and the terminal."""

import numpy as np
import pytest
import xarray as xr
from ruamel.yaml import YAML
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.report.page import write_report
from quakesweep.results.tree import build_results
from quakesweep.store.folder import OutputFolder
from quakesweep.study.series import plan_runs
from quakesweep.study.study import load_study
from support import BUILDING, box, write_study

STUDY = """\
building: building.yaml
variants:
  as-built: []
  isolated:
    - isolation: {slab_mass: 50 t, period: 3 s, strength_ratio: 0.05, displacement_capacity: 20 cm}
analyses:
  modes: {kind: modal}
  design: {kind: response_spectrum, spectrum: {kind: table, path: spectrum.csv, units: g}}
  push x: {kind: pushover, roof_drift: 5 %, steps: 30}
  loops: {kind: cyclic_push, amplitudes: [1 %], steps: 5, by: displacements}
"""
SPECTRUM = "period (s),Sa (g)\n0,0.5\n5,0.5\n"


def write(folder, old="", new=""):
    for name, text in {"study.yaml": STUDY, "building.yaml": BUILDING, "spectrum.csv": SPECTRUM}.items():
        (folder / name).write_text(text.replace(old, new, 1))
    return folder / "study.yaml"


@pytest.mark.slow
def test_a_study_of_analyses_alone(tmp_path):
    study, out = write(tmp_path), tmp_path / "out"
    YAML().dump(box(hinge={"hardening": 0.02}, eccentricity=0.05), tmp_path / "building.yaml")
    checked, ran = (CliRunner().invoke(app, [*each, str(study)]) for each in (["check"], ["run", "--out", str(out)]))
    assert (checked.exit_code, ran.exit_code) == (0, 0), ran.exception
    assert "push x: pushover along x, with a triangular force pattern" in checked.stdout
    assert "stiffness before yield" in ran.stdout

    results = xr.open_datatree(out / "results.zarr")
    for group in results["analyses"].children.values():
        assert all({"units", "long_name"} <= set(each.attrs) for each in group.variables.values())
    modes, design, push = (results["analyses"][name].dataset for name in ("modes", "design", "push x"))
    np.testing.assert_allclose(modes.mass_ratio.sum("mode"), 1)
    assert modes.period.count("mode").values.tolist() == [6, 9]
    assert design.peak_corner_drift.dims == ("variant", "direction", "storey", "corner")
    shear = design.modal_base_shear.sel(direction="x").sum("mode")
    np.testing.assert_allclose(shear, 0.5 * 9.80665 * np.array([80e3, 130e3]))
    assert push.reason.values.tolist() == ["", "isolator_deformation"]
    assert [push.outcome.flag_meanings.split()[code] for code in push.outcome.values] == ["completed", "collapsed"]
    assert float(push.roof_displacement[0, -1]) == pytest.approx(0.3)
    assert push.roof_displacement[1, -1].isnull()
    assert push.device_force.sel(device="isolation/bearing 1").notnull().any("step").values.tolist() == [False, True]
    page = (out / "report.html").read_text()
    assert page.count("<img") == 4
    assert "collapse: isolator deformation" in page


def test_analyses_beside_time_histories(tmp_path):
    block = "analyses: {push: {kind: pushover, roof_drift: 10 %}}\nsolver:"
    stripes = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.3 g]}"
    study = load_study(write_study(tmp_path, ("solver:", block), stripes, records=1))
    finished = [
        (series, series.replay(series.run_all(study.variants[series.variant].structure, study.records[0]))[0])
        for series in plan_runs(study)
    ]
    results = build_results(study, finished)
    push = results["analyses/push"]
    assert push.drift.dims == ("variant", "step", "storey")
    assert push.device.equals(results["runs"].device.reset_coords(drop=True))
    assert push.reason.values.tolist() == ["peak_drift", "brace_deformation"]
    write_report(results, OutputFolder(tmp_path))
    assert all(words in OutputFolder(tmp_path).report.read_text() for words in ("Verdict", "pushover along x"))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("kind: modal}", "kind: eigen}", "line 7: analyses.modes.kind: 'eigen' is not a known kind"),
        ("push x", "push/x", "cannot name a file"),
        ("push x", "Modes", "only in its capitals"),
        ("roof_drift: 5 %, ", "", "either 'roof_drift' or 'roof_displacement'"),
        ("roof_drift: 5 %", "roof_displacement: 30 m", "6 m tall. Check the unit"),
        ("steps: 30", "direction: y", "line 9: analyses.push x.direction: for 'as-built', the building is planar"),
        ("steps: 30", "pattern: [1, 2, 3]", "from 1 up to 2"),
        ("steps: 30", "pattern: [0, 0]", "all its entries are 0"),
        ("steps: 30", "pattern: linear", "'linear' is not a choice"),
        ("steps: 30", "steps: 999999", "steps in all"),
        ("steps: 5", "pattern: [1, 0]", "does not move the roof"),
        ("[1 %]", "[0.01]", "has no unit"),
        ("[1 %]", "[1 kN]", "wrong kind of unit"),
        (", units: g", "", "needs 'units'"),
        ("units: g", "units: m/s2", "'Sa (g)' would be read in m/s2"),
        ("path: spectrum.csv", "path: other.csv", "there is no file"),
        ("path: spectrum.csv, units: g", "points: [[0 s, 1], [5 s, 1 g]]", "has no unit"),
        ("period (s)", "frequency (Hz)", "would be read in s"),
        ("5,0.5", "0.9,0.5", "for 'isolated', it runs from 0 to 0.9 s"),
        ("5,0.5", "5,0.5\n4,0.5", "4 s comes after 5 s"),
        ("5,0.5", "5,0,5", "line 3 of spectrum.csv"),
        ("analyses:", "procedure: {kind: ida}\nanalyses:", "'motions' is missing"),
    ],
)
def test_errors(tmp_path, old, new, words):
    with pytest.raises(quakesweep.InputError) as error:
        quakesweep.check(write(tmp_path, old, new))
    assert words in str(error.value)
