"""The section on the fitted fragility curves."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Row, Table
from quakesweep.report.language import _
from quakesweep.report.view import ResultsView
from quakesweep.statistics.goodness_of_fit import POOR_FIT_P_VALUE
from quakesweep.units import label_with_unit


def fragility_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    """Yield the figure of the curves, how to read them, and a table of the fits for each limit state."""
    yield FigureRef("fragility")
    yield _(
        "The fragility curves are lognormal, and fitted by maximum likelihood. A collapse counts as reaching every "
        "limit state. The gap is the largest difference between the curve and the observed fraction, and p is the "
        "probability of a gap at least as large if the curve is correct. Where no fragility curve could be fitted, "
        "the table gives bounds on the median."
    )
    if "sample" in view.results["runs"].dims:
        yield _("The confidence intervals cover the choice of records and samples, and no other error in the model.")
    else:
        yield _("The confidence intervals cover the choice of records, but not errors in the model.")
    yield _("A cause is counted once for each record and sample, at the lowest intensity that reaches the limit state.")
    columns = _("variant"), label_with_unit(_("median"), view.unit), _("dispersion"), _("reached in"), _("gap"), "p"
    for state in range(len(view.states)):
        rows = {at: [[*_row(view, at, state), view.causes.details(at, state) or "-"]] for at in range(len(view.names))}
        yield Table.by_variant([*columns, _("governed by")], rows, shown, view.state_title(state))


def _row(view: ResultsView, variant: int, state: int) -> Row:
    """Return the cells for one fragility curve: variant, median, dispersion, cases that reach it, gap and p-value."""
    fits, curve = view.fits, (variant, state)
    ran = np.isfinite(view.runs["intensity"][variant]).any(axis=-1)
    reaching = (view.runs["reached"][variant, ..., state] == 1).any(axis=-1)
    cells = view.names[variant], formatting.estimate(fits, "median", curve, formatting.number)
    count = _("{count} of {total}", count=reaching.sum(), total=ran.sum())
    if fits["fit"][curve] != "fitted":
        reasons = {
            "never_reached": _("no curve: never reached"),
            "always_reached": _("no curve: always reached"),
            "not_identified": _("no curve could be fitted"),
            "no_results": _("no curve: every run failed"),
        }
        return *cells, reasons[fits["fit"][curve]], count, "-", "-"
    p = fits["goodness_of_fit"][curve]
    fit = "-" if math.isnan(p) else _("{p:.3f}, poor", p=p) if p < POOR_FIT_P_VALUE else f"{p:.2f}"
    dispersion = formatting.estimate(fits, "dispersion", curve, "{:.2f}".format)
    return *cells, dispersion, count, f"{fits['largest_gap'][curve]:.2f}", fit
