"""`export`: a study's results for spreadsheets and other programs."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Literal, get_args

import xarray as xr

from quakesweep.api.arguments import errors_in
from quakesweep.errors import InputError, Problem
from quakesweep.exports.netcdf import write_netcdf
from quakesweep.exports.pelicun import pelicun_tables
from quakesweep.exports.tables import data_dictionary, tidy_tables, write_csv
from quakesweep.results.demands import default_intensity, demand_statistics, intensity_levels, parse_intensities
from quakesweep.store.folder import OutputFolder
from quakesweep.store.writing import require_within, writing_to

Format = Literal["csv", "parquet", "netcdf", "pelicun"]
_Writer = Callable[[Path], object]

_FILE_LIST = ".exported"  # lists the files of earlier exports, which are the only ones that may be replaced


def export(
    out: str | os.PathLike[str],
    *,
    to: str | os.PathLike[str] | None = None,
    formats: Sequence[Format] = get_args(Format),
    intensities: Sequence[float | str] | None = None,
) -> list[Path]:
    """Write a study's results as tidy tables, as NetCDF, and as demand samples for pelicun.

    Args:
        out: The study's output folder.
        to: The folder to write in. By default it is `out/export`. An earlier export there is replaced.
        formats: Some of "csv", "parquet", "netcdf" and "pelicun". By default, all.
        intensities: Those at which the fractiles of demands and pelicun's samples are given, such as ["0.4 g"].

    Returns:
        The files that were written.

    Raises:
        InputError: If the folder holds no results, or a file that quakesweep did not write would be overwritten.

    Examples:
        The folder "out" holds a finished study of the variants "as-built" and "isolated".

        >>> import quakesweep
        >>> "runs.csv" in [path.name for path in quakesweep.export("out", formats=["csv"])]
        True
    """
    if unknown := set(formats) - set(get_args(Format)):
        raise ValueError(f"formats must be among {', '.join(get_args(Format))}, not {unknown.pop()!r}")
    results, folder = OutputFolder(Path(out)).read().load(), Path(to or Path(out, "export"))
    with errors_in(out):
        wanted = None if intensities is None else parse_intensities(results, intensities) or None
        writers = dict(_writers(results, formats, wanted))
    if not to:
        require_within(Path(out), [folder])
    _remove_earlier_export(folder, list(writers))
    for name, write in writers.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if (folder / name).exists():
            message = "two names in the study differ only in case, which this file system ignores. Rename one of them"
            raise InputError(Problem(folder / name, message))
        write(folder / name)
    return [folder / name for name in writers]


def _writers(
    results: xr.DataTree, formats: Sequence[Format], intensities: list[float] | None
) -> Iterator[tuple[str, _Writer]]:
    """Yield the name of each file to export, with a function that writes it."""
    if "runs" in results.children:
        results["demands"] = xr.DataTree(demand_statistics(results, intensities))
    if {"csv", "parquet"} & set(formats):
        groups = {group.path: group.to_dataset() for group in results.descendants if group.path != "/motions"}
        tables = dict(tidy_tables(groups))
        for name, table in {**tables, "columns": data_dictionary(tables)}.items():
            if "csv" in formats:
                yield f"csv/{name}.csv", partial(write_csv, table)
            if "parquet" in formats:
                yield f"parquet/{name}.parquet", partial(table.to_parquet, index=False)
    if "netcdf" in formats:
        yield "results.nc", partial(write_netcdf, results)
    if "pelicun" in formats and "runs" in results.children:
        default = intensity_levels(results) if results.procedure == "stripes" else [default_intensity(results)]
        for name, table in pelicun_tables(results, intensities or default):
            yield f"pelicun/{name}.csv", partial(write_csv, table)


def _remove_earlier_export(folder: Path, names: Sequence[str]) -> None:
    """Delete all files of an earlier export, so that no stale table stays among the new ones, and list the new ones."""
    contents = folder / _FILE_LIST
    earlier = {folder / name for name in contents.read_text("utf-8").splitlines()} if contents.is_file() else set()
    if taken := [folder / name for name in names if (folder / name).exists() and folder / name not in earlier]:
        raise InputError(Problem(taken[0], "this would be overwritten. Choose another folder"))
    stale = earlier & {*folder.glob("*/*"), folder / "results.nc"}
    require_within(folder, [contents, *stale, *(folder / name for name in names)])
    with writing_to(folder):
        for path in stale:
            path.unlink(missing_ok=True)
        contents.write_text("".join(f"{name}\n" for name in names), "utf-8")
