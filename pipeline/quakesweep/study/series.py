"""A study as work: one chain of runs for each variant under each record."""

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
    intensity: float
    scale: float
    response: Response


@dataclass(frozen=True)
class RunSeries:
    """What a worker needs besides the structure and the record, which it is sent only once."""

    variant: int
    record: int
    key: str  # stands for all that decides a run's result, except its scale
    unscaled_intensity: float
    procedure: Procedure
    limit_states: tuple[Thresholds, ...]
    settings: RunSettings
    engine: EngineName
    sample: int = 0
    input_digest: str = ""  # a hash of the structure and the record, from which the key of another solver follows

    @property
    def model(self) -> ModelIndex:
        return self.variant, self.sample

    def reached(self, response: Response) -> Exceedances:
        return None if response.failed else tuple(response.reaches(state) for state in self.limit_states)

    def scale_at(self, intensity: float) -> float:
        return intensity / self.unscaled_intensity

    def replay(self, known: Mapping[float, Response]) -> tuple[list[CompletedRun], float | None]:
        """Follow the procedure through responses known by scale: its runs so far, and the scale it needs next."""
        runs, course = [], ProcedureState(self)
        while course.intensity is not None and (scale := self.scale_at(course.intensity)) in known:
            runs.append(CompletedRun(course.intensity, scale, known[scale]))
            course.record(self.reached(known[scale]))
        return runs, course.scale

    def run(self, structure: Structure, record: Record, scale: float) -> Response:
        try:
            return run_time_history(
                get_engine(self.engine), structure, scale * record.samples, record.step, self.settings
            )
        except Exception:  # a MemoryError too
            return Response(Outcome.CRASHED, reason=traceback.format_exc(limit=-3))

    def run_all(self, structure: Structure, record: Record) -> dict[float, Response]:
        """All its runs by scale, in this process."""
        responses, course = {}, ProcedureState(self)
        while (scale := course.scale) is not None:
            responses[scale] = self.run(structure, record, scale)
            course.record(self.reached(responses[scale]))
        return responses


class ProcedureState:
    """Where a chain's procedure stands. Its next intensity and scale are None once it has ended."""

    def __init__(self, series: RunSeries, saved_outcomes: Mapping[float, Exceedances] | None = None) -> None:
        """It passes over the runs for which there are answers, by scale."""
        self._series, self._saved_outcomes = series, saved_outcomes or {}
        self._steps = series.procedure.intensity_sequence(len(series.limit_states))
        self.intensity: float | None = None
        self.record(None)  # which starts a generator

    @property
    def scale(self) -> float | None:
        return None if self.intensity is None else self._series.scale_at(self.intensity)

    def record(self, reached: Exceedances) -> None:
        try:
            self.intensity = self._steps.send(reached)
            while (scale := self._series.scale_at(self.intensity)) in self._saved_outcomes:
                self.intensity = self._steps.send(self._saved_outcomes[scale])
        except StopIteration:
            self.intensity = None


class SeriesAssignment(NamedTuple):
    series: RunSeries
    saved_outcomes: Mapping[float, Exceedances]  # of its saved runs, by scale


FinishedSeries = Sequence[tuple[RunSeries, list[CompletedRun]]]


def plan_runs(study: Study) -> Iterator[RunSeries]:
    records, version = [record_digest(each) for each in study.records], get_engine(study.engine).version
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
    """One run of a chain's variant and record, perhaps solved in another way."""
    key = run_key(series.input_digest, get_engine(engine).version, settings)
    return replace(series, key=key, procedure=Stripes((intensity,)), settings=settings, engine=engine)
