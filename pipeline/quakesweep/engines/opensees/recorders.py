"""OpenSees' binary recorders, through which a history comes back with no Python in the loop of steps."""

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
    """One for each kind of source. Its file has a line a step: the time, then `width` numbers for each tag."""

    def __init__(self, layout: HistoryLayout, readings: Mapping[int, RecorderOutput], folder: Path) -> None:
        self.layout, self._outputs = layout, readings
        self._tags: dict[tuple[str, Command, int], dict[int, int]] = defaultdict(dict)
        for source in (source for reading in readings.values() for source in reading.terms):
            tags = self._tags[source.kind, source.response, source.width]
            tags.setdefault(source.tag, len(tags))
        self._files = {key: folder / f"{index}.bin" for index, key in enumerate(self._tags)}

    def commands(self) -> Iterator[Command]:
        for (kind, what, width), tags in self._tags.items():
            file = "-binary", PurePath(self._files[kind, what, width].name), "-time"
            yield "recorder", kind, *file, "-node" if kind == "Node" else "-ele", *tags, *what

    def history(self, times: Floats) -> History:
        """The lines nearest to these times, which leaves out sub-steps. Remove the recorders first."""
        signals = np.zeros((self.layout.rows, len(times)))
        if len(times):
            values = {key: self._read(key, times) for key in self._tags}
            for row, (sources, constant) in self._outputs.items():
                signals[row] = constant
                for kind, what, width, tag, component, factor in sources:
                    signals[row] += factor * values[kind, what, width][:, self._tags[kind, what, width][tag], component]
        return History(signals, len(times))

    def _read(self, key: tuple[str, Command, int], times: Floats) -> Floats:
        line = [("time", "f8"), ("values", "f8", (len(self._tags[key]), key[-1])), ("end", "u1")]
        lines = np.fromfile(self._files[key], line)
        if (lines["end"] != ord("\n")).any():  # as if a build of OpenSees translated line ends
            raise RunFailure(Outcome.CRASHED, "a binary recorder of OpenSees wrote its file in an unexpected layout")
        return np.asarray(lines["values"][np.searchsorted(lines["time"], times - 1e-7)])
