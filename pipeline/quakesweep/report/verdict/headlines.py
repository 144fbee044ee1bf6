"""Risk, costs and collapse margins, in a sentence each."""

from collections.abc import Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.featured import main_limit_state
from quakesweep.report.language import _
from quakesweep.report.view import ResultsView

_MAX_FAMILIES = 5


def lowest_risk_designs(view: ResultsView) -> list[int]:
    """Each family's design with the lowest rate of the lead state, or the lowest bound over it."""
    if "annual_rate" not in view.risk:
        return []
    state = view.states.index(main_limit_state(view.results))
    rate, bound = view.risk["annual_rate"][:, state], view.risk["annual_rate_upper"][:, state]
    most = np.nan_to_num(np.where(np.isnan(rate), bound, rate), nan=np.inf)
    first, *others = (min(designs, key=most.item) for designs in view.variant_index.families().values())
    return [first, *sorted(others, key=most.item)[: _MAX_FAMILIES - 1]]


def best_benefit_cost(view: ResultsView) -> list[int]:
    """The design with the highest benefit-cost ratio, if any has one."""
    ratios = view.risk.get("benefit_cost_ratio", np.full(len(view.names), np.nan))
    return sorted((at for at in view.variant_index.nominal if np.isfinite(ratios[at])), key=lambda at: -ratios[at])[:1]


def describe_risk(view: ResultsView) -> Iterator[str]:
    if not (shown := lowest_risk_designs(view)):
        return
    state = view.states.index(main_limit_state(view.results))
    chances = [
        _(
            "{chance} for {name}",
            chance=formatting.estimate(view.risk, "probability", (at, state), formatting.percent),
            name=view.names[at],
        )
        for at in shown
    ]
    yield _(
        "The probability of reaching {state} in {years:g} years is {chances}.",
        state=view.states[state],
        years=view.results["risk"].years,
        chances="; ".join(chances),
    )
    if len(shown) < len(view.variant_index.nominal):
        yield _("Each has the lowest estimate of its family.")
    if any(len(view.variant_index.with_bounds(at)) > 1 for at in shown):
        yield _("These are for nominal properties; the tables give the bounds.")


def describe_costs(view: ResultsView) -> Iterator[str]:
    risk = view.risk
    if "cost" not in risk or len(set(risk["cost"])) == 1:
        return
    for at in best_benefit_cost(view):
        yield _(
            "{name} has the highest estimated benefit-cost ratio against {first}: {ratio}, at a cost of {cost}.",
            name=view.names[at],
            first=view.names[0],
            ratio=formatting.estimate(risk, "benefit_cost_ratio", at, formatting.ratio),
            cost=view.format_money(risk["cost"][at]),
        )
        if risk["benefit_cost_ratio"][at] < 1:
            years = view.results["risk"].years
            yield _("At that estimate, it does not repay its cost in {years:g} years.", years=years)
        else:
            years = formatting.two_digits(risk["payback"][at])
            yield _("At that estimate, it pays back in about {years} years.", years=years)
        dearer = (it for it in view.variant_index.nominal if risk["cost"][it] > risk["cost"][0])
        if unknown := [it for it in dearer if np.isnan(risk["benefit_cost_ratio"][it])]:
            yield _("The runs fix no ratio for {names}.", names=view.variant_index.join_names(unknown))
    if not best_benefit_cost(view):
        least, most = (view.format_money(extreme(risk["cost"])) for extreme in (min, max))
        yield _("The designs cost from {least} to {most}.", least=least, most=most)
    if view.illustrative:
        yield _("The costs are illustrative.")


def describe_margins(view: ResultsView) -> Iterator[str]:
    if margins := view.group("p695"):
        found = [
            f"{words}: {view.variant_index.join_names(chosen)}."
            for verdict, words in margin_labels().items()
            if (chosen := np.flatnonzero(margins["verdict"] == verdict).tolist())
        ]
        yield _("Collapse margin against the limit for a single building.")
        yield from found


def margin_labels() -> dict[str, str]:
    return {"passes": _("Passes"), "fails": _("Fails"), "not_resolved": _("Not resolved")}
