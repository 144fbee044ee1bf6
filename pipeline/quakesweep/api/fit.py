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
_MIN_RUNS_PER_STRIPE = 5  # on average; with fewer, the rows are a cloud


def fit(file: str | os.PathLike[str]) -> xr.Dataset:
    """Fit a lognormal fragility curve, by maximum likelihood, to results that were computed elsewhere.

    Args:
        file: A CSV or xlsx table. It has either the columns `im`, `runs` and `exceedances`, with a row for each stripe;
            or the column `capacity`, with a row for each record, and perhaps `censored`, `recording` and `event`.

    Returns:
        The variables of a study's group `fragility` for one curve, such as `median`, `dispersion` and their
            confidence intervals.

    Raises:
        InputError: If the table cannot be read, or has other columns.

    Examples:
        The median of capacities is their geometric mean.

        >>> from pathlib import Path
        >>> import quakesweep
        >>> _ = Path("ida.csv").write_text("capacity\\n0.5\\n0.8\\n1.0\\n1.25\\n2.0\\n")
        >>> round(float(quakesweep.fit("ida.csv")["median"]), 3)
        1.0
    """
    with format_errors_in(path := Path(file)):
        columns = read_columns(path, _TITLES)
        if len(lines := next(iter(columns.values())).lines) > _MAX_ROWS:
            raise FormatError(f"it has over {_MAX_ROWS:,} rows. Count its runs in stripes", lines[_MAX_ROWS])
        if columns.keys() == {"im", "runs", "exceedances"}:
            capacity_data, unit, resampled = _stripe_data(columns), columns["im"].unit, "run"
        elif "capacity" in columns and columns.keys() <= {"capacity", "censored", "recording", "event"}:
            clusters = _clusters(columns)
            capacity_data, unit, resampled = _capacity_data(columns, clusters), columns["capacity"].unit, clusters.unit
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


def _require_cells(column: TableColumn, holds: np.typing.NDArray[np.bool_], remedy: str) -> None:
    """Raise FormatError at the first cell of a column for which `holds` is false."""
    for cell, line in np.array([column.cells, column.lines], dtype=object).T[~holds][:1]:
        raise FormatError(f"'{cell}' is out of range. {remedy}", line)


def _read_intensities(column: TableColumn) -> Floats:
    _require_cells(column, ((values := column.numbers()) > 1e-30) & (values < 1e30), "Give an intensity above 0")
    return values


def _stripe_data(columns: Mapping[str, TableColumn]) -> CapacityData:
    """Turn each row into two weighted cases: its runs that exceed the limit state, and those that do not."""
    for counted in columns["runs"], columns["exceedances"]:
        in_percent = np.array([is_in_percent(counted.unit) or cell.endswith("%") for cell in counted.cells])
        _require_cells(counted, ~in_percent, "Give a count of runs, not a percentage")
    levels, runs, exceeding = (
        _read_intensities(columns["im"]),
        columns["runs"].numbers(),
        columns["exceedances"].numbers(),
    )
    _require_cells(columns["runs"], (runs % 1 == 0) & (runs > 0) & (runs <= _MAX_RUNS), "Give a whole number above 0")
    whole = (exceeding % 1 == 0) & (exceeding >= 0) & (exceeding <= runs)
    _require_cells(columns["exceedances"], whole, "Give a count of runs, from 0 to the row's 'runs'")
    counts = np.concatenate([exceeding, runs - exceeding])
    intensity, reached = (
        each[None, None, counts > 0, None] for each in (np.tile(levels, 2), np.repeat([1.0, 0], len(runs)))
    )
    bootstrap = Bootstrap(list(map(str, np.flatnonzero(counts))), counts=counts[counts > 0])
    in_stripes = runs.sum() >= _MIN_RUNS_PER_STRIPE * len(set(levels))
    return CapacityData("stripes" if in_stripes else "cloud", intensity, reached, bootstrap)


def _clusters(columns: Mapping[str, TableColumn]) -> Clusters:
    """Group the rows by recording and earthquake. Without those columns, each row is a separate recording."""
    rows = range(len(columns["capacity"].cells))
    recordings = columns["recording"].cells if "recording" in columns else list(map(str, rows))
    return Clusters(recordings, columns["event"].cells if "event" in columns else [""] * len(rows))


def _capacity_data(columns: Mapping[str, TableColumn], clusters: Clusters) -> CapacityData:
    """Express each capacity as an IDA would find it: a run just below it survives, and a run at it does not.

    A censored capacity has only the run that survives.
    """
    capacity = _read_intensities(columns["capacity"])
    censored = np.zeros(len(capacity), dtype=bool)
    if marks := columns.get("censored"):
        words = [cell.casefold() for cell in marks.cells]
        _require_cells(marks, np.isin(words, _YES + _NO), "Write 1 where the state was not reached, and 0 where it was")
        censored = np.isin(words, _YES)
    intensity = np.column_stack(
        [np.where(censored, capacity, capacity * (1 - 1e-9)), np.where(censored, np.nan, capacity)]
    )
    reached = np.where(np.isnan(intensity), np.nan, [0.0, 1.0])
    return CapacityData("ida", intensity[None, None], reached[None, None], Bootstrap(clusters.labels))
