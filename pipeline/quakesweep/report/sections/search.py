"""The section that compares the designs that a search tried with its targets."""

from collections.abc import Collection, Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Row, Table
from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays
from quakesweep.report.verdict.search import describe_targets, held_out_text, upper_bound_text
from quakesweep.report.view import ResultsView


def search_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    """Yield the search's targets, its Pareto front, and a table of each design's ratios to the targets, by cost."""
    if not (search := view.group("optimisation")):
        return
    states = view.results["optimisation"].limit_state.values.tolist()
    yield _(
        "The targets are {targets}. The table gives each design's ratio to them: 1 or less meets a target. Here, "
        "failed runs are counted in the least favourable way. The search may have missed a cheaper design.",
        targets="; ".join(describe_targets(view)),
    )
    if view.results["held_out"].children:
        yield _(
            "The search used {seen} records. Its winners were then checked on {unseen} others, which it had not seen.",
            seen=view.results["runs"].sizes["record"],
            unseen=view.results["held_out/runs"].sizes["record"],
        )
    yield FigureRef("front")
    ratios = (title for state in states for title in (state, _("{state}, held out", state=state)))
    columns = _("variant"), _("illustrative cost") if view.illustrative else _("cost"), *ratios, ""
    rows = {at: [_row(view, search, at, states)] for at in np.argsort(view.risk["cost"], kind="stable").tolist()}
    yield Table.by_variant(columns, rows, shown, _("Ratios to the targets"))


def _row(view: ResultsView, search: Arrays, row: int, states: list[str]) -> Row:
    """Return the cells for one variant: its cost, its ratio to each target on both sets of records, and its role."""
    cells = []
    for target, state in enumerate(states):
        ratio, fitted = search["ratio"][row, target], view.fits["fit"][row, view.states.index(state)] == "fitted"
        cause = view.causes.summary(row, view.states.index(state))
        cells.append(f"{formatting.ratio(ratio) if fitted else upper_bound_text(ratio)}\n{cause}".strip())
        cells.append("-" if np.isnan(search["held_out_ratio"][row, target]) else held_out_text(search, (row, target)))
    role = _("winner") if search["winner"][row] else _("on the Pareto front") if search["on_front"][row] else ""
    cost = view.format_money(view.risk["cost"][row])
    return view.names[row], cost, *cells, role if row in view.variant_index.nominal else ""
