"""Helpers that all the figures share, for panels, axes, legends and text."""

import math
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator, FuncFormatter, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from quakesweep.report.definitions import intensity_name
from quakesweep.report.featured import featured_variants, variant_colours
from quakesweep.report.language import _
from quakesweep.units import label_with_unit

DPI = 140
WIDTH = 10.0  # in inches. All the figures have this width, so that the page shows their text at the same size.
SMALL_FONT = 8.5  # points
_NBSP = "\N{NO-BREAK SPACE}"
_LINE_STYLES = ("-", "--", ":", "-.")
_TICK_MANTISSAS = ((1, 1.1, 1.2, 1.3, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9), (1, 1.5, 2, 3, 5, 7), (1, 2, 5))

Style = dict[str, Any]


class ReportFigure(NamedTuple):
    figure: Figure
    caption: str


def variant_styles(results: xr.DataTree) -> dict[str, Style]:
    """Return the line style of each featured variant. Variants of the same colour get different dashes."""
    colour, styles = variant_colours(results), dict[str, Style]()
    for name in featured_variants(results):
        repeats = sum(style["color"] == colour[name] for style in styles.values())
        styles[name] = {"color": colour[name], "linestyle": _LINE_STYLES[repeats % len(_LINE_STYLES)]}
    return styles


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout=ConstrainedLayoutEngine(h_pad=0.06, w_pad=0.08))


def grid_shape(count: int, max_columns: int = 4) -> tuple[int, int]:
    """Return the rows and the columns of a grid for `count` panels, with the rows as evenly filled as possible."""
    rows = math.ceil(count / max_columns)
    return rows, math.ceil(count / rows)


def panel_grid(count: int, height: float, max_columns: int = 4, share_y: bool = True) -> tuple[Figure, list[Axes]]:
    """Return a new figure and its `count` panels. `height` is the height of one row, in inches."""
    rows, columns = grid_shape(count, max_columns)
    figure = new_figure(height * rows + 0.7)
    grid = list(figure.subplots(rows, columns, sharey=share_y, squeeze=False).flat)
    for axes in grid[count:]:
        axes.remove()
    return figure, [style_axes(axes) for axes in grid[:count]]


def style_axes(axes: Axes) -> Axes:
    """Give the axes the report's light grid, frame and ticks, and return them."""
    axes.grid(color="#e4e4e4", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    for axis in axes.xaxis, axes.yaxis:
        if axis.get_scale() == "linear":
            axis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10)))
    return axes


def set_title(axes: Axes, title: str, room: float = 0.0) -> None:
    """Put a title above the axes, leaving `room` points of extra space under it."""
    axes.set_title(title, fontsize=10, y=1.0, pad=6 + room)  # With y given, matplotlib does not search for it.


def label_axes(figure: Figure, x: str = "", y: str = "") -> None:
    """Add axis labels that all the panels of a figure share."""
    if x:
        figure.supxlabel(wrap_text(x, 120), fontsize=10)
    if y:
        figure.supylabel(wrap_text(y, round(11 * figure.get_figheight())), fontsize=10)


def log_range(values: Iterable[ArrayLike], margin: float = 0.12) -> tuple[float, float]:
    """Return the limits of a logarithmic axis that includes all the finite, positive values."""
    flat = np.concatenate([np.ravel(each) for each in values]).astype(float)
    usable = flat[np.isfinite(flat) & (flat > 0)]
    low, high = (usable.min(), usable.max()) if usable.size else (1.0, 1.0)
    room = max((high / low) ** margin, (2 * low / high) ** 0.5)  # The axis spans at least a factor of 2.
    return float(low / room), float(high * room)


def log_ticks(low: float, high: float, max_ticks: int = 6) -> list[float]:
    """Return at most `max_ticks` round values between `low` and `high`, for a logarithmic axis."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for numbers in (*_TICK_MANTISSAS, (1, 3), (1,)):
        ticks = [tick for decade in decades for each in numbers if low <= (tick := float(f"{each}e{decade}")) <= high]
        if len(ticks) <= max_ticks:
            break
    return ticks[:: math.ceil(len(ticks) / max_ticks) or 1]


def set_log_axis(axes: Axes, which: Literal["x", "y"], limits: tuple[float, float], max_ticks: int = 6) -> None:
    """Make one axis logarithmic between `limits`, with round ticks that are written as plain numbers."""
    axes.set(**{f"{which}scale": "log", f"{which}lim": limits})
    axis = axes.xaxis if which == "x" else axes.yaxis
    axis.set_major_locator(FixedLocator(log_ticks(*limits, max_ticks)))
    axis.set(major_formatter=FuncFormatter(lambda value, _: f"{value:g}"), minor_locator=NullLocator())


def legend_key(**style: Any) -> Line2D:
    """Return the symbol of a legend entry. By default it is black, and has a line only if it has no marker."""
    return Line2D([], [], **({"color": "black", "linestyle": "none" if "marker" in style else "-"} | style))


def add_legend(figure: Figure, entries: Sequence[tuple[str, Artist]]) -> None:
    """Add a legend above the panels, in as many columns as its longest entry allows."""
    if entries:
        longest = max(len(line) for text, _ in entries for line in text.splitlines() or [""])
        columns = grid_shape(len(entries), max(140 // (longest + 11), 1))[1]
        texts, handles = zip(*entries, strict=True)
        options: Style = {"frameon": False, "fontsize": 9, "handlelength": 2.6}
        figure.legend(handles, texts, loc="outside upper center", ncols=columns, **options)


def variant_legend(styles: Mapping[str, Style]) -> list[tuple[str, Artist]]:
    return [(wrap_text(name, 58), legend_key(linewidth=2, markersize=7, **style)) for name, style in styles.items()]


def intensity_label(results: xr.DataTree) -> str:
    return label_with_unit(capitalise(intensity_name(results)), results["runs"].intensity.units)


def capacity_label(results: xr.DataTree) -> str:
    label = _("Median capacity, in {intensity}", intensity=intensity_name(results))
    return label_with_unit(label, results["runs"].intensity.units)


def capitalise(text: str) -> str:
    """Make the first letter upper case. Unlike `str.capitalize`, this leaves the rest unchanged, as "PGA" needs."""
    return text[:1].upper() + text[1:]


def wrap_text(text: str, width: int, lines: int = 2) -> str:
    """Wrap text to at most `lines` lines of `width` characters, and escape it for matplotlib.

    Text that is too long loses its middle, because the names in a family differ at their ends.
    """
    text = re.sub(r"(?<=\d) (?=[a-zA-Z%])", _NBSP, text)  # Keep a number on the same line as its unit.
    short, kept = text, min(len(text), width * lines)
    while len(wrapped := textwrap.wrap(short, width)) > lines:
        kept -= 1
        short = f"{text[: kept // 3]}…{text[kept // 3 - kept :]}"
    return escape_math("\n".join(wrapped).replace(_NBSP, " "))


def escape_math(text: str) -> str:
    """Escape dollar signs, so that matplotlib does not read a user's name as mathematics."""
    return text.replace("$", r"\$")
