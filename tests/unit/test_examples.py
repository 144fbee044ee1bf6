"""`init` writes every example whole, and says what to do next."""

import shlex
import subprocess
import sys

import pytest
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.study.study import load_builder
from support import ROOT, write_study

NAMES = list(quakesweep.examples())
STUDIES = [name for name in NAMES if "/" not in name and name != "maule-suite"]


def invoke(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def last_hint(folder, name):
    result = invoke("init", folder, "--example", name)
    assert result.exit_code == 0, result.output
    return shlex.split(result.stdout.splitlines()[-1])[1:]


def test_every_file_in_the_repository_is_listed():
    configs = [path.relative_to(ROOT / "configs") for path in (ROOT / "configs").rglob("*.yaml")]
    profiles = [path.relative_to(ROOT) for path in (ROOT / "slurm").glob("*.yaml")]
    listed = [line.split()[0] for line in invoke("examples").stdout.splitlines()]
    assert sorted(listed) == sorted(["starter", *(path.with_suffix("").as_posix() for path in configs + profiles)])


@pytest.mark.slow
@pytest.mark.parametrize("name", STUDIES)
def test_a_study_loads_where_it_is_written(name, tmp_path):
    folder = tmp_path / "my study"
    command, study, *_ = last_hint(folder, name)
    builder = load_builder(folder / "study.yaml")
    assert (command, study) == ("optimise" if builder.file.optimise else "run", str(folder / "study.yaml"))
    assert builder.building  # a script is run
    if hazard := builder.study.content.get("hazard"):
        assert (folder / hazard).read_text() == (ROOT / "records/illustrative-hazard.csv").read_text()


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("devices/")])
def test_devices_are_designed_as_the_hint_says(name, tmp_path):
    hint = last_hint(tmp_path, name)
    assert hint[0] == "design"
    assert invoke(*hint).exit_code == 0


@pytest.mark.parametrize("name", [name for name in NAMES if name.startswith("slurm/")])
def test_a_profile_joins_a_study_that_is_there(name, tmp_path):
    write_study(tmp_path, records=1)
    assert "#SBATCH" in invoke(*last_hint(tmp_path, name)).stdout


def test_records_to_fetch_are_looked_for_where_the_hint_says(tmp_path):
    said = invoke("init", tmp_path, "--example", "maule-suite").stdout
    assert f"Put the records in {tmp_path / 'records/maule-2010'}. {tmp_path / 'records/README.md'}" in said
    assert "RENADIC" in (tmp_path / "records/README.md").read_text(encoding="utf-8")
    result = invoke(*shlex.split(said.splitlines()[-1])[1:])
    assert result.exit_code == 2
    assert str(tmp_path / "records/maule-2010") in result.stderr


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "study.yaml").write_text("mine")
    assert invoke("init", tmp_path, "--example", "demo").exit_code == 2
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("study.yaml", "mine")]


def test_a_misspelt_example_gets_a_guess(tmp_path):
    with pytest.raises(quakesweep.InputError, match="Did you mean 'optimise'"):
        quakesweep.init(tmp_path, example="optimize")


def test_help_and_init_import_no_numerical_library(tmp_path):
    script = """
import sys
from quakesweep.cli import app
for arguments in ["--help"], ["run", "--help"], ["--version"], ["examples"], ["init", ".", "--example", "sweep"]:
    app(arguments, standalone_mode=False)
print(sorted({"numpy", "pint", "dask"} & set(sys.modules)))
"""
    said = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert said.splitlines()[-1] == "[]"
    assert (tmp_path / "study.yaml").exists()
