"""The audit passes a sound study, catches a spoiled one, and says what it could not check."""

import shutil

import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.engines import close_opensees
from quakesweep.engines.base import RunFailure
from quakesweep.engines.native.engine import NativeEngine
from quakesweep.engines.opensees.engine import OpenSeesEngine
from quakesweep.report.audit import AuditReport
from quakesweep.statistics.variables import flag_names
from quakesweep.workflows.audit import sample
from quick import no_figures
from support import write_study

pytestmark = pytest.mark.slow

STRIPES = "{kind: ida, tolerance: 0.02, max_intensity: 8 g}", "{kind: stripes, levels: [0.3 g, 0.6 g]}"
BANNER = "The audit failed. Do not rely"


def audit(block):
    return "solver:", f"audit: {block}\nsolver:"


def run(folder, *replacements, **options):
    with no_figures():
        return quakesweep.run(
            write_study(folder, STRIPES, *replacements, records=1), folder / "out", scheduler="serial", **options
        )


def findings(results, check, **where):
    return set(flag_names(results["audit"].finding.sel(check=check, **where)).flat) - {""}


def page(folder):
    return (folder / "out/report.html").read_text()


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    quakesweep.run(write_study(folder, records=2), folder / "out", workers=2)
    return folder


def test_a_sound_study_passes_on_runs_that_matter(sound):
    results = quakesweep.read(sound / "out")
    assert findings(results, "opensees") == {"agrees"}
    assert results["audit"].difference.sel(check="opensees").max() < 1e-4
    assert 1e-5 < results["audit"].difference.sel(check="half_step", demand="peak_drift").max() < 0.05
    for variant in results["audit"].variant.values:
        reruns = results["audit"].dataset.sel(check="opensees", variant=variant)
        for index, state in enumerate(["collapse", "damage"]):
            rerun = reruns.isel(rerun=index)
            place = {"variant": variant, "record": rerun.record.item()}
            assert rerun.intensity == results["fragility"].survived.sel(**place, limit_state=state)
            assert rerun.intensity == results["runs"].intensity.sel(**place, run=int(rerun.run))
    assert AuditReport(results).warnings == []
    assert BANNER not in page(sound)
    assert "Not audited" not in page(sound)
    assert "within 1 %" in page(sound)
    assert "largest energy balance error" in page(sound)


@pytest.mark.parametrize("lost", [0, 12])
def test_a_resume_repeats_nothing_and_gives_the_same_audit_without_workers(sound, tmp_path, lost):
    journal = shutil.copytree(sound / "out", tmp_path / "out") / "journal.log"
    lines = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(lines[: len(lines) - lost]))
    with no_figures():
        quakesweep.run(sound / "study.yaml", tmp_path / "out", scheduler="serial")
    assert sorted(journal.read_text().splitlines(keepends=True)) == sorted(lines)
    xr.testing.assert_identical(*(xr.open_zarr(each / "out/results.zarr", "audit") for each in (sound, tmp_path)))


def test_a_wrong_engine_is_caught_and_shown_everywhere(tmp_path, monkeypatch):
    shake = NativeEngine.time_history
    monkeypatch.setattr(
        NativeEngine, "time_history", lambda self, it, ground, *rest: shake(self, it, 0.97 * ground, *rest)
    )
    flag = "kind: bilinear, stiffness: 80000 kN/m", "kind: flag, flag_height: 0.5, stiffness: 80000 kN/m"
    with pytest.warns(quakesweep.AuditWarning, match="reruns in OpenSees disagree") as caught:
        results = run(tmp_path, flag)
    assert findings(results, "opensees") == {"differs"}
    assert ["'flag' reloads" in str(each.message) for each in caught if "OpenSees" in str(each.message)] == [
        False,
        True,
    ]
    assert page(tmp_path).index(BANNER) < page(tmp_path).index("Verdict")
    with no_figures():
        shown = CliRunner().invoke(
            app, ["run", str(tmp_path / "study.yaml"), "--out", str(tmp_path / "out"), "--scheduler", "serial"]
        )
    assert shown.exit_code == 0
    assert "THE AUDIT FAILED" in shown.stdout
    assert "warning: The audit failed. as-built" in shown.stderr


