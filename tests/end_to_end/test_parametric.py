"""Sweeps, samples, searches and exports, from the study's file to what users read."""

import csv
import json
import os
import subprocess

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.config.parameters import require_valid_name
from quakesweep.edp.response import Outcome, Response
from quakesweep.errors import FieldError
from quakesweep.results.targets import target_ratios
from quakesweep.statistics.variables import flag_names
from quakesweep.study.series import RunSeries, plan_runs
from quakesweep.study.study import load_study
from quick import no_figures
from studies import IDA, K0, OPTIMISE, RISK, SWEEPS, UNCERTAINTY, K, write_parametric_study

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::quakesweep.InputWarning")]

COARSE = [("tolerance: 0.02", "tolerance: 0.1"), ("  damage: {peak_drift: 0.01}\n", ""), ("damage: 20 %, ", "")]
FORMULA = '=HYPERLINK("x") ñ'
P695 = "p695: {category: Dmax, design_requirements: B, test_data: B, model: B, ductility: 3, period: 1 s}\n"
OWN_RECORDS = (
    "{kind: stripes, levels: [{level: 0.2 g, records: 'motion [0-3]'}, {level: 0.7 g, records: 'motion [2-5]'}]}"
)


def ran(folder, *blocks, command="run", **options):
    with no_figures():
        return getattr(quakesweep, command)(
            write_parametric_study(folder, *blocks, **options), folder / "out", scheduler="serial"
        )


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    ran(folder := tmp_path_factory.mktemp("swept"), SWEEPS, RISK, P695, changes=[("  as-built:", f"  '{FORMULA}':")])
    return folder / "out"


@pytest.fixture(scope="module")
def sampled(tmp_path_factory):
    ran(folder := tmp_path_factory.mktemp("sampled"), UNCERTAINTY, records=5, audit=True)
    return folder / "out"


@pytest.fixture(scope="module")
def searched(tmp_path_factory):
    ran(folder := tmp_path_factory.mktemp("searched"), RISK, OPTIMISE, command="optimise", records=10, changes=COARSE)
    return folder / "out"


def test_swept_values_are_coordinates(swept):
    fits = xr.open_datatree(swept / "results.zarr")["fragility"].to_dataset()["median"].sel(limit_state="collapse")
    assert fits.sel(travel=0.55).period.values.tolist() == [2, 3]
    assert (fits.travel.units, fits.period.units) == ("m", "s")
    by_travel = fits.groupby("travel").mean()
    assert by_travel.sel(travel=0.55) > by_travel.sel(travel=0.2)
    assert fits.groupby("family").count().sel(family=["braced", "isolated"]).values.tolist() == [2, 4]


def test_risk_and_margins_follow_from_the_capacities(swept):
    results = quakesweep.read(swept)
    logs = np.log(results["fragility"].capacity)
    expected = K0 * np.exp(-K * logs.mean("record") + K**2 * logs.var("record") / 2)
    np.testing.assert_allclose(results["risk"].annual_rate, expected, rtol=1e-5)
    np.testing.assert_allclose(results["risk"].annual_loss, expected.values @ [2e5, 8e5], rtol=1e-5)
    suite = results["suite"].to_dataset()
    of_the_set = np.exp(np.log(suite.sa.interp(period=1.0, method="cubic") / suite.pgv).mean())
    collapses = np.exp(logs.sel(limit_state="collapse")) * (of_the_set * suite.pgv / suite.pga).values
    np.testing.assert_allclose(results["p695"].collapse_margin, collapses.median("record") / 0.9, rtol=0.02)


def test_no_parameter_can_take_the_name_of_a_result(swept, sampled, searched):
    for results in map(quakesweep.read, (swept, sampled, searched)):
        groups = [
            results[name] for name in results if name not in ("inputs", "suite", "motions", "audit", "failures", "p695")
        ]
        for name in {name for group in (*groups, quakesweep.demands(results)) for name in group.variables}:
            if name not in ("size", "period", "travel", "strength", "damping"):
                with pytest.raises(FieldError, match="use this name"):
                    require_valid_name(name)


def test_samples_add_a_dimension_and_show_what_matters(sampled):
    results = quakesweep.read(sampled)
    assert results["runs"].peak_drift.dims == ("variant", "sample", "record", "run", "storey")
    assert results["fragility"].capacity.dims == ("variant", "sample", "record", "limit_state")
    split = results["uncertainty"].to_dataset()
    np.testing.assert_allclose(
        np.hypot(split.record_dispersion, split.model_dispersion), results["fragility"].dispersion
    )
    effects = split.sel(variant="isolated", limit_state="damage")
    assert effects.effect_lower.sel(parameter="strength") > abs(effects.effect.sel(parameter="damping"))
    audit = results["audit"].to_dataset().sel(check="opensees")
    assert set(flag_names(audit.finding).flat) - {""} == {"agrees"}
    assert audit["sample"].values[:, 0].tolist() == [0, 1, 2]


