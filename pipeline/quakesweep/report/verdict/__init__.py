"""The answer in a few sentences, for the terminal and the page alike."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from quakesweep.report import checks
from quakesweep.report.definitions import intensity_name
from quakesweep.report.language import _
from quakesweep.report.ranking import Standing
from quakesweep.report.verdict import counts, headlines, ranking, resampling, search, validity
from quakesweep.report.verdict.flag_words import worded
from quakesweep.report.verdict.flags import Kind, flags
from quakesweep.report.view import View


@dataclass(frozen=True)
class Verdict:
    lead: list[str]  # paragraphs
    points: list[tuple[str, str]]  # each with its label
    further: list[tuple[str, str]]  # on code checks, risk, costs and margins
    basis: str
    flags: list[str]  # those that touch it
    other_flags: list[str]
    named: set[int]  # the variants that it rests on

    def __str__(self) -> str:
        points = (f"{label}: {text}" for label, text in self.points + self.further)
        return "\n\n".join([*self.lead, *points, *(f"! {flag}" for flag in self.flags), self.basis])


def verdict(view: View) -> Verdict:
    overall = " ".join(ranking.overall(view))
    paragraphs = (
        (
            each.state,
            " ".join([*ranking.of_state(view, each), *counts.of_state(view, each.state), *_causes(view, each)]),
        )
        for each in view.standings
    )
    points = [(view.state_title(state), _without_repeats(view, text)) for state, text in paragraphs]
    subjects = {
        _("Code checks"): [checks.summary(view.results)],
        _("Risk"): headlines.of_risk(view),
        _("Costs"): headlines.of_costs(view),
        "FEMA P695": headlines.of_margins(view),
        _("Stripes"): _missing_stripes(view),
    }
    further = [(label, text) for label, sentences in subjects.items() if (text := " ".join(sentences))]
    if lead := list(search.of_search(view)):
        points = [(_("Targets"), _about_the_search(view)), (_("Strength, whatever the cost"), overall), *points]
    named, others = _named(view), list[str]()
    about_validity = validity.warnings(view, named)
    touching = [*(each.full for each in about_validity), *resampling.warnings(view)]
    for kind, cases in flags(view.results).items():
        touches = kind is Kind.FAILED_RUNS or any(case.variant in named for case in cases)
        (touching if touches else others).append(worded(view, kind, cases))
    warning = " ".join(filter(None, (each.brief for each in about_validity)))
    return Verdict(
        [*filter(None, [warning]), *(lead or [overall])], points, further, _basis(view), touching, others, named
    )


def _causes(view: View, standing: Standing) -> Iterator[str]:
    """Say what governs the capacity of each variant that the limit state's paragraph compares."""
    compared = (
        standing.leader,
        standing.rival,
        *standing.runners_up[: ranking.MAX_RUNNERS_UP],
        *search.winners(view),
        0,
    )
    for at in dict.fromkeys(compared):
        if at is not None and (causes := view.causes.in_full(at, standing.state)):
            yield _("What governs {name}: {causes}.", name=view.names[at], causes=causes)


def _missing_stripes(view: View) -> list[str]:
    if view.results.procedure != "stripes" or (view.fits["fit"] == "fitted").all():
        return []
    remedy = _(
        "A curve needs two stripes at which some records reach the state and others do not. To compare the medians "
        "that have none, add stripes near their bounds, or run an IDA."
    )
    return [remedy]


def _without_repeats(view: View, paragraph: str) -> str:
    """A swept design's long name is given once, until another of its family is named."""
    family, last = dict(zip(view.names, view.variant_index.family, strict=True)), dict[str, str]()
    swept = sorted((name for name in view.names if name.startswith(f"{family[name]} (")), key=len, reverse=True)

    def shortened(found: re.Match[str]) -> str:
        name = found[2]
        repeated, last[family[name]] = last.get(family[name]) == name, name
        if not repeated or len(name) <= len(words := _("this {family} design", family=family[name])):
            return found[0]
        return f". {words[0].upper()}{words[1:]}" if found[1] else words

    return re.sub(rf"(\. )?({'|'.join(map(re.escape, swept))})", shortened, paragraph) if swept else paragraph


def _named(view: View) -> set[int]:
    compared = (
        at
        for each in view.standings
        for at in (each.leader, each.rival, *each.runners_up[: ranking.MAX_RUNNERS_UP], *(each.upset or ()))
    )
    designs = {0, *compared, *headlines.least_at_risk(view), *headlines.best_value(view), *search.winners(view)}
    return {at for design in designs if design is not None for at in view.variant_index.with_bounds(design)}


def _about_the_search(view: View) -> str:
    words = _(
        "The search aims at {targets}. A ratio to the target of 1 or less meets it. All that follows rests on the "
        "records that the search used, and so flatters its winners.",
        targets="; ".join(search.targets(view)),
    )
    return words + " " + _("The costs are illustrative.") if view.illustrative else words


def _basis(view: View) -> str:
    capacity = _(
        "A capacity is the intensity at which a limit state is reached. The measure is {measure}. Brackets hold "
        "{confidence:g} % intervals.",
        measure=intensity_name(view.results),
        confidence=100 * view.confidence,
    )
    level = _(
        '"Better" and "best" mean a higher median capacity, allowing for failed runs and for all the pairs compared: '
        "within a limit state, the chance of any false difference is {chance:g} %.",
        chance=100 * (1 - view.confidence),
    )
    sentences = [capacity, *resampling.method(view.results)]
    if len(view.names) > 1:
        sentences.append(level)
    if "marginal" in view.findings:
        sentences.append(
            _(
                "A marginal finding is so near the limit of statistical significance that other bootstrap samples "
                "could change it."
            )
        )
    return " ".join(sentences)
