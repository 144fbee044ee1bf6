"""The distribution of each engineering demand parameter (EDP) at given intensities.

Collapse counts as an infinite demand (Vamvatsikos and Cornell 2002, Earthq. Eng. Struct. Dyn. 31). The axes of the
arrays are variant, case, run or intensity, and then the parts of a demand, such as its storeys.
"""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import ndtr, ndtri

from quakesweep.arrays import Floats
from quakesweep.statistics.capacity_data import by_case
from quakesweep.statistics.lognormal import CapacityRange, LognormalCurve, fit_lognormal
from quakesweep.statistics.variables import attrs, flag_names

_Mask = np.typing.NDArray[np.bool_]

FRACTILES = np.array([0.16, 0.5, 0.84])
_COLLAPSE_GAP_RATIO = 1.1  # an IDA curve stays constant from its last run up to a collapse within this ratio
_MAX_UNKNOWN_RATIO = 1.05  # unknown cases may change a result by at most this ratio
_MIN_CLOUD_RUNS = 5  # for a regression or a window
_WINDOW_RATIO = 1.25  # a window holds a cloud's runs within this ratio of an intensity


def demand_fractiles(
    runs: xr.Dataset, procedure: str, names: Sequence[str], intensities: Floats, demolition: LognormalCurve
) -> xr.Dataset:
    """Return the fractiles of the named demands, and the probabilities of collapse and demolition.

    Fractiles are given for each part, and for the maximum over the parts. `demolition` is the distribution of the
    residual drift at which the building is demolished.
    """
    model = _demand_model(runs, procedure, intensities)
    dims, variables = ("variant", "intensity", "fractile"), {}
    # Many residual demands are almost zero, so they are far from the lognormal that a cloud's regression assumes.
    residual_model = model.as_windows() if isinstance(model, _CloudDemands) else model
    for name in names:
        fractiles = (residual_model if name.startswith("residual") else model).fractiles
        parts = runs[name].dims[runs[name].dims.index("run") + 1 :]
        values, units = np.abs(by_case(runs[name])), runs[name].units
        meaning = re.sub("(.*), signed", r"size of the \1", runs[name].long_name)
        variables[name] = ((*dims, *parts), fractiles(values), attrs(meaning, units))
        if parts:
            largest = fractiles(_max_over_parts(values))
            variables[f"largest_{name}"] = (dims, largest, attrs(f"largest {meaning}", units))
    collapse = model.collapse()
    demolished = (1 - collapse) * residual_model.demolition(_max_over_parts(by_case(runs.residual_drift)), demolition)
    demolished[collapse == 1] = 0.0
    variables["collapse"] = (dims[:2], collapse, attrs("probability of collapse"))
    variables["demolition"] = (dims[:2], demolished, attrs("probability of standing, and of being demolished"))
    group = xr.Dataset(variables).assign_coords(
        intensity=("intensity", intensities, runs.intensity.attrs), fractile=("fractile", FRACTILES, attrs("fractile"))
    )
    shared = {name: coord for name, coord in runs.coords.items() if set(coord.dims) <= set(group.dims)}
    return group.assign_coords(shared)


def demands_by_case(runs: xr.Dataset, procedure: str, values: Floats, intensities: Floats) -> Floats:
    """Return each case's demands at given intensities.

    This is for an IDA or stripes. A demand is infinite after collapse, and NaN if it is unknown.
    """
    return _demand_model(runs, procedure, intensities).at_levels(values)


def has_outcome(runs: xr.Dataset, outcome: str) -> _Mask:
    """Return whether each run ended with this outcome, with shape (variant, case, run)."""
    return by_case(runs.outcome.copy(data=flag_names(runs.outcome) == outcome)) > 0


def _demand_model(runs: xr.Dataset, procedure: str, intensities: Floats) -> "_StripeDemands":
    kind = {"ida": _IdaDemands, "stripes": _StripeDemands, "cloud": _CloudDemands}[procedure]
    return kind(by_case(runs.intensity), has_outcome(runs, "completed"), has_outcome(runs, "collapsed"), intensities)


def _max_over_parts(values: Floats) -> Floats:
    return np.asarray(np.fmax.reduce(values.reshape(*values.shape[:3], -1), axis=-1))


def _expand_dims(mask: Any, values: Floats) -> np.typing.NDArray[Any]:
    """Return `mask` with trailing axes of length 1, so that it broadcasts over the parts of `values`."""
    return np.reshape(mask, mask.shape + (1,) * (values.ndim - mask.ndim))


