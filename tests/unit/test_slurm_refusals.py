"""Slurm's refusals and a site's banners, with mock commands and a clock that the tests advance."""

import os
from contextlib import closing
from itertools import pairwise

import pytest

import quakesweep
from quakesweep.api.status import full_status
from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.errors import ClusterError
from quakesweep.execution.dask.tls import new_credentials
from quakesweep.execution.slurm import commands
from quakesweep.execution.slurm.commands import SlurmError
from quakesweep.execution.slurm.providers import JobProvider
from quakesweep.execution.slurm.refusals import is_permanent, is_temporary
from quakesweep.execution.slurm.restarter import WorkerRestarter
from quakesweep.execution.slurm.submission import Submission
from quakesweep.execution.slurm.supervisor import _requeue
from quakesweep.report.terminal.status import status_lines
from quakesweep.store.status import Job, Status, write_status
from support import ROOT, write_study

FAILED = "sbatch: error: Batch job submission failed: "
POLICY = f"{FAILED}Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
SUBMIT_LIMIT = f"sbatch: error: QOSMaxSubmitJobPerUserLimit\n{POLICY}"
TIMED_OUT = f"{FAILED}Socket timed out on send/recv operation"
BAD_ACCOUNT = f"{FAILED}Invalid account or account/partition combination specified"
TEMPORARY = [
    SUBMIT_LIMIT,
    f"sbatch: error: AssocMaxSubmitJobLimit\n{POLICY}",
    f"{FAILED}Required partition not available (inactive or drain)",
    f"{FAILED}Unable to contact slurm controller (connect failure)",
    f"{FAILED}Resource temporarily unavailable",
    f"Jobs with an invalid account are not permitted.\n{TIMED_OUT}",
]
PERMANENT = [
    BAD_ACCOUNT,
    f"sbatch: error: QOSMaxWallDurationPerJobLimit\n{POLICY}",
    f"sbatch: error: invalid partition specified: none\n{FAILED}Invalid partition name specified",
    f"{FAILED}Requested time limit is invalid (missing or exceeds some limit)",
    f"Scratch is temporarily slow, so try again later.\n{FAILED}Invalid qos specification",
]
BANNER = b"*** Mantenci\xf3n 2026-03-14 | 08:00 | 12 h ***\nsbatch: Your account has 5000 hours left\n\nWelcome\n"


class Site:
    """A provider with its own clock. `refusal` gives Slurm's answer to a submission, or None to accept it."""

    def __init__(self, refusal, slots=2, log_tail=str):
        self.slots, self.refusal = [str(slot) for slot in range(slots)], refusal
        self.now, self.asked, self.jobs, self.reported = 0.0, [], set(), ""
        self.restarter = WorkerRestarter(self, log_tail, lambda: False, self.report, lambda: self.now)

    def report(self, reason):
        self.reported = reason

    def active_origins(self):
        return set(self.jobs)

    def start_workers(self, slot):
        self.asked.append(self.now)
        if refusal := self.refusal(self):
            raise SlurmError(refusal)
        self.jobs.add(job := str(len(self.asked)))
        return job

    def wait(self, seconds):
        for _ in range(seconds):
            self.restarter.poll()
            self.now += 1


@pytest.mark.parametrize("refusal", TEMPORARY)
def test_two_hours_of_temporary_refusals_cost_no_slot(refusal):
    assert (is_temporary(refusal), is_permanent(refusal)) == (True, False)
    site = Site(lambda site: refusal if site.now < 7200 else None, slots=50)
    site.wait(7200)
    assert [later - earlier for earlier, later in pairwise(site.asked)][:7] == [15, 30, 60, 120, 240, 300, 300]
    assert refusal.splitlines()[-1] in site.reported
    site.wait(301)
    assert (len(site.jobs), site.reported) == (50, "")


@pytest.mark.parametrize("refusal", PERMANENT)
def test_a_permanent_refusal_ends_the_study_at_the_first_attempt(refusal):
    site = Site(lambda site: refusal)
    with pytest.raises(ClusterError, match="Check the profile") as error:
        site.wait(1)
    assert refusal in str(error.value)
    assert site.asked == [0]


def test_a_permanent_refusal_spares_the_workers_that_are_running(caplog):
    site = Site(lambda site: BAD_ACCOUNT if site.jobs or site.now else None)
    site.wait(3600)
    assert caplog.text.count(BAD_ACCOUNT) == 1
    site.jobs.clear()
    with pytest.raises(ClusterError, match="Invalid account"):
        site.wait(1)


def test_an_unknown_refusal_is_retried_for_half_an_hour():
    site = Site(lambda site: f"{FAILED}Unspecified error")
    with pytest.raises(ClusterError, match="Unspecified error"):
        site.wait(7200)
    assert 1800 <= site.now <= 2100


def test_under_a_submit_limit_a_job_that_ends_is_replaced_at_once():
    site = Site(lambda site: SUBMIT_LIMIT if len(site.jobs) == 2 else None, slots=5)
    site.wait(1000)
    site.restarter._joined.add(site.jobs.pop())
    site.wait(1)
    assert len(site.jobs) == 2


def test_a_job_that_was_accepted_despite_a_time_out_is_not_submitted_twice():
    site = Site(lambda site: site.jobs.add("77") or TIMED_OUT, slots=1)
    site.wait(600)
    assert (site.asked, site.reported) == ([0], "")


