"""What `submit` makes of a profile, with no Slurm."""

import json
import os
import shlex
import subprocess
import sys
import tempfile

import pytest
from typer.testing import CliRunner

import quakesweep
from quakesweep.cli import app
from quakesweep.errors import ClusterError
from quakesweep.execution.slurm import commands
from quakesweep.execution.slurm.commands import SlurmError, without_job_variables
from quakesweep.execution.slurm.node import check_paths, package_versions, prepare_node
from quakesweep.execution.slurm.request import JobRequest
from quakesweep.execution.slurm.restarter import WorkerRestarter
from quakesweep.execution.slurm.submission import Submission
from quakesweep.execution.slurm.supervisor import _requeue
from quakesweep.execution.slurm.worker import _cancel_if_orphaned
from scripts import STICK, write_script_study
from support import ROOT, write_study

PROFILE = {"mode": "elastic", "jobs": "2", "cores": "4", "wall_time": "1 h"}


def profile_text(**keys):
    return "".join(f"{key}: {value}\n" for key, value in (PROFILE | keys).items() if value)


@pytest.fixture
def scripts(tmp_path):
    def dry_run(out="out", **keys):
        (tmp_path / "site.yaml").write_text(profile_text(**keys))
        study = write_study(tmp_path, records=0)
        return list(quakesweep.submit(study, tmp_path / out, tmp_path / "site.yaml", dry_run=True).scripts.values())

    return dry_run


def options(script):
    return [word for line in script.splitlines() if line.startswith("#SBATCH") for word in shlex.split(line[7:])]


@pytest.mark.parametrize("example", sorted((ROOT / "slurm").glob("*.yaml")), ids=lambda path: path.stem)
def test_a_dry_run_prints_both_scripts_and_writes_nothing(example, tmp_path):
    arguments = ["submit", ROOT / "configs/demo.yaml", "--out", tmp_path / "out", "--profile", example, "--dry-run"]
    result = CliRunner().invoke(app, list(map(str, arguments)))
    assert (result.exit_code, result.stdout.count("#!/bin/bash")) == (0, 2)
    assert ("srun" in result.stdout) == (example.stem == "allocation")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("written", "minutes", "margin"),
    [("90 min", 90, 120), ("1.1 h", 66, 120), ("12:00:00", 720, 120), ("2-01:00:30", 2941, 120), ("120 s", 2, 30)],
)
def test_wall_times(scripts, written, minutes, margin):
    assert {f"--time={minutes}", f"--signal=B:USR1@{margin}"} <= set(options(scripts(wall_time=written)[0]))


def test_the_sites_keys_reach_both_jobs(scripts):
    coordinator, worker = scripts(partition="a,b", account="'0042'", qos="low", memory="2 GiB")
    for script in (coordinator, worker):
        assert {"--partition=a,b", "--account=0042", "--qos=low", "--mem=2048M"} <= set(options(script))
    assert "--cpus-per-task=1" in options(coordinator)
    assert "--cpus-per-task=4" in options(worker)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"wall_time": "30:00"}, "line 4: wall_time: '30:00' is ambiguous"),
        ({"wall_time": "60"}, "ambiguous"),
        ({"wall_time": "20 s"}, "whole minutes"),
        ({"memory": "4000"}, "has no unit"),
        ({"nodes": "2"}, "line 5: nodes: mode 'elastic' counts jobs"),
        ({"mode": "allocation", "jobs": None}, "it needs 'nodes'"),
        ({"walltime": "1 h"}, "Did you mean 'wall_time'"),
        ({"account": "0042"}, "line 5: account: .* Put it in quotes"),
        ({"setup": "[echo a: b]"}, r"setup\[1\]: .* Put it in quotes"),
        ({"account": r'"a\nb"'}, "line break"),
        ({"sbatch_options": "[--job=mine]"}, "decides --job-name itself"),
        ({"sbatch_options": "[--time=5]"}, "Use the key 'wall_time'"),
        ({"sbatch_options": "[-C fast]"}, "not one long option"),
        ({"scratch": "/tmp/$(whoami)"}, "must start a variable"),
        ({"scratch": "tmp"}, "is relative"),
        ({"dashboard": "true"}, "dashboard: .* not a host and a port"),
        ({"out": "a\nb"}, "line break"),
        ({"out": "a\\b"}, "backslash"),
    ],
)
def test_errors(scripts, keys, message):
    with pytest.raises(quakesweep.InputError, match=message):
        scripts(**keys)


def test_the_shell_reads_no_text_but_the_setup(scripts, tmp_path):
    text = "a b'\"$(touch made)`touch made`;%j"
    setup = ['exec() { echo "${@: -1}"; }']
    for script in scripts(out=text, account=json.dumps(text), modules=json.dumps([text]), setup=json.dumps(setup)):
        module = 'module() { echo "$2"; }\n'
        printed = subprocess.check_output(["bash", "-c", module + script], cwd=tmp_path, text=True)
        assert printed.splitlines() == [text, str(tmp_path / text)]
        assert f"--account={text}" in options(script)
    assert not (tmp_path / "made").exists()


def test_without_slurm_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(ClusterError, match="there is no sbatch on the PATH"):
        quakesweep.submit(write_study(tmp_path), tmp_path / "out", ROOT / "slurm/elastic.yaml")
    assert not (tmp_path / "out").exists()


def test_a_folder_of_the_users_own_is_not_written_to(scripts, tmp_path):
    (tmp_path / "out/slurm").mkdir(parents=True)
    (tmp_path / "out/slurm/worker.sh").touch()
    with pytest.raises(quakesweep.InputError, match="quakesweep did not write this"):
        scripts()


