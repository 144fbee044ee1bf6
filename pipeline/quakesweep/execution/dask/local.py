"""A Dask cluster on this machine."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import ModuleSpec

import dask
from distributed import Client, LocalCluster

from quakesweep.execution.dask.interrupts import interrupts_held

# Workers only watch their solvers. Dask's profiler and clock would take 5 % of a core from each.
QUIET = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "500ms"}
_LOOPBACK = "127.0.0.1"  # an open Dask port runs anyone's code


@contextmanager
def local_client(workers: int) -> Iterator[Client]:
    with _script_left_alone(), _working_directory_left_alone(), dask.config.set(QUIET), ExitStack() as stack:
        with interrupts_held():  # Dask cannot close a cluster that has half started
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                memory_limit=0,  # the solver beside each worker has its own
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                worker_dashboard_address=f"{_LOOPBACK}:0",
                silence_logs=logging.ERROR,
            )
            client = stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
        yield client


@contextmanager
def _script_left_alone() -> Iterator[None]:
    """Keep new workers from running the caller's script again, as `multiprocessing` would have them do."""
    script = sys.modules["__main__"]
    spec, script.__spec__ = getattr(script, "__spec__", None), ModuleSpec("__main__", None)
    try:
        yield
    finally:
        script.__spec__ = spec


@contextmanager
def _working_directory_left_alone() -> Iterator[None]:
    """A process that `multiprocessing` starts would import a file there, like signal.py, in place of Python's own."""
    before, os.environ["PYTHONSAFEPATH"] = os.environ.get("PYTHONSAFEPATH", ""), "1"
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before  # empty is the same as unset
