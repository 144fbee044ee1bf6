"""Reads histories through OpenSees' binary recorders, so that no Python code runs between time steps."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePath

import numpy as np

from quakesweep.arrays import Floats
from quakesweep.edp.response import Outcome
from quakesweep.edp.signals import History, HistoryLayout
from quakesweep.engines.base import RunFailure
from quakesweep.engines.opensees.deck import RecorderOutput
from quakesweep.engines.opensees.process import Command


class Recorders:
    """The recorders that give the rows of a history. There is one for each kind of response.

    Each file has a line for each step: the time, then `width` numbers for each tag.
    """

    def __init__(self, layout: HistoryLayout, outputs: Mapping[int, RecorderOutput], folder: Path) -> None:
        self.layout, self._outputs = layout, outputs
        self._tags: dict[tuple[str, Command, int], dict[int, int]] = defaultdict(dict)
        for term in (term for output in outputs.values() for term in output.terms):
            tags = self._tags[term.kind, term.response, term.width]
            tags.setdefault(term.tag, len(tags))
        self._files = {key: folder / f"{index}.bin" for index, key in enumerate(self._tags)}

    def commands(self) -> Iterator[Command]:
        """Yield the commands that start the recorders."""
        for (kind, response, width), tags in self._tags.items():
            file = "-binary", PurePath(self._files[kind, response, width].name), "-time"
            yield "recorder", kind, *file, "-node" if kind == "Node" else "-ele", *tags, *response

    def history(self, times: Floats) -> History:
        """Return the history at these times. Any substeps that were recorded between them are left out.

        Remove the recorders from OpenSees before calling this, so that their files are complete.
        """
        signals = np.zeros((self.layout.rows, len(times)))
        if len(times):
            values = {key: self._read(key, times) for key in self._tags}
            for row, (terms, constant) in self._outputs.items():
                signals[row] = constant
                for kind, response, width, tag, component, factor in terms:
                    key = kind, response, width
                    signals[row] += factor * values[key][:, self._tags[key][tag], component]
        return History(signals, len(times))

    def _read(self, key: tuple[str, Command, int], times: Floats) -> Floats:
        """Return the values of one recorder, with shape (times, tags, width).

        `key` is the recorder's (kind, response, width), as in `OutputTerm`.
        """
        line = [("time", "f8"), ("values", "f8", (len(self._tags[key]), key[-1])), ("end", "u1")]
        lines = np.fromfile(self._files[key], line)
        if (lines["end"] != ord("\n")).any():  # as if a build of OpenSees translated line ends
            raise RunFailure(Outcome.CRASHED, "a binary recorder of OpenSees wrote its file in an unexpected layout")
        return np.asarray(lines["values"][np.searchsorted(lines["time"], times - 1e-7)])
