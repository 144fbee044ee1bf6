"""What `check`, `run` and `optimise` do, for programs. The package exports these."""

from collections.abc import Callable
from pathlib import Path

import xarray as xr
from dask.system import CPU_COUNT

from quakesweep.config.from_python import PathLike, StudyLike
from quakesweep.engines import EngineName
from quakesweep.errors import InputError, Problem
from quakesweep.execution.dask.executor import DaskExecutor
from quakesweep.execution.dask.existing import joining
from quakesweep.execution.dask.local import local_client
from quakesweep.execution.executor import Executor
from quakesweep.execution.serial import SerialExecutor
from quakesweep.study.summary import StudySummary
from quakesweep.workflows.check import summarise
from quakesweep.workflows.load import load
from quakesweep.workflows.run import run_study


def check(study: StudyLike, *, engine: EngineName | None = None) -> StudySummary:
    """Validate a study. Returns its periods, its number of runs and an estimate of its cost."""
    return summarise(load(study, engine))


def run(
    study: StudyLike,
    out: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    engine: EngineName | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> xr.DataTree:
    """Run or resume a study. Writes `results.zarr` and `report.html` in `out`, and returns the results.

    `workers` defaults to one for each core. Or else `scheduler` is the address of a Dask cluster to join.
    `progress` is called with the runs done and the runs expected.
    """
    return run_study(study, Path(out), engine, executor_for(workers, scheduler), progress)


def optimise(
    study: StudyLike,
    out: PathLike,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    engine: EngineName | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> xr.DataTree:
    """Search the ranges of a study's `optimise` block, or resume that. Otherwise it is as `run`."""
    return run_study(study, Path(out), engine, executor_for(workers, scheduler), progress, optimise=True)


def executor_for(workers: int | None, scheduler: str | None) -> Executor:
    """Return the executor that the arguments of `run` ask for."""
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be 1 or more, not {workers}")
    if scheduler is None:
        return DaskExecutor(lambda max_workers: local_client(min(workers or CPU_COUNT, max_workers)))
    if workers is not None:
        raise InputError(Problem(Path("--workers"), "the scheduler that is given sets its own number. Leave this out"))
    return SerialExecutor() if scheduler == "serial" else DaskExecutor(joining(scheduler))
