"""Windows and other platforms, as far as Linux can simulate them."""

import ast
import os
import platform
import subprocess
import sys
import tempfile
import time
import tomllib
from pathlib import Path

import psutil
import pytest
from matplotlib.figure import Figure
from packaging.requirements import Requirement

import quakesweep
from quakesweep.edp.response import Outcome
from quakesweep.engines.opensees import server
from quakesweep.engines.opensees.scripted.host import mirror
from quakesweep.errors import ClusterError
from quakesweep.execution import processes, progress
from quakesweep.io.paths import safe_file_name
from quakesweep.report import saving
from quakesweep.store import retrying
from quakesweep.store.folder import OutputFolder
from quakesweep.store.status import Status, read_status, write_status
from scripts import RUN, STICK, model_of, shaken
from support import ROOT, assemble, portal, write_study

# Python runs this when it starts. It gives `os.path` and `shutil` the native shortcuts that they take on Windows.
LIKE_WINDOWS = """\
import os, shutil, stat, sys

def native(test, look=os.stat):
    def probe(path):
        try:
            return test(look(path).st_mode)
        except (OSError, ValueError):
            return False
    return probe

os.path.exists, os.path.isfile, os.path.isdir = native(bool), native(stat.S_ISREG), native(stat.S_ISDIR)
os.path.lexists = native(bool, os.lstat)

def copy2(source, target):
    sys.audit("_winapi.CopyFile2", source, target, 0)
    os.waitpid(os.posix_spawnp("cp", ["cp", source, target], os.environ), 0)

shutil.copy2 = copy2
"""


@pytest.fixture
def like_windows(tmp_path, monkeypatch):
    """Apply `LIKE_WINDOWS` to new processes, for a user with an accent and a console without Greek."""
    for name in "site", "José":
        (tmp_path / name).mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(LIKE_WINDOWS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "José"))


def test_a_script_finds_copies_and_prints_as_it_does_alone(tmp_path, like_windows):
    checks = """\
import os, shutil
from os.path import isfile
assert os.path.exists("a.txt") and isfile("b.txt") and os.path.isdir("data") and os.path.lexists("data/c.txt")
assert not os.path.exists("none.txt") and not isfile("data")
shutil.copy2("d.txt", "copy.txt")
assert open("copy.txt").read() == "contents"
print("\\N{GREEK CAPITAL LETTER DELTA}")
"""
    files = dict.fromkeys(["a.txt", "b.txt", "data/c.txt", "d.txt"], "contents")
    assert shaken(model_of(tmp_path, checks + STICK, files=files)).outcome is Outcome.COMPLETED


@pytest.fixture
def narrow_opensees(tmp_path, like_windows):
    """Make OpenSees refuse, as on Windows, any path that is not in ASCII."""
    (tmp_path / "site/sitecustomize.py").write_text(f"""\
import runpy, sys
opensees = runpy.run_path({server.__file__!r})["import_opensees"]()

def narrow(command):
    def call(*arguments):
        assert all(str(each).isascii() for each in arguments), arguments
        return command(*arguments)
    return call

opensees.recorder = narrow(opensees.recorder)
""")


def test_the_recorders_work_for_a_user_with_an_accent(tmp_path, narrow_opensees):
    assert shaken(assemble(portal()), settings=RUN).outcome is Outcome.COMPLETED
    assert shaken(model_of(tmp_path)).outcome is Outcome.COMPLETED


def test_a_scripts_own_paths_reach_opensees_without_the_users_name(tmp_path, like_windows):
    script = """\
import os, sys
def spy(frame, event, _):
    if event == "return" and frame.f_code.co_name == "_portable_path" and str(_).endswith("motion.txt"):
        seen.append(_)
seen = []
sys.setprofile(spy)
ops.timeSeries("Path", 9, "-dt", 0.01, "-filePath", os.path.join(os.path.dirname(__file__), "motion.txt"))
sys.setprofile(None)
assert seen == ["motion.txt"], seen
"""
    model = model_of(tmp_path, STICK + script, files={"motion.txt": "0 1 0"})
    assert model.snapshot.packed_files[str(tmp_path / "motion.txt")] == b"0 1 0"


def test_on_windows_a_folder_named_dev_holds_projects_and_the_fonts_are_the_systems(monkeypatch):
    assert "/dev/" in mirror._system_folders()
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(os.path, "expandvars", lambda text: text.replace("%SYSTEMROOT%", "/Windows"))
    folders = mirror._system_folders()
    assert ("/dev/" in folders, "/Windows/" in folders) == (False, True)


def test_without_user_ids_a_folder_from_a_cluster_has_a_status_and_slurm_is_explained(tmp_path, monkeypatch):
    (tmp_path / "slurm").mkdir()
    (tmp_path / "slurm/order.json").write_text("{}")
    write_status(tmp_path, Status(state="finished"))
    study, submit, cancel, status = write_study(tmp_path), quakesweep.submit, quakesweep.cancel, quakesweep.status
    monkeypatch.delattr(os, "getuid")
    assert status(tmp_path).state == "finished"
    for command in lambda: cancel(tmp_path), lambda: submit(study, tmp_path / "out", ROOT / "slurm/elastic.yaml"):
        with pytest.raises(ClusterError, match="Slurm does not run on Windows"):
            command()


