"""The two ways of starting workers: as separate jobs, or as steps in the coordinator's allocation.

A provider has slots, each of which holds one job or step. That job or step is identified by its origin: the job's id
or the node's name. The origin appears in the names of its workers and of its log.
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
    """A Dask cluster, with the slots in which Slurm can start workers for it."""

    cluster: SpecCluster
    slots: list[str]

    def start_workers(self, slot: str) -> str:
        """Start the workers of a slot, and return their origin. Raise SlurmError if Slurm refuses."""

    def active_origins(self) -> set[str]:
        """Return the origins that are pending or running."""

    def close(self) -> None:
        """Stop the workers of every slot, and close the cluster."""


class JobProvider:
    """A `WorkerProvider` that submits a job for each slot.

    dask-jobqueue starts and ends the jobs. It does not notice a job that ends by itself, so Slurm is asked.
    """

    def __init__(
        self,
        submission: Submission,
        profile: SlurmProfile,
        security: Security,
        env: Mapping[str, str],
        max_workers: int,
    ) -> None:
        assert profile.jobs
        self._submission = submission
        self.slots = [str(slot) for slot in range(min(profile.jobs, math.ceil(max_workers / profile.cores)))]
        self.cluster: SpecCluster = SLURMCluster(
            job_cls=_WorkerJob,
            security=security,
            scheduler_options=scheduler_options(profile.interface, profile.dashboard),
            submission=submission,
            environment=commands.without_job_variables(env),
        )

    def start_workers(self, slot: str) -> str:
        return str(self.cluster.sync(self._replace_job, slot))

    async def _replace_job(self, slot: str) -> str:
        """Remove the slot's previous job, submit a new one, and return its id."""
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
    """A worker job that submits the study's own script, because the scripts of dask-jobqueue quote nothing."""

    def __init__(self, scheduler: str, name: str, submission: Submission, environment: Any, **unused: Any) -> None:
        # dask-jobqueue requires `cores` and `memory`, but uses them only in its own script.
        super().__init__(scheduler, name, cores=1, memory="1 GB")
        self._submission, self._environment = submission, environment
        self.cancel_command = shlex.join(["scancel", *commands.job_filter(submission.job_name("worker"))])

    def job_file(self) -> AbstractContextManager[Path]:
        return nullcontext(self._submission.script("worker"))

    async def _submit_job(self, script: Path) -> str:
        return await asyncio.to_thread(self._submission.submit, "worker", self._environment)

    async def close(self) -> None:
        """Cancel the job, and mark it as closed. Dask cannot close a cluster until all its jobs are marked so."""
        await super().close()
        self.status = Status.closed

    @staticmethod
    async def _call(command: Sequence[str]) -> str:
        """Run `scancel`. This replaces dask-jobqueue's method, which fails on output that is not UTF-8."""
        return await asyncio.to_thread(commands.call, *command)


class StepProvider:
    """A `WorkerProvider` that starts a job step on each node of the coordinator's allocation."""

    def __init__(
        self,
        submission: Submission,
        profile: SlurmProfile,
        security: Security,
        env: Mapping[str, str],
        max_workers: int,
    ) -> None:
        self._submission, self._profile, self._environment = submission, profile, env
        self._steps: dict[str, subprocess.Popen[bytes]] = {}
        self.slots = commands.hostnames(os.environ["SLURM_JOB_NODELIST"])
        options = scheduler_options(profile.interface, profile.dashboard) | {"security": security}
        scheduler = {"cls": Scheduler, "options": options}
        self.cluster = SpecCluster(scheduler=scheduler, security=security, silence_logs=logging.ERROR)

    def start_workers(self, slot: str) -> str:
        """Start `srun` on the node that `slot` names, without waiting for it. The origin is that same name."""
        step = scripts.srun_command(self._submission, self._profile, slot)
        with self._submission.log(f"worker-{slot}").open("ab") as log:  # for the messages of srun itself
            self._steps[slot] = subprocess.Popen(step, env=self._environment, stdin=subprocess.DEVNULL, stderr=log)
        return slot

    def active_origins(self) -> set[str]:
        return {node for node, step in self._steps.items() if step.poll() is None}

    def close(self) -> None:
        with suppress(commands.SlurmError, subprocess.TimeoutExpired):
            # This signals only the steps, so they can clean up. Terminating srun would kill them at once.
            commands.call("scancel", "--signal=TERM", os.environ["SLURM_JOB_ID"])
            for step in self._steps.values():
                step.wait(_GRACE_SECONDS)
        for step in self._steps.values():
            step.terminate()
        self.cluster.close()
