"""Starts a Dask cluster on this machine."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import ModuleSpec

import dask
from distributed import Client, LocalCluster

from quakesweep.execution.dask.interrupts import defer_interrupts

# Workers only monitor their solver processes. Dask's profiler and clock would take 5 % of a core from each.
LOW_OVERHEAD_CONFIG = {"distributed.worker.profile.enabled": False, "distributed.admin.tick.interval": "500ms"}
_LOOPBACK = "127.0.0.1"  # an open Dask port runs anyone's code


@contextmanager
def local_client(workers: int) -> Iterator[Client]:
    """Start a cluster of single-threaded workers that listens on loopback only, and yield its client."""
    with _main_script_not_imported(), _safe_import_path(), dask.config.set(LOW_OVERHEAD_CONFIG), ExitStack() as stack:
        with defer_interrupts():  # Dask cannot close a cluster that has half started
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                memory_limit=0,  # each worker's solver process has its own limit
                host=_LOOPBACK,
                dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False},
                worker_dashboard_address=f"{_LOOPBACK}:0",
                silence_logs=logging.ERROR,
            )
            client = stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
        yield client


@contextmanager
def _main_script_not_imported() -> Iterator[None]:
    """Stop new workers from running the caller's script again, which `multiprocessing` does by default."""
    script = sys.modules["__main__"]
    spec, script.__spec__ = getattr(script, "__spec__", None), ModuleSpec("__main__", None)
    try:
        yield
    finally:
        script.__spec__ = spec


@contextmanager
def _safe_import_path() -> Iterator[None]:
    """Stop new processes from importing modules from the working directory.

    A process that `multiprocessing` starts would otherwise import a file there, like signal.py, instead of Python's.
    """
    before, os.environ["PYTHONSAFEPATH"] = os.environ.get("PYTHONSAFEPATH", ""), "1"
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before  # empty is the same as unset
