"""Runs Slurm's commands, and parses their output.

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
    """A Slurm command ran and failed."""


class TerminatedError(SlurmError):
    """A command received SIGTERM before it answered, as all of a job's processes do when Slurm ends the job."""


def without_job_variables(environment: Mapping[str, str]) -> dict[str, str]:
    """Return an environment without Slurm's variables, except those that are needed to reach the controller.

    They would override a script's options, filter Slurm's lists, and pass one job's resources on to the next.
    """
    dropped = {name for name in environment if name.startswith(_PREFIXES) and name not in _CONNECTION_VARIABLES}
    return {name: value for name, value in environment.items() if name not in dropped}


def call(*command: str | Path, environment: Mapping[str, str] = os.environ) -> str:
    """Run a Slurm command and return its output. Raise SlurmError if it fails."""
    environment = without_job_variables(environment)
    try:
        done = subprocess.run(command, env=environment, capture_output=True, text=True, errors="replace")
    except FileNotFoundError:
        remedy = "Use a login node of a Slurm cluster, and load Slurm's module"
        raise ClusterError(f"there is no {command[0]} on the PATH. {remedy}") from None
    if done.returncode:
        failure = TerminatedError if done.returncode == -signal.SIGTERM else SlurmError
        output = _COLOUR.sub("", done.stdout + done.stderr).strip()  # a wrapper may write its error to either stream
        raise failure(output or f"{command[0]} ended with status {done.returncode}")
    return done.stdout


def sbatch(script: Path, name: str, environment: Mapping[str, str] = os.environ) -> str:
    """Submit a script whose job has this name, and return the job's id."""
    output = call("sbatch", "--parsable", script, environment=environment)
    ids = {line[1] for line in _matching_lines(_SUBMITTED, output)}
    if len(ids) != 1:  # a banner has a number on a line of its own, or shares a line with the id
        ids = {job.id for job in list_jobs(name, "") if job.id in output}
    if not ids:
        raise SlurmError(f"sbatch printed no id of a job in the queue: {output.strip()}")
    return max(ids, key=int)


def require_posix() -> None:
    """Raise ClusterError on Windows, where Slurm does not run."""
    if not hasattr(os, "getuid"):
        raise ClusterError("Slurm does not run on Windows. Use this command on a login node of the cluster")


def job_filter(name: str) -> list[str]:
    """Return the options that select this user's jobs of one name. A job id is not enough, as Slurm reuses ids."""
    require_posix()
    return [f"--user={os.getuid()}", f"--name={name}"]


def list_jobs(name: str, role: str) -> list[Job]:
    """Return this user's jobs of one name that are pending, running or ending. `role` only labels the results."""
    output = call("squeue", *job_filter(name), "--all", "--noheader", "--format=%i|%T|%R")
    return [Job(line[1], role, line[2].lower(), line[3]) for line in _matching_lines(_QUEUED, output)]


def hostnames(node_list: str) -> list[str]:
    """Expand a list of nodes such as `gpu[01-03,07],login2`."""
    groups = re.findall(r"(?:[^,\[]|\[[^\]]*\])+", node_list)
    # Build a pattern of the expected names, to tell them from any banner in the output.
    pattern = "|".join("[0-9]+".join(map(re.escape, re.split(r"\[[^\]]*\]", group))) for group in groups)
    output = call("scontrol", "show", "hostnames", node_list)
    if not (names := [line[0] for line in _matching_lines(re.compile(pattern), output)]):
        raise ClusterError(f"scontrol named none of the nodes {node_list}. It printed: {output.strip()}")
    return list(dict.fromkeys(names))


def _matching_lines(pattern: re.Pattern[str], output: str) -> list[re.Match[str]]:
    """Return the match of each line that fits the pattern entirely, ignoring colour codes."""
    return [match for line in _COLOUR.sub("", output).splitlines() if (match := pattern.fullmatch(line.strip()))]
