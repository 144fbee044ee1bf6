"""`fit`: a fragility from a table of results that were computed elsewhere."""

import os
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr

from quakesweep.arrays import Floats
from quakesweep.io.columns import TableColumn, format_errors_in, read_columns
from quakesweep.io.rows import FormatError
from quakesweep.io.titles import is_in_percent
from quakesweep.statistics.bootstrap import Bootstrap
from quakesweep.statistics.capacity_data import CapacityData
from quakesweep.statistics.clusters import Clusters
from quakesweep.statistics.fragility import fragilities

_TITLES = {
    "im": ("intensity", "intensidad"),
    "runs": ("records", "analyses", "registros", "análisis"),
    "exceedances": ("collapses", "excedencias", "colapsos"),
    "capacity": ("capacidad",),
    "censored": ("censurado",),
    "recording": ("record", "registro"),
    "event": ("earthquake", "evento", "sismo"),
}
_YES, _NO = ("1", "true", "yes", "sí", "si", "verdadero"), ("0", "false", "no", "falso")
_MAX_ROWS, _MAX_RUNS = 2000, 10**9
_MIN_IN_A_STRIPE = 5  # on average; with fewer, the rows are a cloud


def fit(file: str | os.PathLike[str]) -> xr.Dataset:
    """From the columns `im, runs, exceedances`, or from `capacity` with perhaps `censored`, `recording` and `event`.

    Returns the variables of the group `fragility`, for one curve.
    """
    with format_errors_in(path := Path(file)):
        columns = read_columns(path, _TITLES)
        if len(lines := next(iter(columns.values())).lines) > _MAX_ROWS:
            raise FormatError(f"it has over {_MAX_ROWS:,} rows. Count its runs in stripes", lines[_MAX_ROWS])
        if columns.keys() == {"im", "runs", "exceedances"}:
            capacity_data, unit, resampled = _of_stripes(columns), columns["im"].unit, "run"
        elif "capacity" in columns and columns.keys() <= {"capacity", "censored", "recording", "event"}:
            clusters = _clusters(columns)
            capacity_data, unit, resampled = _of_capacities(columns, clusters), columns["capacity"].unit, clusters.unit
        else:
            found = ", ".join(columns)
            raise FormatError(f"its columns are {found}. Give 'im', 'runs' and 'exceedances', or else 'capacity'")
    fits = fragilities(capacity_data, unit or "1").isel(variant=0, limit_state=0)
    return fits.drop_vars(["median_if_failures_reach", "median_if_failures_survive"]).assign_attrs(
        procedure=capacity_data.procedure,
        resampling_unit=resampled,
        weakest=np.nanmin(capacity_data.intensity),
        strongest=np.nanmax(capacity_data.intensity),
    )


def _checked(column: TableColumn, holds: np.typing.NDArray[np.bool_], remedy: str) -> None:
    for cell, line in np.array([column.cells, column.lines], dtype=object).T[~holds][:1]:
        raise FormatError(f"'{cell}' is out of range. {remedy}", line)


def _positive(column: TableColumn) -> Floats:
    _checked(column, ((values := column.numbers()) > 1e-30) & (values < 1e30), "Give an intensity above 0")
    return values


def _of_stripes(columns: Mapping[str, TableColumn]) -> CapacityData:
    """A case for the runs of a row that exceed, and one for those that do not."""
    for counted in columns["runs"], columns["exceedances"]:
        in_percent = np.array([is_in_percent(counted.unit) or cell.endswith("%") for cell in counted.cells])
        _checked(counted, ~in_percent, "Give a count of runs, not a percentage")
    levels, runs, exceeding = _positive(columns["im"]), columns["runs"].numbers(), columns["exceedances"].numbers()
    _checked(columns["runs"], (runs % 1 == 0) & (runs > 0) & (runs <= _MAX_RUNS), "Give a whole number above 0")
    whole = (exceeding % 1 == 0) & (exceeding >= 0) & (exceeding <= runs)
    _checked(columns["exceedances"], whole, "Give a count of runs, from 0 to the row's 'runs'")
    counts = np.concatenate([exceeding, runs - exceeding])
    intensity, reached = (
        each[None, None, counts > 0, None] for each in (np.tile(levels, 2), np.repeat([1.0, 0], len(runs)))
    )
    bootstrap = Bootstrap(list(map(str, np.flatnonzero(counts))), counts=counts[counts > 0])
    in_stripes = runs.sum() >= _MIN_IN_A_STRIPE * len(set(levels))
    return CapacityData("stripes" if in_stripes else "cloud", intensity, reached, bootstrap)


def _clusters(columns: Mapping[str, TableColumn]) -> Clusters:
    """Without a column of recordings, each row is a recording of its own."""
    rows = range(len(columns["capacity"].cells))
    recordings = columns["recording"].cells if "recording" in columns else list(map(str, rows))
    return Clusters(recordings, columns["event"].cells if "event" in columns else [""] * len(rows))


def _of_capacities(columns: Mapping[str, TableColumn], clusters: Clusters) -> CapacityData:
    """As an IDA that closed in on each. A censored one only survived."""
    capacity = _positive(columns["capacity"])
    censored = np.zeros(len(capacity), dtype=bool)
    if marks := columns.get("censored"):
        words = [cell.casefold() for cell in marks.cells]
        _checked(marks, np.isin(words, _YES + _NO), "Write 1 where the state was not reached, and 0 where it was")
        censored = np.isin(words, _YES)
    intensity = np.column_stack(
        [np.where(censored, capacity, capacity * (1 - 1e-9)), np.where(censored, np.nan, capacity)]
    )
    reached = np.where(np.isnan(intensity), np.nan, [0.0, 1.0])
    return CapacityData("ida", intensity[None, None], reached[None, None], Bootstrap(clusters.labels))
