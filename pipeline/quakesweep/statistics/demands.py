"""Demands given intensity, with collapse as an endless demand (Vamvatsikos and Cornell 2002, Earthq. Eng. Struct.
Dyn. 31). Arrays go by variant, then case, then run or intensity, then the parts of a demand."""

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

FRACTILES = np.array([0.16, 0.5, 0.84])
_COLLAPSE_GAP_RATIO = 1.1  # an IDA curve is held level over a gap of this ratio under its collapse
_MAX_UNKNOWN_RATIO = 1.05  # the most that a fractile may depend on what is not known
_MIN_CLOUD_RUNS, _WINDOW_RATIO = 5, 1.25


def demand_fractiles(
    runs: xr.Dataset, procedure: str, names: Sequence[str], intensities: Floats, demolition: LognormalCurve
) -> xr.Dataset:
    """Fractiles of each demand, in each place and as the largest anywhere, and the chances of losing the building."""
    curves = _demand_model(runs, procedure, intensities)
    each, variables = ("variant", "intensity", "fractile"), {}
    # Many residuals are next to nothing, so a cloud's are far from lognormal.
    of_residuals = curves.as_windows() if isinstance(curves, _CloudDemands) else curves
    for name in names:
        fractiles = (of_residuals if name.startswith("residual") else curves).fractiles
        parts = runs[name].dims[runs[name].dims.index("run") + 1 :]
        sizes, units = np.abs(by_case(runs[name])), runs[name].units
        meaning = re.sub("(.*), signed", r"size of the \1", runs[name].long_name)
        variables[name] = ((*each, *parts), fractiles(sizes), attrs(meaning, units))
        if parts:
            variables[f"largest_{name}"] = (each, fractiles(_max_over_parts(sizes)), attrs(f"largest {meaning}", units))
    collapse = curves.collapse()
    demolished = (1 - collapse) * of_residuals.demolition(_max_over_parts(by_case(runs.residual_drift)), demolition)
    demolished[collapse == 1] = 0.0
    variables["collapse"] = (each[:2], collapse, attrs("probability of collapse"))
    variables["demolition"] = (each[:2], demolished, attrs("probability of standing, and of being demolished"))
    group = xr.Dataset(variables).assign_coords(
        intensity=("intensity", intensities, runs.intensity.attrs), fractile=("fractile", FRACTILES, attrs("fractile"))
    )
    return group.assign_coords({name: at for name, at in runs.coords.items() if set(at.dims) <= set(group.dims)})


def demands_by_case(runs: xr.Dataset, procedure: str, values: Floats, intensities: Floats) -> Floats:
    """Each case's demands in an IDA or in stripes: endless if it has collapsed, and NaN if they are not known."""
    return _demand_model(runs, procedure, intensities).at_levels(values)


def has_outcome(runs: xr.Dataset, outcome: str) -> np.typing.NDArray[np.bool_]:
    return by_case(runs.outcome.copy(data=flag_names(runs.outcome) == outcome)) > 0


def _demand_model(runs: xr.Dataset, procedure: str, intensities: Floats) -> "_StripeDemands":
    kind = {"ida": _IdaDemands, "stripes": _StripeDemands, "cloud": _CloudDemands}[procedure]
    return kind(by_case(runs.intensity), has_outcome(runs, "completed"), has_outcome(runs, "collapsed"), intensities)


def _max_over_parts(values: Floats) -> Floats:
    return np.asarray(np.fmax.reduce(values.reshape(*values.shape[:3], -1), axis=-1))


def _expand_dims(mask: Any, values: Floats) -> np.typing.NDArray[Any]:
    """With an axis of length 1 for each of the demand's parts."""
    return np.reshape(mask, mask.shape + (1,) * (values.ndim - mask.ndim))