def _fractiles(values: Floats) -> Floats:
    """Return `FRACTILES` over the cases that are not NaN. The k-th of n values has the probability (k - 0.5) / n."""
    ordered, count = np.sort(values, axis=1), np.maximum((~np.isnan(values)).sum(axis=1, keepdims=True), 1)
    results = []
    for fractile in FRACTILES:
        rank = np.clip(fractile * count - 0.5, 0, count - 1)
        below, above = (np.take_along_axis(ordered, rounded(rank).astype(int), 1) for rounded in (np.floor, np.ceil))
        with np.errstate(invalid="ignore"):
            results.append(np.where(np.isinf(above), np.inf, below + rank % 1 * (above - below))[:, 0])
    return np.stack(results, axis=2)


class _StripeDemands:
    """The demands of a multiple-stripe analysis, known only at the levels that were run. A failed run is missing."""

    def __init__(self, intensity: Floats, completed: _Mask, collapsed: _Mask, levels: Floats) -> None:
        self._intensity, self._completed, self._collapsed, self._levels = intensity, completed, collapsed, levels

    def at_levels(self, values: Floats) -> Floats:
        """Convert demands by run into demands by intensity level: infinite after collapse, and NaN if unknown."""
        same = np.isclose(self._intensity[:, :, None], self._levels[:, None], rtol=1e-9, atol=0)
        values = np.where(_expand_dims(self._collapsed, values), np.inf, values)
        demands = np.take_along_axis(values, _expand_dims(same.argmax(axis=-1), values), 2)
        return np.where(_expand_dims(same.any(axis=-1), values), demands, np.nan)

    def fractiles(self, values: Floats) -> Floats:
        """Return the fractiles at each level. They are NaN for a part that the variant does not have."""
        absent = np.isnan(values).all(axis=(1, 2), keepdims=True)
        return np.where(absent, np.nan, self._fractiles(values))

    def _fractiles(self, values: Floats) -> Floats:
        return _fractiles(self.at_levels(values))

    def collapse(self) -> Floats:
        """Return the probability of collapse, with shape (variant, level)."""
        demands = self.at_levels(np.where(self._completed, 0.0, np.nan))
        with np.errstate(invalid="ignore"):
            return np.asarray(np.isinf(demands).sum(axis=1) / self._count_known(demands))

    def demolition(self, residual_drifts: Floats, limit: LognormalCurve) -> Floats:
        """Return the probability of demolition, given no collapse.

        See Ramirez and Miranda 2012, Earthq. Eng. Struct. Dyn. 41.
        """
        standing = np.isfinite(drifts := self.at_levels(residual_drifts))
        with np.errstate(all="ignore"):
            probability = np.where(standing, ndtr(np.log(drifts / limit.median) / limit.dispersion), 0)
            return np.asarray(probability.sum(axis=1) / standing.sum(axis=1))

    def _count_known(self, values: Floats) -> Floats:
        return np.asarray((~np.isnan(values)).sum(axis=1))


class _IdaDemands(_StripeDemands):
    """The demands of an IDA.

    They are interpolated linearly from the origin through a record's completed runs, up to its first collapse.
    """

    def at_levels(self, values: Floats) -> Floats:
        """Interpolate each case's IDA curve at the levels. A demand is infinite from the first collapse upwards.

        Above the last completed run it is NaN, unless a collapse follows closely. It then keeps that run's value.
        """
        collapse = np.where(self._collapsed, self._intensity, np.inf).min(axis=2, keepdims=True)
        standing = np.where(self._completed & (self._intensity < collapse), self._intensity, np.inf)
        order, padding = standing.argsort(axis=2), [(0, 0), (0, 0), (1, 1)]
        intensities = np.pad(np.sort(standing, axis=2), padding, constant_values=(0, np.inf))
        ordered = np.take_along_axis(values, _expand_dims(order, values), 2)
        curve = np.pad(ordered, padding + [(0, 0)] * (values.ndim - 3))
        # Each level lies on a segment of the curve, from the intensity `start` at point `last` to the intensity `end`.
        last = (intensities[:, :, None] <= self._levels[:, None]).sum(axis=-1) - 1
        start, end = (np.take_along_axis(intensities, last + step, 2) for step in (0, 1))
        below, above = (np.take_along_axis(curve, _expand_dims(last + step, values), 2) for step in (0, 1))
        fraction = _expand_dims((self._levels - start) / (end - start), values)
        demands = np.where(fraction > 0, below + fraction * (above - below), below)
        known = np.isfinite(end) | (self._levels == start) | (collapse <= _COLLAPSE_GAP_RATIO * start)
        demands = np.where(_expand_dims(known, values), demands, np.nan)
        return np.where(_expand_dims(self._levels >= collapse, values), np.inf, demands)

    def _fractiles(self, values: Floats) -> Floats:
        """Return the fractiles, or NaN where they depend too much on unknown demands.

        IDA curves do not end at random, so leaving out those that have ended would bias the result. Instead, the
        unknown demands are taken as zero and then as infinite. If the two results are close, the higher is returned.
        """
        demands = self.at_levels(values)
        lower, upper = (_fractiles(np.where(np.isnan(demands), end, demands)) for end in (0.0, np.inf))
        return np.where(upper <= _MAX_UNKNOWN_RATIO * lower, upper, np.nan)

    def _count_known(self, values: Floats) -> Floats:
        """Return the number of cases with a known demand, or NaN if too many are unknown."""
        known = super()._count_known(values)
        return np.where(values.shape[1] <= _MAX_UNKNOWN_RATIO * known, known, np.nan)


