"""Which variant is stronger than the first, by how much, and how surely."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from quakesweep.report.causes import Causes
from quakesweep.report.figures.estimates import Estimates
from quakesweep.report.figures.rows import Rows
from quakesweep.report.figures.style import (
    Drawing,
    capacity_label,
    entitle,
    fitted,
    key,
    legend,
    log_range,
    logarithmic,
    panel_grid,
)
from quakesweep.report.language import _
from quakesweep.report.numbers import number, ratio
from quakesweep.report.ranking import findings
from quakesweep.report.variant_index import arrays
from quakesweep.units import written


def verdict(results: xr.DataTree) -> Drawing:
    fits, pairs, rows = results["fragility"].to_dataset(), results["comparison"].to_dataset(), Rows(results)
    medians, wide = Estimates.of(fits, "median"), pairs.simultaneous_lower.values
    ratios, wide_ends = _ratios(pairs, medians), np.array([wide[rows.chosen, 0], 1 / wide[0, rows.chosen]])
    found = findings(arrays(pairs))[rows.chosen, 0]
    hollow = ~np.isin(found, ("better", "worse"))
    hollow[0] = False
    # A state is shown as ratios, unless that would lose what is known of a variant.
    has_ratio, has_median = (np.isfinite(each.at(rows.chosen)).any(axis=0) for each in (ratios, medians))
    relative = np.isfinite(medians.value[0]) & (has_ratio >= has_median).all(axis=0) & (len(rows.names) > 1)
    common = log_range(each[:, relative] for each in (ratios.value, *ratios.at(rows.chosen), *wide_ends))
    figure, panels = panel_grid(len(relative), 1.25 * rows.height + 0.4, most_columns=3)
    causes = Causes(results)
    for state, axes in enumerate(panels):
        its = medians.at(np.s_[:, state])
        notes = [_note(*each) for each in zip(found[:, state], its.value[rows.chosen], strict=True)]
        if relative[state]:
            logarithmic(axes, "x", common)
            axes.axvline(1, color="black", linewidth=0.8)
            lower, upper = wide_ends[..., state]
            axes.hlines(rows.places, lower, upper, colors=rows.colours, linewidth=0.8, gid="simultaneous")
            notes[0] = written(its.value[0], fits["median"].units)
            rows.draw(axes, ratios.at(np.s_[:, state]), hollow[:, state], ratio, notes)
            label = _("Median capacity over that of {variant}", variant=rows.names[0])
        else:
            logarithmic(axes, "x", log_range([its.value, *its.at(rows.chosen)]))
            rows.draw(axes, its, hollow[:, state], number, ["", *notes[1:]])
            label = capacity_label(results)
        rows.annotate(axes, [causes.briefly(at, state) for at in rows.chosen], 120 // min(len(panels), 3))
        entitle(axes, fitted(fits.limit_state.values[state], 28))
        axes.set_xlabel(fitted(label, 90 // min(len(panels), 3), 3), fontsize=9)
    if len(rows.names) > 1:
        unresolved = key(marker="o", markerfacecolor="white")
        resolved = fitted(_("differs from {variant}", variant=rows.names[0]), 58)
        legend(figure, [(resolved, key(marker="o")), (_("not resolved"), unresolved)])
    caption = _caption(relative, "failures_could_reverse" in found, rows.names[0], f"{100 * fits.confidence:g}")
    return Drawing(figure, " ".join([*caption, rows.note()]).strip())


def _ratios(pairs: xr.Dataset, medians: Estimates) -> Estimates:
    """A variant with no curve has its bounds, over the far ends of the first variant's interval."""
    value, lower, upper = Estimates.of(pairs.isel(baseline=0), "median_ratio")
    bounded = np.isnan(medians.value)
    lower = np.where(bounded, medians.lower / medians.upper[0], lower)
    upper = np.where(bounded, medians.upper / medians.lower[0], upper)
    lower[0] = upper[0] = 1
    return Estimates(value, lower, upper)


def _note(finding: str, median: float) -> str:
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
