"""Summarises a study for the command `check`. The cost of each stage comes from a short trial on this machine."""

import time
import warnings
from collections import Counter
from dataclasses import replace

from quakesweep.config.size_limits import count_time_steps
from quakesweep.edp.response import Outcome
from quakesweep.engines import get_engine
from quakesweep.errors import AuditWarning
from quakesweep.execution.warm_up import warm_up
from quakesweep.study.study import Study
from quakesweep.study.summary import StudySummary
from quakesweep.workflows.audit.forecast import AuditForecast
from quakesweep.workflows.optimise import DesignSearch
from quakesweep.workflows.run_cost import step_cost
from quakesweep.workflows.timing import measure_speed

_TRIAL_TIME_LIMITS = 1.0, 5.0  # s: the time limits of a first trial, which sets up, and of the one that is timed


def summarise(study: Study) -> StudySummary:
    """Return a study's periods, its number of runs, and the estimated time of each stage."""
    runs = len(study.models) * sum(each.expected_runs(len(study.limit_states)) for each in study.procedures)
    seconds = runs * _seconds_per_run(study) if study.records else 0.0
    forecast = AuditForecast(study)
    if failure := forecast.opensees_failure:
        warnings.warn(f"The audit in OpenSees will be skipped on this machine. {failure}", AuditWarning, stacklevel=3)
    audit_seconds = sum(each.seconds for each in forecast.reruns)
    analysis_seconds, cut_short = _time_analyses(study)
    return StudySummary(
        periods={variant.name: variant.periods for variant in study.variants},
        isolation_periods={each.name: each.isolation_period for each in study.variants if each.isolation_period},
        records=len(study.records),
        samples=len(study.samples.values) if study.samples else 0,
        intensity=study.measure.label,
        engine=study.engine,
        runs=runs,
        runs_are_exact=study.procedure_kind != "ida",
        core_seconds=seconds + audit_seconds,
        analyses={name: analysis.description for name, analysis in study.analyses.items()},
        audit_seconds=audit_seconds,
        audit_runs=Counter(each.check.value for each in forecast.reruns),
        longest_audit_run=max((each.seconds for each in forecast.reruns), default=0.0),
        analysis_seconds=analysis_seconds,
        analyses_take_longer=cut_short,
        search_seconds=seconds * DesignSearch(study).relative_cost if study.file.optimise else 0.0,
    )


def _seconds_per_run(study: Study) -> float:
    """Return the estimated time of one run, averaged over the variants and the records."""
    warm_up(study)
    settings = study.variants[0].settings
    steps = sum(count_time_steps(len(record.samples.T), record.step, settings) for record in study.records)
    per_step = sum(step_cost(each.structure, study.engine) for each in study.variants) / len(study.variants)
    return measure_speed(study, study.engine).seconds(per_step * steps / len(study.records))


def _time_analyses(study: Study) -> tuple[float, bool]:
    """Return the time of all analyses, from a trial on the first variant, and whether it is only a lower bound."""
    engine, variant, total, cut_short = get_engine(study.engine), study.variants[0], 0.0, False
    try:
        for analysis in study.analyses.values():
            for limit in _TRIAL_TIME_LIMITS:
                start = time.perf_counter()
                result = analysis.run(variant.structure, engine, replace(variant.settings, time_limit=limit))
            total += time.perf_counter() - start
            cut_short |= result.outcome is Outcome.TIMED_OUT
    finally:
        engine.close()
    return total * len(study.variants), cut_short
