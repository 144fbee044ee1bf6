"""`submit` and `cancel`. They run on login nodes, so they read three files and call Slurm, and compute nothing."""

import base64
import os
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from quakesweep import registry
from quakesweep.config.slurm_profile import require_quotable
from quakesweep.errors import ClusterError, InputError, Problem
from quakesweep.execution.slurm import commands
from quakesweep.execution.slurm.node import package_versions
from quakesweep.execution.slurm.refusals import is_temporary
from quakesweep.execution.slurm.request import JobRequest
from quakesweep.execution.slurm.scripts import coordinator_script, worker_script
from quakesweep.execution.slurm.submission import ROLES, Submission
from quakesweep.io.document import Document
from quakesweep.store.folder import OutputFolder
from quakesweep.store.status import read_status

_PathLike = str | os.PathLike[str]
_ROUNDS = 5  # of cancelling, since a coordinator may be submitting a job just as it is ended


@dataclass(frozen=True)
class Submitted:
    job: str | None  # the coordinator's id; a dry run has none
    scripts: dict[Path, str]


def submit(
    study: _PathLike,
    out: _PathLike,
    profile: _PathLike,
    *,
    engine: Literal["native", "opensees"] | None = None,
    optimise: bool = False,
    dry_run: bool = False,
) -> Submitted:
    """Run or resume a study through Slurm. It returns at once. A dry run writes and submits nothing."""
    from quakesweep.config.study_reader import parse_study_file  # slow to import, and `cancel` has no use for it

    commands.require_posix()
    document = Document(Path(study))
    file = parse_study_file(document)
    if optimise and not file.optimise:
        raise InputError(Problem(Path(study), "'optimise' is missing. Add it, or leave out --optimise"))
    with document.errors_at("building"):
        building = document.linked(file.building)
    is_a_script = building.content.get("kind") == "opensees"
    order = JobRequest(
        study=Path(study).absolute(),
        engine=engine,
        optimise=optimise,
        needs_opensees=is_a_script or (engine or file.solver.engine) == "opensees",
        audited=bool(file.audit and file.motions),
        versions=package_versions(),
        profile_path=Path(profile).absolute(),
        profile_text=Document(Path(profile)).text,
        extensions=base64.b64encode(registry.dumps(registry.registered) if registry.registered else b""),
    )
    submission, site = Submission(Path(out).resolve()), order.profile
    _require_usable(submission)
    scripts = {
        submission.script("coordinator"): coordinator_script(submission, site),
        submission.script("worker"): worker_script(submission, site),
    }
    if dry_run:
        return Submitted(None, scripts)
    commands.call("sbatch", "--version")  # so that its absence is found before anything is written
    _require_idle(submission)
    _write(submission, {submission.request_file: order.model_dump_json(indent=2), **scripts})
    try:
        return Submitted(submission.submit("coordinator"), scripts)
    except commands.SlurmError as refusal:
        submission.closed_file.touch()
        remedy = "Check the profile against the site's limits"
        if is_temporary(str(refusal)):
            remedy = "The cause is usually temporary, so submit again later"
        message = f"Slurm refused the job. {remedy}. It said:\n{refusal}"
        raise InputError(Problem(Path(profile), message)) from None


def cancel(out: _PathLike) -> list[str]:
    """End the Slurm jobs of the study in an output folder. Returns their ids. Finished runs are kept."""
    submission = Submission(Path(out).resolve())
    ended: set[str] = set()
    for _ in range(_ROUNDS):
        if not (jobs := [job.id for job in submission.jobs(*ROLES) if job.id not in ended or job.state == "pending"]):
            break
        if submission.folder.is_dir():
            submission.closed_file.touch()
        submission.cancel(*ROLES)
        ended.update(jobs)
        time.sleep(1)
    else:
        raise ClusterError(f"Slurm has not ended job {', '.join(jobs)}. Try again")
    if not ended and not submission.request_file.exists():
        raise InputError(Problem(Path(out), "no study was submitted here. Give the folder that --out named"))
    return sorted(ended, key=int)


def _require_usable(submission: Submission) -> None:
    try:
        require_quotable(str(submission.out))
    except ValueError as error:
        raise InputError(Problem(submission.out, f"{error}, or choose another folder")) from None
    OutputFolder(submission.out).require_writable()
    if any(submission.folder.glob("*")) and not submission.request_file.exists():
        raise InputError(Problem(submission.folder, "quakesweep did not write this. Choose another output folder"))


def _require_idle(submission: Submission) -> None:
    if jobs := submission.jobs(*ROLES):
        message = f"its job {jobs[0].id} is still in the queue. Wait, or end it with `quakesweep cancel`"
        raise InputError(Problem(submission.out, message))
    if (status := read_status(submission.out)) and status.state == "running":
        raise InputError(Problem(submission.out, f"a study is running here, on {status.host}. Wait, or stop it"))


def _write(submission: Submission, files: dict[Path, str]) -> None:
    try:
        submission.folder.mkdir(mode=0o755, parents=True, exist_ok=True)  # others may not change what jobs will run
        for path in (submission.closed_file, submission.progress_file):
            path.unlink(missing_ok=True)
        for path, text in files.items():
            path.write_text(text, encoding="utf-8")
            path.chmod(0o600)  # set-up lines may hold licence keys
    except OSError as error:
        raise InputError(Problem(submission.out, f"cannot be written ({error.strerror}). Choose another")) from None
