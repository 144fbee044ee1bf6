"""How long an audit will take on this machine.

The sample is chosen from nominal costs, so that it is the same everywhere. They can be several times too low for a
large model, so the forecast corrects them with a short trial on each engine.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

from quakesweep.config.audit import Check
from quakesweep.engines import EngineName, engine_named
from quakesweep.engines.opensees.process import load_failure
from quakesweep.study.series import RunSeries
from quakesweep.study.study import Study
from quakesweep.workflows.audit.cost import SET_UP, run_cost, step_cost
from quakesweep.workflows.audit.sample import expected_reruns
from quakesweep.workflows.timing import Speed, measure_speed

_TRIAL = 0.25  # s: the nominal cost of each trial run


class Rerun(NamedTuple):
    check: Check
    seconds: float


class Forecast:
    """Estimates the time of an audit's runs. Trials are made only when an estimate is first asked for.

    An audit whose nominal cost is below `negligible` seconds gets no trial.
    """

    def __init__(self, study: Study, negligible: float = 0.0) -> None:
        self._study, self._negligible = study, negligible
        self._speed: Callable[[EngineName], Speed] = cache(self._measure)

    @cached_property
    def opensees_failure(self) -> str | None:
        """Why OpenSeesPy cannot load here, if the audit needs it."""
        return load_failure() if any(check is Check.OPENSEES for check, _ in self._nominal) else None

    @cached_property
    def reruns(self) -> list[Rerun]:
        """The reruns that are expected before any of the study's own runs is known."""
        engines: dict[Check, EngineName] = {Check.OPENSEES: "opensees", Check.HALF_STEP: self._study.engine}
        reruns = [Rerun(check, self._corrected(cost, engines[check])) for check, cost in self._nominal]
        return [each for each in reruns if each.seconds]

    def wall_seconds(self, workers: int) -> float:
        """Return the expected duration of the whole audit. A single run cannot be shared among workers."""
        seconds = [each.seconds for each in self.reruns]
        return max(sum(seconds) / max(workers, 1), *seconds, 0.0)

    def run_seconds(self, study: Study, series: RunSeries) -> float:
        """Return the expected time of one run of a chain. After a search, `study` is that of the designs tried."""
        per_step = step_cost(study.models[series.model].structure, series.engine)
        nominal = run_cost(per_step, study.records[series.record], series.settings, series.engine)
        return self._corrected(nominal, series.engine)

    @cached_property
    def _nominal(self) -> list[tuple[Check, float]]:
        study, block = self._study, self._study.file.audit
        if not block or not study.records:
            return []
        return [
            (check, cost)
            for variant in study.variants
            for check in Check
            if check is Check.HALF_STEP
            or (study.engine != "opensees" and not engine_named("opensees").refusal(variant.structure))
            for cost in expected_reruns(study, variant, check, block.runs)
        ]

    def _corrected(self, nominal: float, engine: EngineName) -> float:
        return self._speed(engine).seconds(nominal - SET_UP[engine])

    def _measure(self, engine: EngineName) -> Speed:
        if sum(cost for _, cost in self._nominal) < self._negligible:
            return Speed(SET_UP[engine], 1.0)
        if engine == "opensees" and self.opensees_failure:
            return Speed(0.0, 0.0)
        return measure_speed(self._study, engine, _TRIAL)
