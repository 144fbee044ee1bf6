"""`replay`: one stored run again, with its histories and figures."""

import os
import warnings
from pathlib import Path

import xarray as xr

from quakesweep.engines import EngineName, require_engine
from quakesweep.errors import AuditWarning, FieldError, InputError, Problem
from quakesweep.report.figures.replay import describe_replay, replay_figures
from quakesweep.report.figures.style import DPI
from quakesweep.results.demands import stored_runs
from quakesweep.store.folder import OutputFolder
from quakesweep.store.writing import require_within
from quakesweep.workflows.replay.rerun import replay_run
from quakesweep.workflows.replay.selection import select_run


def replay(
    out: str | os.PathLike[str],
    *,
    variant: str | None = None,
    sample: int | None = None,
    record: str | None = None,
    run: int | None = None,
    intensity: float | str | None = None,
    engine: EngineName | None = None,
    study: str | os.PathLike[str] | None = None,
) -> xr.Dataset:
    """Rerun a stored run from the output folder alone, and return its histories.

    They are saved with their figures under `out/replays`, in the folder that the attribute `folder` names. `intensity`
    picks the nearest stored run. By default it is the first variant and record, at the last run short of collapse.
    A user's OpenSeesPy model is not in the folder, and needs the path of its `study`.
    """
    require_engine(engine)
    folder = OutputFolder(Path(out))
    require_within(folder.path, (path for depth in range(3) for path in folder.path.glob("replays" + "/*" * depth)))
    results = folder.read()
    try:
        stored = select_run(stored_runs(results), variant, sample, record, run, intensity)
        histories = replay_run(results, stored, engine, Path(study) if study else None)
    except FieldError as field_error:
        raise InputError(Problem(folder.results, str(field_error))) from None
    of_sample = [f"sample-{histories.attrs['sample']}"] if "sample" in histories.attrs else []
    names = histories.variant, *of_sample, histories.record, f"run-{histories.run}", histories.engine.split()[0]
    saved = folder.write_replay(names, histories)
    for name, figure in replay_figures(histories).items():
        figure.savefig(saved / f"{name}.png", dpi=DPI)
    if histories.mismatch:
        warnings.warn(describe_replay(histories)[-1], AuditWarning, stacklevel=2)
    return histories.assign_attrs(folder=str(saved))
