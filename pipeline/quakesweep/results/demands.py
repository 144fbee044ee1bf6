"""Computes demands at given intensities from a study's results. This is quick, so they are not stored."""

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
    """Return the group `runs`. Raise FieldError if the study ran no time histories."""
    if "runs" not in results.children:
        raise FieldError("it holds no time histories. Give the study 'motions', and run it again")
    return results["runs"].to_dataset()


def demand_statistics(
    results: xr.DataTree, intensities: Sequence[float] | None = None, names: Sequence[str] | None = None
) -> xr.Dataset:
    """Return the fractiles of demands at given intensities.

    By default the demands are those of the storeys, the floors and the base, at the `intensity_levels`.
    """
    runs = stored_runs(results)
    if names is None:
        of_base = [name for name, edp in DEMANDS.items() if name in runs and len(edp.dimensions) == 1 and not edp.part]
        names = [*_PROFILES, *of_base]
    wanted = np.array(intensity_levels(results) if intensities is None else intensities, dtype=float)
    return demands.demand_fractiles(runs, results.procedure, names, wanted, LognormalCurve(**results.demolition))


def parse_intensities(results: xr.DataTree, texts: Sequence[float | str]) -> list[float]:
    """Return a user's intensities as sorted numbers. In a study of stripes, each must be the level of a stripe."""
    unit, levels = stored_runs(results).intensity.units, intensity_levels(results)
    intensities = sorted({parse_intensity_argument(each, unit) for each in ([texts] if np.isscalar(texts) else texts)})  # type: ignore[arg-type]
    for intensity in intensities if results.procedure == "stripes" else ():
        if not np.isclose(intensity, levels, rtol=1e-9, atol=0).any():
            choices = ", ".join(f"{level:.10g}" for level in levels)
            raise FieldError(f"no stripe was run at {units.format_quantity(intensity, unit)}. Use one of: {choices}")
    return intensities


def intensity_levels(results: xr.DataTree) -> list[float]:
    """Return the levels of the stripes or, for other procedures, a grid over the range of the runs."""
    intensities = results["runs"].intensity.values
    levels = intensities[np.isfinite(intensities)] if results.procedure == "stripes" else results["fragility"].intensity
    return np.unique(levels).tolist()  # type: ignore[no-any-return]


def default_intensity(results: xr.DataTree) -> float:
    """Return the intensity at which the report shows demands.

    It is the one that the study chose, or the stripe nearest to it. By default, it is the highest level at which the
    84 % fractile of peak drift is finite (not a collapse) for the first variant, and known for all the others. If there
    is none, the second condition is dropped. The last resort is the lowest level.
    """
    levels = np.array(intensity_levels(results))
    if chosen := results.attrs.get("report_intensity"):
        return float(levels[np.abs(np.log(levels / chosen)).argmin()] if results.procedure == "stripes" else chosen)
    drifts = demand_statistics(results, names=["peak_drift"]).largest_peak_drift.values[..., -1]
    not_collapsed = np.isfinite(drifts[0])
    for choice in not_collapsed & ~np.isnan(drifts).any(axis=0), not_collapsed:
        if choice.any():
            return float(levels[choice][-1])
    return float(levels[0])
