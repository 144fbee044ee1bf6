"""The figure of fragility curves, with their confidence bands and the observed fractions."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from scipy.special import ndtr, ndtri

from quakesweep.arrays import Floats
from quakesweep.report.causes import CapacityCauses
from quakesweep.report.figures import style
from quakesweep.report.figures.estimates import Estimates, draw_estimates
from quakesweep.report.figures.style import ReportFigure, Style
from quakesweep.report.language import _

_MARKERS = "osD^v<>"  # They differ and are drawn hollow, because the fractions of the variants often coincide.
_LINE_HEIGHT = 11.0  # points


def plot_fragility(results: xr.DataTree) -> ReportFigure:
    """Draw the fragility curves of the featured variants, with a panel for each limit state."""
    styles, highest = style.variant_styles(results), float(results["runs"].intensity.max())
    for name, marker in zip(styles, _MARKERS, strict=False):
        styles[name] |= {"marker": marker, "fillstyle": "none"}
    lines = list(styles.values())
    fits = results["fragility"].to_dataset().sel(variant=list(styles))
    figure, panels = style.panel_grid(fits.sizes["limit_state"], 3.4 + _LINE_HEIGHT / 72 * len(styles), max_columns=3)
    causes, names = CapacityCauses(results), results["fragility"].variant.values.tolist()
    width = 105 // style.grid_shape(len(panels), 3)[1]
    for index, (axes, state) in enumerate(zip(panels, fits.limit_state.values, strict=True)):
        _draw_limit_state(axes, fits.sel(limit_state=state), lines, highest, results.procedure == "ida")
        labels = [causes.summary(names.index(name), index) or _("not reached") for name in styles]
        _add_cause_legend(axes, [style.wrap_text(each, width + 8, 1) for each in labels], lines)
        title = f"{style.wrap_text(state, width)}\n{style.wrap_text(causes.definition(index), width, 3)}"
        style.set_title(axes, title, room=_LINE_HEIGHT * len(labels))
    style.label_axes(figure, style.intensity_label(results), _("Probability of reaching the limit state"))
    style.add_legend(figure, style.variant_legend(styles))
    caption = [
        _(
            "Lognormal fragility curves, with {level} % confidence bands where there are enough runs. Symbols are the "
            "fractions of the runs that reach the limit state.",
            level=format(100 * fits.confidence, "g"),
        ),
        _("Above each panel is each variant's most frequent cause, with the number of records that it governs."),
    ]
    if fits["median"].isnull().any():
        caption.append(_("Where no fragility curve could be fitted, an arrow or a dashed bracket bounds the median."))
    return ReportFigure(figure, " ".join(caption))


def _add_cause_legend(axes: Axes, causes: list[str], lines: list[Style]) -> None:
    keys = [style.legend_key(markersize=4, **line) for line in lines]
    options = {"fontsize": style.SMALL_FONT, "labelspacing": 0.25, "borderaxespad": 0.0, "borderpad": 0.1}
    axes.legend(keys, causes, loc="lower left", bbox_to_anchor=(0, 1), frameon=False, **options)


def _draw_limit_state(axes: Axes, fits: xr.Dataset, lines: list[Style], highest: float, is_ida: bool) -> None:
    """Draw each variant's curve, band and observed fractions, or the bounds on its median if it has no curve.

    `highest` is the highest intensity that was run.
    """
    medians, dispersions, grid = Estimates.from_group(fits, "median"), fits.dispersion.values, fits.intensity.values
    _fitted, lower, upper, observed = np.moveaxis(fits.probability.values, -1, 0)
    # The axis covers each curve up to 2.2 dispersions above its median (99 %), or 1.5 times an upper bound, but not
    # much more than the intensities that were run.
    beyond_bound = np.where(np.isnan(medians.value), 1.5 * medians.upper, np.nan)
    extent = np.fmin(medians.value * np.exp(2.2 * dispersions), beyond_bound)
    end = float(np.fmin(extent, highest).max())
    bounded = np.flatnonzero(np.isnan(medians.value))
    axes.set(xlim=(0, (1.2 if bounded.size else 1.04) * end), ylim=(-0.03, 1.03))
    intensities = np.linspace(0, min(axes.get_xlim()[1], highest), 200)[1:]
    for index, line in enumerate(lines):
        if index not in bounded:
            curve = ndtr(np.log(intensities / medians.value[index]) / dispersions[index])
            axes.plot(intensities, curve, linewidth=1.8, gid="curve", **line | {"marker": ""})
            low, high = (_interpolate_probit(intensities, grid, each[index]) for each in (lower, upper))
            axes.fill_between(intensities, low, high, gid="band", color=line["color"], alpha=0.13, linewidth=0)
        shares = observed[index]
        if is_ida and index not in bounded:  # The tails of an IDA would only be rows of dots at 0 and 1.
            shares = np.where((shares > 0) & (shares < 1), shares, np.nan)
        axes.plot(grid, shares, markersize=4, markeredgewidth=0.8, gid="observed", **line | {"linestyle": ""})
    heights = 0.5 + 0.05 * (np.arange(len(bounded)) - (len(bounded) - 1) / 2)
    draw_estimates(axes, heights, medians.at(bounded), [lines[index]["color"] for index in bounded])


def _interpolate_probit(intensities: Floats, grid: Floats, probabilities: Floats) -> Floats:
    """Interpolate probabilities on log-intensity and probit scales, on which a lognormal curve is straight."""
    scores = ndtri(np.clip(probabilities, 1e-12, 1 - 1e-12))
    return np.asarray(ndtr(np.interp(np.log(intensities), np.log(grid), scores, left=np.nan, right=np.nan)))
