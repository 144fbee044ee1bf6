"""The output of the `records` commands."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from quakesweep.report.suite import format_short, measures_table, suite_report
from quakesweep.report.terminal.console import plain_console, text_table


def print_record(record: xr.Dataset, with_spectra: bool) -> None:
    """Print a record's metadata and intensity measures and, if `with_spectra`, its spectral accelerations."""
    console = plain_console()
    console.print(*_header_lines(record), "", sep="\n")
    console.print(text_table(*measures_table(record, "channel", {})))
    if with_spectra:
        console.print(f"\nSa at {100 * record.damping:g} % damping", text_table(*_spectra_table(record)))


def print_suite(suite: xr.Dataset) -> None:
    console, report = plain_console(), suite_report(suite)
    console.print(text_table(report.columns, report.rows))
    console.print("", report.heading, *report.steps, sep="\n")
    if report.verdict:
        console.print(f"\n{report.verdict}", style="bold green" if report.passes else "bold red")
        console.print(*report.clauses, sep="\n")


def _header_lines(record: xr.Dataset) -> Iterator[str]:
    """Yield the format and the metadata of a record file, and a line for each of its channels."""
    yield f"Format:     {record.format}"
    for name in "recording", "station", "event", "processing":
        if values := [each for each in dict.fromkeys(record[name].values) if each]:
            yield f"{f'{name.capitalize()}:':12}{'; '.join(values)}"
    for each in (record.isel(component=index) for index in range(record.sizes["component"])):
        orientation = each.orientation.item() or "taken as horizontal"
        column = f" (column {each.column.item()})" if each.column.item() else ""
        azimuth = f", towards {float(each.azimuth):g} degrees" if each.azimuth.notnull() else ""
        size = f"{int(each.points)} samples at {float(each.time_step):g} s, in {each.file_units.item()}"
        synthetic = "; SYNTHETIC" if each.synthetic else ""
        yield f"Channel {each.channel.item()}{column}: {orientation}{azimuth}; {size}{synthetic}"
    for label in record.left_out:
        yield f"Channel {label}: no ground acceleration"


def _spectra_table(record: xr.Dataset) -> tuple[list[str], list[list[str]]]:
    """Return the headings and the rows of a table of spectral accelerations, with a row for each period."""
    names, spectra = list(record.channel.values), list(record.sa.values)
    if "combined_sa" in record:
        names, spectra = [*names, *record.combination.values], [*spectra, *record.combined_sa.values]
    rows = [list(map(format_short, row)) for row in np.transpose([record.period.values, *spectra])]
    return ["period (s)", *(f"{name} (g)" for name in names)], rows


def record_to_json(record: xr.Dataset, with_spectra: bool) -> list[dict[str, object]]:
    """Return a dictionary for each component, for JSON. Values are in SI units, or in g if the key ends in "_g"."""
    keys = {"points": "npts", "time_step": "dt", "pga": "pga_g", "file_units": "units"}
    names = [str(name) for name, each in record.data_vars.items() if each.dims == ("component",)]
    objects = []
    for index in range(record.sizes["component"]):
        data = {name: record[name][index].item() for name in names if name not in ("factor", "history", "source")}
        # Empty text and NaN, the only value that differs from itself, become None.
        item = {keys.get(name, name): None if value == "" or value != value else value for name, value in data.items()}
        item["format"] = record.format
        if with_spectra:
            item |= {"damping": record.damping, "periods": record.period.values.tolist()}
            item["sa_g"] = record.sa[index].values.tolist()
        objects.append(item)
    return objects
