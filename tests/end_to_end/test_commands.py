"""The commands and the API, as users call them. `.ci/first_study.py` takes an installed wheel through a whole study."""

import subprocess
import sys

import pytest
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.engines import close_opensees
from support import ROOT, write_study


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "quakesweep", *arguments], capture_output=True, text=True)


@pytest.mark.parametrize(
    "arguments",
    [
        "rnu",
        "run study.yaml",
        "run study.yaml --out out --workers 0",
        "run study.yaml --out out --engine abaqus",
        "init here --example none",
        "export out --format xls",
    ],
)
def test_bad_arguments_exit_with_2(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(write_study(tmp_path, records=1).parent)
    assert CliRunner().invoke(app, arguments).exit_code == 2


@pytest.mark.parametrize(
    ("stand_in", "cause"),
    [
        ("raise ModuleNotFoundError(name='openseespy')", "OpenSeesPy is not installed"),
        (
            "try: raise ImportError('libblas.so.3 is missing')\nexcept ImportError: raise RuntimeError('Failed')",
            "OpenSeesPy is installed, but cannot load: libblas.so.3 is missing",
        ),
    ],
)
def test_the_opensees_engine_says_why_it_cannot_start(stand_in, cause, tmp_path, monkeypatch):
    (tmp_path / "openseespy.py").write_text(stand_in)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    close_opensees()
    result = CliRunner().invoke(app, ["check", str(write_study(tmp_path, records=1)), "--engine", "opensees"])
    assert (result.exit_code, cause in result.stderr, "Traceback" in result.stderr) == (1, True, False)


@pytest.mark.slow
def test_bad_input_exits_with_2_and_no_traceback(tmp_path):
    result = command("run", write_study(tmp_path, ("100 t", "100")), "--out", tmp_path / "out")
    assert result.returncode == 2
    assert result.stderr.startswith(f"error: {tmp_path / 'building.yaml'}, line 4: ")
    assert "Traceback" not in result.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_plain_script_can_run_a_study(tmp_path):
    write_study(tmp_path, ("solver:", "audit: false\nsolver:"), records=1)
    (tmp_path / "script.py").write_text("import quakesweep\nprint(quakesweep.run('study.yaml', 'out').title)\n")
    assert subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True, timeout=300) == "study\n"


@pytest.mark.slow
def test_verbose_logs_the_stages_of_a_serial_run(tmp_path):
    study = write_study(tmp_path, ("solver:", "audit: false\nsolver:"), records=1)
    arguments = "--verbose", "run", study, "--out", tmp_path / "out", "--scheduler", "serial"
    ran = subprocess.run([sys.executable, "-m", "quakesweep", *arguments], capture_output=True, text=True, check=True)
    assert all(words in ran.stderr for words in ("Loaded", "The journal holds 0", "Writing the results"))


@pytest.mark.slow
@pytest.mark.filterwarnings("error::quakesweep.InputWarning")
def test_the_demo_checks_cleanly():
    summary = quakesweep.check(ROOT / "configs/demo.yaml")
    assert (list(summary.periods), summary.records) == (["as-built", "braced", "isolated"], 44)
