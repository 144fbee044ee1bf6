"""How runs ended, in words."""

from quakesweep.edp.response import Outcome
from quakesweep.report.language import Words
from quakesweep.report.view import View


def outcome_words(say: Words) -> dict[str, str]:
    return {
        Outcome.COMPLETED: say("completed"),
        Outcome.COLLAPSED: say("collapsed"),
        Outcome.NOT_CONVERGED: say("not converged"),
        Outcome.TIMED_OUT: say("timed out"),
        Outcome.CRASHED: say("crashed"),
    }


def last_line(reason: str, say: Words) -> str:
    """Of a traceback or a log, that is the one that says what happened."""
    return reason.strip().splitlines()[-1].strip() if reason.strip() else say("no reason given")


def tally(view: View) -> str:
    outcomes = view.runs["outcome"]
    counts = "; ".join(f"{words}: {(outcomes == each).sum()}" for each, words in outcome_words(view.say).items())
    return view.say("Runs: {total} ({counts}).", total=(outcomes != "").sum(), counts=counts)
