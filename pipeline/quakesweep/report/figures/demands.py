"""Figures of an engineering demand parameter (EDP) against intensity: IDA curves, stripes or a cloud."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from quakesweep.arrays import Floats
from quakesweep.edp.definitions import display_unit
from quakesweep.edp.response import Outcome
from quakesweep.report.definitions import translate_name
from quakesweep.report.featured import featured_variants, variant_colours
from quakesweep.report.figures import style
from quakesweep.report.figures.style import ReportFigure, Style
from quakesweep.report.language import _
from quakesweep.results.demands import demand_statistics, intensity_levels
from quakesweep.statistics.capacity_data import by_case
from quakesweep.statistics.variables import flag_names
from quakesweep.units import label_with_unit

_MEDIAN_STYLE: Style = {"linewidth": 1.8}
_FRACTILE_STYLE: Style = {"linestyle": "--", "linewidth": 1}  # for the 16 and 84 % fractiles
_POINTS = 150  # the number of points on the curve of a fractile
_RIGHT_EDGE = 0.97  # where runs with no demand are marked, as a fraction of the panel's width


class _VariantRuns(NamedTuple):
    """The runs of one variant. Each array has the shape (cases, runs), and `size` is the demand."""

    intensity: Floats
    size: Floats
    outcome: np.typing.NDArray[np.str_]


def with_runs(results: xr.DataTree, runs: xr.Dataset) -> xr.DataTree:
    """Return a results tree with only these runs, which is enough for `demand_statistics` at given intensities."""
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=results.attrs), "runs": runs})


def plot_demand(results: xr.DataTree, name: str) -> ReportFigure:
    """Draw the largest value of a demand against intensity, with a panel for each featured variant."""
    runs = results["runs"].to_dataset()[list({name, "intensity", "outcome", "residual_drift"})]
    runs, (factor, unit) = runs.sel(variant=featured_variants(results)), display_unit(name)
    limits, size = results["inputs"].dataset.get(f"{name}_limit"), abs(runs[name])
    if limits is not None:
        size = size.where(limits.notnull().any("limit_state"))
    present = size.notnull().any(runs.intensity.dims[1:])
    # A variant without the part that has this demand gets no panel. One whose runs all failed does, to show that.
    completed = flag_names(runs.outcome) == Outcome.COMPLETED
    has_part, has_result = (mask.reshape(len(mask), -1).any(axis=1) for mask in (present.values, completed))
    shown = np.flatnonzero(has_part | ~has_result).tolist() or [0]
    size = size.reduce(np.fmax.reduce, size.dims[runs.intensity.ndim :]) if size.ndim > runs.intensity.ndim else size
    largest = f"{name}_anywhere"  # The name keeps its prefix, by which a residual demand is recognised.
    runs = runs.assign({largest: size.assign_attrs(runs[name].attrs)}).isel(variant=shown)
    intensity, sizes = by_case(runs.intensity), factor * by_case(runs[largest])
    outcomes = flag_names(runs.outcome).reshape(intensity.shape)
    # An IDA's runs above a collapse are not drawn.
    first_collapse = np.where(outcomes == Outcome.COLLAPSED, intensity, np.inf).min(axis=-1, keepdims=True)
    drawn = intensity[intensity <= (first_collapse if results.procedure == "ida" else np.inf)]
    levels = _intensity_levels(results, drawn)
    fractiles = factor * demand_statistics(with_runs(results, runs), levels.tolist(), [largest])[largest].values
    thresholds = [dict(_thresholds(limits, present[index], factor)) for index in shown]

    (figure, panels), colour = style.panel_grid(len(shown), 3.3), variant_colours(results)
    draw, caption = _plotter_and_caption(results.procedure)
    x_values = np.concatenate([sizes.ravel(), *(list(each) for each in thresholds)])
    for index, (axes, variant) in enumerate(zip(panels, runs.variant.values, strict=True)):
        if results.procedure == "cloud":
            style.set_log_axis(axes, "x", style.log_range([x_values]), 5)
            style.set_log_axis(axes, "y", style.log_range([intensity], 0.05))
        else:
            room = 1.3 if results.procedure == "stripes" else 1.12  # space for the counts and the limit states' names
            axes.set(xlim=(0, room * np.nanmax(x_values, initial=0) or 1), ylim=(0, room * drawn.max()))
        variant_runs = _VariantRuns(intensity[index], sizes[index], outcomes[index])
        draw(axes, variant_runs, colour[variant])
        _draw_fractiles(axes, levels, fractiles[index], results.procedure)
        failed = variant_runs.intensity[_is_failed(variant_runs.outcome)]
        _mark_right_edge(axes, failed, "o", color="black", fillstyle="none", gid="failed")
        for threshold, states in thresholds[index].items():
            _draw_threshold(axes, threshold, states)
        style.set_title(axes, style.wrap_text(variant, 104 // style.grid_shape(len(panels))[1], 3))
    demand = style.capitalise(translate_name(name))
    if limits is None or limits.ndim == 1:
        label = _("{demand}, largest in the building", demand=demand)
    else:
        label = _("{demand}, largest in the parts that have a limit", demand=demand)
    style.label_axes(figure, label_with_unit(label, unit or "1"), style.intensity_label(results))
    style.add_legend(figure, list(_legend_entries(outcomes, results.procedure)))
    return ReportFigure(figure, caption)


def _intensity_levels(results: xr.DataTree, intensity: Floats) -> Floats:
    """Return the intensities at which the fractiles are drawn."""
    if results.procedure == "stripes":
        return np.array(intensity_levels(results))
    if results.procedure == "cloud":
        return np.geomspace(np.nanmin(intensity), np.nanmax(intensity), _POINTS)
    return np.linspace(0, np.nanmax(intensity), _POINTS)


def _plotter_and_caption(procedure: str) -> tuple[Callable[[Axes, _VariantRuns, str], None], str]:
    """Return the function that draws one variant's runs for this procedure, and the figure's caption."""
    if procedure == "ida":
        return _draw_ida, _(
            "Each thin line is one record, up to its first collapse. The fractiles of the demand become flat where "
            "they lie among the collapses, and end where too many records were not run at higher intensities."
        )
    if procedure == "stripes":
        return _draw_stripes, _(
            "Each dot is a run without collapse. The numbers at the right are the collapses, out of the runs with a "
            "result. A fractile that lies among the collapses is left out."
        )
    return _draw_cloud, _(
        "Each dot is a run without collapse, and each cross at the right is a collapse. The fractiles come from a "
        "power law fitted to the dots, allowing for the probability of collapse."
    )


def _draw_ida(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    """Draw the IDA curve of each case up to its first collapse, with a dotted rise to a cross at the collapse."""
    curves, rises, ends = [], [], []
    for intensity, size, outcome in zip(*runs, strict=True):
        collapse = intensity[outcome == Outcome.COLLAPSED].min(initial=np.inf)
        completed = np.flatnonzero((outcome == Outcome.COMPLETED) & (intensity < collapse))
        completed = completed[np.argsort(intensity[completed])]
        curves.append(np.column_stack([np.append(0, size[completed]), np.append(0, intensity[completed])]))
        if np.isfinite(collapse):
            ends.append((curves[-1][-1, 0], collapse))
            rises.append([curves[-1][-1], ends[-1]])
    options: dict[str, Any] = {"colors": colour, "linewidth": 0.6, "alpha": float(np.clip(20 / len(curves), 0.15, 0.6))}
    axes.add_collection(LineCollection(curves, gid="runs", **options), autolim=False)
    axes.add_collection(LineCollection(rises, linestyle=":", **options), autolim=False)
    axes.plot(*np.reshape(ends, (-1, 2)).T, "x", color=colour, markersize=4, markeredgewidth=0.8, gid="collapsed")


def _draw_completed_runs(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    completed = runs.outcome == Outcome.COMPLETED
    axes.plot(runs.size[completed], runs.intensity[completed], "o", color=colour, markersize=3.5, alpha=0.5, gid="runs")


def _draw_stripes(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    """Draw the completed runs, and write the number of collapses at the right of each stripe that has any."""
    _draw_completed_runs(axes, runs, colour)
    for level in np.unique(runs.intensity[runs.outcome == Outcome.COLLAPSED]):
        ended = runs.outcome[runs.intensity == level]
        collapsed, completed = ((ended == each).sum() for each in (Outcome.COLLAPSED, Outcome.COMPLETED))
        text = f"{collapsed}/{collapsed + completed}"
        where: Style = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center"}
        axes.text(_RIGHT_EDGE - 0.02, level, text, size=style.SMALL_FONT, gid="collapsed", **where)


def _draw_cloud(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    _draw_completed_runs(axes, runs, colour)
    _mark_right_edge(axes, runs.intensity[runs.outcome == Outcome.COLLAPSED], "x", color=colour, gid="collapsed")


def _mark_right_edge(axes: Axes, intensities: Floats, marker: str, **options: Any) -> None:
    """Draw a marker near the right edge at each intensity, for runs that have no demand to plot."""
    across = np.full_like(intensities, _RIGHT_EDGE)
    axes.plot(across, intensities, marker, transform=axes.get_yaxis_transform(), markersize=4.5, **options)


def _is_failed(outcomes: np.typing.NDArray[np.str_]) -> np.typing.NDArray[np.bool_]:
    """Return whether each run neither completed nor collapsed. An empty outcome means that there is no run."""
    return ~np.isin(outcomes, [Outcome.COMPLETED.value, Outcome.COLLAPSED.value, ""])


def _draw_fractiles(axes: Axes, levels: Floats, fractiles: Floats, procedure: str) -> None:
    """Draw the 16, 50 and 84 % fractiles. In an IDA, each becomes a flat line where it is infinite (collapse)."""
    marks: dict[str, Any] = {"marker": "|", "markersize": 9} if procedure == "stripes" else {}
    for sizes, line in zip(fractiles.T, (_FRACTILE_STYLE, _MEDIAN_STYLE, _FRACTILE_STYLE), strict=True):
        options = {"color": "black", **line}
        axes.plot(np.where(np.isinf(sizes), np.nan, sizes), levels, gid="fractile", **options, **marks)
        if procedure == "ida" and np.isinf(sizes).any():
            first = np.isinf(sizes).argmax()
            last = [0, *sizes[:first][np.isfinite(sizes[:first])]][-1]
            # The curve is joined to the flat line only if the fractile is known at the level just below it.
            across = [sizes[first - 1], last, axes.get_xlim()[1]]
            axes.plot(across, levels[[first - 1, first, first]], gid="flat", **options)


def _thresholds(limits: xr.DataArray | None, present: xr.DataArray, factor: float) -> Iterator[tuple[float, str]]:
    """Yield each threshold on the parts that a variant has, with the names of the limit states that use it."""
    if limits is not None:
        values = limits.where(present).values.reshape(len(limits), -1)
        for value in np.unique(values[np.isfinite(values)]):
            yield factor * value, ", ".join(limits.limit_state.values[(values == value).any(axis=1)])


def _draw_threshold(axes: Axes, threshold: float, states: str) -> None:
    axes.axvline(threshold, color="#777777", linewidth=0.8, linestyle="-.", gid="limit")
    where: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ha": "right", "va": "top", "in_layout": False}
    axes.text(threshold, 0.99, style.wrap_text(states, 24, 1), rotation=90, size=8, color="#444444", **where)


def _legend_entries(outcomes: np.typing.NDArray[np.str_], procedure: str) -> Iterator[tuple[str, Artist]]:
    yield _("median"), style.legend_key(**_MEDIAN_STYLE)
    yield _("16 and 84 %"), style.legend_key(**_FRACTILE_STYLE)
    if procedure != "stripes" and (outcomes == Outcome.COLLAPSED).any():
        yield _("collapse"), style.legend_key(marker="x")
    if _is_failed(outcomes).any():
        yield _("failed run, with no demand"), style.legend_key(marker="o", fillstyle="none")
