"""The capacities that a study's runs show, and the fragility curves fitted to them.

A capacity is the intensity at which a variant reaches a limit state under one record.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import Bootstrap
from quakesweep.statistics.clusters import MIN_CLUSTERS
from quakesweep.statistics.lognormal import CapacityRange, LognormalCurve, fit_lognormal

_EXACT_BRACKET_WIDTH = 0.02  # a narrower bracket is fitted as its upper end, which biases a median by under 1 %
_ROUND_NUMBERS = (1, 1.1, 1.25, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9)
_MIN_KNOWN_SHARE = 0.95  # the fraction of the cases that must be known for an observed fraction to be used
_MAX_MIDPOINT_RATIO = 1.2  # the widest bracket whose midpoint is taken as the capacity in observed fractions
_GRID_START_RATIO = 0.25  # the grid starts at this fraction of the lowest intensity that was run


def by_case(variable: xr.DataArray) -> Floats:
    """Return a variable's values with shape (variant, case, ...).

    A case is one record, under one sample of the uncertain parameters if there are any.
    """
    cases = [name for name in ("sample", "record") if name in variable.dims]
    values = np.asarray(variable.transpose("variant", *cases, ...), dtype=float)
    return values.reshape(len(values), -1, *values.shape[1 + len(cases) :])


@dataclass(frozen=True)
class CapacityData:
    """The intensity of every run and the limit states that it reached, from which fragility curves are fitted."""

    procedure: str  # ida, stripes or cloud
    intensity: Floats  # shape (variant, 1, case, run); NaN where there is no run
    reached: Floats  # shape (variant, limit state, case, run): 1 or 0, or NaN if the run failed
    bootstrap: Bootstrap

    @classmethod
    def of(cls, runs: xr.Dataset, procedure: str, clusters: Sequence[str]) -> Self:
        """Read the stored runs. `clusters` names the bootstrap cluster of each record."""
        bootstrap = Bootstrap(clusters, runs.sizes.get("sample", 1))
        return cls(procedure, by_case(runs.intensity)[:, None], np.moveaxis(by_case(runs.reached), -1, 1), bootstrap)

    @cached_property
    def if_failures(self) -> dict[str, Self]:
        """The data if all failed runs had reached each state (key `reach`), or if none had (key `survive`)."""
        failed = np.isnan(self.reached) & np.isfinite(self.intensity)
        return {
            verb: replace(self, reached=np.where(failed, outcome, self.reached)) if failed.any() else self
            for verb, outcome in (("reach", 1.0), ("survive", 0.0))
        }

    @property
    def failure_scenarios(self) -> list[Self]:
        """The data with failed runs taken as missing, as reaching each state, and as surviving it.

        Any of them may give the lowest median: with censored data, one low capacity flattens a curve, which can raise
        its median.
        """
        return [self, *(data for data in self.if_failures.values() if data is not self)]

    def merge_states(self, groups: Sequence[Sequence[int]]) -> Self:
        """Return the data with one limit state for each group, which is reached when any state of the group is."""
        return replace(self, reached=np.stack([self.reached[:, list(ids)].max(axis=1) for ids in groups], axis=1))

    @cached_property
    def brackets(self) -> CapacityRange:
        """The bracket on each capacity, with shape (variant, limit state, case).

        The upper end is the lowest intensity that reached the state, or infinity if the capacity is censored. The lower
        end is the highest intensity below it that did not, or zero.
        """
        reached = np.where(self.reached == 1, self.intensity, np.inf).min(axis=-1)
        survived = (self.reached == 0) & (self.intensity < reached[..., None])
        return CapacityRange(np.where(survived, self.intensity, 0.0).max(axis=-1), reached)

    @cached_property
    def intervals(self) -> CapacityRange:
        """The observations to fit, with shape (variant, limit state, case, observation).

        An IDA gives one observation for each case. In other procedures, each run is an observation.
        """
        if self.procedure != "ida":
            survived, reached = self.reached == 0, self.reached == 1
            return CapacityRange(np.where(survived, self.intensity, 0.0), np.where(reached, self.intensity, np.inf))
        survived, reached = self.brackets
        is_exact = reached <= survived * (1 + _EXACT_BRACKET_WIDTH)
        return CapacityRange(np.where(is_exact, reached, survived)[..., None], reached[..., None])

    @cached_property
    def curves(self) -> LognormalCurve:
        """The fitted curves, with shape (variant, limit state, row of the bootstrap weights)."""
        return self.fit_curves(self.bootstrap.weights, resampled=True)

    @cached_property
    def bootstrap_t_curves(self) -> LognormalCurve:
        """The curves of the bootstrap-t method (Efron and Tibshirani 1993, chapter 12), with the shape of `curves`.

        Each bootstrap curve differs from the estimate by an error, in units of the dispersion. The curve returned is
        the one from which the estimate would differ by that same error. Bootstrap dispersions are biased low, so plain
        percentiles would underestimate any result that depends on a curve's tail.
        """
        median, dispersion = self.curves
        stretch = dispersion[..., :1] / dispersion
        with np.errstate(all="ignore"):
            estimate = median[..., :1]
            return LognormalCurve(estimate * (estimate / median) ** stretch, dispersion[..., :1] * stretch)

    @cached_property
    def estimates(self) -> LognormalCurve:
        """The curves fitted to the original data only, with shape (variant, limit state)."""
        return LognormalCurve(*(each[..., 0] for each in self.fit_curves(self.bootstrap.weights[:1])))

    def fit_curves(self, weights: Floats, resampled: bool = False) -> LognormalCurve:
        """Fit a curve for each variant, limit state and row of `weights`. See `fit_lognormal`."""
        fits = np.empty((2, *self.reached.shape[:2], len(weights)))
        for variant, state in np.ndindex(self.reached.shape[:2]):
            observed = CapacityRange(*(end[variant, state] for end in self.intervals))
            fits[:, variant, state] = fit_lognormal(observed, weights, resampled)
        return LognormalCurve(*fits)

    @cached_property
    def bounds(self) -> CapacityRange:
        """Bounds on the median capacity that need no fitted curve, with shape (variant, limit state).

        The probability that five independent clusters all survive the median intensity is 1/32. The lower bound is
        therefore the highest intensity that five clusters survive, with no run up to it that reaches the state or
        fails. The upper bound is defined symmetrically.
        """
        survived, reached = self.reached == 0, self.reached == 1
        lower = self._median_bound(self.intensity, survived)
        return CapacityRange(lower, -self._median_bound(-self.intensity, reached))

    def _median_bound(self, intensity: Floats, holds: np.typing.NDArray[np.bool_]) -> Floats:
        """Return the highest intensity that five clusters attain while `holds` is true for every run up to it.

        It is NaN if fewer clusters do. With negated intensities, the result is minus the lowest such intensity.
        """
        first_false = np.where(~holds & np.isfinite(intensity), intensity, np.inf).min(axis=(2, 3), keepdims=True)
        highest = np.where(holds & (intensity < first_false), intensity, -np.inf).max(axis=-1)
        cluster = self.bootstrap.cluster
        first = np.unique(cluster, return_index=True)[1]
        by_cluster = np.stack([highest[..., cluster == label].max(axis=-1) for label in cluster[first]], axis=-1)
        repeats = np.minimum(self.bootstrap.weights[0, first], MIN_CLUSTERS).astype(int)
        ordered = np.sort(np.repeat(by_cluster, repeats, axis=-1))
        if ordered.shape[-1] < MIN_CLUSTERS:
            return np.full(ordered.shape[:-1], np.nan)
        fifth = ordered[..., -MIN_CLUSTERS]
        return np.where(np.isfinite(fifth), fifth, np.nan)

    @cached_property
    def grid(self) -> Floats:
        """The intensities at which curves are tabulated: round numbers that span the runs, and any stripe levels."""
        low, high = _GRID_START_RATIO * np.nanmin(self.intensity), np.nanmax(self.intensity)
        decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
        values = np.array([float(f"{number}e{decade}") for decade in decades for number in _ROUND_NUMBERS])
        levels = self.intensity[np.isfinite(self.intensity)] if self.procedure == "stripes" else np.empty(0)
        return np.union1d(values[np.searchsorted(values, low) : np.searchsorted(values, high) + 1], levels)

    def exceedance_counts(self, variant: int, state: int) -> tuple[Floats, Floats]:
        """Return how many times the state is reached, and how many times the outcome is known.

        Both have shape (case, intensity of the grid). The runs of a cloud count at the nearest intensity.
        """
        if self.procedure == "ida":
            survived, reached = (end[variant, state, :, None] for end in self.brackets)
            # Inside a narrow bracket, the outcome is that of the nearer end. Inside a wide one, it is unknown.
            narrow = reached <= _MAX_MIDPOINT_RATIO * survived
            hits = self.grid >= np.where(narrow, np.sqrt(survived * np.where(narrow, reached, 0)), reached)
            known = narrow | hits | (self.grid <= survived)
            mostly_known = (known.mean(axis=0) >= _MIN_KNOWN_SHARE) & (self.grid <= np.nanmax(self.intensity[variant]))
            usable = mostly_known | known.all(axis=0)
            return 1.0 * (hits & usable), 1.0 * (known & usable)
        case, run = np.nonzero(np.isfinite(outcomes := self.reached[variant, state]))
        nearest = np.searchsorted(np.sqrt(self.grid[1:] * self.grid[:-1]), self.intensity[variant, 0, case, run])
        counts = np.zeros((2, len(outcomes), len(self.grid)))
        np.add.at(counts[0], (case, nearest), outcomes[case, run])
        np.add.at(counts[1], (case, nearest), 1)
        return counts[0], counts[1]
