"""Descriptions and tables of the modal, response spectrum and pushover analyses, for the terminal and the page."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from quakesweep.edp.definitions import display_unit
from quakesweep.edp.response import Outcome
from quakesweep.report.blocks import Table
from quakesweep.report.definitions import translate_name
from quakesweep.report.featured import featured_variants
from quakesweep.report.language import _
from quakesweep.statistics.variables import flag_names

# A table lists modes until they hold this ratio of the mass, within these limits on their number.
_MIN_MASS_RATIO, _MIN_MODES, _MAX_MODES = 0.9, 3, 12
_Row = dict[str, str]  # the text of each cell, by the heading of its column


@dataclass(frozen=True)
class AnalysisReport:
    """The text and the table of results of one analysis."""

    name: str
    description: str
    table: Table
    notes: list[str]


def analysis_groups(results: xr.DataTree) -> dict[str, xr.Dataset]:
    """Return the stored results of each analysis, by its name."""
    children = results["analyses"].children if "analyses" in results else {}
    return {name: child.to_dataset() for name, child in children.items()}


def analysis_reports(results: xr.DataTree) -> Iterator[AnalysisReport]:
    """Yield a report for each analysis. Only the rows of the featured variants are unfolded."""
    for name, group in analysis_groups(results).items():
        names, featured = group.variant.values.tolist(), featured_variants(results)
        by_variant = [list(_ROW_BUILDERS[group.kind](group.isel(variant=variant))) for variant in range(len(names))]
        rows = {
            variant: [["" if index else names[variant], *row.values()] for index, row in enumerate(variant_rows)]
            for variant, variant_rows in enumerate(by_variant)
        }
        table = Table.by_variant([_("variant"), *by_variant[0][0]], rows, [names.index(each) for each in featured])
        yield AnalysisReport(name, translate_description(group.description), table, group.notes)


def translate_description(stored: str) -> str:
    """Reword the stored description of an analysis, in the active language. An unknown one is returned unchanged."""
    if match := re.fullmatch(r"(pushover|cyclic push) along (\S+), by (\w+) (forces|displacements)", stored):
        kind = _("pushover") if match[1] == "pushover" else _("cyclic pushover")
        patterns = {"triangular": _("triangular"), "uniform": _("uniform"), "modal": _("modal")}
        values = {"kind": kind, "direction": match[2], "pattern": patterns.get(match[3], _("user-defined"))}
        if match[4] == "forces":
            return _("{kind} along {direction}, with a {pattern} force pattern", **values)
        return _("{kind} along {direction}, with a {pattern} displacement pattern", **values)
    if match := re.fullmatch(r"response spectrum along (\S+), by (.*?), without gravity's share \((.*)\)", stored):
        damping = re.fullmatch("CQC at (.*) damping", match[2])
        rule = _("CQC at {ratio} damping", ratio=damping[1]) if damping else match[2]
        values = {"direction": match[1], "rule": rule, "spectrum": match[3]}
        return _("response spectrum along {direction}, by {rule}, excluding gravity effects ({spectrum})", **values)
    return _("elastic modes, under gravity loads") if stored == "modes at rest, under gravity" else stored


def select_direction(group: xr.Dataset) -> xr.Dataset:
    """Return the results in the direction in which the analysis loads the building."""
    # The attribute may have a sign, as in "-x". Its last character is the axis.
    return group.sel(direction=group.attrs["direction"][-1]) if "direction" in group.dims else group


def mass_ratios(group: xr.Dataset) -> dict[str, xr.DataArray]:
    """Return the modal mass ratios of each motion that the model has: "x", "y", "twist" (torsion) and "z"."""
    ratios = {"x": group.mass_ratio}
    if "direction" in group.dims:
        ratios = {str(each): group.mass_ratio.sel(direction=each) for each in group.direction.values}
    others = {"twist": "twisting_mass_ratio", "z": "vertical_mass_ratio"}
    return ratios | {motion: group[name] for motion, name in others.items() if name in group}


def _format_number(value: float) -> str:
    """Format three significant digits, or a whole number if the value rounds to 100 or more. NaN is "-"."""
    return "-" if np.isnan(value) else f"{value:.0f}" if abs(value) >= 99.95 else f"{value:#.3g}"


def _modal_rows(group: xr.Dataset) -> Iterator[_Row]:
    """Yield a row for each of the first modes of one variant, with its period and its mass ratios."""
    ratios = mass_ratios(group)
    for count, mode in enumerate(group.period.dropna("mode").mode.values[:_MAX_MODES], 1):
        sums = {motion: float(ratio[:count].sum()) for motion, ratio in ratios.items()}
        row = {_("mode"): str(mode), _("period (s)"): _format_number(float(group.period.sel(mode=mode)))}
        for motion, ratio in ratios.items():
            heading = _("% mass, {motion} (sum)", motion=_("torsion") if motion == "twist" else motion)
            row[heading] = f"{100 * float(ratio.sel(mode=mode)):.1f} ({100 * sums[motion]:.0f})"
        yield row
        if count >= _MIN_MODES and min(sums["x"], sums.get("y", 1.0)) >= _MIN_MASS_RATIO:
            return


def _spectrum_rows(group: xr.Dataset) -> Iterator[_Row]:
    """Yield one row with the largest demands of one variant in a response spectrum analysis."""
    group = select_direction(group)
    shown = {
        _("base shear"): "peak_base_shear",
        _("drift"): "peak_drift",
        _("corner drift"): "peak_corner_drift",
        _("displacement"): "peak_displacement",
        _("isolators"): "peak_isolator_displacement",
        _("accel."): "peak_acceleration",
    }
    yield {
        f"{title} ({display_unit(name)[1]})": _format_number(display_unit(name)[0] * float(group[name].max()))
        for title, name in shown.items()
        if name in group
    }


def _pushover_rows(group: xr.Dataset) -> Iterator[_Row]:
    """Yield one row with the peak base shear, the largest deformations and the outcome of one variant's pushover."""
    shear, roof = abs(group.base_shear).fillna(0).values, abs(group.roof_displacement).values
    if group.kind == "pushover":  # A base shear that opposes the displacement does not count as strength.
        shear = (group.base_shear * np.sign(group.roof_displacement)).fillna(0).values
    peak = int(np.argmax(shear >= (1 - 1e-6) * shear.max()))  # On a plateau, this is its first step.
    drift = abs(select_direction(group).drift).max("step").fillna(0)
    yield {
        _("peak shear (kN)"): _format_number(shear[peak] / 1e3),
        _("at roof (mm)"): _format_number(1e3 * roof[peak]),
        _("max. roof (mm)"): _format_number(1e3 * float(abs(group.roof_displacement).max())),
        _("drift (%)"): _format_number(100 * float(drift.max())),
        _("in storey"): str(int(drift.idxmax("storey"))),
        _("ended"): _outcome_text(group),
    }


def _outcome_text(group: xr.Dataset) -> str:
    """Say how one variant's pushover ended: at its target, in collapse, or stopped early by the solver."""
    outcome, reason = Outcome(str(flag_names(group.outcome))), str(group.reason.item())
    if outcome is Outcome.COMPLETED:
        return _("reached its target")
    if outcome is Outcome.COLLAPSED:
        return _("collapse: {cause}", cause=translate_name(reason))
    return _("CUT SHORT: {reason}", reason=reason)


_ROW_BUILDERS: dict[str, Callable[[xr.Dataset], Iterator[_Row]]] = {
    "modal": _modal_rows,
    "response_spectrum": _spectrum_rows,
    "pushover": _pushover_rows,
    "cyclic_push": _pushover_rows,
}
