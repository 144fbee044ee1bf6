"""A figure for each kind of analysis."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from quakesweep.edp.definitions import display_unit
from quakesweep.edp.response import Outcome
from quakesweep.report.analyses import mass_ratios, select_direction
from quakesweep.report.figures.style import (
    ReportFigure,
    Style,
    add_legend,
    grid_shape,
    label_axes,
    new_figure,
    panel_grid,
    set_title,
    style_axes,
    variant_legend,
    variant_styles,
    wrap_text,
)
from quakesweep.report.language import _
from quakesweep.statistics.variables import flag_names

_MODE_STYLES = ("-", "--", ":")


def plot_analysis(results: xr.DataTree, group: xr.Dataset) -> ReportFigure:
    draw = {
        "modal": _plot_modes,
        "response_spectrum": _plot_spectrum,
        "pushover": _plot_pushover,
        "cyclic_push": _plot_cyclic,
    }[group.kind]
    return draw(group, variant_styles(results))


def _plot_modes(group: xr.Dataset, style_of: dict[str, Style]) -> ReportFigure:
    figure, panels = panel_grid(len(style_of), 3.5)
    for axes, (style, variant) in zip(panels, _styled_variants(group, style_of), strict=True):
        for dashes, mode in zip(_MODE_STYLES, variant.period.dropna("mode").mode.values, strict=False):
            its = variant.sel(mode=mode)
            ratios, label = mass_ratios(its), f"{mode}: {float(its.period):#.3g} s"
            motion = max(ratios, key=lambda name: float(ratios[name]))
            shape = its["shape"].sel(direction=motion) if motion in "xy" and "direction" in its.dims else its["shape"]
            if len(ratios) > 1:
                label += ", " + {"z": _("vertical"), "twist": _("twist")}.get(motion, motion)
            if motion == "z":
                axes.plot([], [], " ", label=label)
                continue
            shape = its.twist if motion == "twist" else shape
            axes.plot(
                shape / (float(abs(shape).max()) or 1), its.floor, f".{dashes}", color=style["color"], label=label
            )
        axes.axvline(0, color="black", linewidth=0.6)
        axes.set_xlim(-1.1, 1.1)
        _set_variant_title(axes, variant, len(panels))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), fontsize=8, frameon=False, handlelength=3)
    label_axes(figure, y=_("Floor"))
    return ReportFigure(figure, _("The first modes, each in the motion that holds most of its mass, scaled to 1."))


def _plot_spectrum(group: xr.Dataset, style_of: dict[str, Style]) -> ReportFigure:
    figure, (spectrum, shear, drift, displacement) = panel_grid(4, 3.2, share_y=False)
    first = group.isel(variant=0)
    spectrum.plot(first.spectrum_period, first.spectrum_acceleration, color="black", linewidth=1)
    for style, variant in _styled_variants(select_direction(group), style_of):
        sizes = 4 + 90 * variant.mass_ratio.fillna(0)
        spectrum.scatter(variant.period, variant.spectral_acceleration, sizes, color=style["color"], zorder=3)
        _draw_by_storey(shear, variant.peak_storey_shear / 1e3, style)
        _draw_by_storey(drift, 100 * variant.peak_drift, style)
        if "corner" in variant.dims:
            _draw_by_storey(drift, 100 * variant.peak_corner_drift.max("corner"), style | {"linewidth": 0.6})
        factor = display_unit("peak_displacement")[0]
        displacement.plot(factor * variant.peak_displacement, variant.floor, marker=".", **style)
    longest = min(float(first.spectrum_period.max()), 2 * float(group.period.max()))
    spectrum.set(xlabel=_("Period (s)"), ylabel="Sa (g)", xlim=(0, longest), ylim=(0, None))
    labels = _("Storey shear (kN)"), _("Storey drift (%)"), _("Displacement (mm)")
    for axes, label in zip((shear, drift, displacement), labels, strict=True):
        _set_floor_axis(axes, label)
        axes.set_xlim(0, 1.05 * axes.dataLim.x1)
    add_legend(figure, variant_legend(style_of))
    caption = [_("Dots on the spectrum are modes, larger with more of the mass.")]
    if "corner" in group.dims:
        caption.append(_("Thin lines are the drifts of the worst corner."))
    return ReportFigure(figure, " ".join(caption))


def _plot_pushover(group: xr.Dataset, style_of: dict[str, Style]) -> ReportFigure:
    figure = new_figure(3.9)
    curve, drift = map(style_axes, figure.subplots(1, 2, width_ratios=(2, 1)))
    sign = -1 if group.attrs["direction"].startswith("-") else 1
    for style, variant in _styled_variants(select_direction(group), style_of):
        _draw_pushover_curve(curve, variant, style, sign)
        if (drifts := variant.drift.dropna("step")).size:
            _draw_by_storey(drift, 100 * sign * drifts.isel(step=-1), style)
    curve.set(xlabel=_roof_label(group.attrs["direction"]), ylabel=_("Base shear (kN)"))
    curve.set_xlim(left=0)
    _set_floor_axis(drift, _("Storey drift at the last step (%)"))
    drift.axvline(0, color="black", linewidth=0.6)
    add_legend(figure, variant_legend(style_of))
    return ReportFigure(figure, _end_marker_caption())


def _plot_cyclic(group: xr.Dataset, style_of: dict[str, Style]) -> ReportFigure:
    figure, panels = panel_grid(len(style_of), 3.1)
    reach = 1.08e3 * float(abs(group.roof_displacement).fillna(0).max()) or 1.0
    for axes, (style, variant) in zip(panels, _styled_variants(group, style_of), strict=True):
        _draw_pushover_curve(axes, variant, {"color": style["color"], "linewidth": 1}, 1)
        axes.axvline(0, color="black", linewidth=0.6)
        axes.set_xlim(-reach, reach)
        _set_variant_title(axes, variant, len(panels))
    label_axes(figure, _roof_label(group.attrs["direction"][-1]), _("Base shear (kN)"))
    return ReportFigure(figure, _end_marker_caption())


def _styled_variants(group: xr.Dataset, style_of: dict[str, Style]) -> Iterator[tuple[Style, xr.Dataset]]:
    return ((style, group.sel(variant=name)) for name, style in style_of.items())


def _set_variant_title(axes: Axes, variant: xr.Dataset, panels: int) -> None:
    set_title(axes, wrap_text(str(variant.variant.item()), 104 // grid_shape(panels)[1], 3))


def _roof_label(direction: str) -> str:
    return _("Roof displacement along {direction} (mm)", direction=direction)


def _end_marker_caption() -> str:
    return _("A cross marks a collapse or a device's capacity. An open circle marks a push that the solver cut short.")


def _draw_pushover_curve(axes: Axes, variant: xr.Dataset, style: Style, sign: int) -> None:
    roof, shear = (sign * variant[name].dropna("step").values for name in ("roof_displacement", "base_shear"))
    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot(1e3 * roof, shear / 1e3, **style)
    if (outcome := str(flag_names(variant.outcome))) != Outcome.COMPLETED:
        marker = "x" if outcome == Outcome.COLLAPSED else "o"
        axes.plot(1e3 * roof[-1:], shear[-1:] / 1e3, marker, color=style["color"], markersize=9, fillstyle="none")


def _draw_by_storey(axes: Axes, values: xr.DataArray, style: Style) -> None:
    axes.plot(np.repeat(values.values, 2), np.repeat(np.arange(len(values) + 1), 2)[1:-1], **style)


def _set_floor_axis(axes: Axes, label: str) -> None:
    axes.set(xlabel=label, ylabel=_("Floor"))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
