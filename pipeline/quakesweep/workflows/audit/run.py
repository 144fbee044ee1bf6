"""The course of an audit: choose, rerun, compare, and look closer at what differs."""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from itertools import groupby

from quakesweep.config.audit import AuditBlock, Check
from quakesweep.edp.response import Outcome, Response
from quakesweep.engines import engine_named
from quakesweep.procedures.stripes import Stripes
from quakesweep.results.audit.comparison import Comparison, Finding, Pair
from quakesweep.results.audit.group import Audit
from quakesweep.study.series import Finished, RunSeries
from quakesweep.study.study import Study
from quakesweep.workflows.audit.cost import run_cost, step_cost
from quakesweep.workflows.audit.sample import sample

Runner = Callable[[Sequence[RunSeries]], Finished]

_ATTEMPTS = 2  # a variant none of whose reruns converges is drawn from again
_PASSED_OVER = "a search audits only its winners and what they are compared with"


def run_audit(
    study: Study, block: AuditBlock, finished: Finished, run: Runner, only: Container[int] | None = None
) -> Audit:
    """Each variant is audited in one sample, and the next in the next. `only` leaves the other variants out."""
    by_model = {model: list(its_own) for model, its_own in groupby(finished, lambda each: each[0].model)}
    left_out, tried = {}, {}
    for variant in range(len(study.variants)):
        its_own = by_model[variant, variant % (len(study.models) // len(study.variants))]
        for check in Check:
            if obstacle := _obstacle(study, check, its_own) if only is None or variant in only else _PASSED_OVER:
                left_out[check, variant] = obstacle
            else:
                tried[check, variant] = its_own
    comparisons: list[Comparison] = []
    for attempt in range(_ATTEMPTS):
        pairs = [each for (check, _), its in tried.items() for each in sample(study, check, its, block.runs, attempt)]
        comparisons += _compared(
            study, block, run, [each for each in pairs if all(each != it.pair for it in comparisons)]
        )
        for each in comparisons:
            if each.rerun.outcome is not Outcome.NOT_CONVERGED:
                tried.pop((each.pair.check, each.pair.own.variant), None)
    doubtful = [index for index, each in enumerate(comparisons) if each.finding is Finding.DIFFERS]
    nearby = _responses(study, run, [_either_side(comparisons[index]) for index in doubtful])
    for index, neighbours in zip(doubtful, nearby, strict=True):
        comparisons[index] = replace(comparisons[index], neighbours=neighbours)
    return Audit(block, comparisons, left_out)


def _compared(study: Study, block: AuditBlock, run: Runner, pairs: Sequence[Pair]) -> list[Comparison]:
    found = _responses(study, run, [series for pair in pairs for series in (pair.own, pair.rerun)])
    return [
        Comparison(pair, block.tolerance_of(pair.check), own, rerun)
        for pair, (own,), (rerun,) in zip(pairs, found[::2], found[1::2], strict=True)
    ]


def _obstacle(study: Study, check: Check, finished: Finished) -> str | None:
    if all(run.response.failed for _, runs in finished for run in runs):
        return "every run of it failed"
    if check is Check.HALF_STEP:
        return None
    if study.engine == "opensees":
        return "the study itself ran in OpenSees"
    refusal = engine_named("opensees").refusal(study.models[finished[0][0].model].structure)
    return refusal and refusal.partition(". ")[0]  # the rest is advice for running a whole study there


def _either_side(comparison: Comparison) -> RunSeries:
    intensity, change = comparison.pair.intensity, comparison.tolerance
    return replace(comparison.pair.own, procedure=Stripes((intensity * (1 - change), intensity * (1 + change))))


def _responses(study: Study, run: Runner, chains: Sequence[RunSeries]) -> list[list[Response]]:
    """The costliest start first, so that the workers end together."""

    def cost(index: int) -> float:
        series = chains[index]
        per_step = step_cost(study.models[series.model].structure, series.engine)
        return run_cost(per_step, study.records[series.record], series.settings, series.engine)

    order = sorted(range(len(chains)), key=cost, reverse=True)
    ended = dict(zip(order, run([chains[index] for index in order]), strict=True))
    return [[each.response for each in ended[index][1]] for index in range(len(chains))]
