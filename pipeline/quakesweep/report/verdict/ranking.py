"""The sentences of the verdict about the rankings. A variant is called better only if the comparison finds it so."""

import math
from collections import defaultdict
from collections.abc import Iterator

from quakesweep.report import formatting
from quakesweep.report.language import _
from quakesweep.report.ranking import Ranking, median_capacities, ranking_groups, states_disagree
from quakesweep.report.view import ResultsView

MAX_EXTRA_RECORDS = 1000  # Nobody would run more additional records than this, so larger numbers are not given.
MAX_RUNNERS_UP = 2


def describe_overall(view: ResultsView) -> Iterator[str]:
    """Yield the opening sentences, which say which group is best in each limit state."""
    variant_index, rankings = view.variant_index, view.rankings
    if len(variant_index.nominal) == 1:
        yield _("There is one design, so nothing to compare.")
        return
    # The limit states that each group wins, or leads only marginally. `won[None]` holds those with no winner.
    won, leading = defaultdict(list), defaultdict(list)
    for ranked in rankings:
        if ranked.marginal:
            leading[ranked.group].append(view.states[ranked.state])
        else:
            won[ranked.group if ranked.significant else None].append(view.states[ranked.state])
    inconclusive = won.pop(None, [])
    if len(won) == 1 and not inconclusive and not leading and len(rankings) > 1:
        yield _("{best} is best for every limit state.", best=_group_label(view, rankings[0].group))
        designs = [design for design in variant_index.nominal if ranking_groups(variant_index)[design] in won]
        if states_disagree(variant_index.design, designs, view.pairs):
            yield _("The limit states disagree on which of its designs is best.")
    else:
        if states_disagree(ranking_groups(variant_index), variant_index.nominal, view.pairs):
            yield _("The limit states disagree.")
        for group, states in won.items():
            yield _("{best} is best for {states}.", best=_group_label(view, str(group)), states=", ".join(states))
        for group, states in leading.items():
            best = _group_label(view, group)
            yield _("{best} leads for {states}, but the finding is marginal.", best=best, states=", ".join(states))
        if inconclusive:
            yield _("The comparison does not show which is best for {states}.", states=", ".join(inconclusive))
    if failing := [view.states[ranked.state] for ranked in rankings if ranked.failing_pair]:
        yield _("At the property bounds, the finding for {states} is not shown to hold.", states=", ".join(failing))


def describe_state(view: ResultsView, ranked: Ranking) -> Iterator[str]:
    """Yield sentences that compare a limit state's leader with its rival, the runners-up and the first variant."""
    names, state, leader, rival = view.names, ranked.state, ranked.leader, ranked.rival
    if rival is None:
        yield _describe_capacity(view, leader, state)
        return
    groups = ranking_groups(view.variant_index)
    siblings = [each for each in view.variant_index.nominal if groups[each] == ranked.group and each != leader]
    if ranked.significant and siblings:
        best = _group_label(view, ranked.group)
        yield _("{best} is best: one of its designs is better than every design of the other families.", best=best)
    elif ranked.significant:
        yield _("{best} is best.", best=names[leader])
    yield from _describe_pair(view, leader, rival, state)
    others = [each for each in dict.fromkeys([*ranked.runners_up[:MAX_RUNNERS_UP], 0]) if each not in (leader, rival)]
    yield from (_summarise_pair(view, leader, each, state) for each in others)
    if set(ranked.tied) - {rival, *others}:
        yield _(
            "{one} is not shown to be better than {count} of the other {total} designs: {names}.",
            one=names[leader],
            count=len(ranked.tied),
            total=len(view.variant_index.nominal) - 1,
            names=view.variant_index.join_names(ranked.tied),
        )
    elif siblings and not set(siblings) & set(ranked.tied):
        yield _("{one} is better than every other design of its family.", one=names[leader])
    if ranked.failing_pair:
        one, other = ranked.failing_pair
        finding = finding_labels()[view.findings[one, other, state]]
        values = {"one": names[one], "other": names[other], "finding": finding}
        yield _("This is not shown to hold at the property bounds ({one} against {other}: {finding}).", **values)
    elif ranked.significant and len(view.variant_index.with_bounds(leader)) > 1:
        yield _("This holds at the upper and lower property bounds too.")
    elif ranked.significant and ranked.has_bounds:
        yield _("This holds against the others' property bounds too, but {one} has none.", one=names[leader])
    if leader:  # The leader is not the first variant, whose index is 0.
        yield from _describe_worse_designs(view, state)


def _describe_worse_designs(view: ResultsView, state: int) -> Iterator[str]:
    """Name the designs that are worse, or possibly worse, than the first variant."""
    index, findings, capacity = view.variant_index, view.findings[:, 0, state], median_capacities(view.fits, state)
    if worse := [each for each in index.nominal if findings[each] == "worse"]:
        yield _("Worse than {first}: {names}.", first=view.names[0], names=index.join_names(worse))
    if marginal := [each for each in index.nominal if findings[each] == "marginal" and capacity[each] < capacity[0]]:
        names = index.join_names(marginal)
        yield _("Possibly worse than {first}, as a marginal finding: {names}.", first=view.names[0], names=names)


