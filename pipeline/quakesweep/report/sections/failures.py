"""The section on failed runs: which failed, why, and how much they affect the results."""

from collections.abc import Iterator

import numpy as np

from quakesweep.edp.response import Outcome
from quakesweep.report import formatting
from quakesweep.report.blocks import PageBlock, Row, Table
from quakesweep.report.language import _
from quakesweep.report.outcomes import last_line, outcome_labels, outcome_summary
from quakesweep.report.verdict.flag_messages import failed_run_bounds
from quakesweep.report.view import ResultsView
from quakesweep.units import label_with_unit

_FAILURES = Outcome.NOT_CONVERGED, Outcome.TIMED_OUT, Outcome.CRASHED
_VISIBLE_ROWS, _MAX_LISTED = 10, 1000


def failure_blocks(view: ResultsView) -> Iterator[PageBlock]:
    """Yield the count of each outcome and, if any runs failed, tables of their effect and of why they failed."""
    failed = np.argwhere(np.isin(view.runs["outcome"], _FAILURES))
    yield outcome_summary(view)
    if not len(failed):
        yield _("No run failed.")
        return
    yield _("A failed run counts as missing data: it is neither a collapse nor a survival.")
    yield _sensitivity_table(view, np.unique(failed[:, 0]).tolist())
    yield _failed_runs_table(view, [tuple(at) for at in failed[:_MAX_LISTED].tolist()])
    if len(failed) > _MAX_LISTED:
        yield _(
            "These are the first {count}. All are in the group 'failures' of the stored results.", count=_MAX_LISTED
        )


def _sensitivity_table(view: ResultsView, variants: list[int]) -> Table:
    """Return a table of the medians and annual rates if all failed runs reach each limit state, and if none does."""
    # The annual rate is included only if the study has a hazard curve.
    names = ["median", "annual_rate"][: 1 + ("annual_rate" in view.risk)]
    rows: list[Row] = [
        [view.names[at], state, view.median(at, index), *(failed_run_bounds(view, name, (at, index)) for name in names)]
        for at in variants
        for index, state in enumerate(view.states)
    ]
    columns = _("variant"), _("limit state"), _("as reported"), *[_("median"), _("annual rate")][: len(names)]
    return Table(
        columns,
        rows[:_VISIBLE_ROWS],
        rows[_VISIBLE_ROWS:],
        _("If all failed runs reach / do not reach the limit state"),
    )


def _failed_runs_table(view: ResultsView, indices: list[tuple[int, ...]]) -> Table:
    """Return a table of failed runs. Each index is (variant, record, run), or (variant, sample, record, run)."""
    runs, reasons = view.results["runs"], view.group("failures")["reason"]
    records, labels, sampled = runs.record.values, outcome_labels(), "sample" in runs.dims
    rows = [
        [
            *(view.names[at[0]], *map(str, at[1:-2]), records[at[-2]], str(at[-1])),
            *(formatting.number(view.runs["intensity"][at]), labels[view.runs["outcome"][at]], last_line(reasons[at])),
        ]
        for at in indices
    ]
    identifiers = _("variant"), *[_("sample")] * sampled, _("record"), _("run")
    columns = *identifiers, label_with_unit(_("intensity"), view.unit), _("outcome"), _("reason")
    return Table(columns, rows[:_VISIBLE_ROWS], rows[_VISIBLE_ROWS:], _("Which runs failed, and why"))