@pytest.mark.filterwarnings("ignore:The audit failed. The energy balance")
def test_a_coarse_time_step_is_caught_although_the_engines_agree(tmp_path):
    stiff = [
        ("40000 kN/m", "4000000 kN/m"),
        ("30000 kN/m", "3000000 kN/m"),
        ("time_step: 0.005 s", "time_step: 0.01 s"),
    ]
    study = write_study(tmp_path, STRIPES, *stiff, ("[0.3 g, 0.6 g]", "[0.1 g, 0.2 g]"), records=1)
    np.savetxt(tmp_path / "motion 0.txt", np.random.default_rng(0).normal(size=300))  # rich enough to excite it
    with (
        no_figures(),
        pytest.warns(quakesweep.InputWarning, match="coarse"),
        pytest.warns(quakesweep.AuditWarning, match="half the time step disagree.*shorten solver.time_step"),
    ):
        results = quakesweep.run(study, tmp_path / "out", scheduler="serial")
    assert findings(results, "opensees") == {"agrees"}
    assert "differs" in findings(results, "half_step")


def test_a_law_that_opensees_lacks_is_named_and_the_rest_is_audited(tmp_path):
    results = run(tmp_path, ("kind: bilinear, stiffness: 80000", "kind: takeda, stiffness: 80000"))
    assert findings(results, "opensees", variant="as-built") == {"agrees"}
    assert findings(results, "opensees", variant="braced") == set()
    assert findings(results, "half_step", variant="braced") == {"agrees"}
    (gap,) = AuditReport(results).gaps
    assert gap.startswith("Not audited in OpenSees: braced")
    assert "takeda" in gap
    assert page(tmp_path).index("Not audited in OpenSees") < page(tmp_path).index("Verdict")


def test_without_opensees_the_study_ends_and_a_later_run_makes_up_the_audit(tmp_path, monkeypatch):
    (tmp_path / "openseespy.py").write_text("raise ImportError('no OpenSees here')")
    close_opensees()
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONPATH", str(tmp_path))
        with pytest.warns(quakesweep.AuditWarning, match="OpenSees: as-built, braced.*crashed.*no OpenSees here"):
            results = run(tmp_path)
    assert (findings(results, "opensees"), findings(results, "half_step")) == ({"failed"}, {"agrees"})
    assert BANNER not in page(tmp_path)
    assert page(tmp_path).index("OpenSeesPy is installed, but cannot load") < page(tmp_path).index("Verdict")
    assert findings(run(tmp_path), "opensees") == {"agrees"}


def test_a_rerun_that_does_not_converge_is_no_pass(tmp_path, monkeypatch):
    def give_up(*_):
        raise RunFailure.no_equilibrium("at 1.000 s")

    monkeypatch.setattr(OpenSeesEngine, "time_history", give_up)
    with pytest.warns(quakesweep.AuditWarning, match="Not audited in OpenSees.*not converged"):
        results = run(tmp_path)
    assert [row[2:] for row in AuditReport(results).table.rows[:2]] == [("0", "-", "not audited")] * 2


def test_a_study_in_opensees_gets_the_half_step_alone(tmp_path):
    results = run(tmp_path, engine="opensees")
    assert (findings(results, "opensees"), findings(results, "half_step")) == (set(), {"agrees"})
    assert "the study itself ran in OpenSees" in page(tmp_path)


def test_costly_reruns_are_as_few_as_asked_and_shortened_on_both_engines(tmp_path, monkeypatch):
    monkeypatch.setattr(sample, "step_cost", lambda structure, engine: 0.01 if engine == "opensees" else 1e-6)
    for runs in 1, 2:
        results = run(tmp_path, audit(f"{{runs: {runs}}}"))
        reruns = results["audit"].dataset.sel(check="opensees")
        assert (reruns.run.count("rerun") == runs).all()
    assert reruns.free_vibration.max() < 4
    assert reruns.difference.sel(demand="residual_drift").max() < 1e-4
    assert "s of free vibration" in page(tmp_path)


def test_switched_off_it_says_so_and_still_minds_the_energy(tmp_path):
    results = run(tmp_path, audit("false"))
    assert "audit" not in results.children
    assert "switches the audit off" in page(tmp_path)
    assert AuditReport(results).warnings == []
    results["runs"].energy_error.values[1, 0, 1] = 0.02
    (warning,) = AuditReport(results).warnings
    assert "braced, record 'motion 0', run 1, at 2 %" in warning


@pytest.mark.parametrize(("block", "words"), [("never", "write false"), ("{runs: 0}", "1 or more")])
def test_a_bad_block_is_refused(tmp_path, block, words):
    with pytest.raises(quakesweep.InputError, match=f"audit.*{words}"):
        run(tmp_path, audit(block))
