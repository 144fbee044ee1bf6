"""The course of an audit: choose, rerun, compare, and look closer at what differs."""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from itertools import groupby

from quakesweep.config.audit import AuditBlock, AuditCheck
from quakesweep.edp.response import Outcome, Response
from quakesweep.engines import get_engine
from quakesweep.procedures.stripes import Stripes
from quakesweep.results.audit.comparison import AuditFinding, RunComparison, RunPair
from quakesweep.results.audit.group import AuditResult
from quakesweep.study.series import FinishedSeries, RunSeries
from quakesweep.study.study import Study
from quakesweep.workflows.audit.sample import select_reruns
from quakesweep.workflows.run_cost import run_cost, step_cost

Runner = Callable[[Sequence[RunSeries]], FinishedSeries]

_MAX_ATTEMPTS = 2  # a variant none of whose reruns converges is drawn from again
_NOT_SHORTLISTED = "a search audits only its winners and what they are compared with"


def run_audit(
    study: Study, block: AuditBlock, finished: FinishedSeries, run: Runner, only: Container[int] | None = None
) -> AuditResult:
    """Each variant is audited in one sample, and the next in the next. `only` leaves the other variants out."""
    by_model = {model: list(its_own) for model, its_own in groupby(finished, lambda each: each[0].model)}
    left_out, tried = {}, {}
    for variant in range(len(study.variants)):
        its_own = by_model[variant, variant % (len(study.models) // len(study.variants))]
        for check in AuditCheck:
            if obstacle := _skip_reason(study, check, its_own) if only is None or variant in only else _NOT_SHORTLISTED:
                left_out[check, variant] = obstacle
            else:
                tried[check, variant] = its_own
    comparisons: list[RunComparison] = []
    for attempt in range(_MAX_ATTEMPTS):
        pairs = [
            each for (check, _), its in tried.items() for each in select_reruns(study, check, its, block.runs, attempt)
        ]
        comparisons += _compare_pairs(
            study, block, run, [each for each in pairs if all(each != it.pair for it in comparisons)]
        )
        for each in comparisons:
            if each.rerun.outcome is not Outcome.NOT_CONVERGED:
                tried.pop((each.pair.check, each.pair.original.variant), None)
    doubtful = [index for index, each in enumerate(comparisons) if each.finding is AuditFinding.DIFFERS]
    nearby = _run_batch(study, run, [_neighbour_series(comparisons[index]) for index in doubtful])
    for index, neighbours in zip(doubtful, nearby, strict=True):
        comparisons[index] = replace(comparisons[index], neighbours=neighbours)
    return AuditResult(block, comparisons, left_out)


def _compare_pairs(study: Study, block: AuditBlock, run: Runner, pairs: Sequence[RunPair]) -> list[RunComparison]:
    found = _run_batch(study, run, [series for pair in pairs for series in (pair.original, pair.rerun)])
    return [
        RunComparison(pair, block.tolerance_of(pair.check), own, rerun)
        for pair, (own,), (rerun,) in zip(pairs, found[::2], found[1::2], strict=True)
    ]


def _skip_reason(study: Study, check: AuditCheck, finished: FinishedSeries) -> str | None:
    if all(run.response.failed for _, runs in finished for run in runs):
        return "every run of it failed"
    if check is AuditCheck.HALF_STEP:
        return None
    if study.engine == "opensees":
        return "the study itself ran in OpenSees"
    refusal = get_engine("opensees").unsupported_reason(study.models[finished[0][0].model].structure)
    return refusal and refusal.partition(". ")[0]  # the rest is advice for running a whole study there


def _neighbour_series(comparison: RunComparison) -> RunSeries:
    intensity, change = comparison.pair.intensity, comparison.tolerance
    return replace(comparison.pair.original, procedure=Stripes((intensity * (1 - change), intensity * (1 + change))))


def _run_batch(study: Study, run: Runner, chains: Sequence[RunSeries]) -> list[list[Response]]:
    """The costliest start first, so that the workers end together."""

    def cost(index: int) -> float:
        series = chains[index]
        per_step = step_cost(study.models[series.model].structure, series.engine)
        return run_cost(per_step, study.records[series.record], series.settings, series.engine)

    order = sorted(range(len(chains)), key=cost, reverse=True)
    ended = dict(zip(order, run([chains[index] for index in order]), strict=True))
    return [[each.response for each in ended[index][1]] for index in range(len(chains))]
