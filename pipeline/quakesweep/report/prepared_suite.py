"""The output folder of the `records prepare` command."""

from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from quakesweep.errors import InputError, Problem
from quakesweep.motions.export import MANIFEST, is_exported, write_suite
from quakesweep.motions.motion import Motion
from quakesweep.report.figures.spectra import plot_spectra
from quakesweep.report.figures.style import DPI
from quakesweep.report.suite import suite_report
from quakesweep.units import label_with_unit

_SUMMARY, _MEASURES, _FIGURE = "summary.txt", "measures.csv", "spectra.png"
_OUTPUT_FILES = _SUMMARY, _MEASURES, _FIGURE, MANIFEST
_SIGNATURE = "A suite prepared by quakesweep"


def previous_suite_files(folder: Path) -> list[Path]:
    """Return the files of the suite that was last written to this folder.

    Raise InputError if the folder holds any other file that could be overwritten.
    """
    summary = folder / _SUMMARY
    is_ours = summary.is_file() and summary.read_bytes().startswith(_SIGNATURE.encode())
    paths = [path for path in folder.glob("*") if path.name in _OUTPUT_FILES or path.suffix.upper() == ".AT2"]
    for path in paths:
        if not (is_ours and path.is_file() and (path.name in _OUTPUT_FILES or is_exported(path))):
            raise InputError(Problem(path, "this is not from an earlier 'records prepare'. Choose another folder"))
    return paths


def write_prepared_suite(
    motions: Sequence[Motion], group: xr.Dataset, warnings: Sequence[Problem], folder: Path
) -> None:
    """Write the records, a summary, a table of their intensity measures and a figure of their spectra."""
    report = suite_report(group)
    lines = _SIGNATURE, report.heading, *report.steps, report.verdict, *report.clauses, *map(str, warnings)
    (folder / _SUMMARY).write_text("".join(f"{line}\n" for line in lines if line), encoding="utf-8")
    write_suite(motions, folder)
    scalars = {str(name): variable for name, variable in group.items() if variable.dims == ("component",)}
    measures = {label_with_unit(name, variable.units): variable for name, variable in scalars.items()}
    xr.Dataset(measures).to_pandas().to_csv(folder / _MEASURES, float_format="%.6g", encoding="utf-8-sig")
    plot_spectra(group).figure.savefig(folder / _FIGURE, dpi=DPI)
