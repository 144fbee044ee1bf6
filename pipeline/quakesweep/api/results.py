"""A finished study's results, for programs and notebooks."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path

import xarray as xr
from matplotlib.figure import Figure

from quakesweep.config.study import Language
from quakesweep.edp.definitions import DEMANDS
from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.report import page, saving
from quakesweep.report.audit import AuditReport
from quakesweep.report.figures import plot_all
from quakesweep.report.language import in_language
from quakesweep.report.verdict import build_verdict as verdict_of
from quakesweep.report.view import ResultsView
from quakesweep.results.demands import demand_statistics, parse_intensities, stored_runs
from quakesweep.store.folder import OutputFolder
from quakesweep.store.lock import file_lock
from quakesweep.store.status import read_raw_status


def read(out: str | os.PathLike[str]) -> xr.DataTree:
    """The results in an output folder, as `run` returned them."""
    return OutputFolder(Path(out)).read().load()


def demands(
    results: xr.DataTree, intensities: Sequence[float | str] | None = None, names: Sequence[str] | None = None
) -> xr.Dataset:
    """The 16, 50 and 84 % fractiles of demands, and the probabilities of collapse and demolition, given intensity.

    A fractile that lies among the collapses is infinite. `names` are variables of the group `runs`.
    """
    with _about(results):
        known = [name for name in DEMANDS if name in stored_runs(results)]
        if unknown := [name for name in names or () if name not in known]:
            raise FieldError(f"it has no demand '{unknown[0]}'. List some of: {', '.join(known)}")
        return demand_statistics(
            results, parse_intensities(results, [] if intensities is None else intensities) or None, names
        )


def verdict(results: xr.DataTree, *, language: Language | None = None) -> str:
    """The sentences that open the report, with the audit's warnings and the flags that touch them."""
    with in_language(language or results.attrs["language"]):
        with _about(results):
            stored_runs(results)
        return "\n\n".join([*AuditReport(results).warnings, str(verdict_of(ResultsView(results)))])


def figures(results: xr.DataTree, *, language: Language | None = None) -> dict[str, Figure]:
    """The report's figures, by the names of their files."""
    with in_language(language or results.attrs["language"]):
        found = {name: each.figure for name, each in plot_all(results).items()}
    for figure in found.values():
        # A notebook shows matplotlib's figures by itself only once pyplot has drawn one.
        vars(figure)["_repr_png_"] = partial(saving.render_png, figure)
    return found


def write_report(out: str | os.PathLike[str], *, language: Language | None = None) -> Path:
    """Write the report and figures of a finished study again, from its store alone. Returns the report's path."""
    return rewritten(Path(out), language)[1]


def rewritten(out: Path, language: Language | None) -> tuple[xr.DataTree, Path]:
    folder = OutputFolder(out)
    with file_lock(out) if read_raw_status(out) else nullcontext():  # a stranger's folder gets no lock file
        results = read(out)
        if folder.report.exists() and not saving.is_generated(folder.report):
            raise InputError(Problem(folder.report, "quakesweep did not write this, and would overwrite it. Move it"))
        page.write_report(results, folder, language)
    return results, folder.report


@contextmanager
def _about(results: xr.DataTree) -> Iterator[None]:
    try:
        yield
    except FieldError as field_error:
        raise InputError(Problem(Path(results.title), str(field_error))) from None
