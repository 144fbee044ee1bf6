"""The section that compares the variants pair by pair."""

import math
from collections.abc import Iterator

from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Row, Table
from quakesweep.report.featured import featured_variants
from quakesweep.report.language import _
from quakesweep.report.ranking import Ranking
from quakesweep.report.verdict import bootstrap, ranking
from quakesweep.report.view import ResultsView


def comparison_blocks(view: ResultsView) -> Iterator[PageBlock]:
    """Yield the figure and, for each limit state, a triangular table of the pairs of featured variants.

    The table also has the leader and its rival. If it omits any variant, a second table compares the leader with all.
    """
    if len(view.names) == 1:
        return
    featured = [view.names.index(name) for name in featured_variants(view.results)]
    yield FigureRef("comparison")
    explanation = _(
        "Each cell starts with the median capacity of its row divided by that of its column, and the confidence "
        "interval for that pair alone. Next is the share of bootstrap samples in which the row is higher. Then comes "
        "the finding, which allows for all the pairs compared and for failed runs. A last line may estimate how "
        "many more records would be needed to decide. All variants are run with the same records."
    )
    yield " ".join([explanation, *bootstrap.describe_method(view.results)])
    for ranked in view.rankings:
        state = ranked.state
        among = sorted({*featured, ranked.leader, ranked.rival or 0})
        rows = [
            [view.names[one], *(_pair_cell(view, (one, other, state)) if other < one else "" for other in among[:-1])]
            for one in among[1:]
        ]
        yield Table(["", *(view.names[at] for at in among[:-1])], rows, title=view.state_title(state), even=True)
        if len(among) < len(view.names):
            yield _leader_table(view, ranked)


def _leader_table(view: ResultsView, ranked: Ranking) -> Table:
    """Return a folded table that compares the leader of a limit state with every other variant."""
    leader, state = ranked.leader, ranked.state
    others = (other for other in range(len(view.names)) if other != leader)
    rows: list[Row] = [[view.names[other], *_pair_fields(view, (leader, other, state))] for other in others]
    title = _("{state}: {name} against each of the others", state=view.states[state], name=view.names[leader])
    return Table([_("variant"), _("ratio of medians"), _("higher in"), _("finding"), ""], [], rows, title)


def _pair_cell(view: ResultsView, pair: tuple[int, int, int]) -> str:
    return "\n".join(filter(None, _pair_fields(view, pair)))


def _pair_fields(view: ResultsView, pair: tuple[int, int, int]) -> Row:
    """Return the ratio of medians, the share of bootstrap samples, the finding and the additional records needed.

    `pair` is (variant, baseline, limit state).
    """
    pairs = view.pairs
    finding, needed = ranking.finding_labels()[view.findings[pair]], pairs["records_needed"][pair]
    if math.isnan(pairs["median_ratio"][pair]) or pairs["finding"][pair] == "identical":
        return "", "", finding, ""
    share = "" if math.isnan(pairs["median_ratio_lower"][pair]) else ranking.format_share(pairs["share_better"][pair])
    more = _("+{count} records", count=ranking.format_needed(needed)) if needed <= ranking.MAX_EXTRA_RECORDS else ""
    return formatting.estimate(pairs, "median_ratio", pair, formatting.ratio), share, finding, more
