import csv
import json

import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.motions.motion import horizontal_pair
from quakesweep.motions.suite import Suite
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import load_study
from support import ROOT, shaking, write_study

pytestmark = pytest.mark.slow

G = 9.80665
MOTIONS = """\
  synthetic: {count: 4, seed: 2, duration: 8 s}
  target:
    spectrum: {kind: nch2369, zone: 3, soil: B}
    period: 0.5 s
  steps:
    - baseline
    - select: {count: 3}
    - scale: {kind: two_factors}
"""
PREPARED = ("  suite: suite.csv\n", MOTIONS)
STRIPES = ("{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [1.0, 140 %]}\naudit: false")


def command(*words):
    return CliRunner().invoke(app, ["records", *map(str, words)])


def test_show_asks_for_what_the_file_does_not_say(tmp_path):
    np.savetxt(path := tmp_path / "año 1.txt", 250 * shaking(0))
    for given, cause in ((), "units"), (("--units", "gal"), "time step"), (("--units", "kN"), "wrong kind of unit"):
        result = command("show", path, *given)
        assert (result.exit_code, cause in result.stderr) == (2, True)
    for dt in "0.01", "10 ms":
        (found,) = json.loads(command("show", path, "--units", "gal", "--dt", dt, "--json", "--period", 0.001).stdout)
        assert (found["channel"], found["npts"], found["dt"]) == ("1", 600, 0.01)
        assert [found["pga_g"], *found["sa_g"]] == pytest.approx([2.5 / G] * 2, rel=1e-3)
    assert "600 samples at 0.01 s, in gal" in command("show", path, "--units", "gal", "--dt", "0.01").stdout


@pytest.mark.parametrize("table", ["formats/expected.csv", "subduction/suite.csv"])
def test_show_reproduces_the_tables_of_real_records(shared, table):
    with (shared / "records" / table).open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row.get("orientation") != "none"]
    for name in dict.fromkeys(row["file"] for row in rows):
        expected = [row for row in rows if row["file"] == name]
        units = ("--units", expected[0]["units"]) if expected[0]["format"] == "two-column" else ()
        found = json.loads(command("show", (shared / "records" / table).parent / name, *units, "--json").stdout)
        for channel, row in zip(found, expected, strict=True):
            assert channel["channel"] == ("1" if "column" in row["format"] else row.get("channel") or row["component"])
            assert channel["npts"] == int(row["npts"])
            assert [channel["dt"], channel["pga_g"]] == pytest.approx([float(row["dt"]), float(row["pga_g"])], rel=1e-5)
            assert "orientation" not in row or channel["vertical"] == (row["orientation"] == "vertical")


def test_show_and_plot_a_pair(tmp_path):
    table = np.column_stack([0.01 * np.arange(600), 3 * shaking(0), 4 * shaking(0)])
    np.savetxt(path := tmp_path / "pair.csv", table, delimiter=",", header="t (s),EW (m/s2),NS (m/s2)", comments="")
    record = quakesweep.records.show(path, periods=[0.5], damping="2 %")
    assert record.combined_sa.sel(combination="rotd100").item() == pytest.approx(5 / 3 * record.sa[0].item(), rel=1e-3)
    assert "rotd50" in command("show", path, "--period", 0.5).stdout
    assert command("plot", path, "--out", tmp_path / "new/pair.png").exit_code == 0
    assert (tmp_path / "new/pair.png").read_bytes().startswith(b"\x89PNG")
    assert command("plot", path, "--out", path).exit_code == 2


def test_prepare_writes_a_suite_that_reads_back_and_passes(tmp_path):
    (study := tmp_path / "motions.yaml").write_text(f"motions:\n{MOTIONS}")
    out = tmp_path / "out"
    result = command("prepare", study, "--out", out)
    assert (result.exit_code, "PASS: NCh2369" in result.stdout) == (0, True)
    assert "PASS" in (out / "summary.txt").read_text()
    made = load_study(write_study(tmp_path, PREPARED)).suite.motions
    for suite in "out/suite.csv", "out":
        read = Suite(suite=suite, target={"spectrum": {"kind": "nch2369", "zone": 3, "soil": "B"}, "period": "0.5 s"})
        read = read.prepare(tmp_path)
        assert [clause.passes for clause in read.clauses] == [True, True]
        for found, expected in zip(read.motions, made, strict=True):
            assert (found.name, found.recording, found.synthetic) == (expected.name, expected.recording, True)
            np.testing.assert_allclose(found.samples, expected.samples, rtol=1e-7)

    study.write_text(f"motions:\n{MOTIONS}".replace("count: 3", "count: 2"))
    result = command("prepare", study, "--out", out)
    assert "FAIL: NCh2369" in result.stdout
    assert "Recordings: 2, but 3 is required" in result.stdout
    assert len(list(out.glob("*.AT2"))) == 4


def test_a_suite_that_is_read_back_keeps_its_axes_and_is_still_matched(tmp_path):
    for seed, azimuth in enumerate((270, 0)):
        np.savetxt(tmp_path / f"{azimuth}.txt", shaking(seed), header="g; dt=0.01")
    files = [{"path": f"{each}.txt", "recording": "a", "azimuth": f"{each} deg", "matched": True} for each in (270, 0)]
    motions = {"files": files, "steps": [{"scale": {"kind": "pair", "x": 0.95, "y": 0.55}}]}
    (tmp_path / "motions.yaml").write_text(json.dumps({"motions": motions}))
    quakesweep.records.prepare(tmp_path / "motions.yaml", tmp_path / "out")
    x, y = horizontal_pair(Suite(suite="out").prepare(tmp_path).motions)
    assert (x.azimuth, x.matched, y.azimuth) == (270, True, 0)
    assert np.abs(x.samples).max() == pytest.approx(0.95 * G)


