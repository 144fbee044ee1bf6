"""The files in `DIR/slurm`, through which a study's jobs and the login node communicate."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal

from quakesweep.execution.slurm import commands
from quakesweep.store.status import Job

Role = Literal["coordinator", "worker"]
ROLES: tuple[Role, ...] = ("coordinator", "worker")
_LOG_TAIL_LINES = 15


class Submission:
    """The Slurm files and jobs of the study in one output folder.

    Attributes:
        out: The output folder, as a resolved path.
        folder: The folder that holds the files below, and the jobs' scripts and logs.
        request_file: Holds the `JobRequest`.
        closed_file: Exists once the study is done, cancelled or refused. No job continues after that.
        progress_file: Has a line for each wall time that was reached, with the number of runs done by then.
        refusal_file: Holds Slurm's reason while it refuses to start workers, for `status` to show.
        private_folder: Holds the TLS credentials while a scheduler runs.
        address_file: Holds the scheduler's address.
    """

    def __init__(self, out: Path) -> None:
        self.out = out
        self.folder = out / "slurm"
        self.request_file = self.folder / "order.json"
        self.closed_file = self.folder / "closed"
        self.progress_file = self.folder / "tally"
        self.refusal_file = self.folder / "refusal"
        self.private_folder = self.folder / "private"
        self.address_file = self.private_folder / "scheduler"

    def script(self, role: Role) -> Path:
        return self.folder / f"{role}.sh"

    def log(self, name: str) -> Path:
        return self.folder / f"{name}.log"

    def log_tail(self, name: str) -> str:
        """Return the last lines of a log for an error message, or say that the log is missing."""
        log = self.log(name)
        if not log.exists():
            return f"There is no {log}. The job never started, or its node cannot write to that folder."
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()[-_LOG_TAIL_LINES:]
        return "\n  ".join([f"The end of {log}:", *lines])

    def save_refusal(self, reason: str) -> None:
        """Save Slurm's reason for refusing to start workers. An empty reason deletes the saved one."""
        with suppress(OSError):  # the log has it too
            self.refusal_file.write_text(reason, encoding="utf-8") if reason else self.refusal_file.unlink()

    def read_refusal(self) -> str:
        with suppress(OSError):
            return self.refusal_file.read_text(encoding="utf-8", errors="replace")
        return ""

    def job_name(self, role: Role) -> str:
        """Return the name of a role's jobs. A hash of the output folder's full path keeps other studies apart."""
        return f"quakesweep-{hashlib.sha256(os.fsencode(self.out)).hexdigest()[:16]}-{role}"

    def submit(self, role: Role, environment: Mapping[str, str] = os.environ) -> str:
        """Submit the script of a role, and return its job's id."""
        return commands.sbatch(self.script(role), self.job_name(role), environment)

    def jobs(self, *roles: Role) -> list[Job]:
        """Ask Slurm for the study's jobs in these roles that are pending, running or ending."""
        return [job for role in roles for job in commands.list_jobs(self.job_name(role), role)]

    def cancel(self, *roles: Role) -> None:
        for role in roles:
            commands.call("scancel", "--quiet", *commands.job_filter(self.job_name(role)))
