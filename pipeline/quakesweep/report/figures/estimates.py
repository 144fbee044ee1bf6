"""Drawing of estimates with their confidence intervals. A quantity that only has bounds is never drawn as a dot."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from numpy.typing import ArrayLike

from quakesweep.arrays import Floats
from quakesweep.report.language import _

_ARROW_LENGTH = 0.07  # as a fraction of the axis


class Estimates(NamedTuple):
    """Values with the ends of their confidence intervals. Where a value is NaN, the ends are bounds on it."""

    value: Floats
    lower: Floats
    upper: Floats

    @classmethod
    def from_group(cls, group: xr.Dataset, name: str, factor: float = 1.0) -> Self:
        """Read the variables `name`, `<name>_lower` and `<name>_upper`, and multiply them by `factor`."""
        return cls(*(factor * group[name + end].values for end in ("", "_lower", "_upper")))

    def at(self, index: Any) -> Self:
        return type(self)(*(each[index] for each in self))


def bounds_note() -> str:
    """Return the sentence of a caption that explains how bounds are drawn."""
    return _("An arrow or a dashed bracket is a bound, shown where no fragility curve could be fitted.")


def draw_estimates(
    axes: Axes,
    positions: ArrayLike,
    estimates: Estimates,
    colours: Sequence[str],
    *,
    hollow: Any = False,
    vertical: bool = False,
    size: float = 7.0,
    marker: str = "o",
) -> None:
    """Draw each estimate as a dot on its confidence interval, at its position on the other axis.

    An open end of an interval is dotted to the edge. Without an estimate, two bounds are drawn as a dashed bracket and
    a single bound as an arrow. The limits of the estimates' axis must already be set.
    """
    axis, colour = axes.yaxis if vertical else axes.xaxis, np.array(colours)
    scale, edges = axis.get_transform(), axis.get_view_interval()
    value, lower, upper = estimates
    known = np.isfinite(value)
    has_lower, has_upper = (np.isfinite(end) & ((end > 0) | (axis.get_scale() != "log")) for end in (lower, upper))
    has_lower &= known | (lower > 0)  # A bound of 0 gives no information, and would look like a small value.

    def points(values: Floats, mask: Any) -> Floats:
        return np.asarray(np.column_stack([positions, values] if vertical else [values, positions])[mask])

    def lines(start: Floats, end: Floats, mask: Any, name: str, **style: Any) -> None:
        if mask.any():
            segments = list(np.stack([points(start, mask), points(end, mask)], axis=1))
            axes.add_collection(LineCollection(segments, colors=colour[mask], gid=name, **style), autolim=False)

    def marks(values: Floats, mask: Any, shape: str, name: str, faces: Any = colour) -> None:
        """Draw a marker at each value that `mask` selects. `faces` are the fill colours, and `name` is an id."""
        if mask.any():
            x, y = points(values, mask).T
            style: dict[str, Any] = {"edgecolors": colour[mask]} if shape not in "|_" else {}
            axes.scatter(x, y, size**2, faces[mask], marker=shape, zorder=3, gid=name, **style)

    ends = np.where(has_lower, lower, value), np.where(has_upper, upper, value)
    lines(*ends, known & (has_lower | has_upper), "interval", linewidth=min(size / 3, 2.3))
    lines(lower, upper, ~known & has_lower & has_upper, "bracket", linewidth=1, linestyle="--")
    marks(value, known, marker, "estimate", np.where(hollow, "white", colour))
    step, heads = _ARROW_LENGTH * np.diff(scale.transform(edges))[0], "^v" if vertical else "><"
    # `side` is the edge of the axis that lies away from this end: 1 is the upper edge, and 0 the lower.
    for end, has_end, has_other, side in (lower, has_lower, has_upper, 1), (upper, has_upper, has_lower, 0):
        lines(value, np.full_like(value, edges[side]), known & ~has_other, "open", linewidth=1, linestyle=":")
        marks(end, ~known & has_end, "_" if vertical else "|", "bound")
        tips = scale.inverted().transform(scale.transform(np.where(has_end, end, edges[0])) + (step if side else -step))
        lines(end, tips, ~known & has_end & ~has_other, "arrow", linewidth=1.2)
        marks(tips, ~known & has_end & ~has_other, heads[1 - side], "tip")
