"""A demand against intensity: IDA curves, stripes or a cloud."""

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
from quakesweep.report.figures.style import (
    SMALL_FONT,
    ReportFigure,
    Style,
    add_legend,
    capitalise,
    grid_shape,
    intensity_label,
    label_axes,
    legend_key,
    log_range,
    panel_grid,
    set_log_axis,
    set_title,
    wrap_text,
)
from quakesweep.report.language import _
from quakesweep.results.demands import demand_statistics, intensity_levels
from quakesweep.statistics.capacity_data import by_case
from quakesweep.statistics.variables import flag_names
from quakesweep.units import label_with_unit

_FRACTILE_STYLES: tuple[Style, ...] = (
    {"linestyle": "--", "linewidth": 1},
    {"linewidth": 1.8},
    {"linestyle": "--", "linewidth": 1},
)
_POINTS = 150  # of a fractile's curve
_RIGHT_EDGE = 0.97  # of the panel's width: where runs with no demand are marked


class _VariantRuns(NamedTuple):
    """Of one variant, by case and run."""

    intensity: Floats
    size: Floats
    outcome: np.typing.NDArray[np.str_]


def with_runs(results: xr.DataTree, runs: xr.Dataset) -> xr.DataTree:
    """All that `demands_of` needs, if it is given the intensities."""
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=results.attrs), "runs": runs})


