"""How much of the scatter comes from the model, and from which of its parameters."""

import math
from collections.abc import Collection, Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Row, Table
from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays
from quakesweep.report.view import ResultsView


def uncertainty_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    if not (found := view.group("uncertainty")):
        return
    yield FigureRef("uncertainty")
    yield _(
        "All variants share {count} samples of the uncertain parameters. The variance of log capacity splits between "
        "the records and the model. An effect is the change in the median capacity when a parameter rises by one "
        "standard deviation; those whose interval excludes zero are listed, the largest first.",
        count=view.results["runs"].sizes["sample"],
    )
    dispersions = _("dispersion, records"), _("dispersion, model")
    columns = _("variant"), *dispersions, _("model's share"), _("effects"), _("they all explain")
    for state in range(len(view.states)):
        rows = {at: [_row(view, found, (at, state))] for at in range(len(view.names))}
        yield Table.by_variant(columns, rows, shown, view.state_title(state))


def _row(view: ResultsView, found: Arrays, at: tuple[int, int]) -> Row:
    names = view.results["uncertainty"].parameter.values
    if math.isnan(found["model_share"][at]):
        return view.names[at[0]], "-", "-", "-", _("some samples have no curve"), "-"
    effects = [
        f"{names[index]}: {formatting.estimate(found, 'effect', (*at, index), _percent_change)}"
        for index in np.argsort(-np.abs(found["effect"][at])).tolist()
        if found["effect_lower"][at][index] * found["effect_upper"][at][index] > 0
    ]
    return (
        view.names[at[0]],
        *(f"{found[name][at]:.2f}" for name in ("record_dispersion", "model_dispersion")),
        formatting.percent(found["model_share"][at]),
        "\n".join(effects) or _("none is resolved"),
        formatting.percent(found["explained"][at]),
    )


def _percent_change(logarithm: float) -> str:
    return f"{100 * math.expm1(logarithm):+.1f} %"
