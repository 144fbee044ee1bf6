"""How the runs ended; which failed, why, and how much that matters."""

from collections.abc import Iterator

import numpy as np

from quakesweep.edp.response import Outcome
from quakesweep.report import numbers
from quakesweep.report.blocks import Block, Row, Table
from quakesweep.report.language import _
from quakesweep.report.outcomes import last_line, outcome_words, tally
from quakesweep.report.verdict.flag_words import if_failures
from quakesweep.report.view import View
from quakesweep.units import titled

_FAILURES = Outcome.NOT_CONVERGED, Outcome.TIMED_OUT, Outcome.CRASHED
_UNFOLDED, _MAX_LISTED = 10, 1000


def failures(view: View) -> Iterator[Block]:
    failed = np.argwhere(np.isin(view.runs["outcome"], _FAILURES))
    yield tally(view)
    if not len(failed):
        yield _("No run failed.")
        return
    yield _("A failed run counts as missing: neither as a collapse, nor as a survival.")
    yield _weight(view, np.unique(failed[:, 0]).tolist())
    yield _listed(view, [tuple(at) for at in failed[:_MAX_LISTED].tolist()])
    if len(failed) > _MAX_LISTED:
        yield _("These are the first {count}. The store's group 'failures' has all.", count=_MAX_LISTED)


def _weight(view: View, variants: list[int]) -> Table:
    names = ["median", "annual_rate"][: 1 + ("annual_rate" in view.risk)]
    rows: list[Row] = [
        [view.names[at], state, view.median(at, index), *(if_failures(view, name, (at, index)) for name in names)]
        for at in variants
        for index, state in enumerate(view.states)
    ]
    columns = _("variant"), _("limit state"), _("as reported"), *[_("median"), _("annual rate")][: len(names)]
    return Table(columns, rows[:_UNFOLDED], rows[_UNFOLDED:], _("If all failed runs reach / survive the state"))


def _listed(view: View, places: list[tuple[int, ...]]) -> Table:
    runs, reasons = view.results["runs"], view.group("failures")["reason"]
    records, words, sampled = runs.record.values, outcome_words(), "sample" in runs.dims
    rows = [
        [
            *(view.names[at[0]], *map(str, at[1:-2]), records[at[-2]], str(at[-1])),
            *(numbers.number(view.runs["intensity"][at]), words[view.runs["outcome"][at]], last_line(reasons[at])),
        ]
        for at in places
    ]
    which = _("variant"), *[_("sample")] * sampled, _("record"), _("run")
    columns = *which, titled(_("intensity"), view.unit), _("outcome"), _("reason")
    return Table(columns, rows[:_UNFOLDED], rows[_UNFOLDED:], _("Which runs failed, and why"))