def test_one_jobs_shape_is_not_passed_to_the_next():
    kept = {"SLURM_CONF": "a", "SLURM_SACK_SOCKET": "/run/slurm-b/sack.socket", "PATH": "c"}
    assert (
        without_job_variables(kept | {"SLURM_MEM_PER_CPU": "1", "SBATCH_JOB_NAME": "c", "SQUEUE_STATES": "R"}) == kept
    )


@pytest.fixture
def order(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # both are put back at the end
    monkeypatch.setattr(tempfile, "tempdir", None)
    usual = {"study": tmp_path / "gone.yaml", "engine": None, "profile_path": "site.yaml"}

    def made(opensees=False, was=None, **keys):
        return JobRequest(
            **usual, needs_opensees=opensees, versions=was or package_versions(), profile_text=profile_text(**keys)
        )

    return made


def test_a_node_that_passes_has_a_private_scratch(order, tmp_path):
    with prepare_node(order(opensees=True, scratch="${TMPDIR}/a b")):
        [scratch] = (tmp_path / "a b").iterdir()
        assert (os.environ["TMPDIR"], scratch.stat().st_mode & 0o777) == (str(scratch), 0o700)
    assert not scratch.exists()


def test_nodes_that_fail_their_check(order, tmp_path):
    with pytest.raises(ClusterError, match=r"numpy is .*, not 1\.0 as at submit"):
        prepare_node(order(was={"numpy": "1.0"})).__enter__()
    with pytest.raises(quakesweep.InputError, match=r"line 5: scratch: \$NO_SUCH is not set"):
        prepare_node(order(scratch="$NO_SUCH/a")).__enter__()
    with pytest.raises(quakesweep.InputError, match=r"gone\.yaml: .* cannot read it"):
        check_paths(order(), tmp_path)


def test_without_opensees_a_node_skips_the_audit_but_refuses_a_study_that_runs_in_it(order, tmp_path, monkeypatch):
    (tmp_path / "openseespy.py").write_text("raise ImportError('version GLIBC_2.29 not found')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(ClusterError, match=r"GLIBC_2\.29"), prepare_node(order(opensees=True, scratch=tmp_path)):
        pass
    audited = order(scratch=tmp_path).model_copy(update={"audited": True})
    with pytest.warns(quakesweep.AuditWarning, match=r"GLIBC_2\.29.*skips the audit"), prepare_node(audited):
        pass


def test_an_audit_does_not_make_opensees_a_requirement(tmp_path, fake_slurm):
    quakesweep.submit(write_study(tmp_path), tmp_path / "out", ROOT / "slurm/elastic.yaml")
    order = JobRequest.read(tmp_path / "out/slurm/order.json")
    assert (order.needs_opensees, order.audited) == (False, True)


def test_a_stop_that_lands_in_a_finaliser_is_not_lost():
    script = """
import signal, time
from quakesweep.execution.slurm.stopping import stop_on_sigterm
class Doomed:
    def __del__(self):
        signal.raise_signal(signal.SIGTERM)
stop_on_sigterm()
try:
    Doomed()
    time.sleep(60)
except KeyboardInterrupt:
    print("stopped")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "stopped\n"


@pytest.mark.parametrize(("cancelled", "asked"), [(False, ("accepted", "refused")), (True, ())])
def test_a_study_goes_on_with_the_jobs_that_slurm_accepts_unless_it_is_cancelled(cancelled, asked):
    class Provider:
        slots, asked = ("accepted", "refused"), ()

        def active_origins(self):
            return {"accepted"}

        def start_workers(self, slot):
            self.asked += (slot,)
            if slot == "refused":
                raise SlurmError("too many jobs")
            return slot

    restarter = WorkerRestarter(provider := Provider(), log_tail=str, cancelled=lambda: cancelled, clock=lambda: 0.0)
    for _ in range(10):
        restarter.poll()
    assert provider.asked == asked


@pytest.fixture
def fake_slurm(monkeypatch):
    """What each command is to print, and the commands that were given."""
    answers, given = {"sbatch": "7"}, []

    def call(name, *options, **more):
        given.append(name)
        return answers.get(name, "")

    monkeypatch.setattr(commands, "call", call)
    return answers, given


@pytest.mark.parametrize("scripted", [True, False])
def test_nodes_check_opensees_for_a_script_even_with_no_audit(tmp_path, fake_slurm, scripted):
    no_audit = "solver:", "audit: false\nsolver:"
    study = write_script_study(tmp_path, STICK, no_audit) if scripted else write_study(tmp_path, no_audit)
    quakesweep.submit(study, tmp_path / "out", ROOT / "slurm/elastic.yaml")
    assert JobRequest.read(tmp_path / "out/slurm/order.json").needs_opensees == scripted


@pytest.mark.parametrize(
    ("state", "orphaned"),
    [("RUNNING", False), ("SIGNALING", False), ("STOPPED", False), ("RESIZING", False), ("PENDING", True)],
)
def test_workers_outlast_a_flag_on_their_coordinator(tmp_path, fake_slurm, state, orphaned):
    answers, given = fake_slurm
    answers["squeue"] = f"7|{state}|one\n"
    assert _cancel_if_orphaned(Submission(tmp_path)) == orphaned
    assert ("scancel" in given) == orphaned


@pytest.mark.parametrize(("scontrol", "resubmitted"), [("kill -TERM $$", False), ("exit 1", True)])
def test_a_requeue_that_ends_its_own_command_is_no_refusal(tmp_path, monkeypatch, caplog, scontrol, resubmitted):
    for name, line in {"scontrol": scontrol, "sbatch": "echo 8"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o700)
    monkeypatch.setenv("PATH", str(tmp_path))
    _requeue(Submission(tmp_path), "7")
    assert ("It goes on as job 8" in caplog.text) == resubmitted
