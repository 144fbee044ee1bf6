"""The page's sections, in their order. In each, `shown` are the variants whose rows are not folded."""

from collections.abc import Collection, Iterator

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.analyses import analyses
from quakesweep.report.audit import AuditReport
from quakesweep.report.blocks import Block, Items, Listing, Picture, Section, Table
from quakesweep.report.checks import checks, summary
from quakesweep.report.featured import featured
from quakesweep.report.language import _
from quakesweep.report.sections import comparison, failures, fragility, profiles, risk, search, uncertainty, variants
from quakesweep.report.suite import suite_report
from quakesweep.report.verdict import Verdict
from quakesweep.report.view import View


def of_time_histories(view: View, verdict: Verdict, audit: AuditReport, drawn: Collection[str]) -> Iterator[Section]:
    shown = verdict.named | {view.names.index(name) for name in featured(view.results)}
    demands = _("IDA curves") if view.results.procedure == "ida" else _("Demand against intensity")
    subjects = {
        _("Comparison"): comparison.comparison(view),
        _("Fragilities"): fragility.fragilities(view, shown),
        _("Flags on other variants"): [Items(verdict.other_flags, caution=True)] if verdict.other_flags else [],
        demands: [Picture(name) for name in drawn if name in DEMANDS],
        _("Profiles and demolition"): profiles.profiles(view, shown),
        _("Sweep maps"): [Picture(name) for name in drawn if name.startswith("sweep-")],
        _("Uncertainty"): uncertainty.uncertainty(view, shown),
        _("Risk"): risk.risk(view, shown),
        _("Search"): search.search(view, shown),
        _("Variants"): variants.variants(view, shown),
        _("Ground motions"): _suite(view),
        _("Failed runs"): failures.failures(view),
        _("Audit"): _audit(audit),
    }
    return (Section(title, blocks) for title, subject in subjects.items() if (blocks := list(subject)))


def of_checks(results: xr.DataTree) -> Iterator[Section]:
    blocks: list[Block] = []
    for each in checks(results):
        blocks += [each.table, Items(each.notes)]
    if blocks:
        yield Section(_("Code checks"), [summary(results), *blocks])


def of_any_study(results: xr.DataTree) -> Iterator[Section]:
    for each in analyses(results):
        notes = Items(each.notes, caution=True)
        yield Section(each.name, [each.description, notes, each.table, Picture(f"analysis-{each.name}")])
    about = results.attrs
    version = _("quakesweep {version}, engine {engine}.", version=about["quakesweep_version"], engine=about["engine"])
    files = Listing(_("Study file"), about["study_file"]), Listing(_("Building file"), about["building_file"])
    yield Section(_("Provenance"), [version, *files])


def _suite(view: View) -> Iterator[Block]:
    suite = suite_report(view.results["suite"].to_dataset())
    yield from (suite.heading, Items(suite.steps))
    if suite.verdict:
        yield from (suite.verdict, Items(suite.clauses, caution=not suite.passes))
    yield from (Picture("spectra"), Table(suite.columns, [], suite.rows, _("Each component")))


def _audit(audit: AuditReport) -> Iterator[Block]:
    if audit.table.rows:
        yield _(
            "A sample of the runs was run again. A difference is relative to the largest demand of its kind, and a "
            "residual's to the peak. The audit checks how the model was solved, and not whether it describes the "
            "building."
        )
        yield audit.table
    yield from (Items(audit.alarms, caution=True), Items(audit.notes + audit.gaps))