def test_on_windows_a_solver_is_killed_with_its_opensees(monkeypatch):
    with psutil.Popen(
        ["sh", "-c", "sleep 60 & echo; wait"], stdout=subprocess.PIPE, **processes.NEW_PROCESS_GROUP
    ) as solver:
        solver.stdout.readline()
        assert len(solver.children()) == 1
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", "win32")
            patch.delattr(os, "killpg")
            processes.kill_group(solver.pid)
        assert solver.communicate(timeout=30)[0] == b""  # the pipe stays open while either lives


def test_a_clock_that_has_not_ticked_gives_no_rate(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 5.0)
    speed = progress.ThroughputMeter()
    for done in 1, 2:
        speed.update(done, workers=2, solving_seconds=0.016)
    assert (speed.rate, speed.solving_share) == (None, None)


def hold_open(monkeypatch, method, name, times):
    """Make a method of `Path` fail so many times on a file, as Windows does while another program has it open."""
    usual, left = getattr(Path, method), [times]

    def refusing(path, *arguments, **options):
        if name in (Path(each).name for each in (path, *arguments)) and left[0]:
            left[0] -= 1
            raise PermissionError(13, "Access is denied")
        return usual(path, *arguments, **options)

    monkeypatch.setattr(Path, method, refusing)
    monkeypatch.setattr(retrying, "_WAITS", [0] * 5)
    return left


def test_the_last_status_is_written_and_read_although_it_is_open(tmp_path, monkeypatch):
    with OutputFolder(tmp_path).lock() as claim:
        claim.update(state="finished")
        refusals = [hold_open(monkeypatch, method, "status.json", 3) for method in ("replace", "read_bytes")]
    assert read_status(tmp_path).state == "finished"
    assert refusals == [[0], [0]]


def test_a_figure_that_is_open_in_a_viewer_is_named_and_the_rest_are_written(tmp_path, monkeypatch):
    saving.save_figures({"first": Figure((1, 1))}, tmp_path)
    hold_open(monkeypatch, "unlink", "figures.pdf", 100)
    with pytest.warns(quakesweep.InputWarning, match="figures.pdf: this is out of date") as caught:
        saving.save_figures({"why?": Figure((1, 1))}, tmp_path)
    assert len(caught) == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["figures.pdf", "why-.png"]


def test_no_file_is_named_after_a_device():
    assert [safe_file_name(name)[:4] for name in ("CON", "aux.1", "CONC")] == ["CON_", "aux_", "CONC"]


def test_no_text_file_is_opened_in_the_systems_code_page():
    def unencoded(call):
        name = ast.unparse(call.func)
        method, given = name.split(".")[-1], len(call.args)
        if "encoding" in [each.arg for each in call.keywords]:
            return False
        if name == "open" or (method == "open" and "mode" not in name and not name.startswith(("os.", "archive."))):
            modes = [each.value for each in call.args if isinstance(each, ast.Constant)]
            return not any("b" in str(mode) for mode in modes) and given == len(modes) + (name == "open")
        return (method, given) in (("read_text", 0), ("write_text", 1))

    found = [
        f"{path.name}, line {call.lineno}"
        for path in Path(quakesweep.__file__).parent.rglob("*.py")
        for call in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(call, ast.Call) and unencoded(call)
    ]
    assert found == []


@pytest.mark.parametrize(
    ("system", "machine", "python", "glibc", "installed", "advice"),
    [
        ("Linux", "x86_64", "3.11", "2.28", True, None),
        ("Linux", "x86_64", "3.12", "2.28", True, "Use Python 3.11"),
        ("Linux", "x86_64", "3.13", "2.34", True, None),
        ("Linux", "aarch64", "3.12", "2.34", False, "no build for Linux on aarch64"),
        ("Windows", "AMD64", "3.11", "", False, "needs Python 3.12"),
        ("Windows", "AMD64", "3.12", "", True, None),
        ("Windows", "AMD64", "3.13", "", False, "needs Python 3.12"),
        ("Darwin", "arm64", "3.11", "", False, "3.12 or later"),
        ("Darwin", "arm64", "3.13", "", True, None),
        ("Darwin", "x86_64", "3.12", "", False, "no build for macOS on x86_64"),
    ],
)
def test_opensees_is_required_only_where_it_has_a_binary(
    monkeypatch, system, machine, python, glibc, installed, advice
):
    """The cases follow the wheels' tags, and the libraries that their binaries are linked to."""
    names = {"Linux": "linux", "Windows": "win32", "Darwin": "darwin"}
    environment = {"sys_platform": names[system], "platform_machine": machine, "python_version": python}
    listed = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
    needed = [each for each in listed if not each.marker or each.marker.evaluate(environment)]
    assert sum(each.name == "openseespy" for each in needed) == installed
    allows_latest_numba = all("0.68.1" in each.specifier for each in needed if each.name == "numba")
    assert allows_latest_numba == ((system, machine) != ("Darwin", "x86_64"))

    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(platform, "python_version_tuple", lambda: (*python.split("."), "0"))
    monkeypatch.setattr(platform, "libc_ver", lambda: ("glibc" * bool(glibc), glibc))
    error = ImportError("no library") if installed else ModuleNotFoundError(name="openseespy")
    assert (advice or "reinstall it") in server.describe_import_error(error)