def plot_demand(results: xr.DataTree, name: str) -> ReportFigure:
    runs = results["runs"].to_dataset()[list({name, "intensity", "outcome", "residual_drift"})]
    runs, (factor, unit) = runs.sel(variant=featured_variants(results)), display_unit(name)
    limits, size = results["inputs"].dataset.get(f"{name}_limit"), abs(runs[name])
    if limits is not None:
        size = size.where(limits.notnull().any("limit_state"))
    present = size.notnull().any(runs.intensity.dims[1:])
    # A variant with no such part gets no panel. One whose runs all failed does, to show that.
    has_it, stood = (
        each.reshape(len(each), -1).any(axis=1)
        for each in (present.values, flag_names(runs.outcome) == Outcome.COMPLETED)
    )
    shown = np.flatnonzero(has_it | ~stood).tolist() or [0]
    size = size.reduce(np.fmax.reduce, size.dims[runs.intensity.ndim :]) if size.ndim > runs.intensity.ndim else size
    largest = f"{name}_anywhere"  # by its name, a residual is still known for one
    runs = runs.assign({largest: size.assign_attrs(runs[name].attrs)}).isel(variant=shown)
    intensity, sizes = by_case(runs.intensity), factor * by_case(runs[largest])
    outcomes = flag_names(runs.outcome).reshape(intensity.shape)
    # An IDA's runs above a collapse are not drawn.
    first_collapse = np.where(outcomes == Outcome.COLLAPSED, intensity, np.inf).min(axis=-1, keepdims=True)
    drawn = intensity[intensity <= (first_collapse if results.procedure == "ida" else np.inf)]
    levels = _intensity_levels(results, drawn)
    fractiles = factor * demand_statistics(with_runs(results, runs), levels.tolist(), [largest])[largest].values
    thresholds = [dict(_thresholds(limits, present[index], factor)) for index in shown]

    (figure, panels), colour = panel_grid(len(shown), 3.3), variant_colours(results)
    draw, caption = _plotter_and_caption(results.procedure)
    widths = np.concatenate([sizes.ravel(), *(list(each) for each in thresholds)])
    for index, (axes, variant) in enumerate(zip(panels, runs.variant.values, strict=True)):
        if results.procedure == "cloud":
            set_log_axis(axes, "x", log_range([widths]), 5)
            set_log_axis(axes, "y", log_range([intensity], 0.05))
        else:
            room = 1.3 if results.procedure == "stripes" else 1.12  # for the counts, and the states' names
            axes.set(xlim=(0, room * np.nanmax(widths, initial=0) or 1), ylim=(0, room * drawn.max()))
        its = _VariantRuns(intensity[index], sizes[index], outcomes[index])
        draw(axes, its, colour[variant])
        _draw_fractiles(axes, levels, fractiles[index], results.procedure)
        _mark_right_edge(
            axes, its.intensity[_is_failed(its.outcome)], "o", color="black", fillstyle="none", gid="failed"
        )
        for threshold, states in thresholds[index].items():
            _draw_threshold(axes, threshold, states)
        set_title(axes, wrap_text(variant, 104 // grid_shape(len(panels))[1], 3))
    what = capitalise(translate_name(name))
    if limits is None or limits.ndim == 1:
        label = _("{demand}, largest in the building", demand=what)
    else:
        label = _("{demand}, largest in the parts that have a limit", demand=what)
    label_axes(figure, label_with_unit(label, unit or "1"), intensity_label(results))
    add_legend(figure, list(_legend_entries(outcomes, results.procedure)))
    return ReportFigure(figure, caption)


def _intensity_levels(results: xr.DataTree, intensity: Floats) -> Floats:
    if results.procedure == "stripes":
        return np.array(intensity_levels(results))
    if results.procedure == "cloud":
        return np.geomspace(np.nanmin(intensity), np.nanmax(intensity), _POINTS)
    return np.linspace(0, np.nanmax(intensity), _POINTS)


def _plotter_and_caption(procedure: str) -> tuple[Callable[[Axes, _VariantRuns, str], None], str]:
    if procedure == "ida":
        return _draw_ida, _(
            "A thin line for each record, as far as its first collapse. The fractiles of the demand turn flat where "
            "they lie among the collapses, and stop where too many records were not run further."
        )
    if procedure == "stripes":
        return _draw_stripes, _(
            "A dot for each run that stood. At the right, how many collapsed, of those with a result. A fractile "
            "that lies among the collapses is left out."
        )
    return _draw_cloud, _(
        "A dot for each run that stood, and at the right a cross for each collapse. The fractiles come from a "
        "power law through the dots, allowing for the chance of collapse."
    )


def _draw_ida(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    curves, rises, ends = [], [], []
    for intensity, size, outcome in zip(*runs, strict=True):
        collapse = intensity[outcome == Outcome.COLLAPSED].min(initial=np.inf)
        standing = np.flatnonzero((outcome == Outcome.COMPLETED) & (intensity < collapse))
        standing = standing[np.argsort(intensity[standing])]
        curves.append(np.column_stack([np.append(0, size[standing]), np.append(0, intensity[standing])]))
        if np.isfinite(collapse):
            ends.append((curves[-1][-1, 0], collapse))
            rises.append([curves[-1][-1], ends[-1]])
    style: dict[str, Any] = {"colors": colour, "linewidth": 0.6, "alpha": float(np.clip(20 / len(curves), 0.15, 0.6))}
    axes.add_collection(LineCollection(curves, gid="runs", **style), autolim=False)
    axes.add_collection(LineCollection(rises, linestyle=":", **style), autolim=False)
    axes.plot(*np.reshape(ends, (-1, 2)).T, "x", color=colour, markersize=4, markeredgewidth=0.8, gid="collapsed")


def _draw_completed_runs(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    stood = runs.outcome == Outcome.COMPLETED
    axes.plot(runs.size[stood], runs.intensity[stood], "o", color=colour, markersize=3.5, alpha=0.5, gid="runs")


def _draw_stripes(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    _draw_completed_runs(axes, runs, colour)
    for level in np.unique(runs.intensity[runs.outcome == Outcome.COLLAPSED]):
        ended = runs.outcome[runs.intensity == level]
        collapsed, stood = ((ended == each).sum() for each in (Outcome.COLLAPSED, Outcome.COMPLETED))
        text, where = f"{collapsed}/{collapsed + stood}", axes.get_yaxis_transform()
        axes.text(
            _RIGHT_EDGE - 0.02, level, text, transform=where, ha="right", va="center", size=SMALL_FONT, gid="collapsed"
        )


def _draw_cloud(axes: Axes, runs: _VariantRuns, colour: str) -> None:
    _draw_completed_runs(axes, runs, colour)
    _mark_right_edge(axes, runs.intensity[runs.outcome == Outcome.COLLAPSED], "x", color=colour, gid="collapsed")


def _mark_right_edge(axes: Axes, intensities: Floats, marker: str, **style: Any) -> None:
    across = np.full_like(intensities, _RIGHT_EDGE)
    axes.plot(across, intensities, marker, transform=axes.get_yaxis_transform(), markersize=4.5, **style)


def _is_failed(outcomes: np.typing.NDArray[np.str_]) -> np.typing.NDArray[np.bool_]:
    return ~np.isin(outcomes, [Outcome.COMPLETED.value, Outcome.COLLAPSED.value, ""])


def _draw_fractiles(axes: Axes, levels: Floats, fractiles: Floats, procedure: str) -> None:
    marks: dict[str, Any] = {"marker": "|", "markersize": 9} if procedure == "stripes" else {}
    for sizes, style in zip(fractiles.T, _FRACTILE_STYLES, strict=True):
        look = {"color": "black", **style}
        axes.plot(np.where(np.isinf(sizes), np.nan, sizes), levels, gid="fractile", **look, **marks)
        if procedure == "ida" and np.isinf(sizes).any():
            first = np.isinf(sizes).argmax()
            last = [0, *sizes[:first][np.isfinite(sizes[:first])]][-1]
            # It rises to the flat line only where it is known all the way there.
            across = [sizes[first - 1], last, axes.get_xlim()[1]]
            axes.plot(across, levels[[first - 1, first, first]], gid="flat", **look)


def _thresholds(limits: xr.DataArray | None, present: xr.DataArray, factor: float) -> Iterator[tuple[float, str]]:
    """Those on the parts that a variant has, each with its states."""
    if limits is not None:
        values = limits.where(present).values.reshape(len(limits), -1)
        for value in np.unique(values[np.isfinite(values)]):
            yield factor * value, ", ".join(limits.limit_state.values[(values == value).any(axis=1)])


def _draw_threshold(axes: Axes, threshold: float, states: str) -> None:
    axes.axvline(threshold, color="#777777", linewidth=0.8, linestyle="-.", gid="limit")
    where: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ha": "right", "va": "top", "in_layout": False}
    axes.text(threshold, 0.99, wrap_text(states, 24, 1), rotation=90, size=8, color="#444444", **where)


def _legend_entries(outcomes: np.typing.NDArray[np.str_], procedure: str) -> Iterator[tuple[str, Artist]]:
    yield _("median"), legend_key(**_FRACTILE_STYLES[1])
    yield _("16 and 84 %"), legend_key(**_FRACTILE_STYLES[0])
    if procedure != "stripes" and (outcomes == Outcome.COLLAPSED).any():
        yield _("collapse"), legend_key(marker="x")
    if _is_failed(outcomes).any():
        yield _("failed run, with no demand"), legend_key(marker="o", fillstyle="none")
