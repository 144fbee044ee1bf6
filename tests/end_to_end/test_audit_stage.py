"""The audit as a stage of its own: its cost in `check`, its time left, and the report that is written before it."""

import sys
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

import psutil
import pytest
import xarray as xr
from typer.testing import CliRunner

import quakesweep
from quakesweep.api.status import full_status
from quakesweep.cli import app
from quakesweep.engines import close_opensees
from quakesweep.engines.base import interpolate_record
from quakesweep.execution.progress import TimeLeftEstimator
from quakesweep.report.terminal.progress import progress_line
from quakesweep.report.terminal.status import status_lines
from quakesweep.store.status import Status
from quakesweep.study.series import RunSeries
from quakesweep.workflows import run as running
from quakesweep.workflows import timing
from quick import no_figures
from studies import OPTIMISE, RISK, write_parametric_study
from support import write_study

pytestmark = pytest.mark.slow

STRIPES = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.3 g, 0.6 g]}"
PENDING = "The audit is pending"
# It kills itself once its status says that it is auditing.
VICTIM = """
import os, sys, time, quakesweep
from quakesweep.report import page
from quakesweep.workflows.run import run_study
from quakesweep.api.run import executor_for
from pathlib import Path

page.plot_all = lambda results: {}
def watch(status):
    if status.stage == "auditing" and status.audit_seconds_left:
        while quakesweep.status(sys.argv[2]).stage != "auditing":
            time.sleep(0.1)
        os.kill(os.getpid(), 9)
run_study(*map(Path, sys.argv[1:3]), None, executor_for(1, None), watch=watch)
"""


@pytest.fixture
def slow_opensees(monkeypatch):
    """Give the trials a clock on which a step takes 50 ms in OpenSees and 0.1 ms on the native engine."""
    now = [0.0]

    def analyse(engine, structure, samples, step, settings):
        steps = interpolate_record(samples, step, settings)[0].shape[1] - 2
        now[0] += steps * (0.05 if engine.version.startswith("opensees") else 1e-4)

    monkeypatch.setattr(timing, "run_time_history", analyse)
    monkeypatch.setattr(timing, "time", SimpleNamespace(perf_counter=lambda: now[0]))


def test_check_states_the_audit_apart_at_the_speed_of_its_trial(tmp_path, slow_opensees):
    """A run has 6 s of shaking and 4 s of free vibration, which is 2,000 steps."""
    study = write_study(tmp_path, STRIPES, ("  as-built: []\n", ""), records=1)
    summary = quakesweep.check(study)
    with no_figures():
        reruns = (
            quakesweep.run(study, tmp_path / "out", scheduler="serial")["audit"]
            .run.count(["variant", "rerun"])
            .to_series()
        )
    assert summary.audit_runs == reruns.to_dict()
    assert summary.longest_audit_run == pytest.approx(100, rel=0.01)
    assert summary.audit_seconds == pytest.approx(100 * reruns["opensees"] + 0.4 * reruns["half_step"], rel=0.01)
    assert summary.core_seconds - summary.audit_seconds == pytest.approx(2 * 0.2, rel=0.01)
    shown = CliRunner().invoke(app, ["check", str(study)]).stdout
    assert "Cost:      roughly 1 s of one core for the runs" in shown
    assert f"Reruns: {reruns['opensees']} in OpenSees and {reruns['half_step']} at half the time step" in shown


@pytest.mark.parametrize(
    ("change", "checks"),
    [
        (("solver:", "audit: false\nsolver:"), set()),
        (("solver: {", "solver: {engine: opensees, "), {"half_step"}),
        (("kind: bilinear, stiffness: 40000", "kind: takeda, stiffness: 40000"), {"half_step"}),
    ],
)
def test_check_counts_no_rerun_that_will_not_be_made(tmp_path, slow_opensees, change, checks):
    assert set(quakesweep.check(write_study(tmp_path, STRIPES, change, records=1)).audit_runs) == checks


def test_check_warns_where_opensees_cannot_load(tmp_path, monkeypatch):
    (tmp_path / "openseespy.py").write_text("raise ImportError('no OpenSees here')")
    close_opensees()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.warns(quakesweep.AuditWarning, match="will be skipped.*cannot load: no OpenSees here"):
        assert set(quakesweep.check(write_study(tmp_path, records=1)).audit_runs) == {"half_step"}


def test_check_states_the_search_and_the_analyses(tmp_path, slow_opensees):
    study = write_parametric_study(tmp_path, RISK, OPTIMISE, "analyses:\n  modes: {kind: modal}\n", records=10)
    summary = quakesweep.check(study)
    # 1 + 2 x 12 designs on half of the records and 3 on the other half, against 3 on all of them.
    assert summary.search_seconds == pytest.approx(summary.core_seconds * (25 + 3) / 2 / 3)
    shown = CliRunner().invoke(app, ["check", str(study)]).stdout
    assert all(f"\n{stage}:" in shown for stage in ("Search", "Analyses", "Not included"))


