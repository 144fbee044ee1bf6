"""Slurm's own commands.

Sites wrap them in scripts that print banners and warnings, so only lines of the expected form are read.
"""

import os
import re
import signal
import subprocess
from collections.abc import Mapping
from pathlib import Path

from quakesweep.errors import ClusterError
from quakesweep.store.status import Job

_PREFIXES = ("SLURM_", "SBATCH_", "SRUN_", "SQUEUE_", "SCANCEL_")
_CONNECTION_VARIABLES = ("SLURM_CONF", "SLURM_CONF_SERVER", "SLURM_JWT", "SLURM_SACK_SOCKET")
_COLOUR = re.compile(r"\x1b\[[\d;]*[A-Za-z]")
_SUBMITTED = re.compile(r"(?:Submitted batch job )?([0-9]+)(?:;\S+| on cluster \S+)?")
_QUEUED = re.compile(r"([0-9]+)\|([A-Z_]+)\|(.*)")


class SlurmError(ClusterError):
    """A command that ran, and failed."""


class TerminatedError(SlurmError):
    """A command that was told to end before it answered, as are all of a job's processes when Slurm ends the job."""


def without_job_variables(environment: Mapping[str, str]) -> dict[str, str]:
    """Slurm's variables outrank a script's options, filter its lists, and would pass one job's shape to the next."""
    return {
        name: value
        for name, value in environment.items()
        if name in _CONNECTION_VARIABLES or not name.startswith(_PREFIXES)
    }


def call(*command: str | Path, environment: Mapping[str, str] = os.environ) -> str:
    try:
        done = subprocess.run(
            command, env=without_job_variables(environment), capture_output=True, text=True, errors="replace"
        )
    except FileNotFoundError:
        raise ClusterError(
            f"there is no {command[0]} on the PATH. Use a login node of a Slurm cluster, and load Slurm's module"
        ) from None
    if done.returncode:
        failure = TerminatedError if done.returncode == -signal.SIGTERM else SlurmError
        output = _COLOUR.sub("", done.stdout + done.stderr).strip()  # a wrapper may explain itself on either
        raise failure(output or f"{command[0]} ended with status {done.returncode}")
    return done.stdout


def sbatch(script: Path, name: str, environment: Mapping[str, str] = os.environ) -> str:
    """Submit a script whose job has this name, and return the job's id."""
    output = call("sbatch", "--parsable", script, environment=environment)
    ids = {line[1] for line in _matching_lines(_SUBMITTED, output)}
    if len(ids) != 1:  # a banner has a number on a line of its own, or has run into the id
        ids = {job.id for job in list_jobs(name, "") if job.id in output}
    if not ids:
        raise SlurmError(f"sbatch printed no id of a job in the queue: {output.strip()}")
    return max(ids, key=int)


def require_posix() -> None:
    if not hasattr(os, "getuid"):
        raise ClusterError("Slurm does not run on Windows. Use this command on a login node of the cluster")


def job_filter(name: str) -> list[str]:
    """Options that pick this user's jobs of one name. An id alone may by now be another job's."""
    require_posix()
    return [f"--user={os.getuid()}", f"--name={name}"]


def list_jobs(name: str, role: str) -> list[Job]:
    """Those that wait, run or are ending."""
    output = call("squeue", *job_filter(name), "--all", "--noheader", "--format=%i|%T|%R")
    return [Job(line[1], role, line[2].lower(), line[3]) for line in _matching_lines(_QUEUED, output)]


def hostnames(node_list: str) -> list[str]:
    """Expand a list of nodes such as `gpu[01-03,07],login2`."""
    groups = re.findall(r"(?:[^,\[]|\[[^\]]*\])+", node_list)
    form = "|".join("[0-9]+".join(map(re.escape, re.split(r"\[[^\]]*\]", group))) for group in groups)
    output = call("scontrol", "show", "hostnames", node_list)
    if not (names := [line[0] for line in _matching_lines(re.compile(form), output)]):
        raise ClusterError(f"scontrol named none of the nodes {node_list}. It printed: {output.strip()}")
    return list(dict.fromkeys(names))


def _matching_lines(form: re.Pattern[str], output: str) -> list[re.Match[str]]:
    return [match for line in _COLOUR.sub("", output).splitlines() if (match := form.fullmatch(line.strip()))]
