"""One building with its retrofits, analysed in the calling process without a store."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.config.from_python import BuildingLike, study_document
from quakesweep.config.size_limits import check_step_count
from quakesweep.edp.definitions import UTILISATIONS
from quakesweep.edp.response import Outcome, Response
from quakesweep.edp.signals import History
from quakesweep.engines import ENGINES, EngineName
from quakesweep.engines.base import run_time_history, solver_step
from quakesweep.errors import EngineError, ErrorCollector, FieldError, ResultWarning, warn
from quakesweep.io.document import Document
from quakesweep.motions.motion import Direction, Motion, check_directions
from quakesweep.motions.record_file import check_peak
from quakesweep.motions.records import Record
from quakesweep.results.analyses import run_analyses
from quakesweep.results.histories import ALL_DETAILS, histories
from quakesweep.statistics.variables import flag_names
from quakesweep.study.input_warnings import study_warnings
from quakesweep.study.input_warnings.variants import solver_step_warnings
from quakesweep.study.loading import StudyLoader
from quakesweep.study.models import check_time_step
from quakesweep.study.variants import Variant
from quakesweep.workflows.load import load

_VARIANT = "retrofits"  # so that messages name the caller's argument


def record_histories(variant: Variant, name: EngineName, samples: Floats, dt: float) -> tuple[xr.Dataset, Response]:
    """Run one time history with every detail recorded. Return its histories and its demands.

    `name` is the engine's. `samples` are the ground accelerations, in m/s2, with a row for each direction, at steps of
    `dt` s.
    """
    settings, chunks = replace(variant.settings, details=ALL_DETAILS), list[Floats]()

    def keep(history: History) -> None:
        chunks.append(history.signals[:, : history.steps].copy())  # the engine reuses this buffer

    with closing(ENGINES[name]()) as engine:
        if reason := engine.unsupported_reason(variant.structure):
            raise FieldError(f"the {name} engine cannot run {variant.name}: {reason}")
        response = run_time_history(engine, variant.structure, samples, dt, settings, keep)
    if sum(chunk.shape[1] for chunk in chunks) < 2:
        raise EngineError(f"the {name} engine took no step. {response.reason}")
    dataset = histories(variant.structure, np.hstack(chunks), solver_step(dt, settings))
    ending = {"outcome": response.outcome.value, "reason": response.reason}
    return dataset.assign_attrs(engine=engine.version, **ending, record_duration=samples.shape[1] * dt), response


def single_study(
    caller: str, building: BuildingLike, retrofits: Sequence[Any], analysis: Mapping[str, Any], **solver: Any
) -> Document:
    """Return the document of a study that has one variant and one analysis.

    `caller` is the name of the public function that was called. Error messages name that function and its arguments,
    and not the keys of a study file.
    """
    study = {
        "building": building,
        "variants": {_VARIANT: retrofits},
        "analyses": {caller: {key: value for key, value in analysis.items() if value is not None}},
        "solver": {key: value for key, value in solver.items() if value is not None},
    }
    return study_document(study, caller, hidden=("variants", f"analyses.{caller}", "solver"))


def analyse(document: Document, engine: EngineName | None) -> xr.Dataset:
    """Run the one analysis of a `single_study`, with the nominal properties of any bearings."""
    study = load(document, engine)
    (group,) = run_analyses(replace(study, variants=study.variants[:1])).values()
    result = group.isel(variant=0, drop=True)
    result.attrs["notes"] = [note.removeprefix(f"{_VARIANT}: ") for note in group.notes]
    if "outcome" in result:
        outcome, reason = Outcome(flag_names(group.outcome).item()), group.reason.item()
        result = result.drop_vars("outcome").assign_attrs(outcome=outcome.value, reason=reason)
        demands = {name: result[name].values for name in UTILISATIONS if name in result}
        _warn_about(Response(outcome, demands, reason), "pushover")
    return result


def simulate(
    document: Document, samples: Floats, dt: float, directions: Sequence[Direction] | None, engine: EngineName | None
) -> xr.Dataset:
    """Shake the building of a `single_study`. `samples` has a row for each direction, in m/s2."""
    loader = StudyLoader(document, errors := ErrorCollector())
    if loader.builder:
        with errors.catch(), document.errors_at():
            directions = _directions_of_rows(len(samples), loader.builder.is_3d, directions)
    errors.raise_if_any()
    assert loader.builder
    assert directions
    samples = samples[np.argsort(directions)]
    study = loader.load_partial(engine, directions)
    check_time_step(loader.builder, study.variants[:1], errors)
    errors.raise_if_any()
    components = tuple(Motion("acceleration", row, dt, "", "") for row in samples)
    for problem in study_warnings(study):
        warn(problem)
    for message in solver_step_warnings(variant := study.variants[0], [dt]):
        warn(document.problem(message, ()))
    with document.errors_at():
        check_step_count(study.file, [Record("acceleration", components)])
        check_peak(document.path, "the acceleration", samples)
        result, response = record_histories(variant, loader.engine(engine), samples, dt)
    if response.failed:
        raise EngineError(f"the time history ended as {response.outcome}: {response.reason}")
    _warn_about(response, "time history")
    return result


def _directions_of_rows(rows: int, is_3d: bool, given: Sequence[Direction] | None) -> Sequence[Direction]:
    """Return the direction of each row of accelerations: those `given`, or else x, y and z in that order.

    By default, a planar building takes only x. Its second row is not assumed to be vertical.
    """
    axes: tuple[Direction, ...] = "x", "y", "z"
    directions = axes[: max(rows, 2) if is_3d else 1] if given is None else tuple(given)
    try:
        check_directions(directions)
    except FieldError as error:
        raise FieldError(f"directions: {error}") from None
    if rows != len(directions):
        raise FieldError(
            f"acceleration: it has {rows} rows, and the building is shaken along {', '.join(directions)}. "
            "Give one row for each direction, or name the rows' directions with `directions`"
        )
    return directions


def _warn_about(response: Response, analysis: str) -> None:
    """Warn if an analysis ended early, or if it left the range in which the model is valid."""
    if response.outcome is not Outcome.COMPLETED:
        message = f"The {analysis} stops early, as {response.outcome}: {response.reason}"
        warnings.warn(message, ResultWarning, stacklevel=4)
    for name in response.exceeded_demands(dict.fromkeys(UTILISATIONS, 1.0)):
        largest = np.nanmax(response.demands[name])
        message = f"{name} reaches {largest:.2f}. The model is valid only up to 1, so the result may be unconservative"
        warnings.warn(message, ResultWarning, stacklevel=4)
