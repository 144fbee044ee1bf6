"""Groups of records that are not independent, which the bootstrap therefore draws whole."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

ResamplingUnit = Literal["earthquake", "recording"]
MIN_CLUSTERS = 5  # earthquakes, recordings or samples that a confidence interval needs
# With fewer effective clusters, the end of a widened interval lies among the last five of 2,000 bootstrap samples.
MIN_EFFECTIVE_CLUSTERS = 4


def effective_number(labels: Sequence[str]) -> float:
    """Return the number of equal groups that would be as informative as these unequal ones.

    It is Kish's effective sample size, (sum of sizes)^2 / (sum of squared sizes), where `labels` names the group of
    each record.
    """
    return len(labels) ** 2 / sum(size**2 for size in Counter(labels).values())


@dataclass(frozen=True)
class Clusters:
    """The recording and the earthquake of each record, and the choice of which to resample.

    An empty name in `events` means that the earthquake is not known. Such a recording counts as an earthquake of its
    own. Names that differ only in case or spacing are the same earthquake.
    """

    recordings: Sequence[str]
    events: Sequence[str]

    @cached_property
    def earthquakes(self) -> list[str]:
        """A label for each record's earthquake: the name of its first recording in alphabetical order.

        A recording is never divided. If its components name different earthquakes, those count as one.
        """
        names, recording = np.unique(self.recordings, return_inverse=True)
        events = np.array(["".join(name.casefold().split()) for name in self.events])
        known, event = events != "", len(names) + np.unique(events, return_inverse=True)[1]
        # In this graph, each recording is linked to the earthquakes that it names. Linked recordings form a group.
        links = coo_array((np.ones(known.sum()), (recording[known], event[known])), shape=(event.max() + 1,) * 2)
        group = connected_components(links, directed=False)[1][: len(names)]
        _, first, group_index = np.unique(group, return_index=True, return_inverse=True)
        return [str(name) for name in names[first[group_index[recording]]]]

    @property
    def unknown(self) -> set[str]:
        """The recordings whose earthquake is not known."""
        known = {recording for recording, event in zip(self.recordings, self.events, strict=True) if event.strip()}
        return set(self.recordings) - known

    @property
    def unit(self) -> ResamplingUnit:
        """The unit that the bootstrap draws.

        It is the earthquake if at least one is known, there are enough of them, and the records are not concentrated in
        a few. Otherwise it is the recording.
        """
        earthquakes = self.earthquakes
        enough = len(set(earthquakes)) >= MIN_CLUSTERS and effective_number(earthquakes) >= MIN_EFFECTIVE_CLUSTERS
        return "earthquake" if enough and self.unknown != set(self.recordings) else "recording"

    @property
    def labels(self) -> Sequence[str]:
        """The resampling unit that each record belongs to."""
        return self.earthquakes if self.unit == "earthquake" else self.recordings
