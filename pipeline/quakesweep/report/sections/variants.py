"""Each variant's periods, and how far its records were scaled."""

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
    rows = {
        at: [
            [
                name,
                ", ".join(f"{each:#.3g}" for each in inputs["period"][at, :_MODES_SHOWN] if np.isfinite(each)),
                formatting.number(np.nanmax(view.runs["scale"][at] * inputs["factor"][:, None])),
            ]
        ]
        for at, name in enumerate(view.names)
    }
    yield Table.by_variant([_("variant"), _("initial periods (s)"), _("largest scale factor")], rows, shown)
