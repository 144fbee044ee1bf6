"""Figures of a family's median capacities against its swept parameters."""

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
from quakesweep.report.figures import style
from quakesweep.report.figures.estimates import Estimates, bounds_note, draw_estimates
from quakesweep.report.figures.style import ReportFigure
from quakesweep.report.formatting import number
from quakesweep.report.language import _

_COLOUR_MAP = "viridis"
_MAX_CAUSES = 2
_MAX_LABELLED = 6  # the most ticks on an axis of a map, and the most columns for which cells show their values


class _SweptFamily(NamedTuple):
    """A family with at least one parameter that varies, and the indices of its nominal variants."""

    name: str
    members: list[int]
    parameters: dict[str, Floats]  # the values of each varying parameter, by its label, in the unit that the user wrote


def plot_sweeps(results: xr.DataTree) -> Iterator[ReportFigure]:
    """Yield a figure for each swept family: maps if two parameters vary, and otherwise a plot against each one."""
    fits, colour = results["fragility"].to_dataset(), np.array(list(variant_colours(results).values()))
    medians, states = Estimates.from_group(fits, "median"), fits.limit_state.values.tolist()
    families = list(_swept_families(results))
    # Each limit state has the same scale in all the families.
    swept = medians.at([0, *(index for family in families for index in family.members)])
    scales = [swept.at(np.s_[:, state]) for state in range(len(states))]
    label = style.capacity_label(results)
    short = units.label_with_unit(_("Median capacity"), fits["median"].units)
    causes = CapacityCauses(results)
    for family in families:
        estimates = medians.at(family.members)
        governing = ([causes.main_cause(at, state) for at in family.members] for state in range(len(states)))
        titles = list(map(_title, states, governing))
        if len(family.parameters) == 2:
            figure, caption = _plot_maps(family, estimates, titles, scales)
        else:
            figure, caption = _plot_lines(family, estimates, titles, scales, colour[family.members].tolist(), short)
        figure.suptitle(f"{style.wrap_text(family.name, 100, 1)}\n{style.wrap_text(label, 100)}", fontsize=10)
        caption += " " + _("Under each limit state are its governing causes, with the number of designs for each.")
        if list(variant_families(results).values()).count(family.name) > len(family.members):
            caption += " " + _("The bounds on the bearings' properties are left out.")
        yield ReportFigure(figure, caption)


def _title(state: str, causes: list[str]) -> str:
    """Return a state's name, then the causes that govern the most designs."""
    counts = Counter(filter(None, causes)).most_common(_MAX_CAUSES)
    lines = (style.wrap_text(f"{cause} ({count}/{len(causes)})", 36) for cause, count in counts)
    return "\n".join([style.wrap_text(state, 28), *lines])


def _swept_families(results: xr.DataTree) -> Iterator[_SweptFamily]:
    """Yield each family in which some parameter has different values among the nominal variants."""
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
    family: _SweptFamily, medians: Estimates, titles: list[str], scales: list[Estimates], colour: list[str], ylabel: str
) -> tuple[Figure, str]:
    """Return a figure with a panel for each parameter and limit state, and its caption.

    The points are joined by a line only if a single parameter varies.

    `titles` and `scales` have an entry for each limit state. A scale holds the medians that its axis must cover,
    starting with that of the study's first variant.
    """
    single = len(family.parameters) == 1
    cells = [(*parameter, state) for parameter in family.parameters.items() for state in range(len(titles))]
    figure, panels = style.panel_grid(len(cells), 3.2 if single else 2.4, 3 if single else len(titles), share_y=False)
    for axes, (label, values, state) in zip(panels, cells, strict=True):
        shown, order = medians.at(np.s_[:, state]), np.argsort(values)
        style.set_log_axis(axes, "y", style.log_range(scales[state]))
        axes.axhline(scales[state].value[0], color="black", linewidth=0.8, linestyle="-.")
        if single:
            axes.plot(values[order], shown.value[order], color=colour[0], linewidth=1)
        else:  # The confidence intervals are left out, because so many would hide each other.
            shown = Estimates(shown.value, *(np.where(np.isnan(shown.value), end, shown.value) for end in shown[1:]))
        draw_estimates(axes, values, shown, colour, vertical=True, size=5 if len(values) < 30 else 3)
        axes.set(xlabel=style.wrap_text(label, 30), ylabel="" if state else style.wrap_text(ylabel, 26, 3))
        style.set_title(axes, titles[state])
    if single:
        caption = _("Median capacities of {family}, with their confidence intervals.", family=family.name)
    else:
        name = family.name
        caption = _("Median capacities of {family} against each parameter, while the others vary too.", family=name)
    note = _("The horizontal line is the study's first variant. A dotted line is an open-ended confidence interval.")
    return figure, f"{caption} {note} {bounds_note()}"


