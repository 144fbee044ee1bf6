"""The figure of how the variance of capacity divides between records and model, and of each parameter's effect."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from quakesweep.report.figures import style
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import ReportFigure, Style
from quakesweep.report.figures.variant_rows import VariantRows
from quakesweep.report.language import _

_RECORD_GREY = "#dcdcdc"
_TEXT_STYLE: Style = {"size": style.SMALL_FONT, "in_layout": False}


def plot_uncertainty(results: xr.DataTree) -> ReportFigure:
    """Draw a column for each limit state: the split of the variance above, and the parameters' effects below."""
    rows = VariantRows(results)
    group = results["uncertainty"].to_dataset().isel(variant=rows.indices)
    effects = Estimates(*(100 * np.expm1(each) for each in Estimates.from_group(group, "effect")))
    # The parameters that matter most come first.
    order = np.argsort(-np.nan_to_num(np.abs(effects.value)).max(axis=(0, 1)), kind="stable")
    limit = 1.1 * np.abs(np.nan_to_num(np.array(effects))).max() or 1.0
    heights = 0.8 * rows.height, 0.9 + len(order) * max(0.4, 0.11 * (len(rows.names) + 1))
    figure, states = style.new_figure(sum(heights) + 1), group.limit_state.values
    grid = figure.subplots(2, len(states), sharey="row", squeeze=False, height_ratios=heights)
    for state, (split, tornado) in enumerate(grid.T):
        _draw_variance_split(style.style_axes(split), group.isel(limit_state=state), rows)
        style.style_axes(tornado).set(xlim=(-limit, limit), ylim=(len(order) - 0.5, -0.5))
        tornado.set_yticks(range(len(order)), [style.wrap_text(name, 27) for name in group.parameter.values[order]])
        tornado.grid(axis="y", visible=False)
        tornado.axvline(0, color="black", linewidth=0.8)
        for index, colour in enumerate(rows.colours):
            positions = np.arange(len(order)) + 0.8 * ((index + 0.5) / len(rows.names) - 0.5)
            draw_estimates(tornado, positions, effects.at(np.s_[index, state, order]), [colour] * len(order), size=5)
        width = 96 // len(states)
        style.set_title(split, style.wrap_text(states[state], width))
        split.set_xlabel(style.wrap_text(_("Share of the variance (%)"), width))
        tornado.set_xlabel(style.wrap_text(_("Change in median capacity (%)"), width))
    colours = {_("from the model, in colour"): rows.colours[0], _("from the records"): _RECORD_GREY}
    style.add_legend(figure, [(label, Patch(color=colour)) for label, colour in colours.items()])
    caption = _(
        "The upper panels divide the variance of log capacity between the model and the records, and give the "
        "dispersion of each. The lower panels show the change in median capacity when each parameter rises by one "
        "standard deviation, with {level} % confidence intervals. The variants are in the same order in both.",
        level=format(100 * group.confidence, "g"),
    )
    return ReportFigure(figure, caption)


def _draw_variance_split(axes: Axes, group: xr.Dataset, rows: VariantRows) -> None:
    """Draw a bar for each variant, divided between the model and the records, and write both dispersions on it."""
    share = 100 * group.model_share.values
    known = np.isfinite(share)
    axes.barh(rows.positions[known], share[known], 0.4, color=np.array(rows.colours)[known].tolist(), gid="model")
    axes.barh(rows.positions[known], 100 - share[known], 0.4, share[known], color=_RECORD_GREY)
    axes.set_xlim(0, 100)
    rows.label_rows(axes)
    dispersions = zip(group.model_dispersion.values, group.record_dispersion.values, strict=True)
    for row, (model, records) in enumerate(dispersions):
        if known[row]:
            axes.text(1, row - 0.25, f"β = {model:.2f}", **_TEXT_STYLE)
            axes.text(99, row - 0.25, f"β = {records:.2f}", ha="right", **_TEXT_STYLE)
        else:
            axes.text(50, row, _("some samples have no curve"), ha="center", va="center", **_TEXT_STYLE)
