"""The batch scripts. Of a user's text, only the profile's `setup` lines are left for the shell to read."""

import math
import shlex
import sys
from collections.abc import Sequence

from quakesweep.config.slurm_profile import Profile
from quakesweep.execution.slurm.submission import Role, Submission

_LONGEST_MARGIN = 120  # s before the wall time. Finished runs are saved already, so stopping is quick.


def program(task: str, submission: Submission) -> list[str]:
    return [sys.executable, "-P", "-u", "-m", "quakesweep", "job", task, str(submission.out)]


def coordinator_script(submission: Submission, profile: Profile) -> str:
    margin = min(_LONGEST_MARGIN, 60 * profile.wall_time // 4)
    shape = [*_shape(profile.nodes, profile.cores), "--no-kill"] if profile.nodes else _shape(1, 1)
    succession = [f"--signal=B:USR1@{margin}", "--requeue", "--dependency=singleton"]
    options = [*_identity(submission, "coordinator", "coordinator"), *shape, *succession]
    return _script(_directives(*options, *_site(profile)), profile, program("supervise", submission))


def worker_script(submission: Submission, profile: Profile) -> str:
    if profile.nodes:
        header = [f"# Started on each node by: {shlex.join(step(submission, profile, 'NODE'))}"]
    else:
        identity = _identity(submission, "worker", "worker-%j")
        header = _directives(*identity, *_shape(1, profile.cores), *_site(profile), "--no-requeue")
    return _script(header, profile, program("work", submission))


def step(submission: Submission, profile: Profile, node: str) -> list[str]:
    """A step for each node, so that one can end and be replaced alone."""
    shape = [*_shape(1, profile.cores), "--ntasks=1", f"--nodelist={node}", "--overlap", "--mpi=none"]
    return [
        "srun",
        *_identity(submission, "worker", f"worker-{node}"),
        *shape,
        "bash",
        str(submission.script("worker")),
    ]


def _identity(submission: Submission, role: Role, log: str) -> list[str]:
    folder = str(submission.folder).replace("%", "%%")  # Slurm reads the path as a pattern
    output = f"{folder}/{submission.log(log).name}"
    return [f"--job-name={submission.job_name(role)}", f"--output={output}", "--open-mode=append", "--export=ALL"]


def _shape(nodes: int, cores: int) -> list[str]:
    return [f"--nodes={nodes}", "--ntasks-per-node=1", f"--cpus-per-task={cores}"]


def _site(profile: Profile) -> list[str]:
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


def _script(header: Sequence[str], profile: Profile, command: Sequence[str]) -> str:
    find_modules = ["type module &>/dev/null || source /etc/profile"] if profile.modules else []
    modules = [shlex.join(["module", "load", name]) for name in profile.modules]
    lines = ["#!/bin/bash", *header, "", *find_modules, "set -e", *modules, *profile.setup]
    return "\n".join([*lines, f"exec {shlex.join(command)}", ""])