def finding_labels() -> dict[str, str]:
    """Return the translated words for each finding of `pair_findings`."""
    return {
        "better": _("better"),
        "worse": _("worse"),
        "marginal": _("marginal"),
        "not_resolved": _("not statistically significant"),
        "no_interval": _("inconclusive"),
        "failures_could_reverse": _("failed runs could reverse it"),
        "no_curve": _("no curve to compare"),
        "identical": _("identical"),
    }


def format_needed(needed: float) -> str:
    """Format the number of additional records needed. It is at least 2, because a recording gives two records."""
    return formatting.two_digits(max(needed, 2))


def format_share(value: float) -> str:
    """Format a fraction of the bootstrap samples. It is never 0 % or 100 %, which would suggest certainty."""
    return ">99 %" if value > 0.99 else "<1 %" if value < 0.01 else f"{100 * value:.0f} %"


def _group_label(view: ResultsView, group: str) -> str:
    """Name a ranking group: as a family if it has several designs, and otherwise by its only design."""
    designs = [design for design in view.variant_index.nominal if ranking_groups(view.variant_index)[design] == group]
    return _("The family {family}", family=group) if len(designs) > 1 else view.names[designs[0]]


def _describe_capacity(view: ResultsView, variant: int, state: int) -> str:
    values = {"name": view.names[variant], "median": view.median(variant, state)}
    if view.fits["fit"][variant, state] == "fitted":
        return _("The median capacity of {name} is {median}.", **values)
    return _("No fragility curve could be fitted for {name}: its median capacity is {median}.", **values)


def _describe_pair(view: ResultsView, one: int, other: int, state: int) -> Iterator[str]:
    """Yield sentences on the finding for two variants, and on the ratio of their median capacities."""
    pair, names = (one, other, state), {"one": view.names[one], "other": view.names[other]}
    finding, needed = view.findings[pair], float(view.pairs["records_needed"][pair])
    if finding == "identical":
        yield _("{one} and {other} have the same capacity under every record.", **names)
        return
    if finding == "failures_could_reverse":
        yield _("The comparison of {one} with {other} is inconclusive, because failed runs could reverse it.", **names)
    elif finding == "no_curve":
        yield _("The comparison of {one} with {other} is inconclusive.", **names)
    elif finding == "no_interval":
        yield _("The comparison of {one} with {other} is inconclusive: it has no confidence interval.", **names)
    elif finding == "not_resolved":
        yield from _describe_not_significant(view, needed, names)
    elif finding == "marginal":
        yield from _describe_marginal(view, needed, names)
    if math.isnan(view.pairs["median_ratio"][pair]):
        yield from (_describe_capacity(view, each, state) for each in (one, other))
        return
    ratio = formatting.estimate(view.pairs, "median_ratio", pair, formatting.ratio)
    if math.isnan(view.pairs["median_ratio_lower"][pair]):
        yield _("The median capacity of {one} is {ratio} times that of {other}.", ratio=ratio, **names)
        return
    yield _(
        "The median capacity of {one} is {ratio} times that of {other}, and is higher in {share} of bootstrap samples.",
        ratio=ratio,
        share=format_share(view.pairs["share_better"][pair]),
        **names,
    )
    if finding == "not_resolved" and view.pairs["median_ratio_lower"][pair] > 1:
        yield _("That confidence interval excludes 1, but not after allowing for all the pairs compared.")


def _describe_marginal(view: ResultsView, needed: float, names: dict[str, str]) -> Iterator[str]:
    """Say that a difference is marginal, and how many more records are `needed`. `names` has "one" and "other"."""
    yield _(
        "The difference between {one} and {other} is marginal: it is at the limit of statistical significance, so do "
        "not rely on it.",
        **names,
    )
    if needed <= MAX_EXTRA_RECORDS:
        yield _describe_records_needed(view, needed)


def _describe_not_significant(view: ResultsView, needed: float, names: dict[str, str]) -> Iterator[str]:
    """Say that a difference is not significant, and how many more records are `needed`."""
    yield _("The difference between {one} and {other} is not statistically significant.", **names)
    if needed <= MAX_EXTRA_RECORDS:
        yield _describe_records_needed(view, needed)
    else:
        yield _("With a ratio so near 1, over {count} more records would be needed to decide.", count=MAX_EXTRA_RECORDS)


def _describe_records_needed(view: ResultsView, needed: float) -> str:
    count = format_needed(needed)
    if "sample" in view.results["runs"].dims:
        return _("About {count} more records, and proportionally more samples, would be needed to decide.", count=count)
    return _("About {count} more records would be needed to decide.", count=count)


def _summarise_pair(view: ResultsView, leader: int, other: int, state: int) -> str:
    """Compare the leader with another variant in one sentence."""
    pair = (leader, other, state)
    finding = view.findings[pair]
    values = {"one": view.names[leader], "other": view.names[other], "finding": finding_labels()[finding]}
    if math.isnan(view.pairs["median_ratio"][pair]):
        return _(
            "{one} against {other}, whose median is {median}: {finding}.", median=view.median(other, state), **values
        )
    size = formatting.estimate(view.pairs, "median_ratio", pair, formatting.ratio)
    if finding == "better":
        return _("{one} is better than {other}, by a ratio of {ratio}.", ratio=size, **values)
    return _("{one} against {other}, with a ratio of {ratio}: {finding}.", ratio=size, **values)
