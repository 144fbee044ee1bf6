"""Demands over the height at one intensity, and the chances of losing the building at all."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import display_unit
from quakesweep.report.definitions import translate_name
from quakesweep.report.figures.demands import with_runs
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import (
    ReportFigure,
    Style,
    add_legend,
    capitalise,
    intensity_label,
    legend_key,
    new_figure,
    set_title,
    style_axes,
    variant_styles,
    wrap_text,
)
from quakesweep.report.language import _
from quakesweep.results.demands import default_intensity, demand_statistics, intensity_levels
from quakesweep.units import format_quantity, label_with_unit

_DEMANDS = ("peak_drift", "residual_displacement", "peak_acceleration")


def plot_profiles(results: xr.DataTree) -> ReportFigure:
    style_of, level = variant_styles(results), default_intensity(results)
    runs = results["runs"].to_dataset()[[*_DEMANDS, "intensity", "outcome", "residual_drift"]]
    shown = with_runs(results, runs.sel(variant=list(style_of)))
    found, looks = demand_statistics(shown, [level], _DEMANDS).isel(intensity=0), list(style_of.values())
    directions = found.direction.values.tolist() if "direction" in found.dims else [""]
    figure = new_figure(3.1 * len(directions) + 3.4)
    grid = figure.add_gridspec(len(directions) + 1, 6, height_ratios=[*[1.25] * len(directions), 1])
    at = format_quantity(level, runs.intensity.units)
    for row, direction in enumerate(directions):
        for column, name in enumerate(_DEMANDS):
            axes, (factor, unit) = (
                style_axes(figure.add_subplot(grid[row, 2 * column : 2 * column + 2])),
                display_unit(name),
            )
            fractiles = found[name].sel(direction=direction) if direction else found[name]
            _draw_profile(axes, fractiles[fractiles.dims[-1]].values, factor * fractiles.values, looks)
            what = capitalise(translate_name(name)) + (f", {direction}" if direction else "")
            axes.set_xlabel(wrap_text(label_with_unit(what, unit), 34))
            set_title(axes, "" if row else _("At {intensity}", intensity=at))
            axes.set_ylabel(_("Storey") if "storey" in fractiles.dims else _("Floor"))
    chances = demand_statistics(shown, intensity_levels(results), [])
    # Once every variant has collapsed, there is nothing more to see.
    end = max(chances.intensity.values[(chances.collapse.values < 1).any(axis=0)].max(initial=0), level)
    titles = {"collapse": _("Probability of collapse"), "demolition": _("Probability of standing, but demolished")}
    for column, (name, title) in enumerate(titles.items()):
        axes = style_axes(figure.add_subplot(grid[-1, 3 * column : 3 * column + 3]))
        for values, style in zip(chances[name].values, looks, strict=True):
            marker = "o" if results.procedure == "stripes" else ""
            axes.plot(chances.intensity.values, values, marker=marker, markersize=4, gid=name, **style)
        axes.axvline(level, color="black", linewidth=0.8, linestyle="-.")
        axes.set(xlim=(0, 1.15 * end), ylim=(-0.02, 1.02), ylabel=wrap_text(title, 26))
        axes.set_xlabel(wrap_text(intensity_label(results), 55))
    notes = (_no_profile_note(each) for each in found.largest_peak_drift.values)
    entries = zip(style_of.items(), notes, strict=True)
    add_legend(
        figure, [(wrap_text(name, 58) + note, legend_key(linewidth=2, **style)) for (name, style), note in entries]
    )
    caption = _(
        "Medians at {intensity}, with bars from 16 to 84 %. A collapse counts as an endless demand, so a bar runs "
        "dotted to the edge if its end lies among the collapses or is not known. Displacements are relative to the "
        "ground, and accelerations absolute. Below, the upright line marks that intensity, and curves stop where the "
        "runs say too little. Demolition follows from residual drift, with a median of {drift} %.",
        intensity=at,
        drift=format(100 * results.demolition["median"], "g"),
    )
    return ReportFigure(figure, caption)


def _draw_profile(axes: Axes, levels: Floats, fractiles: Floats, looks: list[Style]) -> None:
    """Given by variant, fractile and level. The variants are set slightly apart, so that their bars show."""
    widest = fractiles[np.isfinite(fractiles)].max(initial=0)
    axes.set(xlim=(0, 1.08 * widest or 1), ylim=(levels[0] - 0.4, levels[-1] + 0.4))
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    for index, ((lower, median, upper), style) in enumerate(zip(fractiles, looks, strict=True)):
        if (known := np.isfinite(median)).any():
            places = levels + 0.06 * (index - (len(looks) - 1) / 2)
            axes.plot(np.where(known, median, np.nan), places, linewidth=1.8, gid="median", **style)
            bars = Estimates(median, lower, upper).at(known)
            draw_estimates(axes, places[known], bars, [style["color"]] * known.sum(), size=3)


def _no_profile_note(drifts: Floats) -> str:
    """Why a variant has no profile."""
    if np.isfinite(drifts[1]):
        return ""
    return "\n" + (_("(no profile: half or more collapse)") if np.isinf(drifts[1]) else _("(no profile: not known)"))
