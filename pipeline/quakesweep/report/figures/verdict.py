"""Which variant is stronger than the first, by how much, and how surely."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from quakesweep.report.causes import CapacityCauses
from quakesweep.report.figures.estimates import Estimates
from quakesweep.report.figures.style import (
    ReportFigure,
    add_legend,
    capacity_label,
    legend_key,
    log_range,
    panel_grid,
    set_log_axis,
    set_title,
    wrap_text,
)
from quakesweep.report.figures.variant_rows import VariantRows
from quakesweep.report.formatting import number, ratio
from quakesweep.report.language import _
from quakesweep.report.ranking import pair_findings
from quakesweep.report.variant_index import to_arrays
from quakesweep.units import format_quantity


def plot_verdict(results: xr.DataTree) -> ReportFigure:
    fits, pairs, rows = results["fragility"].to_dataset(), results["comparison"].to_dataset(), VariantRows(results)
    medians, wide = Estimates.from_group(fits, "median"), pairs.simultaneous_lower.values
    ratios, wide_ends = _capacity_ratios(pairs, medians), np.array([wide[rows.indices, 0], 1 / wide[0, rows.indices]])
    found = pair_findings(to_arrays(pairs))[rows.indices, 0]
    hollow = ~np.isin(found, ("better", "worse"))
    hollow[0] = False
    # A state is shown as ratios, unless that would lose what is known of a variant.
    has_ratio, has_median = (np.isfinite(each.at(rows.indices)).any(axis=0) for each in (ratios, medians))
    relative = np.isfinite(medians.value[0]) & (has_ratio >= has_median).all(axis=0) & (len(rows.names) > 1)
    common = log_range(each[:, relative] for each in (ratios.value, *ratios.at(rows.indices), *wide_ends))
    figure, panels = panel_grid(len(relative), 1.25 * rows.height + 0.4, max_columns=3)
    causes = CapacityCauses(results)
    for state, axes in enumerate(panels):
        its = medians.at(np.s_[:, state])
        notes = [_finding_note(*each) for each in zip(found[:, state], its.value[rows.indices], strict=True)]
        if relative[state]:
            set_log_axis(axes, "x", common)
            axes.axvline(1, color="black", linewidth=0.8)
            lower, upper = wide_ends[..., state]
            axes.hlines(rows.positions, lower, upper, colors=rows.colours, linewidth=0.8, gid="simultaneous")
            notes[0] = format_quantity(its.value[0], fits["median"].units)
            rows.draw(axes, ratios.at(np.s_[:, state]), hollow[:, state], ratio, notes)
            label = _("Median capacity over that of {variant}", variant=rows.names[0])
        else:
            set_log_axis(axes, "x", log_range([its.value, *its.at(rows.indices)]))
            rows.draw(axes, its, hollow[:, state], number, ["", *notes[1:]])
            label = capacity_label(results)
        rows.annotate(axes, [causes.summary(at, state) for at in rows.indices], 120 // min(len(panels), 3))
        set_title(axes, wrap_text(fits.limit_state.values[state], 28))
        axes.set_xlabel(wrap_text(label, 90 // min(len(panels), 3), 3), fontsize=9)
    if len(rows.names) > 1:
        unresolved = legend_key(marker="o", markerfacecolor="white")
        resolved = wrap_text(_("differs from {variant}", variant=rows.names[0]), 58)
        add_legend(figure, [(resolved, legend_key(marker="o")), (_("not resolved"), unresolved)])
    caption = _caption(relative, "failures_could_reverse" in found, rows.names[0], f"{100 * fits.confidence:g}")
    return ReportFigure(figure, " ".join([*caption, rows.caption_note()]).strip())


def _capacity_ratios(pairs: xr.Dataset, medians: Estimates) -> Estimates:
    """A variant with no curve has its bounds, over the far ends of the first variant's interval."""
    value, lower, upper = Estimates.from_group(pairs.isel(baseline=0), "median_ratio")
    bounded = np.isnan(medians.value)
    lower = np.where(bounded, medians.lower / medians.upper[0], lower)
    upper = np.where(bounded, medians.upper / medians.lower[0], upper)
    lower[0] = upper[0] = 1
    return Estimates(value, lower, upper)


def _finding_note(finding: str, median: float) -> str:
    """What the picture cannot show: a bound has no dot to leave hollow, and an interval ignores failed runs."""
    if finding == "failures_could_reverse":
        return _("failed runs")
    if finding == "marginal":
        return _("marginal")
    return _("not resolved") if np.isnan(median) and finding not in ("better", "worse") else ""


def _caption(relative: np.typing.NDArray[np.bool_], failures: bool, first: str, level: str) -> Iterator[str]:
    if not relative.any():
        yield _("Median capacity in each limit state, with its {level} % interval.", level=level)
    else:
        yield _(
            "Median capacity over that of {variant}, under the same records: further right is better. Thick lines "
            "are {level} % intervals. Thin lines allow for all the pairs compared.",
            variant=first,
            level=level,
        )
        if not relative.all():
            yield _("Where the runs give no ratio, the capacities themselves are shown.")
    yield _("Under each row is the most frequent cause, with the number of records that it governs.")
    if failures:
        yield _("Where failed runs are noted, they could reverse the finding.")
