"""The sentences of the verdict about a search, and about whether the held-out records confirm its winners."""

from collections.abc import Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays
from quakesweep.report.view import ResultsView


def winners(view: ResultsView) -> list[int]:
    """Return the nominal variants that won the search, or an empty list if the study has no search."""
    search = view.group("optimisation")
    return [variant for variant in view.variant_index.nominal if search and search["winner"][variant]]


def describe_search(view: ResultsView) -> Iterator[str]:
    """Yield a paragraph for each family that was searched, and for each other family that meets the targets.

    A design meets a target only if its property bounds do too.
    """
    if not (search := view.group("optimisation")):
        return
    variant_index = view.variant_index
    worst = {variant: search["ratio"][variant_index.with_bounds(variant)].max() for variant in variant_index.nominal}
    for family, designs in variant_index.families().items():
        if not search["searched"][designs[0]]:
            if meeting := [variant for variant in designs if worst[variant] <= 1]:
                names = variant_index.join_names(meeting)
                yield _("These designs were not part of the search, but meet the targets: {names}.", names=names)
        elif (winner := next((variant for variant in designs if search["winner"][variant]), None)) is not None:
            cheapest = _(
                "Of the {count} designs of {family} tried, the cheapest that meets the targets is {name}, at {cost}.",
                count=len(designs),
                family=family,
                name=view.names[winner],
                cost=view.format_money(view.risk["cost"][winner]),
            )
            yield f"{cheapest} {_describe_confirmation(view, search, winner)}"
        else:
            values = {"count": len(designs), "family": family}
            yield _("None of the {count} designs of {family} tried is shown to meet the targets.", **values)


def describe_targets(view: ResultsView) -> Iterator[str]:
    """Yield a phrase for each target of the search."""
    group = view.results["optimisation"]
    for state, kind, limit in zip(group.limit_state.values, group.quantity.values, group.target.values, strict=True):
        if kind == "median":
            limit = f"{limit:g} {view.unit}".removesuffix(" 1")
            yield _("a median capacity for {state} of at least {limit}", state=state, limit=limit)
        elif kind == "probability":
            values = {"state": state, "limit": f"{100 * limit:g} %", "years": view.results["risk"].years}
            yield _("a probability of {state} of at most {limit} in {years:g} years", **values)
        else:
            yield _("an annual rate of {state} of at most {limit:g}", state=state, limit=limit)


def held_out_text(search: Arrays, index: tuple[int, int]) -> str:
    """Format the ratio to the target on the held-out records. `index` is (variant, target)."""
    if _is_bound_only(search, index):
        return upper_bound_text(search["held_out_ratio"][index])
    return formatting.estimate(search, "held_out_ratio", index, formatting.ratio)


def upper_bound_text(bound: float) -> str:
    return _("at most {upper}", upper=formatting.ratio(bound)) if np.isfinite(bound) else _("unknown")


def _is_bound_only(search: Arrays, index: tuple[int, int]) -> bool:
    """Return whether the held-out ratio at `index`, which is (variant, target), is only an upper bound.

    If no fragility curve could be fitted, every bootstrap sample gives the same bound, so the interval has no width.
    """
    lower, upper = search["held_out_ratio_lower"][index], search["held_out_ratio_upper"][index]
    return bool(np.isinf(search["held_out_ratio"][index]) or lower == upper)


def _describe_confirmation(view: ResultsView, search: Arrays, winner: int) -> str:
    """Say whether the held-out records confirm a winner, quoting its worst target and property bound."""
    states = view.results["optimisation"].limit_state.values
    ratio, upper = search["held_out_ratio"], np.nan_to_num(search["held_out_ratio_upper"], nan=np.inf)
    cases = [(variant, state) for variant in view.variant_index.with_bounds(winner) for state in range(len(states))]
    # `at` is the worst (variant, target): first a ratio estimated above 1, then a bound above 1, and then the highest
    # upper end of a confidence interval.
    at = max(cases, key=lambda at: (ratio[at] > 1 and not _is_bound_only(search, at), ratio[at] > 1, upper[at]))
    state = states[at[1]] if at[0] == winner else f"{states[at[1]]}, {view.names[at[0]]}"
    size = _("for {state}, the ratio to the target is {ratio}", state=state, ratio=held_out_text(search, at))
    marginal = search.get("held_out_is_marginal", np.zeros(ratio.shape, dtype=bool))
    if any(marginal[case] for case in cases) and all(marginal[case] or upper[case] <= 1 for case in cases):
        return _("On the held-out records it meets them too, but the confirmation is marginal: {size}.", size=size)
    if upper[at] <= 1:
        return _("The held-out records confirm it: {size}.", size=size)
    if ratio[at] <= 1:
        return _("On the held-out records it meets them too, but the confirmation is inconclusive: {size}.", size=size)
    if _is_bound_only(search, at):
        return _(
            "No fragility curve could be fitted to the held-out records, so they cannot confirm it: {size}.", size=size
        )
    return _("The held-out records do NOT confirm it: {size}.", size=size)
