"""Loads a study, and reports all its errors and warnings together."""

from pathlib import Path

from quakesweep.engines import ENGINES, EngineName
from quakesweep.errors import ErrorCollector, warn
from quakesweep.results.tree import require_gatherable
from quakesweep.study.input_warnings import cautions
from quakesweep.study.study import Study, study_so_far
from quakesweep.workflows.optimise import Search

_MORE_MAY_FOLLOW = "What depends on these was not checked, so more may follow once they are mended."


def load(path: Path, engine: EngineName | None) -> Study:
    if engine is not None and engine not in ENGINES:
        raise ValueError(f"engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    errors, study = ErrorCollector(), None
    with errors.catch():
        study = study_so_far(path, engine, errors)
        for caution in cautions(study):
            warn(caution)
        if isinstance(study, Study):
            require_gatherable(study)
            if study.file.optimise:
                Search(study)  # for its mistakes
    errors.raise_if_any(None if isinstance(study, Study) else _MORE_MAY_FOLLOW)
    assert isinstance(study, Study)
    return study
