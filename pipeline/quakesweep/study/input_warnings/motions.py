"""Warnings about a suite that does not suit the variants or the intensity measure."""

from collections.abc import Iterator
from dataclasses import replace

from quakesweep.config.procedure import IdaBlock, StripesBlock
from quakesweep.motions.intensity import ScaleFactor
from quakesweep.motions.suite import FILE_FACTORS_STEP, KeyedWarning, PreparedSuite
from quakesweep.study.loading import PartialStudy

_BAND_TOLERANCE = 1.05  # P-Delta lengthens an isolation period a little beyond the one that was asked for


def motion_warnings(study: PartialStudy, suite: PreparedSuite) -> Iterator[KeyedWarning]:
    """Warn if the preparation of the suite does not suit the study.

    A filter or the target's band may miss the variants' periods. The intensity measure may undo the suite's scaling. A
    rule for two components may leave a single one below the target.
    """
    if not (study.file.motions and study.variants and study.records and study.measure):
        return
    steps, periods = study.file.motions.steps, [each.isolation_period or each.periods[0] for each in study.variants]
    for index, step in enumerate(steps):
        for message in step.filter.band_warnings(min(periods), max(periods)) if step.filter else ():
            yield message, ("motions", "steps", index, "filter")
    if not isinstance(study.measure, ScaleFactor):
        if isinstance(study.file.procedure, IdaBlock | StripesBlock) and _was_scaled(suite):
            cause = "it scales each record again, which undoes the suite's scaling"
            yield f"{cause}. To keep that, use '{{kind: factor}}'", ("intensity",)
        return
    if not suite.target:
        return
    for variant, period in zip(study.variants, periods, strict=True):
        if not suite.target.band[0] <= period <= suite.target.band[1] * _BAND_TOLERANCE:
            yield f"its band misses the period of '{variant.name}', {period:.3g} s. Widen it", ("motions", "target")
    target, horizontals = study.file.motions.target, study.records[0].horizontals
    own_combination = target and target.rule and target.rule.combination
    if len(horizontals) == 1 and suite.target.combination in ("srss", "rotd100") and not own_combination:
        ratio = replace(suite.target, rule=None).mean_spectrum(suite.motions) / suite.target.accelerations
        if ratio.min() < 1:
            cause = "the rule is for two components at once, and the study applies one at a time"
            effect = f"At 1.0, their mean falls to {100 * ratio.min():.0f} % of the target"
            remedy = "To hold each to it, add 'rule: {combination: component, factor: 1}'"
            yield f"{cause}. {effect}. {remedy}", ("motions", "target")


def _was_scaled(suite: PreparedSuite) -> bool:
    """Tell whether the suite has a scaling step, or was fitted to its target and passes the target's rule."""
    passes = bool(suite.clauses) and all(clause.passes for clause in suite.clauses)
    has_scaling_step = any(name in ("scale", FILE_FACTORS_STEP) for name, _ in suite.step_summaries)
    return has_scaling_step or (passes and suite.fitted_to_target)
