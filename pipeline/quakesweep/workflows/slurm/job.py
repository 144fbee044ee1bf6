"""Runs the study in the batch job, on a cluster of its own."""

import os
import threading
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from functools import partial

from distributed import Client

from quakesweep.config.slurm_profile import Profile
from quakesweep.execution.dask.tls import new_credentials
from quakesweep.execution.slurm.node import check_paths, checked_node
from quakesweep.execution.slurm.providers import Jobs, Provider, Steps
from quakesweep.execution.slurm.request import Order
from quakesweep.execution.slurm.restarter import WorkerRestarter
from quakesweep.execution.slurm.stopping import stop, stop_on_sigterm
from quakesweep.execution.slurm.submission import Submission
from quakesweep.report.terminal.progress import progress_line
from quakesweep.report.terminal.study import print_results
from quakesweep.workflows.run import run_study


def coordinate(submission: Submission) -> None:
    stop_on_sigterm()
    order = Order.read(submission.order_file)
    connect = partial(_connect, submission, order.profile, dict(os.environ))  # before TMPDIR is this node's scratch
    check_paths(order, submission.out)
    with checked_node(order), progress_line() as watch:
        results = run_study(order.study, submission.out, order.engine, connect, optimise=order.optimise, watch=watch)
    print_results(results)


@contextmanager
def _connect(submission: Submission, profile: Profile, environment: Mapping[str, str], most: int) -> Iterator[Client]:
    with new_credentials(submission.private) as security:
        provider: Provider = (Steps if profile.nodes else Jobs)(submission, profile, security, environment, most)
        with (
            closing(provider),
            Client(provider.cluster.scheduler_address, security=security, set_as_default=False) as client,
        ):
            submission.address.write_text(provider.cluster.scheduler_address, "utf-8")
            print(f"The scheduler is at {provider.cluster.scheduler_address}")
            if profile.dashboard:
                print(
                    f"The dashboard is at port {provider.cluster.scheduler_info['services']['dashboard']} of this node."
                )
            restarter = WorkerRestarter(
                provider,
                last_words=lambda origin: submission.last_words(f"worker-{origin}"),
                cancelled=submission.closed.exists,
                report=submission.note_refusal,
            )
            assert provider.cluster.scheduler
            provider.cluster.scheduler.add_plugin(restarter)
            with _kept(restarter):
                yield client


@contextmanager
def _kept(restarter: WorkerRestarter) -> Iterator[None]:
    """The keeper works in a thread. If it fails, the study stops with its error."""
    failures: list[Exception] = []

    def keep() -> None:
        try:
            restarter.keep()
        except Exception as error:
            failures.append(error)
            stop()

    keeping = threading.Thread(target=keep, daemon=True)
    keeping.start()
    try:
        yield
    except KeyboardInterrupt:
        if failures:
            raise failures[0] from None
        raise
    finally:
        restarter.dismiss()
        keeping.join()
