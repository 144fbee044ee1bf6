"""The figure of a search: cost against risk, each family's Pareto front, and the check of the winners."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from quakesweep.arrays import Floats
from quakesweep.report.featured import variant_colours, variant_families
from quakesweep.report.figures import style
from quakesweep.report.figures.costs import set_cost_axis
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import ReportFigure
from quakesweep.report.language import _


def plot_pareto_front(results: xr.DataTree) -> ReportFigure:
    """Draw the designs that the search tried, with a panel for each target."""
    search, risk = results["optimisation"].to_dataset(), results["risk"].to_dataset()
    design = np.array([results.designs[name]["name"] for name in search.variant.values])
    family, colour = (np.array(list(each(results).values())) for each in (variant_families, variant_colours))
    figure, panels = style.panel_grid(search.sizes["limit_state"], 4.8, max_columns=2)
    for index, (axes, state) in enumerate(zip(panels, search.limit_state.values, strict=True)):
        bounded = results["fragility"]["median"].sel(limit_state=state).isnull().values
        extra = {"bounded": ("variant", bounded), "colour": ("variant", colour), "family": ("variant", family)}
        target = search.sel(limit_state=state).assign(cost=risk.cost).assign(extra)
        tried = target.isel(variant=_worst_variants(target.ratio.values, design))
        checked = target.isel(variant=_worst_variants(target.held_out_ratio.values, design))
        set_cost_axis(axes, risk)
        _draw_target_panel(axes, tried, checked, with_fronts=not index)
        label = _quantity_label(results, str(target.quantity.item()))
        axes.set(xlabel=style.wrap_text(label, 55), ylabel="" if index % 2 else axes.get_ylabel())
        style.set_title(axes, style.wrap_text(state, 50))
    keys = (style.legend_key(marker="o", color=each) for each in colour)
    named = {style.wrap_text(name, 40): key for name, key in zip(family, keys, strict=True)}
    winners = dict(zip(design[search.winner.values], colour[search.winner.values], strict=True))
    style.add_legend(figure, [*named.items(), *_legend_entries(winners)])
    caption = [
        _(
            "Each dot is a design at its worst property bound, with failed runs counted in the least favourable way. "
            "A triangle is a bound, and points to the side where the value lies. The shaded side misses the target. "
            "The search favours designs that do well on its own records by chance, so judge a winner by its check on "
            "the held-out records, which has a {level} % confidence interval.",
            level=format(100 * results["fragility"].confidence, "g"),
        )
    ]
    if len(panels) > 1:
        caption.append(_("The Pareto fronts are those of the first target."))
    if unknown := len(set(design[np.isinf(search.ratio.values).any(axis=1)])):
        caption.append(_("Designs with neither a curve nor a bound are left out: {count}.", count=unknown))
    return ReportFigure(figure, " ".join(caption))


def _worst_variants(ratios: Floats, design: np.typing.NDArray[np.str_]) -> list[int]:
    """Return, for each design, the variant (nominal or property bound) with the largest ratio to the target."""
    # The dictionary keeps the last variant of each design. In order of increasing ratio, that is its worst.
    return list({design[index]: int(index) for index in np.argsort(ratios)}.values())


def _ratios_to_values(search: xr.Dataset, ratios: Any) -> Any:
    """Convert ratios to the target into the target's quantity: a median capacity, a percentage or an annual rate."""
    quantity, target = search.quantity.item(), float(search.target)
    ratios = np.where(np.isfinite(ratios) & (ratios > 0), ratios, np.nan)
    return target / ratios if quantity == "median" else target * ratios * (100 if quantity == "probability" else 1)


def _draw_target_panel(axes: Axes, tried: xr.Dataset, checked: xr.Dataset, with_fronts: bool) -> None:
    """Draw the designs that were tried against one target, and the check of the winners on the held-out records.

    Both datasets have one variant for each design: its worst on the search's records (`tried`), or on the held-out
    records (`checked`).
    """
    more_is_better, checked = tried.quantity.item() == "median", checked.isel(variant=checked.winner.values)
    x, cost, colour = _ratios_to_values(tried, tried.ratio.values), tried.cost.values, tried.colour.values
    value, *ends = (_ratios_to_values(tried, each) for each in Estimates.from_group(checked, "held_out_ratio"))
    check = Estimates(value, *(ends[::-1] if more_is_better else ends))
    target = float(_ratios_to_values(tried, np.array(1.0)))
    style.set_log_axis(axes, "x", limits := style.log_range([x, *check, target], 0.05), 9)
    axes.axvline(target, color="black", linewidth=1, linestyle="--", gid="target")
    axes.axvspan(target, limits[not more_is_better], color="black", alpha=0.05, linewidth=0)
    bounded, winner = tried.bounded.values, tried.winner.values
    for mask, marker in (~bounded, "o"), (bounded, ">" if more_is_better else "<"):
        axes.scatter(x[mask], cost[mask], 24, colour[mask], marker=marker, alpha=0.7, linewidths=0, gid="tried")
    for family in dict.fromkeys(tried.family.values) if with_fronts else ():
        if (members := np.flatnonzero(tried.on_front.values & (tried.family.values == family))).size:
            members = members[np.argsort(cost[members])]
            axes.step(x[members], cost[members], where="pre", color=colour[members[0]], linewidth=1.2, gid="front")
    star: dict[str, Any] = {"marker": "*", "edgecolors": "black", "linewidths": 0.6}
    axes.scatter(x[winner], cost[winner], 110, colour[winner], zorder=4, gid="winner", **star)
    draw_estimates(axes, checked.cost.values, check, checked.colour.values.tolist(), hollow=True, size=10, marker="D")


def _quantity_label(results: xr.DataTree, quantity: str) -> str:
    if quantity == "median":
        return style.capacity_label(results)
    if quantity == "probability":
        return _(
            "Probability of reaching the limit state in {years} years (%)", years=format(results["risk"].years, "g")
        )
    return _("Annual rate of reaching the limit state (1/year)")


def _legend_entries(winners: dict[str, str]) -> Iterator[tuple[str, Artist]]:
    """Yield the label and the symbol of each legend entry. `winners` maps each winning design to its colour."""
    yield _("Pareto front"), style.legend_key()
    yield _("target"), style.legend_key(linestyle="--", linewidth=1)
    for name, colour in winners.items():
        label = style.wrap_text(_("winner: {design}", design=name), 34, 3)
        yield label, style.legend_key(marker="*", markersize=12, color=colour)
    if winners:
        yield _("check on held-out records"), style.legend_key(marker="D", markerfacecolor="white", linestyle="-")