def _fractiles(values: Floats) -> Floats:
    """Over the cases that are known. The k-th of n stands at (k - 0.5) / n."""
    ordered, count = np.sort(values, axis=1), np.maximum((~np.isnan(values)).sum(axis=1, keepdims=True), 1)
    found = []
    for fractile in FRACTILES:
        place = np.clip(fractile * count - 0.5, 0, count - 1)
        below, above = (np.take_along_axis(ordered, near(place).astype(int), 1) for near in (np.floor, np.ceil))
        with np.errstate(invalid="ignore"):
            found.append(np.where(np.isinf(above), np.inf, below + place % 1 * (above - below))[:, 0])
    return np.stack(found, axis=2)


class _StripeDemands:
    """Known only at the levels that were run. A failed run is missing."""

    def __init__(
        self,
        intensity: Floats,
        completed: np.typing.NDArray[np.bool_],
        collapsed: np.typing.NDArray[np.bool_],
        wanted: Floats,
    ) -> None:
        self._intensity, self._completed, self._collapsed, self._levels = intensity, completed, collapsed, wanted

    def at_levels(self, values: Floats) -> Floats:
        same = np.isclose(self._intensity[:, :, None], self._levels[:, None], rtol=1e-9, atol=0)
        values = np.where(_expand_dims(self._collapsed, values), np.inf, values)
        found = np.take_along_axis(values, _expand_dims(same.argmax(axis=-1), values), 2)
        return np.where(_expand_dims(same.any(axis=-1), values), found, np.nan)

    def fractiles(self, values: Floats) -> Floats:
        """NaN for a part that the variant lacks."""
        absent = np.isnan(values).all(axis=(1, 2), keepdims=True)
        return np.where(absent, np.nan, self._fractiles(values))

    def _fractiles(self, values: Floats) -> Floats:
        return _fractiles(self.at_levels(values))

    def collapse(self) -> Floats:
        found = self.at_levels(np.where(self._completed, 0.0, np.nan))
        with np.errstate(invalid="ignore"):
            return np.asarray(np.isinf(found).sum(axis=1) / self._count_known(found))

    def demolition(self, residual_drifts: Floats, limit: LognormalCurve) -> Floats:
        """Of a building that stands (Ramirez and Miranda 2012, Earthq. Eng. Struct. Dyn. 41)."""
        standing = np.isfinite(drifts := self.at_levels(residual_drifts))
        with np.errstate(all="ignore"):
            chance = np.where(standing, ndtr(np.log(drifts / limit.median) / limit.dispersion), 0)
            return np.asarray(chance.sum(axis=1) / standing.sum(axis=1))

    def _count_known(self, values: Floats) -> Floats:
        return np.asarray((~np.isnan(values)).sum(axis=1))


class _IdaDemands(_StripeDemands):
    """Straight lines from the origin through a record's completed runs, as far as its first collapse."""

    def at_levels(self, values: Floats) -> Floats:
        collapse = np.where(self._collapsed, self._intensity, np.inf).min(axis=2, keepdims=True)
        standing = np.where(self._completed & (self._intensity < collapse), self._intensity, np.inf)
        order, padding = standing.argsort(axis=2), [(0, 0), (0, 0), (1, 1)]
        at = np.pad(np.sort(standing, axis=2), padding, constant_values=(0, np.inf))
        sizes = np.pad(
            np.take_along_axis(values, _expand_dims(order, values), 2), padding + [(0, 0)] * (values.ndim - 3)
        )
        last = (at[:, :, None] <= self._levels[:, None]).sum(axis=-1) - 1
        start, end = (np.take_along_axis(at, last + step, 2) for step in (0, 1))
        below, above = (np.take_along_axis(sizes, _expand_dims(last + step, values), 2) for step in (0, 1))
        share = _expand_dims((self._levels - start) / (end - start), values)
        found = np.where(share > 0, below + share * (above - below), below)
        known = np.isfinite(end) | (self._levels == start) | (collapse <= _COLLAPSE_GAP_RATIO * start)
        return np.where(
            _expand_dims(self._levels >= collapse, values), np.inf, np.where(_expand_dims(known, values), found, np.nan)
        )

    def _fractiles(self, values: Floats) -> Floats:
        """Curves do not end at random, so those that have ended may not be passed over."""
        found = self.at_levels(values)
        least, most = (_fractiles(np.where(np.isnan(found), end, found)) for end in (0.0, np.inf))
        return np.where(most <= _MAX_UNKNOWN_RATIO * least, most, np.nan)

    def _count_known(self, values: Floats) -> Floats:
        known = super()._count_known(values)
        return np.where(values.shape[1] <= _MAX_UNKNOWN_RATIO * known, known, np.nan)


