"""Variants against each other, pair by pair."""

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
    if len(view.names) == 1:
        return
    chosen = [view.names.index(name) for name in featured_variants(view.results)]
    yield FigureRef("comparison")
    explanation = _(
        "Each cell is the median capacity of its row over that of its column, with the interval for that pair alone. "
        "Below are the share of resamples in which the row is the higher; the finding, which allows for all pairs and "
        "for failed runs; and about how many more records would resolve it. All variants see the same records."
    )
    yield " ".join([explanation, *bootstrap.describe_method(view.results)])
    for standing in view.rankings:
        state = standing.state
        among = sorted({*chosen, standing.leader, standing.rival or 0})
        rows = [
            [view.names[one], *(_pair_cell(view, (one, other, state)) if other < one else "" for other in among[:-1])]
            for one in among[1:]
        ]
        yield Table(["", *(view.names[at] for at in among[:-1])], rows, title=view.state_title(state), even=True)
        if len(among) < len(view.names):
            yield _leader_table(view, standing)


def _leader_table(view: ResultsView, standing: Ranking) -> Table:
    leader, state = standing.leader, standing.state
    others = (at for at in range(len(view.names)) if at != leader)
    rows: list[Row] = [[view.names[at], *_pair_fields(view, (leader, at, state))] for at in others]
    title = _("{state}: {name} against each of the others", state=view.states[state], name=view.names[leader])
    return Table([_("variant"), _("ratio of medians"), _("higher in"), _("finding"), ""], [], rows, title)


def _pair_cell(view: ResultsView, at: tuple[int, int, int]) -> str:
    return "\n".join(filter(None, _pair_fields(view, at)))


def _pair_fields(view: ResultsView, at: tuple[int, int, int]) -> Row:
    pairs = view.pairs
    finding, needed = ranking.finding_labels()[view.findings[at]], pairs["records_needed"][at]
    if math.isnan(pairs["median_ratio"][at]) or pairs["finding"][at] == "identical":
        return "", "", finding, ""
    share = "" if math.isnan(pairs["median_ratio_lower"][at]) else ranking.format_share(pairs["share_better"][at])
    more = _("+{count} records", count=ranking.format_needed(needed)) if needed <= ranking.MAX_EXTRA_RECORDS else ""
    return formatting.estimate(pairs, "median_ratio", at, formatting.ratio), share, finding, more
