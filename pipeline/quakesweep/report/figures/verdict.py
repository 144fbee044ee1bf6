"""The verdict's figure: each variant's median capacity relative to the first variant, with confidence intervals."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from quakesweep.report.causes import CapacityCauses
from quakesweep.report.figures import style
from quakesweep.report.figures.estimates import Estimates
from quakesweep.report.figures.style import ReportFigure
from quakesweep.report.figures.variant_rows import VariantRows
from quakesweep.report.formatting import number, ratio
from quakesweep.report.language import _
from quakesweep.report.ranking import pair_findings
from quakesweep.report.variant_index import to_arrays
from quakesweep.units import format_quantity


def plot_verdict(results: xr.DataTree) -> ReportFigure:
    """Draw a panel for each limit state, with a row for each featured variant.

    A dot is filled if the variant is better or worse than the first variant, and hollow if that is not shown.
    """
    fits, pairs, rows = results["fragility"].to_dataset(), results["comparison"].to_dataset(), VariantRows(results)
    medians, simultaneous = Estimates.from_group(fits, "median"), pairs.simultaneous_lower.values
    ratios = _capacity_ratios(pairs, medians)
    # The ends of the confidence intervals that allow for all the pairs compared.
    wide_ends = np.array([simultaneous[rows.indices, 0], 1 / simultaneous[0, rows.indices]])
    findings = pair_findings(to_arrays(pairs))[rows.indices, 0]
    hollow = ~np.isin(findings, ("better", "worse"))
    hollow[0] = False
    # A limit state is shown as ratios, unless some variant has a median or a bound but no ratio.
    has_ratio, has_median = (np.isfinite(each.at(rows.indices)).any(axis=0) for each in (ratios, medians))
    relative = np.isfinite(medians.value[0]) & (has_ratio >= has_median).all(axis=0) & (len(rows.names) > 1)
    limits = style.log_range(each[:, relative] for each in (ratios.value, *ratios.at(rows.indices), *wide_ends))
    figure, panels = style.panel_grid(len(relative), 1.25 * rows.height + 0.4, max_columns=3)
    causes = CapacityCauses(results)
    for state, axes in enumerate(panels):
        capacity = medians.at(np.s_[:, state])
        notes = [_finding_note(*each) for each in zip(findings[:, state], capacity.value[rows.indices], strict=True)]
        if relative[state]:
            style.set_log_axis(axes, "x", limits)
            axes.axvline(1, color="black", linewidth=0.8)
            lower, upper = wide_ends[..., state]
            axes.hlines(rows.positions, lower, upper, colors=rows.colours, linewidth=0.8, gid="simultaneous")
            notes[0] = format_quantity(capacity.value[0], fits["median"].units)
            rows.draw(axes, ratios.at(np.s_[:, state]), hollow[:, state], ratio, notes)
            label = _("Median capacity relative to {variant}", variant=rows.names[0])
        else:
            style.set_log_axis(axes, "x", style.log_range([capacity.value, *capacity.at(rows.indices)]))
            rows.draw(axes, capacity, hollow[:, state], number, ["", *notes[1:]])
            label = style.capacity_label(results)
        rows.annotate(axes, [causes.summary(at, state) for at in rows.indices], 120 // min(len(panels), 3))
        style.set_title(axes, style.wrap_text(fits.limit_state.values[state], 28))
        axes.set_xlabel(style.wrap_text(label, 90 // min(len(panels), 3), 3), fontsize=9)
    if len(rows.names) > 1:
        differs = style.wrap_text(_("differs from {variant}", variant=rows.names[0]), 58)
        undecided = _("not statistically significant, or inconclusive")
        hollow_key = style.legend_key(marker="o", markerfacecolor="white")
        style.add_legend(figure, [(differs, style.legend_key(marker="o")), (undecided, hollow_key)])
    caption = _caption(relative, "failures_could_reverse" in findings, rows.names[0], f"{100 * fits.confidence:g}")
    return ReportFigure(figure, " ".join([*caption, rows.caption_note()]).strip())


def _capacity_ratios(pairs: xr.Dataset, medians: Estimates) -> Estimates:
    """Return each variant's median capacity divided by that of the first variant.

    For a variant with no fragility curve, each bound is divided by the opposite end of the first variant's interval.
    """
    value, lower, upper = Estimates.from_group(pairs.isel(baseline=0), "median_ratio")
    bounded = np.isnan(medians.value)
    lower = np.where(bounded, medians.lower / medians.upper[0], lower)
    upper = np.where(bounded, medians.upper / medians.lower[0], upper)
    lower[0] = upper[0] = 1
    return Estimates(value, lower, upper)


def _finding_note(finding: str, median: float) -> str:
    """Return a note for a finding that the symbols cannot show, or else "".

    A bound has no dot that could be drawn hollow, and a confidence interval ignores failed runs.
    """
    if finding == "failures_could_reverse":
        return _("failed runs")
    if finding == "marginal":
        return _("marginal")
    return _("inconclusive") if np.isnan(median) and finding not in ("better", "worse") else ""


def _caption(relative: np.typing.NDArray[np.bool_], failures: bool, first: str, level: str) -> Iterator[str]:
    """Yield the sentences of the caption.

    `relative` says which limit states are drawn as ratios, and `failures` whether failed runs could reverse a finding.
    `first` is the first variant's name, and `level` is the confidence level in percent.
    """
    if not relative.any():
        yield _("Median capacity in each limit state, with its {level} % confidence interval.", level=level)
    else:
        yield _(
            "Median capacity divided by that of {variant}, under the same records. Further right is better. Thick "
            "lines are {level} % confidence intervals. Thin lines are the intervals that allow for all the pairs "
            "compared.",
            variant=first,
            level=level,
        )
        if not relative.all():
            yield _("Where no ratio could be estimated, the capacities themselves are shown.")
    yield _("Under each row is the most frequent cause, with the number of records that it governs.")
    if failures:
        yield _("Where failed runs are noted, they could reverse the finding.")
