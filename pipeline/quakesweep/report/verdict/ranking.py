"""The standings in sentences. Only the comparison's finding makes one variant better than another."""

import math
from collections import defaultdict
from collections.abc import Iterator

from quakesweep.report import formatting
from quakesweep.report.language import _
from quakesweep.report.ranking import Ranking, median_capacities, ranking_groups, states_disagree
from quakesweep.report.view import ResultsView

MAX_EXTRA_RECORDS = 1000  # further records: more than anyone would run
MAX_RUNNERS_UP = 2


def describe_overall(view: ResultsView) -> Iterator[str]:
    variant_index, standings = view.variant_index, view.rankings
    if len(variant_index.nominal) == 1:
        yield _("There is one design, so nothing to compare.")
        return
    won, leading = defaultdict(list), defaultdict(list)
    for each in standings:
        if each.marginal:
            leading[each.group].append(view.states[each.state])
        else:
            won[each.group if each.significant else None].append(view.states[each.state])
    unresolved = won.pop(None, [])
    if len(won) == 1 and not unresolved and not leading and len(standings) > 1:
        yield _("{best} is best for every limit state.", best=_group_label(view, standings[0].group))
        if states_disagree(
            variant_index.design,
            [at for at in variant_index.nominal if ranking_groups(variant_index)[at] in won],
            view.pairs,
        ):
            yield _("The limit states disagree on which of its designs is best.")
    else:
        if states_disagree(ranking_groups(variant_index), variant_index.nominal, view.pairs):
            yield _("The limit states disagree.")
        for side, states in won.items():
            yield _("{best} is best for {states}.", best=_group_label(view, str(side)), states=", ".join(states))
        for side, states in leading.items():
            yield _(
                "{best} leads for {states}, but the finding is marginal.",
                best=_group_label(view, side),
                states=", ".join(states),
            )
        if unresolved:
            yield _("Which is best is not resolved for {states}.", states=", ".join(unresolved))
    if upset := [view.states[each.state] for each in standings if each.failing_pair]:
        yield _("At the property bounds, the finding for {states} is not shown to hold.", states=", ".join(upset))


def describe_state(view: ResultsView, standing: Ranking) -> Iterator[str]:
    names, state, leader, rival = view.names, standing.state, standing.leader, standing.rival
    if rival is None:
        yield _describe_capacity(view, leader, state)
        return
    side = ranking_groups(view.variant_index)
    kin = [at for at in view.variant_index.nominal if side[at] == standing.group and at != leader]
    if standing.significant and kin:
        yield _(
            "{best} is best: one of its designs is better than all outside it.", best=_group_label(view, standing.group)
        )
    elif standing.significant:
        yield _("{best} is best.", best=names[leader])
    yield from _describe_pair(view, leader, rival, state)
    also = [at for at in dict.fromkeys([*standing.runners_up[:MAX_RUNNERS_UP], 0]) if at not in (leader, rival)]
    yield from (_summarise_pair(view, leader, at, state) for at in also)
    if set(standing.tied) - {rival, *also}:
        yield _(
            "{one} is not shown to be better than {count} of the other {total} designs: {names}.",
            one=names[leader],
            count=len(standing.tied),
            total=len(view.variant_index.nominal) - 1,
            names=view.variant_index.join_names(standing.tied),
        )
    elif kin and not set(kin) & set(standing.tied):
        yield _("{one} is better than every other design of its family.", one=names[leader])
    if standing.failing_pair:
        one, other = standing.failing_pair
        yield _(
            "This is not shown to hold at the property bounds: {one} against {other} gives: {finding}.",
            one=names[one],
            other=names[other],
            finding=finding_labels()[view.findings[one, other, state]],
        )
    elif standing.significant and len(view.variant_index.with_bounds(leader)) > 1:
        yield _("This holds at the upper and lower property bounds too.")
    elif standing.significant and standing.has_bounds:
        yield _("This holds against the others' property bounds too, but {one} has none.", one=names[leader])
    if leader:
        yield from _describe_worse_designs(view, state)


def _describe_worse_designs(view: ResultsView, state: int) -> Iterator[str]:
    variant_index, found, strength = view.variant_index, view.findings[:, 0, state], median_capacities(view.fits, state)
    if worse := [at for at in variant_index.nominal if found[at] == "worse"]:
        yield _("Worse than {first}: {names}.", first=view.names[0], names=variant_index.join_names(worse))
    if possibly := [at for at in variant_index.nominal if found[at] == "marginal" and strength[at] < strength[0]]:
        yield _(
            "Possibly worse than {first}, as a marginal finding: {names}.",
            first=view.names[0],
            names=variant_index.join_names(possibly),
        )


