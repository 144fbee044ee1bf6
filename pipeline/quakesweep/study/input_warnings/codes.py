"""Warnings about a code's spectrum or rule that does not fit what the study uses it for."""

from collections.abc import Iterator

from quakesweep.motions.intensity import ScaleFactor
from quakesweep.motions.suite import KeyedWarning
from quakesweep.motions.target import SuiteTarget, TargetConfig
from quakesweep.study.loading import PartialStudy

_PERIOD_TOLERANCE = 1.1  # a period in a study file is rounded, and may come from another model of the building


def code_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    """Warn if FEMA P695's `mce` may not be the maximum earthquake, or the suite's rule does not suit the variants."""
    if study.file.p695:
        yield from ((message, ("p695", "mce")) for message in study.file.p695.mce_warnings())
    config = study.file.motions and study.file.motions.target
    target = study.suite and study.suite.target
    # Any other intensity measure scales each record again, so the rule's verdict says nothing about the runs.
    if config and target and isinstance(study.measure, ScaleFactor):
        yield from ((message, ("motions", "target")) for message in _scaling_rule_warnings(study, config, target))


def _scaling_rule_warnings(study: PartialStudy, config: TargetConfig, target: SuiteTarget) -> Iterator[str]:
    """Warn if the scaling rule does not suit the variants' base, or if its period band does not cover their periods.

    `config` is the target as the study file gives it, and `target` is the same with its defaults filled in.
    """
    if not (rule := target.rule):
        return
    isolated = [variant for variant in study.variants if variant.structure.isolated]
    fixed = [variant for variant in study.variants if not variant.structure.isolated]
    if not (config.rule and config.rule.code):  # a rule that the study names is a deliberate choice
        if isolated and rule.isolated_rule:
            cause = f"the rule of {rule.source} is for a fixed base, and '{isolated[0].name}' is isolated"
            advice = f"The rule for that variant is '{rule.isolated_rule}'"
            yield f"{cause}. {advice}. Name the one that you want under 'rule'"
        if fixed and not isolated and rule.isolated:
            cause = f"the rule of {rule.source} is for isolated buildings, and no variant is isolated"
            yield f"{cause}. Name the rule that you want under 'rule'"
    if fixed and rule.band and not rule.isolated:
        # Only ASCE 7-16 names the shorter of the two directions' first periods. In 3D, the second mode is used.
        mode = len(fixed[0].structure.horizontals) - 1 if rule.modal_mass else 0
        shortest = rule.band[0] * min(variant.periods[mode] for variant in fixed)
        longest = rule.band[1] * max(variant.periods[0] for variant in fixed)
        low, high = target.band
        if low > _PERIOD_TOLERANCE * shortest or _PERIOD_TOLERANCE * high < longest:
            required = f"for the variants' periods the rule of {rule.source} requires {shortest:.3g} to {longest:.3g} s"
            yield f"the suite is checked from {low:.3g} to {high:.3g} s, but {required}. Widen the band"
    if rule.modal_mass and not target.mass_period and study.variants:
        need = f"the band must include the modes with {100 * rule.modal_mass:g} % of the mass"
        yield f"{need}, which are not known for a script's model. Give the period of the last of them as 'mass_period'"
