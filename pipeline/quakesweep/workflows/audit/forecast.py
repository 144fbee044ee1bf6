"""Estimates how long an audit will take on this machine.

The sample is chosen from nominal costs, so that it is the same everywhere. They can be several times too low for a
large model, so the forecast corrects them with a short trial on each engine.
"""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

from quakesweep.config.audit import AuditCheck
from quakesweep.engines import EngineName, get_engine
from quakesweep.engines.opensees.process import load_failure
from quakesweep.study.series import RunSeries
from quakesweep.study.study import Study
from quakesweep.workflows.audit.sample import expected_rerun_costs
from quakesweep.workflows.run_cost import SETUP_SECONDS, series_cost
from quakesweep.workflows.timing import EngineSpeed, measure_speed

_TRIAL_SECONDS = 0.25  # s: the nominal cost of each trial run


class RerunEstimate(NamedTuple):
    """The expected time of one rerun."""

    check: AuditCheck
    seconds: float


class AuditForecast:
    """Estimates the time of an audit's runs. Trials are made only when an estimate is first asked for.

    An audit whose nominal cost is below `negligible` seconds gets no trial.
    """

    def __init__(self, study: Study, negligible: float = 0.0) -> None:
        self._study, self._negligible = study, negligible
        self._speed: Callable[[EngineName], EngineSpeed] = cache(self._measure_speed)

    @cached_property
    def opensees_failure(self) -> str | None:
        """Why OpenSeesPy cannot load here, if the audit needs it."""
        return load_failure() if any(check is AuditCheck.OPENSEES for check, _ in self._nominal_costs) else None

    @cached_property
    def reruns(self) -> list[RerunEstimate]:
        """The reruns that are expected before any of the study's own runs is known."""
        engines: dict[str, EngineName] = {AuditCheck.OPENSEES: "opensees", AuditCheck.HALF_STEP: self._study.engine}
        reruns = [RerunEstimate(check, self._calibrate(cost, engines[check])) for check, cost in self._nominal_costs]
        return [rerun for rerun in reruns if rerun.seconds]

    def wall_seconds(self, workers: int) -> float:
        """Return the expected duration of the whole audit. A single run cannot be shared among workers."""
        seconds = [each.seconds for each in self.reruns]
        return max(sum(seconds) / max(workers, 1), *seconds, 0.0)

    def run_seconds(self, study: Study, series: RunSeries) -> float:
        """Return the expected time of one run of a series. After a search, `study` is that of the designs tried."""
        return self._calibrate(series_cost(study, series), series.engine)

    @cached_property
    def _nominal_costs(self) -> list[tuple[AuditCheck, float]]:
        """The check and the nominal cost, in seconds, of each expected rerun."""
        study, block = self._study, self._study.file.audit
        if not block or not study.records:
            return []
        return [
            (check, cost)
            for variant in study.variants
            for check in AuditCheck
            if check is AuditCheck.HALF_STEP
            or (study.engine != "opensees" and not get_engine("opensees").unsupported_reason(variant.structure))
            for cost in expected_rerun_costs(study, variant, check, block.runs)
        ]

    def _calibrate(self, nominal: float, engine: EngineName) -> float:
        """Convert the nominal cost of a run to its expected time on this machine."""
        return self._speed(engine).seconds(nominal - SETUP_SECONDS[engine])

    def _measure_speed(self, engine: EngineName) -> EngineSpeed:
        """Return an engine's speed from a trial run.

        A negligible audit takes the nominal speed instead. If OpenSees cannot load, its runs are given a time of zero.
        """
        if sum(cost for _, cost in self._nominal_costs) < self._negligible:
            return EngineSpeed(SETUP_SECONDS[engine], 1.0)
        if engine == "opensees" and self.opensees_failure:
            return EngineSpeed(0.0, 0.0)
        return measure_speed(self._study, engine, _TRIAL_SECONDS)
