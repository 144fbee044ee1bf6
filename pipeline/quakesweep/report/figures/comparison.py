"""Every variant against every other."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from quakesweep.report.featured import (
    family_colours,
    main_limit_state,
    rank_by_capacity,
    variant_colours,
    variant_families,
)
from quakesweep.report.figures.style import (
    SMALL_FONT,
    ReportFigure,
    add_legend,
    grid_shape,
    label_axes,
    panel_grid,
    set_title,
    wrap_text,
)
from quakesweep.report.formatting import ratio
from quakesweep.report.language import _
from quakesweep.report.ranking import pair_findings
from quakesweep.report.variant_index import to_arrays

_MAX_NAMED, _MAX_WITH_RATIOS = 30, 7


def plot_comparison(results: xr.DataTree) -> ReportFigure:
    names, colour = _order_by_family(results), variant_colours(results)
    pairs = results["comparison"].to_dataset().sel(variant=names, baseline=names)
    count, found, shades = len(names), pair_findings(to_arrays(pairs)), _finding_colours()
    codes = np.vectorize(list(shades).index)(found)
    height = 0.8 + 0.42 * count if count <= _MAX_WITH_RATIOS else 1.2 + 0.15 * count if count <= _MAX_NAMED else 3.4
    figure, panels = panel_grid(found.shape[-1], height, max_columns=3)
    palette, itself = ListedColormap([shade for _text, shade in shades.values()]), np.eye(count, dtype=bool)
    edges, places = np.arange(count + 1) + 0.5, np.arange(count) + 1
    ticks = np.intersect1d([1, *MaxNLocator(_MAX_WITH_RATIOS, steps=(1, 2, 5, 10)).tick_values(1, count)], places)
    for state, axes in enumerate(panels):
        cells = np.ma.masked_array(codes[..., state], itself)
        lines = "white" if count <= _MAX_NAMED else "none"
        axes.pcolormesh(
            edges, edges, cells, cmap=palette, vmin=-0.5, vmax=len(shades) - 0.5, edgecolors=lines, linewidth=0.4
        )
        margin = 0.04 * count
        strip = ListedColormap([colour[name] for name in names])
        axes.pcolormesh([0.5 - margin, 0.5 - 0.3 * margin], edges, places[:, None], cmap=strip)
        axes.set(xlim=(0.5 - margin, count + 0.5), ylim=(count + 0.5, 0.5), frame_on=False)
        axes.grid(visible=False)
        axes.tick_params(length=0, labelsize=SMALL_FONT)
        axes.set(xticks=ticks, yticks=ticks)
        set_title(axes, wrap_text(pairs.limit_state.values[state], 28))
        if count <= _MAX_WITH_RATIOS:
            _annotate_ratios(axes, np.where(itself, np.nan, pairs.median_ratio.values[..., state]))
        if state % grid_shape(len(panels), 3)[1]:
            axes.yaxis.set_visible(False)
    entries = [entry for each, entry in shades.items() if each in found[~itself]]
    if count <= _MAX_NAMED:
        size = (30, 2) if count <= _MAX_WITH_RATIOS else (48, 1)
        panels[0].set_yticks(places, [f"{wrap_text(name, *size)}  [{at}]" for at, name in enumerate(names, 1)])
    else:
        entries += [(wrap_text(family, 30), each) for family, each in family_colours(results).items()]
    label_axes(
        figure, _("Compared with the variant of this number"), _("Number of the variant") if count > _MAX_NAMED else ""
    )
    add_legend(figure, [(text, Patch(color=shade)) for text, shade in entries])
    caption = _(
        "The median capacity of each row's variant against each column's, allowing for all the pairs compared. "
        "Variants go family by family, with the strongest in {state} first.",
        state=main_limit_state(results),
    )
    if count <= _MAX_WITH_RATIOS:
        caption += " " + _("Numbers are the row over the column.")
    return ReportFigure(figure, caption)


def _order_by_family(results: xr.DataTree) -> list[str]:
    ranked, family = rank_by_capacity(results), variant_families(results)
    order = list(dict.fromkeys(family[name] for name in ranked))
    return sorted(ranked, key=lambda name: order.index(family[name]))


def _finding_colours() -> dict[str, tuple[str, str]]:
    """None is a variant's colour."""
    return {
        "better": (_("row is better"), "#80cdc1"),
        "worse": (_("row is worse"), "#bf955a"),
        "marginal": (_("marginal"), "#f4b6c2"),
        "not_resolved": (_("not resolved"), "#ebebeb"),
        "failures_could_reverse": (_("failed runs could reverse it"), "#fff27a"),
        "no_curve": (_("no curve to compare"), "#7a7a8c"),
        "identical": (_("identical"), "#d3c4ec"),
    }


def _annotate_ratios(axes: Axes, ratios: np.typing.NDArray[np.float64]) -> None:
    for row, column in np.argwhere(np.isfinite(ratios)):
        text = ratio(ratios[row, column])
        axes.text(column + 1, row + 1, text, ha="center", va="center", size=7.5, in_layout=False)
