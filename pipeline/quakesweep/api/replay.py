"""`replay`: one stored run again, with its histories and figures."""

import os
import warnings
from pathlib import Path

import xarray as xr

from quakesweep.api.arguments import errors_in
from quakesweep.config.from_python import StudyLike
from quakesweep.engines import EngineName, require_engine
from quakesweep.errors import AuditWarning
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
    study: StudyLike | None = None,
) -> xr.Dataset:
    """Run one stored time history again, from the output folder alone, and return its full histories.

    The histories and their figures are also saved under `out/replays`.

    Args:
        out: The study's output folder.
        variant: The variant's name. By default, the first.
        sample: The sample of the uncertain parameters, from 0. By default, 0.
        record: The record's name. By default, the first.
        run: The run's number, from 0. By default it is the last run before collapse.
        intensity: In place of `run`, the stored run that is nearest to this intensity, such as "0.5 g".
        engine: "native" or "opensees". By default it is the engine that the study used.
        study: The study's file or mapping. It is needed only for a script, which a store does not hold.

    Returns:
        The histories in SI, along the dimension `time`. The attribute `folder` says where they were saved.

    Raises:
        InputError: If the store has no such run.

    Warns:
        AuditWarning: If the peaks differ from the stored ones. The attribute `mismatch` then says how.

    Examples:
        The folder "out" holds a finished study of the variants "as-built" and "isolated".

        >>> import quakesweep
        >>> histories = quakesweep.replay("out", variant="isolated", intensity="0.4 g")
        >>> histories.outcome, histories.mismatch
        ('completed', '')
    """
    require_engine(engine)
    folder = OutputFolder(Path(out))
    require_within(folder.path, (path for depth in range(3) for path in folder.path.glob("replays" + "/*" * depth)))
    results = folder.read()
    with errors_in(folder.results):
        stored = select_run(stored_runs(results), variant, sample, record, run, intensity)
        histories = replay_run(results, stored, engine, study)
    of_sample = [f"sample-{histories.attrs['sample']}"] if "sample" in histories.attrs else []
    names = histories.variant, *of_sample, histories.record, f"run-{histories.run}", histories.engine.split()[0]
    saved = folder.write_replay(names, histories)
    for name, figure in replay_figures(histories).items():
        figure.savefig(saved / f"{name}.png", dpi=DPI)
    if histories.mismatch:
        warnings.warn(describe_replay(histories)[-1], AuditWarning, stacklevel=2)
    return histories.assign_attrs(folder=str(saved))
