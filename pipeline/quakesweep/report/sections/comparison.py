"""Variants against each other, pair by pair."""

import math
from collections.abc import Iterator

from quakesweep.report import numbers
from quakesweep.report.blocks import Block, Picture, Row, Table
from quakesweep.report.featured import featured
from quakesweep.report.language import _
from quakesweep.report.ranking import Standing
from quakesweep.report.verdict import ranking, resampling
from quakesweep.report.view import View


def comparison(view: View) -> Iterator[Block]:
    if len(view.names) == 1:
        return
    chosen = [view.names.index(name) for name in featured(view.results)]
    yield Picture("comparison")
    explanation = _(
        "Each cell is the median capacity of its row over that of its column, with the interval for that pair alone. "
        "Below are the share of resamples in which the row is the higher; the finding, which allows for all pairs and "
        "for failed runs; and about how many more records would resolve it. All variants see the same records."
    )
    yield " ".join([explanation, *resampling.method(view.results)])
    for standing in view.standings:
        state = standing.state
        among = sorted({*chosen, standing.leader, standing.rival or 0})
        rows = [
            [view.names[one], *(_cell(view, (one, other, state)) if other < one else "" for other in among[:-1])]
            for one in among[1:]
        ]
        yield Table(["", *(view.names[at] for at in among[:-1])], rows, title=view.state_title(state), even=True)
        if len(among) < len(view.names):
            yield _against_the_leader(view, standing)


def _against_the_leader(view: View, standing: Standing) -> Table:
    leader, state = standing.leader, standing.state
    others = (at for at in range(len(view.names)) if at != leader)
    rows: list[Row] = [[view.names[at], *_parts(view, (leader, at, state))] for at in others]
    title = _("{state}: {name} against each of the others", state=view.states[state], name=view.names[leader])
    return Table([_("variant"), _("ratio of medians"), _("higher in"), _("finding"), ""], [], rows, title)


def _cell(view: View, at: tuple[int, int, int]) -> str:
    return "\n".join(filter(None, _parts(view, at)))


def _parts(view: View, at: tuple[int, int, int]) -> Row:
    pairs = view.pairs
    finding, needed = ranking.finding_words()[view.findings[at]], pairs["records_needed"][at]
    if math.isnan(pairs["median_ratio"][at]) or pairs["finding"][at] == "identical":
        return "", "", finding, ""
    share = "" if math.isnan(pairs["median_ratio_lower"][at]) else ranking.share(pairs["share_better"][at])
    more = _("+{count} records", count=ranking.more(needed)) if needed <= ranking.ENORMOUS else ""
    return numbers.estimate(pairs, "median_ratio", at, numbers.ratio), share, finding, more