@pytest.mark.filterwarnings("error::quakesweep.AuditWarning")
def test_a_swept_or_sampled_run_replays_from_the_store(swept, sampled, monkeypatch):
    monkeypatch.setattr("quakesweep.api.replay.replay_figures", lambda _: {})
    assert quakesweep.replay(swept, variant="isolated (period 3 s, travel 20 cm)").difference_from_stored < 1e-9
    first, last = (quakesweep.replay(sampled, variant="braced", sample=each, run=2) for each in (0, 5))
    assert max(first.difference_from_stored, last.difference_from_stored) < 1e-9
    assert first.folder != last.folder
    with pytest.raises(quakesweep.InputError, match="Use 0 to 5"):
        quakesweep.replay(sampled, sample=6)


def test_stripes_with_their_own_records_keep_their_places(tmp_path, monkeypatch):
    results = ran(tmp_path, changes=[(IDA, OWN_RECORDS)])
    expected = [[0.2, np.nan]] * 2 + [[0.2, 0.7]] * 2 + [[np.nan, 0.7]] * 2
    np.testing.assert_array_equal(results["runs"].intensity[0], expected)
    median = quakesweep.demands(results, ["0.2 g"]).largest_peak_drift.sel(fractile=0.5).squeeze()
    np.testing.assert_allclose(median, results["runs"].peak_drift.isel(run=0).max("storey").median("record"))
    with pytest.raises(quakesweep.InputError, match=r"no stripe was run at 0\.3 g"):
        quakesweep.demands(results, [0.3])
    assert set(pd.read_csv(quakesweep.export(tmp_path / "out", formats=["pelicun"])[-1]).cases) == {4}
    monkeypatch.setattr("quakesweep.api.replay.replay_figures", lambda _: {})
    assert quakesweep.replay(tmp_path / "out", record="motion 5").attrs["run"] == 1


def test_a_cloud_runs_the_records_as_they_are(tmp_path):
    runs = ran(tmp_path, changes=[(IDA, "{kind: cloud, factors: [1, 4]}"), ("kind: pga", "kind: pgv")])["runs"]
    np.testing.assert_allclose(runs.scale, np.broadcast_to([1, 4], runs.scale.shape))
    assert len(pd.read_csv(quakesweep.export(tmp_path / "out", formats=["pelicun"])[0])) == 1 + 12


def test_the_winner_is_the_cheapest_to_meet_the_target_and_is_checked_on_other_records(searched):
    results = quakesweep.read(searched)
    found, risk, held_out = results["optimisation"].to_dataset(), results["risk"], results["held_out"]
    chance = risk.probability.fillna(risk.probability_upper)  # with no curve, its bound
    np.testing.assert_allclose(found.ratio, chance / 0.02)
    for family in "braced", "isolated":
        meeting = risk.cost[(found.family == family) & (found.ratio[:, 0] <= 1)]
        winner = found.variant[found.winner & (found.family == family)].item()
        assert (found.family == family).sum() == 12 > len(meeting)
        assert meeting.sel(variant=winner) == meeting.min()
        checked = held_out["risk"].probability.sel(variant=winner, limit_state="collapse")
        assert found.held_out_ratio.sel(variant=winner).item() == pytest.approx(checked.item() / 0.02)
    assert sorted([*results["runs"].record.values, *held_out["runs"].record.values]) == [
        f"motion {n}" for n in range(10)
    ]


def test_no_design_gains_by_a_lone_collapse_or_a_failed_run(tmp_path):
    """The fit through one weak record of ten puts the median far above all that was run."""
    changes = [*COARSE, ("probability: 2 %", "median: 0.5 g"), ("8 g", "1 g")]
    study = load_study(write_parametric_study(tmp_path, RISK, OPTIMISE, changes=changes, records=10))
    finished = []
    for series in plan_runs(study):
        known, weak = {}, {1: Outcome.COLLAPSED, 2: Outcome.CRASHED}.get(series.variant) if series.record == 0 else None
        while (scale := series.replay(known)[1]) is not None:
            known[scale] = Response(weak if weak and scale > series.scale_at(0.3) else Outcome.COMPLETED)
        finished.append((series, series.replay(known)[0]))
    sound, *others = target_ratios(study, finished)[0].ravel()
    assert sound == 0.5 <= min(others)


