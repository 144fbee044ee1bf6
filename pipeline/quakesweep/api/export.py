"""`export`: a study's results for spreadsheets and other programs."""

import os
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Literal, get_args

import xarray as xr

from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.exports.netcdf import write_netcdf
from quakesweep.exports.pelicun import pelicun_tables
from quakesweep.exports.tables import data_dictionary, tidy_tables, write_csv
from quakesweep.results.demands import default_intensity, demand_statistics, intensity_levels, parse_intensities
from quakesweep.store.folder import OutputFolder
from quakesweep.store.writing import require_within, writing_to

Format = Literal["csv", "parquet", "netcdf", "pelicun"]
_Writer = Callable[[Path], object]

_CONTENTS = ".exported"  # lists the files of earlier exports, which alone may be replaced


def export(
    out: str | os.PathLike[str],
    *,
    to: str | os.PathLike[str] | None = None,
    formats: Sequence[Format] = get_args(Format),
    intensities: Sequence[float | str] | None = None,
) -> list[Path]:
    """Write a study's results in these formats, by default to `out/export`. Returns the files.

    `intensities` are those of the fractiles of demand, and of pelicun's samples.
    """
    if unknown := set(formats) - set(get_args(Format)):
        raise ValueError(f"formats must be among {', '.join(get_args(Format))}, not {unknown.pop()!r}")
    results, folder = OutputFolder(Path(out)).read().load(), Path(to or Path(out, "export"))
    try:
        wanted = None if intensities is None else parse_intensities(results, intensities) or None
        writers = dict(_writers(results, formats, wanted))
    except FieldError as field_error:
        raise InputError(Problem(Path(out), str(field_error))) from None
    if not to:
        require_within(Path(out), [folder])
    _clear(folder, list(writers))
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
    if "runs" in results.children:
        results["demands"] = xr.DataTree(demand_statistics(results, intensities))
    if {"csv", "parquet"} & set(formats):
        tables = dict(
            tidy_tables({each.path: each.to_dataset() for each in results.descendants if each.path != "/motions"})
        )
        for name, table in {**tables, "columns": data_dictionary(tables)}.items():
            if "csv" in formats:
                yield f"csv/{name}.csv", partial(write_csv, table)
            if "parquet" in formats:
                yield f"parquet/{name}.parquet", partial(table.to_parquet, index=False)
    if "netcdf" in formats:
        yield "results.nc", partial(write_netcdf, results)
    if "pelicun" in formats and "runs" in results.children:
        usual = intensity_levels(results) if results.procedure == "stripes" else [default_intensity(results)]
        for name, table in pelicun_tables(results, intensities or usual):
            yield f"pelicun/{name}.csv", partial(write_csv, table)


def _clear(folder: Path, names: Sequence[str]) -> None:
    """An earlier export goes whole, so that no stale table stands among the new ones."""
    contents = folder / _CONTENTS
    earlier = {folder / name for name in contents.read_text("utf-8").splitlines()} if contents.is_file() else set()
    if taken := [folder / name for name in names if (folder / name).exists() and folder / name not in earlier]:
        raise InputError(Problem(taken[0], "this would be overwritten. Choose another folder"))
    stale = earlier & {*folder.glob("*/*"), folder / "results.nc"}
    require_within(folder, [contents, *stale, *(folder / name for name in names)])
    with writing_to(folder):
        for path in stale:
            path.unlink(missing_ok=True)
        contents.write_text("".join(f"{name}\n" for name in names), "utf-8")
