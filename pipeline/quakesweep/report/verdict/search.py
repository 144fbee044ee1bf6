"""What a search found, and whether the records that it held out confirm it."""

from collections.abc import Iterator

import numpy as np

from quakesweep.report import formatting
from quakesweep.report.language import _
from quakesweep.report.variant_index import Arrays
from quakesweep.report.view import ResultsView


def winners(view: ResultsView) -> list[int]:
    found = view.group("optimisation")
    return [at for at in view.variant_index.nominal if found and found["winner"][at]]


def describe_search(view: ResultsView) -> Iterator[str]:
    """A paragraph for each family that was searched. A design meets a target only if its property bounds do too."""
    if not (found := view.group("optimisation")):
        return
    variant_index = view.variant_index
    worst = {at: found["ratio"][variant_index.with_bounds(at)].max() for at in variant_index.nominal}
    for family, designs in variant_index.families().items():
        if not found["searched"][designs[0]]:
            if meeting := [at for at in designs if worst[at] <= 1]:
                yield _("Not searched, but meeting the targets: {names}.", names=variant_index.join_names(meeting))
        elif (winner := next((at for at in designs if found["winner"][at]), None)) is not None:
            cheapest = _(
                "Of the {count} designs of {family} tried, the cheapest that meets the targets is {name}, at {cost}.",
                count=len(designs),
                family=family,
                name=view.names[winner],
                cost=view.format_money(view.risk["cost"][winner]),
            )
            yield f"{cheapest} {_describe_confirmation(view, found, winner)}"
        else:
            yield _(
                "None of the {count} designs of {family} tried is shown to meet the targets.",
                count=len(designs),
                family=family,
            )


def describe_targets(view: ResultsView) -> Iterator[str]:
    group = view.results["optimisation"]
    for state, kind, limit in zip(group.limit_state.values, group.quantity.values, group.target.values, strict=True):
        if kind == "median":
            limit = f"{limit:g} {view.unit}".removesuffix(" 1")
            yield _("a median capacity for {state} of at least {limit}", state=state, limit=limit)
        elif kind == "probability":
            years, limit = view.results["risk"].years, f"{100 * limit:g} %"
            yield _(
                "a probability of {state} of at most {limit} in {years:g} years", state=state, limit=limit, years=years
            )
        else:
            yield _("an annual rate of {state} of at most {limit:g}", state=state, limit=limit)


def held_out_text(view: ResultsView, found: Arrays, at: tuple[int, int]) -> str:
    """The ratio to the target on the records held out."""
    if _is_bound_only(found, at):
        return upper_bound_text(view, found["held_out_ratio"][at])
    return formatting.estimate(found, "held_out_ratio", at, formatting.ratio)


def upper_bound_text(view: ResultsView, bound: float) -> str:
    return _("at most {upper}", upper=formatting.ratio(bound)) if np.isfinite(bound) else _("unknown")


def _is_bound_only(found: Arrays, at: tuple[int, int]) -> bool:
    """With no curve, every resample has the same bound."""
    return bool(
        np.isinf(found["held_out_ratio"][at]) or found["held_out_ratio_lower"][at] == found["held_out_ratio_upper"][at]
    )


def _describe_confirmation(view: ResultsView, found: Arrays, winner: int) -> str:
    """It is told by the target, and the property bound, that fares worst."""
    states = view.results["optimisation"].limit_state.values
    ratio, upper = found["held_out_ratio"], np.nan_to_num(found["held_out_ratio_upper"], nan=np.inf)
    places = [(variant, state) for variant in view.variant_index.with_bounds(winner) for state in range(len(states))]
    at = max(places, key=lambda at: (ratio[at] > 1 and not _is_bound_only(found, at), ratio[at] > 1, upper[at]))
    state = states[at[1]] if at[0] == winner else f"{states[at[1]]}, {view.names[at[0]]}"
    size = _("for {state}, the ratio to the target is {ratio}", state=state, ratio=held_out_text(view, found, at))
    marginal = found.get("held_out_is_marginal", np.zeros(ratio.shape, dtype=bool))
    if any(marginal[each] for each in places) and all(marginal[each] or upper[each] <= 1 for each in places):
        return _("On the held-out records it meets them too, but the confirmation is marginal: {size}.", size=size)
    if upper[at] <= 1:
        return _("The held-out records confirm it: {size}.", size=size)
    if ratio[at] <= 1:
        return _("On the held-out records it meets them too, but not surely: {size}.", size=size)
    if _is_bound_only(found, at):
        return _("The held-out records fix no curve, and cannot confirm it: {size}.", size=size)
    return _("The held-out records do NOT confirm it: {size}.", size=size)
