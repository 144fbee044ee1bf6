"""Estimates with their intervals. What is only bounded never gets a dot."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from quakesweep.arrays import Floats
from quakesweep.report.language import _

_ARROW_LENGTH = 0.07  # of the axis


class Estimates(NamedTuple):
    """Where there is no value, the ends are bounds."""

    value: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def from_group(cls, group: xr.Dataset, name: str, factor: float = 1.0) -> Self:
        return cls(*(factor * group[name + end].values for end in ("", "_lower", "_upper")))

    def at(self, index: Any) -> Self:
        return type(self)(*(each[index] for each in self))


def bounds_note() -> str:
    return _("An arrow or a dashed bracket is a bound: the runs fix no curve there.")


def draw_estimates(
    axes: Axes,
    places: ArrayLike,
    estimates: Estimates,
    colours: Sequence[str],
    *,
    hollow: Any = False,
    vertical: bool = False,
    size: float = 7.0,
    marker: str = "o",
) -> None:
    """A dot on a line, dotted to the edge where an end is open. Bounds are a bracket, or an arrow if there is one.

    The limits of the estimates' axis must have been set.
    """
    axis, colour = axes.yaxis if vertical else axes.xaxis, np.array(colours)
    scale, edges = axis.get_transform(), axis.get_view_interval()
    value, lower, upper = estimates
    known = np.isfinite(value)
    has_lower, has_upper = (np.isfinite(end) & ((end > 0) | (axis.get_scale() != "log")) for end in (lower, upper))
    has_lower &= known | (lower > 0)  # a bound of 0 says nothing, and would look like a small value

    def points(at: Floats, chosen: Any) -> Floats:
        return np.asarray(np.column_stack([places, at] if vertical else [at, places])[chosen])

    def lines(start: Floats, end: Floats, chosen: Any, name: str, **style: Any) -> None:
        if chosen.any():
            segments = list(np.stack([points(start, chosen), points(end, chosen)], axis=1))
            axes.add_collection(LineCollection(segments, colors=colour[chosen], gid=name, **style), autolim=False)

    def marks(at: Floats, chosen: Any, shape: str, name: str, faces: Any = colour) -> None:
        if chosen.any():
            x, y = points(at, chosen).T
            style: dict[str, Any] = {"edgecolors": colour[chosen]} if shape not in "|_" else {}
            axes.scatter(x, y, size**2, faces[chosen], marker=shape, zorder=3, gid=name, **style)

    ends = np.where(has_lower, lower, value), np.where(has_upper, upper, value)
    lines(*ends, known & (has_lower | has_upper), "interval", linewidth=min(size / 3, 2.3))
    lines(lower, upper, ~known & has_lower & has_upper, "bracket", linewidth=1, linestyle="--")
    marks(value, known, marker, "estimate", np.where(hollow, "white", colour))
    step, heads = _ARROW_LENGTH * np.diff(scale.transform(edges))[0], "^v" if vertical else "><"
    for end, has, other, side in (lower, has_lower, has_upper, 1), (upper, has_upper, has_lower, 0):
        lines(value, np.full_like(value, edges[side]), known & ~other, "open", linewidth=1, linestyle=":")
        marks(end, ~known & has, "_" if vertical else "|", "bound")
        tips = scale.inverted().transform(scale.transform(np.where(has, end, edges[0])) + (step if side else -step))
        lines(end, tips, ~known & has & ~other, "arrow", linewidth=1.2)
        marks(tips, ~known & has & ~other, heads[1 - side], "tip")
