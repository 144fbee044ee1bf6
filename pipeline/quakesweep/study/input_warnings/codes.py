"""Warnings about a code's spectrum or rule that does not fit what the study uses it for."""

from collections.abc import Iterator

from quakesweep.motions.intensity import ScaleFactor
from quakesweep.motions.suite import KeyedWarning
from quakesweep.motions.target import SuiteTarget, TargetConfig
from quakesweep.study.loading import PartialStudy

_PERIOD_TOLERANCE = 1.1  # a period in a study file is rounded, and may come from another model of the building


def code_warnings(study: PartialStudy) -> Iterator[KeyedWarning]:
    if study.file.p695:
        yield from ((message, ("p695", "mce")) for message in study.file.p695.mce_warnings())
    target, goal = study.file.motions and study.file.motions.target, study.suite and study.suite.target
    # Any other intensity measure scales each record again, so the rule's verdict says nothing about the runs.
    if target and goal and isinstance(study.measure, ScaleFactor):
        yield from ((message, ("motions", "target")) for message in _scaling_rule_warnings(study, target, goal))


def _scaling_rule_warnings(study: PartialStudy, target: TargetConfig, goal: SuiteTarget) -> Iterator[str]:
    if not (rule := goal.rule):
        return
    isolated = [each for each in study.variants if each.structure.isolated]
    fixed = [each for each in study.variants if not each.structure.isolated]
    if not (target.rule and target.rule.code):  # a rule that the study names is a deliberate choice
        if isolated and rule.isolated_rule:
            yield (
                f"the rule of {rule.source} is for a fixed base, and '{isolated[0].name}' is isolated. The rule for "
                f"that variant is '{rule.isolated_rule}'. Name the one that you want under 'rule'"
            )
        if fixed and not isolated and rule.isolated:
            yield (
                f"the rule of {rule.source} is for isolated buildings, and no variant is isolated. "
                "Name the rule that you want under 'rule'"
            )
    if fixed and rule.band and not rule.isolated:
        # Only ASCE 7-16 names the shorter of the two directions' first periods. In space, that is taken as the second.
        mode = len(fixed[0].structure.horizontals) - 1 if rule.modal_mass else 0
        shortest = rule.band[0] * min(each.periods[mode] for each in fixed)
        longest = rule.band[1] * max(each.periods[0] for each in fixed)
        if goal.band[0] > _PERIOD_TOLERANCE * shortest or _PERIOD_TOLERANCE * goal.band[1] < longest:
            yield (
                f"the suite is checked from {goal.band[0]:.3g} to {goal.band[1]:.3g} s, but for the variants' periods "
                f"the rule of {rule.source} requires {shortest:.3g} to {longest:.3g} s. Widen the band"
            )
    if rule.modal_mass and not goal.mass_period and study.variants:
        yield (
            f"the band must include the modes with {100 * rule.modal_mass:g} % of the mass, which are not known for "
            "a script's model. Give the period of the last of them as 'mass_period'"
        )
