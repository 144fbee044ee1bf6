"""The chance of each limit state, the hazard that it follows from, and what retrofits cost and save."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from quakesweep.report.featured import variant_colours
from quakesweep.report.figures.costs import MONEY_FORMATTER, set_cost_axis
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import (
    ReportFigure,
    intensity_label,
    log_range,
    new_figure,
    set_log_axis,
    set_title,
    style_axes,
    wrap_text,
)
from quakesweep.report.figures.variant_rows import VariantRows
from quakesweep.report.formatting import percent
from quakesweep.report.language import _
from quakesweep.report.verdict.flags import MAX_HAZARD_SHARES
from quakesweep.statistics.risk import annuity_factor


def plot_risk(results: xr.DataTree) -> ReportFigure:
    group, rows = results["risk"].to_dataset(), VariantRows(results)
    figure, priced = new_figure(rows.height + 3.7), "annual_loss" in group
    above, below = figure.subfigures(2, height_ratios=(rows.height + 0.4, 3.3), squeeze=False).flat
    panels = [style_axes(axes) for axes in below.subplots(1, 1 + priced, squeeze=False).flat]
    _draw_hazard_curve(panels[0], group, results["runs"].intensity.values, intensity_label(results))
    caption = [_draw_probabilities(above, group, rows), rows.caption_note()]
    caption.append(_("On the hazard curve, the shaded intensities are those that were run."))
    if priced:
        _draw_losses(panels[1], group, rows, list(variant_colours(results).values()))
    if priced and np.isfinite(group.annual_loss[0]):
        caption.append(
            _("A retrofit under the dashed line repays its cost within {years} years.", years=format(group.years, "g"))
        )
    return ReportFigure(figure, " ".join(filter(None, caption)))


def _draw_probabilities(figure: SubFigure, group: xr.Dataset, rows: VariantRows) -> str:
    chances, states = Estimates.from_group(group, "probability", 100), group.limit_state.values
    doubtful = np.any(
        [group[kind.name.lower()].values[rows.indices] > share for kind, share in MAX_HAZARD_SHARES.items()], axis=0
    )
    for state, axes in enumerate(figure.subplots(1, len(states), sharey=True, squeeze=False).flat):
        its = chances.at(np.s_[:, state])
        low, high = log_range([its.value, *its.at(rows.indices)])
        set_log_axis(style_axes(axes), "x", (low, min(high, 110)), 5 if len(states) < 4 else 3)
        rows.draw(axes, its, doubtful[:, state], lambda size: percent(size / 100))
        set_title(axes, wrap_text(states[state], 84 // len(states)))
    years = f"{group.years:g}"
    figure.supxlabel(_("Probability of reaching the state in {years} years (%)", years=years), fontsize=10)
    caption = _(
        "The probability of each state in {years} years, with {level} % intervals that take the hazard as certain.",
        years=years,
        level=format(100 * group.confidence, "g"),
    )
    if doubtful.any():
        caption += " " + _(
            "A hollow dot depends on intensities beyond the hazard curve, or beyond those that were run."
        )
    return caption


def _draw_hazard_curve(axes: Axes, group: xr.Dataset, run: np.typing.NDArray[np.float64], label: str) -> None:
    set_log_axis(axes, "x", log_range([group.intensity.values, run], 0.02))
    set_log_axis(axes, "y", log_range([group.hazard.values], 0.04))
    axes.plot(group.intensity.values, group.hazard.values, color="black", marker=".", markersize=4, gid="hazard")
    axes.axvspan(np.nanmin(run), np.nanmax(run), color="black", alpha=0.07, linewidth=0)
    axes.set(xlabel=wrap_text(label, 50), ylabel=wrap_text(_("Annual rate of exceedance (1/year)"), 32))


def _draw_losses(axes: Axes, group: xr.Dataset, rows: VariantRows, colour: list[str]) -> None:
    losses, costs = Estimates.from_group(group, "annual_loss"), group.cost.values
    shown = losses.at(rows.indices)
    every = np.concatenate([losses.value, *shown])
    axes.set_xlim(0, 1.08 * every[np.isfinite(every)].max(initial=0) or 1)
    axes.xaxis.set_major_formatter(MONEY_FORMATTER)
    set_cost_axis(axes, group)
    axes.scatter(losses.value, costs, 12, colour, alpha=0.5, linewidths=0, gid="every")
    draw_estimates(axes, costs[rows.indices], shown, rows.colours)
    even = (
        [losses.value[0], 0],
        [costs[0], costs[0] + annuity_factor(group.discount_rate, group.years) * losses.value[0]],
    )
    axes.plot(*even, color="black", linewidth=0.8, linestyle="--", gid="break-even")
    axes.set_xlabel(wrap_text(_("Expected annual loss ({currency}/year)", currency=group.cost.units), 50))
