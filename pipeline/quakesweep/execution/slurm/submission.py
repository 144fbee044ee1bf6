"""What a study keeps in `DIR/slurm`, by which its jobs and the login node understand each other."""

import hashlib
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from quakesweep.execution.slurm import commands
from quakesweep.store.status import Job

Role = Literal["coordinator", "worker"]
ROLES: tuple[Role, ...] = ("coordinator", "worker")
_LOG_TAIL_LINES = 15


@dataclass(frozen=True)
class Submission:
    out: Path  # resolved

    @property
    def folder(self) -> Path:
        return self.out / "slurm"

    @property
    def request_file(self) -> Path:
        return self.folder / "order.json"

    @property
    def closed_file(self) -> Path:
        """There once the study is done, cancelled or refused. No job goes on after that."""
        return self.folder / "closed"

    @property
    def progress_file(self) -> Path:
        """The runs that were done at each wall time, a line for each."""
        return self.folder / "tally"

    @property
    def refusal_file(self) -> Path:
        """Holds Slurm's reason while it refuses to start workers, for `status` to show."""
        return self.folder / "refusal"

    @property
    def private_folder(self) -> Path:
        """For the credentials, while a scheduler runs."""
        return self.folder / "private"

    @property
    def address_file(self) -> Path:
        return self.private_folder / "scheduler"

    def script(self, role: Role) -> Path:
        return self.folder / f"{role}.sh"

    def log(self, name: str) -> Path:
        return self.folder / f"{name}.log"

    def log_tail(self, name: str) -> str:
        log = self.log(name)
        if not log.exists():
            return f"There is no {log}. The job never started, or its node cannot write to that folder."
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()[-_LOG_TAIL_LINES:]
        return "\n  ".join([f"The end of {log}:", *lines])

    def save_refusal(self, reason: str) -> None:
        """Save the reason, or remove it if it is empty."""
        with suppress(OSError):  # the log has it too
            self.refusal_file.write_text(reason, encoding="utf-8") if reason else self.refusal_file.unlink()

    def read_refusal(self) -> str:
        with suppress(OSError):
            return self.refusal_file.read_text(encoding="utf-8", errors="replace")
        return ""

    def job_name(self, role: Role) -> str:
        """The token comes from the folder's whole path, so neither a namesake nor a copy of the folder shares it."""
        return f"quakesweep-{hashlib.sha256(os.fsencode(self.out)).hexdigest()[:16]}-{role}"

    def submit(self, role: Role, environment: Mapping[str, str] = os.environ) -> str:
        """Submit the script of a role, and return its job's id."""
        return commands.sbatch(self.script(role), self.job_name(role), environment)

    def jobs(self, *roles: Role) -> list[Job]:
        return [job for role in roles for job in commands.list_jobs(self.job_name(role), role)]

    def cancel(self, *roles: Role) -> None:
        for role in roles:
            commands.call("scancel", "--quiet", *commands.job_filter(self.job_name(role)))
