"""Doubts about whether a suite fits the variants and the measure."""

from collections.abc import Iterator
from dataclasses import replace

from quakesweep.config.procedure import IdaBlock, StripesBlock
from quakesweep.motions.intensity import ScaleFactor
from quakesweep.motions.suite import FILE_FACTORS_STEP, KeyedWarning, PreparedSuite
from quakesweep.study.loading import PartialStudy

_BAND_TOLERANCE = 1.05  # P-Delta lengthens an isolation period a little beyond the one that was asked for


def motion_warnings(study: PartialStudy, suite: PreparedSuite) -> Iterator[KeyedWarning]:
    if not (study.file.motions and study.variants and study.records and study.measure):
        return
    steps, periods = study.file.motions.steps, [each.isolation_period or each.periods[0] for each in study.variants]
    for index, step in enumerate(steps):
        for doubt in step.filter.band_warnings(min(periods), max(periods)) if step.filter else ():
            yield doubt, ("motions", "steps", index, "filter")
    if not isinstance(study.measure, ScaleFactor):
        if isinstance(study.file.procedure, IdaBlock | StripesBlock) and _was_scaled(suite):
            yield (
                "it scales each record afresh, which undoes the suite's scaling. To keep that, use '{kind: factor}'",
                ("intensity",),
            )
        return
    if not suite.target:
        return
    for variant, period in zip(study.variants, periods, strict=True):
        if not suite.target.band[0] <= period <= suite.target.band[1] * _BAND_TOLERANCE:
            yield f"its band misses the period of '{variant.name}', {period:.3g} s. Widen it", ("motions", "target")
    target, level = study.file.motions.target, study.records[0].horizontals
    chosen = target and target.rule and target.rule.combination
    if len(level) == 1 and suite.target.combination in ("srss", "rotd100") and not chosen:
        ratio = replace(suite.target, rule=None).mean_spectrum(suite.motions) / suite.target.accelerations
        if ratio.min() < 1:
            yield (
                "the rule is for two components at once, and the study applies one at a time. At 1.0, their mean falls "
                f"to {100 * ratio.min():.0f} % of the target. To hold each to it, add 'rule: {{combination: component, "
                "factor: 1}'",
                ("motions", "target"),
            )


def _was_scaled(suite: PreparedSuite) -> bool:
    """Whether the suite was given amplitudes that are worth keeping. A suite that meets its rule unscaled was not."""
    passes = bool(suite.clauses) and all(clause.passes for clause in suite.clauses)
    return any(name in ("scale", FILE_FACTORS_STEP) for name, _ in suite.step_summaries) or (
        passes and suite.fitted_to_target
    )
