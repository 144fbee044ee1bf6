"""What `check` and `run` print of a study: its summary and its results."""

from collections.abc import Iterator

import xarray as xr
from rich.console import Console
from rich.panel import Panel
from rich.text import Text

from quakesweep.report.analyses import analyses
from quakesweep.report.audit import AuditReport
from quakesweep.report.checks import checks
from quakesweep.report.checks import summary as checks_summary
from quakesweep.report.language import _, in_language
from quakesweep.report.outcomes import tally
from quakesweep.report.terminal.console import grid, plain_console
from quakesweep.report.terminal.status import duration
from quakesweep.report.verdict import verdict
from quakesweep.report.view import View
from quakesweep.study.summary import Summary

_MODES_SHOWN, _MAX_VARIANTS, _MAX_ALARMS = 3, 12, 3


def print_summary(summary: Summary) -> None:
    titles, isolated = ("variant", "initial periods (s)", "on yielded bearings (s)"), summary.isolation_periods
    rows = [
        (
            name,
            "  ".join(f"{it:#.3g}" for it in periods[:_MODES_SHOWN]),
            f"{isolated[name]:#.3g}" if name in isolated else "",
        )
        for name, periods in summary.periods.items()
    ]
    if len(rows) > _MAX_VARIANTS:
        half = _MAX_VARIANTS // 2
        rows[half : 1 - half] = [(f"... {len(rows) - 2 * half + 1} more ...", "", "")]
    console, shown = plain_console(), 3 if isolated else 2
    console.print("", grid(titles[:shown], [row[:shown] for row in rows]), "")
    if len(summary.periods) > _MAX_VARIANTS:
        first = [periods[0] for periods in summary.periods.values()]
        console.print(f"Variants:  {len(first)}, with first periods from {min(first):#.3g} to {max(first):#.3g} s")
    for name, description in summary.analyses.items():
        console.print(f"Analysis:  {name}: {description}")
    if summary.records:
        console.print(f"Records:   {summary.records}")
        if summary.samples:
            console.print(f"Samples:   {summary.samples}")
        console.print(f"Intensity: {summary.intensity}")
        console.print(f"Runs:      {summary.runs}" + ("" if summary.runs_are_exact else ", roughly"))
    for line in _cost_lines(summary):
        console.print(line, soft_wrap=True)


def _cost_lines(summary: Summary) -> Iterator[str]:
    """Yield the cost of each stage, and name those that have no estimate."""
    if summary.records:
        seconds = summary.core_seconds - summary.audit_seconds
        yield f"Cost:      roughly {duration(seconds)} of one core for the runs, on the {summary.engine} engine"
    if summary.search_seconds:
        yield f"Search:    `optimise` takes up to roughly {duration(summary.search_seconds)} of one core instead"
    if summary.audit_runs:
        checks = {"opensees": "in OpenSees", "half_step": "at half the time step"}
        reruns = " and ".join(f"{count} {checks[check]}" for check, count in summary.audit_runs.items())
        yield f"Audit:     roughly {duration(summary.audit_seconds)} of one core more. Reruns: {reruns}"
        yield f"           The longest takes roughly {duration(summary.longest_audit_run)}, on any number of cores"
    if summary.analyses:
        bound = "more than" if summary.analyses_take_longer else "roughly"
        yield f"Analyses:  {bound} {duration(summary.analysis_seconds)}, on one core only"
    yield "Not included: reading the study, compiling, the statistics and the report"


def print_results(results: xr.DataTree, language: str | None = None) -> None:
    """The audit's alarms come last, where a terminal leaves them in sight."""
    console = plain_console()
    with in_language(language or results.attrs["language"]):
        for each in analyses(results):
            console.print(f"\n{each.name}: {each.description}", style="bold")
            console.print(grid(each.table.columns, each.table.rows))
            for note in each.notes:
                console.print(note, style="yellow")
        for check in checks(results):
            console.print(f"\n{check.table.title}", style="bold")
            console.print(grid(check.table.columns, check.table.rows), *check.notes, sep="\n")
        if "runs" in results:
            _print_verdict(console, View(results))
            _print_audit(console, AuditReport(results))
        elif sentences := checks_summary(results):
            console.print("\n" + _("Code checks") + f". {sentences}", style="bold")


def _print_verdict(console: Console, view: View) -> None:
    found, states = verdict(view), range(len(view.states))
    console.print("", *found.lead, sep="\n", style="bold")
    for label, text in found.points + found.further:
        console.print(Text.assemble("\n", (f"{label}. ", "bold cyan"), text))
    for flag in found.flags:
        console.print(f"\n! {flag}", style="yellow")
    shown = range(len(view.names)) if len(view.names) <= _MAX_VARIANTS else sorted(found.named)[:_MAX_VARIANTS]
    rows = (
        [view.states[state] * (at == shown[0]), view.names[at], view.median(at, state), view.causes.briefly(at, state)]
        for state in states
        for at in shown
    )
    console.print("", grid([_("limit state"), _("variant"), _("median capacity"), _("governed by")], rows))
    console.print("", found.basis, tally(view), sep="\n")


def _print_audit(console: Console, audit: AuditReport) -> None:
    if audit.table.rows:
        console.print("\n" + _("Audit"), style="bold")
        console.print(grid(audit.table.columns, audit.table.rows))
    for note in audit.notes:
        console.print(note)
    for gap in audit.gaps:
        console.print(gap, style="yellow")
    if alarms := audit.alarms[:_MAX_ALARMS]:
        if more := len(audit.alarms) - len(alarms):
            alarms.append(_("The report has {count} more.", count=more))
        console.print(Panel("\n\n".join(alarms), title=_("THE AUDIT FAILED"), style="bold red"))
