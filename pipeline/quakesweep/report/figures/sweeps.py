"""A family's median capacities over its parameters."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from quakesweep import units
from quakesweep.arrays import Floats
from quakesweep.report.causes import CapacityCauses
from quakesweep.report.featured import variant_colours, variant_families
from quakesweep.report.figures.estimates import Estimates, bounds_note, draw_estimates
from quakesweep.report.figures.style import (
    ReportFigure,
    capacity_label,
    grid_shape,
    log_range,
    log_ticks,
    panel_grid,
    set_log_axis,
    set_title,
    wrap_text,
)
from quakesweep.report.formatting import number
from quakesweep.report.language import _

_COLOUR_MAP = "viridis"
_MAX_CAUSES = 2
_MAX_LABELLED = 6  # cells along a side of a map that shows its numbers


class _SweptFamily(NamedTuple):
    name: str
    members: list[int]
    parameters: dict[str, Floats]  # those that vary, by their label, in the unit that the user wrote


def plot_sweeps(results: xr.DataTree) -> Iterator[ReportFigure]:
    fits, colour = results["fragility"].to_dataset(), np.array(list(variant_colours(results).values()))
    medians, states, found = (
        Estimates.from_group(fits, "median"),
        fits.limit_state.values.tolist(),
        list(_swept_families(results)),
    )
    # Each state has one scale in all the families.
    swept = medians.at([0, *(index for family in found for index in family.members)])
    scales = [swept.at(np.s_[:, state]) for state in range(len(states))]
    label = capacity_label(results)
    short = units.label_with_unit(_("Median capacity"), fits["median"].units)
    causes = CapacityCauses(results)
    for family in found:
        its = medians.at(family.members)
        titles = [
            _title(name, [causes.main_cause(at, state) for at in family.members]) for state, name in enumerate(states)
        ]
        if len(family.parameters) == 2:
            figure, caption = _plot_maps(family, its, titles, scales)
        else:
            figure, caption = _plot_lines(family, its, titles, scales, colour[family.members].tolist(), short)
        figure.suptitle(f"{wrap_text(family.name, 100, 1)}\n{wrap_text(label, 100)}", fontsize=10)
        caption += " " + _("Under each state's name is what governs it, with the number of designs.")
        if list(variant_families(results).values()).count(family.name) > len(family.members):
            caption += " " + _("The bounds on the bearings' properties are left out.")
        yield ReportFigure(figure, caption)


def _title(state: str, causes: list[str]) -> str:
    """Return a state's name, then the causes that govern the most designs."""
    counts = Counter(filter(None, causes)).most_common(_MAX_CAUSES)
    return "\n".join(
        [wrap_text(state, 28), *(wrap_text(f"{cause} ({count}/{len(causes)})", 36) for cause, count in counts)]
    )


def _swept_families(results: xr.DataTree) -> Iterator[_SweptFamily]:
    family, designs = variant_families(results), results.designs
    names = list(family)
    for entry in dict.fromkeys(family.values()):
        members = [at for at, name in enumerate(names) if family[name] == entry and designs[name]["name"] == name]
        parameters = {}
        for name, written in designs[names[members[0]]]["values"].items():
            unit, values = units.split_quantity(written)[1], results["fragility"].coords[name].values[members]
            if np.ptp(values) > 0:
                parameters[units.label_with_unit(name, unit or "1")] = values / units.to_si(f"1 {unit}")[0]
        if parameters:
            yield _SweptFamily(entry, members, parameters)


