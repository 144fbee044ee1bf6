"""The section on how much of the dispersion comes from the model, and from which of its parameters."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Row, Table
from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays
from quakesweep.report.view import ResultsView


def uncertainty_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    """Yield the figure and a table for each limit state, or nothing if the study has no uncertain parameters."""
    if not (group := view.group("uncertainty")):
        return
    yield FigureRef("uncertainty")
    yield _(
        "All variants share {count} samples of the uncertain parameters. The variance of log capacity is divided "
        "between the records and the model. An effect is the change in the median capacity when a parameter rises by "
        "one standard deviation. Effects whose confidence interval excludes zero are listed, with the largest first.",
        count=view.results["runs"].sizes["sample"],
    )
    dispersions = _("dispersion, records"), _("dispersion, model")
    columns = _("variant"), *dispersions, _("model's share"), _("effects"), _("explained by all effects")
    for state in range(len(view.states)):
        rows = {at: [_row(view, group, (at, state))] for at in range(len(view.names))}
        yield Table.by_variant(columns, rows, shown, view.state_title(state))


def _row(view: ResultsView, group: Arrays, at: tuple[int, int]) -> Row:
    """Return the cells for `at`, which is (variant, limit state). Only statistically significant effects are listed."""
    names = view.results["uncertainty"].parameter.values
    if math.isnan(group["model_share"][at]):
        return view.names[at[0]], "-", "-", "-", _("some samples have no curve"), "-"
    effects = [
        f"{names[index]}: {formatting.estimate(group, 'effect', (*at, index), _percent_change)}"
        for index in np.argsort(-np.abs(group["effect"][at])).tolist()
        if group["effect_lower"][at][index] * group["effect_upper"][at][index] > 0
    ]
    dispersions = (f"{group[name][at]:.2f}" for name in ("record_dispersion", "model_dispersion"))
    share, explained = (formatting.percent(group[name][at]) for name in ("model_share", "explained"))
    listed = "\n".join(effects) or _("none is statistically significant")
    return view.names[at[0]], *dispersions, share, listed, explained


def _percent_change(logarithm: float) -> str:
    """Format a change in the natural logarithm of a quantity as the percentage change in that quantity."""
    return f"{100 * math.expm1(logarithm):+.1f} %"
