"""The figure of risk: the probability of each limit state, the hazard curve, and cost against annual loss."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure

from quakesweep.report.featured import variant_colours
from quakesweep.report.figures import style
from quakesweep.report.figures.costs import MONEY_FORMATTER, set_cost_axis
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import ReportFigure
from quakesweep.report.figures.variant_rows import VariantRows
from quakesweep.report.formatting import percent
from quakesweep.report.language import _
from quakesweep.report.verdict.flags import MAX_HAZARD_SHARES
from quakesweep.statistics.risk import annuity_factor


def plot_risk(results: xr.DataTree) -> ReportFigure:
    """Draw the probabilities above, and below them the hazard curve and, if the study has losses, cost against loss."""
    group, rows = results["risk"].to_dataset(), VariantRows(results)
    figure, priced = style.new_figure(rows.height + 3.7), "annual_loss" in group
    above, below = figure.subfigures(2, height_ratios=(rows.height + 0.4, 3.3), squeeze=False).flat
    panels = [style.style_axes(axes) for axes in below.subplots(1, 1 + priced, squeeze=False).flat]
    _draw_hazard_curve(panels[0], group, results["runs"].intensity.values, style.intensity_label(results))
    caption = [_draw_probabilities(above, group, rows), rows.caption_note()]
    caption.append(_("On the hazard curve, the shaded intensities are those that were run."))
    if priced:
        _draw_losses(panels[1], group, rows, list(variant_colours(results).values()))
    if priced and np.isfinite(group.annual_loss[0]):
        years = f"{group.years:g}"
        caption.append(_("A retrofit under the dashed line repays its cost within {years} years.", years=years))
    return ReportFigure(figure, " ".join(filter(None, caption)))


def _draw_probabilities(figure: SubFigure, group: xr.Dataset, rows: VariantRows) -> str:
    """Draw a panel of probabilities for each limit state, and return their part of the caption."""
    probabilities, states = Estimates.from_group(group, "probability", 100), group.limit_state.values
    flags = [group[kind.name.lower()].values[rows.indices] > share for kind, share in MAX_HAZARD_SHARES.items()]
    flagged = np.any(flags, axis=0)
    for state, axes in enumerate(figure.subplots(1, len(states), sharey=True, squeeze=False).flat):
        estimates = probabilities.at(np.s_[:, state])
        low, high = style.log_range([estimates.value, *estimates.at(rows.indices)])
        style.set_log_axis(style.style_axes(axes), "x", (low, min(high, 110)), 5 if len(states) < 4 else 3)
        rows.draw(axes, estimates, flagged[:, state], lambda size: percent(size / 100))
        style.set_title(axes, style.wrap_text(states[state], 84 // len(states)))
    years = f"{group.years:g}"
    figure.supxlabel(_("Probability of reaching the limit state in {years} years (%)", years=years), fontsize=10)
    caption = _(
        "The probability of each limit state in {years} years, with {level} % confidence intervals that take the "
        "hazard curve as exact.",
        years=years,
        level=format(100 * group.confidence, "g"),
    )
    if flagged.any():
        note = _("A hollow dot depends on intensities outside the hazard curve, or outside the range that was run.")
        return f"{caption} {note}"
    return caption


def _draw_hazard_curve(axes: Axes, group: xr.Dataset, run: np.typing.NDArray[np.float64], label: str) -> None:
    """Draw the hazard curve, and shade the range of `run`, the intensities that were run."""
    style.set_log_axis(axes, "x", style.log_range([group.intensity.values, run], 0.02))
    style.set_log_axis(axes, "y", style.log_range([group.hazard.values], 0.04))
    axes.plot(group.intensity.values, group.hazard.values, color="black", marker=".", markersize=4, gid="hazard")
    axes.axvspan(np.nanmin(run), np.nanmax(run), color="black", alpha=0.07, linewidth=0)
    axes.set(xlabel=style.wrap_text(label, 50), ylabel=style.wrap_text(_("Annual rate of exceedance (1/year)"), 32))


def _draw_losses(axes: Axes, group: xr.Dataset, rows: VariantRows, colour: list[str]) -> None:
    """Draw cost against expected annual loss, with the line on which a retrofit just repays its cost."""
    losses, costs = Estimates.from_group(group, "annual_loss"), group.cost.values
    shown = losses.at(rows.indices)
    values = np.concatenate([losses.value, *shown])
    axes.set_xlim(0, 1.08 * values[np.isfinite(values)].max(initial=0) or 1)
    axes.xaxis.set_major_formatter(MONEY_FORMATTER)
    set_cost_axis(axes, group)
    axes.scatter(losses.value, costs, 12, colour, alpha=0.5, linewidths=0, gid="every")
    draw_estimates(axes, costs[rows.indices], shown, rows.colours)
    break_even = [costs[0], costs[0] + annuity_factor(group.discount_rate, group.years) * losses.value[0]]
    axes.plot([losses.value[0], 0], break_even, color="black", linewidth=0.8, linestyle="--", gid="break-even")
    axes.set_xlabel(style.wrap_text(_("Expected annual loss ({currency}/year)", currency=group.cost.units), 50))
