"""One fitted fragility, in words and as JSON."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from quakesweep.statistics.goodness_of_fit import POOR_FIT_P_VALUE
from quakesweep.statistics.variables import flag_names

_NO_FIT_REASONS = {
    "never_reached": "nothing exceeds",
    "always_reached": "everything exceeds",
    "not_identified": "the data jump from none to all, or do not rise with intensity",
}


def fit_to_json(fit: xr.Dataset) -> dict[str, Any]:
    """What is not known is null."""
    numbers = {str(name): float(each) for name, each in fit.data_vars.items() if not each.ndim}
    observed = fit.probability.sel(estimate="observed").dropna("intensity")
    return {name: value if np.isfinite(value) else None for name, value in numbers.items()} | {
        "fit": str(flag_names(fit.fit)),
        "confidence": fit.confidence,
        "observed": {"im": observed.intensity.values.tolist(), "share": observed.values.tolist()},
    }


def fit_lines(fit: xr.Dataset) -> Iterator[str]:
    found, unit = fit_to_json(fit), f" {fit['median'].units}".removesuffix(" 1")
    if found["fit"] in _NO_FIT_REASONS:
        ends = {"above": found["median_lower"], "below": found["median_upper"]}
        bounds = " and ".join(f"{side} {end:.4g}{unit}" for side, end in ends.items() if end)
        yield f"No curve: {_NO_FIT_REASONS[found['fit']]}. " + (
            f"The median is {bounds}." if bounds else "No bound either."
        )
        return
    for name, its_unit in ("median", unit), ("dispersion", ""):
        ends_shown = " to ".join(
            f"{end:#.4g}" if (end := found[f"{name}_{side}"]) else "?" for side in ("lower", "upper")
        )
        title = f"{name.capitalize()}:"
        yield f"{title:12}{found[name]:#.4g}{its_unit} ({ends_shown}, {100 * fit.confidence:g} % interval)"
    if chance := found["goodness_of_fit"]:
        doubt = " A lognormal describes these data poorly." if chance < POOR_FIT_P_VALUE else ""
        yield f"{'Fit:':12}largest gap {found['largest_gap']:.2f}, p = {chance:.2g}.{doubt}"
    if not fit.weakest <= found["median"] <= fit.strongest:
        yield "The median lies outside the table's intensities, so it is an extrapolation."
    if fit.resampling_unit == "earthquake":
        yield "The confidence intervals come from a bootstrap by earthquake."
    elif fit.resampling_unit == "recording":
        yield (
            "The confidence intervals come from a bootstrap by recording, as the table names too few earthquakes in a "
            "column 'event'. They are too narrow if recordings share an earthquake."
        )
    else:
        yield "Runs are taken as independent. If the same records serve every row, the intervals are too narrow."
