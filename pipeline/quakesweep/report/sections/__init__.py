"""The sections of the page, in order.

In each module, `shown` holds the variants whose rows are visible. Other rows are folded: hidden until opened.
"""

from collections.abc import Collection, Iterator

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.analyses import analysis_reports
from quakesweep.report.audit import AuditReport
from quakesweep.report.blocks import BulletList, FigureRef, FileListing, PageBlock, PageSection, Table
from quakesweep.report.checks import check_reports, summarise_checks
from quakesweep.report.featured import featured_variants
from quakesweep.report.language import _
from quakesweep.report.sections import comparison, failures, fragility, profiles, risk, search, uncertainty, variants
from quakesweep.report.suite import suite_report
from quakesweep.report.verdict import StudyVerdict
from quakesweep.report.view import ResultsView


def time_history_sections(
    view: ResultsView, verdict: StudyVerdict, audit: AuditReport, drawn: Collection[str]
) -> Iterator[PageSection]:
    """Yield the sections about the time histories, leaving out empty ones. `drawn` holds the names of the figures."""
    shown = verdict.cited_variants | {view.names.index(name) for name in featured_variants(view.results)}
    demands = _("IDA curves") if view.results.procedure == "ida" else _("Demand against intensity")
    subjects = {
        _("Comparison"): comparison.comparison_blocks(view),
        _("Fragilities"): fragility.fragility_blocks(view, shown),
        _("Warnings about other variants"): [BulletList(verdict.other_flags, is_warning=True)]
        if verdict.other_flags
        else [],
        demands: [FigureRef(name) for name in drawn if name in DEMANDS],
        _("Profiles and demolition"): profiles.profile_blocks(view, shown),
        _("Sweep maps"): [FigureRef(name) for name in drawn if name.startswith("sweep-")],
        _("Uncertainty"): uncertainty.uncertainty_blocks(view, shown),
        _("Risk"): risk.risk_blocks(view, shown),
        _("Search"): search.search_blocks(view, shown),
        _("Variants"): variants.variant_blocks(view, shown),
        _("Ground motions"): _suite_blocks(view),
        _("Failed runs"): failures.failure_blocks(view),
        _("Audit"): _audit_blocks(audit),
    }
    return (PageSection(title, blocks) for title, subject in subjects.items() if (blocks := list(subject)))


def check_sections(results: xr.DataTree) -> Iterator[PageSection]:
    """Yield the section on code checks, if the study has any."""
    blocks: list[PageBlock] = []
    for check in check_reports(results):
        blocks += [check.table, BulletList(check.notes)]
    if blocks:
        yield PageSection(_("Code checks"), [summarise_checks(results), *blocks])


def common_sections(results: xr.DataTree) -> Iterator[PageSection]:
    """Yield a section for each analysis, and then one with the version and the input files."""
    for report in analysis_reports(results):
        blocks = report.description, BulletList(report.notes, is_warning=True), report.table
        yield PageSection(report.name, [*blocks, FigureRef(f"analysis-{report.name}")])
    about = results.attrs
    version = _("quakesweep {version}, engine {engine}.", version=about["quakesweep_version"], engine=about["engine"])
    files = FileListing(_("Study file"), about["study_file"]), FileListing(_("Building file"), about["building_file"])
    yield PageSection(_("Provenance"), [version, *files])


def _suite_blocks(view: ResultsView) -> Iterator[PageBlock]:
    """Yield how the records were prepared, whether they meet the code's rule, their spectra and their measures."""
    suite = suite_report(view.results["suite"].to_dataset())
    yield from (suite.heading, BulletList(suite.steps))
    if suite.verdict:
        yield from (suite.verdict, BulletList(suite.clauses, is_warning=not suite.passes))
    yield from (FigureRef("spectra"), Table(suite.columns, [], suite.rows, _("Each component")))


def _audit_blocks(audit: AuditReport) -> Iterator[PageBlock]:
    """Yield the table of reruns, and then the audit's messages.

    Alarms report a disagreement or an error beyond the tolerance, and are highlighted. Notes are only information. Gaps
    name the checks that were skipped or are incomplete.
    """
    if audit.table.rows:
        yield _(
            "A sample of the runs was repeated. Each difference is relative to the largest demand of its kind, or to "
            "the peak value for a residual demand. The audit checks how the model was solved, and not whether it "
            "represents the building."
        )
        yield audit.table
    yield from (BulletList(audit.alarms, is_warning=True), BulletList(audit.notes + audit.gaps))