class _WindowDemands(_StripeDemands):
    """A cloud's runs near each intensity, as if they were a stripe there."""

    def at_levels(self, values: Floats) -> Floats:
        values = np.where(_expand_dims(self._collapsed, values), np.inf, values).reshape(
            len(values), -1, 1, *values.shape[3:]
        )
        near = np.abs(np.log(self._intensity.reshape(len(values), -1, 1) / self._levels)) <= np.log(_WINDOW_RATIO)
        return np.where(
            _expand_dims(near & (near.sum(axis=1, keepdims=True) >= _MIN_CLOUD_RUNS), values), values, np.nan
        )


class _CloudDemands(_StripeDemands):
    """A power law with lognormal scatter through the completed runs, and a lognormal chance of collapse (Jalayer and
    others 2017, Earthq. Eng. Struct. Dyn. 46). Nothing is given beyond the intensities that were run."""

    def _fractiles(self, values: Floats) -> Floats:
        centre, scatter = self._regression(values)
        with np.errstate(all="ignore"):
            standing = FRACTILES / (1 - self.collapse()[..., None])
            scores = ndtri(np.minimum(standing, 1)).reshape(standing.shape + (1,) * (values.ndim - 3))
            return np.asarray(np.exp(centre[:, :, None] + scores * scatter[:, :, None]))

    def as_windows(self) -> "_WindowDemands":
        return _WindowDemands(self._intensity, self._completed, self._collapsed, self._levels)

    def _regression(self, values: Floats) -> tuple[Floats, Floats]:
        """The mean logarithm at the wanted intensities, and the scatter about it."""
        used = np.logical_and(_expand_dims(self._completed, values), values > 0)
        with np.errstate(all="ignore"):
            x, y = np.log(_expand_dims(self._intensity, values)), np.log(values)
            count = np.where((count := used.sum(axis=(1, 2))) >= _MIN_CLOUD_RUNS, count, np.nan)[:, None]

            def mean(terms: Floats) -> Floats:
                return np.asarray(np.where(used, terms, 0).sum(axis=(1, 2))[:, None] / count)

            dx, dy = x - mean(x)[:, None], y - mean(y)[:, None]
            slope = mean(dx * dy) / mean(dx**2)
            scatter = np.sqrt(mean((dy - slope[:, None] * dx) ** 2) * count / (count - 2))
        wanted = np.log(self._levels).reshape(-1, *(1,) * (values.ndim - 3))
        return mean(y) + slope * (wanted - mean(x)), scatter

    def collapse(self) -> Floats:
        """Where the runs fix no curve, it is taken as none below the first collapse, and is unknown from there on."""
        found = []
        for at, completed, collapsed in zip(self._intensity, self._completed, self._collapsed, strict=True):
            observed = CapacityRange(np.where(completed, at, 0.0), np.where(collapsed, at, np.inf))
            median, dispersion = fit_lognormal(observed, np.ones((1, len(at))))
            chance = ndtr(np.log(self._levels / median) / dispersion)
            chance = np.where(np.isnan(chance) & (self._levels < observed.upper.min()), 0.0, chance)
            found.append(np.where((np.nanmin(at) <= self._levels) & (self._levels <= np.nanmax(at)), chance, np.nan))
        return np.array(found)
