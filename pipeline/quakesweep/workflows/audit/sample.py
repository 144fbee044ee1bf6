"""Chooses the runs that the audit repeats. The choice is seeded, and depends only on the study's inputs and results."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from statistics import fmean
from typing import NamedTuple

import numpy as np

from quakesweep.config.audit import AuditCheck
from quakesweep.edp.response import Outcome
from quakesweep.engines import EngineName
from quakesweep.engines.base import RunSettings, solver_step
from quakesweep.motions.records import Record
from quakesweep.procedures.ida import capacity_bracket
from quakesweep.results.audit.comparison import RunPair
from quakesweep.study.series import FinishedSeries, single_run_series
from quakesweep.study.study import Study
from quakesweep.study.variants import Variant
from quakesweep.workflows.run_cost import run_cost, step_cost

_BUDGET_SHARES = {AuditCheck.OPENSEES: 0.07, AuditCheck.HALF_STEP: 0.03}  # of the cost of a variant's own runs
_MIN_BUDGET = 0.2  # s, which is negligible beside the time that workers take to start
_MAX_RUNS = 10  # of a variant in a check, unless the study asks for more
_MAX_COST_RATIO = 1.1  # when over budget, a rerun may cost this many times the cheapest candidate
_LONG_RUN_SECONDS = 5.0  # a longer run is shortened, if it is over the budget
_TAIL_PERIODS, _MIN_TAIL = 2, 2.0  # the free vibration of a shortened run: in periods, and its minimum in s


class _Candidate(NamedTuple):
    """A run that the audit could repeat."""

    record: int
    intensity: float


class _RerunPlan(NamedTuple):
    """How many runs of a variant to repeat, and with which settings."""

    runs: int
    over_budget: bool  # whether the compulsory runs exceed the budget, so that the cheapest records are taken
    settings: RunSettings
    costs: list[float]  # of a rerun of each record


def select_reruns(
    study: Study, check: AuditCheck, finished: FinishedSeries, min_runs: int, attempt: int = 0
) -> list[RunPair]:
    """Choose the runs of one variant to repeat in a check. `finished` holds its series, in the order of the records.

    `min_runs` is the number that must be repeated whatever they cost. `attempt` is above 0 if no rerun of an earlier
    choice converged.
    """
    variant = study.models[finished[0][0].model]
    plan = _plan_reruns(study, variant, check, min_runs, _total_cost(study, variant, finished))
    count, over_budget, settings, costs = plan
    random, chosen = np.random.default_rng(zlib.crc32(f"{check} {variant.name}".encode())), list[_Candidate]()
    groups = _candidate_groups(finished)
    if attempt:  # draw from all runs, because those close to a capacity are the hardest to converge
        groups = groups[-1:]
    count = min(count, len(groups[-1]))
    for group in cycle(groups):
        if len(chosen) == count:
            break
        if unchosen := [each for each in group if each not in chosen]:
            ceiling = _MAX_COST_RATIO * min(costs[each.record] for each in unchosen) if over_budget else math.inf
            unchosen = [each for each in unchosen if costs[each.record] <= ceiling]
            chosen.append(unchosen[random.integers(len(unchosen))])

    def pair(record: int, intensity: float) -> RunPair:
        """Return the original run of the record with this index at this intensity, and its rerun for the check."""
        series = finished[record][0]
        original = single_run_series(series, intensity, study.engine, settings)
        rerun = single_run_series(series, intensity, *_rerun_settings(study, check, study.records[record], settings))
        return RunPair(check, intensity, original, rerun)

    return [pair(*each) for each in chosen]


def expected_rerun_costs(study: Study, variant: Variant, check: AuditCheck, min_runs: int) -> list[float]:
    """Return the nominal cost of each rerun that `select_reruns` is expected to choose, before any run is known."""
    per_step = step_cost(variant.structure, study.engine)
    runs = [each.expected_runs(len(study.limit_states)) for each in study.procedures]
    own_costs = [run_cost(per_step, record, variant.settings, study.engine) for record in study.records]
    plan = _plan_reruns(study, variant, check, min_runs, float(np.dot(runs, own_costs)))
    return [min(plan.costs) if plan.over_budget else fmean(plan.costs)] * min(plan.runs, sum(runs))


def _plan_reruns(study: Study, variant: Variant, check: AuditCheck, min_runs: int, spent: float) -> _RerunPlan:
    """Decide how many runs of a variant to repeat, and whether to shorten them. `spent` is what its own runs cost."""
    costs = _rerun_costs(study, variant, check, variant.settings)
    affordable = int(max(_BUDGET_SHARES[check] * spent, _MIN_BUDGET) / fmean(costs))
    over_budget = affordable < min_runs
    if over_budget and check is AuditCheck.OPENSEES and min(costs) > _LONG_RUN_SECONDS:
        settings = _shortened_settings(variant)
        return _RerunPlan(min_runs, over_budget, settings, _rerun_costs(study, variant, check, settings))
    return _RerunPlan(max(min_runs, min(affordable, _MAX_RUNS)), over_budget, variant.settings, costs)


def _rerun_settings(
    study: Study, check: AuditCheck, record: Record, base: RunSettings
) -> tuple[EngineName, RunSettings]:
    """Return the engine and the settings of a rerun, from the settings of the original run."""
    if check is AuditCheck.OPENSEES:
        return "opensees", base
    # Half of the step that was taken, which may be shorter than the longest allowed.
    return study.engine, replace(base, time_step=solver_step(record.step, base) / 2)


def _shortened_settings(variant: Variant) -> RunSettings:
    """Return settings that run only the strong phase of a record, followed by a short free vibration."""
    tail = max(_TAIL_PERIODS * max(variant.periods[0], variant.isolation_period or 0.0), _MIN_TAIL)
    free_vibration = min(variant.settings.free_vibration, float(math.ceil(tail)))
    return replace(variant.settings, free_vibration=free_vibration, strong_phase_only=True)


def _rerun_costs(study: Study, variant: Variant, check: AuditCheck, settings: RunSettings) -> list[float]:
    """Return the nominal cost of a rerun of each record, in seconds."""
    engines, reruns = zip(*(_rerun_settings(study, check, record, settings) for record in study.records), strict=True)
    per_step = step_cost(variant.structure, engines[0])
    return [run_cost(per_step, record, rerun, engines[0]) for record, rerun in zip(study.records, reruns, strict=True)]


def _total_cost(study: Study, variant: Variant, finished: FinishedSeries) -> float:
    """Return the nominal cost of a variant's own runs, in seconds. A run that ended early counts as half a run."""
    per_step = step_cost(variant.structure, study.engine)
    return sum(
        run_cost(per_step, study.records[series.record], series.settings, study.engine)
        * sum(1 if run.response.outcome is Outcome.COMPLETED else 0.5 for run in runs)
        for series, runs in finished
    )


def _candidate_groups(finished: FinishedSeries) -> list[list[_Candidate]]:
    """Return the groups of runs that the audit draws from in turn.

    First, for each limit state from the most severe down, comes a group with each record's strongest run below its
    capacity. The next group has each record's weakest run that reaches the most severe state. The last group holds all
    the runs that did not fail.
    """
    states = range(len(finished[0][0].limit_states))
    by_record = [{run.intensity: series.reached(run.response) for run in runs} for series, runs in finished]
    brackets = [[capacity_bracket(runs, state) for runs in by_record] for state in states]
    brackets.sort(key=lambda state: sum(survived for survived, _ in state), reverse=True)
    return [
        *(_candidates([bracket.survived for bracket in state]) for state in brackets),
        _candidates([bracket.reached for bracket in brackets[0]]),
        [_Candidate(record, im) for record, runs in enumerate(by_record) for im in runs if runs[im] is not None],
    ]


def _candidates(intensities: Sequence[float]) -> list[_Candidate]:
    """Return a candidate for each record's intensity. An intensity of 0 or infinity means that there is no such run."""
    return [_Candidate(record, intensity) for record, intensity in enumerate(intensities) if 0 < intensity < math.inf]
