"""Fragility curves, with their bands and the shares that were observed."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from scipy.special import ndtr, ndtri

from quakesweep.arrays import Floats
from quakesweep.report.causes import CapacityCauses
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import (
    SMALL_FONT,
    ReportFigure,
    Style,
    add_legend,
    grid_shape,
    intensity_label,
    label_axes,
    legend_key,
    panel_grid,
    set_title,
    variant_legend,
    variant_styles,
    wrap_text,
)
from quakesweep.report.language import _

_MARKERS = "osD^v<>"  # hollow and unlike, since the shares of variants often coincide
_LINE_HEIGHT = 11.0  # points


def plot_fragility(results: xr.DataTree) -> ReportFigure:
    style_of, highest = variant_styles(results), float(results["runs"].intensity.max())
    style_of = {
        name: each | {"marker": shape, "fillstyle": "none"}
        for (name, each), shape in zip(style_of.items(), _MARKERS, strict=False)
    }
    fits = results["fragility"].to_dataset().sel(variant=list(style_of))
    figure, panels = panel_grid(fits.sizes["limit_state"], 3.4 + _LINE_HEIGHT / 72 * len(style_of), max_columns=3)
    causes, every = CapacityCauses(results), results["fragility"].variant.values.tolist()
    width = 105 // grid_shape(len(panels), 3)[1]
    for index, (axes, state) in enumerate(zip(panels, fits.limit_state.values, strict=True)):
        _draw_limit_state(
            axes, fits.sel(limit_state=state), list(style_of.values()), highest, results.procedure == "ida"
        )
        words = [causes.summary(every.index(name), index) or _("not reached") for name in style_of]
        _add_cause_legend(axes, [wrap_text(each, width + 8, 1) for each in words], list(style_of.values()))
        title = f"{wrap_text(state, width)}\n{wrap_text(causes.definition(index), width, 3)}"
        set_title(axes, title, room=_LINE_HEIGHT * len(words))
    label_axes(figure, intensity_label(results), _("Probability of reaching the state"))
    add_legend(figure, variant_legend(style_of))
    caption = [
        _(
            "Lognormal curves, with {level} % bands where the runs are enough for one. Symbols are the shares of the "
            "runs that reach the state.",
            level=format(100 * fits.confidence, "g"),
        ),
        _("Above each panel is each variant's most frequent cause, with the number of records that it governs."),
    ]
    if fits["median"].isnull().any():
        caption.append(_("Where the runs fix no curve, an arrow or a dashed bracket bounds the median."))
    return ReportFigure(figure, " ".join(caption))


def _add_cause_legend(axes: Axes, causes: list[str], looks: list[Style]) -> None:
    keys = [legend_key(markersize=4, **style) for style in looks]
    spacing = {"labelspacing": 0.25, "borderaxespad": 0.0, "borderpad": 0.1}
    axes.legend(keys, causes, loc="lower left", bbox_to_anchor=(0, 1), frameon=False, fontsize=SMALL_FONT, **spacing)


def _draw_limit_state(axes: Axes, fits: xr.Dataset, looks: list[Style], highest: float, by_record: bool) -> None:
    medians, dispersions, grid = Estimates.from_group(fits, "median"), fits.dispersion.values, fits.intensity.values
    _fitted, lower, upper, observed = np.moveaxis(fits.probability.values, -1, 0)
    reach = np.fmin(
        medians.value * np.exp(2.2 * dispersions), np.where(np.isnan(medians.value), 1.5 * medians.upper, np.nan)
    )
    end = float(np.fmin(reach, highest).max())
    bounded = np.flatnonzero(np.isnan(medians.value))
    axes.set(xlim=(0, (1.2 if bounded.size else 1.04) * end), ylim=(-0.03, 1.03))
    at = np.linspace(0, min(axes.get_xlim()[1], highest), 200)[1:]
    for index, style in enumerate(looks):
        if index not in bounded:
            curve = ndtr(np.log(at / medians.value[index]) / dispersions[index])
            axes.plot(at, curve, linewidth=1.8, gid="curve", **style | {"marker": ""})
            low, high = (_interpolate_probit(at, grid, each[index]) for each in (lower, upper))
            axes.fill_between(at, low, high, gid="band", color=style["color"], alpha=0.13, linewidth=0)
        shares = observed[index]
        if by_record and index not in bounded:  # the tails of an IDA would only be rows of dots at 0 and 1
            shares = np.where((shares > 0) & (shares < 1), shares, np.nan)
        axes.plot(grid, shares, markersize=4, markeredgewidth=0.8, gid="observed", **style | {"linestyle": ""})
    heights = 0.5 + 0.05 * (np.arange(len(bounded)) - (len(bounded) - 1) / 2)
    draw_estimates(axes, heights, medians.at(bounded), [looks[index]["color"] for index in bounded])


def _interpolate_probit(at: Floats, grid: Floats, probabilities: Floats) -> Floats:
    """On the scales on which a lognormal curve is straight."""
    scores = ndtri(np.clip(probabilities, 1e-12, 1 - 1e-12))
    return np.asarray(ndtr(np.interp(np.log(at), np.log(grid), scores, left=np.nan, right=np.nan)))
