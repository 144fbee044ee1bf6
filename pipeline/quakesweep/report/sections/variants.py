"""The section with each variant's elastic periods, and the largest scale factor of its records."""

from collections.abc import Collection, Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.blocks import FigureRef, PageBlock, Table
from quakesweep.report.language import _
from quakesweep.report.view import ResultsView

_MODES_SHOWN = 3


def variant_blocks(view: ResultsView, shown: Collection[int]) -> Iterator[PageBlock]:
    inputs = view.group("inputs")
    yield FigureRef("variants")
    rows = {}
    for at, name in enumerate(view.names):
        periods = ", ".join(f"{period:#.3g}" for period in inputs["period"][at, :_MODES_SHOWN] if np.isfinite(period))
        largest_scale = np.nanmax(view.runs["scale"][at] * inputs["factor"][:, None])
        rows[at] = [[name, periods, formatting.number(largest_scale)]]
    yield Table.by_variant([_("variant"), _("elastic periods (s)"), _("largest scale factor")], rows, shown)
