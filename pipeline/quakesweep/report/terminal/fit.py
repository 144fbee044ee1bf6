"""The output of the `fit` command: one fitted fragility curve, as text or as JSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.statistics.goodness_of_fit import POOR_FIT_P_VALUE
from quakesweep.statistics.variables import flag_names

_NO_FIT_REASONS = {
    "never_reached": "no run exceeds the limit state",
    "always_reached": "every run exceeds the limit state",
    "not_identified": "the fraction that exceeds jumps from none to all, or does not rise with intensity",
}


def fit_to_json(fit: xr.Dataset) -> dict[str, Any]:
    """Return the fit as a dictionary for JSON. Unknown values are None."""
    numbers = {str(name): float(each) for name, each in fit.data_vars.items() if not each.ndim}
    observed = fit.probability.sel(estimate="observed").dropna("intensity")
    return {name: value if np.isfinite(value) else None for name, value in numbers.items()} | {
        "fit": str(flag_names(fit.fit)),
        "confidence": fit.confidence,
        "observed": {"im": observed.intensity.values.tolist(), "share": observed.values.tolist()},
    }


def fit_lines(fit: xr.Dataset) -> Iterator[str]:
    """Yield lines that describe the fit, with any warnings about it."""
    data, unit = fit_to_json(fit), f" {fit['median'].units}".removesuffix(" 1")
    if data["fit"] in _NO_FIT_REASONS:
        ends = {"above": data["median_lower"], "below": data["median_upper"]}
        bounds = " and ".join(f"{side} {end:.4g}{unit}" for side, end in ends.items() if end)
        median = f"The median is {bounds}." if bounds else "The median has no bound either."
        yield f"No fragility curve could be fitted: {_NO_FIT_REASONS[data['fit']]}. {median}"
        return
    for name, suffix in ("median", unit), ("dispersion", ""):
        lower, upper = (f"{end:#.4g}" if end else "?" for end in (data[f"{name}_lower"], data[f"{name}_upper"]))
        title = f"{name.capitalize()}:"
        level = 100 * fit.confidence
        yield f"{title:12}{data[name]:#.4g}{suffix} ({lower} to {upper}, {level:g} % confidence interval)"
    if p_value := data["goodness_of_fit"]:
        warning = " A lognormal describes these data poorly." if p_value < POOR_FIT_P_VALUE else ""
        yield f"{'Fit:':12}largest gap {data['largest_gap']:.2f}, p = {p_value:.2g}.{warning}"
    if not fit.weakest <= data["median"] <= fit.strongest:
        yield "The median lies outside the table's intensities, so it is an extrapolation."
    if fit.resampling_unit == "earthquake":
        yield "The confidence intervals come from a bootstrap by earthquake."
    elif fit.resampling_unit == "recording":
        yield (
            "The confidence intervals come from a bootstrap by recording, as the table names too few earthquakes in a "
            "column 'event'. They are too narrow if recordings share an earthquake."
        )
    else:
        yield "Runs are taken as independent. If all rows use the same records, the intervals are too narrow."
