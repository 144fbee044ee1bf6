"""Which runs the audit repeats. The choice is seeded, and follows from the study's inputs and results alone."""

import math
import zlib
from collections.abc import Iterator, Sequence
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

_BUDGET_SHARES = {AuditCheck.OPENSEES: 0.07, AuditCheck.HALF_STEP: 0.03}  # of what a variant's own runs cost
_MIN_BUDGET = 0.2  # s: the least budget, which is lost in the time that workers take to start
_MAX_RUNS = 10  # of a variant in a check, unless more are asked for
_MAX_COST_RATIO = 1.1
_LONG_RUN_SECONDS = 5.0  # s: such a run is shortened, if it is over the budget
_TAIL_PERIODS, _MIN_TAIL = 2, 2.0  # the free vibration of a shortened run; the second in s


class _Candidate(NamedTuple):
    record: int
    intensity: float


class _RerunPlan(NamedTuple):
    runs: int
    over_budget: bool  # whether the compulsory runs exceed the budget, so that the cheapest records are taken
    settings: RunSettings
    costs: list[float]  # of a rerun of each record


def select_reruns(
    study: Study, check: AuditCheck, finished: FinishedSeries, fewest: int, attempt: int = 0
) -> list[RunPair]:
    """From the chains of one variant, in the order of the records."""
    variant = study.models[finished[0][0].model]
    count, tight, settings, costs = _plan_reruns(study, variant, check, fewest, _total_cost(study, variant, finished))

    random, chosen = np.random.default_rng(zlib.crc32(f"{check} {variant.name}".encode())), list[_Candidate]()
    kinds = _candidate_groups(finished)
    if attempt:  # from any run, as those close to a capacity are the hardest
        kinds = kinds[-1:]
    count = min(count, len(kinds[-1]))
    for kind in cycle(kinds):
        if len(chosen) == count:
            break
        if left := [each for each in kind if each not in chosen]:
            ceiling = _MAX_COST_RATIO * min(costs[each.record] for each in left) if tight else math.inf
            left = [each for each in left if costs[each.record] <= ceiling]
            chosen.append(left[random.integers(len(left))])

    def pair(record: int, intensity: float) -> RunPair:
        series = finished[record][0]
        own = single_run_series(series, intensity, study.engine, settings)
        rerun = single_run_series(series, intensity, *_rerun_settings(study, check, study.records[record], settings))
        return RunPair(check, intensity, own, rerun)

    return [pair(*each) for each in chosen]


def expected_rerun_costs(study: Study, variant: Variant, check: AuditCheck, fewest: int) -> list[float]:
    """Return the nominal cost of each rerun that `sample` is expected to choose, before any run is known."""
    per_step = step_cost(variant.structure, study.engine)
    runs = [each.expected_runs(len(study.limit_states)) for each in study.procedures]
    own_costs = [run_cost(per_step, record, variant.settings, study.engine) for record in study.records]
    plan = _plan_reruns(study, variant, check, fewest, float(np.dot(runs, own_costs)))
    return [min(plan.costs) if plan.over_budget else fmean(plan.costs)] * min(plan.runs, sum(runs))


def _plan_reruns(study: Study, variant: Variant, check: AuditCheck, fewest: int, spent: float) -> _RerunPlan:
    """Decide how many runs of a variant to repeat, and whether to shorten them. `spent` is what its own runs cost."""
    costs = _rerun_costs(study, variant, check, variant.settings)
    affordable = int(max(_BUDGET_SHARES[check] * spent, _MIN_BUDGET) / fmean(costs))
    tight = affordable < fewest
    if tight and check is AuditCheck.OPENSEES and min(costs) > _LONG_RUN_SECONDS:
        return _RerunPlan(
            fewest, tight, settings := _shortened_settings(variant), _rerun_costs(study, variant, check, settings)
        )
    return _RerunPlan(max(fewest, min(affordable, _MAX_RUNS)), tight, variant.settings, costs)


def _rerun_settings(
    study: Study, check: AuditCheck, record: Record, settings: RunSettings
) -> tuple[EngineName, RunSettings]:
    if check is AuditCheck.OPENSEES:
        return "opensees", settings
    # Half of the step that was taken, which may be shorter than the longest allowed.
    return study.engine, replace(settings, time_step=solver_step(record.step, settings) / 2)


def _shortened_settings(variant: Variant) -> RunSettings:
    tail = max(_TAIL_PERIODS * max(variant.periods[0], variant.isolation_period or 0.0), _MIN_TAIL)
    free_vibration = min(variant.settings.free_vibration, float(math.ceil(tail)))
    return replace(variant.settings, free_vibration=free_vibration, strong_phase_only=True)


def _rerun_costs(study: Study, variant: Variant, check: AuditCheck, settings: RunSettings) -> list[float]:
    """For each record."""
    reruns = [_rerun_settings(study, check, record, settings) for record in study.records]
    per_step = step_cost(variant.structure, reruns[0][0])
    return [run_cost(per_step, record, its, by) for record, (by, its) in zip(study.records, reruns, strict=True)]


def _total_cost(study: Study, variant: Variant, finished: FinishedSeries) -> float:
    """A run that ended early is taken as half of one."""
    per_step = step_cost(variant.structure, study.engine)
    return sum(
        run_cost(per_step, study.records[series.record], series.settings, study.engine)
        * sum(1 if run.response.outcome is Outcome.COMPLETED else 0.5 for run in runs)
        for series, runs in finished
    )


def _candidate_groups(finished: FinishedSeries) -> list[list[_Candidate]]:
    """What is drawn from in turn: the last runs short of each limit state, from the highest state down; the first
    runs to reach the highest; and all that did not fail."""
    states = range(len(finished[0][0].limit_states))
    answers = [{run.intensity: series.reached(run.response) for run in runs} for series, runs in finished]
    brackets = [[capacity_bracket(runs, state) for runs in answers] for state in states]
    brackets.sort(key=lambda each: sum(survived for survived, _ in each), reverse=True)
    return [
        *(list(_candidates([each.survived for each in state])) for state in brackets),
        list(_candidates([each.reached for each in brackets[0]])),
        [_Candidate(record, at) for record, runs in enumerate(answers) for at in runs if runs[at] is not None],
    ]


def _candidates(intensities: Sequence[float]) -> Iterator[_Candidate]:
    return (_Candidate(record, at) for record, at in enumerate(intensities) if 0 < at < math.inf)
