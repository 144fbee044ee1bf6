"""The figure of a suite's response spectra and its target spectrum."""

import xarray as xr
from matplotlib.axes import Axes

from quakesweep.motions.spectra import COMBINATION_LABELS
from quakesweep.report.figures.style import ReportFigure, new_figure, set_log_axis, style_axes, wrap_text
from quakesweep.report.language import _

_MEAN_BLUE, _TARGET_ORANGE, _RECORD_GREY = "#0072B2", "#D55E00", "#b5b5b5"


def plot_spectra(suite: xr.Dataset) -> ReportFigure:
    """Draw the records' spectra and their mean. With a target spectrum, a second panel shows their ratios to it."""
    has_target, figure = "target" in suite, new_figure(4.2)
    panels = figure.subplots(1, 1 + has_target, squeeze=False, width_ratios=(3, 2)[: 1 + has_target])[0]
    axes, periods = panels[0], suite.period.values
    spectra = (suite.combined_sa if has_target else suite.sa[suite.vertical.values == 0]).values
    axes.plot(periods, spectra.T, color=_RECORD_GREY, linewidth=0.6)[0].set_label(_records_label(suite))
    mean = suite.mean_sa if has_target else spectra.mean(axis=0)
    axes.plot(periods, mean, color=_MEAN_BLUE, linewidth=2, label=_("mean"))
    if has_target:
        required = suite.attrs.get("required_ratio", 1)
        axes.plot(periods, suite.target, color="black", linewidth=1.5, label=wrap_text(suite.target.long_name, 40, 3))
        if required != 1:
            label = _("{ratio} times the target", ratio=format(required, "g"))
            axes.plot(periods, required * suite.target, "--", color=_TARGET_ORANGE, label=label)
        axes.axvspan(*suite.band, color=_MEAN_BLUE, alpha=0.07, linewidth=0, label=_("period range"))
        _draw_target_ratio(panels[1], suite.sel(period=slice(*suite.band)), required)
    set_spectrum_axes(axes, suite)
    axes.legend(frameon=False, fontsize=9, loc="upper right")
    titles = [_("Includes SYNTHETIC motions")] if suite.synthetic.any() else []
    if "rule" in suite.attrs:
        titles.insert(0, (_("PASS") if suite.verdict == "passes" else _("FAIL")) + f": {suite.rule}")
    if titles:
        figure.suptitle(wrap_text(". ".join(titles), 100), fontsize=11)
    return ReportFigure(figure, _("The response spectra of the prepared records, before they are scaled for each run."))


def _records_label(suite: xr.Dataset) -> str:
    """Return the legend's label for the grey spectra: single components, or recordings and how they are combined."""
    if "target" not in suite:
        return _("each horizontal component")
    labels = {"component": _("component"), "geometric_mean": _("geometric mean")}
    return _("each recording, {combination}", combination=(COMBINATION_LABELS | labels)[suite.combination])


def _draw_target_ratio(axes: Axes, band: xr.Dataset, required: float) -> None:
    """Draw the ratio of the spectra to the target over the period range, with a line at the required ratio."""
    axes.plot(band.period, (band.combined_sa / band.target).T, color=_RECORD_GREY, linewidth=0.6)
    axes.plot(band.period, band.mean_sa / band.target, color=_MEAN_BLUE, linewidth=2)
    axes.axhline(required, color=_TARGET_ORANGE, linestyle="--")
    axes.set(xlabel=_("Period within the range (s)"), ylabel=_("Ratio to the target"), xlim=band.band, ylim=(0, None))
    style_axes(axes)


def set_spectrum_axes(axes: Axes, suite: xr.Dataset) -> None:
    label = _("Sa at {damping} % damping (g)", damping=format(100 * suite.damping, "g"))
    style_axes(axes).set(xlabel=_("Period (s)"), ylabel=label, ylim=(0, None))
    set_log_axis(axes, "x", (float(suite.period.min()), float(suite.period.max())), 10)
