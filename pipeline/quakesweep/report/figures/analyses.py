"""Figures of the modal, response spectrum and pushover analyses."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from quakesweep.edp.definitions import display_unit
from quakesweep.edp.response import Outcome
from quakesweep.report.analyses import mass_ratios, select_direction
from quakesweep.report.figures import style
from quakesweep.report.figures.style import ReportFigure, Style
from quakesweep.report.language import _
from quakesweep.statistics.variables import flag_names

_MODE_STYLES = ("-", "--", ":")


def plot_analysis(results: xr.DataTree, group: xr.Dataset) -> ReportFigure:
    """Draw the figure of one analysis, for the featured variants."""
    return _PLOTTERS[group.kind](group, style.variant_styles(results))


def _plot_modes(group: xr.Dataset, styles: dict[str, Style]) -> ReportFigure:
    """Draw the first three mode shapes, with a panel for each variant. A vertical mode appears only in the legend."""
    figure, panels = style.panel_grid(len(styles), 3.5)
    for axes, (line, variant) in zip(panels, _styled_variants(group, styles), strict=True):
        for dashes, number in zip(_MODE_STYLES, variant.period.dropna("mode").mode.values, strict=False):
            mode = variant.sel(mode=number)
            ratios, label = mass_ratios(mode), f"{number}: {float(mode.period):#.3g} s"
            motion = max(ratios, key=lambda name: float(ratios[name]))
            has_direction = motion in "xy" and "direction" in mode.dims
            shape = mode["shape"].sel(direction=motion) if has_direction else mode["shape"]
            if len(ratios) > 1:
                label += ", " + {"z": _("vertical"), "twist": _("torsion")}.get(motion, motion)
            if motion == "z":
                axes.plot([], [], " ", label=label)
                continue
            shape = mode.twist if motion == "twist" else shape
            normalised = shape / (float(abs(shape).max()) or 1)
            axes.plot(normalised, mode.floor, f".{dashes}", color=line["color"], label=label)
        axes.axvline(0, color="black", linewidth=0.6)
        axes.set_xlim(-1.1, 1.1)
        _set_variant_title(axes, variant, len(panels))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), fontsize=8, frameon=False, handlelength=3)
    style.label_axes(figure, y=_("Floor"))
    caption = _("The first mode shapes, each drawn for the motion with the most modal mass and normalised to 1.")
    return ReportFigure(figure, caption)


def _plot_spectrum(group: xr.Dataset, styles: dict[str, Style]) -> ReportFigure:
    """Draw the spectrum with a dot for each mode, and the storey shears, drifts and displacements over the height."""
    figure, (spectrum, shear, drift, displacement) = style.panel_grid(4, 3.2, share_y=False)
    first = group.isel(variant=0)
    spectrum.plot(first.spectrum_period, first.spectrum_acceleration, color="black", linewidth=1)
    for line, variant in _styled_variants(select_direction(group), styles):
        sizes = 4 + 90 * variant.mass_ratio.fillna(0)
        spectrum.scatter(variant.period, variant.spectral_acceleration, sizes, color=line["color"], zorder=3)
        _draw_by_storey(shear, variant.peak_storey_shear / 1e3, line)
        _draw_by_storey(drift, 100 * variant.peak_drift, line)
        if "corner" in variant.dims:
            _draw_by_storey(drift, 100 * variant.peak_corner_drift.max("corner"), line | {"linewidth": 0.6})
        factor = display_unit("peak_displacement")[0]
        displacement.plot(factor * variant.peak_displacement, variant.floor, marker=".", **line)
    longest = min(float(first.spectrum_period.max()), 2 * float(group.period.max()))
    spectrum.set(xlabel=_("Period (s)"), ylabel="Sa (g)", xlim=(0, longest), ylim=(0, None))
    labels = _("Storey shear (kN)"), _("Interstorey drift ratio (%)"), _("Displacement (mm)")
    for axes, label in zip((shear, drift, displacement), labels, strict=True):
        _set_floor_axis(axes, label)
        axes.set_xlim(0, 1.05 * axes.dataLim.x1)
    style.add_legend(figure, style.variant_legend(styles))
    caption = [_("Each dot on the spectrum is a mode. Larger dots have more modal mass.")]
    if "corner" in group.dims:
        caption.append(_("Thin lines are the drifts of the worst corner."))
    return ReportFigure(figure, " ".join(caption))


def _plot_pushover(group: xr.Dataset, styles: dict[str, Style]) -> ReportFigure:
    """Draw the pushover curves, and the drifts at the last step. The loading direction is drawn as positive."""
    figure = style.new_figure(3.9)
    curve, drift = map(style.style_axes, figure.subplots(1, 2, width_ratios=(2, 1)))
    sign = -1 if group.attrs["direction"].startswith("-") else 1
    for line, variant in _styled_variants(select_direction(group), styles):
        _draw_pushover_curve(curve, variant, line, sign)
        if (drifts := variant.drift.dropna("step")).size:
            _draw_by_storey(drift, 100 * sign * drifts.isel(step=-1), line)
    curve.set(xlabel=_roof_label(group.attrs["direction"]), ylabel=_("Base shear (kN)"))
    curve.set_xlim(left=0)
    _set_floor_axis(drift, _("Interstorey drift ratio, last step (%)"))
    drift.axvline(0, color="black", linewidth=0.6)
    style.add_legend(figure, style.variant_legend(styles))
    return ReportFigure(figure, _end_marker_caption())


def _plot_cyclic(group: xr.Dataset, styles: dict[str, Style]) -> ReportFigure:
    """Draw base shear against roof displacement in a cyclic pushover, with a panel for each variant."""
    figure, panels = style.panel_grid(len(styles), 3.1)
    limit = 1.08e3 * float(abs(group.roof_displacement).fillna(0).max()) or 1.0
    for axes, (line, variant) in zip(panels, _styled_variants(group, styles), strict=True):
        _draw_pushover_curve(axes, variant, {"color": line["color"], "linewidth": 1}, 1)
        axes.axvline(0, color="black", linewidth=0.6)
        axes.set_xlim(-limit, limit)
        _set_variant_title(axes, variant, len(panels))
    style.label_axes(figure, _roof_label(group.attrs["direction"][-1]), _("Base shear (kN)"))
    return ReportFigure(figure, _end_marker_caption())


_PLOTTERS = {
    "modal": _plot_modes,
    "response_spectrum": _plot_spectrum,
    "pushover": _plot_pushover,
    "cyclic_push": _plot_cyclic,
}


def _styled_variants(group: xr.Dataset, styles: dict[str, Style]) -> Iterator[tuple[Style, xr.Dataset]]:
    return ((line, group.sel(variant=name)) for name, line in styles.items())


def _set_variant_title(axes: Axes, variant: xr.Dataset, panels: int) -> None:
    """Title a panel with its variant's name, wrapped to its share of the figure's width of 104 characters."""
    style.set_title(axes, style.wrap_text(str(variant.variant.item()), 104 // style.grid_shape(panels)[1], 3))


def _roof_label(direction: str) -> str:
    return _("Roof displacement along {direction} (mm)", direction=direction)


def _end_marker_caption() -> str:
    return _(
        "A cross marks a collapse or a device's capacity. An open circle marks a pushover that the solver stopped "
        "early."
    )


def _draw_pushover_curve(axes: Axes, variant: xr.Dataset, line: Style, sign: int) -> None:
    """Draw base shear against roof displacement, with a marker at the end if the pushover did not reach its target."""
    roof, shear = (sign * variant[name].dropna("step").values for name in ("roof_displacement", "base_shear"))
    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot(1e3 * roof, shear / 1e3, **line)
    if (outcome := str(flag_names(variant.outcome))) != Outcome.COMPLETED:
        marker = "x" if outcome == Outcome.COLLAPSED else "o"
        axes.plot(1e3 * roof[-1:], shear[-1:] / 1e3, marker, color=line["color"], markersize=9, fillstyle="none")


def _draw_by_storey(axes: Axes, values: xr.DataArray, line: Style) -> None:
    """Draw one value for each storey, as a stepped line over the height."""
    axes.plot(np.repeat(values.values, 2), np.repeat(np.arange(len(values) + 1), 2)[1:-1], **line)


def _set_floor_axis(axes: Axes, label: str) -> None:
    axes.set(xlabel=label, ylabel=_("Floor"))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
