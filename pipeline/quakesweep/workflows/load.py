"""Loads a study, and reports all its errors and warnings together."""

from quakesweep.config.from_python import StudyLike, study_document
from quakesweep.engines import EngineName, require_engine
from quakesweep.errors import ErrorCollector, warn
from quakesweep.io.document import Document
from quakesweep.results.tree import validate_result_inputs
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.study import Study, load_partial_study
from quakesweep.workflows.optimise import DesignSearch

_MORE_MAY_FOLLOW = "What depends on these was not checked, so more may follow once they are fixed."


def load(source: StudyLike | Document, engine: EngineName | None) -> Study:
    """Load and validate a study. Issue its warnings, and raise one InputError with all the errors that are found."""
    require_engine(engine)
    errors, study = ErrorCollector(), None
    with errors.catch():
        study = load_partial_study(source if isinstance(source, Document) else study_document(source), engine, errors)
        for warning in study_warnings(study):
            warn(warning)
        if isinstance(study, Study):
            validate_result_inputs(study)
            if study.file.optimise:
                DesignSearch(study)  # the constructor validates the search
    errors.raise_if_any(None if isinstance(study, Study) else _MORE_MAY_FOLLOW)
    assert isinstance(study, Study)
    return study
