"""Fragilities of every variant and limit state."""

import numpy as np
import xarray as xr
from scipy.special import ndtr

from quakesweep.arrays import Floats
from quakesweep.statistics.bootstrap import CONFIDENCE
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.goodness_of_fit import goodness_of_fit
from quakesweep.statistics.variables import BY_STATE, Variables, attrs, flag_attrs, with_interval

FIT_MEANINGS = ("fitted", "never_reached", "always_reached", "not_identified", "no_results")
_ESTIMATES = ("fitted", "lower", "upper", "observed")


def fragilities(capacity_data: CapacityData, units: str) -> xr.Dataset:
    (median, dispersion), bootstrap = capacity_data.curves, capacity_data.bootstrap
    spread, (gap, chance) = bootstrap.jackknife_interval(dispersion), goodness_of_fit(capacity_data)
    fits = {
        **with_interval("median", BY_STATE, median[..., 0], median_interval(capacity_data), "median capacity", units),
        **with_interval("dispersion", BY_STATE, dispersion[..., 0], spread, "standard deviation of log capacity"),
        "fit": (BY_STATE, _fit_status(capacity_data), flag_attrs("whether the runs fix a curve", FIT_MEANINGS)),
        "largest_gap": (BY_STATE, gap, attrs("largest gap between the observed shares and the curve")),
        "goodness_of_fit": (BY_STATE, chance, attrs("chance of so large a gap if the curve is right")),
        "probability": (
            (*BY_STATE, "intensity", "estimate"),
            _probabilities(capacity_data),
            attrs("probability of reaching the state"),
        ),
    }
    for verb, view in capacity_data.if_failures.items():
        refitted = view.estimates.median
        meaning = f"median capacity if all failed runs {verb} the limit state"
        fits[f"median_if_failures_{verb}"] = (BY_STATE, refitted, attrs(meaning, units))
    coordinates = {
        "intensity": ("intensity", capacity_data.grid, attrs("intensity", units)),
        "estimate": ("estimate", np.array(_ESTIMATES, dtype=object), attrs("the curve, its band, and the runs' share")),
    }
    return xr.Dataset(fits, coordinates, {"confidence": CONFIDENCE})


def median_interval(capacity_data: CapacityData, widened_by: float = 0.0) -> list[Floats]:
    """The interval of a fitted median. Where there is no curve, the bounds."""
    median = capacity_data.curves.median
    ends = zip(capacity_data.bootstrap.interval(median, widened_by), capacity_data.bounds, strict=True)
    return [np.where(np.isfinite(median[..., 0]), np.where(np.isinf(end), np.nan, end), bound) for end, bound in ends]


def capacities(capacity_data: CapacityData, cases: dict[str, int], units: str) -> Variables:
    """IDA's brackets. Other procedures give none."""
    survived, reached = (
        np.moveaxis(end, 1, -1).reshape(len(end), *cases.values(), -1) for end in capacity_data.brackets
    )
    if capacity_data.procedure != "ida":
        survived = reached = np.full_like(reached, np.nan)
    each = ("variant", *cases, "limit_state")
    capacity = np.where(np.isinf(reached), np.nan, reached)
    return {
        "capacity": (each, capacity, attrs("lowest intensity found to reach the state", units)),
        "survived": (each, survived, attrs("highest intensity under the capacity found not to reach the state", units)),
        "censored": (each, np.isinf(reached), attrs("whether the IDA ended without reaching the state")),
    }


def _fit_status(capacity_data: CapacityData) -> np.typing.NDArray[np.int8]:
    survived, reached = ((capacity_data.reached == answer).any(axis=(2, 3)) for answer in (0, 1))
    cases = [
        np.isfinite(capacity_data.curves.median[..., 0]),
        survived & ~reached,
        reached & ~survived,
        reached & survived,
    ]
    return np.select(cases, list(range(len(cases))), default=len(cases)).astype(np.int8)


def _probabilities(capacity_data: CapacityData) -> Floats:
    """The band holds the interval at each intensity on its own."""
    found = np.empty((*capacity_data.reached.shape[:2], len(capacity_data.grid), len(_ESTIMATES)))
    for variant, state in np.ndindex(found.shape[:2]):
        median, dispersion = (each[variant, state] for each in capacity_data.bootstrap_t_curves)
        hits, trials = (
            capacity_data.bootstrap.weights[0] @ each for each in capacity_data.exceedance_counts(variant, state)
        )
        with np.errstate(all="ignore"):
            scores = (np.log(capacity_data.grid)[:, None] - np.log(median)) / dispersion
            curves = ndtr([scores[:, 0], *capacity_data.bootstrap.interval(scores)])
            found[variant, state] = np.column_stack([*curves, hits / trials])
    return found
