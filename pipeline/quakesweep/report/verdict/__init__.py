"""The answer in a few sentences, for the terminal and the page alike."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from quakesweep.report import checks
from quakesweep.report.definitions import intensity_name
from quakesweep.report.language import _
from quakesweep.report.ranking import Ranking
from quakesweep.report.verdict import bootstrap, headlines, ranking, search, stripe_counts, validity
from quakesweep.report.verdict.flag_messages import flag_message
from quakesweep.report.verdict.flags import FlagKind, find_flags
from quakesweep.report.view import ResultsView


@dataclass(frozen=True)
class StudyVerdict:
    lead: list[str]  # paragraphs
    points: list[tuple[str, str]]  # each with its label
    further: list[tuple[str, str]]  # on code checks, risk, costs and margins
    basis: str
    flags: list[str]  # those that touch it
    other_flags: list[str]
    cited_variants: set[int]  # the variants that it rests on

    def __str__(self) -> str:
        points = (f"{label}: {text}" for label, text in self.points + self.further)
        return "\n\n".join([*self.lead, *points, *(f"! {flag}" for flag in self.flags), self.basis])


def build_verdict(view: ResultsView) -> StudyVerdict:
    overall = " ".join(ranking.describe_overall(view))
    paragraphs = (
        (
            each.state,
            " ".join(
                [
                    *ranking.describe_state(view, each),
                    *stripe_counts.describe_counts(view, each.state),
                    *_describe_causes(view, each),
                ]
            ),
        )
        for each in view.rankings
    )
    points = [(view.state_title(state), _shorten_repeated_names(view, text)) for state, text in paragraphs]
    subjects = {
        _("Code checks"): [checks.summarise_checks(view.results)],
        _("Risk"): headlines.describe_risk(view),
        _("Costs"): headlines.describe_costs(view),
        "FEMA P695": headlines.describe_margins(view),
        _("Stripes"): _stripes_advice(view),
    }
    further = [(label, text) for label, sentences in subjects.items() if (text := " ".join(sentences))]
    if lead := list(search.describe_search(view)):
        points = [(_("Targets"), _search_note(view)), (_("Strength, whatever the cost"), overall), *points]
    named, others = _cited_variants(view), list[str]()
    about_validity = validity.validity_warnings(view, named)
    touching = [*(each.full for each in about_validity), *bootstrap.dependence_warnings(view)]
    for kind, cases in find_flags(view.results).items():
        touches = kind is FlagKind.FAILED_RUNS or any(case.variant in named for case in cases)
        (touching if touches else others).append(flag_message(view, kind, cases))
    warning = " ".join(filter(None, (each.brief for each in about_validity)))
    return StudyVerdict(
        [*filter(None, [warning]), *(lead or [overall])], points, further, _method_note(view), touching, others, named
    )


def _describe_causes(view: ResultsView, standing: Ranking) -> Iterator[str]:
    """Say what governs the capacity of each variant that the limit state's paragraph compares."""
    compared = (
        standing.leader,
        standing.rival,
        *standing.runners_up[: ranking.MAX_RUNNERS_UP],
        *search.winners(view),
        0,
    )
    for at in dict.fromkeys(compared):
        if at is not None and (causes := view.causes.details(at, standing.state)):
            yield _("What governs {name}: {causes}.", name=view.names[at], causes=causes)


def _stripes_advice(view: ResultsView) -> list[str]:
    if view.results.procedure != "stripes" or (view.fits["fit"] == "fitted").all():
        return []
    remedy = _(
        "A curve needs two stripes at which some records reach the state and others do not. To compare the medians "
        "that have none, add stripes near their bounds, or run an IDA."
    )
    return [remedy]


def _shorten_repeated_names(view: ResultsView, paragraph: str) -> str:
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


def _cited_variants(view: ResultsView) -> set[int]:
    compared = (
        at
        for each in view.rankings
        for at in (each.leader, each.rival, *each.runners_up[: ranking.MAX_RUNNERS_UP], *(each.failing_pair or ()))
    )
    designs = {
        0,
        *compared,
        *headlines.lowest_risk_designs(view),
        *headlines.best_benefit_cost(view),
        *search.winners(view),
    }
    return {at for design in designs if design is not None for at in view.variant_index.with_bounds(design)}


def _search_note(view: ResultsView) -> str:
    words = _(
        "The search aims at {targets}. A ratio to the target of 1 or less meets it. All that follows rests on the "
        "records that the search used, and so flatters its winners.",
        targets="; ".join(search.describe_targets(view)),
    )
    return words + " " + _("The costs are illustrative.") if view.illustrative else words


def _method_note(view: ResultsView) -> str:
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
    sentences = [capacity, *bootstrap.describe_method(view.results)]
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
