"""Runs an audit: chooses runs, repeats them, compares the results, and examines those that differ."""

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
from quakesweep.workflows.run_cost import series_cost

Runner = Callable[[Sequence[RunSeries]], FinishedSeries]

_MAX_ATTEMPTS = 2  # if none of a variant's reruns converges, another sample of its runs is drawn
_NOT_SHORTLISTED = "a search audits only its winners and what they are compared with"


def run_audit(
    study: Study, block: AuditBlock, finished: FinishedSeries, run: Runner, only: Container[int] | None = None
) -> AuditResult:
    """Audit a study's runs, using `run` to compute the reruns. If `only` is given, other variants are skipped.

    Each variant is audited in one sample of the uncertain parameters, and successive variants take successive samples.
    A run that differs is repeated at slightly lower and higher intensities, to see whether it is merely sensitive.
    """
    by_model = {model: list(group) for model, group in groupby(finished, lambda pair: pair[0].model)}
    skipped, pending = {}, {}
    for variant in range(len(study.variants)):
        # The second index is the sample: the variant's index, modulo the number of samples.
        runs = by_model[variant, variant % (len(study.models) // len(study.variants))]
        for check in AuditCheck:
            if reason := _skip_reason(study, check, runs) if only is None or variant in only else _NOT_SHORTLISTED:
                skipped[check, variant] = reason
            else:
                pending[check, variant] = runs
    comparisons: list[RunComparison] = []
    for attempt in range(_MAX_ATTEMPTS):
        pairs, compared = list[RunPair](), [comparison.pair for comparison in comparisons]
        for (check, _), runs in pending.items():
            pairs += select_reruns(study, check, runs, block.runs, attempt)
        comparisons += _compare_pairs(study, block, run, [pair for pair in pairs if pair not in compared])
        for comparison in comparisons:
            if comparison.rerun.outcome is not Outcome.NOT_CONVERGED:
                pending.pop((comparison.pair.check, comparison.pair.original.variant), None)
    differing = [index for index, each in enumerate(comparisons) if each.finding is AuditFinding.DIFFERS]
    nearby = _run_batch(study, run, [_neighbour_series(comparisons[index]) for index in differing])
    for index, neighbours in zip(differing, nearby, strict=True):
        comparisons[index] = replace(comparisons[index], neighbours=neighbours)
    return AuditResult(block, comparisons, skipped)


def _compare_pairs(study: Study, block: AuditBlock, run: Runner, pairs: Sequence[RunPair]) -> list[RunComparison]:
    """Compute both runs of each pair, and return their comparisons."""
    responses = _run_batch(study, run, [series for pair in pairs for series in (pair.original, pair.rerun)])
    return [
        RunComparison(pair, block.tolerance_of(pair.check), original, rerun)
        for pair, (original,), (rerun,) in zip(pairs, responses[::2], responses[1::2], strict=True)
    ]


def _skip_reason(study: Study, check: AuditCheck, finished: FinishedSeries) -> str | None:
    """Return why a check cannot be made on one model's runs, or None if it can."""
    if all(run.response.failed for _, runs in finished for run in runs):
        return "every run of it failed"
    if check is AuditCheck.HALF_STEP:
        return None
    if study.engine == "opensees":
        return "the study itself ran in OpenSees"
    reason = get_engine("opensees").unsupported_reason(study.models[finished[0][0].model].structure)
    return reason and reason.partition(". ")[0]  # the rest is advice for running a whole study there


def _neighbour_series(comparison: RunComparison) -> RunSeries:
    """Return a series that repeats the original run with its intensity lowered and raised by the tolerance."""
    intensity, change = comparison.pair.intensity, comparison.tolerance
    return replace(comparison.pair.original, procedure=Stripes((intensity * (1 - change), intensity * (1 + change))))


def _run_batch(study: Study, run: Runner, batch: Sequence[RunSeries]) -> list[list[Response]]:
    """Return the responses of each series. The most expensive start first, so that the workers finish together."""
    order = sorted(range(len(batch)), key=lambda index: series_cost(study, batch[index]), reverse=True)
    finished = dict(zip(order, run([batch[index] for index in order]), strict=True))
    return [[each.response for each in finished[index][1]] for index in range(len(batch))]
