"""Warnings about a code's spectrum or rule that does not fit what the study uses it for."""

from collections.abc import Iterator

from quakesweep.motions.intensity import Factor
from quakesweep.motions.suite import Doubt
from quakesweep.motions.target import Goal, Target
from quakesweep.study.loading import Parts

_PERIOD_TOLERANCE = 1.1  # a period in a study file is rounded, and may come from another model of the building


def about_the_codes(study: Parts) -> Iterator[Doubt]:
    if study.file.p695:
        yield from ((message, ("p695", "mce")) for message in study.file.p695.mce_warnings())
    target, goal = study.file.motions and study.file.motions.target, study.suite and study.suite.goal
    # Any other intensity measure scales each record again, so the rule's verdict says nothing about the runs.
    if target and goal and isinstance(study.measure, Factor):
        yield from ((message, ("motions", "target")) for message in _about_the_rule(study, target, goal))


def _about_the_rule(study: Parts, target: Target, goal: Goal) -> Iterator[str]:
    if not (rule := goal.rule):
        return
    isolated = [each for each in study.variants if each.structure.isolated]
    fixed = [each for each in study.variants if not each.structure.isolated]
    if not (target.rule and target.rule.code):  # a rule that the study names is a deliberate choice
        if isolated and rule.when_isolated:
            yield (
                f"the rule of {rule.source} is for a fixed base, and '{isolated[0].name}' is isolated. The rule for "
                f"that variant is '{rule.when_isolated}'. Name the one that you want under 'rule'"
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