class _WindowDemands(_StripeDemands):
    """The demands of a cloud analysis, with the runs near each intensity treated as a stripe at that intensity."""

    def at_levels(self, values: Floats) -> Floats:
        """Return each run's demand at the levels near its intensity, and NaN at the others. Each run becomes a case.

        A level with fewer than `_MIN_CLOUD_RUNS` runs near it is all NaN.
        """
        values = np.where(_expand_dims(self._collapsed, values), np.inf, values)
        values = values.reshape(len(values), -1, 1, *values.shape[3:])
        near = np.abs(np.log(self._intensity.reshape(len(values), -1, 1) / self._levels)) <= np.log(_WINDOW_RATIO)
        used = near & (near.sum(axis=1, keepdims=True) >= _MIN_CLOUD_RUNS)
        return np.where(_expand_dims(used, values), values, np.nan)


class _CloudDemands(_StripeDemands):
    """The demands of a cloud analysis, by regression (Jalayer and others 2017, Earthq. Eng. Struct. Dyn. 46).

    A power law with lognormal scatter is fitted to the completed runs, and a lognormal curve to the collapses. Results
    are NaN outside the range of intensities that were run.
    """

    def _fractiles(self, values: Floats) -> Floats:
        """Return the fractiles of the fitted lognormal demand, allowing for the probability of collapse."""
        centre, scatter = self._regression(values)
        with np.errstate(all="ignore"):
            # The same fractiles among the runs that do not collapse. At 1 or more, the demand is infinite.
            standing = FRACTILES / (1 - self.collapse()[..., None])
            scores = ndtri(np.minimum(standing, 1)).reshape(standing.shape + (1,) * (values.ndim - 3))
            return np.asarray(np.exp(centre[:, :, None] + scores * scatter[:, :, None]))

    def as_windows(self) -> "_WindowDemands":
        return _WindowDemands(self._intensity, self._completed, self._collapsed, self._levels)

    def _regression(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the mean logarithm of the demand at each level, and the standard deviation about the fitted line."""
        used = np.logical_and(_expand_dims(self._completed, values), values > 0)
        with np.errstate(all="ignore"):
            x, y = np.log(_expand_dims(self._intensity, values)), np.log(values)
            count = np.where((count := used.sum(axis=(1, 2))) >= _MIN_CLOUD_RUNS, count, np.nan)[:, None]

            def mean(terms: Floats) -> Floats:
                return np.asarray(np.where(used, terms, 0).sum(axis=(1, 2))[:, None] / count)

            dx, dy = x - mean(x)[:, None], y - mean(y)[:, None]
            slope = mean(dx * dy) / mean(dx**2)
            scatter = np.sqrt(mean((dy - slope[:, None] * dx) ** 2) * count / (count - 2))
        log_levels = np.log(self._levels).reshape(-1, *(1,) * (values.ndim - 3))
        return mean(y) + slope * (log_levels - mean(x)), scatter

    def collapse(self) -> Floats:
        """Return the probability of collapse, with shape (variant, level).

        If no fragility curve could be fitted, it is zero below the first collapse, and NaN from there upwards.
        """
        rows = []
        # `at` holds the intensity of each run of one variant.
        for at, completed, collapsed in zip(self._intensity, self._completed, self._collapsed, strict=True):
            observed = CapacityRange(np.where(completed, at, 0.0), np.where(collapsed, at, np.inf))
            median, dispersion = fit_lognormal(observed, np.ones((1, len(at))))
            p = ndtr(np.log(self._levels / median) / dispersion)
            p = np.where(np.isnan(p) & (self._levels < observed.upper.min()), 0.0, p)
            rows.append(np.where((np.nanmin(at) <= self._levels) & (self._levels <= np.nanmax(at)), p, np.nan))
        return np.array(rows)
