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
from quakesweep.statistics.lognormal import Intervals, Lognormal, fit
from quakesweep.statistics.variables import about, meanings

FRACTILES = np.array([0.16, 0.5, 0.84])
_NEARLY = 1.1  # an IDA curve is held level over a gap of this ratio under its collapse
_AGREED = 1.05  # the most that a fractile may depend on what is not known
_MIN_IN_A_CLOUD, _NEARBY = 5, 1.25


def demands(
    runs: xr.Dataset, procedure: str, names: Sequence[str], intensities: Floats, demolition: Lognormal
) -> xr.Dataset:
    """Fractiles of each demand, in each place and as the largest anywhere, and the chances of losing the building."""
    curves = _curves(runs, procedure, intensities)
    each, variables = ("variant", "intensity", "fractile"), {}
    # Many residuals are next to nothing, so a cloud's are far from lognormal.
    of_residuals = curves.nearby() if isinstance(curves, _Cloud) else curves
    for name in names:
        fractiles = (of_residuals if name.startswith("residual") else curves).fractiles
        parts = runs[name].dims[runs[name].dims.index("run") + 1 :]
        sizes, units = np.abs(by_case(runs[name])), runs[name].units
        meaning = re.sub("(.*), signed", r"size of the \1", runs[name].long_name)
        variables[name] = ((*each, *parts), fractiles(sizes), about(meaning, units))
        if parts:
            variables[f"largest_{name}"] = (each, fractiles(_largest(sizes)), about(f"largest {meaning}", units))
    collapse = curves.collapse()
    demolished = (1 - collapse) * of_residuals.demolition(_largest(by_case(runs.residual_drift)), demolition)
    demolished[collapse == 1] = 0.0
    variables["collapse"] = (each[:2], collapse, about("probability of collapse"))
    variables["demolition"] = (each[:2], demolished, about("probability of standing, and of being demolished"))
    group = xr.Dataset(variables).assign_coords(
        intensity=("intensity", intensities, runs.intensity.attrs), fractile=("fractile", FRACTILES, about("fractile"))
    )
    return group.assign_coords({name: at for name, at in runs.coords.items() if set(at.dims) <= set(group.dims)})


def samples_at(runs: xr.Dataset, procedure: str, values: Floats, intensities: Floats) -> Floats:
    """Each case's demands in an IDA or in stripes: endless if it has collapsed, and NaN if they are not known."""
    return _curves(runs, procedure, intensities).at_wanted(values)


def ended_as(runs: xr.Dataset, outcome: str) -> np.typing.NDArray[np.bool_]:
    return by_case(runs.outcome.copy(data=meanings(runs.outcome) == outcome)) > 0


def _curves(runs: xr.Dataset, procedure: str, intensities: Floats) -> "_Stripes":
    kind = {"ida": _Ida, "stripes": _Stripes, "cloud": _Cloud}[procedure]
    return kind(by_case(runs.intensity), ended_as(runs, "completed"), ended_as(runs, "collapsed"), intensities)


def _largest(values: Floats) -> Floats:
    return np.asarray(np.fmax.reduce(values.reshape(*values.shape[:3], -1), axis=-1))


def _like(mask: Any, values: Floats) -> np.typing.NDArray[Any]:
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


class _Stripes:
    """Known only at the levels that were run. A failed run is missing."""

    def __init__(
        self,
        intensity: Floats,
        completed: np.typing.NDArray[np.bool_],
        collapsed: np.typing.NDArray[np.bool_],
        wanted: Floats,
    ) -> None:
        self._intensity, self._completed, self._collapsed, self._wanted = intensity, completed, collapsed, wanted

    def at_wanted(self, values: Floats) -> Floats:
        same = np.isclose(self._intensity[:, :, None], self._wanted[:, None], rtol=1e-9, atol=0)
        values = np.where(_like(self._collapsed, values), np.inf, values)
        found = np.take_along_axis(values, _like(same.argmax(axis=-1), values), 2)
        return np.where(_like(same.any(axis=-1), values), found, np.nan)

    def fractiles(self, values: Floats) -> Floats:
        """NaN for a part that the variant lacks."""
        absent = np.isnan(values).all(axis=(1, 2), keepdims=True)
        return np.where(absent, np.nan, self._fractiles(values))

    def _fractiles(self, values: Floats) -> Floats:
        return _fractiles(self.at_wanted(values))

    def collapse(self) -> Floats:
        found = self.at_wanted(np.where(self._completed, 0.0, np.nan))
        with np.errstate(invalid="ignore"):
            return np.asarray(np.isinf(found).sum(axis=1) / self._known(found))

    def demolition(self, residual_drifts: Floats, limit: Lognormal) -> Floats:
        """Of a building that stands (Ramirez and Miranda 2012, Earthq. Eng. Struct. Dyn. 41)."""
        standing = np.isfinite(drifts := self.at_wanted(residual_drifts))
        with np.errstate(all="ignore"):
            chance = np.where(standing, ndtr(np.log(drifts / limit.median) / limit.dispersion), 0)
            return np.asarray(chance.sum(axis=1) / standing.sum(axis=1))

    def _known(self, values: Floats) -> Floats:
        return np.asarray((~np.isnan(values)).sum(axis=1))


