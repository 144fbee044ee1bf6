"""report.html: one file that needs no network."""

import base64

import jinja2
import xarray as xr

from quakesweep.report import sections
from quakesweep.report.audit import AuditReport
from quakesweep.report.figures import drawings
from quakesweep.report.language import _, active_language, in_language
from quakesweep.report.saving import MAKER, save, write_whole
from quakesweep.report.verdict import verdict
from quakesweep.report.view import View
from quakesweep.store.folder import Folder

Pictures = dict[str, tuple[str, str]]  # each figure's PNG in base64 and its caption, by name


def write_report(results: xr.DataTree, folder: Folder, language: str | None = None) -> None:
    """Write the figures and the page, by default in the language that the study asks for."""
    with in_language(language or results.attrs["language"]):
        write_page(results, folder, write_figures(results, folder))


def write_figures(results: xr.DataTree, folder: Folder) -> Pictures:
    """Draw and save the figures. None depends on the audit, so they serve the page both before and after it."""
    drawn = drawings(results)
    images = save({name: each.figure for name, each in drawn.items()}, folder.figures)
    return {name: (base64.b64encode(images[name]).decode(), each.caption) for name, each in drawn.items()}


def write_page(results: xr.DataTree, folder: Folder, pictures: Pictures) -> None:
    audit = AuditReport(results)
    found, shown = None, list(sections.of_checks(results))
    if "runs" in results:
        found = verdict(view := View(results))
        shown += sections.of_time_histories(view, found, audit, pictures)
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("quakesweep.report"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    page = templates.get_template("report.html.jinja").render(
        _=_,
        language=active_language.get(),
        maker=MAKER,
        about=results.attrs,
        audit=audit,
        verdict=found,
        sections=[*shown, *sections.of_any_study(results)],
        pictures=pictures,
    )
    write_whole(folder.report, page.encode())
