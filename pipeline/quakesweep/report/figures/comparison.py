"""The figure that compares every variant with every other."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from quakesweep.report import featured
from quakesweep.report.figures import style
from quakesweep.report.figures.style import ReportFigure
from quakesweep.report.formatting import ratio
from quakesweep.report.language import _
from quakesweep.report.ranking import pair_findings
from quakesweep.report.variant_index import to_arrays

_MAX_NAMED, _MAX_WITH_RATIOS = 30, 7  # the most variants for which names, and ratios, are written


def plot_comparison(results: xr.DataTree) -> ReportFigure:
    """Draw a matrix of findings for each limit state, with a row and a column for each variant."""
    names, colour = _order_by_family(results), featured.variant_colours(results)
    pairs = results["comparison"].to_dataset().sel(variant=names, baseline=names)
    count, findings, shades = len(names), pair_findings(to_arrays(pairs)), _finding_colours()
    codes = np.vectorize(list(shades).index)(findings)
    height = 0.8 + 0.42 * count if count <= _MAX_WITH_RATIOS else 1.2 + 0.15 * count if count <= _MAX_NAMED else 3.4
    figure, panels = style.panel_grid(findings.shape[-1], height, max_columns=3)
    palette, diagonal = ListedColormap([shade for _text, shade in shades.values()]), np.eye(count, dtype=bool)
    edges, rows = np.arange(count + 1) + 0.5, np.arange(count) + 1
    ticks = np.intersect1d([1, *MaxNLocator(_MAX_WITH_RATIOS, steps=(1, 2, 5, 10)).tick_values(1, count)], rows)
    for state, axes in enumerate(panels):
        cells = np.ma.masked_array(codes[..., state], diagonal)
        borders: dict[str, Any] = {"edgecolors": "white" if count <= _MAX_NAMED else "none", "linewidth": 0.4}
        axes.pcolormesh(edges, edges, cells, cmap=palette, vmin=-0.5, vmax=len(shades) - 0.5, **borders)
        margin = 0.04 * count
        strip = ListedColormap([colour[name] for name in names])
        axes.pcolormesh([0.5 - margin, 0.5 - 0.3 * margin], edges, rows[:, None], cmap=strip)
        axes.set(xlim=(0.5 - margin, count + 0.5), ylim=(count + 0.5, 0.5), frame_on=False)
        axes.grid(visible=False)
        axes.tick_params(length=0, labelsize=style.SMALL_FONT)
        axes.set(xticks=ticks, yticks=ticks)
        style.set_title(axes, style.wrap_text(pairs.limit_state.values[state], 28))
        if count <= _MAX_WITH_RATIOS:
            _annotate_ratios(axes, np.where(diagonal, np.nan, pairs.median_ratio.values[..., state]))
        if state % style.grid_shape(len(panels), 3)[1]:
            axes.yaxis.set_visible(False)
    entries = [entry for each, entry in shades.items() if each in findings[~diagonal]]
    if count <= _MAX_NAMED:
        size = (30, 2) if count <= _MAX_WITH_RATIOS else (48, 1)
        panels[0].set_yticks(rows, [f"{style.wrap_text(name, *size)}  [{at}]" for at, name in enumerate(names, 1)])
    else:
        entries += [(style.wrap_text(family, 30), each) for family, each in featured.family_colours(results).items()]
    y_label = _("Number of the variant") if count > _MAX_NAMED else ""
    style.label_axes(figure, _("Compared with the variant of this number"), y_label)
    style.add_legend(figure, [(text, Patch(color=shade)) for text, shade in entries])
    caption = _(
        "The median capacity of each row's variant is compared with that of each column's, allowing for all the pairs "
        "compared. Variants are grouped by family, with the highest capacity for {state} first.",
        state=featured.main_limit_state(results),
    )
    if count <= _MAX_WITH_RATIOS:
        caption += " " + _("Each number is the median of its row divided by that of its column.")
    return ReportFigure(figure, caption)


def _order_by_family(results: xr.DataTree) -> list[str]:
    """Return the variants grouped by family, with the families and their members by decreasing capacity."""
    ranked, family = featured.rank_by_capacity(results), featured.variant_families(results)
    order = list(dict.fromkeys(family[name] for name in ranked))
    return sorted(ranked, key=lambda name: order.index(family[name]))


def _finding_colours() -> dict[str, tuple[str, str]]:
    """Return the label and the colour of each finding. None of these colours is used for a variant."""
    return {
        "better": (_("row is better"), "#80cdc1"),
        "worse": (_("row is worse"), "#bf955a"),
        "marginal": (_("marginal"), "#f4b6c2"),
        "not_resolved": (_("not statistically significant"), "#ebebeb"),
        "no_interval": (_("no confidence interval"), "#bcd9ee"),
        "failures_could_reverse": (_("failed runs could reverse it"), "#fff27a"),
        "no_curve": (_("no curve to compare"), "#7a7a8c"),
        "identical": (_("identical"), "#d3c4ec"),
    }


def _annotate_ratios(axes: Axes, ratios: np.typing.NDArray[np.float64]) -> None:
    for row, column in np.argwhere(np.isfinite(ratios)):
        text = ratio(ratios[row, column])
        axes.text(column + 1, row + 1, text, ha="center", va="center", size=7.5, in_layout=False)