def _plot_maps(
    family: _SweptFamily, medians: Estimates, titles: list[str], scales: list[Estimates]
) -> tuple[Figure, str]:
    """Return a figure with a map over two parameters for each limit state, and its caption.

    Designs on a full grid are drawn as cells, and any others as dots. Nothing is interpolated between them.
    """
    (x_label, x), (y_label, y) = family.parameters.items()
    on_grid = len(np.unique(x)) * len(np.unique(y)) == len(x)
    figure, panels = style.panel_grid(len(titles), 3.7, max_columns=3)
    for state, axes in enumerate(panels):
        estimates, limits = medians.at(np.s_[:, state]), style.log_range([scales[state].value], 0.02)
        shades = LogNorm(*limits)
        (_draw_heatmap if on_grid else _draw_scatter)(axes, x, y, estimates, shades)
        bar = figure.colorbar(ScalarMappable(shades, _COLOUR_MAP), ax=axes, location="bottom", pad=0.03)
        ticks = style.log_ticks(*limits) if np.isfinite(scales[state].value).any() else []
        bar.set_ticks(ticks, labels=[f"{tick:g}" for tick in ticks], fontsize=9)
        bar.minorticks_off()
        bar.ax.axvline(scales[state].value[0], color="#ff3030", linewidth=2.5, clip_on=False)
        axes.set_xlabel(style.wrap_text(x_label, 34, 1))
        axes.set_ylabel("" if state % style.grid_shape(len(panels), 3)[1] else style.wrap_text(y_label, 30))
        style.set_title(axes, titles[state])
    return figure, _(
        "Median capacities of {family}. A limit state has the same colour scale in every family, and the red mark on "
        "it is the study's first variant. A design with no fragility curve has no colour. Differences between "
        "neighbouring designs may not be statistically significant: see the comparison.",
        family=family.name,
    )


def _draw_heatmap(axes: Axes, x: Floats, y: Floats, medians: Estimates, shades: LogNorm) -> None:
    """Draw the median capacities of a full grid of designs as coloured cells. `x` and `y` are the two parameters."""
    (xs, column), (ys, row) = (np.unique(each, return_inverse=True) for each in (x, y))
    grid = np.empty((len(ys), len(xs)))
    grid[row, column] = medians.value
    axes.pcolormesh(np.arange(len(xs)), np.arange(len(ys)), grid, norm=shades, cmap=_COLOUR_MAP, gid="map")
    axes.grid(visible=False)
    for axis, values in (axes.xaxis, xs), (axes.yaxis, ys):
        # `-(-a // b)` divides and rounds up.
        ticks = range(0, len(values), -(-len(values) // _MAX_LABELLED))
        axis.set_ticks(ticks, [f"{values[tick]:.4g}" for tick in ticks])
    if len(xs) <= _MAX_LABELLED and len(ys) <= 2 * _MAX_LABELLED:
        centred: dict[str, Any] = {"ha": "center", "va": "center", "size": 8, "in_layout": False}
        for i, j, value, lower, upper in zip(column, row, *medians, strict=True):
            bounds = [f"{sign} {number(end)}" for sign, end in ((">", lower), ("<", upper)) if np.isfinite(end)]
            text = number(value) if np.isfinite(value) else "\n".join(bounds) or "?"
            dark = np.isfinite(value) and shades(value) < 0.55
            axes.text(i, j, text, color="white" if dark else "black", **centred)


def _draw_scatter(axes: Axes, x: Floats, y: Floats, medians: Estimates, shades: LogNorm) -> None:
    """Draw each design as a dot, coloured by its median capacity. It is white if the design has no fragility curve."""
    known = np.isfinite(medians.value)
    axes.scatter(x[known], y[known], 60, medians.value[known], norm=shades, cmap=_COLOUR_MAP, gid="map")
    axes.scatter(x[~known], y[~known], 50, "white", edgecolors="black", linewidths=0.7)
    axes.margins(0.08)
