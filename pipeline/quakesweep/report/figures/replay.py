"""The figures and the description of a replayed run."""

import textwrap
from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from quakesweep.edp.response import Outcome
from quakesweep.report.figures.style import style_axes
from quakesweep.report.formatting import number
from quakesweep.units import GRAVITY, format_quantity

_COLOURS = ("#0072B2", "#D55E00", "#009E73")
_DISPLAY_UNITS = {
    "m s-2": (1 / GRAVITY, "g"),
    "m": (1e3, "mm"),
    "1": (100, "%"),
    "rad": (1e3, "mrad"),
    "N": (1e-3, "kN"),
    "N m": (1e-3, "kN m"),
}
_LOOP_QUANTITIES = {"device": ("deformation", "force"), "hinge": ("rotation", "moment")}
_WORK_TOLERANCE = 0.002
_MAX_LOOPS = 4  # the most hysteresis loops that are drawn for each kind of part


def replay_figures(replay: xr.Dataset) -> dict[str, Figure]:
    """Draw the time histories, the base shear and any hysteresis loops, and return the figures by file name."""
    figures = {"histories": _plot_histories(replay), "base_shear": _plot_base_shear(replay)}
    if parts := [part for part in _LOOP_QUANTITIES if part in replay.dims]:
        figures["loops"] = _plot_hysteresis(replay, parts)
    for figure in figures.values():
        width = int(12 * figure.get_figwidth())
        lines = [textwrap.fill(line, width) for line in describe_replay(replay)[: 3 if replay.mismatch else 2]]
        figure.suptitle("\n".join(lines), fontsize=10, parse_math=False, color="#b3261e" if replay.mismatch else "k")
        for axes in figure.axes:
            style_axes(axes)
            axes.tick_params(labelsize=8)
    return figures


def describe_replay(replay: xr.Dataset) -> list[str]:
    """Return three lines: which run this is, how it ended, and whether it reproduces the stored run."""
    ending = f"{replay.outcome.replace('_', ' ').capitalize()} at {float(replay.time[-1]):.2f} s"
    if replay.reason:
        ending += f" ({replay.reason.strip().splitlines()[-1].replace('_', ' ')})"
    check = f"It reproduces the stored peaks: the largest relative difference is {replay.difference_from_stored:.1g}."
    if replay.mismatch:
        check = f"This is not the stored run: {replay.mismatch}."
    elif np.isnan(replay.difference_from_stored):
        check = "The stored run failed too, and has no peaks to check."
    intensity = f"{format_quantity(replay.intensity, replay.intensity_units)} ({replay.intensity_measure})"
    run = f"{replay.variant}, {replay.record}, run {replay.run}: {intensity}, scale {replay.scale:.3g}."
    return [run, f"{ending}, on the {replay.engine.split()[0]} engine.", check]


def _split_by_direction(replay: xr.Dataset) -> list[tuple[str, xr.Dataset]]:
    """Return a title and the histories for each horizontal direction. A planar model has one, with no title."""
    if "direction" not in replay.dims:
        return [("", replay)]
    padded = replay.reindex(component=replay.direction.values, fill_value=0.0)
    return [(f"along {axis}", padded.sel(direction=axis, component=axis)) for axis in replay.direction.values]


def _history_panels(along: xr.Dataset) -> Iterator[tuple[str, dict[str, xr.DataArray]]]:
    """Yield the title of each panel and its histories, by their labels, for one direction."""
    # Floor 0 moves relative to the ground only if it is an isolation slab.
    floors = {"roof": -1} | ({"isolation slab": 0} if along.displacement.isel(floor=0).any() else {})
    storeys = along.storey.values[np.argsort(-abs(along.drift).max("time").values)[:2]]
    drifts = {f"storey {each}": along.drift.sel(storey=each) for each in storeys}
    if "corner_drift" in along:
        corner = along.corner_drift.isel(_peak_index(abs(along.corner_drift).max("time")))
        drifts[f"storey {corner.storey.item()}, corner {corner.corner.item()}"] = corner
    yield "Ground\nacceleration", {"": along.ground_acceleration}
    yield "Displacement", {name: along.displacement.isel(floor=index) for name, index in floors.items()}
    yield "Largest drifts", drifts
    yield "Absolute\nacceleration", {name: along.acceleration.isel(floor=index) for name, index in floors.items()}
    yield "Base shear", {"": along.base_shear}


def _peak_index(sizes: xr.DataArray) -> dict[str, int]:
    """Return the index of the largest value, by dimension."""
    return dict(zip(map(str, sizes.dims), map(int, np.unravel_index(sizes.values.argmax(), sizes.shape)), strict=True))


