"""report.html: one file that needs no network."""

import base64

import jinja2
import xarray as xr

from quakesweep.report import sections
from quakesweep.report.audit import AuditReport
from quakesweep.report.figures import plot_all
from quakesweep.report.language import _, active_language, in_language
from quakesweep.report.saving import GENERATOR, save_figures, write_atomically
from quakesweep.report.verdict import build_verdict
from quakesweep.report.view import ResultsView
from quakesweep.store.folder import OutputFolder

EncodedImages = dict[str, tuple[str, str]]  # each figure's PNG in base64 and its caption, by name


def write_report(results: xr.DataTree, folder: OutputFolder, language: str | None = None) -> None:
    """Write the figures and the page, by default in the language that the study asks for."""
    with in_language(language or results.attrs["language"]):
        write_page(results, folder, write_figures(results, folder))


def write_figures(results: xr.DataTree, folder: OutputFolder) -> EncodedImages:
    """Draw and save the figures. None depends on the audit, so they serve the page both before and after it."""
    drawn = plot_all(results)
    images = save_figures({name: each.figure for name, each in drawn.items()}, folder.figures)
    return {name: (base64.b64encode(images[name]).decode(), each.caption) for name, each in drawn.items()}


def write_page(results: xr.DataTree, folder: OutputFolder, pictures: EncodedImages) -> None:
    audit = AuditReport(results)
    found, shown = None, list(sections.check_sections(results))
    if "runs" in results:
        found = build_verdict(view := ResultsView(results))
        shown += sections.time_history_sections(view, found, audit, pictures)
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("quakesweep.report"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    page = templates.get_template("report.html.jinja").render(
        _=_,
        language=active_language.get(),
        maker=GENERATOR,
        about=results.attrs,
        audit=audit,
        verdict=found,
        sections=[*shown, *sections.common_sections(results)],
        pictures=pictures,
    )
    write_atomically(folder.report, page.encode())
