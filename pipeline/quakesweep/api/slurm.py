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
_CANCEL_ATTEMPTS = 5  # more than one, because a coordinator may submit a job just as it is cancelled


@dataclass(frozen=True)
class Submitted:
    """What `submit` returns: the id of the coordinator's `job` (None in a dry run), and its `scripts` by path."""

    job: str | None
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
    """Submit a study to Slurm, to run or resume it. The function returns at once; `status` shows the progress.

    Args:
        study: A study file, on a file system that the compute nodes share.
        out: The output folder, on such a file system too.
        profile: A YAML file that says what to ask of Slurm, and how to prepare a node.
        engine: "native" or "opensees", in place of the study's own.
        optimise: Whether to search, as `optimise` does.
        dry_run: If true, only return the batch scripts. Nothing is written or submitted.

    Returns:
        The id of the `job`, and the text of the `scripts` by their paths.

    Raises:
        InputError: If a file is not valid, a study is already running in the folder, or Slurm refuses the job.

    Examples:
        >>> import quakesweep
        >>> study, profile = quakesweep.init("my-study"), quakesweep.init("my-study", example="slurm/elastic")
        >>> submitted = quakesweep.submit(study, "my-study/out", profile, dry_run=True)
        >>> submitted.job, len(submitted.scripts)
        (None, 2)
    """
    from quakesweep.config.study_reader import parse_study_file  # slow to import, and `cancel` has no use for it

    commands.require_posix()
    document = Document(Path(study))
    file = parse_study_file(document)
    if optimise and not file.optimise:
        raise InputError(Problem(Path(study), "'optimise' is missing. Add it, or leave out --optimise"))
    with document.errors_at("building"):
        building = document.linked(file.building)
    is_script = building.content.get("kind") == "opensees"
    request = JobRequest(
        study=Path(study).absolute(),
        engine=engine,
        optimise=optimise,
        needs_opensees=is_script or (engine or file.solver.engine) == "opensees",
        audited=bool(file.audit and file.motions),
        versions=package_versions(),
        profile_path=Path(profile).absolute(),
        profile_text=Document(Path(profile)).text,
        extensions=base64.b64encode(registry.dumps(registry.registered) if registry.registered else b""),
    )
    submission, site_profile = Submission(Path(out).resolve()), request.profile
    _require_usable(submission)
    scripts = {
        submission.script("coordinator"): coordinator_script(submission, site_profile),
        submission.script("worker"): worker_script(submission, site_profile),
    }
    if dry_run:
        return Submitted(None, scripts)
    commands.call("sbatch", "--version")  # so that its absence is found before anything is written
    _require_idle(submission)
    _write(submission, {submission.request_file: request.model_dump_json(indent=2), **scripts})
    try:
        return Submitted(submission.submit("coordinator"), scripts)
    except commands.SlurmError as error:
        submission.closed_file.touch()
        remedy = "Check the profile against the site's limits"
        if is_temporary(str(error)):
            remedy = "The cause is usually temporary, so submit again later"
        message = f"Slurm refused the job. {remedy}. It said:\n{error}"
        raise InputError(Problem(Path(profile), message)) from None


def cancel(out: _PathLike) -> list[str]:
    """Cancel the Slurm jobs of a study. Finished runs are kept, so submitting it again resumes it.

    Args:
        out: The study's output folder.

    Returns:
        The ids of the jobs that were cancelled.

    Raises:
        InputError: If no study was submitted there.

    Examples:
        >>> import quakesweep
        >>> quakesweep.cancel("my-study/out")  # doctest: +SKIP
        ['4711', '4712']
    """
    submission = Submission(Path(out).resolve())
    ended: set[str] = set()
    for _ in range(_CANCEL_ATTEMPTS):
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
    """Raise InputError if the output folder cannot be named in a batch script, or holds another program's files."""
    try:
        require_quotable(str(submission.out))
    except ValueError as error:
        raise InputError(Problem(submission.out, f"{error}, or choose another folder")) from None
    OutputFolder(submission.out).require_writable()
    if any(submission.folder.glob("*")) and not submission.request_file.exists():
        raise InputError(Problem(submission.folder, "quakesweep did not write this. Choose another output folder"))


def _require_idle(submission: Submission) -> None:
    """Raise InputError if a study is queued or running in the output folder."""
    if jobs := submission.jobs(*ROLES):
        message = f"its job {jobs[0].id} is still in the queue. Wait, or end it with `quakesweep cancel`"
        raise InputError(Problem(submission.out, message))
    if (status := read_status(submission.out)) and status.state == "running":
        raise InputError(Problem(submission.out, f"a study is running here, on {status.host}. Wait, or stop it"))


def _write(submission: Submission, files: dict[Path, str]) -> None:
    """Write the request and the batch scripts, so that only their owner can read them."""
    try:
        submission.folder.mkdir(mode=0o755, parents=True, exist_ok=True)  # others may not change what jobs will run
        for path in (submission.closed_file, submission.progress_file):
            path.unlink(missing_ok=True)
        for path, text in files.items():
            path.write_text(text, encoding="utf-8")
            path.chmod(0o600)  # set-up lines may hold licence keys
    except OSError as error:
        raise InputError(Problem(submission.out, f"cannot be written ({error.strerror}). Choose another")) from None
