"""A figure for each kind of analysis."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from quakesweep.edp.definitions import shown_as
from quakesweep.edp.response import Outcome
from quakesweep.report.analyses import along, mass_ratios
from quakesweep.report.figures.style import (
    Drawing,
    Style,
    entitle,
    fitted,
    label_axes,
    legend,
    panel_grid,
    shape_for,
    sheet,
    styles,
    tidy,
    variant_keys,
)
from quakesweep.report.language import _
from quakesweep.statistics.variables import meanings

_MODES = ("-", "--", ":")


def analysis(results: xr.DataTree, group: xr.Dataset) -> Drawing:
    draw = {"modal": _modes, "response_spectrum": _spectrum, "pushover": _pushover, "cyclic_push": _loops}[group.kind]
    return draw(group, styles(results))


def _modes(group: xr.Dataset, style_of: dict[str, Style]) -> Drawing:
    figure, panels = panel_grid(len(style_of), 3.5)
    for axes, (style, variant) in zip(panels, _variants(group, style_of), strict=True):
        for dashes, mode in zip(_MODES, variant.period.dropna("mode").mode.values, strict=False):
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
        _name(axes, variant, len(panels))
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), fontsize=8, frameon=False, handlelength=3)
    label_axes(figure, y=_("Floor"))
    return Drawing(figure, _("The first modes, each in the motion that holds most of its mass, scaled to 1."))


def _spectrum(group: xr.Dataset, style_of: dict[str, Style]) -> Drawing:
    figure, (spectrum, shear, drift, displacement) = panel_grid(4, 3.2, share_y=False)
    first = group.isel(variant=0)
    spectrum.plot(first.spectrum_period, first.spectrum_acceleration, color="black", linewidth=1)
    for style, variant in _variants(along(group), style_of):
        sizes = 4 + 90 * variant.mass_ratio.fillna(0)
        spectrum.scatter(variant.period, variant.spectral_acceleration, sizes, color=style["color"], zorder=3)
        _by_storey(shear, variant.peak_storey_shear / 1e3, style)
        _by_storey(drift, 100 * variant.peak_drift, style)
        if "corner" in variant.dims:
            _by_storey(drift, 100 * variant.peak_corner_drift.max("corner"), style | {"linewidth": 0.6})
        factor = shown_as("peak_displacement")[0]
        displacement.plot(factor * variant.peak_displacement, variant.floor, marker=".", **style)
    longest = min(float(first.spectrum_period.max()), 2 * float(group.period.max()))
    spectrum.set(xlabel=_("Period (s)"), ylabel="Sa (g)", xlim=(0, longest), ylim=(0, None))
    labels = _("Storey shear (kN)"), _("Storey drift (%)"), _("Displacement (mm)")
    for axes, label in zip((shear, drift, displacement), labels, strict=True):
        _up_the_height(axes, label)
        axes.set_xlim(0, 1.05 * axes.dataLim.x1)
    legend(figure, variant_keys(style_of))
    caption = [_("Dots on the spectrum are modes, larger with more of the mass.")]
    if "corner" in group.dims:
        caption.append(_("Thin lines are the drifts of the worst corner."))
    return Drawing(figure, " ".join(caption))


def _pushover(group: xr.Dataset, style_of: dict[str, Style]) -> Drawing:
    figure = sheet(3.9)
    curve, drift = map(tidy, figure.subplots(1, 2, width_ratios=(2, 1)))
    sign = -1 if group.attrs["direction"].startswith("-") else 1
    for style, variant in _variants(along(group), style_of):
        _curve(curve, variant, style, sign)
        if (drifts := variant.drift.dropna("step")).size:
            _by_storey(drift, 100 * sign * drifts.isel(step=-1), style)
    curve.set(xlabel=_roof(group.attrs["direction"]), ylabel=_("Base shear (kN)"))
    curve.set_xlim(left=0)
    _up_the_height(drift, _("Storey drift at the last step (%)"))
    drift.axvline(0, color="black", linewidth=0.6)
    legend(figure, variant_keys(style_of))
    return Drawing(figure, _ends())


def _loops(group: xr.Dataset, style_of: dict[str, Style]) -> Drawing:
    figure, panels = panel_grid(len(style_of), 3.1)
    reach = 1.08e3 * float(abs(group.roof_displacement).fillna(0).max()) or 1.0
    for axes, (style, variant) in zip(panels, _variants(group, style_of), strict=True):
        _curve(axes, variant, {"color": style["color"], "linewidth": 1}, 1)
        axes.axvline(0, color="black", linewidth=0.6)
        axes.set_xlim(-reach, reach)
        _name(axes, variant, len(panels))
    label_axes(figure, _roof(group.attrs["direction"][-1]), _("Base shear (kN)"))
    return Drawing(figure, _ends())


def _variants(group: xr.Dataset, style_of: dict[str, Style]) -> Iterator[tuple[Style, xr.Dataset]]:
    return ((style, group.sel(variant=name)) for name, style in style_of.items())


def _name(axes: Axes, variant: xr.Dataset, panels: int) -> None:
    entitle(axes, fitted(str(variant.variant.item()), 104 // shape_for(panels)[1], 3))


def _roof(direction: str) -> str:
    return _("Roof displacement along {direction} (mm)", direction=direction)


def _ends() -> str:
    return _("A cross marks a collapse or a device's capacity. An open circle marks a push that the solver cut short.")


def _curve(axes: Axes, variant: xr.Dataset, style: Style, sign: int) -> None:
    roof, shear = (sign * variant[name].dropna("step").values for name in ("roof_displacement", "base_shear"))
    axes.axhline(0, color="black", linewidth=0.6)
    axes.plot(1e3 * roof, shear / 1e3, **style)
    if (outcome := str(meanings(variant.outcome))) != Outcome.COMPLETED:
        marker = "x" if outcome == Outcome.COLLAPSED else "o"
        axes.plot(1e3 * roof[-1:], shear[-1:] / 1e3, marker, color=style["color"], markersize=9, fillstyle="none")


def _by_storey(axes: Axes, values: xr.DataArray, style: Style) -> None:
    axes.plot(np.repeat(values.values, 2), np.repeat(np.arange(len(values) + 1), 2)[1:-1], **style)


def _up_the_height(axes: Axes, label: str) -> None:
    axes.set(xlabel=label, ylabel=_("Floor"))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
