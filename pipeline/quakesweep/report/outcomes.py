"""Descriptions of how the runs ended."""

from quakesweep.edp.response import Outcome
from quakesweep.report.language import _
from quakesweep.report.view import ResultsView


def outcome_labels() -> dict[str, str]:
    """Return the translated words for each way in which a run can end."""
    return {
        Outcome.COMPLETED: _("completed"),
        Outcome.COLLAPSED: _("collapsed"),
        Outcome.NOT_CONVERGED: _("not converged"),
        Outcome.TIMED_OUT: _("timed out"),
        Outcome.CRASHED: _("crashed"),
    }


def last_line(reason: str) -> str:
    """Return the last line of a traceback or a log, which is the one that says what happened."""
    return reason.strip().splitlines()[-1].strip() if reason.strip() else _("no reason given")


def outcome_summary(view: ResultsView) -> str:
    """Return a sentence that counts the runs with each outcome."""
    outcomes = view.runs["outcome"]
    counts = "; ".join(f"{label}: {(outcomes == name).sum()}" for name, label in outcome_labels().items())
    return _("Runs: {total} ({counts}).", total=(outcomes != "").sum(), counts=counts)
