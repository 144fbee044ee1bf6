"""The sentences of the verdict about risk, costs and collapse margins."""

from collections.abc import Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.featured import main_limit_state
from quakesweep.report.language import _
from quakesweep.report.view import ResultsView

_MAX_FAMILIES = 5


def lowest_risk_designs(view: ResultsView) -> list[int]:
    """Return the design of each family with the lowest annual rate of the main limit state.

    The upper bound is used where a rate has no estimate. The study's first family is listed first. The others follow
    by increasing rate, and the list has at most `_MAX_FAMILIES` designs.
    """
    if "annual_rate" not in view.risk:
        return []
    state = view.states.index(main_limit_state(view.results))
    rate, bound = view.risk["annual_rate"][:, state], view.risk["annual_rate_upper"][:, state]
    rates = np.nan_to_num(np.where(np.isnan(rate), bound, rate), nan=np.inf)
    first, *others = (min(designs, key=rates.item) for designs in view.variant_index.families().values())
    return [first, *sorted(others, key=rates.item)[: _MAX_FAMILIES - 1]]


def best_benefit_cost(view: ResultsView) -> list[int]:
    """Return a list with the design that has the highest benefit-cost ratio, or an empty list if none has a ratio."""
    ratios = view.risk.get("benefit_cost_ratio", np.full(len(view.names), np.nan))
    return sorted((at for at in view.variant_index.nominal if np.isfinite(ratios[at])), key=lambda at: -ratios[at])[:1]


def describe_risk(view: ResultsView) -> Iterator[str]:
    """Yield sentences on the probability of the main limit state, for the best design of each family."""
    if not (shown := lowest_risk_designs(view)):
        return
    state = view.states.index(main_limit_state(view.results))
    estimates = {at: formatting.estimate(view.risk, "probability", (at, state), formatting.percent) for at in shown}
    chances = "; ".join(_("{chance} for {name}", chance=estimates[at], name=view.names[at]) for at in shown)
    values = {"state": view.states[state], "years": view.results["risk"].years, "chances": chances}
    yield _("The probability of reaching {state} in {years:g} years is {chances}.", **values)
    if len(shown) < len(view.variant_index.nominal):
        yield _("Each of these designs has the lowest estimate in its family.")
    if any(len(view.variant_index.with_bounds(at)) > 1 for at in shown):
        yield _("These are for nominal properties; the tables give the bounds.")


def describe_costs(view: ResultsView) -> Iterator[str]:
    """Yield sentences on the best benefit-cost ratio and its payback, or else on the range of the costs."""
    risk = view.risk
    if "cost" not in risk or len(set(risk["cost"])) == 1:
        return
    for best in best_benefit_cost(view):
        yield _(
            "{name} has the highest estimated benefit-cost ratio against {first}: {ratio}, at a cost of {cost}.",
            name=view.names[best],
            first=view.names[0],
            ratio=formatting.estimate(risk, "benefit_cost_ratio", best, formatting.ratio),
            cost=view.format_money(risk["cost"][best]),
        )
        if risk["benefit_cost_ratio"][best] < 1:
            years = view.results["risk"].years
            yield _("At that estimate, it does not repay its cost in {years:g} years.", years=years)
        else:
            years = formatting.two_digits(risk["payback"][best])
            yield _("At that estimate, it pays back in about {years} years.", years=years)
        costlier = (other for other in view.variant_index.nominal if risk["cost"][other] > risk["cost"][0])
        if unknown := [other for other in costlier if np.isnan(risk["benefit_cost_ratio"][other])]:
            yield _("No ratio could be estimated for {names}.", names=view.variant_index.join_names(unknown))
    if not best_benefit_cost(view):
        least, most = (view.format_money(extreme(risk["cost"])) for extreme in (min, max))
        yield _("The designs cost from {least} to {most}.", least=least, most=most)
    if view.illustrative:
        yield _("The costs are illustrative.")


def describe_margins(view: ResultsView) -> Iterator[str]:
    """Yield sentences that list the variants by their FEMA P695 verdict."""
    if margins := view.group("p695"):
        yield _("The collapse margin is checked against the limit for a single building.")
        for verdict, label in margin_labels().items():
            if variants := np.flatnonzero(margins["verdict"] == verdict).tolist():
                yield f"{label}: {view.variant_index.join_names(variants)}."


def margin_labels() -> dict[str, str]:
    return {"passes": _("Passes"), "fails": _("Fails"), "not_resolved": _("Inconclusive")}
