"""The verdict: the conclusions of a study in a few sentences, for the terminal and the page."""

import re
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
    """The text of the verdict, in the parts that the page and the terminal lay out."""

    lead: list[str]  # the opening paragraphs
    points: list[tuple[str, str]]  # a label and a paragraph for each limit state, and for a search
    further: list[tuple[str, str]]  # the same for code checks, risk, costs and collapse margins
    basis: str  # a note on the terms and the statistical method
    flags: list[str]  # warnings that affect the verdict
    other_flags: list[str]  # warnings about variants that it does not cite
    cited_variants: set[int]  # the variants on which it is based

    def __str__(self) -> str:
        points = (f"{label}: {text}" for label, text in self.points + self.further)
        return "\n\n".join([*self.lead, *points, *(f"! {flag}" for flag in self.flags), self.basis])


def build_verdict(view: ResultsView) -> StudyVerdict:
    overall = " ".join(ranking.describe_overall(view))
    points = [(view.state_title(each.state), _state_paragraph(view, each)) for each in view.rankings]
    subjects = {
        _("Code checks"): [checks.summarise_checks(view.results)],
        _("Risk"): headlines.describe_risk(view),
        _("Costs"): headlines.describe_costs(view),
        "FEMA P695": headlines.describe_margins(view),
        _("Stripes"): _stripes_advice(view),
    }
    further = [(label, text) for label, sentences in subjects.items() if (text := " ".join(sentences))]
    if lead := list(search.describe_search(view)):
        points = [(_("Targets"), _search_note(view)), (_("Capacity, regardless of cost"), overall), *points]
    cited, other_flags = _cited_variants(view), list[str]()
    validity_warnings = validity.validity_warnings(view, cited)
    flags = [*(each.full for each in validity_warnings), *bootstrap.dependence_warnings(view)]
    for kind, cases in find_flags(view.results).items():
        affects_verdict = kind is FlagKind.FAILED_RUNS or any(case.variant in cited for case in cases)
        (flags if affects_verdict else other_flags).append(flag_message(view, kind, cases))
    warning = " ".join(filter(None, (each.brief for each in validity_warnings)))
    lead = [*filter(None, [warning]), *(lead or [overall])]
    return StudyVerdict(lead, points, further, _method_note(view), flags, other_flags, cited)


def _state_paragraph(view: ResultsView, ranked: Ranking) -> str:
    """Compare the leading designs in one limit state, and say what governs the capacity of each."""
    sentences = [*ranking.describe_state(view, ranked), *stripe_counts.describe_counts(view, ranked.state)]
    for at in dict.fromkeys([*_compared_designs(ranked), *search.winners(view), 0]):
        if causes := view.causes.details(at, ranked.state):
            sentences.append(_("What governs {name}: {causes}.", name=view.names[at], causes=causes))
    return _shorten_repeated_names(view, " ".join(sentences))


def _compared_designs(ranked: Ranking) -> list[int]:
    """Return the leader of a limit state, its rival if it has one, and the runners-up that the verdict names."""
    return [at for at in (ranked.leader, ranked.rival, *ranked.runners_up[: ranking.MAX_RUNNERS_UP]) if at is not None]


def _stripes_advice(view: ResultsView) -> list[str]:
    """Return advice on adding stripes, if a multiple-stripe analysis left some fragility curves unfitted."""
    if view.results.procedure != "stripes" or (view.fits["fit"] == "fitted").all():
        return []
    remedy = _(
        "To fit a fragility curve, there must be two stripes at which some records reach the limit state and others "
        "do not. To compare the variants that have no curve, add stripes near the bounds on their medians, or run an "
        "IDA."
    )
    return [remedy]


def _shorten_repeated_names(view: ResultsView, paragraph: str) -> str:
    """Replace a swept design's long name by "this ... design" until another design of its family is named."""
    family, last = dict(zip(view.names, view.variant_index.family, strict=True)), dict[str, str]()
    swept = sorted((name for name in view.names if name.startswith(f"{family[name]} (")), key=len, reverse=True)

    def shortened(match: re.Match[str]) -> str:
        name = match[2]
        repeated, last[family[name]] = last.get(family[name]) == name, name
        if not repeated or len(name) <= len(short := _("this {family} design", family=family[name])):
            return match[0]
        return f". {short[0].upper()}{short[1:]}" if match[1] else short

    return re.sub(rf"(\. )?({'|'.join(map(re.escape, swept))})", shortened, paragraph) if swept else paragraph


def _cited_variants(view: ResultsView) -> set[int]:
    """Return the variants on which the verdict is based, including their property bounds."""
    designs = {0, *headlines.lowest_risk_designs(view), *headlines.best_benefit_cost(view), *search.winners(view)}
    for ranked in view.rankings:
        designs.update(_compared_designs(ranked), ranked.failing_pair or ())
    return {at for design in designs for at in view.variant_index.with_bounds(design)}


def _search_note(view: ResultsView) -> str:
    note = _(
        "The search aims at {targets}. A design meets a target if its ratio to the target is 1 or less. All the "
        "results below use the same records as the search, so they are unconservative for its winners.",
        targets="; ".join(search.describe_targets(view)),
    )
    return note + " " + _("The costs are illustrative.") if view.illustrative else note


def _method_note(view: ResultsView) -> str:
    """Explain the terms of the verdict, and how its confidence intervals and findings were obtained."""
    terms = _(
        'A capacity is the intensity at which a limit state is reached. The intensity measure is {measure}. "Demand" '
        'means engineering demand parameter (EDP), and "drift" means interstorey drift ratio. {confidence:g} % '
        "confidence intervals are in parentheses.",
        measure=intensity_name(view.results),
        confidence=100 * view.confidence,
    )
    significance = _(
        '"Better" and "best" mean a higher median capacity, allowing for failed runs and for all the pairs compared. '
        "Within a limit state, the nominal probability of reporting any false difference is {chance:g} %.",
        chance=100 * (1 - view.confidence),
    )
    sentences = [terms, *bootstrap.describe_method(view.results)]
    if len(view.names) > 1:
        sentences.append(significance)
    if "marginal" in view.findings:
        sentences.append(
            _(
                "A marginal finding is so near the limit of statistical significance that other bootstrap samples "
                "could change it."
            )
        )
    return " ".join(sentences)
