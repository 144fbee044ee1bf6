"""Export of demand samples in the format of pelicun, the SimCenter's library for FEMA P-58."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from quakesweep.io.paths import safe_file_name
from quakesweep.statistics.capacity_data import by_case
from quakesweep.statistics.demands import demands_by_case, has_outcome

_DEMANDS = {"peak_drift": ("PID", "rad"), "residual_drift": ("RID", "rad"), "peak_acceleration": ("PFA", "mps2")}


def pelicun_tables(results: xr.DataTree, intensities: Sequence[float]) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the name and the table of demands for each variant and intensity, and then an index of the tables.

    A table has a row for each record under which the building does not collapse. The index counts the collapses. A
    cloud analysis has one table for each variant, which holds its runs at their own intensities.
    """
    runs, index = results["runs"].to_dataset(), []
    titles, units, columns = [], [], []
    for name, (kind, unit) in _DEMANDS.items():
        demand = runs[name] if "direction" in runs[name].dims else runs[name].expand_dims(direction=["x"], axis=-2)
        numbers = demand[demand.dims[-1]].values  # of the storeys or the floors
        # pelicun names a column event-demand-location-direction. The event is always 1. Directions x and y are 1 and 2.
        locations = [(number, "xy".index(axis) + 1) for axis in demand.direction.values for number in numbers]
        titles += [f"1-{kind}-{number}-{axis}" for number, axis in locations]
        units += [unit] * len(locations)
        columns.append(by_case(demand).reshape(*by_case(runs.intensity).shape, -1))
    values = np.concatenate(columns, axis=-1)
    if results.procedure == "cloud":
        values[has_outcome(runs, "collapsed")] = np.inf
        samples, intensities = values.reshape(len(values), -1, 1, len(titles)), [np.nan]
    else:
        samples = demands_by_case(runs, results.procedure, values, np.array(intensities))
    for variant, variant_samples in zip(runs.variant.values, samples, strict=True):
        for level, intensity in enumerate(intensities):
            rows = variant_samples[:, level]
            standing, collapses = rows[np.isfinite(rows[:, 0])], int(np.isinf(rows[:, 0]).sum())
            at_this_level = np.isclose(runs.intensity.sel(variant=variant), intensity, rtol=1e-9, atol=0).sum()
            cases = at_this_level if results.procedure == "stripes" else len(rows)
            name = f"{safe_file_name(str(variant))}_{'cloud' if np.isnan(intensity) else f'{intensity:.6g}'}"
            # The file name is empty if no case stands, because no table is written then.
            index.append((f"{name}.csv" * bool(len(standing)), variant, intensity, len(standing), collapses, cases))
            if len(standing):
                table = pd.DataFrame([units, *standing.tolist()], ["Units", *range(len(standing))], titles)
                yield name, table.dropna(axis=1).rename_axis("").reset_index()
    yield "index", pd.DataFrame(index, columns=["file", "variant", "intensity", "standing", "collapsed", "cases"])