class _Ida(_Stripes):
    """Straight lines from the origin through a record's completed runs, as far as its first collapse."""

    def at_wanted(self, values: Floats) -> Floats:
        collapse = np.where(self._collapsed, self._intensity, np.inf).min(axis=2, keepdims=True)
        standing = np.where(self._completed & (self._intensity < collapse), self._intensity, np.inf)
        order, padding = standing.argsort(axis=2), [(0, 0), (0, 0), (1, 1)]
        at = np.pad(np.sort(standing, axis=2), padding, constant_values=(0, np.inf))
        sizes = np.pad(np.take_along_axis(values, _like(order, values), 2), padding + [(0, 0)] * (values.ndim - 3))
        last = (at[:, :, None] <= self._wanted[:, None]).sum(axis=-1) - 1
        start, end = (np.take_along_axis(at, last + step, 2) for step in (0, 1))
        below, above = (np.take_along_axis(sizes, _like(last + step, values), 2) for step in (0, 1))
        share = _like((self._wanted - start) / (end - start), values)
        found = np.where(share > 0, below + share * (above - below), below)
        known = np.isfinite(end) | (self._wanted == start) | (collapse <= _NEARLY * start)
        return np.where(_like(self._wanted >= collapse, values), np.inf, np.where(_like(known, values), found, np.nan))

    def _fractiles(self, values: Floats) -> Floats:
        """Curves do not end at random, so those that have ended may not be passed over."""
        found = self.at_wanted(values)
        least, most = (_fractiles(np.where(np.isnan(found), end, found)) for end in (0.0, np.inf))
        return np.where(most <= _AGREED * least, most, np.nan)

    def _known(self, values: Floats) -> Floats:
        known = super()._known(values)
        return np.where(values.shape[1] <= _AGREED * known, known, np.nan)


class _Nearby(_Stripes):
    """A cloud's runs near each intensity, as if they were a stripe there."""

    def at_wanted(self, values: Floats) -> Floats:
        values = np.where(_like(self._collapsed, values), np.inf, values).reshape(len(values), -1, 1, *values.shape[3:])
        near = np.abs(np.log(self._intensity.reshape(len(values), -1, 1) / self._wanted)) <= np.log(_NEARBY)
        return np.where(_like(near & (near.sum(axis=1, keepdims=True) >= _MIN_IN_A_CLOUD), values), values, np.nan)


class _Cloud(_Stripes):
    """A power law with lognormal scatter through the completed runs, and a lognormal chance of collapse (Jalayer and
    others 2017, Earthq. Eng. Struct. Dyn. 46). Nothing is given beyond the intensities that were run."""

    def _fractiles(self, values: Floats) -> Floats:
        centre, scatter = self._regression(values)
        with np.errstate(all="ignore"):
            standing = FRACTILES / (1 - self.collapse()[..., None])
            scores = ndtri(np.minimum(standing, 1)).reshape(standing.shape + (1,) * (values.ndim - 3))
            return np.asarray(np.exp(centre[:, :, None] + scores * scatter[:, :, None]))

    def nearby(self) -> "_Nearby":
        return _Nearby(self._intensity, self._completed, self._collapsed, self._wanted)

    def _regression(self, values: Floats) -> tuple[Floats, Floats]:
        """The mean logarithm at the wanted intensities, and the scatter about it."""
        used = np.logical_and(_like(self._completed, values), values > 0)
        with np.errstate(all="ignore"):
            x, y = np.log(_like(self._intensity, values)), np.log(values)
            count = np.where((count := used.sum(axis=(1, 2))) >= _MIN_IN_A_CLOUD, count, np.nan)[:, None]

            def mean(terms: Floats) -> Floats:
                return np.asarray(np.where(used, terms, 0).sum(axis=(1, 2))[:, None] / count)

            dx, dy = x - mean(x)[:, None], y - mean(y)[:, None]
            slope = mean(dx * dy) / mean(dx**2)
            scatter = np.sqrt(mean((dy - slope[:, None] * dx) ** 2) * count / (count - 2))
        wanted = np.log(self._wanted).reshape(-1, *(1,) * (values.ndim - 3))
        return mean(y) + slope * (wanted - mean(x)), scatter

    def collapse(self) -> Floats:
        """Where the runs fix no curve, it is taken as none below the first collapse, and is unknown from there on."""
        found = []
        for at, completed, collapsed in zip(self._intensity, self._completed, self._collapsed, strict=True):
            observed = Intervals(np.where(completed, at, 0.0), np.where(collapsed, at, np.inf))
            median, dispersion = fit(observed, np.ones((1, len(at))))
            chance = ndtr(np.log(self._wanted / median) / dispersion)
            chance = np.where(np.isnan(chance) & (self._wanted < observed.upper.min()), 0.0, chance)
            found.append(np.where((np.nanmin(at) <= self._wanted) & (self._wanted <= np.nanmax(at)), chance, np.nan))
        return np.array(found)
