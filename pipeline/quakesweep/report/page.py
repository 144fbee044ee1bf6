"""report.html: one file that needs no network."""

import base64

import jinja2
import xarray as xr

from quakesweep.report import sections
from quakesweep.report.audit import AuditReport
from quakesweep.report.figures import drawings
from quakesweep.report.language import Words, words_for
from quakesweep.report.saving import MAKER, save, write_whole
from quakesweep.report.verdict import verdict
from quakesweep.report.view import View
from quakesweep.store.folder import Folder

Pictures = dict[str, tuple[str, str]]  # each figure's PNG in base64 and its caption, by name


def write_report(results: xr.DataTree, folder: Folder, say: Words | None = None) -> None:
    say = say or words_for(results)
    write_page(results, folder, say, write_figures(results, folder, say))


def write_figures(results: xr.DataTree, folder: Folder, say: Words) -> Pictures:
    """Draw and save the figures. None depends on the audit, so they serve the page both before and after it."""
    drawn = drawings(results, say)
    images = save({name: each.figure for name, each in drawn.items()}, folder.figures)
    return {name: (base64.b64encode(images[name]).decode(), each.caption) for name, each in drawn.items()}


def write_page(results: xr.DataTree, folder: Folder, say: Words, pictures: Pictures) -> None:
    audit = AuditReport(results, say)
    found, shown = None, list(sections.of_checks(results, say))
    if "runs" in results:
        found = verdict(view := View(results, say))
        shown += sections.of_time_histories(view, found, audit, pictures)
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("quakesweep.report"), autoescape=True, undefined=jinja2.StrictUndefined
    )
    page = templates.get_template("report.html.jinja").render(
        say=say,
        maker=MAKER,
        about=results.attrs,
        audit=audit,
        verdict=found,
        sections=[*shown, *sections.of_any_study(results, say)],
        pictures=pictures,
    )
    write_whole(folder.report, page.encode())
