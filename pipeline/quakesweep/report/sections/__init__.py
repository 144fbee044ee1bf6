"""The page's sections, in their order. In each, `shown` are the variants whose rows are not folded."""

from collections.abc import Collection, Iterator

import xarray as xr

from quakesweep.edp.definitions import DEMANDS
from quakesweep.report.analyses import analyses
from quakesweep.report.audit import AuditReport
from quakesweep.report.blocks import Block, Items, Listing, Picture, Section, Table
from quakesweep.report.checks import checks, summary
from quakesweep.report.featured import featured
from quakesweep.report.language import Words
from quakesweep.report.sections import comparison, failures, fragility, profiles, risk, search, uncertainty, variants
from quakesweep.report.suite import suite_report
from quakesweep.report.verdict import Verdict
from quakesweep.report.view import View


def of_time_histories(view: View, verdict: Verdict, audit: AuditReport, drawn: Collection[str]) -> Iterator[Section]:
    say, shown = view.say, verdict.named | {view.names.index(name) for name in featured(view.results)}
    demands = say("IDA curves") if view.results.procedure == "ida" else say("Demand against intensity")
    subjects = {
        say("Comparison"): comparison.comparison(view),
        say("Fragilities"): fragility.fragilities(view, shown),
        say("Flags on other variants"): [Items(verdict.other_flags, caution=True)] if verdict.other_flags else [],
        demands: [Picture(name) for name in drawn if name in DEMANDS],
        say("Profiles and demolition"): profiles.profiles(view, shown),
        say("Sweep maps"): [Picture(name) for name in drawn if name.startswith("sweep-")],
        say("Uncertainty"): uncertainty.uncertainty(view, shown),
        say("Risk"): risk.risk(view, shown),
        say("Search"): search.search(view, shown),
        say("Variants"): variants.variants(view, shown),
        say("Ground motions"): _suite(view),
        say("Failed runs"): failures.failures(view),
        say("Audit"): _audit(audit, say),
    }
    return (Section(title, blocks) for title, subject in subjects.items() if (blocks := list(subject)))


def of_checks(results: xr.DataTree, say: Words) -> Iterator[Section]:
    blocks: list[Block] = []
    for each in checks(results, say):
        blocks += [each.table, Items(each.notes)]
    if blocks:
        yield Section(say("Code checks"), [summary(results, say), *blocks])


def of_any_study(results: xr.DataTree, say: Words) -> Iterator[Section]:
    for each in analyses(results, say):
        notes = Items(each.notes, caution=True)
        yield Section(each.name, [each.description, notes, each.table, Picture(f"analysis-{each.name}")])
    about = results.attrs
    version = say("quakesweep {version}, engine {engine}.", version=about["quakesweep_version"], engine=about["engine"])
    files = Listing(say("Study file"), about["study_file"]), Listing(say("Building file"), about["building_file"])
    yield Section(say("Provenance"), [version, *files])


def _suite(view: View) -> Iterator[Block]:
    suite = suite_report(view.results["suite"].to_dataset(), view.say)
    yield from (suite.heading, Items(suite.steps))
    if suite.verdict:
        yield from (suite.verdict, Items(suite.clauses, caution=not suite.passes))
    yield from (Picture("spectra"), Table(suite.columns, [], suite.rows, view.say("Each component")))


def _audit(audit: AuditReport, say: Words) -> Iterator[Block]:
    if audit.table.rows:
        yield say(
            "A sample of the runs was run again. A difference is relative to the largest demand of its kind, and a "
            "residual's to the peak. The audit checks how the model was solved, and not whether it describes the "
            "building."
        )
        yield audit.table
    yield from (Items(audit.alarms, caution=True), Items(audit.notes + audit.gaps))
