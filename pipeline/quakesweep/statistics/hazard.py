"""A site's hazard curve, and the annual rate at which it exceeds a lognormal capacity."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from quakesweep.arrays import Floats
from quakesweep.statistics.lognormal import LognormalCurve, log_probability


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """A hazard curve, interpolated by power laws between its points.

    The last power law is extrapolated without limit. Shaking weaker than the first point is not counted.
    """

    intensities: Floats
    rates: Floats  # the mean annual rate of exceeding each intensity

    @property
    def _slopes(self) -> Floats:
        """The exponent k of each power law: below the first point, between the points, and beyond the last."""
        slopes = -np.diff(np.log(self.rates)) / np.diff(np.log(self.intensities))
        return np.concatenate([[0.0], slopes, slopes[-1:]])

    def rate_at(self, intensity: Floats) -> Floats:
        """Return the mean annual rate of exceeding each intensity."""
        piece = np.searchsorted(self.intensities, intensity)
        start = np.maximum(piece - 1, 0)
        return np.asarray(self.rates[start] * (intensity / self.intensities[start]) ** -self._slopes[piece])

    def exceedance_rate(
        self, capacity: LognormalCurve, low: Floats | float = 0.0, high: Floats | float = np.inf
    ) -> Floats:
        """Return the annual rate of exceeding a lognormal capacity, counting only capacities from `low` to `high`.

        It is the expected value of the hazard at the capacity. For a single power law k0 s^-k and all capacities, it
        equals k0 median^-k exp(k^2 dispersion^2 / 2) (Cornell and others 2002, J. Struct. Eng. 128).
        """
        edges, anchors = [0.0, *self.intensities, np.inf], np.maximum(np.arange(len(self.rates) + 1) - 1, 0)
        pieces = zip(edges, edges[1:], anchors, self._slopes, strict=False)
        rates = (
            self._segment_rate(capacity, np.clip(start, low, high), np.clip(end, low, high), anchor, slope)
            for start, end, anchor, slope in pieces
        )
        return np.asarray(sum(rates))

    def rate_below_curve(self, capacity: LognormalCurve) -> Floats:
        """Return the rate that weaker shaking would add, if the first power law were extrapolated downwards."""
        # `_slopes[1::-1]` is the slope of the first power law, and then the zero slope that is normally used below it.
        extended, flat = (self._segment_rate(capacity, 0.0, self.intensities[0], 0, k) for k in self._slopes[1::-1])
        return extended - flat

    def max_rate_above_curve(self, capacity: LognormalCurve) -> Floats:
        """Return an upper bound on the rate from capacities beyond the last point."""
        return np.asarray(self.rates[-1] * ndtr(np.log(capacity.median / self.intensities[-1]) / capacity.dispersion))

    def _segment_rate(
        self, capacity: LognormalCurve, start: Floats | float, end: Floats | float, anchor: int, slope: float
    ) -> Floats:
        """Return the rate from capacities between the intensities `start` and `end`, where the hazard is one power law.

        The power law has the exponent -`slope`, and passes through the curve's point of index `anchor`.
        """
        median, shift = capacity.median, slope * capacity.dispersion
        with np.errstate(all="ignore"):
            log_p = log_probability(*(np.log(edge / median) / capacity.dispersion + shift for edge in (start, end)))
            rate = self.rates[anchor] * np.exp(shift**2 / 2 - slope * np.log(median / self.intensities[anchor]) + log_p)
        return np.where(np.less(start, end) | np.isnan(median), rate, 0.0)
