"""The two ways of getting workers: jobs of their own, or steps in the coordinator's allocation.

A provider has places. What fills a place is known by its origin, a job's id or a node's name, which its workers' names
and its log carry.
"""

import asyncio
import logging
import math
import os
import shlex
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from typing import Any, Protocol

from dask_jobqueue.slurm import SLURMCluster, SLURMJob
from distributed import Scheduler, Security, SpecCluster, Status

from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.execution.dask.tls import scheduler_options
from quakesweep.execution.slurm import commands, scripts
from quakesweep.execution.slurm.submission import Submission

_GRACE_SECONDS = 10  # s for a step to clear its scratch


class WorkerProvider(Protocol):
    cluster: SpecCluster
    slots: list[str]

    def start_workers(self, slot: str) -> str:
        """Returns the origin. It may raise `Refusal`."""

    def active_origins(self) -> set[str]:
        """The origins that wait or run."""

    def close(self) -> None: ...


class JobProvider:
    """dask-jobqueue starts and ends the jobs. It does not notice one that ends by itself, so Slurm is asked."""

    def __init__(
        self,
        submission: Submission,
        profile: SlurmProfile,
        security: Security,
        environment: Mapping[str, str],
        most: int,
    ) -> None:
        assert profile.jobs
        self._submission = submission
        self.slots = [str(slot) for slot in range(min(profile.jobs, math.ceil(most / profile.cores)))]
        self.cluster: SpecCluster = SLURMCluster(
            job_cls=_WorkerJob,
            security=security,
            scheduler_options=scheduler_options(profile.interface, profile.dashboard),
            submission=submission,
            environment=commands.without_job_variables(environment),
        )

    def start_workers(self, slot: str) -> str:
        return str(self.cluster.sync(self._fill, slot))

    async def _fill(self, slot: str) -> str:
        await self.cluster.scale_down([slot])
        self.cluster.worker_spec[slot] = self.cluster.new_spec
        try:
            await self.cluster
        except commands.SlurmError:
            await self.cluster.scale_down([slot])
            raise
        return str(self.cluster.workers[slot].job_id)

    def active_origins(self) -> set[str]:
        return {job.id for job in self._submission.jobs("worker")}

    def close(self) -> None:
        self.cluster.close()


class _WorkerJob(SLURMJob):  # type: ignore[misc]
    """It submits the study's own script, since those that dask-jobqueue writes quote nothing."""

    def __init__(self, scheduler: str, name: str, submission: Submission, environment: Any, **unused: Any) -> None:
        super().__init__(scheduler, name, cores=1, memory="1 GB")  # both are required, and only its script has them
        self._submission, self._environment = submission, environment
        self.cancel_command = shlex.join(["scancel", *commands.job_filter(submission.job_name("worker"))])

    def job_file(self) -> AbstractContextManager[Path]:
        return nullcontext(self._submission.script("worker"))

    async def _submit_job(self, script: Path) -> str:
        return await asyncio.to_thread(self._submission.submit, "worker", self._environment)

    async def close(self) -> None:
        """Cancel the job, and mark it as closed. The cluster fails to close while any job that it made is not."""
        await super().close()
        self.status = Status.closed

    @staticmethod
    async def _call(command: Sequence[str]) -> str:
        """Run `scancel`. The method of dask-jobqueue fails on a banner that is not in UTF-8."""
        return await asyncio.to_thread(commands.call, *command)


class StepProvider:
    def __init__(
        self,
        submission: Submission,
        profile: SlurmProfile,
        security: Security,
        environment: Mapping[str, str],
        most: int,
    ) -> None:
        self._submission, self._profile, self._environment = submission, profile, environment
        self._steps: dict[str, subprocess.Popen[bytes]] = {}
        self.slots = commands.hostnames(os.environ["SLURM_JOB_NODELIST"])
        options = scheduler_options(profile.interface, profile.dashboard) | {"security": security}
        self.cluster = SpecCluster(
            scheduler={"cls": Scheduler, "options": options}, security=security, silence_logs=logging.ERROR
        )

    def start_workers(self, slot: str) -> str:
        step = scripts.srun_command(self._submission, self._profile, slot)
        with self._submission.log(f"worker-{slot}").open("ab") as log:  # for what srun itself has to say
            self._steps[slot] = subprocess.Popen(step, env=self._environment, stdin=subprocess.DEVNULL, stderr=log)
        return slot

    def active_origins(self) -> set[str]:
        return {node for node, step in self._steps.items() if step.poll() is None}

    def close(self) -> None:
        with suppress(commands.SlurmError, subprocess.TimeoutExpired):
            # This reaches the steps alone. Told to end, srun would kill them outright.
            commands.call("scancel", "--signal=TERM", os.environ["SLURM_JOB_ID"])
            for step in self._steps.values():
                step.wait(_GRACE_SECONDS)
        for step in self._steps.values():
            step.terminate()
        self.cluster.close()
