"""A search's designs: cost against risk, each family's Pareto front, and the check of the winners."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from quakesweep.arrays import Floats
from quakesweep.report.featured import colours, families
from quakesweep.report.figures.costs import cost_axis
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import (
    Drawing,
    capacity_label,
    entitle,
    fitted,
    key,
    legend,
    log_range,
    logarithmic,
    panel_grid,
)
from quakesweep.report.language import _


def front(results: xr.DataTree) -> Drawing:
    search, risk = results["optimisation"].to_dataset(), results["risk"].to_dataset()
    design = np.array([results.designs[name]["name"] for name in search.variant.values])
    family, colour = (np.array(list(each(results).values())) for each in (families, colours))
    figure, panels = panel_grid(search.sizes["limit_state"], 4.8, most_columns=2)
    for index, (axes, state) in enumerate(zip(panels, search.limit_state.values, strict=True)):
        its = search.sel(limit_state=state)
        bounded = results["fragility"]["median"].sel(limit_state=state).isnull().values
        its = its.assign(
            cost=risk.cost, bounded=("variant", bounded), colour=("variant", colour), family=("variant", family)
        )
        tried, checked = (its.isel(variant=_worst(its[name].values, design)) for name in ("ratio", "held_out_ratio"))
        cost_axis(axes, risk)
        _target(axes, tried, checked, with_fronts=not index)
        axes.set(
            xlabel=fitted(_label(results, str(its.quantity.item())), 55),
            ylabel="" if index % 2 else axes.get_ylabel(),
        )
        entitle(axes, fitted(state, 50))
    named = {fitted(name, 40): key(marker="o", color=each) for name, each in zip(family, colour, strict=True)}
    winners = dict(zip(design[search.winner.values], colour[search.winner.values], strict=True))
    legend(figure, [*named.items(), *_keys(winners)])
    caption = [
        _(
            "Each dot is a design, at the worst of its property bounds, with failed runs counted at their worst. A "
            "triangle is a bound, and points to where the value lies. The shaded side misses the target. The search "
            "favours designs that its records flatter, so judge a winner by its check, which has a {level} % interval.",
            level=format(100 * results["fragility"].confidence, "g"),
        )
    ]
    if len(panels) > 1:
        caption.append(_("The fronts are those of the first target."))
    if unknown := len(set(design[np.isinf(search.ratio.values).any(axis=1)])):
        caption.append(_("Designs with neither a curve nor a bound are left out: {count}.", count=unknown))
    return Drawing(figure, " ".join(caption))


def _worst(ratios: Floats, design: np.typing.NDArray[np.str_]) -> list[int]:
    """Of each design, the variant furthest from the target."""
    return list({design[index]: int(index) for index in np.argsort(ratios)}.values())


def _in_units(search: xr.Dataset, ratios: Any) -> Any:
    quantity, target = search.quantity.item(), float(search.target)
    ratios = np.where(np.isfinite(ratios) & (ratios > 0), ratios, np.nan)
    return target / ratios if quantity == "median" else target * ratios * (100 if quantity == "probability" else 1)


def _target(axes: Axes, tried: xr.Dataset, checked: xr.Dataset, with_fronts: bool) -> None:
    more_is_better, checked = tried.quantity.item() == "median", checked.isel(variant=checked.winner.values)
    at, cost, colour = _in_units(tried, tried.ratio.values), tried.cost.values, tried.colour.values
    value, *ends = (_in_units(tried, each) for each in Estimates.of(checked, "held_out_ratio"))
    check, target = Estimates(value, *(ends[::-1] if more_is_better else ends)), float(_in_units(tried, np.array(1.0)))
    logarithmic(axes, "x", limits := log_range([at, *check, target], 0.05), 9)
    axes.axvline(target, color="black", linewidth=1, linestyle="--", gid="target")
    axes.axvspan(target, limits[not more_is_better], color="black", alpha=0.05, linewidth=0)
    bounded, winner = tried.bounded.values, tried.winner.values
    for chosen, marker in (~bounded, "o"), (bounded, ">" if more_is_better else "<"):
        axes.scatter(at[chosen], cost[chosen], 24, colour[chosen], marker=marker, alpha=0.7, linewidths=0, gid="tried")
    for family in dict.fromkeys(tried.family.values) if with_fronts else ():
        if (members := np.flatnonzero(tried.on_front.values & (tried.family.values == family))).size:
            members = members[np.argsort(cost[members])]
            axes.step(at[members], cost[members], where="pre", color=colour[members[0]], linewidth=1.2, gid="front")
    axes.scatter(
        at[winner],
        cost[winner],
        110,
        colour[winner],
        marker="*",
        edgecolors="black",
        linewidths=0.6,
        zorder=4,
        gid="winner",
    )
    draw_estimates(axes, checked.cost.values, check, checked.colour.values.tolist(), hollow=True, size=10, marker="D")


def _label(results: xr.DataTree, quantity: str) -> str:
    if quantity == "median":
        return capacity_label(results)
    if quantity == "probability":
        return _("Probability of reaching the state in {years} years (%)", years=format(results["risk"].years, "g"))
    return _("Annual rate of reaching the state (1/year)")


def _keys(winners: dict[str, str]) -> Iterator[tuple[str, Artist]]:
    yield _("Pareto front"), key()
    yield _("target"), key(linestyle="--", linewidth=1)
    for name, colour in winners.items():
        yield fitted(_("winner: {design}", design=name), 34, 3), key(marker="*", markersize=12, color=colour)
    if winners:
        yield _("check on records held out"), key(marker="D", markerfacecolor="white", linestyle="-")