def _plot_lines(
    family: _SweptFamily, medians: Estimates, titles: list[str], scales: list[Estimates], colour: list[str], axis: str
) -> tuple[Figure, str]:
    """A panel for each parameter and state. Only a lone parameter gets a line, as the others vary too."""
    alone = len(family.parameters) == 1
    cells = [(*parameter, state) for parameter in family.parameters.items() for state in range(len(titles))]
    figure, panels = panel_grid(len(cells), 3.2 if alone else 2.4, 3 if alone else len(titles), share_y=False)
    for axes, (label, values, state) in zip(panels, cells, strict=True):
        its, order = medians.at(np.s_[:, state]), np.argsort(values)
        set_log_axis(axes, "y", log_range(scales[state]))
        axes.axhline(scales[state].value[0], color="black", linewidth=0.8, linestyle="-.")
        if alone:
            axes.plot(values[order], its.value[order], color=colour[0], linewidth=1)
        else:  # so many intervals would hide each other
            its = Estimates(its.value, *(np.where(np.isnan(its.value), end, its.value) for end in its[1:]))
        draw_estimates(axes, values, its, colour, vertical=True, size=5 if len(values) < 30 else 3)
        axes.set(xlabel=wrap_text(label, 30), ylabel="" if state else wrap_text(axis, 26, 3))
        set_title(axes, titles[state])
    if alone:
        caption = _("Median capacities of {family}, with their intervals.", family=family.name)
    else:
        caption = _(
            "Median capacities of {family} against each parameter, while the others vary too.", family=family.name
        )
    first = _("The level line is the study's first variant. A dotted line is an interval that the runs leave open.")
    return figure, f"{caption} {first} {bounds_note()}"


def _plot_maps(
    family: _SweptFamily, medians: Estimates, titles: list[str], scales: list[Estimates]
) -> tuple[Figure, str]:
    """Cells for a grid, and dots for anything else. Nothing is drawn between the designs that were run."""
    (x_label, x), (y_label, y) = family.parameters.items()
    on_grid = len(np.unique(x)) * len(np.unique(y)) == len(x)
    figure, panels = panel_grid(len(titles), 3.7, max_columns=3)
    for state, axes in enumerate(panels):
        its, limits = medians.at(np.s_[:, state]), log_range([scales[state].value], 0.02)
        shades = LogNorm(*limits)
        (_draw_heatmap if on_grid else _draw_scatter)(axes, x, y, its, shades)
        bar = figure.colorbar(ScalarMappable(shades, _COLOUR_MAP), ax=axes, location="bottom", pad=0.03)
        ticks = log_ticks(*limits) if np.isfinite(scales[state].value).any() else []
        bar.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks], fontsize=9)
        bar.minorticks_off()
        bar.ax.axvline(scales[state].value[0], color="#ff3030", linewidth=2.5, clip_on=False)
        axes.set_xlabel(wrap_text(x_label, 34, 1))
        axes.set_ylabel("" if state % grid_shape(len(panels), 3)[1] else wrap_text(y_label, 30))
        set_title(axes, titles[state])
    return figure, _(
        "Median capacities of {family}. A state has the same colour scale in every family, and the red mark on it is "
        "the study's first variant. A design with no curve has no colour. Neighbours may not differ by more than "
        "chance: see the comparison.",
        family=family.name,
    )


def _draw_heatmap(axes: Axes, x: Floats, y: Floats, medians: Estimates, shades: LogNorm) -> None:
    (xs, column), (ys, row) = (np.unique(each, return_inverse=True) for each in (x, y))
    grid = np.empty((len(ys), len(xs)))
    grid[row, column] = medians.value
    axes.pcolormesh(np.arange(len(xs)), np.arange(len(ys)), grid, norm=shades, cmap=_COLOUR_MAP, gid="map")
    axes.grid(visible=False)
    for axis, values in (axes.xaxis, xs), (axes.yaxis, ys):
        places = range(0, len(values), -(-len(values) // _MAX_LABELLED))
        axis.set_ticks(places, [f"{values[place]:.4g}" for place in places])
    if len(xs) <= _MAX_LABELLED and len(ys) <= 2 * _MAX_LABELLED:
        centred: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "in_layout": False}
        for across, up, value, lower, upper in zip(column, row, *medians, strict=True):
            bounds = [f"{sign} {number(end)}" for sign, end in ((">", lower), ("<", upper)) if np.isfinite(end)]
            text = number(value) if np.isfinite(value) else "\n".join(bounds) or "?"
            dark = np.isfinite(value) and shades(value) < 0.55
            axes.text(across, up, text, color="white" if dark else "black", **centred)


def _draw_scatter(axes: Axes, x: Floats, y: Floats, medians: Estimates, shades: LogNorm) -> None:
    known = np.isfinite(medians.value)
    axes.scatter(x[known], y[known], 60, medians.value[known], norm=shades, cmap=_COLOUR_MAP, gid="map")
    axes.scatter(x[~known], y[~known], 50, "white", edgecolors="black", linewidths=0.7)
    axes.margins(0.08)
