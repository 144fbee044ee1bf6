"""The figure with an elevation of each featured variant and its elastic periods."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from quakesweep.elements.axes import AXES, X
from quakesweep.report.analyses import analysis_groups
from quakesweep.report.featured import featured_variants, variant_colours
from quakesweep.report.figures import elevation, style
from quakesweep.report.figures.style import ReportFigure
from quakesweep.report.language import _
from quakesweep.structure.scripted import ScriptBuilding
from quakesweep.study.stored import builder_from_store, variant_from_store
from quakesweep.study.variants import Variant

_MODES_SHOWN = 3


def plot_variants(results: xr.DataTree) -> ReportFigure:
    """Draw a panel for each featured variant and horizontal direction, all at the same scale."""
    names, colour = featured_variants(results), variant_colours(results)
    built = _rebuild_variants(results, names)
    views = [[elevation.floor_lines(_storey_count(results))] for _name in names]
    if built:
        first = built[0].structure
        structures = [variant.structure for variant in built]
        views = [[elevation.elevation_lines(each, first, axis) for axis in first.horizontals] for each in structures]
    points = [
        np.array([point for each in side for lines in each.values() for line in lines for point in line])
        for side in zip(*views, strict=True)
    ]
    size = np.ptp(np.vstack(points), axis=0) * 1.1
    (rows, columns), sides = style.grid_shape(len(names)), len(points)
    height = float(np.clip(9.2 / columns * size[1] / size[0], 0.9, 3))
    figure = style.new_figure(rows * (sides * (height + 0.35) + 1.0) + 0.3)
    grid = figure.add_gridspec(rows * sides, columns)
    for index, name in enumerate(names):
        for side, (parts, side_points) in enumerate(zip(views[index], points, strict=True)):
            axes = figure.add_subplot(grid[index // columns * sides + side, index % columns], aspect="equal")
            elevation.draw_elevation(axes, parts, colour[name])
            low = (side_points.min(axis=0) + side_points.max(axis=0) - size) / 2
            axes.set(xlim=(low[0], low[0] + size[0]), ylim=(low[1], low[1] + size[1]), xticks=[], yticks=[])
            axes.spines[:].set_visible(False)
            if built and not index % columns:
                axes.set_yticks([0, top := sum(built[index].structure.heights)], ["0", f"{top:.3g} m"], fontsize=9)
            if not side:
                periods = _period_labels(results, name, built[index] if built else None)
                style.set_title(axes, "\n".join([style.wrap_text(name, 104 // columns, 3), *periods]))
            if sides > 1:
                axes.set_xlabel(_("along {axis}", axis=AXES[side]), fontsize=9)
    devices = {
        "braces": _("brace"),
        "dampers": _("damper"),
        "bearings": _("bearing"),
        "moat": _("moat wall"),
        "changed": _("column that differs from the first variant's"),
    }
    drawn = {kind for each in views for parts in each for kind in parts}
    keys = [(text, style.legend_key(**elevation.legend_style(kind))) for kind, text in devices.items() if kind in drawn]
    style.add_legend(figure, keys)
    return ReportFigure(figure, _caption(built))


def _rebuild_variants(results: xr.DataTree, names: Sequence[str]) -> list[Variant]:
    """Rebuild these variants from the store. The list is empty for a scripted model: a report never runs a script."""
    builder = builder_from_store(results)
    if isinstance(builder.building, ScriptBuilding):
        return []
    return [variant_from_store(results, builder, name, (X,)) for name in names]


def _storey_count(results: xr.DataTree) -> int:
    """Return the number of storeys, from the dimensions of the stored results. There is one more floor than storeys."""
    sized = [results["runs"].to_dataset()] if "runs" in results.children else analysis_groups(results).values()
    return max((each.sizes.get("storey", each.sizes.get("floor", 2) - 1) for each in sized), default=1)


def _period_labels(results: xr.DataTree, name: str, built: Variant | None) -> list[str]:
    """Return lines of a title with a variant's first elastic periods, and its period after the isolators yield."""
    periods = built.periods if built else ()
    if "inputs" in results.children:
        periods = tuple(results["inputs"].period.sel(variant=name).dropna("mode").values)
    lines = [f"T = {', '.join(f'{each:#.3g}' for each in periods[:_MODES_SHOWN])} s"] if periods else []
    if built and built.isolation_period:
        lines.append(_("{period} s after yield", period=format(built.isolation_period, "#.3g")))
    return lines


def _caption(built: Sequence[Variant]) -> str:
    """Say how the elevations simplify the model. `built` holds the rebuilt variants, and is empty for a script."""
    if not built:
        model = _("The model is a script, so only its floors are drawn, not to scale.")
    elif not built[0].structure.mesh.members:
        model = _("This is a stick model, so its width and the positions of its devices are only schematic.")
    else:
        model = _(
            "Elevations show all frames superimposed, walls as their axes, and any isolation layer schematically."
        )
    return model + " " + _("T lists the first elastic periods.")