def _plot_histories(replay: xr.Dataset) -> Figure:
    """Draw the five panels of `_history_panels` against time, in a column for each direction, and mark the peaks."""
    directions = _split_by_direction(replay)
    figure = Figure(figsize=(4 + 6 * len(directions), 10), layout="constrained")
    grid = figure.subplots(5, len(directions), sharex=True, sharey="row", squeeze=False)
    end = float(replay.time[-1])
    for column, (title, along) in zip(grid.T, directions, strict=True):
        for axes, (quantity, lines) in zip(column, _history_panels(along), strict=True):
            for order, (colour, (name, history)) in enumerate(zip(_COLOURS, lines.items(), strict=False)):
                values, unit = _to_display_units(history)
                peak = int(np.abs(values).argmax())
                label = f"{name}{': ' if name else ''}peak {_format_number(abs(values[peak]))} {unit}"
                axes.plot(replay.time, values, color=colour, linewidth=0.8, label=label, zorder=5 - order)
                axes.plot(replay.time[peak], values[peak], "o", color=colour, markersize=3.5, clip_on=False)
            axes.axhline(0, color="#888888", linewidth=0.6)
            if replay.record_duration < end:
                axes.axvspan(replay.record_duration, end, color="#f2f2f2", zorder=0)
            axes.set_ylabel(f"{quantity} ({unit})", fontsize=9)
            axes.legend(loc="lower right", bbox_to_anchor=(1, 0.96), ncols=3, fontsize=8, frameon=False)
        column[0].set_title(title, loc="left", fontsize=10)
        column[-1].set_xlim(0, end)
        column[-1].set_xlabel("Time (s)" + "; free vibration is shaded" * (replay.record_duration < end), fontsize=9)
    figure.align_ylabels()
    return figure


def _plot_base_shear(replay: xr.Dataset) -> Figure:
    """Draw base shear against roof displacement, with a panel for each horizontal direction."""
    directions = _split_by_direction(replay)
    figure = Figure(figsize=(2 + 5 * len(directions), 5), layout="constrained")
    for axes, (title, along) in zip(figure.subplots(1, len(directions), squeeze=False)[0], directions, strict=True):
        _draw_loop(axes, along.displacement.isel(floor=-1), along.base_shear, "Roof displacement", "Base shear", replay)
        axes.set_title(title, fontsize=10)
    return figure


def _plot_hysteresis(replay: xr.Dataset, parts: list[str]) -> Figure:
    """Draw the loops of the parts that absorbed the most work. The hinge with the largest rotation comes first."""
    columns = min(max(replay.sizes[part] for part in parts), _MAX_LOOPS)
    figure = Figure(figsize=(max(3.4 * columns, 6), 3.2 * len(parts) + 0.8), layout="constrained")
    for row, part in zip(figure.subplots(len(parts), columns, squeeze=False), parts, strict=True):
        x, y = (replay[f"{part}_{quantity}"] for quantity in _LOOP_QUANTITIES[part])
        step_work = (y.values[..., 1:] + y.values[..., :-1]) / 2 * np.diff(x.values)
        work = np.nansum(step_work.reshape(len(x), -1), axis=1)
        order = _order_by_work(work)
        if part == "hinge":
            order = list(dict.fromkeys([int(abs(x).max("time").values.argmax()), *order]))
        for axes, index in zip(row, order, strict=False):
            x_label, y_label = (quantity.capitalize() for quantity in _LOOP_QUANTITIES[part])
            _draw_loop(axes, x[index], y[index], x_label, y_label, replay)
            name = textwrap.fill(str(x[part].values[index]), 42)
            kilojoules = _format_number(round(work[index] / 1e3, 2) + 0.0)  # Adding zero turns -0.0 into 0.0.
            axes.set_title(f"{name}\nwork {kilojoules} kJ", fontsize=9, parse_math=False)
            axes.locator_params(nbins=6)
        for axes in row[len(order) :]:
            axes.remove()
    return figure


def _order_by_work(work: np.typing.NDArray[np.float64]) -> list[int]:
    """Return the indices of the parts by decreasing work.

    A part that absorbed the same work as the previous one would only repeat its loop, so it goes to the end.
    """
    order = np.argsort(-work, kind="stable")
    repeats = np.append(False, np.isclose(work[order[1:]], work[order[:-1]], rtol=_WORK_TOLERANCE, atol=0))
    return [*order[~repeats].tolist(), *order[repeats].tolist()]


def _draw_loop(axes: Axes, x: xr.DataArray, y: xr.DataArray, x_label: str, y_label: str, replay: xr.Dataset) -> None:
    """Draw `y` against `x`. The last point is a dot if the run completed, and a cross if it ended early."""
    histories = (history.dropna("axis") if "axis" in history.dims else history for history in (x, y))
    (xs, x_unit), (ys, y_unit) = map(_to_display_units, histories)
    for colour, name, motion, force in zip(_COLOURS, "xy", np.atleast_2d(xs), np.atleast_2d(ys), strict=False):
        axes.plot(motion, force, color=colour, linewidth=0.7, label=f"along {name}")
        axes.plot(motion[-1], force[-1], "o" if replay.outcome == Outcome.COMPLETED else "x", color="k", markersize=4)
    if len(np.atleast_2d(xs)) > 1:
        axes.legend(fontsize=8, frameon=False)
    axes.axhline(0, color="#888888", linewidth=0.6)
    axes.axvline(0, color="#888888", linewidth=0.6)
    axes.set_xlabel(f"{x_label} ({x_unit})", fontsize=9)
    axes.set_ylabel(f"{y_label} ({y_unit})", fontsize=9)


def _to_display_units(history: xr.DataArray) -> tuple[np.typing.NDArray[np.float64], str]:
    factor, unit = _DISPLAY_UNITS[history.units]
    return factor * history.values, unit


def _format_number(value: float) -> str:
    return number(value) if value >= 100 else f"{value:.3g}"
