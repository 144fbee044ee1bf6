"""What a study's runs say about capacities."""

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

_EXACT_BRACKET_WIDTH = 0.02  # such a bracket is fitted as its upper end, which biases a median by under 1 %
_ROUND_NUMBERS = (1, 1.1, 1.25, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.8, 3, 3.5, 4, 4.5, 5, 5.5, 6, 7, 8, 9)
_MIN_KNOWN_SHARE = 0.95  # of the cases: those that must be known for their share to stand for all
_MAX_MIDPOINT_RATIO = 1.2  # the widest bracket whose middle stands for its capacity in the observed shares
_GRID_START_RATIO = 0.25  # of the lowest intensity that was run


def by_case(variable: xr.DataArray) -> Floats:
    """By variant, case and what else it has. A case is a record, under a sample if there are any."""
    cases = [name for name in ("sample", "record") if name in variable.dims]
    values = np.asarray(variable.transpose("variant", *cases, ...), dtype=float)
    return values.reshape(len(values), -1, *values.shape[1 + len(cases) :])


@dataclass(frozen=True)
class CapacityData:
    procedure: str  # ida, stripes or cloud
    intensity: Floats  # by variant, 1, case and run; NaN where there is no run
    reached: Floats  # by variant, limit state, case and run: 1 or 0, or NaN if the run failed
    bootstrap: Bootstrap

    @classmethod
    def of(cls, runs: xr.Dataset, procedure: str, clusters: Sequence[str]) -> Self:
        bootstrap = Bootstrap(clusters, runs.sizes.get("sample", 1))
        return cls(procedure, by_case(runs.intensity)[:, None], np.moveaxis(by_case(runs.reached), -1, 1), bootstrap)

    @cached_property
    def if_failures(self) -> dict[str, Self]:
        """As it would be were all failed runs to `reach` each state, or to `survive` it."""
        failed = np.isnan(self.reached) & np.isfinite(self.intensity)
        return {
            verb: replace(self, reached=np.where(failed, answer, self.reached)) if failed.any() else self
            for verb, answer in (("reach", 1.0), ("survive", 0.0))
        }

    @property
    def failure_scenarios(self) -> list[Self]:
        """With failed runs missing, reaching and surviving. Any may give the lowest median: under censoring, one low
        capacity flattens a curve, and can so raise it."""
        return [self, *(each for each in self.if_failures.values() if each is not self)]

    def merge_states(self, groups: Sequence[Sequence[int]]) -> Self:
        """With a state for each group, reached when any of its states is."""
        return replace(self, reached=np.stack([self.reached[:, list(each)].max(axis=1) for each in groups], axis=1))

    @cached_property
    def brackets(self) -> CapacityRange:
        """For each case: the highest intensity that it survived, under the lowest that reached the state."""
        reached = np.where(self.reached == 1, self.intensity, np.inf).min(axis=-1)
        survived = (self.reached == 0) & (self.intensity < reached[..., None])
        return CapacityRange(np.where(survived, self.intensity, 0.0).max(axis=-1), reached)

    @cached_property
    def intervals(self) -> CapacityRange:
        """By variant, limit state, case and observation. Outside an IDA, each run is an observation of its own."""
        if self.procedure != "ida":
            survived, reached = self.reached == 0, self.reached == 1
            return CapacityRange(np.where(survived, self.intensity, 0.0), np.where(reached, self.intensity, np.inf))
        survived, reached = self.brackets
        return CapacityRange(
            np.where(reached <= survived * (1 + _EXACT_BRACKET_WIDTH), reached, survived)[..., None], reached[..., None]
        )

    @cached_property
    def curves(self) -> LognormalCurve:
        """By variant, limit state and row of the bootstrap's weights."""
        return self.fit_curves(self.bootstrap.weights, resampled=True)

    @cached_property
    def bootstrap_t_curves(self) -> LognormalCurve:
        """For each resample, the truth under which the estimate would err as that resample does, in units of the
        dispersion: the bootstrap-t (Efron and Tibshirani 1993, chapter 12). Resampled dispersions run low, so plain
        percentiles would put whatever rests on a curve's tail too low."""
        median, dispersion = self.curves
        stretch = dispersion[..., :1] / dispersion
        with np.errstate(all="ignore"):
            return LognormalCurve(
                median[..., :1] * (median[..., :1] / median) ** stretch, dispersion[..., :1] * stretch
            )

    @cached_property
    def estimates(self) -> LognormalCurve:
        """Without the resamples."""
        return LognormalCurve(*(each[..., 0] for each in self.fit_curves(self.bootstrap.weights[:1])))

    def fit_curves(self, weights: Floats, resampled: bool = False) -> LognormalCurve:
        fits = np.empty((2, *self.reached.shape[:2], len(weights)))
        for variant, state in np.ndindex(self.reached.shape[:2]):
            observed = CapacityRange(*(end[variant, state] for end in self.intervals))
            fits[:, variant, state] = fit_lognormal(observed, weights, resampled)
        return LognormalCurve(*fits)

    @cached_property
    def bounds(self) -> CapacityRange:
        """Bounds on the median that need no curve. Five independent clusters all survive a median one time in 32, so
        it lies above the highest intensity that five survive while no run reaches the state or fails. The upper bound
        mirrors this."""
        survived, reached = self.reached == 0, self.reached == 1
        return CapacityRange(
            self._median_bound(self.intensity, survived), -self._median_bound(-self.intensity, reached)
        )

    def _median_bound(self, intensity: Floats, holds: np.typing.NDArray[np.bool_]) -> Floats:
        broken = np.where(~holds & np.isfinite(intensity), intensity, np.inf).min(axis=(2, 3), keepdims=True)
        highest = np.where(holds & (intensity < broken), intensity, -np.inf).max(axis=-1)
        cluster = self.bootstrap.cluster
        first = np.unique(cluster, return_index=True)[1]
        of_clusters = np.stack([highest[..., cluster == each].max(axis=-1) for each in cluster[first]], axis=-1)
        repeats = np.minimum(self.bootstrap.weights[0, first], MIN_CLUSTERS).astype(int)
        ordered = np.sort(np.repeat(of_clusters, repeats, axis=-1))
        fifth = (
            ordered[..., -MIN_CLUSTERS] if ordered.shape[-1] >= MIN_CLUSTERS else np.full(ordered.shape[:-1], np.nan)
        )
        return np.where(np.isfinite(fifth), fifth, np.nan)

    @cached_property
    def grid(self) -> Floats:
        """Round intensities over the range of the runs, and the levels of stripes."""
        low, high = _GRID_START_RATIO * np.nanmin(self.intensity), np.nanmax(self.intensity)
        decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
        found = np.array([float(f"{number}e{decade}") for decade in decades for number in _ROUND_NUMBERS])
        levels = self.intensity[np.isfinite(self.intensity)] if self.procedure == "stripes" else np.empty(0)
        return np.union1d(found[np.searchsorted(found, low) : np.searchsorted(found, high) + 1], levels)

    def exceedance_counts(self, variant: int, state: int) -> tuple[Floats, Floats]:
        """By case and intensity of the grid: how often the state is reached, and how often that is known either way.
        The runs of a cloud count at the nearest intensity."""
        if self.procedure == "ida":
            survived, reached = (end[variant, state, :, None] for end in self.brackets)
            # Within a narrow bracket, the nearer end decides. Within any other, nothing is known.
            narrow = reached <= _MAX_MIDPOINT_RATIO * survived
            hits = self.grid >= np.where(narrow, np.sqrt(survived * np.where(narrow, reached, 0)), reached)
            known = narrow | hits | (self.grid <= survived)
            mostly = (known.mean(axis=0) >= _MIN_KNOWN_SHARE) & (self.grid <= np.nanmax(self.intensity[variant]))
            fair = mostly | known.all(axis=0)
            return 1.0 * (hits & fair), 1.0 * (known & fair)
        case, run = np.nonzero(np.isfinite(answers := self.reached[variant, state]))
        place = np.searchsorted(np.sqrt(self.grid[1:] * self.grid[:-1]), self.intensity[variant, 0, case, run])
        counts = np.zeros((2, len(answers), len(self.grid)))
        np.add.at(counts[0], (case, place), answers[case, run])
        np.add.at(counts[1], (case, place), 1)
        return counts[0], counts[1]
