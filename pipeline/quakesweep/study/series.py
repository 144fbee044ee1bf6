"""The runs of a study, grouped in series. There is one series for each model under each record."""

import traceback
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from quakesweep.edp.response import Outcome, Response, Thresholds
from quakesweep.engines import EngineName, get_engine
from quakesweep.engines.base import RunSettings, run_time_history
from quakesweep.motions.records import Record
from quakesweep.procedures.base import Exceedances, Procedure
from quakesweep.procedures.stripes import Stripes
from quakesweep.structure.model import Structure
from quakesweep.study.models import ModelIndex
from quakesweep.study.run_keys import digest, model_digest, record_digest, run_key
from quakesweep.study.study import Study


class CompletedRun(NamedTuple):
    """The intensity, the scale factor and the response of one time history."""

    intensity: float
    scale: float
    response: Response


@dataclass(frozen=True)
class RunSeries:
    """The runs of one model under one record, at the intensities that a procedure chooses.

    It holds all that a worker needs except the structure and the record, which are sent to each worker only once.
    """

    variant: int
    record: int
    key: str  # identifies everything that determines the result of a run, except its scale factor
    unscaled_intensity: float
    procedure: Procedure
    limit_states: tuple[Thresholds, ...]
    settings: RunSettings
    engine: EngineName
    sample: int = 0
    input_digest: str = ""  # a hash of the structure and the record, used to form the key for other settings

    @property
    def model(self) -> ModelIndex:
        return self.variant, self.sample

    def reached(self, response: Response) -> Exceedances:
        """Return whether the response reaches each limit state, or None if the run failed."""
        return None if response.failed else tuple(response.reaches(limits) for limits in self.limit_states)

    def scale_at(self, intensity: float) -> float:
        """Return the factor that scales the record to this intensity."""
        return intensity / self.unscaled_intensity

    def replay(self, known: Mapping[float, Response]) -> tuple[list[CompletedRun], float | None]:
        """Follow the procedure through the known responses, which are given by scale factor.

        Return the runs so far, and the scale factor that is needed next, or None if the series is complete.
        """
        runs, state = [], ProcedureState(self)
        while state.intensity is not None and (scale := self.scale_at(state.intensity)) in known:
            runs.append(CompletedRun(state.intensity, scale, known[scale]))
            state.record(self.reached(known[scale]))
        return runs, state.scale

    def run(self, structure: Structure, record: Record, scale: float) -> Response:
        """Run one time history. An exception is returned as a response with the outcome CRASHED."""
        try:
            engine = get_engine(self.engine)
            return run_time_history(engine, structure, scale * record.samples, record.step, self.settings)
        except Exception:  # a MemoryError too
            return Response(Outcome.CRASHED, reason=traceback.format_exc(limit=-3))

    def run_all(self, structure: Structure, record: Record) -> dict[float, Response]:
        """Run the whole series in this process, and return the responses by scale factor."""
        responses, state = {}, ProcedureState(self)
        while (scale := state.scale) is not None:
            responses[scale] = self.run(structure, record, scale)
            state.record(self.reached(responses[scale]))
        return responses


class ProcedureState:
    """The progress of a series through its procedure.

    `intensity` and `scale` are those of the next run. They are None when the procedure has ended.
    """

    def __init__(self, series: RunSeries, saved_outcomes: Mapping[float, Exceedances] | None = None) -> None:
        """Start the procedure. Runs whose scale factors are in `saved_outcomes` are skipped."""
        self._series, self._saved_outcomes = series, saved_outcomes or {}
        self._steps = series.procedure.intensity_sequence(len(series.limit_states))
        self.intensity: float | None = None
        self.record(None)  # sending None starts the generator

    @property
    def scale(self) -> float | None:
        return None if self.intensity is None else self._series.scale_at(self.intensity)

    def record(self, reached: Exceedances) -> None:
        """Give the procedure the limit states that the current run reached, and advance to the next unsaved run.

        `reached` has a flag for each limit state, or is None if the run failed.
        """
        try:
            self.intensity = self._steps.send(reached)
            while (scale := self._series.scale_at(self.intensity)) in self._saved_outcomes:
                self.intensity = self._steps.send(self._saved_outcomes[scale])
        except StopIteration:
            self.intensity = None


class SeriesAssignment(NamedTuple):
    """A series for a worker to run, with the outcomes of the runs that it need not repeat."""

    series: RunSeries
    saved_outcomes: Mapping[float, Exceedances]  # the limit states that its saved runs reached, by scale factor


FinishedSeries = Sequence[tuple[RunSeries, list[CompletedRun]]]


def plan_runs(study: Study) -> Iterator[RunSeries]:
    """Yield the series of runs for each model and record of a study."""
    records, version = [record_digest(record) for record in study.records], get_engine(study.engine).version
    for (variant_index, sample), variant in study.models.items():
        structure = model_digest(variant.structure)
        for record_index, record in enumerate(records):
            input_digest = digest(structure, record, *variant.extensions)
            yield RunSeries(
                variant=variant_index,
                record=record_index,
                key=run_key(input_digest, version, variant.settings),
                unscaled_intensity=study.unscaled_intensities[record_index],
                procedure=study.procedures[record_index],
                limit_states=tuple(variant.limit_states.values()),
                settings=variant.settings,
                engine=study.engine,
                sample=sample,
                input_digest=input_digest,
            )


def single_run_series(series: RunSeries, intensity: float, engine: EngineName, settings: RunSettings) -> RunSeries:
    """Return a series of one run with the same model and record, and with this intensity, engine and settings."""
    key = run_key(series.input_digest, get_engine(engine).version, settings)
    return replace(series, key=key, procedure=Stripes((intensity,)), settings=settings, engine=engine)
