"""A site's hazard curve, and the annual rate at which it exceeds a lognormal capacity."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from quakesweep.arrays import Floats
from quakesweep.statistics.lognormal import LognormalCurve, log_probability


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """Power laws between its points. The last goes on for ever, and no weaker shaking than the first is counted."""

    intensities: Floats
    rates: Floats  # of exceeding them, a year

    @property
    def _slopes(self) -> Floats:
        """Below the first point, between the points, and beyond the last."""
        slopes = -np.diff(np.log(self.rates)) / np.diff(np.log(self.intensities))
        return np.concatenate([[0.0], slopes, slopes[-1:]])

    def rate_at(self, intensity: Floats) -> Floats:
        piece = np.searchsorted(self.intensities, intensity)
        start = np.maximum(piece - 1, 0)
        return np.asarray(self.rates[start] * (intensity / self.intensities[start]) ** -self._slopes[piece])

    def exceedance_rate(
        self, capacity: LognormalCurve, low: Floats | float = 0.0, high: Floats | float = np.inf
    ) -> Floats:
        """The mean of the hazard at the capacity, over capacities between two intensities. On k0 s^-k, that over all
        is k0 median^-k exp(k^2 dispersion^2 / 2) (Cornell and others 2002, J. Struct. Eng. 128)."""
        edges, anchors = [0.0, *self.intensities, np.inf], np.maximum(np.arange(len(self.rates) + 1) - 1, 0)
        pieces = zip(edges, edges[1:], anchors, self._slopes, strict=False)
        found = (
            self._segment_rate(capacity, np.clip(start, low, high), np.clip(end, low, high), anchor, slope)
            for start, end, anchor, slope in pieces
        )
        return np.asarray(sum(found))

    def rate_below_curve(self, capacity: LognormalCurve) -> Floats:
        """What weaker shaking would add, if the curve went on as it starts."""
        going_on, flat = (self._segment_rate(capacity, 0.0, self.intensities[0], 0, k) for k in self._slopes[1::-1])
        return going_on - flat

    def max_rate_above_curve(self, capacity: LognormalCurve) -> Floats:
        """The most that capacities beyond the last point can add."""
        return np.asarray(self.rates[-1] * ndtr(np.log(capacity.median / self.intensities[-1]) / capacity.dispersion))

    def _segment_rate(
        self, capacity: LognormalCurve, start: Floats | float, end: Floats | float, anchor: int, slope: float
    ) -> Floats:
        median, shift = capacity.median, slope * capacity.dispersion
        with np.errstate(all="ignore"):
            mass = log_probability(*(np.log(each / median) / capacity.dispersion + shift for each in (start, end)))
            rate = self.rates[anchor] * np.exp(shift**2 / 2 - slope * np.log(median / self.intensities[anchor]) + mass)
        return np.where(np.less(start, end) | np.isnan(median), rate, 0.0)