def test_a_band_that_misses_a_variant_s_period(tmp_path):
    study = write_study(tmp_path, PREPARED, STRIPES, ("{kind: pga}", "{kind: spectrum}"), ("0.5 s", "0.25 s"))
    (found,) = (each.message for each in study_warnings(load_study(study)) if "band misses" in each.message)
    assert "'as-built'" in found


def test_prepare_overwrites_nothing_of_the_user_s(tmp_path):
    (study := tmp_path / "motions.yaml").write_text("motions: {synthetic: {count: 1, seed: 1, duration: 3 s}}")
    (tmp_path / "suite.csv").write_text("mine")
    assert "not from an earlier" in command("prepare", study, "--out", tmp_path).stderr
    assert (tmp_path / "suite.csv").read_text() == "mine"
    assert command("prepare", study, "--out", tmp_path / "out").exit_code == 0
    study.write_text("motions: {suite: out, steps: [baseline]}")
    assert "is read from here" in command("prepare", study, "--out", tmp_path / "out").stderr


@pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")
def test_a_study_at_the_design_earthquake_keeps_the_code_s_scaling_and_records_it(tmp_path):
    study = write_study(tmp_path, PREPARED, STRIPES, ("{kind: pga}", "{kind: spectrum}"))
    quakesweep.run(study, tmp_path / "out", workers=1)
    results = xr.open_datatree(tmp_path / "out/results.zarr")
    runs, suite = results["runs"], results["suite"]
    np.testing.assert_array_equal(runs.scale[0], [[1, 1.4]] * 6)
    np.testing.assert_allclose(runs.peak_acceleration[0, :, 0, 0] / G, suite.numbers.sel(quantity="pga"), rtol=1e-6)
    assert [step.split(":")[0] for step in suite.steps] == ["baseline", "select", "scale"]
    assert (suite.verdict, bool(suite.numbers.sel(quantity="synthetic").all())) == ("passes", True)
    assert float((suite.mean_sa / suite.target).sel(period=slice(*suite.band)).min()) == pytest.approx(1.17)
    assert "selected with rank" in suite.words.sel(field="history")[0].item()
    page = (tmp_path / "out/report.html").read_text()
    assert all(words in page for words in ("PASS: NCh2369", "6 of them are SYNTHETIC", "applies one at a time"))


def test_a_spectrum_as_the_measure_of_each_record(tmp_path):
    flat = "{kind: spectrum, periods: [0.2 s, 1 s], spectrum: {kind: table, points: [[0 s, 2 g], [2 s, 2 g]]}}"
    relative = load_study(write_study(tmp_path, STRIPES, ("{kind: pga}", flat)))
    absolute = load_study(write_study(tmp_path, ("{kind: pga}", "{kind: average_sa, periods: [0.2 s, 1 s]}")))
    np.testing.assert_allclose(relative.unscaled_intensities, np.array(absolute.unscaled_intensities) / 2)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ([("{kind: pga}", "{kind: spectrum}")], "procedure.max_intensity: '8 g' has a unit"),
        ([("{kind: pga}", "{kind: spectrum}"), STRIPES], "intensity: it has no spectrum"),
        ([("{kind: pga}", "{kind: spectrum, periods: [1 s, 2 s]}"), STRIPES, PREPARED], "already set what 1.0 is"),
        ([("{kind: pga}", "{kind: sa, period: 1 s, combination: rotd50}")], "RotD50 needs two horizontal"),
        ([("suite.csv\n", "suite.csv\n  steps: [match]\n")], r"line 11: motions.steps\[1\]: it needs a spectrum"),
        ([("suite.csv\n", "suite.csv\n  steps: [fliter]\n")], "Did you mean 'filter'"),
    ],
)
def test_errors_in_a_study(tmp_path, changes, cause):
    with pytest.raises(quakesweep.InputError, match=cause):
        load_study(write_study(tmp_path, *changes))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (PREPARED, "undoes the suite's scaling"),
        (("suite.csv\n", "suite.csv\n  steps: [scale: {kind: factor, by: 2}]\n"), "undoes the suite's scaling"),
        (("suite.csv\n", "suite.csv\n  steps: [filter: {high: 2 Hz}]\n"), "Set 'high' to"),
        (("suite.csv\n", "suite.csv\n  steps: [trim: {arias: [45 %, 55 %], fade: 1 s}]\n"), "changes the spectrum"),
        (("suite.csv\n", "suite.csv\n  steps: [filter: {low: 3 Hz}]\n"), "removes motion at 0.5"),
    ],
)
def test_steps_that_work_against_the_study(tmp_path, change, message):
    assert any(message in each.message for each in study_warnings(load_study(write_study(tmp_path, change))))


def test_the_demo_takes_the_raw_maule_files(shared, tmp_path):
    demo, blocks = (ROOT / "configs/demo.yaml").read_text(), (ROOT / "configs/maule-suite.yaml").read_text()
    blocks = blocks.replace("../records/maule-2010/", str(shared / "records/subduction/chile-2010-maule"))
    text = demo[: demo.index("\nmotions:")] + f"\n{blocks}" + demo[demo.index("\nprocedure:") :]
    (tmp_path / "demo.yaml").write_text(text.replace("../", f"{ROOT}/"))
    study = load_study(tmp_path / "demo.yaml")
    assert set(study.unscaled_intensities) == {1.0}
    assert "NCh2745" in study.measure.label
    assert all(clause.passes for clause in study.suite.clauses)
    assert len(study.records) == 22
    assert study_warnings(study) == []
