"""How runs ended, in words."""

from quakesweep.edp.response import Outcome
from quakesweep.report.language import _
from quakesweep.report.view import ResultsView


def outcome_labels() -> dict[str, str]:
    return {
        Outcome.COMPLETED: _("completed"),
        Outcome.COLLAPSED: _("collapsed"),
        Outcome.NOT_CONVERGED: _("not converged"),
        Outcome.TIMED_OUT: _("timed out"),
        Outcome.CRASHED: _("crashed"),
    }


def last_line(reason: str) -> str:
    """Of a traceback or a log, that is the one that says what happened."""
    return reason.strip().splitlines()[-1].strip() if reason.strip() else _("no reason given")


def outcome_summary(view: ResultsView) -> str:
    outcomes = view.runs["outcome"]
    counts = "; ".join(f"{words}: {(outcomes == each).sum()}" for each, words in outcome_labels().items())
    return _("Runs: {total} ({counts}).", total=(outcomes != "").sum(), counts=counts)