def test_a_search_resumes_to_the_same_end(searched, tmp_path, monkeypatch):
    lines, solve, solved = (searched / "journal.log").read_bytes().splitlines(keepends=True), RunSeries.run, []
    (tmp_path / "out").mkdir()
    (tmp_path / "out/journal.log").write_bytes(b"".join(lines[:-700]))
    monkeypatch.setattr(RunSeries, "run", lambda *given: solved.append(1) or solve(*given))
    resumed = ran(tmp_path, RISK, OPTIMISE, command="optimise", records=10, changes=COARSE)
    assert len(solved) == 700
    xr.testing.assert_equal(resumed["optimisation"].dataset, quakesweep.read(searched)["optimisation"].dataset)


@pytest.fixture(scope="module")
def exported(swept):
    assert CliRunner().invoke(app, ["export", str(swept), "--intensity", "0.5 g"]).exit_code == 0
    return swept / "export"


def test_exports_hold_the_stores_values(swept, exported):
    runs = quakesweep.read(swept)["runs"].to_dataset()
    table = pd.read_parquet(exported / "parquet/runs_by_storey.parquet").set_index(
        ["variant", "record", "run", "storey"]
    )
    pd.testing.assert_series_equal(table.peak_drift, runs.peak_drift.to_series().dropna(), check_index_type=False)
    text = pd.read_csv(exported / "csv/runs_by_storey.csv")
    np.testing.assert_allclose(text[["peak_drift", "travel"]], table[["peak_drift", "travel"]])
    assert set(pd.read_csv(exported / "csv/runs.csv").outcome) == {"completed", "collapsed"}
    assert pd.read_csv(exported / "csv/columns.csv").query("column == 'peak_base_shear'").units.iloc[0] == "N"
    with xr.open_datatree(exported / "results.nc") as tree:
        np.testing.assert_array_equal(tree["runs"].peak_drift, runs.peak_drift)
        assert tree["runs"].variant[0] == FORMULA


def test_no_cell_is_a_formula(exported):
    cells = {
        cell
        for path in exported.glob("*/*.csv")
        for row in csv.reader(path.read_text("utf-8-sig").splitlines())
        for cell in row
    }
    assert {cell for cell in cells if "HYPERLINK(" in cell} == {f"'{FORMULA}"}


def test_an_export_replaces_only_its_own_files(swept, tmp_path):
    quakesweep.export(swept, to=tmp_path, formats=["pelicun"])
    (tmp_path / "results.nc").write_text("mine")
    with pytest.raises(quakesweep.InputError, match="would be overwritten"):
        quakesweep.export(swept, to=tmp_path, formats=["netcdf"])
    written = quakesweep.export(swept, to=tmp_path, formats=["pelicun"], intensities=[0.123])
    assert set(tmp_path.glob("*/*")) == set(written)


def test_pelicuns_samples_are_the_standing_records(swept, exported):
    index = pd.read_csv(exported / "pelicun/index.csv")
    collapses = (quakesweep.read(swept)["fragility"].capacity.sel(limit_state="collapse") <= 0.5).sum("record")
    assert index.collapsed.tolist() == collapses.values.tolist()
    sample = pd.read_csv(exported / "pelicun" / index.file[0], index_col=0)
    assert list(sample) == ["1-PID-1-1", "1-PID-2-1", "1-RID-1-1", "1-RID-2-1", "1-PFA-0-1", "1-PFA-1-1", "1-PFA-2-1"]
    np.testing.assert_allclose(sample["1-PFA-0-1"].drop("Units").astype(float), [0.5 * 9.80665] * index.standing[0])


IN_PELICUN = """
import json, sys
from pelicun.assessment import Assessment
demand = Assessment({"PrintLog": False, "Seed": 1}).demand
demand.load_sample(sys.argv[1])
loaded = {"rows": len(demand.sample), "ground": demand.sample["PFA", "0", "1"].mean()}
demand.calibrate_model({"ALL": {"DistributionFamily": "empirical"}})
demand.generate_sample({"SampleSize": 50})
print(json.dumps(loaded | {"drawn": demand.sample.shape}))
"""


def test_pelicun_loads_a_sample(exported):
    if not (python := os.environ.get("QUAKESWEEP_PELICUN")):
        pytest.skip("QUAKESWEEP_PELICUN does not name a Python with pelicun, which needs older libraries than ours")
    row = pd.read_csv(exported / "pelicun/index.csv").iloc[0]
    shown = subprocess.check_output([python, "-c", IN_PELICUN, exported / "pelicun" / row.file], text=True)
    assert json.loads(shown.splitlines()[-1]) == {
        "rows": row.standing,
        "ground": pytest.approx(4.903325),
        "drawn": [50, 7],
    }
