"""The figure of demands over the height at one intensity, and of the probabilities of collapse and demolition."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import display_unit
from quakesweep.report.definitions import translate_name
from quakesweep.report.figures import style
from quakesweep.report.figures.demands import with_runs
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import ReportFigure, Style
from quakesweep.report.language import _
from quakesweep.results.demands import default_intensity, demand_statistics, intensity_levels
from quakesweep.units import format_quantity, label_with_unit

_DEMANDS = ("peak_drift", "residual_displacement", "peak_acceleration")


def plot_profiles(results: xr.DataTree) -> ReportFigure:
    """Draw a row of demand profiles for each direction, and below them the two probabilities against intensity."""
    styles, level = style.variant_styles(results), default_intensity(results)
    runs = results["runs"].to_dataset()[[*_DEMANDS, "intensity", "outcome", "residual_drift"]]
    shown = with_runs(results, runs.sel(variant=list(styles)))
    stats, lines = demand_statistics(shown, [level], _DEMANDS).isel(intensity=0), list(styles.values())
    directions = stats.direction.values.tolist() if "direction" in stats.dims else [""]
    figure = style.new_figure(3.1 * len(directions) + 3.4)
    grid = figure.add_gridspec(len(directions) + 1, 6, height_ratios=[*[1.25] * len(directions), 1])
    level_text = format_quantity(level, runs.intensity.units)
    for row, direction in enumerate(directions):
        for column, name in enumerate(_DEMANDS):
            axes = style.style_axes(figure.add_subplot(grid[row, 2 * column : 2 * column + 2]))
            factor, unit = display_unit(name)
            fractiles = stats[name].sel(direction=direction) if direction else stats[name]
            _draw_profile(axes, fractiles[fractiles.dims[-1]].values, factor * fractiles.values, lines)
            label = style.capitalise(translate_name(name)) + (f", {direction}" if direction else "")
            axes.set_xlabel(style.wrap_text(label_with_unit(label, unit), 34))
            style.set_title(axes, "" if row else _("At {intensity}", intensity=level_text))
            axes.set_ylabel(_("Storey") if "storey" in fractiles.dims else _("Floor"))
    probabilities = demand_statistics(shown, intensity_levels(results), [])
    # The axis ends where every variant is certain to collapse.
    end = max(probabilities.intensity.values[(probabilities.collapse.values < 1).any(axis=0)].max(initial=0), level)
    titles = {"collapse": _("Probability of collapse"), "demolition": _("Probability of demolition without collapse")}
    for column, (name, title) in enumerate(titles.items()):
        axes = style.style_axes(figure.add_subplot(grid[-1, 3 * column : 3 * column + 3]))
        for values, line in zip(probabilities[name].values, lines, strict=True):
            marker = "o" if results.procedure == "stripes" else ""
            axes.plot(probabilities.intensity.values, values, marker=marker, markersize=4, gid=name, **line)
        axes.axvline(level, color="black", linewidth=0.8, linestyle="-.")
        axes.set(xlim=(0, 1.15 * end), ylim=(-0.02, 1.02), ylabel=style.wrap_text(title, 26))
        axes.set_xlabel(style.wrap_text(style.intensity_label(results), 55))
    notes = (_no_profile_note(each) for each in stats.largest_peak_drift.values)
    labels = (style.wrap_text(name, 58) + note for name, note in zip(styles, notes, strict=True))
    keys = (style.legend_key(linewidth=2, **line) for line in lines)
    style.add_legend(figure, list(zip(labels, keys, strict=True)))
    caption = _(
        "Medians at {intensity}, with bars from the 16 to the 84 % fractile. A collapse counts as an infinite demand, "
        "so a bar is dotted to the edge if its end lies among the collapses or is not known. Displacements are "
        "relative to the ground, and accelerations are absolute. In the bottom panels, the vertical line marks that "
        "intensity, and curves end where the runs give too little information. Demolition depends on residual drift, "
        "with a median limit of {drift} %.",
        intensity=level_text,
        drift=format(100 * results.demolition["median"], "g"),
    )
    return ReportFigure(figure, caption)


def _draw_profile(axes: Axes, levels: Floats, fractiles: Floats, lines: list[Style]) -> None:
    """Draw the median and the 16 to 84 % range at each level. `fractiles` has the shape (variants, 3, levels).

    The variants are offset slightly, so that their bars do not hide each other.
    """
    widest = fractiles[np.isfinite(fractiles)].max(initial=0)
    axes.set(xlim=(0, 1.08 * widest or 1), ylim=(levels[0] - 0.4, levels[-1] + 0.4))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    for index, ((lower, median, upper), line) in enumerate(zip(fractiles, lines, strict=True)):
        if (known := np.isfinite(median)).any():
            heights = levels + 0.06 * (index - (len(lines) - 1) / 2)
            axes.plot(np.where(known, median, np.nan), heights, linewidth=1.8, gid="median", **line)
            bars = Estimates(median, lower, upper).at(known)
            draw_estimates(axes, heights[known], bars, [line["color"]] * known.sum(), size=3)


def _no_profile_note(drifts: Floats) -> str:
    """Return a line for the legend that says why a variant has no profile, or "" if it has one.

    `drifts` are the 16, 50 and 84 % fractiles of the largest peak drift.
    """
    if np.isfinite(drifts[1]):
        return ""
    return "\n" + (_("(no profile: half or more collapse)") if np.isinf(drifts[1]) else _("(no profile: not known)"))
