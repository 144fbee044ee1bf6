"""The fitted curves, and the runs that they come from."""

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
    yield FigureRef("fragility")
    yield _(
        "Curves are lognormal, and fitted by maximum likelihood. A collapse counts as reaching every state. The gap "
        "is the largest between the curve and the share observed, and p is the chance of one as large if the curve "
        "is right. Where the runs fix no curve, the table gives what bounds the median."
    )
    if "sample" in view.results["runs"].dims:
        yield _("The intervals cover the choice of records and of samples, and no other error in the model.")
    else:
        yield _("The intervals cover the choice of records, and not errors in the model.")
    yield _("A cause is counted once for each record and sample, in the weakest run that reaches the state.")
    columns = _("variant"), label_with_unit(_("median"), view.unit), _("dispersion"), _("reached in"), _("gap"), "p"
    for state in range(len(view.states)):
        rows = {at: [[*_row(view, at, state), view.causes.details(at, state) or "-"]] for at in range(len(view.names))}
        yield Table.by_variant([*columns, _("governed by")], rows, shown, view.state_title(state))


def _row(view: ResultsView, variant: int, state: int) -> Row:
    fits, at = view.fits, (variant, state)
    ran = np.isfinite(view.runs["intensity"][variant]).any(axis=-1)
    reaching = (view.runs["reached"][variant, ..., state] == 1).any(axis=-1)
    first = view.names[variant], formatting.estimate(fits, "median", at, formatting.number)
    count = _("{count} of {total}", count=reaching.sum(), total=ran.sum())
    if fits["fit"][at] != "fitted":
        why = {
            "never_reached": _("no curve: never reached"),
            "always_reached": _("no curve: always reached"),
            "not_identified": _("no curve: the runs do not fix one"),
            "no_results": _("no curve: every run failed"),
        }
        return *first, why[fits["fit"][at]], count, "-", "-"
    chance = fits["goodness_of_fit"][at]
    fit = "-" if math.isnan(chance) else _("{p:.3f}, poor", p=chance) if chance < POOR_FIT_P_VALUE else f"{chance:.2f}"
    dispersion = formatting.estimate(fits, "dispersion", at, "{:.2f}".format)
    return *first, dispersion, count, f"{fits['largest_gap'][at]:.2f}", fit
