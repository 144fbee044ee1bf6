"""`check`, `run` and `optimise`: the functions that take a whole study."""

from collections.abc import Callable
from pathlib import Path

import xarray as xr
from dask.system import CPU_COUNT

from quakesweep.config.from_python import PathLike, StudyLike
from quakesweep.engines import EngineName
from quakesweep.errors import InputError, Problem
from quakesweep.execution.dask.executor import DaskExecutor
from quakesweep.execution.dask.existing import existing_cluster
from quakesweep.execution.dask.local import local_client
from quakesweep.execution.executor import Executor
from quakesweep.execution.serial import SerialExecutor
from quakesweep.study.summary import StudySummary
from quakesweep.workflows.check import summarise
from quakesweep.workflows.load import load
from quakesweep.workflows.run import run_study


def check(study: StudyLike, *, engine: EngineName | None = None) -> StudySummary:
    """Validate a study without running it, and estimate its cost from a short trial.

    Args:
        study: A study file, or a mapping with its keys. See `run`.
        engine: "native" or "opensees", in place of the study's own.

    Returns:
        A summary with the elastic `periods` of each variant, the numbers of `records`, `samples` and `runs`, and the
            estimated `core_seconds`.

    Raises:
        InputError: If the study is not valid. It lists all the errors that can be found together.

    Warns:
        InputWarning: For each value that can be used, but may not be what was meant.

    Examples:
        >>> import quakesweep
        >>> summary = quakesweep.check(quakesweep.init("my-study"))
        >>> list(summary.periods), summary.records
        (['as-built', 'braced', 'isolated'], 44)
    """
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
    """Run a study, or resume it, and write its results and its report.

    Runs that the output folder already holds are not computed again. A script needs no `__main__` guard.

    Args:
        study: A study file, or a mapping with its keys. In a mapping, `building` may also be a mapping or a `Building`,
            a step may be a retrofit object, and an entry of `motions.files` may be an `Accelerogram`. Quantities may be
            SI floats or pint quantities, but an intensity or a swept value always needs its unit. Paths start at the
            working directory.
        out: The folder for `results.zarr`, `report.html` and the journal of finished runs.
        workers: The number of local worker processes. By default there is one for each core.
        scheduler: The address of a Dask cluster to join; or "serial", to compute in this process.
        engine: "native" or "opensees", in place of the study's own.
        progress: A function that is called with the number of runs done and the number expected.

    Returns:
        The results, as a tree with the groups `runs`, `fragility`, `comparison` and others.

    Raises:
        InputError: If the study is not valid, or the folder cannot be used.
        EngineError: If every run fails, or the workers cannot solve.

    Warns:
        InputWarning: For each value that can be used, but may not be what was meant.
        AuditWarning: If the audit does not confirm the results, or cannot check them.

    Examples:
        >>> import quakesweep
        >>> storey = {"height": 3.0, "mass": 100e3, "law": {"kind": "bilinear", "stiffness": 40e6, "strength": 300e3}}
        >>> study = {
        ...     "building": {"kind": "stick", "storeys": [storey], "damping": {"kind": "modal", "ratio": 0.05}},
        ...     "motions": {"synthetic": {"count": 3, "seed": 1, "duration": 5.0}},  # three pairs of components
        ...     "intensity": {"kind": "pga"},
        ...     "procedure": {"kind": "stripes", "levels": ["0.2 g", "0.6 g"]},
        ...     "limit_states": {"collapse": {"peak_drift": 0.04}},
        ...     "audit": False,
        ... }
        >>> results = quakesweep.run(study, "first-run", scheduler="serial")
        >>> dict(results["runs"].peak_drift.sizes)
        {'variant': 1, 'record': 6, 'run': 2, 'storey': 1}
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
    """Search for the cheapest design of each variant that meets the study's targets, or resume the search.

    The study needs an `optimise` block. The arguments, errors and warnings are those of `run`.

    Returns:
        The results of all the designs that were tried, with the groups `optimisation` and `held_out` added.

    Examples:
        With a study that varies the size of its braces:

        >>> import quakesweep
        >>> results = quakesweep.optimise("search.yaml", "search-run", scheduler="serial")
        >>> {"optimisation", "held_out"} <= set(results.children)
        True
    """
    return run_study(study, Path(out), engine, executor_for(workers, scheduler), progress, optimise=True)


def executor_for(workers: int | None, scheduler: str | None) -> Executor:
    """Return the executor that the arguments of `run` ask for."""
    if workers is not None and workers < 1:
        raise ValueError(f"workers must be 1 or more, not {workers}")
    if scheduler is None:
        return DaskExecutor(lambda max_workers: local_client(min(workers or CPU_COUNT, max_workers)))
    if workers is not None:
        raise InputError(Problem(Path("--workers"), "the scheduler that is given sets its own number. Leave this out"))
    return SerialExecutor() if scheduler == "serial" else DaskExecutor(existing_cluster(scheduler))
