"""Writing of report.html, a single file that can be read without a network connection."""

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
    """Draw and save the figures, and return them encoded for the page.

    No figure depends on the audit, so the same images are used in the page before and after it.
    """
    drawn = plot_all(results)
    images = save_figures({name: each.figure for name, each in drawn.items()}, folder.figures)
    return {name: (base64.b64encode(images[name]).decode(), each.caption) for name, each in drawn.items()}


def write_page(results: xr.DataTree, folder: OutputFolder, images: EncodedImages) -> None:
    """Write report.html in the active language, with figures that `write_figures` has returned."""
    audit = AuditReport(results)
    verdict, page_sections = None, list(sections.check_sections(results))
    if "runs" in results:
        verdict = build_verdict(view := ResultsView(results))
        page_sections += sections.time_history_sections(view, verdict, audit, images)
    loader = jinja2.PackageLoader("quakesweep.report")
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)
    page = templates.get_template("report.html.jinja").render(
        _=_,
        language=active_language.get(),
        generator=GENERATOR,
        about=results.attrs,
        audit=audit,
        verdict=verdict,
        sections=[*page_sections, *sections.common_sections(results)],
        images=images,
    )
    write_atomically(folder.report, page.encode())
