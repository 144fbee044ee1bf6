"""A search's designs: cost against risk, each family's Pareto front, and the check of the winners."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from quakesweep.arrays import Floats
from quakesweep.report.featured import variant_colours, variant_families
from quakesweep.report.figures.costs import set_cost_axis
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import (
    ReportFigure,
    add_legend,
    capacity_label,
    legend_key,
    log_range,
    panel_grid,
    set_log_axis,
    set_title,
    wrap_text,
)
from quakesweep.report.language import _


def plot_pareto_front(results: xr.DataTree) -> ReportFigure:
    search, risk = results["optimisation"].to_dataset(), results["risk"].to_dataset()
    design = np.array([results.designs[name]["name"] for name in search.variant.values])
    family, colour = (np.array(list(each(results).values())) for each in (variant_families, variant_colours))
    figure, panels = panel_grid(search.sizes["limit_state"], 4.8, max_columns=2)
    for index, (axes, state) in enumerate(zip(panels, search.limit_state.values, strict=True)):
        its = search.sel(limit_state=state)
        bounded = results["fragility"]["median"].sel(limit_state=state).isnull().values
        its = its.assign(
            cost=risk.cost, bounded=("variant", bounded), colour=("variant", colour), family=("variant", family)
        )
        tried, checked = (
            its.isel(variant=_worst_variants(its[name].values, design)) for name in ("ratio", "held_out_ratio")
        )
        set_cost_axis(axes, risk)
        _draw_target_panel(axes, tried, checked, with_fronts=not index)
        axes.set(
            xlabel=wrap_text(_quantity_label(results, str(its.quantity.item())), 55),
            ylabel="" if index % 2 else axes.get_ylabel(),
        )
        set_title(axes, wrap_text(state, 50))
    named = {wrap_text(name, 40): legend_key(marker="o", color=each) for name, each in zip(family, colour, strict=True)}
    winners = dict(zip(design[search.winner.values], colour[search.winner.values], strict=True))
    add_legend(figure, [*named.items(), *_legend_entries(winners)])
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
    return ReportFigure(figure, " ".join(caption))


def _worst_variants(ratios: Floats, design: np.typing.NDArray[np.str_]) -> list[int]:
    """Of each design, the variant furthest from the target."""
    return list({design[index]: int(index) for index in np.argsort(ratios)}.values())


def _ratios_to_values(search: xr.Dataset, ratios: Any) -> Any:
    quantity, target = search.quantity.item(), float(search.target)
    ratios = np.where(np.isfinite(ratios) & (ratios > 0), ratios, np.nan)
    return target / ratios if quantity == "median" else target * ratios * (100 if quantity == "probability" else 1)


def _draw_target_panel(axes: Axes, tried: xr.Dataset, checked: xr.Dataset, with_fronts: bool) -> None:
    more_is_better, checked = tried.quantity.item() == "median", checked.isel(variant=checked.winner.values)
    at, cost, colour = _ratios_to_values(tried, tried.ratio.values), tried.cost.values, tried.colour.values
    value, *ends = (_ratios_to_values(tried, each) for each in Estimates.from_group(checked, "held_out_ratio"))
    check, target = (
        Estimates(value, *(ends[::-1] if more_is_better else ends)),
        float(_ratios_to_values(tried, np.array(1.0))),
    )
    set_log_axis(axes, "x", limits := log_range([at, *check, target], 0.05), 9)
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


def _quantity_label(results: xr.DataTree, quantity: str) -> str:
    if quantity == "median":
        return capacity_label(results)
    if quantity == "probability":
        return _("Probability of reaching the state in {years} years (%)", years=format(results["risk"].years, "g"))
    return _("Annual rate of reaching the state (1/year)")


def _legend_entries(winners: dict[str, str]) -> Iterator[tuple[str, Artist]]:
    yield _("Pareto front"), legend_key()
    yield _("target"), legend_key(linestyle="--", linewidth=1)
    for name, colour in winners.items():
        yield wrap_text(_("winner: {design}", design=name), 34, 3), legend_key(marker="*", markersize=12, color=colour)
    if winners:
        yield _("check on records held out"), legend_key(marker="D", markerfacecolor="white", linestyle="-")
