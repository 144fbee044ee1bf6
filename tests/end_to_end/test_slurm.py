"""Studies on a real Slurm. Solvers are frozen while something is done to a study, so that it cannot finish first."""

import json
import os
import socket
import ssl
from contextlib import suppress
from urllib.parse import urlsplit

import psutil
import pytest
import xarray as xr
from distributed import Client, Security
from typer.testing import CliRunner

import quakesweep
from end_to_end import test_extensions
from private_slurm import NODES, end_all_jobs, obstacle, private_slurm, slurm, until
from quakesweep import registry
from quakesweep.cli import app
from support import write_study

pytestmark = pytest.mark.slow

AWKWARD = 'it\'s "100%j" $(touch made) #1'
SOLVER = "quakesweep.execution.solver"
IN_WORKERS = "[[ $SLURM_JOB_NAME != *worker ]] ||"


@pytest.fixture(scope="module")
def cluster():
    if reason := obstacle():
        (pytest.fail if os.environ.get("QUAKESWEEP_REQUIRE_SLURM") else pytest.skip)(reason)
    with pytest.MonkeyPatch.context() as patch, private_slurm(patch):
        yield


@pytest.fixture(autouse=True)
def _empty_queue(cluster, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    end_all_jobs()
    for log in tmp_path.glob("**/slurm/*.log"):
        print(log, log.read_text(), sep="\n")  # shown if the test has failed


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Its small step makes it last some seconds, and so several tasks."""
    changes = ("time_step: 0.005 s", "time_step: 0.00005 s"), ("solver:", "audit: false\nsolver:")
    return write_study(tmp_path_factory.mktemp("study"), *changes, records=4)


@pytest.fixture(scope="module")
def local(study):
    quakesweep.run(study, study.parent / "local", workers=2)
    return xr.open_datatree(study.parent / "local/results.zarr")


def submit(study, out, **keys):
    keys = {"mode": "elastic", "cores": 1, "wall_time": "10 min", "interface": "lo"} | keys
    profile = out.parent / "profile.yaml"
    profile.parent.mkdir(exist_ok=True)
    profile.write_text("".join(f"{key}: {json.dumps(value)}\n" for key, value in keys.items()))
    return quakesweep.submit(study, out, profile).job


def jobs(out, role, state="running"):
    return [job.id for job in quakesweep.status(out).jobs if (job.role, job.state) == (role, state)]


def ended(out):
    until(lambda: not quakesweep.status(out).jobs)
    return quakesweep.status(out)


def log(out):
    path = out / "slurm/coordinator.log"
    return path.read_text() if path.exists() else ""


def processes(folder, *words):
    """Those of this test: their command lines name its own folder."""
    lines = {process: " ".join(process.info["cmdline"] or ()) for process in psutil.process_iter(["cmdline"])}
    return [process for process, line in lines.items() if all(word in line for word in (str(folder), *words))]


def freeze_once_it_saves(out):
    def saved():
        assert quakesweep.status(out).jobs
        return (out / "journal.log").read_bytes().count(b"\n") if (out / "journal.log").exists() else 0

    before = max(saved(), 1)
    until(lambda: saved() > before)
    for solver in processes(out.parent, SOLVER):
        solver.suspend()


def assert_same_results(out, local):
    assert ended(out).state == "finished"
    results = xr.open_datatree(out / "results.zarr")
    for group in ("runs", "fragility"):
        for name, expected in local[group].data_vars.items():
            assert results[group][name].values.tobytes() == expected.values.tobytes(), name
    assert (out / "report.html").exists()
    assert not (out / "slurm/private").exists()


def assert_closed_to_others(out):
    private = out / "slurm/private"
    assert [path.stat().st_mode & 0o777 for path in (private, private / "key.pem")] == [0o700, 0o600]
    secret, address = (private / "key.pem").read_text().splitlines()[1], (private / "scheduler").read_text()
    assert not any(secret in path.read_text() for path in private.parent.iterdir() if path.is_file())
    ours = {each for process in processes(out, " job ") for each in (process, *process.children(recursive=True))}
    listening = set()
    for process in ours:
        with suppress(psutil.NoSuchProcess, psutil.AccessDenied):  # an squeue comes and goes
            assert secret not in " ".join(process.cmdline())
            listening |= {each.laddr.ip for each in process.net_connections() if each.status == "LISTEN"}
    assert listening == {"127.0.0.1"}

    key = str(private / "key.pem")
    owner = Security(tls_ca_file=key, tls_client_cert=key, tls_client_key=key)
    with Client(address, security=owner, set_as_default=False) as client:
        workers = client.scheduler_info()["workers"]
    listeners = [address, *workers, *(worker["nanny"] for worker in workers.values())]
    assert [urlsplit(each).scheme for each in listeners] == ["tls"] * 3
    stranger = ssl.create_default_context()
    stranger.check_hostname, stranger.verify_mode = False, ssl.CERT_NONE
    for each in map(urlsplit, listeners):
        with socket.create_connection((each.hostname, each.port), 30) as plain, suppress(ssl.SSLError, ConnectionError):
            assert stranger.wrap_socket(plain).recv(1) == b""  # those who are let in are greeted


def test_elastic_workers_are_closed_to_others_and_are_replaced(study, local, tmp_path):
    out = tmp_path / AWKWARD
    site = {"sbatch_options": [f"--comment={AWKWARD}"], "memory": "1 GB", "partition": "main"}
    first = submit(study, out, jobs=1, scratch="$HERE/my scratch", setup=[f"export HERE={tmp_path}"], **site)
    assert slurm("squeue", "--noheader", f"--job={first}", "--format=%k") == AWKWARD
    with pytest.raises(quakesweep.InputError, match=f"its job {first} is still in the queue"):
        submit(study, out, jobs=1)

    freeze_once_it_saves(out)
    assert_closed_to_others(out)
    [worker] = jobs(out, "worker")
    shown = CliRunner().invoke(app, ["status", str(out)]).stdout
    assert f"{first} coordinator running" in shown
    assert f"{worker} worker running" in shown

    slurm("scancel", worker)
    assert_same_results(out, local)
    assert f"The workers of {worker} have ended, and are replaced" in log(out)
    assert not list((tmp_path / "my scratch").iterdir())
    assert not list(tmp_path.rglob("made"))


def test_an_allocation_replaces_a_step_and_is_requeued_before_its_wall_time(study, local, tmp_path):
    out = tmp_path / AWKWARD
    job = submit(study, out, mode="allocation", nodes=2, dashboard="127.0.0.1:0", scratch=str(tmp_path / "scratch"))

    def steps():
        lines = slurm("squeue", "--noheader", "--steps", "--format=%N %i").splitlines()
        return {node: step for node, step in map(str.split, lines) if not step.endswith("batch")}

    until(lambda: len(processes(tmp_path, SOLVER)) == 2)
    freeze_once_it_saves(out)
    before = steps()
    assert sorted(before) == sorted(NODES)
    slurm("scancel", before["two"])
    until(lambda: steps().get("two") not in (None, before["two"]))
    assert steps()["one"] == before["one"]

    slurm("scontrol", "update", f"JobId={job}", "TimeLimit=2")  # which puts it within the margin
    until(lambda: jobs(out, "coordinator", "pending") == [job])
    waiting = quakesweep.status(out)
    assert (waiting.state, 0 < waiting.done < waiting.expected) == ("queued", True)
    # Slurm holds it for two minutes. Started in the very second of its requeue, its credential would count as revoked.
    slurm("scontrol", "update", f"JobId={job}", "TimeLimit=10", "StartTime=now+2")
    assert_same_results(out, local)
    assert log(out).count(f"Job {job} starts") == 2
    assert "The wall time is near" in log(out)
    assert "The dashboard is at port" in log(out)


def test_studies_that_cannot_run_stop_and_say_why(study, tmp_path):
    with pytest.raises(quakesweep.InputError, match=r"(?s)profile.yaml: Slurm refused the job.*invalid partition"):
        submit(study, tmp_path / "refused", jobs=1, partition="none")
    failing = submit(study, tmp_path / "workers", jobs=1, setup=[f"{IN_WORKERS} (echo no licence; false)"])
    unfit = submit(study, tmp_path / "check", jobs=1, interface="none0")

    status = ended(tmp_path / "check")
    assert status.state == "failed"
    assert "profile.yaml, line 4: interface: " in status.message
    assert "Restarts=0 " in slurm("scontrol", "show", "job", unfit)
    status = ended(tmp_path / "workers")
    assert status.state == "failed"
    assert "workers failed to start, 3 times in a row" in status.message
    assert "no licence" in status.message
    assert len(list(tmp_path.glob("workers/slurm/worker-*.log"))) == 3
    assert "Restarts=0 " in slurm("scontrol", "show", "job", failing)


def test_a_job_that_may_not_requeue_is_submitted_again_but_not_for_ever(study, tmp_path):
    out = tmp_path / "out"
    submit(study, out, jobs=1, sbatch_options=["--no-requeue"], setup=[f"{IN_WORKERS} sleep 600"])
    for count in (1, 2):
        until(lambda count=count: log(out).count(" starts.") == count)
        slurm("scancel", "--batch", "--signal=USR1", *jobs(out, "coordinator"))  # as before the wall time
    assert "no run finished in 2 jobs in a row" in ended(out).message
    assert log(out).count("It goes on as job") == 1


def test_no_worker_outlives_a_study_that_is_cancelled_or_killed_and_no_other_job_is_touched(study, tmp_path):
    cancelled, killed, namesake = (tmp_path / parent / "out" for parent in "abc")
    other = submit(study, namesake, jobs=1, sbatch_options=["--hold"])
    for out in (cancelled, killed):
        submit(study, out, jobs=2, cores=4, setup=[f"{IN_WORKERS} sleep 600"])  # there is room for one worker's job
    until(lambda: all(len(quakesweep.status(out).jobs) == 3 for out in (cancelled, killed)))
    own = [job.id for job in quakesweep.status(cancelled).jobs]

    assert quakesweep.cancel(cancelled) == sorted(own, key=int)
    assert ended(cancelled).state == "stopped"
    assert len(quakesweep.status(killed).jobs) == 3
    [coordinator] = processes(killed, "job coordinate")
    coordinator.kill()
    assert "killed by signal 9" in ended(killed).message
    assert slurm("squeue", "--noheader", "--format=%i") == other


def test_a_drained_partition_and_a_missing_opensees_do_not_end_a_study(tmp_path):
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken/openseespy.py").write_text("raise ImportError('no OpenSees here')")
    drain = "[[ $SLURM_JOB_NAME == *worker ]] || scontrol update PartitionName=main State=DRAIN"
    setup, out = [drain, f"export PYTHONPATH={tmp_path}/broken${{PYTHONPATH:+:$PYTHONPATH}}"], tmp_path / "out"
    try:
        submit(write_study(tmp_path, records=1), out, jobs=1, setup=setup)
        until(lambda: "inactive or drain" in quakesweep.status(out).message)
    finally:
        slurm("scontrol", "update", "PartitionName=main", "State=UP")
    assert ended(out).state == "finished"
    assert "this node skips the audit in OpenSees" in log(out)
    assert "Not audited in OpenSees" in (out / "report.html").read_text("utf-8")


def test_classes_that_were_registered_at_submit_reach_the_job_and_its_workers(tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "registered", {})
    test_extensions.registered()
    submit(test_extensions.write_study(tmp_path, audit=False), out := tmp_path / "out", jobs=1)
    assert ended(out).state == "finished"
    test_extensions.assert_as_the_built_in_law(out)
