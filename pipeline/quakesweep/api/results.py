"""Functions that read a finished study: its results, demands, verdict, figures and report."""

import os
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import xarray as xr
from matplotlib.figure import Figure

from quakesweep.api.arguments import errors_in
from quakesweep.config.study import Language
from quakesweep.edp.definitions import DEMANDS
from quakesweep.errors import FieldError, InputError, Problem
from quakesweep.report import page, saving
from quakesweep.report.audit import AuditReport
from quakesweep.report.figures import plot_all
from quakesweep.report.language import in_language
from quakesweep.report.verdict import build_verdict
from quakesweep.report.view import ResultsView
from quakesweep.results.demands import demand_statistics, parse_intensities, stored_runs
from quakesweep.store.folder import OutputFolder
from quakesweep.store.lock import file_lock
from quakesweep.store.status import read_raw_status


def read(out: str | os.PathLike[str]) -> xr.DataTree:
    """Load the results of a finished study into memory.

    Args:
        out: The study's output folder.

    Returns:
        The tree that `run` returned. Each variable has the attributes `long_name` and `units`.

    Raises:
        InputError: If the folder holds no results, or a newer quakesweep wrote them.

    Examples:
        The folder "out" holds a finished study of the variants "as-built" and "isolated".

        >>> import quakesweep
        >>> results = quakesweep.read("out")
        >>> results["runs"].peak_drift.sel(variant="isolated").dims
        ('record', 'run', 'direction', 'storey')
    """
    return OutputFolder(Path(out)).read().load()


def demands(
    results: xr.DataTree, intensities: Sequence[float | str] | None = None, names: Sequence[str] | None = None
) -> xr.Dataset:
    """Compute the 16, 50 and 84 % fractiles of engineering demand parameters (EDPs) at given intensities.

    Args:
        results: What `run` or `read` returned.
        intensities: Texts such as "0.4 g", or numbers in the unit of the study's intensity measure. By default they
            cover the study's runs.
        names: The EDPs, as variables of the group `runs`. By default, all.

    Returns:
        The fractiles of each EDP, and the probabilities of collapse and of demolition. A fractile that lies among the
            collapsed runs is infinite.

    Raises:
        InputError: If the study has no time histories, or does not have one of the intensities or names.

    Examples:
        The folder "out" holds a finished study of the variants "as-built" and "isolated".

        >>> import quakesweep
        >>> fractiles = quakesweep.demands(quakesweep.read("out"), ["0.4 g"], ["peak_drift"])
        >>> fractiles.fractile.values.tolist()
        [0.16, 0.5, 0.84]
    """
    with errors_in(results.title):
        known = [name for name in DEMANDS if name in stored_runs(results)]
        if unknown := [name for name in names or () if name not in known]:
            raise FieldError(f"it has no demand '{unknown[0]}'. List some of: {', '.join(known)}")
        levels = parse_intensities(results, [] if intensities is None else intensities)
        return demand_statistics(results, levels or None, names)


def verdict(results: xr.DataTree, *, language: Language | None = None) -> str:
    """Return the conclusions that open the report, as plain text with their warnings.

    Args:
        results: What `run` or `read` returned.
        language: "en" or "es". By default it is the language that the study asks for.

    Raises:
        InputError: If the study has no time histories.

    Examples:
        The folder "out" holds a finished study of the variants "as-built" and "isolated".

        >>> import quakesweep
        >>> "isolated" in quakesweep.verdict(quakesweep.read("out"), language="es")
        True
    """
    with in_language(language or results.attrs["language"]):
        with errors_in(results.attrs.get("title", "results")):
            stored_runs(results)  # raises if there are none
        return "\n\n".join([*AuditReport(results).warnings, str(build_verdict(ResultsView(results)))])


def figures(results: xr.DataTree, *, language: Language | None = None) -> dict[str, Figure]:
    """Draw the report's figures. A notebook displays them, and they can be changed or saved like any Matplotlib figure.

    Args:
        results: What `run` or `read` returned.
        language: "en" or "es". By default it is the language that the study asks for.

    Returns:
        The figures, by the names of their files.

    Examples:
        The folder "out" holds a finished study of the variants "as-built" and "isolated".

        >>> import quakesweep
        >>> quakesweep.figures(quakesweep.read("out"))["fragility"].savefig("fragility.pdf")
    """
    with in_language(language or results.attrs["language"]):
        drawn = {name: each.figure for name, each in plot_all(results).items()}
    for figure in drawn.values():
        # A notebook shows matplotlib's figures by itself only once pyplot has drawn one.
        vars(figure)["_repr_png_"] = partial(saving.render_png, figure)
    return drawn


def write_report(out: str | os.PathLike[str], *, language: Language | None = None) -> Path:
    """Write the report and the figures of a finished study again, from its store alone.

    Args:
        out: The study's output folder.
        language: "en" or "es". By default it is the language that the study asks for.

    Returns:
        The path of the report.

    Raises:
        InputError: If the folder holds no results, or a study is running there.

    Examples:
        The folder "out" holds a finished study of the variants "as-built" and "isolated".

        >>> import quakesweep
        >>> quakesweep.write_report("out", language="es").name
        'report.html'
    """
    return rewrite_report(Path(out), language)[1]


def rewrite_report(out: Path, language: Language | None) -> tuple[xr.DataTree, Path]:
    """Write the report again, and return the results together with the report's path."""
    folder = OutputFolder(out)
    with file_lock(out) if read_raw_status(out) else nullcontext():  # leave no lock file in another program's folder
        results = read(out)
        if folder.report.exists() and not saving.is_generated(folder.report):
            raise InputError(Problem(folder.report, "quakesweep did not write this, and would overwrite it. Move it"))
        page.write_report(results, folder, language)
    return results, folder.report
