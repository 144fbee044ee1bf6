"""The output of the `check` and `run` commands: the summary of a study, and its results."""

from collections.abc import Iterator

import xarray as xr
from rich.console import Console
from rich.panel import Panel
from rich.text import Text

from quakesweep.report.analyses import analysis_reports, translate_description
from quakesweep.report.audit import AuditReport
from quakesweep.report.checks import check_reports, summarise_checks
from quakesweep.report.language import _, in_language
from quakesweep.report.outcomes import outcome_summary
from quakesweep.report.terminal.console import plain_console, text_table
from quakesweep.report.terminal.status import format_duration
from quakesweep.report.verdict import build_verdict
from quakesweep.report.view import ResultsView
from quakesweep.study.summary import StudySummary

_MODES_SHOWN, _MAX_VARIANTS, _MAX_ALARMS = 3, 12, 3


def print_summary(summary: StudySummary) -> None:
    """Print the periods of the variants, the size of the study and its estimated computing time."""
    titles, isolated = ("variant", "elastic periods (s)", "on yielded bearings (s)"), summary.isolation_periods
    rows = []
    for name, periods in summary.periods.items():
        elastic = "  ".join(f"{period:#.3g}" for period in periods[:_MODES_SHOWN])
        rows.append((name, elastic, f"{isolated[name]:#.3g}" if name in isolated else ""))
    if len(rows) > _MAX_VARIANTS:
        half = _MAX_VARIANTS // 2
        rows[half : 1 - half] = [(f"... {len(rows) - 2 * half + 1} more ...", "", "")]
    console, columns = plain_console(), 3 if isolated else 2
    console.print("", text_table(titles[:columns], [row[:columns] for row in rows]), "")
    if len(summary.periods) > _MAX_VARIANTS:
        first = [periods[0] for periods in summary.periods.values()]
        console.print(f"Variants:  {len(first)}, with first periods from {min(first):#.3g} to {max(first):#.3g} s")
    for name, description in summary.analyses.items():
        console.print(f"Analysis:  {name}: {translate_description(description)}")
    if summary.records:
        console.print(f"Records:   {summary.records}")
        if summary.samples:
            console.print(f"Samples:   {summary.samples}")
        console.print(f"Intensity: {summary.intensity}")
        console.print(f"Runs:      {summary.runs}" + ("" if summary.runs_are_exact else ", roughly"))
    for line in _cost_lines(summary):
        console.print(line, soft_wrap=True)


def _cost_lines(summary: StudySummary) -> Iterator[str]:
    """Yield the cost of each stage, and name those that have no estimate."""
    if summary.records:
        seconds = summary.core_seconds - summary.audit_seconds
        yield f"Cost:      roughly {format_duration(seconds)} of one core for the runs, on the {summary.engine} engine"
    if summary.search_seconds:
        yield f"Search:    `optimise` takes up to roughly {format_duration(summary.search_seconds)} of one core instead"
    if summary.audit_runs:
        checks = {"opensees": "in OpenSees", "half_step": "at half the time step"}
        reruns = " and ".join(f"{count} {checks[check]}" for check, count in summary.audit_runs.items())
        yield f"Audit:     roughly {format_duration(summary.audit_seconds)} of one core more. Reruns: {reruns}"
        longest = format_duration(summary.longest_audit_run)
        yield f"           The longest takes roughly {longest}, on any number of cores"
    if summary.analyses:
        bound = "more than" if summary.analyses_take_longer else "roughly"
        yield f"Analyses:  {bound} {format_duration(summary.analysis_seconds)}, on one core only"
    yield "Not included: reading the study, compiling, the statistics and the report"


def print_results(results: xr.DataTree, language: str | None = None) -> None:
    """Print the analyses, code checks, verdict and audit. The audit's alarms come last, so that they stay in view."""
    console = plain_console()
    with in_language(language or results.attrs["language"]):
        for analysis in analysis_reports(results):
            console.print(f"\n{analysis.name}: {analysis.description}", style="bold")
            console.print(text_table(analysis.table.columns, analysis.table.rows))
            for note in analysis.notes:
                console.print(note, style="yellow")
        for check in check_reports(results):
            console.print(f"\n{check.table.title}", style="bold")
            console.print(text_table(check.table.columns, check.table.rows), *check.notes, sep="\n")
        if "runs" in results:
            _print_verdict(console, ResultsView(results))
            _print_audit(console, AuditReport(results))
        elif sentences := summarise_checks(results):
            console.print("\n" + _("Code checks") + f". {sentences}", style="bold")


def _print_verdict(console: Console, view: ResultsView) -> None:
    """Print the verdict, its warnings and a table of median capacities. A long table keeps only cited variants."""
    verdict, states = build_verdict(view), range(len(view.states))
    console.print("", *verdict.lead, sep="\n", style="bold")
    for label, text in verdict.points + verdict.further:
        console.print(Text.assemble("\n", (f"{label}. ", "bold cyan"), text))
    for flag in verdict.flags:
        console.print(f"\n! {flag}", style="yellow")
    count = len(view.names)
    shown = range(count) if count <= _MAX_VARIANTS else sorted(verdict.cited_variants)[:_MAX_VARIANTS]
    rows = (
        # The limit state is named only in its first row.
        [view.states[state] * (at == shown[0]), view.names[at], view.median(at, state), view.causes.summary(at, state)]
        for state in states
        for at in shown
    )
    console.print("", text_table([_("limit state"), _("variant"), _("median capacity"), _("governed by")], rows))
    console.print("", verdict.basis, outcome_summary(view), sep="\n")


def _print_audit(console: Console, audit: AuditReport) -> None:
    """Print the audit's table and notes, the checks that were not done (gaps), and the tolerances exceeded (alarms)."""
    if audit.table.rows:
        console.print("\n" + _("Audit"), style="bold")
        console.print(text_table(audit.table.columns, audit.table.rows))
    for note in audit.notes:
        console.print(note)
    for gap in audit.gaps:
        console.print(gap, style="yellow")
    if alarms := audit.alarms[:_MAX_ALARMS]:
        if more := len(audit.alarms) - len(alarms):
            alarms.append(_("The report has {count} more.", count=more))
        console.print(Panel("\n\n".join(alarms), title=_("THE AUDIT FAILED"), style="bold red"))
