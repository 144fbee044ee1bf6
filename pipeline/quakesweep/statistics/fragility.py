"""The fragility curve of every variant and limit state."""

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


def fragilities(data: CapacityData, units: str) -> xr.Dataset:
    """Return the fitted fragility curves, with their confidence intervals and goodness of fit.

    `units` are those of the intensity measure.
    """
    (median, dispersion), bootstrap = data.curves, data.bootstrap
    beta_ends = bootstrap.jackknife_interval(dispersion)
    gap, p_value = goodness_of_fit(data)
    curve_dims = (*BY_STATE, "intensity", "estimate")
    fits = {
        **with_interval("median", BY_STATE, median[..., 0], median_interval(data), "median capacity", units),
        **with_interval("dispersion", BY_STATE, dispersion[..., 0], beta_ends, "standard deviation of log capacity"),
        "fit": (BY_STATE, _fit_status(data), flag_attrs("whether a fragility curve could be fitted", FIT_MEANINGS)),
        "largest_gap": (BY_STATE, gap, attrs("largest gap between the observed shares and the curve")),
        "goodness_of_fit": (BY_STATE, p_value, attrs("p-value of the largest gap")),
        "probability": (curve_dims, _probabilities(data), attrs("probability of reaching the state")),
    }
    for verb, scenario in data.if_failures.items():
        refitted = scenario.estimates.median
        meaning = f"median capacity if all failed runs {verb} the limit state"
        fits[f"median_if_failures_{verb}"] = (BY_STATE, refitted, attrs(meaning, units))
    coordinates = {
        "intensity": ("intensity", data.grid, attrs("intensity", units)),
        "estimate": ("estimate", np.array(_ESTIMATES, dtype=object), attrs("the curve, its band, and the runs' share")),
    }
    return xr.Dataset(fits, coordinates, {"confidence": CONFIDENCE})


def median_interval(data: CapacityData, widened_by: float = 0.0) -> list[Floats]:
    """Return the ends of each median's confidence interval, or `data.bounds` where no curve could be fitted."""
    median = data.curves.median
    ends = zip(data.bootstrap.interval(median, widened_by), data.bounds, strict=True)
    return [np.where(np.isfinite(median[..., 0]), np.where(np.isinf(end), np.nan, end), bound) for end, bound in ends]


def capacities(data: CapacityData, cases: dict[str, int], units: str) -> Variables:
    """Return the variables that bracket each case's capacity in an IDA. For other procedures the brackets are NaN.

    `cases` gives the name and size of each dimension of the cases.
    """
    survived, reached = (np.moveaxis(end, 1, -1).reshape(len(end), *cases.values(), -1) for end in data.brackets)
    if data.procedure != "ida":
        survived = reached = np.full_like(reached, np.nan)
    dims = ("variant", *cases, "limit_state")
    capacity = np.where(np.isinf(reached), np.nan, reached)
    return {
        "capacity": (dims, capacity, attrs("lowest intensity found to reach the state", units)),
        "survived": (dims, survived, attrs("highest intensity under the capacity found not to reach the state", units)),
        "censored": (dims, np.isinf(reached), attrs("whether the IDA ended without reaching the state")),
    }


def _fit_status(data: CapacityData) -> np.typing.NDArray[np.int8]:
    """Return an index into `FIT_MEANINGS` for each variant and limit state."""
    survived, reached = ((data.reached == outcome).any(axis=(2, 3)) for outcome in (0, 1))
    conditions = [np.isfinite(data.curves.median[..., 0]), survived & ~reached, reached & ~survived, reached & survived]
    return np.select(conditions, list(range(len(conditions))), default=len(conditions)).astype(np.int8)


def _probabilities(data: CapacityData) -> Floats:
    """Return the fitted curves, their pointwise confidence bands and the observed fractions.

    The shape is (variant, limit state, intensity, estimate), and the last axis follows `_ESTIMATES`.
    """
    probabilities = np.empty((*data.reached.shape[:2], len(data.grid), len(_ESTIMATES)))
    for variant, state in np.ndindex(probabilities.shape[:2]):
        median, dispersion = (each[variant, state] for each in data.bootstrap_t_curves)
        hits, trials = (data.bootstrap.weights[0] @ counts for counts in data.exceedance_counts(variant, state))
        with np.errstate(all="ignore"):
            scores = (np.log(data.grid)[:, None] - np.log(median)) / dispersion
            curves = ndtr([scores[:, 0], *data.bootstrap.interval(scores)])
            probabilities[variant, state] = np.column_stack([*curves, hits / trials])
    return probabilities