def test_the_report_comes_before_the_audit_and_nothing_is_computed_twice(tmp_path, monkeypatch):
    study, out, calls, seen = write_study(tmp_path, STRIPES, records=1), tmp_path / "out", Counter(), []

    def counted(module, name):
        usual = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: calls.update([name]) or usual(*given))

    def run(series, *given, usual=RunSeries.run):
        if series.engine == "opensees" and not seen:
            seen.extend([(out / "report.html").read_text("utf-8"), quakesweep.read(out)])
        return usual(series, *given)

    monkeypatch.setattr(RunSeries, "run", run)
    for name in "build_results", "write_figures", "write_page":
        counted(running, name)
    with no_figures():
        results = quakesweep.run(study, out, scheduler="serial")
        assert calls == {"build_results": 1, "write_figures": 1, "write_page": 2}
        quakesweep.run(study, out, scheduler="serial")  # the journal holds the whole audit, so it is never pending
    assert calls["write_page"] == 3
    early_page, early = seen
    assert early_page.index(PENDING) < early_page.index("Verdict")
    assert quakesweep.verdict(early).startswith(PENDING)
    assert quakesweep.verdict(early, language="es").startswith("La auditoría está pendiente")
    xr.testing.assert_equal(early["fragility"].dataset, results["fragility"].dataset)
    assert PENDING not in (out / "report.html").read_text("utf-8") + quakesweep.verdict(quakesweep.read(out))


def test_a_kill_during_the_audit_leaves_a_report_and_resumes(tmp_path):
    study, out = write_study(tmp_path, STRIPES, records=1), tmp_path / "out"
    with psutil.Popen([sys.executable, "-c", VICTIM, study, out]) as victim:
        assert victim.wait() == -9
    assert quakesweep.status(out).state == "interrupted"
    assert PENDING in "\n".join(status_lines(full_status(out)))
    assert PENDING in (out / "report.html").read_text("utf-8")
    with no_figures():
        assert PENDING in quakesweep.write_report(out).read_text("utf-8")
        assert quakesweep.export(out)
        for each in out, tmp_path / "whole":
            quakesweep.run(study, each, scheduler="serial")
    xr.testing.assert_identical(quakesweep.read(out), quakesweep.read(tmp_path / "whole"))


def countdown(forecasts, pace, workers):
    """Return the estimated and the true time left, each second, of runs that take `pace` times their forecasts."""
    free, ends = [0] * workers, []
    for forecast in forecasts:
        free[free.index(min(free))] = end = min(free) + pace * forecast
        ends.append(end)
    now = [0]
    timer, found = TimeLeftEstimator(forecasts, lambda: now[0]), []
    for now[0] in range(int(max(ends))):
        runs = list(zip(forecasts, ends, strict=True))
        solved = sum(pace * forecast for forecast, end in runs if end == now[0])
        left = timer.seconds_left([forecast for forecast, end in runs if end > now[0]], workers, solved)
        found.append((left, max(ends) - now[0]))
    return found


@pytest.mark.parametrize("workers", [1, 2, 8])
def test_a_true_forecast_counts_down_through_long_runs(workers):
    """The last tenth of a run counts only when it ends, which adds 20 s at most and slows the pace by a tenth."""
    for left, true in countdown([200, 200, 200, 200, 2, 2], 1, workers):
        assert true - 3 <= left <= (true + 20) / 0.9


def test_a_forecast_that_is_too_low_corrects_itself_and_never_runs_out():
    found = countdown([100, 100, 100], 3, workers=1)
    assert found[300][0] == pytest.approx(600, rel=0.02)
    assert all(left > true / 4 for left, true in found)
    assert TimeLeftEstimator([100]).seconds_left([100], 0, 0.0) is None


def test_the_progress_line_and_the_status_give_the_audit_its_own_time(capsys):
    solving = Status(stage="solving", done=148, expected=164, rate=3.2, workers=1, audit_seconds_left=600)
    auditing = replace(solving, stage="auditing", done=167, expected=176, audit_done=3, audit_expected=12)
    now = [0]
    with progress_line(lambda: now[0]) as show:
        show(solving)
        for now[0] in range(5, 130):
            show(replace(auditing, audit_seconds_left=605 - now[0]))
    assert capsys.readouterr().err.splitlines() == [
        "0:00:00 Solving 148/164 runs, about 5 s left, then 10 min of audit",
        "The results and report.html are ready to read. The audit is pending, and is added when it ends.",
        "0:00:05 Auditing 3/12 runs, about 10 min left",
        "0:01:05 Auditing 3/12 runs, about 9 min left",
        "0:02:05 Auditing 3/12 runs, about 8 min left",
    ]
    assert "Time left: about 5 s, then 10 min of audit" in status_lines(solving)
    lines = list(status_lines(auditing))
    assert lines[1:3] == ["Progress:  164 of 164 runs (100 %)", "Audit:     3 of about 12 runs (25 %)"]
    assert (lines[-1], auditing.seconds_left) == ("Time left: about 10 min", 600)
