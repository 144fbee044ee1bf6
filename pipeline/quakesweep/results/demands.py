"""Demands given intensity, from a study's results. They are quick to find at any intensity, so they are not stored."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from quakesweep import units
from quakesweep.config.procedure import parse_intensity_argument
from quakesweep.edp.definitions import DEMANDS
from quakesweep.errors import FieldError
from quakesweep.statistics import demands
from quakesweep.statistics.lognormal import LognormalCurve

_PROFILES = ("peak_drift", "residual_drift", "peak_acceleration", "peak_displacement", "residual_displacement")


def stored_runs(results: xr.DataTree) -> xr.Dataset:
    if "runs" not in results.children:
        raise FieldError("it holds no time histories. Give the study 'motions', and run it again")
    return results["runs"].to_dataset()


def demand_statistics(
    results: xr.DataTree, intensities: Sequence[float] | None = None, names: Sequence[str] | None = None
) -> xr.Dataset:
    """By default those of storeys, floors and the base, at the stripes' levels or over the range of the runs."""
    runs = stored_runs(results)
    if names is None:
        names = [
            *_PROFILES,
            *(name for name, each in DEMANDS.items() if name in runs and len(each.dimensions) == 1 and not each.part),
        ]
    wanted = np.array(intensity_levels(results) if intensities is None else intensities, dtype=float)
    return demands.demand_fractiles(runs, results.procedure, names, wanted, LognormalCurve(**results.demolition))


def parse_intensities(results: xr.DataTree, written: Sequence[float | str]) -> list[float]:
    unit, levels = stored_runs(results).intensity.units, intensity_levels(results)
    found = sorted({parse_intensity_argument(each, unit) for each in ([written] if np.isscalar(written) else written)})  # type: ignore[arg-type]
    for each in found if results.procedure == "stripes" else ():
        if not np.isclose(each, levels, rtol=1e-9, atol=0).any():
            choices = ", ".join(f"{level:.10g}" for level in levels)
            raise FieldError(f"no stripe was run at {units.format_quantity(each, unit)}. Use one of: {choices}")
    return found


def intensity_levels(results: xr.DataTree) -> list[float]:
    intensities = results["runs"].intensity.values
    levels = intensities[np.isfinite(intensities)] if results.procedure == "stripes" else results["fragility"].intensity
    return np.unique(levels).tolist()  # type: ignore[no-any-return]


def default_intensity(results: xr.DataTree) -> float:
    """The study's choice, or the nearest stripe. By default, the highest at which every variant's 84 % drift is known,
    and the first variant's is short of collapse."""
    levels = np.array(intensity_levels(results))
    if chosen := results.attrs.get("report_intensity"):
        return float(levels[np.abs(np.log(levels / chosen)).argmin()] if results.procedure == "stripes" else chosen)
    drifts = demand_statistics(results, names=["peak_drift"]).largest_peak_drift.values[..., -1]
    standing = np.isfinite(drifts[0])
    for choice in standing & ~np.isnan(drifts).any(axis=0), standing:
        if choice.any():
            return float(levels[choice][-1])
    return float(levels[0])
