"""Each variant's periods, and how far its records were scaled."""

from collections.abc import Collection, Iterator

import numpy as np

from quakesweep.report import numbers
from quakesweep.report.blocks import Block, Picture, Table
from quakesweep.report.language import _
from quakesweep.report.view import View

_MODES_SHOWN = 3


def variants(view: View, shown: Collection[int]) -> Iterator[Block]:
    inputs = view.group("inputs")
    yield Picture("variants")
    rows = {
        at: [
            [
                name,
                ", ".join(f"{each:#.3g}" for each in inputs["period"][at, :_MODES_SHOWN] if np.isfinite(each)),
                numbers.number(np.nanmax(view.runs["scale"][at] * inputs["factor"][:, None])),
            ]
        ]
        for at, name in enumerate(view.names)
    }
    yield Table.of([_("variant"), _("initial periods (s)"), _("largest scale factor")], rows, shown)