@pytest.mark.parametrize(
    ("log", "given_up"),
    [
        ("srun: error: Unable to create step for job 7: Socket timed out on send/recv operation", False),
        ("no licence\nsrun: error: two: task 0: Exited with exit code 1", True),
    ],
)
def test_only_a_step_that_has_started_counts_as_a_failed_start(log, given_up):
    site = Site(lambda site: None, slots=1, log_tail=lambda origin: log)
    site.active_origins = set
    if given_up:
        with pytest.raises(ClusterError, match="3 times in a row"):
            site.wait(600)
    else:
        site.wait(600)
    assert len(site.asked) == (3 if given_up else 38)  # one every 16 s


@pytest.fixture
def mock(tmp_path, monkeypatch):
    """Return a function that writes a mock command, which prints a banner before and after its answer."""
    (folder := tmp_path / "bin").mkdir()
    (folder / "banner").write_bytes(BANNER)
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.defpath}")

    def write(**answers):
        for name, answer in answers.items():
            (folder / name).write_text(f"#!/bin/sh\ncd '{folder}'\ncat banner\n{answer}\ncat banner\n")
            (folder / name).chmod(0o700)

    write(sbatch="echo 41", squeue="", scancel='echo "$@" >> cancelled', scontrol="")
    return write


@pytest.mark.parametrize(
    "answer",
    [
        "echo 41",
        "echo '41;cluster2'",
        "echo Submitted batch job 41",
        r"printf '\033[0m41\r\n'",
        "echo 2026; echo 41; echo 5551234",
        "printf 'No line end: '; echo 41",
    ],
)
def test_the_id_of_a_job_is_found_among_banners(mock, tmp_path, answer):
    mock(sbatch=answer, squeue="echo '40|RUNNING|one'; echo '41|PENDING|(Priority)'")
    assert Submission(tmp_path).submit("worker") == "41"


def test_a_banner_alone_is_no_job(mock, tmp_path):
    mock(sbatch="")
    with pytest.raises(SlurmError, match="printed no id"):
        Submission(tmp_path).submit("worker")
    assert Submission(tmp_path).jobs("worker") == []


def test_the_queue_and_the_nodes_are_read_among_banners(mock, tmp_path):
    mock(squeue="echo '41|PENDING|(a|b)'", scontrol=r"printf 'gpu09\ngpu10\nr1n2\nlogin.a\n'")
    assert Submission(tmp_path).jobs("worker") == [Job("41", "worker", "pending", "(a|b)")]
    assert commands.hostnames("gpu[09,10],r[1]n[2],login.a") == ["gpu09", "gpu10", "r1n2", "login.a"]


def test_elastic_workers_keep_their_ids_through_a_refusal_and_a_banner(mock, tmp_path):
    profile = SlurmProfile.model_validate(
        {"mode": "elastic", "jobs": 1, "cores": 1, "wall_time": "1 h", "interface": "lo"}
    )
    with (
        new_credentials(tmp_path / "private") as security,
        closing(JobProvider(Submission(tmp_path), profile, security, os.environ, 1)) as provider,
    ):
        mock(sbatch=f"echo '{TIMED_OUT}' >&2; exit 1")
        with pytest.raises(SlurmError, match="Socket timed out") as refusal:
            provider.start_workers("0")
        mock(sbatch="echo 41")
        assert provider.start_workers("0") == "41"
    assert (tmp_path / "bin/cancelled").read_text().split()[-1] == "41"
    assert refusal.value.__traceback__  # which kept the refused job alive while the cluster closed


def test_a_requeue_outlasts_a_busy_controller_but_not_a_bad_account(mock, tmp_path, caplog):
    waits = []

    def sleep(seconds):
        waits.append(seconds)
        if len(waits) == 4:
            mock(sbatch="echo 41")

    mock(scontrol="exit 1", sbatch=f"echo '{TIMED_OUT}' >&2; exit 1")
    _requeue(Submission(tmp_path), "7", sleep)
    assert "It goes on as job 41" in caplog.text
    mock(sbatch=f"echo '{BAD_ACCOUNT}' >&2; exit 1")
    with pytest.raises(ClusterError, match="Invalid account"):
        _requeue(Submission(tmp_path), "7", sleep)
    assert waits == [5, 10, 20, 20]


def test_submit_and_status_say_when_a_refusal_is_temporary(mock, tmp_path):
    out = tmp_path / "out"
    arguments = write_study(tmp_path, records=0), out, ROOT / "slurm/elastic.yaml"
    mock(sbatch=f"[ $1 = --version ] || {{ echo '{TIMED_OUT}' >&2; exit 1; }}")
    with pytest.raises(quakesweep.InputError, match="submit again later"):
        quakesweep.submit(*arguments)
    mock(sbatch="echo 41")
    assert quakesweep.submit(*arguments).job == "41"
    mock(squeue="echo '41|RUNNING|one'")
    write_status(out, Status(stage="solving", updated=1e12))
    Submission(out).save_refusal(SUBMIT_LIMIT)
    assert f"Waiting:   {SUBMIT_LIMIT}" in status_lines(full_status(out))
    Submission(out).save_refusal("")
    assert quakesweep.status(out).message == ""
