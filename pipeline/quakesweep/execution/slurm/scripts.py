"""Writes the batch scripts. Of the user's text, the shell interprets only the profile's `setup` lines."""

import math
import shlex
import sys
from collections.abc import Sequence

from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.execution.slurm.submission import Role, Submission

_MAX_MARGIN = 120  # s before the wall time. Finished runs are saved already, so stopping is quick.


def task_command(task: str, submission: Submission) -> list[str]:
    """Return the command line that runs `supervise`, `coordinate` or `work` on a compute node."""
    return [sys.executable, "-P", "-u", "-m", "quakesweep", "job", task, str(submission.out)]


def coordinator_script(submission: Submission, profile: SlurmProfile) -> str:
    """Return the script of the main job, which Slurm signals shortly before its wall time so that it can requeue."""
    margin = min(_MAX_MARGIN, 60 * profile.wall_time // 4)
    size = [*_resource_options(profile.nodes, profile.cores), "--no-kill"] if profile.nodes else _resource_options(1, 1)
    # "B:" signals only the batch script's own process. "singleton" lets one job of this name run at a time.
    requeueing = [f"--signal=B:USR1@{margin}", "--requeue", "--dependency=singleton"]
    options = [*_job_options(submission, "coordinator", "coordinator"), *size, *requeueing]
    return _script(_directives(*options, *_site_options(profile)), profile, task_command("supervise", submission))


def worker_script(submission: Submission, profile: SlurmProfile) -> str:
    """Return the script that starts the workers of one job, or of one step if the profile has `nodes`."""
    if profile.nodes:
        header = [f"# Started on each node by: {shlex.join(srun_command(submission, profile, 'NODE'))}"]
    else:
        identity = _job_options(submission, "worker", "worker-%j")
        header = _directives(*identity, *_resource_options(1, profile.cores), *_site_options(profile), "--no-requeue")
    return _script(header, profile, task_command("work", submission))


def srun_command(submission: Submission, profile: SlurmProfile, node: str) -> list[str]:
    """Return the command that starts one node's workers as a separate job step, which can be restarted alone."""
    identity = _job_options(submission, "worker", f"worker-{node}")
    resources = [*_resource_options(1, profile.cores), "--ntasks=1", f"--nodelist={node}", "--overlap", "--mpi=none"]
    return ["srun", *identity, *resources, "bash", str(submission.script("worker"))]


def _job_options(submission: Submission, role: Role, log: str) -> list[str]:
    """Return the options that set a job's name, log and environment. `log` is the log's name, without '.log'."""
    folder = str(submission.folder).replace("%", "%%")  # Slurm reads the path as a pattern
    output = f"{folder}/{submission.log(log).name}"
    return [f"--job-name={submission.job_name(role)}", f"--output={output}", "--open-mode=append", "--export=ALL"]


def _resource_options(nodes: int, cores: int) -> list[str]:
    return [f"--nodes={nodes}", "--ntasks-per-node=1", f"--cpus-per-task={cores}"]


def _site_options(profile: SlurmProfile) -> list[str]:
    """Return the options that the profile sets: wall time, memory, partition, account, QOS and any extra ones."""
    values = {
        "time": profile.wall_time,
        "mem": profile.memory and f"{math.ceil(profile.memory)}M",
        "partition": profile.partition,
        "account": profile.account,
        "qos": profile.qos,
    }
    return [*(f"--{name}={value}" for name, value in values.items() if value), *profile.sbatch_options]


def _directives(*options: str) -> list[str]:
    return [f"#SBATCH {shlex.quote(option)}" for option in options]


def _script(header: Sequence[str], profile: SlurmProfile, command: Sequence[str]) -> str:
    """Return a script that loads the profile's modules, runs its `setup` lines, and then runs the command."""
    find_modules = ["type module &>/dev/null || source /etc/profile"] if profile.modules else []
    modules = [shlex.join(["module", "load", name]) for name in profile.modules]
    lines = ["#!/bin/bash", *header, "", *find_modules, "set -e", *modules, *profile.setup]
    return "\n".join([*lines, f"exec {shlex.join(command)}", ""])