def finding_labels() -> dict[str, str]:
    return {
        "better": _("better"),
        "worse": _("worse"),
        "marginal": _("marginal"),
        "not_resolved": _("not resolved"),
        "failures_could_reverse": _("failed runs could reverse it"),
        "no_curve": _("no curve to compare"),
        "identical": _("identical"),
    }


def format_needed(needed: float) -> str:
    return formatting.two_digits(max(needed, 2))  # a recording has two


def format_share(value: float) -> str:
    """Of resamples. All of them is still no certainty."""
    return ">99 %" if value > 0.99 else "<1 %" if value < 0.01 else f"{100 * value:.0f} %"


def _group_label(view: ResultsView, side: str) -> str:
    designs = [at for at in view.variant_index.nominal if ranking_groups(view.variant_index)[at] == side]
    return _("The family {family}", family=side) if len(designs) > 1 else view.names[designs[0]]


def _describe_capacity(view: ResultsView, variant: int, state: int) -> str:
    values = {"name": view.names[variant], "median": view.median(variant, state)}
    if view.fits["fit"][variant, state] == "fitted":
        return _("The median capacity of {name} is {median}.", **values)
    return _("The runs fix no curve for {name}: its median capacity is {median}.", **values)


def _describe_pair(view: ResultsView, one: int, other: int, state: int) -> Iterator[str]:
    at, names = (one, other, state), {"one": view.names[one], "other": view.names[other]}
    finding, needed = view.findings[at], float(view.pairs["records_needed"][at])
    if finding == "identical":
        yield _("{one} and {other} have the same capacity under every record.", **names)
        return
    if finding == "failures_could_reverse":
        yield _("{one} against {other} is not resolved, as failed runs could reverse it.", **names)
    elif finding == "no_curve":
        yield _("{one} against {other} is not resolved.", **names)
    elif finding == "not_resolved":
        yield _describe_not_significant(view, needed, names)
    elif finding == "marginal":
        yield from _describe_marginal(view, needed, names)
    if math.isnan(view.pairs["median_ratio"][at]):
        yield from (_describe_capacity(view, each, state) for each in (one, other))
        return
    size = formatting.estimate(view.pairs, "median_ratio", at, formatting.ratio)
    if math.isnan(view.pairs["median_ratio_lower"][at]):
        yield _("The median capacity of {one} is {ratio} times that of {other}.", ratio=size, **names)
        return
    yield _(
        "The median capacity of {one} is {ratio} times that of {other}, and is the higher in {share} of resamples.",
        ratio=size,
        share=format_share(view.pairs["share_better"][at]),
        **names,
    )
    if finding == "not_resolved" and view.pairs["median_ratio_lower"][at] > 1:
        yield _("That interval excludes 1, but not once all the pairs compared are allowed for.")


def _describe_marginal(view: ResultsView, needed: float, names: dict[str, str]) -> Iterator[str]:
    yield _(
        "{one} against {other} is marginal: the difference is at the limit of statistical significance, so do not "
        "rely on it.",
        **names,
    )
    if needed <= MAX_EXTRA_RECORDS and "sample" in view.results["runs"].dims:
        yield _(
            "About {count} more records would be needed to settle it, and more samples in proportion.",
            count=format_needed(needed),
        )
    elif needed <= MAX_EXTRA_RECORDS:
        yield _("About {count} more records would be needed to settle it.", count=format_needed(needed))


def _describe_not_significant(view: ResultsView, needed: float, names: dict[str, str]) -> str:
    if math.isnan(needed):
        return _("{one} against {other} is not resolved: the runs give no interval.", **names)
    if needed > MAX_EXTRA_RECORDS:
        return _(
            "{one} against {other} is not resolved; with a ratio so near 1, over {count} more records would be needed.",
            count=MAX_EXTRA_RECORDS,
            **names,
        )
    if "sample" in view.results["runs"].dims:
        return _(
            "{one} against {other} is not resolved; about {count} more records would be needed, and more samples in "
            "proportion.",
            count=format_needed(needed),
            **names,
        )
    return _(
        "{one} against {other} is not resolved; about {count} more records would be needed.",
        count=format_needed(needed),
        **names,
    )


def _summarise_pair(view: ResultsView, leader: int, other: int, state: int) -> str:
    at = (leader, other, state)
    finding = view.findings[at]
    values = {"one": view.names[leader], "other": view.names[other], "finding": finding_labels()[finding]}
    if math.isnan(view.pairs["median_ratio"][at]):
        return _(
            "{one} against {other}, whose median is {median}: {finding}.", median=view.median(other, state), **values
        )
    size = formatting.estimate(view.pairs, "median_ratio", at, formatting.ratio)
    if finding == "better":
        return _("{one} is better than {other}, by a ratio of {ratio}.", ratio=size, **values)
    return _("{one} against {other}, with a ratio of {ratio}: {finding}.", ratio=size, **values)
