"""The executor of a batch job: a Dask cluster with TLS, whose workers Slurm starts."""

import logging
import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial

from distributed import Client

from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.execution.dask.executor import DaskExecutor
from quakesweep.execution.dask.tls import new_credentials
from quakesweep.execution.slurm.providers import JobProvider, StepProvider, WorkerProvider
from quakesweep.execution.slurm.restarter import WorkerRestarter
from quakesweep.execution.slurm.stopping import interrupt_main_thread
from quakesweep.execution.slurm.submission import Submission

logger = logging.getLogger(__name__)


class SlurmExecutor(DaskExecutor):
    """An `Executor` whose workers are Slurm jobs or job steps. They inherit the environment as it is now."""

    def __init__(self, submission: Submission, profile: SlurmProfile) -> None:
        super().__init__(partial(_connect, submission, profile, dict(os.environ)))


@contextmanager
def _connect(
    submission: Submission, profile: SlurmProfile, env: Mapping[str, str], max_workers: int
) -> Iterator[Client]:
    """Start a scheduler with new TLS credentials, keep its workers running, and yield a client."""
    provider_type = StepProvider if profile.nodes else JobProvider
    with new_credentials(submission.private_folder) as security:
        provider: WorkerProvider = provider_type(submission, profile, security, env, max_workers)
        cluster = provider.cluster
        with closing(provider), Client(cluster.scheduler_address, security=security, set_as_default=False) as client:
            submission.address_file.write_text(cluster.scheduler_address, "utf-8")
            logger.info("The scheduler is at %s", cluster.scheduler_address)
            if profile.dashboard:
                port = cluster.scheduler_info["services"]["dashboard"]
                logger.info("The dashboard is at port %s of this node.", port)
            restarter = WorkerRestarter(
                provider,
                log_tail=lambda origin: submission.log_tail(f"worker-{origin}"),
                cancelled=submission.closed_file.exists,
                report=submission.save_refusal,
            )
            assert cluster.scheduler
            cluster.scheduler.add_plugin(restarter)
            with _restarter_thread(restarter):
                yield client


@contextmanager
def _restarter_thread(restarter: WorkerRestarter) -> Iterator[None]:
    """Run the restarter in a thread. If it fails, the study stops with its error."""
    failures: list[Exception] = []

    def run() -> None:
        try:
            restarter.run()
        except Exception as error:
            failures.append(error)
            interrupt_main_thread()

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield
    except KeyboardInterrupt:
        if failures:
            raise failures[0] from None
        raise
    finally:
        restarter.stop()
        thread.join()
